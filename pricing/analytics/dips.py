"""A made-up path that dips below a barrier, and the clocks along it: the simplest worked example.

Times are in any one unit.
"""

import math
from dataclasses import dataclass

import numpy as np

from pricing.numerics.arrays import Floats

_POINTS = 361
_ROUNDING = 1e-12  # A stay that is short of the window by this share still fills it.
_TURN = 0.03
"""Roughly the share of the horizon that the path takes from the barrier to its usual level."""


@dataclass(frozen=True)
class ClockGraph:
    """The corners of a clock's graph, which ends at `filled_at` unless that is infinite."""

    times: Floats
    values: Floats
    filled_at: float


@dataclass(frozen=True, kw_only=True)
class Dips:
    """A path with `count` stays below the barrier, each of `length`, spread evenly to `horizon`."""

    count: int
    length: float
    horizon: float

    @property
    def stays(self) -> Floats:
        """The beginning and the end of each stay, one row a stay."""
        gap = (self.horizon - self.count * self.length) / (self.count + 1)
        begins = gap + (gap + self.length) * np.arange(self.count)
        return np.column_stack([begins, begins + self.length])

    def path(self, *, barrier: float, high: float, low: float) -> tuple[Floats, Floats]:
        """Times, and prices that wander near `high` and fall to `low` in each stay."""
        inside = np.linspace(self.stays[:, 0], self.stays[:, 1], 13).ravel()
        times = np.union1d(np.linspace(0, self.horizon, _POINTS), inside)
        begins, ends = self.stays.T[:, :, None]
        outside = np.maximum(begins - times, times - ends).min(axis=0)  # negative in a stay
        phase = 2 * np.pi * times / self.horizon
        wander = (
            1 + 0.18 * np.sin(2.3 * phase) + 0.1 * np.sin(7.1 * phase) + 0.05 * np.sin(19 * phase)
        )
        above = (high - barrier) * wander * np.tanh(outside / (_TURN * self.horizon))
        below = (barrier - low) * np.sin(np.pi * outside / self.length)
        return times, barrier + np.where(outside > 0, above, below)

    def clock(self, window: float, *, resets: bool) -> ClockGraph:
        """Trace a clock along the stays: a consecutive one if it `resets`, or else cumulative."""
        return clock_graph(self.stays, window, self.horizon, resets=resets)


def clock_graph(
    stays: Floats, window: float, horizon: float, *, resets: bool, accrued: float = 0.0
) -> ClockGraph:
    """Trace a clock that starts at `accrued` and runs during `stays`, each a (begin, end) row."""
    corners = [(0.0, accrued)]
    for begin, end in stays:
        corners.append((begin, accrued))
        reading = accrued + end - begin
        if reading >= window * (1 - _ROUNDING):
            filled_at = float(min(begin + window - accrued, end))
            return _graph([*corners, (filled_at, window)], filled_at)
        accrued = 0.0 if resets and end < horizon else reading
        corners += [(end, reading), (end, accrued)]
    return _graph([*corners, (horizon, accrued)], math.inf)


def _graph(corners: list[tuple[float, float]], filled_at: float) -> ClockGraph:
    times, values = np.array(corners).T
    return ClockGraph(times, values, filled_at)
