"""One trade on three grids, each finer than the last, and the price and error that they give."""

from collections.abc import Callable
from dataclasses import dataclass

from pricing.black_scholes import vanilla
from pricing.errors import UnsupportedError
from pricing.grids.put import Put
from pricing.methods.base import Estimate
from pricing.trades import Trade, Trades

MOST_SECONDS = 30.0
_SAMPLE = 40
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


def total_seconds(trades: Trades, seconds: Callable[[Trade], float], most: float) -> float:
    """The time for a batch, from a sample of it. A trade that would take too long is refused."""
    sample = [seconds(trade) for trade in trades.take(slice(0, None, 1 + len(trades) // _SAMPLE))]
    return sum(each for each in sample if each <= most) * len(trades) / max(len(sample), 1)


def refined(trade: Trade, plan: Plan, extrapolate: bool) -> Estimate:
    """Richardson's extrapolation from the two finer grids, checked by that from the two coarser.

    The two can agree by chance, so a part of the correction itself counts as error too. An
    exercise boundary falls between nodes irregularly, which makes that part larger.
    """
    put = Put.of(trade)
    a, b, c = (level**2 for level in plan.levels)
    coarse, middle, fine = (put.scale * plan.value(level) for level in plan.levels)
    best, second = (c * fine - b * middle) / (c - b), (b * middle - a * coarse) / (b - a)
    irregular = (0.25 if trade.american else 0.02) * abs(best - fine)
    error = plan.caution * (abs(best - second) / 2 + irregular) + _CUT_OFF * put.most
    if not extrapolate:
        best, error = fine, error + abs(best - fine)
    return as_traded(trade, best, error)


def as_traded(trade: Trade, value: float, error: float) -> Estimate:
    """The trade's price from that of `Put.of(trade)`. Passing a bound is evidence of error."""
    put = Put.of(trade)
    ceiling = put.most if trade.american else float(vanilla(trade.batch())[0])
    outside = max(-value, value - ceiling)
    if outside < _OVERSHOOT * put.most:
        error = max(error, outside)
    if trade.american:
        now = trade.right * (trade.spot - trade.strike) if put.exercisable else 0.0
        return Estimate(now if now - error < value < now else value, error)
    return Estimate(ceiling - value if trade.knock > 0 else value, error)
