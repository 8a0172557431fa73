"""When a trade's clocks fill on given paths, however they are watched."""

import math
from collections.abc import Sequence

import numpy as np

from pricing.contracts.counter import Counter
from pricing.contracts.payments import payments
from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.trades import FIXING_SLACK, Trade
from pricing.errors import UnsupportedError
from pricing.kernels.simulation.clocks import PathClock
from pricing.kernels.simulation.continuous import ContinuousMonitor
from pricing.kernels.simulation.paths import Paths
from pricing.models import MODELS, european
from pricing.numerics.arrays import Floats, Mask
from pricing.numerics.work import seconds_for

MOST_STEPS = 2**15


class Monitoring:
    """A trade's clocks on some paths. `filled` holds each clock's times of filling, or infinity."""

    def __init__(self, trade: Trade, clocks: Sequence[PathClock], paths: Paths) -> None:
        self.trade, self.clocks, self.paths = trade, clocks, paths
        self.delay = 0.0 if trade.discrete else trade.watch_from
        self._watched = paths.since(self.delay)
        # The monitor counts time from `delay`. It is None with fixings, or if no time is left then.
        self.monitor = (
            None
            if trade.discrete or self._watched.horizon <= 0
            else ContinuousMonitor(self._watched, clocks)
        )
        self._since_delay = [self._fill_times(number) for number in range(len(clocks))]
        self.filled = [self.delay + times for times in self._since_delay]
        self.trigger_times = (np.max if trade.needs_all else np.min)(self.filled, axis=0)
        if trade.trigger_from:
            first_allowed = np.append(paths.times[1 + int(trade.fixings_barred) :], np.inf)[0]
            self.trigger_times = np.maximum(self.trigger_times, first_allowed)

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
            # The bridges are not conditioned on missing the touch level, so clip points to it.
            touch = self.clocks[-1]
            points = np.where(touch.beyond(points) & (times < self.filled[-1]), touch.level, points)
        return points

    def _fill_times(self, number: int) -> Floats:
        clock = self.clocks[number]
        if clock.full:
            return np.zeros(len(self.paths))
        if self.trade.discrete:
            return self._counted_fill_times(self.trade.counters[number], clock)
        if self.monitor:
            return self.monitor.fill_times(clock)
        at_once = clock.beyond(self._watched.points).any(axis=1) & (clock.window == 0)
        return np.where(at_once, 0.0, np.inf)

    def _counted_fill_times(self, counter: Counter, clock: PathClock) -> Floats:
        """The time of the first fixing at which the clock is full and that counts, or infinity."""
        t, unwatched = self.trade, int(self.trade.fixings_skipped)
        points = self.paths.points[:, 1 + unwatched :]
        if not points.size:
            return np.full(len(points), np.inf)
        if counter.counts == "average":
            full = counter.beyond(counter.averages(prices_at(t, points)))
        else:
            full = counter.is_full(clock.beyond(points))
        if not t.needs_all:  # Only a clock that stays filled can fill while the trigger is barred.
            full[:, : max(int(t.fixings_barred) - unwatched, 0)] = False
        first = full.argmax(axis=1)
        times = self.paths.times[1 + unwatched + first]
        return np.where(full[np.arange(len(full)), first], times, np.inf)


def cash_flows(watched: Monitoring) -> tuple[Floats, Floats, Floats]:
    """Return each path's payment for its trigger, the time of that, and its payment at the end.

    A payment that waits for a `paid_from` between fixings is valued at the fixing before.
    """
    trade, paths, when = watched.trade, watched.paths, watched.trigger_times
    triggered, (early, late) = np.isfinite(when), np.zeros((2, len(paths)))
    waits, due = when < trade.paid_from, np.minimum(when, paths.horizon)
    for t, at_trigger, if_triggered, if_not in payments(trade.batch()):
        final = t.payoff_at(prices_at(trade, paths.points[:, -1]))
        late += np.where(triggered, if_triggered, if_not) * final
        if at_trigger.any():
            paid = np.zeros(len(paths))
            paid[triggered] = t.payoff_at(prices_at(trade, watched.trigger_points()[triggered]))
            if waits.any():
                due[waits], paid[waits] = _deferred_payment(t[0], paths, waits)
            early += at_trigger * paid
    return early, due, late


def _deferred_payment(t: Trade, paths: Paths, rows: Mask) -> tuple[float, Floats]:
    """The last fixing up to `paid_from`, and the value then of the payoff at `paid_from`."""
    slack = FIXING_SLACK * t.period
    last = int(np.searchsorted(paths.times, t.paid_from + slack)) - 1
    spots, delay = prices_at(t, paths.points[rows, last]), t.paid_from - paths.times[last]
    if delay <= slack:
        return paths.times[last], t.payoff_at(spots)
    if PAYOFFS[t.payoff].has_strike and MODELS[t.model].has_hidden_state:
        raise UnsupportedError(
            f"Under {t.model} a simulation pays a strike only at a fixing. Put paid_from on one."
        )
    then = t.batch(len(spots))
    then = then.changed(
        spot=spots, maturity=delay + 0 * spots, vol=MODELS[t.model].vol_at(then, spots)
    )
    return paths.times[last], european(then)


def present_values(watched: Monitoring) -> Floats:
    (early, due, late), rate = cash_flows(watched), watched.trade.rate
    return early * np.exp(-rate * due) + late * np.exp(-rate * watched.paths.horizon)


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
    each = seconds_for(
        path=1,
        point=steps,
        level_test=levels * steps,
        average_update=steps * (trade.counts == "average"),
        crossing=0 if trade.discrete else levels * math.sqrt(steps),
    )
    return seconds_for(call=1) + paths * each
