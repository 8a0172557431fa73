"""A contract's clocks along one path, in enough detail to draw, and what the path is paid."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pricing.analytics.dips import ClockGraph, clock_graph
from pricing.contracts.payments import payments
from pricing.contracts.trades import Clock, Trade
from pricing.numerics.arrays import Floats


@dataclass(frozen=True)
class ClockTrace:
    """A clock along one path. Times and readings are in years, and each hit adds one period."""

    barrier: float
    direction: str
    window: float
    """The window, which like the readings is zero for a level that need only be touched."""
    stays: Floats
    """A row for each stay beyond the barrier: its beginning and its end."""
    times: Floats
    readings: Floats
    """With `times`, the corners of the clock's graph. It stops when the clock fills."""
    filled_at: float
    """The time at which the clock fills, or infinity."""
    averages: Floats | None = None
    """For an average only: the mean today and at each fixing, NaN until there are enough closes.

    `readings` then counts the closes gathered so far, and `stays` are where the mean is beyond.
    """


@dataclass(frozen=True)
class Verdict:
    """A contract's outcome on one path. `trigger_time` is in years, or infinite for no trigger."""

    clocks: tuple[ClockTrace, ...]
    trigger_time: float
    payoff: float
    """All that is paid, not discounted."""
    paid_at_trigger: float = 0.0
    """The part of `payoff` that is due at the trigger.

    It is paid on `trigger_price`, the price at the later of the trigger and `paid_from`.
    """
    trigger_price: float = math.nan


def counted_verdict(trade: Trade, times: Floats, prices: Floats) -> Verdict:
    """The verdict of a trade with fixings on a path that has a point today and at each fixing."""
    traces = [_counted_trace(trade, number, times, prices) for number in range(len(trade.clocks))]
    when = (max if trade.needs_all else min)(trace.filled_at for trace in traces)
    if trade.trigger_from:
        when = max(when, np.append(times, math.inf)[int(trade.fixings_barred) + 1])
    then = np.interp(max(when, trade.paid_from), times, prices)
    return verdict(trade, traces, when, then, prices[-1])


def verdict(
    trade: Trade, traces: Sequence[ClockTrace], when: float, price_then: float, final_price: float
) -> Verdict:
    """What is paid on a path that triggers at the time `when`, which is infinite if it does not."""
    triggered, early, late = when < math.inf, 0.0, 0.0
    for terms, at_trigger, if_triggered, if_not in payments(trade.batch()):
        late += ((if_triggered if triggered else if_not) * terms.payoff_at(final_price)).item()
        early += (at_trigger * terms.payoff_at(price_then)).item() if triggered else 0.0
    then = float(price_then) if triggered else math.nan
    return Verdict(tuple(traces), float(when), early + late, early, then)


def timed_trace(trade: Trade, clock: Clock[float], stays: Floats, touched_at: float) -> ClockTrace:
    """Trace a continuous clock from its `stays` beyond the level.

    A clock with no window has no stays, and fills at the time `touched_at`.
    """
    if not clock.window:
        graph = ClockGraph(
            np.array([0.0, min(touched_at, trade.maturity)]), np.zeros(2), touched_at
        )
        return _trace(trade, clock, 0.0, np.empty((0, 2)), graph)
    resets = clock.counts == "consecutive"
    accrued = 0.0 if resets and clock.depth <= 0 else clock.elapsed
    graph = clock_graph(stays, clock.window, trade.maturity, resets=resets, accrued=accrued)
    return _trace(trade, clock, clock.window, stays, graph)


def _counted_trace(trade: Trade, number: int, times: Floats, prices: Floats) -> ClockTrace:
    """Trace the trade's clock with index `number`. A stay includes the period before each hit."""
    counter, unwatched = trade.counters[number], int(trade.fixings_skipped)
    closes = prices[1 + unwatched :]
    readings, full = counter.read(closes)
    readings = np.concatenate([np.full(1 + unwatched, float(counter.count)), readings])
    means, beyond = None, counter.beyond(closes)
    if counter.counts == "average":
        window = counter.past[-counter.window :]
        today = np.mean(window) if len(window) == counter.window else math.nan
        means = np.concatenate([[today], np.full(unwatched, math.nan), counter.averages(closes)])
        beyond = full.copy()
    turns = unwatched + np.flatnonzero(np.diff(beyond, prepend=False, append=False))
    if not trade.needs_all:  # Only a clock that stays filled can fill while the trigger is barred.
        full[: max(int(trade.fixings_barred) - unwatched, 0)] = False
    filled_at = float(times[1 + unwatched :][full].min(initial=math.inf))
    step = times[1] * (counter.window > 1 or not counter.resets)
    last = min(int(np.searchsorted(times, filled_at)), len(times) - 1)
    corners = np.union1d(np.flatnonzero(np.diff(readings[: last + 1])) + 1, [0, last])
    heights = np.repeat(readings[corners] * step, 2)[:-1]
    graph = ClockGraph(np.repeat(times[corners], 2)[1:], heights, filled_at)
    stays = times[turns].reshape(-1, 2)
    return _trace(trade, trade.clocks[number], float(counter.window * step), stays, graph, means)


def _trace(
    trade: Trade,
    clock: Clock[float],
    window: float,
    stays: Floats,
    graph: ClockGraph,
    means: Floats | None = None,
) -> ClockTrace:
    if trade.starts_filled(clock):
        graph = ClockGraph(np.zeros(1), np.array([window]), 0.0)
    direction = "up" if clock.side > 0 else "down"
    return ClockTrace(
        clock.level, direction, window, stays, graph.times, graph.values, graph.filled_at, means
    )
