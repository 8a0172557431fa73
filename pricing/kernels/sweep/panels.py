"""Gauss-Legendre panels that meet at one or two levels, and a step back in time over them."""

import math
from collections.abc import Callable

import numpy as np

from pricing.numerics.arrays import Floats
from pricing.numerics.quadrature import gauss


class Panels:
    """Panels from `low` to `high`, each with `points` nodes.

    A panel is `width` wide, or narrower between two levels.
    """

    def __init__(self, low: float, high: float, levels: Floats, width: float, points: int) -> None:
        inside = [level for level in levels if low < level < high] or [low]
        first, last = inside[0], inside[-1]
        below = first - width * np.arange(math.ceil((first - low) / width), 0, -1)
        between = np.linspace(first, last, math.ceil((last - first) / width), endpoint=False)
        above = last + width * np.arange(math.ceil((high - last) / width) + 1)
        self.edges, self.width, self.points = np.concatenate([below, between, above]), width, points
        (rule, weights), widths = gauss(points), np.diff(self.edges)[:, None]
        self.nodes = (self.edges[:-1, None] + widths * rule).ravel()
        self.weights = (widths * weights).ravel()

    def covering(self, lows: Floats, highs: Floats) -> list[slice]:
        """Return, for each range from `lows` to `highs`, the nodes of the panels that cover it."""
        firsts = np.maximum(np.searchsorted(self.edges, lows) - 1, 0) * self.points
        lasts = np.minimum(np.searchsorted(self.edges, highs) * self.points, len(self.nodes))
        return list(map(slice, firsts.tolist(), lasts.tolist()))


class Step:
    """One step back in time, which integrates values against the `density` of a move.

    The density must be negligible one panel's width from its `mean`. Each panel then draws on only
    a few neighbours, through a block of weights of its own.
    """

    def __init__(self, panels: Panels, density: Callable[[Floats], Floats], mean: float) -> None:
        edges, self.points, cutoff = panels.edges, panels.points, 0.9 * panels.width
        numbers = np.arange(len(edges) - 1)
        # Beyond the ends, the panels are counted as if they went on. The values there are 0.
        more = panels.width * np.arange(1, 4 + abs(mean) // panels.width)
        extended = np.concatenate([edges[0] - more[::-1], edges, edges[-1] + more])
        lows, highs = np.searchsorted(
            extended, [edges[:-1] + mean - cutoff, edges[1:] + mean + cutoff]
        )
        first, last = (lows - 1 - numbers).min(), (highs - numbers).max()
        self.offset, self.size = (first - len(more)) * self.points, (last - first) * self.points
        drawn = numbers[:, None] * self.points + self.offset + np.arange(self.size)
        drawn = np.clip(drawn, 0, len(panels.nodes) - 1)[:, :, None]
        moves = panels.nodes[drawn] - panels.nodes.reshape(-1, 1, self.points)
        self.blocks = density(moves) * panels.weights[drawn]

    def __call__(self, table: Floats, later: slice, now: slice) -> Floats:
        """Step rows of values on the nodes `later` back to values on the nodes `now`."""
        blocks = self.blocks[now.start // self.points : now.stop // self.points]
        start = now.start + self.offset
        padded = np.zeros((len(table), (len(blocks) - 1) * self.points + self.size))
        low, high = max(start, later.start), min(start + padded.shape[1], later.stop)
        if low < high:
            padded[:, low - start : high - start] = table[:, low - later.start : high - later.start]
        # The windows overlap. `sliding_window_view` would take as long as the product itself.
        row, item = padded.strides
        shape, strides = (len(blocks), len(table), self.size), (self.points * item, row, item)
        windows = np.ndarray(shape, buffer=padded, strides=strides)
        result = np.empty((len(table), len(blocks), self.points))
        np.matmul(windows, blocks, out=result.swapaxes(0, 1))
        return result.reshape(len(table), -1)
