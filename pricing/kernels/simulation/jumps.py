"""The jumps of some paths, and how they join the diffusion."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import pdtr

from pricing.contracts.trades import Trade
from pricing.kernels.simulation.paths import Paths
from pricing.kernels.simulation.random_numbers import RandomStreams, Use
from pricing.models.base import Model
from pricing.numerics.arrays import Floats


@dataclass(frozen=True)
class Jumps:
    """The jumps' times and sizes in points, with a row for each path, in order of time.

    Short rows are padded at the end with jumps of size 0.
    """

    times: Floats
    sizes: Floats

    @classmethod
    def of(cls, model: type[Model], trade: Trade, span: float, streams: RandomStreams) -> Jumps:
        mean = trade.jump_rate * span
        poisson = pdtr(np.arange(int(mean + 9 * math.sqrt(mean)) + 20), mean)
        counts = np.searchsorted(poisson, streams.uniform(Use.JUMP))
        each = streams.each(counts.max())
        real = np.arange(counts.max()) < counts[:, None]
        times = np.sort(np.where(real, each.uniform(Use.JUMP + 1), 1.0), axis=1) * span
        return cls(times, real * model.jump_sizes(trade, each.uniform(Use.JUMP + 2)) / trade.vol)

    def added_to(self, paths: Paths) -> Paths:
        """Add each jump to the paths at their next time, leaving the times unchanged."""
        moves = np.zeros(paths.points.shape)
        rows = np.arange(len(paths))[:, None]
        np.add.at(moves, (rows, np.searchsorted(paths.times, self.times)), self.sizes)
        return Paths(paths.times, paths.points + np.cumsum(moves, axis=1), paths.streams)

    def inserted_in(self, paths: Paths, start: float) -> Paths:
        """Insert each jump as a step of no length, so the other steps stay Brownian bridges.

        Further such steps put the time `start` in the same column of every row.
        """
        grid, between = paths.times, self._diffusion(paths)
        at = min(int(np.searchsorted(grid, start)), len(grid) - 1)
        early = (self.times < grid[at]).sum(axis=1, keepdims=True)
        spare = np.where(np.arange(2 * np.ptp(early)) < 2 * (early.max() - early), at, -1)
        times = np.hstack([np.tile(grid, (len(paths), 1)), grid[spare], self.times, self.times])
        points = np.hstack(
            [paths.points, np.take_along_axis(paths.points, spare, 1), between, between]
        )
        moves = np.pad(self.sizes, [(0, 0), (times.shape[1] - self.sizes.shape[1], 0)])
        order = np.argsort(times, axis=1, kind="stable")
        times, points, moves = (
            np.take_along_axis(each, order, 1) for each in (times, points, moves)
        )
        return Paths(times, points + np.cumsum(moves, axis=1), paths.streams)

    def _diffusion(self, paths: Paths) -> Floats:
        """Draw the diffusion at each jump, on a bridge from the last known point to the next."""
        grid, rows = paths.times, np.arange(len(paths))
        found = paths.streams.each(self.times.shape[1]).normal(Use.JUMP + 3)
        last_time, last = np.zeros((2, len(paths)))
        for number, time in enumerate(self.times.T):
            step = np.searchsorted(grid, time)
            opens, end = np.maximum(last_time, grid[step - 1]), paths.points[rows, step]
            start = np.where(last_time > grid[step - 1], last, paths.points[rows, step - 1])
            left = (grid[step] - time) / np.maximum(grid[step] - opens, 1e-300)
            last = end + left * (start - end) + np.sqrt(left * (time - opens)) * found[:, number]
            found[:, number], last_time = last, time
        return found
