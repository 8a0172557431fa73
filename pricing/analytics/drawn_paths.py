"""What a contract makes of a path that somebody has drawn: straight lines through a few points."""

import math

import numpy as np
from numpy.typing import ArrayLike

from pricing.analytics.dips import ClockGraph, clock_graph
from pricing.analytics.sample_paths import ClockTrace, SamplePath, Verdict, alternatives_of
from pricing.analytics.samples import DRAWN_STEPS
from pricing.contracts.closes import moving_average, read_clock
from pricing.contracts.option import Option
from pricing.contracts.payments import payments
from pricing.contracts.trades import Clock, Trade
from pricing.engine.inputs import single
from pricing.errors import InvalidInputError
from pricing.kernels.simulation.monitoring import check_steps
from pricing.models.market import Market
from pricing.numerics.arrays import Floats, Mask

_SAME_PRICE = 1e-12  # a close that only rounding parts from a level is on it


def drawn_path(option: Option, market: Market, times: ArrayLike, prices: ArrayLike) -> SamplePath:
    """The path from today's spot through these points, which is flat after the last of them.

    `times` are in years and must rise. A continuous clock runs strictly beyond its level, while a
    close on the level counts.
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
        return _verdict(contract, at[watched], path[watched])

    others = {name: judged(other) for name, other in alternatives_of(trade).items()}
    return SamplePath(at, path, fixings, judged(trade), others)


def _crossings(times: Floats, prices: Floats, level: float) -> Floats:
    away = prices - level
    steps = np.flatnonzero(np.sign(away[:-1]) * np.sign(away[1:]) < 0)
    return times[steps] + np.diff(times)[steps] * away[steps] / (away[steps] - away[steps + 1])


def _verdict(trade: Trade, times: Floats, prices: Floats) -> Verdict:
    follow = _counted if trade.discrete else _timed
    clocks = tuple(follow(trade, clock, times, prices) for clock in trade.clocks)
    when = (max if trade.needs_all else min)(clock.filled_at for clock in clocks)
    triggered = when < math.inf
    then = float(np.interp(when, times, prices)) if triggered else math.nan
    early = late = 0.0
    for terms, at_trigger, if_triggered, if_not in payments(trade.batch()):
        late += ((if_triggered if triggered else if_not) * terms.payoff_at(prices[-1:])).item()
        if triggered:
            early += (at_trigger * terms.payoff_at(np.array([then]))).item()
    return Verdict(clocks, when, early + late, early, then)


def _timed(trade: Trade, clock: Clock[float], times: Floats, prices: Floats) -> ClockTrace:
    """A continuous clock, on a path with a point wherever it meets the level."""
    depth, watched = clock.side * (prices - clock.level), times >= trade.watch_from
    beyond = (depth[:-1] + depth[1:] > 0) & watched[:-1]
    goes_on = beyond[:-1] & beyond[1:] & (depth[1:-1] > 0)
    begins = times[:-1][beyond & ~np.append(False, goes_on)]
    stays = np.column_stack([begins, times[1:][beyond & ~np.append(goes_on, False)]])
    if clock.window:
        resets = clock.counts == "consecutive"
        banked = 0.0 if resets and depth[0] <= 0 else clock.elapsed
        graph = clock_graph(stays, clock.window, trade.maturity, resets=resets, banked=banked)
    else:
        touched = _first(times, watched & (depth >= 0))
        stays, graph = stays[:0], ClockGraph(times[[0, -1]], np.zeros(2), touched)
    return _trace(trade, clock, clock.window, stays, graph)


def _counted(trade: Trade, clock: Clock[float], times: Floats, prices: Floats) -> ClockTrace:
    """A clock that counts closes, on a path with a point today and at each fixing."""
    window, first = trade.fixings_in(clock.window), 1 + int(trade.fixings_skipped)
    counted = int(min(window - trade.fixings_needed(clock), window, 2 * trade.observations + 10**5))
    past = np.array(trade.recent) if trade.recent else np.full(counted, clock.level)
    closes = np.append(past, prices[first:])
    rule = clock.level, clock.side, window, trade.fixings_in(trade.lookback)

    def by_fixing(by_close: np.ndarray, before: float) -> np.ndarray:
        return np.append(np.full(len(times), before), by_close)[-len(times) :]

    readings, full = read_clock(clock.counts, closes, *rule)
    means, compared = None, by_fixing(prices[first:], math.nan)
    if clock.counts == "average":
        compared = means = by_fixing(moving_average(closes, window), math.nan)
    beyond = clock.side * (compared[1:] - clock.level) >= 0
    stays = times[np.flatnonzero(np.diff(beyond, prepend=False, append=False))].reshape(-1, 2)
    filled_at = _first(times, by_fixing(full, False))
    step = times[1] * (window > 1 or clock.counts not in ("consecutive", "touch"))
    shown = times <= filled_at
    heights = np.repeat(by_fixing(readings, 0.0)[shown] * step, 2)[:-1]
    graph = ClockGraph(np.repeat(times[shown], 2)[1:], heights, filled_at)
    return _trace(trade, clock, float(window * step), stays, graph, means)


def _first(times: Floats, happens: Mask) -> float:
    return float(times[happens].min(initial=math.inf))


def _trace(
    trade: Trade,
    clock: Clock[float],
    window: float,
    stays: Floats,
    graph: ClockGraph,
    means: Floats | None = None,
) -> ClockTrace:
    if trade.is_full(clock):
        graph = ClockGraph(np.zeros(1), np.array([window]), 0.0)
    direction = "up" if clock.side > 0 else "down"
    return ClockTrace(
        clock.level, direction, window, stays, graph.times, graph.values, graph.filled_at, means
    )
