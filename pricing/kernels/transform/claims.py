"""What is paid at the trigger, as a transform u(z) of the position z ≥ 0 at that moment.

Each u is a few exponential pieces, and includes Girsanov's factor e^(mz). The transform variable is
p, and θ = √(2(p + r) + m²). Within one call, all rows agree on the signs of `strike` and `right`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pricing.kernels.transform.clocks import ScaledClock
from pricing.numerics.arrays import Complexes
from pricing.numerics.gaussian import Piece

ORIGIN = 0.0


@dataclass(frozen=True)
class Claim:
    """A payment, and whether an excursion or a touch earns it.

    An `instant` claim inverts to a density in the trigger's time, so it leaves out the atom.
    """

    pieces: Callable[[ScaledClock, Complexes, Complexes], list[Piece]]
    on_excursion: bool = True
    on_touch: bool = True
    instant: bool = False


def _around_strike(c: ScaledClock, theta: Complexes, below: Any, above: Any) -> list[Piece]:
    """e^(mk - θ|z - k|), with one weight below the strike k and another above it."""
    k = c.strike
    scale = c.drift * k
    if k.flat[0] <= 0:
        return [Piece(above(), scale, -theta, k, ORIGIN, None)]
    return [Piece(below(), scale, theta, k, ORIGIN, k), Piece(above(), scale, -theta, k, k, None)]


def _option(c: ScaledClock, p: Complexes, theta: Complexes) -> list[Piece]:
    """The vanilla in units of its strike: the forward where it is in the money, and time value."""
    cash, asset, size = c.drift, c.drift + c.vol, np.abs(c.vol)
    pieces = _around_strike(
        c,
        theta,
        lambda: size / (theta * (theta - asset) * (theta - cash)),
        lambda: size / (theta * (theta + asset) * (theta + cash)),
    )
    strike_inside = c.strike.flat[0] > 0
    if c.right.flat[0] > 0:
        low, high = c.strike if strike_inside else ORIGIN, None
    elif strike_inside:
        low, high = ORIGIN, c.strike
    else:
        return pieces
    sign = np.sign(c.right * c.vol)
    return [
        *pieces,
        Piece(sign / (p + c.dividend), -c.vol * c.strike, asset, ORIGIN, low, high),
        Piece(-sign / (p + c.rate), 0.0, cash, ORIGIN, low, high),
    ]


def _unit_at_maturity(c: ScaledClock, p: Complexes, theta: Complexes) -> list[Piece]:
    return [Piece(1 / (p + c.rate), 0.0, c.drift, ORIGIN, ORIGIN, None)]


def _unit_at_once(c: ScaledClock, p: Complexes, theta: Complexes) -> list[Piece]:
    return [Piece(np.ones_like(p), 0.0, c.drift, ORIGIN, ORIGIN, None)]


def _density_at_strike(c: ScaledClock, p: Complexes, theta: Complexes) -> list[Piece]:
    return _around_strike(c, theta, lambda: 1 / theta, lambda: 1 / theta)


OPTION = Claim(_option)
"""Inverts to the knock-in's price, in units of the strike."""
CHANCE = Claim(_unit_at_maturity)
"""With no rates, inverts to the chance of a trigger by maturity."""
TIME_DENSITY = Claim(_unit_at_once, instant=True)
"""With no rates, is E[e^(-pτ)], and inverts to the density of the trigger time τ."""
FINAL_DENSITY = Claim(_density_at_strike)
"""With no rates, inverts to the density of ending at the strike, having triggered."""
