"""What is paid at the trigger, as a transform u(z) of the position z ≥ 0 at that moment.

Each u is a few exponential pieces, and includes Girsanov's factor e^(mz). The transform variable is
p, and θ = √(2(p + r) + m²). Within one call, all rows agree on the signs of `strike` and `right`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pricing.kernels.payoff_shape import PayoffShape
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
    paid_early: bool = False


def _around_strike(c: ScaledClock, theta: Complexes, below: Any, above: Any) -> list[Piece]:
    """e^(mk - θ|z - k|), with one weight below the strike k and another above it."""
    k = c.strike
    scale = c.drift * k
    if k.flat[0] <= 0:
        return [Piece(above(), scale, -theta, k, ORIGIN, None)]
    return [Piece(below(), scale, theta, k, ORIGIN, k), Piece(above(), scale, -theta, k, k, None)]


def _legs(shape: PayoffShape, c: ScaledClock, share_weight: Any, cash_weight: Any) -> list[Piece]:
    """The payoff itself, where it is paid, with a weight on each leg."""
    low: Any = ORIGIN
    high, strike_inside = None, c.strike.flat[0] > 0
    if not shape.everywhere and c.right.flat[0] > 0:
        low = c.strike if strike_inside else ORIGIN
    elif not shape.everywhere:
        if not strike_inside:
            return []
        high = c.strike
    sign = np.sign(c.right * c.vol) if shape.is_vanilla else 1.0
    legs = (
        (shape.shares, share_weight, -c.vol * c.strike, c.drift + c.vol),
        (shape.cash, cash_weight, 0.0, c.drift),
    )
    return [Piece(n * sign * w, scale, rate, ORIGIN, low, high) for n, w, scale, rate in legs if n]


def at_maturity(shape: PayoffShape) -> Claim:
    """The claim that inverts to the knock-in's price.

    Its transform is that of the forward where the payoff is paid, plus that of the time value.
    """

    def pieces(c: ScaledClock, p: Complexes, theta: Complexes) -> list[Piece]:
        forward = _legs(shape, c, 1 / (p + c.dividend), 1 / (p + c.rate))
        cash, asset = c.drift, c.drift + c.vol

        def weight(side: float) -> Complexes:
            if shape.is_vanilla:
                return np.abs(c.vol) / (theta * (theta + side * asset) * (theta + side * cash))
            return -side * c.right / (theta * (theta + side * (asset if shape.shares else cash)))

        if shape.everywhere:
            return forward
        return _around_strike(c, theta, lambda: weight(-1.0), lambda: weight(1.0)) + forward

    return Claim(pieces)


def at_trigger(shape: PayoffShape) -> Claim:
    """The claim that inverts to the value of the payoff, paid at a trigger by maturity."""
    return Claim(lambda c, p, _: _legs(shape, c, 1 / p, 1 / p), paid_early=True)


def _unit_at_maturity(c: ScaledClock, p: Complexes, theta: Complexes) -> list[Piece]:
    return [Piece(1 / (p + c.rate), 0.0, c.drift, ORIGIN, ORIGIN, None)]


def _unit_at_once(c: ScaledClock, p: Complexes, theta: Complexes) -> list[Piece]:
    return [Piece(np.ones_like(p), 0.0, c.drift, ORIGIN, ORIGIN, None)]


def _density_at_strike(c: ScaledClock, p: Complexes, theta: Complexes) -> list[Piece]:
    return _around_strike(c, theta, lambda: 1 / theta, lambda: 1 / theta)


CHANCE = Claim(_unit_at_maturity)
"""With no rates, this claim inverts to the probability of a trigger by maturity."""
TIME_DENSITY = Claim(_unit_at_once, instant=True)
"""With no rates, this claim is E[e^(-pτ)], and inverts to the density of the trigger time τ."""
FINAL_DENSITY = Claim(_density_at_strike)
"""With no rates, this claim inverts to the density of ending at the strike after a trigger."""
