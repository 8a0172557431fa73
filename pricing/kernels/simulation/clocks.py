"""A trade's clocks in the coordinates of a simulated path."""

from dataclasses import dataclass

from pricing.contracts.trades import Clock, Trade
from pricing.models import MODELS
from pricing.numerics.arrays import Floats, Mask


@dataclass(frozen=True)
class PathClock:
    """A clock that counts years on one `side` (+1 above, -1 below) of a level.

    A touch level has a window of 0. With fixings only the level and `full` are read here, and the
    trade's `Counter` does the rest.

    It is derived from the trade's `Clock`, and adds what depends on the model and the other terms:
    the level in points, and the clock's state today.
    """

    barrier: float
    level: float
    """The barrier, in the model's points."""
    side: float
    window: float
    left: float
    """The window, less what is on the clock today."""
    resets: bool
    """Whether the clock counts only the present excursion."""
    full: bool
    """Whether the clock is full before the path starts."""

    def beyond(self, points: Floats) -> Mask:
        return points > self.level if self.side > 0 else points < self.level


def clocks_of(trade: Trade) -> tuple[PathClock, ...]:
    return tuple(_on_path(trade, clock) for clock in trade.clocks)


def _on_path(t: Trade, clock: Clock[float]) -> PathClock:
    return PathClock(
        barrier=clock.level,
        level=float(MODELS[t.model].points(t, clock.level)),
        side=clock.side,
        window=clock.window,
        left=t.only(clock).remaining,
        resets=clock.counts in ("consecutive", "touch"),
        full=t.starts_filled(clock),
    )
