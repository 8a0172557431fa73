"""What a contract makes of a path that somebody has drawn: straight lines through a few points."""

import math

import numpy as np
from numpy.typing import ArrayLike

from pricing.analytics.sample_paths import SamplePath, alternatives_of
from pricing.analytics.samples import DRAWN_STEPS
from pricing.analytics.traces import ClockTrace, Verdict, counted_verdict, timed_trace, verdict
from pricing.contracts.option import Option
from pricing.contracts.trades import Clock, Trade
from pricing.engine.inputs import single
from pricing.errors import InvalidInputError
from pricing.kernels.simulation.monitoring import check_steps
from pricing.models.market import Market
from pricing.numerics.arrays import Floats

_SAME_PRICE = 1e-12  # A price within this relative distance of a level is on it.
_SMALLEST_VISIBLE = 0.004  # A deviation below this share of a drawing's height cannot be seen.


def drawn_path(option: Option, market: Market, times: ArrayLike, prices: ArrayLike) -> SamplePath:
    """Run a contract's clocks along straight lines from today's spot through the given points.

    The path is flat after the last point. A continuous clock runs strictly beyond its level, while
    a close on the level counts.

    Args:
        option: The contract.
        market: The market, whose spot starts the path.
        times: The points' times in years, rising and above 0.
        prices: The price at each of those times.

    Raises:
        InvalidInputError: The points are malformed, the maturity is 0, or a term is an array.
        UnsupportedError: The contract has too many fixings.
    """
    trade = single(option, market)
    if trade.maturity == 0:
        raise InvalidInputError(
            "maturity", "maturity is 0, so there is no path. Give a time above 0."
        )
    given, through = np.append(0.0, times), np.append(trade.spot, prices)
    if len(given) != len(through) or not (np.diff(given) > 0).all() or not (through > 0).all():
        raise InvalidInputError("times", "times must rise from 0, each with a price above 0.")
    fixings = None
    if trade.discrete:
        check_steps(trade.observations, "Give fewer fixings.")
        stride = math.ceil(DRAWN_STEPS / trade.observations)
        steps, fixings = stride * int(trade.observations), slice(stride, None, stride)
        at = np.arange(steps + 1) / steps * trade.maturity
    else:
        crossings = (_crossings(given, through, clock.level) for clock in trade.clocks)
        at = np.unique(np.concatenate([given, [trade.watch_from, trade.maturity], *crossings]))
        at = at[at <= trade.maturity]
    path = np.interp(at, given, through)
    for clock in trade.clocks:
        path[np.abs(path - clock.level) <= _SAME_PRICE * clock.level] = clock.level
    watched = slice(None, None, fixings.step if fixings else 1)

    def judged(contract: Trade) -> Verdict:
        judge = counted_verdict if trade.discrete else _timed_verdict
        return judge(contract, at[watched], path[watched])

    others = {name: judged(other) for name, other in alternatives_of(trade).items()}
    return SamplePath(at, path, fixings, judged(trade), others)


def turning_points(points: Floats, most: int) -> Floats:
    """Simplify a line of (time, price) rows, and return at most `most` of those rows.

    Each step keeps the point that the simplified line misses most. This is the method of Douglas
    and Peucker (1973), so a spike survives however narrow it is.
    """
    # Points at one time are spread a little, so that the line has a value at each.
    times, prices = points[:, 0] + 1e-9 * np.arange(len(points)), points[:, 1]
    kept = np.unique([0, len(points) - 1])
    while len(kept) < most:
        misses = np.abs(prices - np.interp(times, times[kept], prices[kept]))
        if misses.max() <= _SMALLEST_VISIBLE * np.ptp(prices):
            break
        kept = np.union1d(kept, misses.argmax())
    return points[kept]


def _crossings(times: Floats, prices: Floats, level: float) -> Floats:
    away = prices - level
    steps = np.flatnonzero(np.sign(away[:-1]) * np.sign(away[1:]) < 0)
    return times[steps] + np.diff(times)[steps] * away[steps] / (away[steps] - away[steps + 1])


def _timed_verdict(trade: Trade, times: Floats, prices: Floats) -> Verdict:
    """Run continuous clocks along a path that has a point wherever it meets a level."""
    traces = [_timed_trace(trade, clock, times, prices) for clock in trade.clocks]
    when = (max if trade.needs_all else min)(trace.filled_at for trace in traces)
    return verdict(trade, traces, when, float(np.interp(when, times, prices)), prices[-1])


def _timed_trace(trade: Trade, clock: Clock[float], times: Floats, prices: Floats) -> ClockTrace:
    depth, watched = clock.side * (prices - clock.level), times >= trade.watch_from
    beyond = (depth[:-1] + depth[1:] > 0) & watched[:-1]
    goes_on = beyond[:-1] & beyond[1:] & (depth[1:-1] > 0)
    begins = times[:-1][beyond & ~np.append(False, goes_on)]
    stays = np.column_stack([begins, times[1:][beyond & ~np.append(goes_on, False)]])
    touched_at = float(times[watched & (depth >= 0)].min(initial=math.inf))
    return timed_trace(trade, clock, stays, touched_at)
