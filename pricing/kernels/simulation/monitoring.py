"""When a trade's clocks fill on given paths, however they are watched."""

import math
from collections.abc import Sequence

import numpy as np

from pricing.contracts.trades import Trade
from pricing.errors import UnsupportedError
from pricing.kernels.simulation import fixings
from pricing.kernels.simulation.clocks import PathClock, trigger_times
from pricing.kernels.simulation.continuous import Monitor
from pricing.kernels.simulation.paths import Paths
from pricing.numerics.arrays import Floats

MOST_STEPS = 2**15


class Monitoring:
    """A trade's clocks on some paths. `filled` holds each clock's times of filling, or infinity."""

    def __init__(self, trade: Trade, clocks: Sequence[PathClock], paths: Paths) -> None:
        self.trade, self.clocks, self.paths = trade, clocks, paths
        self.delay = 0.0 if trade.discrete else trade.watch_from
        first = int(np.searchsorted(paths.times, self.delay))  # a grid has a time there
        self._watched = Paths(
            paths.times[first:] - self.delay, paths.points[:, first:], paths.streams
        )
        # It sees the time since `delay`. There is none with fixings, or if no time is left by then.
        self.monitor = (
            None
            if trade.discrete or len(self._watched.times) < 2
            else Monitor(self._watched, clocks)
        )
        self._since_delay = [self._fill_times(clock) for clock in clocks]
        self.filled = [self.delay + times for times in self._since_delay]
        self.trigger_times = trigger_times(trade, self.filled)

    def trigger_points(self) -> Floats:
        """Where each path is when it triggers, or NaN."""
        times, paths = self.trigger_times, self.paths
        steps = np.minimum(np.searchsorted(paths.times, times), len(paths.times) - 1)
        points = np.where(times < np.inf, paths.points[np.arange(len(paths)), steps], np.nan)
        for clock, filled, since in zip(self.clocks, self.filled, self._since_delay, strict=True):
            rows = np.flatnonzero((filled == times) & (times < np.inf))
            if self.monitor and len(rows) and not clock.full:
                points[rows] = self.monitor.points_at_fill(clock, rows, since[rows])
        if self.monitor and self.trade.has_touch and not self.trade.needs_all:
            touch = self.clocks[-1]  # the bridges do not know that it has not been passed
            points = np.where(touch.beyond(points) & (times > self.delay), touch.level, points)
        return points

    def _fill_times(self, clock: PathClock) -> Floats:
        if clock.full:
            return np.zeros(len(self.paths))
        if self.trade.discrete:
            return fixings.fill_times(self.trade, self.paths, clock)
        if self.monitor:
            return self.monitor.fill_times(clock)
        at_once = clock.beyond(self._watched.points).any(axis=1) & (clock.window == 0)
        return np.where(at_once, 0.0, np.inf)


def check_steps(steps: float, remedy: str) -> None:
    if steps > MOST_STEPS:
        raise UnsupportedError(
            f"A path would need {steps:.3g} steps, at least one to a window or a fixing, "
            f"and the limit is {MOST_STEPS:,}. {remedy}"
        )


def run_seconds(trade: Trade, paths: int, steps: int) -> float:
    """Roughly the CPU time to draw and monitor paths. About √steps of the steps cross a level."""
    levels = len({clock.level for clock in trade.clocks})
    crossings = 0.0 if trade.discrete else 120e-9 * levels * math.sqrt(steps)
    return 1e-3 + paths * (
        100e-9 + (11e-9 + 2e-9 * levels + 6e-9 * (trade.counts == "average")) * steps + crossings
    )
