"""Clocks that monitor a path all the time, although it is known only on a grid.

Each step is a Brownian bridge, cut at its first and last visits to the barrier. No step is longer
than a window, so an excursion that begins and ends between those visits cannot fill a consecutive
clock, and the time beyond between them is uniform (Lévy). The grid therefore causes no bias.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pricing.contracts.trades import Trade
from pricing.kernels.simulation.bridges import Bridges
from pricing.kernels.simulation.clocks import PathClock
from pricing.kernels.simulation.paths import Paths
from pricing.kernels.simulation.random_numbers import Use
from pricing.numerics.arrays import Floats, Integers


@dataclass(frozen=True)
class Visits:
    """The steps in which paths touch a level, in order, with the first and last time in each."""

    rows: Integers
    steps: Bridges
    first: Floats
    last: Floats


@dataclass(frozen=True)
class Excursions:
    """Excursions beyond a barrier, with the time still needed to fill the clock as each begins."""

    rows: Integers
    begin: Floats
    end: Floats
    needed: Floats


def longest_step(trade: Trade) -> float:
    """The longest step that hides no excursion which would last a window."""
    return min((clock.window for clock in trade.clocks if clock.window > 0), default=math.inf)


class ContinuousMonitor:
    """Watches clocks continuously on some paths. Two clocks see the same path within a step."""

    def __init__(self, paths: Paths, clocks: Sequence[PathClock]) -> None:
        self.paths = paths
        timed = [clock.level for clock in clocks if clock.window > 0]
        self._levels = list(dict.fromkeys(timed)) or [clocks[0].level]
        self.visits = {level: self._visits(level) for level in self._levels}

    def fill_times(self, clock: PathClock) -> Floats:
        """When the clock fills on each path, or infinity."""
        if clock.window > 0:
            excursions = self.excursions(clock)
            due = excursions.begin + excursions.needed
            fills = np.flatnonzero(due <= excursions.end)
            return self._earliest(excursions.rows[fills], due[fills])
        if clock.level in self.visits:
            visits = self.visits[clock.level]
            touches = self._earliest(visits.rows, visits.first)
        else:
            touches = self._far_touch(clock)
        return np.where(clock.beyond(self.paths.points[:, 0]), 0.0, touches)

    def points_at_fill(self, clock: PathClock, rows: Integers, times: Floats) -> Floats:
        """Where the paths `rows` are at the `times` at which the clock fills on them.

        Between the nearest grid points or visits, a path is a bridge that keeps off the level.
        """
        paths, last = self.paths, self.paths.points.shape[1] - 2
        steps = paths.bridges(rows, np.clip(paths.columns_before(rows, times) - 1, 0, last))
        if clock.window == 0:
            after = paths.bridges(rows, np.minimum(paths.columns_before(rows, times), last))
            touched = np.where(after.closes == times, after.end, clock.level)  # A jump overshoots.
            return np.where(times > 0, touched, paths.points[rows, 0])
        excursions = self.excursions(clock)
        # The first excursion of each path that is long enough is the one that fills the clock.
        enough = np.flatnonzero(excursions.begin + excursions.needed <= excursions.end)
        enough = enough[np.argsort(excursions.begin[enough], kind="stable")]
        filled, first = np.unique(excursions.rows[enough], return_index=True)
        which = enough[first][np.searchsorted(filled, rows)]
        begin, end = excursions.begin[which], excursions.end[which]
        part = Bridges(
            np.maximum(begin, steps.opens),
            np.minimum(end, steps.closes),
            np.where(begin > steps.opens, clock.level, steps.start),
            np.where(end < steps.closes, clock.level, steps.end),
            steps.streams,
        )
        return clock.level + clock.side * part.distance_avoiding(clock.level, times)

    def excursions(self, clock: PathClock) -> Excursions:
        """Every excursion beyond the clock's barrier that could help to fill the clock."""
        visits = self.visits[clock.level]
        rows = visits.rows
        # An excursion runs from one visit, or today, to the next visit, or the end.
        previous = np.zeros(len(rows))
        previous[1:] = visits.last[:-1] * (rows[1:] == rows[:-1])
        latest = np.zeros(len(self.paths))
        np.maximum.at(latest, rows, visits.last)
        ended = np.flatnonzero(clock.beyond(visits.steps.start))
        lasting = np.flatnonzero(clock.beyond(self.paths.points[:, -1]))
        horizon = np.full(len(lasting), self.paths.horizon)
        rows = np.concatenate([rows[ended], lasting])
        begin = np.concatenate([previous[ended], latest[lasting]])
        end = np.concatenate([visits.first[ended], horizon])
        if clock.resets:
            return Excursions(rows, begin, end, np.where(begin > 0, clock.window, clock.left))
        # The countless excursions between two visits in one step count as one.
        between = (visits.last - visits.first) * visits.steps.streams.uniform(Use.TIME_BEYOND)
        return self._added_up(
            np.concatenate([rows, visits.rows]),
            np.concatenate([begin, visits.first]),
            np.concatenate([end, visits.first + between]),
            clock.left,
        )

    def _added_up(self, rows: Integers, begin: Floats, end: Floats, window: float) -> Excursions:
        """Sort the excursions, and take the path's earlier time beyond off each one's `window`."""
        order = np.argsort(2 * rows + (begin + end) / (2 * self.paths.horizon), kind="stable")
        rows, begin, end = rows[order], begin[order], end[order]
        before = np.concatenate([[0.0], np.cumsum(end - begin)])[:-1]
        return Excursions(rows, begin, end, window - (before - self._earliest(rows, before)[rows]))

    def _visits(self, level: float) -> Visits:
        rows, numbers = self.paths.steps_near(level)
        steps = self.paths.bridges(rows, numbers)
        touching = _touching(steps, level)
        steps = steps.take(touching)
        # A step from beyond one barrier to beyond the other must end its old excursion first.
        entry: Floats | float = level
        for other in set(self._levels) - {level}:
            entry = np.where((steps.start - other) * (level - other) < 0, other, level)
        first = steps.first_visit(entry)
        return Visits(rows[touching], steps, first, steps.after(first, entry).last_visit(level))

    def _far_touch(self, clock: PathClock) -> Floats:
        """The first touch of a second level, given the visits to the barrier.

        Whether each part of a step touches it is exact. The time within a part that avoids the
        barrier is that of a free bridge, which matters to no price.
        """
        (barrier,) = self._levels
        rows, numbers = self.paths.steps_near(clock.level)
        past = clock.beyond(self.paths.points)
        past[:, -1] = True
        in_time = np.flatnonzero(numbers < past.argmax(axis=1)[rows])
        rows = rows[in_time]
        steps = self.paths.bridges(rows, numbers[in_time])
        cut = _touching(steps, barrier)
        whole = np.delete(np.arange(len(rows)), cut)
        split = steps.take(cut)
        first = split.first_visit(barrier)
        last = split.after(first, barrier).last_visit(barrier)
        parts = (
            (whole, steps.take(whole), True),
            (cut, split.before(first, barrier), True),
            (cut, split.after(first, barrier).before(last, barrier), False),
            (cut, split.after(last, barrier), True),
        )
        times = np.full(len(self.paths), np.inf)
        for number, (chosen, part, avoids) in enumerate(parts):
            use = Use.FAR_TOUCH + 3 * number
            if avoids:
                probability = part.touch_chance_avoiding(clock.level, barrier)
            else:
                probability = part.touch_chance(clock.level)
            hit = np.flatnonzero(part.streams.uniform(use) < probability)
            when = part.take(hit).first_visit(clock.level, use + 1)
            np.minimum.at(times, rows[chosen[hit]], when)
        return times

    def _earliest(self, rows: Integers, times: Floats) -> Floats:
        earliest = np.full(len(self.paths), np.inf)
        np.minimum.at(earliest, rows, times)
        return earliest


def _touching(steps: Bridges, level: float) -> Integers:
    return np.flatnonzero(steps.streams.uniform(Use.TOUCH) < steps.touch_chance(level))
