"""What an excursion below a boundary is worth when it has just begun, one layer down.

A window that is not a whole number of steps ends after one or the other of the nearest two, with
probabilities that give the right mean.
"""

import math

import numpy as np

from pricing.methods.tree.corridors import Boundary
from pricing.methods.tree.walk import Walk
from pricing.numerics.arrays import Floats


def steps_in(walk: Walk, boundary: Boundary) -> float:
    """The steps that an excursion may last. Half of the move that began it was already beyond."""
    if boundary.window >= walk.duration:  # Only an excursion that is already running can fill it.
        return walk.steps + 1.0
    return max(boundary.window / walk.dt - 0.5, 1e-9)


def nodes_of(walk: Walk, boundary: Boundary, start: float = 0.0) -> Floats:
    """The nodes that an excursion from the depth `start` can visit, up to the boundary."""
    extent = walk.put.truncation_range(min(boundary.window, walk.duration))
    return walk.nodes(boundary.level, min(start + extent + 2 * walk.spacing, boundary.touch), 0.0)


class LinearExcursion:
    """Values a new excursion for a European knock-out, with no rows for the clock.

    The law of the first return weights the values on the boundary. An excursion that begins within
    a window of maturity may also last until then.
    """

    def __init__(self, walk: Walk, boundary: Boundary) -> None:
        length, nodes = steps_in(walk, boundary), nodes_of(walk, boundary)
        count = math.ceil(length)
        values = np.zeros((2, len(nodes)))
        values[0, -1] = 1.0
        values[1, 1:-1] = walk.put.at_maturity(nodes, walk.spacing)[1:-1]
        below_boundary = np.empty((count + 1, 2))
        for step in range(count + 1):
            below_boundary[step] = values[:, -2]
            values = walk.back(values)
            values[0, -1] = 0.0
        below_boundary[count] *= length + 1 - count
        self._returns = below_boundary[:0:-1, 0].copy()
        self._lasting = np.concatenate([below_boundary[:, 1], np.zeros(walk.steps)])
        self._on_boundary = np.zeros(count + walk.steps + 1)
        self._count = count

    def fresh(self, step: int, on_boundary: float, triggered: Floats) -> float:
        """The value `step` steps before maturity. Call it once for each step, in order."""
        self._on_boundary[step + self._count] = on_boundary
        later = self._on_boundary[step : step + self._count]
        return float(self._returns @ later + self._lasting[step])


class ClockedExcursion:
    """Values a new excursion for an American option, with a row for each reading of the clock."""

    def __init__(self, walk: Walk, boundary: Boundary) -> None:
        length, nodes = steps_in(walk, boundary), nodes_of(walk, boundary)
        count = math.ceil(length)
        self._walk, self._last_share = walk, length + 1 - count
        self._floor = walk.put.intrinsic(nodes) if walk.put.exercisable else None
        self._rows = np.tile(walk.put.at_maturity(nodes, walk.spacing), (count + 1, 1))

    def fresh(self, step: int, on_boundary: float, triggered: Floats) -> float:
        """The value `step` steps before maturity. Call it once for each step, in order.

        `triggered` holds the values on a trigger, at nodes that end with the boundary's.
        """
        rows = self._rows
        if step and self._floor is not None:
            np.maximum(self._walk.back(rows[:-1]), self._floor, out=rows[1:])
        elif step:
            rows[1:] = self._walk.back(rows[:-1])
        rows[0] = triggered[-rows.shape[1] :]
        rows[1] = rows[0] + self._last_share * (rows[1] - rows[0])
        rows[:, -1] = on_boundary
        return float(rows[-1, -2])
