"""Every kind of trigger as one or two clocks, either or both of which must fill."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pricing import edges
from pricing.arrays import Floats, Mask
from pricing.trades import Trade
from pricing.triggers import HIT_KINDS, TWO_CLOCK_KINDS

_NEED_BOTH = frozenset({"two_sided_max", "hit_max"})


@dataclass(frozen=True)
class Clock:
    """Time spent on one `side` (+1 above, -1 below) of a level, in years or in fixings.

    A touch level is a clock with the shortest window there is: no time, or one fixing.
    """

    barrier: float
    level: float
    """The barrier, as a value of x."""
    side: float
    window: float
    left: float
    """The window, less what is on the clock today."""
    resets: bool
    """It counts only the present stay."""
    memory: float
    """How far back it counts."""
    full: bool
    """It has done its part before the path starts."""

    def beyond(self, points: Floats) -> Mask:
        return points > self.level if self.side > 0 else points < self.level


def clocks_of(trade: Trade) -> tuple[Clock, ...]:
    """The clocks of any trade: the one for `window`, then any other."""
    if trade.kind in HIT_KINDS:
        touch = replace(trade, kind="consecutive", barrier=trade.barrier2, window=0.0, elapsed=0.0)
        touched = trade.direction * (trade.spot - trade.barrier2) >= 0
        return _clock(replace(trade, kind="consecutive")), replace(_clock(touch), full=touched)
    if trade.kind in TWO_CLOCK_KINDS:
        return _clock(one_side(trade, -1.0)), _clock(one_side(trade, 1.0))
    return (_clock(trade),)


def one_side(trade: Trade, side: float) -> Trade:
    """One of a trade's two clocks, as a consecutive trade."""
    below = trade.spot <= trade.barrier
    running = below if side < 0 else not below and trade.spot >= trade.upper_barrier
    return replace(
        trade,
        kind="consecutive",
        direction=side,
        barrier=trade.barrier if side < 0 else trade.upper_barrier,
        window=trade.window if side < 0 else trade.window2,
        elapsed=trade.elapsed if running else 0.0,
    )


def needs_both(trade: Trade) -> bool:
    return trade.kind in _NEED_BOTH


def trigger_times(trade: Trade, filled: Sequence[Floats]) -> Floats:
    """When the trade triggers, from when each of its clocks fills."""
    return np.max(filled, axis=0) if needs_both(trade) else np.min(filled, axis=0)


def _clock(t: Trade) -> Clock:
    window, left, memory = t.window, t.remaining, math.inf
    if t.discrete:
        window = t.fixings_in(t.window)
        left = window - min(t.fixings_elapsed, window)
        memory = t.fixings_in(t.lookback) if t.kind == "rolling" else memory
    with np.errstate(all="ignore"):
        full = next(edges.split(t.batch())).state is edges.State.TRIGGERED
    resets = t.kind == "consecutive"
    return Clock(t.barrier, t.distance(t.barrier), t.direction, window, left, resets, memory, full)
