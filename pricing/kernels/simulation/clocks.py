"""A trade's clocks in the coordinates of a simulated path."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pricing.contracts.trades import Clock, Trade
from pricing.models import MODELS
from pricing.numerics.arrays import Floats, Mask


@dataclass(frozen=True)
class PathClock:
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
    """It counts only the present excursion."""
    memory: float
    """How far back it counts."""
    past: Mask
    """With a limited memory, which of the fixings in it were beyond, oldest first."""
    full: bool
    """It is full before the path starts."""

    def beyond(self, points: Floats) -> Mask:
        return points > self.level if self.side > 0 else points < self.level


def clocks_of(trade: Trade) -> tuple[PathClock, ...]:
    return tuple(_on_path(trade, clock) for clock in trade.clocks)


def trigger_times(trade: Trade, filled: Sequence[Floats]) -> Floats:
    """When the trade triggers, from when each of its clocks fills."""
    return np.max(filled, axis=0) if trade.needs_all else np.min(filled, axis=0)


def _on_path(t: Trade, clock: Clock[float]) -> PathClock:
    window, left = clock.window, t.only(clock).remaining
    if t.discrete:
        window, left = t.fixings_in(clock.window), max(t.fixings_needed(clock), 0.0)
    return PathClock(
        barrier=clock.level,
        level=float(MODELS[t.model].points(t, clock.level)),
        side=clock.side,
        window=window,
        left=left,
        resets=clock.counts in ("consecutive", "touch"),
        memory=t.fixings_in(t.lookback) if clock.counts == "rolling" else math.inf,
        past=t.past_beyond(clock) if clock.counts == "rolling" else np.zeros(0, dtype=bool),
        full=bool(t.is_full(clock)),
    )
