"""When a trade's clocks fill on given paths, however they are watched."""

import math
from collections.abc import Sequence

import numpy as np

from pricing.contracts.payments import payments
from pricing.contracts.trades import Trade
from pricing.errors import UnsupportedError
from pricing.kernels.simulation import fixings
from pricing.kernels.simulation.clocks import PathClock, trigger_times
from pricing.kernels.simulation.continuous import Monitor
from pricing.kernels.simulation.paths import Paths
from pricing.models import MODELS
from pricing.numerics.arrays import Floats

MOST_STEPS = 2**15


class Monitoring:
    """A trade's clocks on some paths. `filled` holds each clock's times of filling, or infinity."""

    def __init__(self, trade: Trade, clocks: Sequence[PathClock], paths: Paths) -> None:
        self.trade, self.clocks, self.paths = trade, clocks, paths
        self.delay = 0.0 if trade.discrete else trade.watch_from
        self._watched = paths.since(self.delay)
        # The monitor counts time from `delay`. It is None with fixings, or if no time is left then.
        self.monitor = (
            None if trade.discrete or self._watched.horizon <= 0 else Monitor(self._watched, clocks)
        )
        self._since_delay = [self._fill_times(clock) for clock in clocks]
        self.filled = [self.delay + times for times in self._since_delay]
        self.trigger_times = trigger_times(trade, self.filled)

    def trigger_points(self) -> Floats:
        """Where each path is when it triggers, or NaN."""
        times, paths = self.trigger_times, self.paths
        every = np.arange(len(paths))
        steps = np.minimum(paths.columns_before(every, times), paths.points.shape[1] - 1)
        points = np.where(times < np.inf, paths.points[every, steps], np.nan)
        for clock, filled, since in zip(self.clocks, self.filled, self._since_delay, strict=True):
            rows = np.flatnonzero((filled == times) & (times < np.inf))
            if self.monitor and len(rows) and not clock.full:
                points[rows] = self.monitor.points_at_fill(clock, rows, since[rows])
        if self.monitor and self.trade.has_touch and not self.trade.needs_all:
            touch = self.clocks[-1]  # the bridges do not know that it has not been passed
            points = np.where(touch.beyond(points) & (times < self.filled[-1]), touch.level, points)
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


def cash_flows(watched: Monitoring) -> tuple[Floats, Floats]:
    """What each path pays at its trigger, and at its end."""
    trade, triggered = watched.trade, np.isfinite(watched.trigger_times)
    early, late = np.zeros((2, len(triggered)))
    for t, at_trigger, if_triggered, if_not in payments(trade.batch()):
        final = t.payoff_at(prices_at(trade, watched.paths.points[:, -1]))
        late += np.where(triggered, if_triggered, if_not) * final
        if at_trigger.any():
            then = prices_at(trade, watched.trigger_points()[triggered])
            early[triggered] += at_trigger * t.payoff_at(then)
    return early, late


def present_values(watched: Monitoring) -> Floats:
    (early, late), end, rate = cash_flows(watched), watched.paths.horizon, watched.trade.rate
    paid_at = np.minimum(watched.trigger_times, end)
    return early * np.exp(-rate * paid_at) + late * np.exp(-rate * end)


def prices_at(trade: Trade, points: Floats) -> Floats:
    return MODELS[trade.model].prices(trade, points)


def check_steps(steps: float, remedy: str) -> None:
    if steps > MOST_STEPS:
        raise UnsupportedError(
            f"A path would need {steps:.3g} steps, at least one to a window or a fixing, "
            f"and the limit is {MOST_STEPS:,}. {remedy}"
        )


def run_seconds(trade: Trade, paths: int, steps: float) -> float:
    """Roughly the CPU time to draw and monitor paths. About √steps of the steps cross a level."""
    levels = len({clock.level for clock in trade.clocks})
    crossings = 0.0 if trade.discrete else 120e-9 * levels * math.sqrt(steps)
    return 1e-3 + paths * (
        100e-9 + (11e-9 + 2e-9 * levels + 6e-9 * (trade.counts == "average")) * steps + crossings
    )
