"""The race in a hit contract between the touch, at time H, and the long stay, at time τ.

The results are those of Zhang and Dassios (2014), with the risk-neutral drift and from any start.
"""

import sys
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from pricing.analytics.laws.trigger_time import (
    at_horizons,
    checked_times,
    non_negative,
    require_formula,
    undiscounted,
)
from pricing.contracts.limits import checked_real
from pricing.contracts.option import Option
from pricing.contracts.trades import Trade
from pricing.engine import edge_cases
from pricing.engine.inputs import single
from pricing.errors import UnsupportedError
from pricing.kernels.transform.claims import CHANCE, ORIGIN, TIME_DENSITY, Claim
from pricing.kernels.transform.clocks import ScaledClock
from pricing.kernels.transform.evaluate import transform_of, value_of
from pricing.models.market import Market
from pricing.numerics.arrays import Floats
from pricing.numerics.gaussian import Piece
from pricing.numerics.quadrature import integrate

_DISCOUNT = replace(TIME_DENSITY, instant=False)
_IMAGES = np.arange(-16, 17)[:, None, None]
# An excursion inside the strip lasts this many squared widths with probability e^-49.
_OLDEST = 10.0


@dataclass(frozen=True)
class Race:
    """Which comes first in a hit contract: the touch, at time H, or the excursion, at time τ.

    `touch_first` is the density of H on H < τ at `times`, per year, and `touch_first_by` is its
    integral. `stay_first` and `stay_first_by` are the same for τ, and that integral includes the
    atom of a clock that is already running. The two chances are for all time, and add up to less
    than 1 if the price can drift away.
    """

    times: Floats
    touch_first: Floats
    stay_first: Floats
    touch_first_by: Floats
    stay_first_by: Floats
    chance_touch_first: float
    chance_stay_first: float


class JointTransform(NamedTuple):
    """E[e^(-βH - γτ)] for the time H of a touch and the time τ of an excursion.

    `touch_first` is the part on H < τ, and `stay_first` that on τ < H. A path on which either never
    comes counts for nothing.
    """

    touch_first: float
    stay_first: float


def race(option: Option, market: Market, times: Any) -> Race:
    """Find the law of which comes first in a hit contract, the touch or the excursion, and when.

    Args:
        option: A `hit_min` or `hit_max` contract with a continuous clock.
        market: The spot, the rates, the volatility and the model.
        times: The times from today, in years.

    Raises:
        InvalidInputError: An argument is malformed, or the contract holds an array.
        UnsupportedError: The contract or the model has no such formula.
    """
    trade = _open_race(option, market)
    times = checked_times(times)
    later = times > 0
    clocks = undiscounted(at_horizons(trade, times[later]))

    def curve(claim: Claim, **cause: Any) -> Floats:
        values = np.zeros(times.shape)
        if later.any():
            with np.errstate(all="ignore"):
                values[later] = value_of(replace(claim, **cause), clocks)[0]
        return non_negative(values) / np.where(later & claim.instant, times, 1.0)

    whole = _in_windows(trade)
    return Race(
        times,
        curve(TIME_DENSITY, on_excursion=False),
        curve(TIME_DENSITY, on_touch=False),
        curve(CHANCE, on_excursion=False),
        curve(CHANCE, on_touch=False),
        _transform(replace(_DISCOUNT, on_excursion=False), whole, 0.0).item(),
        _transform(replace(_DISCOUNT, on_touch=False), whole, 0.0).item(),
    )


def joint_transform(
    option: Option, market: Market, touch_rate: float, stay_rate: float
) -> JointTransform:
    """The double Laplace transform of the times of a touch and of an excursion, in each order.

    Args:
        option: A `hit_min` or `hit_max` contract with a continuous clock.
        market: The spot, the rates, the volatility and the model.
        touch_rate: β, per year, for the time H of the touch.
        stay_rate: γ, per year, for the time τ of the excursion.

    Raises:
        InvalidInputError: An argument is malformed, or the contract holds an array.
        UnsupportedError: The contract or the model has no such formula.
    """
    touch_rate, stay_rate = (
        checked_real(name, rate, 0, sys.float_info.max, "Give a finite rate, 0 or more.")
        for name, rate in (("touch_rate", touch_rate), ("stay_rate", stay_rate))
    )
    trade = _open_race(option, market)
    c = _in_windows(trade)
    beta, gamma = touch_rate * trade.window, stay_rate * trade.window

    def then_touch(c: ScaledClock, p: Any, theta: Any) -> list[Piece]:
        rate = np.sqrt(2 * beta + c.drift**2)
        return [Piece(1.0, c.drift * c.touch, rate, c.touch, ORIGIN, None)]

    stay_first = _transform(Claim(then_touch, on_touch=False), c, beta + gamma).item()
    return JointTransform(_touch_then_excursion(c, beta + gamma, gamma), stay_first)


def _open_race(option: Option, market: Market) -> Trade:
    trade = single(option, market)
    require_formula(trade.batch())
    if trade.discrete or trade.watch_from:
        raise UnsupportedError(
            "The race needs a continuous clock that runs from today. "
            "Leave observations and watch_from empty, or simulate."
        )
    if not trade.has_touch:
        raise UnsupportedError(f"{trade.kind} has no touch level. Use hit_min or hit_max.")
    (part,) = edge_cases.split(trade.changed(kind="hit_min", maturity=2 * trade.window).batch())
    if part.case is not edge_cases.Case.OPEN or not part.trades.has_touch:
        raise UnsupportedError(
            "These terms already decide the race. It needs a window that is not yet full, "
            "and a touch level further than both the spot and the barrier."
        )
    return part.trades[0]


def _in_windows(trade: Trade) -> ScaledClock:
    return undiscounted(trade.changed(maturity=trade.window).batch()).clocks[0]


def _transform(claim: Claim, c: ScaledClock, p: float) -> Floats:
    """The transform at p, extrapolated from four nearby θ, since at θ = 0 it reads 0/0."""
    m = c.drift
    theta = np.sqrt(2 * p + m * m)
    touch = c.touch if c.has_touch else 0.0
    steps = np.arange(1, 5)[:, None] * (3e-4 / (1 + theta + np.abs(c.spot) + touch))
    nearby = p + steps * (theta + steps / 2)
    with np.errstate(all="ignore"):
        values = transform_of(claim, ScaledClock(*np.tile(np.array(c), 4)), nearby.ravel())
    return np.minimum(non_negative(np.array([4.0, -6.0, 4.0, -1.0]) @ values.reshape(4, -1)), 1.0)


def _touch_then_excursion(c: ScaledClock, p: float, gamma: float) -> float:
    """Return the joint transform's part on H < τ, where the touch comes first.

    It averages E[e^(-γτ)] from the touch level over the time that the clock has left on arriving.
    The touch comes either on the first stay or on an excursion from the level. The age of such an
    excursion does not depend on what went before, so only the shape of its density is needed.
    """
    a, x, m, left = (float(field[0]) for field in (c.touch, c.spot, c.drift, c.remaining))

    def first_excursion(w: Floats) -> Floats:
        z = a - x + 2 * a * _IMAGES
        return (z * np.exp(m * (a - x) - (p + m * m / 2) * w - z * z / (2 * w))).sum(axis=0)

    def excursion(w: Floats) -> Floats:
        z = a + 2 * a * _IMAGES
        exponent = m * a - (p + m * m / 2) * w - z * z / (2 * w)
        return ((z * z / w - 1) * np.exp(exponent)).sum(axis=0)

    def totals(shape: Any, distance: float, limit: float) -> Floats:
        """The mass of arrivals within `limit`, alone and weighted by what follows."""

        def integrand(owners: Any, log_age: Floats) -> Floats:
            w = np.exp(log_age)
            copies = ScaledClock(*np.repeat(np.array(c), w.size, axis=1))
            arrived = copies._replace(
                spot=copies.touch, touch=copies.touch + np.inf, remaining=(limit - w).ravel()
            )
            after = _transform(_DISCOUNT, arrived, gamma).reshape(w.shape)
            return shape(w) / np.sqrt(2 * np.pi * w) * np.where(owners[:, None], after, 1.0)

        high = np.full(2, np.log(min(limit, _OLDEST * a * a)))
        low = np.minimum(np.log(distance**2 / (100 + 4 * abs(m) * distance)), high - 1)
        return integrate(integrand, low, high, np.full(2, 1 / (1 + abs(m))))[0]

    direct, direct_weighted = totals(first_excursion, a - x, left) if x > 0 else (0.0, 0.0)
    mass, weighted = totals(excursion, a, 1.0)
    from_level = _transform(replace(_DISCOUNT, on_excursion=False), c, p).item() - direct
    return float(max(direct_weighted + (from_level * weighted / mass if mass > 0 else 0.0), 0.0))
