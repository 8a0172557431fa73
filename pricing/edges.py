"""The terms at the edges: which trades the contract alone settles, and which are a simpler kind.

What is left for a method ("open" trades) is not yet triggered, can still trigger, and has a
positive maturity. Further, when the clock is continuous:

- `elapsed` is 0 unless the spot is strictly beyond a barrier, and always 0 for `cumulative`, whose
  window is shortened instead;
- a European trade with one clock has a positive window (one of two clocks may have none);
- a touch level is strictly further than both the spot and the barrier;
- a double barrier's levels differ.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from pricing.arrays import Integers, Mask
from pricing.trades import TIME_SLACK, Trades
from pricing.triggers import HIT_KINDS, TWO_CLOCK_KINDS

ELAPSED_IGNORED = (
    "The spot is not beyond the barrier, so the clock is reset and elapsed is ignored."
)


class State(Enum):
    OPEN = auto()
    TRIGGERED = auto()
    NEVER = auto()
    PLAIN_BARRIER = auto()


NOTES = {
    State.TRIGGERED: "The option has already been triggered.",
    State.NEVER: "The trigger cannot complete by maturity.",
    State.PLAIN_BARRIER: "These terms make it a plain barrier option.",
}


@dataclass(frozen=True)
class Part:
    """Some `rows` of a batch that share a `state`, as the simplest `trades` of equal value."""

    state: State
    rows: Integers
    trades: Trades


def elapsed_ignored(trades: Trades) -> Mask:
    """Where the trade gives an `elapsed` although no clock is running."""
    return (trades.elapsed > 0) & ~_running(trades)


def split(trades: Trades, rows: Integers | None = None) -> Iterator[Part]:
    """Sort a batch into parts that cover each of its rows once."""
    rows = np.arange(len(trades)) if rows is None else rows
    pending = np.ones(len(trades), dtype=bool)
    for applies, outcome in _rules(trades):
        chosen = pending & applies
        count = np.count_nonzero(chosen)
        if not count:
            continue
        pending &= ~chosen
        source = outcome if isinstance(outcome, Trades) else trades
        picked = source if count == len(trades) else source.take(chosen)
        if isinstance(outcome, Trades):
            yield from split(picked, rows[chosen])
        else:
            yield Part(outcome, rows[chosen], _tidied(picked) if outcome is State.OPEN else picked)


def _rules(t: Trades) -> Iterator[tuple[Mask | bool, State | Trades]]:
    """Conditions in order of precedence, each with a state or the trades to consider instead."""
    done = _clock_done(t)
    if t.kind in HIT_KINDS:
        yield from _hit_rules(t, done)
    elif t.kind == "two_sided_max":
        other = np.where(t.spot > t.barrier, -1.0, 1.0)
        window = np.where(other > 0, t.window2, t.window)
        yield done, t.changed(kind="consecutive", direction=other, window=window, elapsed=0 * other)
    else:
        yield done, State.TRIGGERED
    if t.kind == "double_barrier":
        yield t.barrier == t.barrier2, t.changed(kind="two_sided_min")
    yield t.maturity == 0, State.NEVER
    if t.kind in ("consecutive", "cumulative") and t.style == "continuous":
        yield t.window == 0, State.PLAIN_BARRIER
    if t.kind != "hit_min":
        yield ~_can_complete(t), State.NEVER
    yield True, State.OPEN


def _hit_rules(t: Trades, done: Mask) -> Iterator[tuple[Mask, State | Trades]]:
    touched = t.direction * (t.spot - t.barrier2) >= 0
    clock_only = t.changed(kind="consecutive")
    zero = np.zeros(len(t))
    touch_only = clock_only.changed(barrier=t.barrier2, window=zero, elapsed=zero)
    same_level = t.barrier == t.barrier2
    if t.kind == "hit_min":
        yield done | touched, State.TRIGGERED
        yield t.window == 0, clock_only
        yield same_level | ~_can_complete(t), touch_only
    else:
        yield done & touched, State.TRIGGERED
        yield touched, clock_only
        yield done | (t.window == 0), touch_only
        yield same_level, clock_only


def _depths(t: Trades) -> list[np.ndarray]:
    """For each clock, a number that is positive when the spot is beyond its barrier."""
    first = t.direction * (t.spot - t.barrier)
    return [first, t.spot - t.upper_barrier] if t.kind in TWO_CLOCK_KINDS else [first]


def _beyond(t: Trades) -> Mask:
    depths = _depths(t)
    return (depths[0] > 0) | (depths[-1] > 0)


def _running(t: Trades) -> Mask:
    """Where `elapsed` counts."""
    if t.kind == "cumulative" or (t.discrete and t.kind not in TWO_CLOCK_KINDS):
        return np.ones(len(t), dtype=bool)
    depths = _depths(t)
    return (depths[0] >= 0) | (depths[-1] >= 0)


def _clock_done(t: Trades) -> Mask:
    full = t.elapsed >= t.running_window * (1 - TIME_SLACK)
    if t.discrete:
        counted = (t.maturity > 0) & (t.fixings_elapsed >= t.fixings_in(t.running_window))
        full = (full | counted) & (t.elapsed > 0)
        if t.kind == "rolling":
            full &= t.window <= t.lookback * (1 + TIME_SLACK)
    elif t.kind == "cumulative":
        full &= (t.elapsed > 0) | (_depths(t)[0] >= 0)
    return full & _running(t)


def _can_complete(t: Trades) -> Mask:
    """Where the clocks that the trigger needs have a chance to fill by maturity."""
    if t.discrete:
        return _enough_fixings(t)
    beyond = _beyond(t)
    if t.kind == "two_sided_max":
        return t.window + t.window2 - np.where(beyond, t.elapsed, 0.0) < t.maturity
    if t.kind == "cumulative":
        fresh = t.remaining
    else:
        fresh = np.minimum(t.window, t.window2) if t.kind in TWO_CLOCK_KINDS else t.window
    return (fresh < t.maturity) | (beyond & (t.remaining <= t.maturity))


def _enough_fixings(t: Trades) -> Mask:
    banked = np.where(_running(t), t.fixings_elapsed, 0.0)
    needed = t.fixings_in(t.running_window) - banked
    if t.kind in TWO_CLOCK_KINDS:
        below, above = t.fixings_in(t.window), t.fixings_in(t.window2)
        both = t.kind == "two_sided_max"
        needed = below + above - banked if both else np.minimum(needed, np.minimum(below, above))
    enough = needed <= t.observations
    if t.kind == "rolling":
        enough &= t.fixings_in(t.window) <= t.fixings_in(t.lookback)
    return enough


def _tidied(t: Trades) -> Trades:
    """Open trades with `elapsed` in the form that the module's docstring promises."""
    if not t.elapsed.any():
        return t
    if t.kind == "cumulative" and not t.discrete:
        return t.changed(window=t.remaining, elapsed=np.zeros(len(t)))
    return t.changed(elapsed=np.where(_running(t) if t.discrete else _beyond(t), t.elapsed, 0.0))
