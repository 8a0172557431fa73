"""Paths on a grid of times."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pricing.kernels.simulation.bridges import NEGLIGIBLE, Bridges
from pricing.kernels.simulation.random_numbers import RandomStreams, Use
from pricing.numerics.arrays import Floats, Integers
from pricing.numerics.interruption import checkpoint

_POINTS_AT_ONCE = 2**16  # This bounds the memory, and keeps the arrays in the processor's cache.


@dataclass(frozen=True)
class Paths:
    """`points` has a row for each path and a column for each of the `times`, which start at 0.

    Where jumps are watched continuously, `times` too has a row for each path.
    """

    times: Floats
    points: Floats
    streams: RandomStreams

    @classmethod
    def to(cls, ends: Floats, times: Floats, streams: RandomStreams) -> Paths:
        """Brownian bridges from zero to `ends`.

        With W a Brownian motion, x(t) = (T - t) W(t/(T - t))/√T is a bridge from zero to zero.
        """
        horizon, inner = times[-1], times[1:-1]
        stretched = np.diff(inner / (horizon - inner), prepend=0.0)
        points = np.zeros((len(ends), len(times)))
        moves = streams.normals(Use.SHAPE, len(inner)) * np.sqrt(stretched / horizon)
        np.cumsum(moves, axis=1, out=points[:, 1:-1])
        points *= horizon - times
        points += np.multiply.outer(ends, times / horizon)
        return cls(times, points, streams)

    def __len__(self) -> int:
        return len(self.points)

    @property
    def horizon(self) -> float:
        return float(self.times.flat[-1])

    def since(self, start: float) -> Paths:
        """The paths from the grid's time `start` on, with their times counted from then."""
        first = int(np.searchsorted(np.atleast_2d(self.times)[0], start, side="right")) - 1
        return Paths(self.times[..., first:] - start, self.points[:, first:], self.streams)

    def columns_before(self, rows: Integers, times: Floats) -> Integers:
        """How many of each path's times are before its entry of `times`."""
        if self.times.ndim == 1:
            return np.searchsorted(self.times, times)
        return (self.times[rows] < times[:, None]).sum(axis=1)

    def halved(self) -> Paths:
        """The same paths, with a point in the middle of each step."""
        steps = len(self.times) - 1
        times = np.interp(np.arange(2 * steps + 1) / 2, np.arange(steps + 1), self.times)
        noise = self.streams.normals(Use.SHAPE + steps.bit_length(), steps)
        points = np.empty((len(self), len(times)))
        points[:, ::2] = self.points
        points[:, 1::2] = self.points[:, :-1] + self.points[:, 1:]
        points[:, 1::2] = (points[:, 1::2] + noise * np.sqrt(np.diff(self.times))) / 2
        return Paths(times, points, self.streams)

    def steps_near(self, level: float) -> tuple[Integers, Integers]:
        """The path and the number of each step that might touch `level`, in order."""
        away = self.points - level
        near = away[:, :-1] * away[:, 1:] <= NEGLIGIBLE / 2 * np.diff(self.times).max()
        cells = np.flatnonzero(near)
        rows = cells // near.shape[1]
        return rows, cells - rows * near.shape[1]

    def bridges(self, rows: Integers, steps: Integers) -> Bridges:
        """The Brownian bridge of each path in `rows` over its entry of `steps`."""
        points, at = self.points.ravel(), rows * self.points.shape[1] + steps
        streams = self.streams.take(rows).ahead(steps)
        times, when = self.times.ravel(), steps if self.times.ndim == 1 else at
        return Bridges(times[when], times[1:][when], points[at], points[1:][at], streams)


def blocks(paths: int, steps: int) -> Iterator[slice]:
    """Groups of paths that are small enough to hold at once."""
    # Once glibc has freed one large array it keeps smaller ones for reuse. Otherwise it hands each
    # group's arrays back to the system, and fetching them again takes as long as the work.
    np.empty(32 * _POINTS_AT_ONCE)
    size = max(_POINTS_AT_ONCE // (steps + 1), 1)
    for first in range(0, paths, size):
        checkpoint()
        yield slice(first, min(first + size, paths))
