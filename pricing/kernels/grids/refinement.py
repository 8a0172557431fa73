"""One trade on three grids, each finer than the last, and the price and error that they give."""

from collections.abc import Callable
from dataclasses import dataclass

from pricing.contracts.trades import Trade
from pricing.errors import UnsupportedError
from pricing.kernels.estimates import Estimate
from pricing.kernels.grids.put import Put
from pricing.models import european

MOST_SECONDS = 30.0
_FINER_LEVELS = (4, 6, 8)
_WORTH_SECONDS = ((2e-5, 1.0), (1e-4, 2.5))  # an error, of the spot, and the time it justifies
_CUT_OFF = 2e-8  # of the most that the option can be worth: the paths that leave the grid
_OVERSHOOT = 1e-4  # of the same: a price further than this outside its bounds is a failure


@dataclass(frozen=True)
class Plan:
    """The work for a trade, laid out but not done.

    `value(k)` is per unit of the put's scale, on a grid with nodes k times as close as the
    coarsest, and errs by a multiple of 1/k². `seconds` is the time for all the `levels`.
    """

    value: Callable[[int], float]
    seconds: float
    levels: tuple[int, int, int] = (1, 2, 3)
    caution: float = 1.0


def check_affordable(name: str, seconds: float, remedy: str, most: float = MOST_SECONDS) -> None:
    if seconds > most:
        raise UnsupportedError(
            f"{name} would take about {seconds:,.0f} s on this trade, and stops at {most:.0f} s. "
            + remedy
        )


def refined(trade: Trade, plan: Plan, extrapolate: bool, adapt: bool) -> Estimate:
    """The price from the plan's three grids.

    To `adapt` is to add finer grids while the error is too large and the work is still small.
    """
    put = Put.of(trade)
    values = {level: put.scale * plan.value(level) for level in plan.levels}
    best, error = _richardson(trade, plan, values)
    last, spent = plan.levels[-1], plan.seconds
    for level in _FINER_LEVELS:
        if level > last:
            spent += plan.seconds * (level / last) ** 3 * 0.7
            if not (adapt and any(error > e * trade.spot and spent < s for e, s in _WORTH_SECONDS)):
                break
            values[level] = put.scale * plan.value(level)
            best, error = _richardson(trade, plan, values)
    if not extrapolate:
        finest = values[max(values)]
        best, error = finest, error + abs(best - finest)
    return as_traded(trade, best, error + _CUT_OFF * put.most)


def _richardson(trade: Trade, plan: Plan, values: dict[int, float]) -> tuple[float, float]:
    """The extrapolation from the finest grid, checked by that from the one before.

    The two can agree by chance, so a part of the correction itself counts as error too.
    """

    def from_level(fine: int) -> float:
        # An exercise boundary falls between nodes irregularly, which near grids would magnify.
        widest = fine // 2 if trade.american else fine - 1
        coarse = max((level for level in values if level <= widest), default=plan.levels[0])
        return values[fine] + (values[fine] - values[coarse]) / ((fine / coarse) ** 2 - 1)

    *_, first, before, finest = values
    best = from_level(finest)
    # The nearer the grids are to one another, the less of the error shows between them.
    shown = 0.5 if finest > 2 * first and not trade.american else 1.0
    by_chance = (0.2 if trade.american else 0.05) * abs(best - values[finest])
    return best, plan.caution * (shown * abs(best - from_level(before)) + by_chance)


def as_traded(trade: Trade, value: float, error: float) -> Estimate:
    """The trade's price from that of `Put.of(trade)`. Passing a bound is evidence of error."""
    put = Put.of(trade)
    ceiling = put.most if trade.american else float(european(trade.batch())[0])
    outside = max(-value, value - ceiling)
    if outside < _OVERSHOOT * put.most:
        error = max(error, outside)
    if trade.american:
        now = trade.right * (trade.spot - trade.strike) if put.exercisable else 0.0
        return Estimate(now if now - error < value < now else value, error)
    return Estimate(ceiling - value if trade.knock > 0 else value, error)
