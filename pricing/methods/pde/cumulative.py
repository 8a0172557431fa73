"""A cumulative clock: the time left above the barrier and the time left below are two coordinates.

The outcome is settled when either runs out, so they span a rectangle of T - D by D. Above the
barrier the equation steps in the first and below it in the second, and each diagonal of the
rectangle is solved at once. The work does not depend on the window.
"""

import numpy as np

from pricing.methods.pde.mesh import Layout, State, graded, steps_of
from pricing.numerics.arrays import Floats
from pricing.numerics.interpolation import at_spot


def value(layout: Layout, window: float, steps: int, level: int) -> float:
    """`steps` is for each side of the rectangle on the coarsest mesh."""
    put, count = layout.put, steps * level
    spare = put.maturity - window
    below, above = layout.below(window), layout.above(spare)
    mesh, barrier = layout.mesh(level, below, above), below * level
    times_below, times_above = graded(window, count), graded(spare, count)
    ends = _settled(layout, level, (below, above), times_above, times_below)
    lower = _Side(ends[0][:, : barrier + 1], times_below, put.rate)
    upper = _Side(ends[1][:, barrier:], times_above, put.rate)
    for diagonal in range(2 * count - 1):
        taken = np.arange(max(0, diagonal - count + 1), min(count, diagonal + 1))
        low_weight, low = lower.aim(diagonal - taken + 1, taken)
        high_weight, high = upper.aim(taken + 1, diagonal - taken)
        weight, target = np.empty((2, len(taken), len(mesh.nodes)))
        weight[:, :barrier], weight[:, barrier:] = low_weight, high_weight
        target[:, :barrier], target[:, barrier:] = low[:, :-1], high
        # Half of the barrier's cell lies on each side.
        both = low_weight + high_weight
        weight[:, barrier, None] = both / 2
        target[:, barrier, None] = (low_weight * low[:, -1:] + high_weight * high[:, :1]) / both
        solved = mesh.solve(weight, target, put.exercisable)
        lower.accept(solved[:, : barrier + 1])
        upper.accept(solved[:, barrier:])
    side = slice(barrier + 1) if layout.centre > 0 else slice(barrier, None)
    return at_spot(mesh.nodes[side], solved[0, side])


class _Side:
    """One side of the barrier, with a row of values for each time left on the other."""

    def __init__(self, values: Floats, times: Floats, rate: float) -> None:
        self._all, self._steps, self._rate = State(values.copy()), steps_of(times), rate

    def aim(self, rows: np.ndarray, steps: np.ndarray) -> tuple[Floats, Floats]:
        self._rows, self._some = rows, State(self._all.values[rows], self._all.change[rows])
        dt, ratio = self._steps[steps].T[:, :, None]
        weight, target = self._some.aim(self._rate, dt, ratio)
        return np.asarray(weight), target

    def accept(self, values: Floats) -> None:
        self._some.accept(values)
        self._all.values[self._rows], self._all.change[self._rows] = values, self._some.change


def _settled(
    layout: Layout, level: int, extent: tuple[int, int], spare: Floats, window: Floats
) -> tuple[Floats, Floats]:
    """The values on a trigger by the time to `spare`, and once none can come by `window` left."""
    put, mesh = layout.put, layout.mesh(level, *extent)
    lives = spare if put.knock_in else window
    if put.american:
        deep = layout.below(put.maturity)
        wide = layout.mesh(level, deep, layout.above(put.maturity))
        near = slice((deep - extent[0]) * level, (deep + extent[1]) * level + 1)
        vanillas = np.array([row[near] for row in wide.vanillas(lives)])
    else:
        vanillas = put.european(mesh.nodes, lives[:, None], mesh.spacing)
    if put.knock_in:
        return vanillas, np.zeros_like(vanillas)
    return np.tile(put.at_trigger(mesh.nodes, mesh.spacing), (len(lives), 1)), vanillas
