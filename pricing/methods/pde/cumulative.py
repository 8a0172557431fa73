"""A cumulative clock: the time left above the barrier and the time left below are two coordinates.

The outcome is settled when either runs out, so they span a rectangle of T - D by D. Above the
barrier the equation steps in the first and below it in the second, and each diagonal of the
rectangle is solved at once. The work does not depend on the window.
"""

from functools import partial

import numpy as np

from pricing.methods.pde.mesh import Bdf2, MeshSpec, graded, steps_of
from pricing.numerics.arrays import Floats
from pricing.numerics.interpolation import interpolate


def value(spec: MeshSpec, window: float, steps: int, level: int) -> Floats:
    """The put's value at each start, on a mesh `level` times as fine as the coarsest.

    `steps` is the number of steps along each side of the rectangle on the coarsest mesh.
    """
    put, count = spec.put, steps * level
    spare = put.maturity - window
    below, above = spec.below(window), spec.above(spare)
    mesh, barrier = spec.mesh(level, below, above), below * level
    times_below, times_above = graded(window, count), graded(spare, count)
    ends = _settled(spec, level, (below, above), times_above, times_below)
    lower = _MeshSide(ends[0][:, : barrier + 1], times_below, put.rate)
    upper = _MeshSide(ends[1][:, barrier:], times_above, put.rate)
    for diagonal in range(2 * count - 1):
        taken = np.arange(max(0, diagonal - count + 1), min(count, diagonal + 1))
        low_weight, low = lower.prepare(diagonal - taken + 1, taken)
        high_weight, high = upper.prepare(taken + 1, diagonal - taken)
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
    sides = slice(barrier + 1), slice(barrier, None)
    return put.read(
        spec.centre, *(partial(interpolate, mesh.nodes[s], solved[0, s]) for s in sides)
    )


class _MeshSide:
    """One side of the barrier, with a row of values for each time left on the other."""

    def __init__(self, values: Floats, times: Floats, rate: float) -> None:
        self._all, self._steps, self._rate = Bdf2(values.copy()), steps_of(times), rate

    def prepare(self, rows: np.ndarray, steps: np.ndarray) -> tuple[Floats, Floats]:
        self._rows, self._some = rows, Bdf2(self._all.values[rows], self._all.change[rows])
        dt, ratio = self._steps[steps].T[:, :, None]
        weight, target = self._some.prepare(self._rate, dt, ratio)
        return np.asarray(weight), target

    def accept(self, values: Floats) -> None:
        self._some.accept(values)
        self._all.values[self._rows], self._all.change[self._rows] = values, self._some.change


def _settled(
    spec: MeshSpec, level: int, extent: tuple[int, int], spare: Floats, window: Floats
) -> tuple[Floats, Floats]:
    """The values on the two edges of the rectangle at which the outcome is settled.

    The first are those on a trigger, by the time left above (`spare`). The second are those once no
    trigger can come, by the time left below (`window`).
    """
    put, mesh = spec.put, spec.mesh(level, *extent)
    lives = spare if put.knock_in else window
    if put.american:
        deep = spec.below(put.maturity)
        wide = spec.mesh(level, deep, spec.above(put.maturity))
        near = slice((deep - extent[0]) * level, (deep + extent[1]) * level + 1)
        vanillas = np.array([row[near] for row in wide.vanillas(lives)])
    else:
        vanillas = put.european(mesh.nodes, lives[:, None], mesh.spacing)
    if put.knock_in:
        return vanillas, np.zeros_like(vanillas)
    return np.tile(put.at_trigger(mesh.nodes, mesh.spacing), (len(lives), 1)), vanillas
