"""A contract on three grids, each finer than the last, and the prices and errors that they give."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pricing.contracts.trades import Trades
from pricing.kernels.grids.put import NormalisedPut
from pricing.models import european
from pricing.numerics.arrays import Floats

MOST_SECONDS = 30.0
_FINER_LEVELS = (4, 6, 8)
# A finer grid is tried if the error exceeds the first entry, as a fraction of the spot, and the
# total time stays below the third, in seconds. The second entry reduces the spots' errors to one.
_WORTH_SECONDS = ((2e-5, np.median, 1.0), (1e-4, np.max, 2.5))
# An exercise boundary that rests between two nodes costs _BETWEEN_NODES times the rate and the
# squared spacing. _MOVING is the factor on that error when the boundary crosses many nodes.
_BETWEEN_NODES, _MOVING = 0.12, 0.12
_BESIDE = 4.0  # A spot within this many spacings of the exercise boundary counts as beside it.
_MOST_OF_TIME_VALUE = 10.0  # The boundary's error is capped at this multiple of the time value.
_CUT_OFF = 2e-8  # Paths that leave the grid cost this fraction of the option's upper bound.
# A price outside its bounds by more than this fraction of the upper bound is a failure.
_OVERSHOOT = 1e-4


@dataclass(frozen=True)
class Plan:
    """The work for a `NormalisedPut`, laid out but not done.

    `value(k)` gives the put's value at each start, on a grid with nodes k times as close as the
    coarsest, and errs by a multiple of 1/k². It may give a second row: an error that no grid
    lessens. `seconds` is the time for all the `levels`. `spacing` is that of the coarsest grid
    where exercise begins. `safety_factor` multiplies the error that the grids show.
    """

    value: Callable[[int], Floats]
    seconds: float
    spacing: float
    levels: tuple[int, int, int] = (1, 2, 3)
    safety_factor: float = 1.0


def refined(
    trades: Trades, put: NormalisedPut, plan: Plan, extrapolate: bool, adapt: bool
) -> tuple[Floats, Floats]:
    """The prices and errors from the plan's three grids.

    With `adapt`, finer grids are added while the error is too large and the work is still small.
    """
    scale = trades.received()
    values: dict[int, Floats] = {}
    for level in plan.levels:
        values[level], *fixed_error = np.atleast_2d(plan.value(level))
    best, error = _richardson(put, plan, values)
    last, spent = plan.levels[-1], plan.seconds
    for level in _FINER_LEVELS:
        if level > last:
            spent += plan.seconds * (level / last) ** 3 * 0.7
            shares = error * scale / trades.spot
            if not (adapt and any(over(shares) > e and spent < s for e, over, s in _WORTH_SECONDS)):
                break
            values[level] = np.atleast_2d(plan.value(level))[0]
            best, error = _richardson(put, plan, values)
    if not extrapolate:
        finest = values[max(values)]
        best, error = finest, error + np.abs(best - finest)
    error = error + sum(fixed_error) + _CUT_OFF * put.upper_bound
    return _as_traded(trades, put, scale * best, scale * error)


def _richardson(put: NormalisedPut, plan: Plan, values: dict[int, Floats]) -> tuple[Floats, Floats]:
    """The extrapolation from the finest grid, checked by that from the one before.

    The two can agree by chance, so a part of the correction itself counts as error too.
    """

    def from_level(fine: int) -> Floats:
        # An exercise boundary falls between nodes irregularly, which near grids would magnify.
        widest = fine // 2 if put.american else fine - 1
        coarse = max((level for level in values if level <= widest), default=plan.levels[0])
        return values[fine] + (values[fine] - values[coarse]) / ((fine / coarse) ** 2 - 1)

    *_, first, before, finest = values
    best = from_level(finest)
    # The nearer the grids are to one another, the less of the error shows between them.
    shown = 0.5 if finest > 2 * first and not put.american else 1.0
    by_chance = (0.2 if put.american else 0.05) * np.abs(best - values[finest])
    error = plan.safety_factor * (shown * np.abs(best - from_level(before)) + by_chance)
    return best, error + _between_nodes(put, plan.spacing / finest, best)


def _between_nodes(put: NormalisedPut, spacing: float, values: Floats) -> Floats:
    """The error from where the exercise boundary falls between nodes, which grids share by chance.

    The value's curvature jumps there by about twice the rate. The effect averages out if the
    boundary crosses many nodes, unless a drift holds it still or the spot is beside it.
    """
    growth = put.slope * (put.drift + put.slope / 2)
    jump = put.american * max(put.rate, growth, 0.0) * spacing**2
    away = max(put.drift * np.sign(put.slope), 0.0)
    time_value = np.abs(values - put.exercisable * put.intrinsic(put.starts))
    beside = put.exercisable & (time_value < _BESIDE**2 * jump)
    still = np.where(beside, 1.0, min(_MOVING + away**2 * put.maturity / 2, 1.0))
    return np.minimum(_BETWEEN_NODES * jump * still, _MOST_OF_TIME_VALUE * time_value)


def _as_traded(
    trades: Trades, put: NormalisedPut, value: Floats, error: Floats
) -> tuple[Floats, Floats]:
    """Turn the put's values into the trades' prices. The error covers a small breach of a bound."""
    t, upper_bound = trades, put.upper_bound * trades.received()
    ceiling = upper_bound if t.american else european(t)
    outside = np.maximum(-value, value - ceiling)
    error = np.where(outside < _OVERSHOOT * upper_bound, np.maximum(error, outside), error)
    if not t.american:
        return np.where(t.knock > 0, ceiling - value, value), error
    now = t.payoff_at(t.spot) * put.exercisable
    return np.where((now - error < value) & (value < now), now, value), error
