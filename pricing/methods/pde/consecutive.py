"""A consecutive clock: below the barrier the equation is solved along each excursion.

Time and clock advance together, so each excursion is an ordinary backward problem from its trigger,
with the value on the barrier as its boundary. The excursion that is just beginning joins the other
side.
"""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise, repeat

import numpy as np

from pricing.methods.pde.mesh import Bdf2, MeshSpec, steps_of
from pricing.numerics.arrays import Floats
from pricing.numerics.interpolation import interpolate

_SAME_TIME = 1e-9
_FEWEST_A_SPAN = 6


class WindowTimeGrid:
    """Times before maturity that repeat with the window, so that each excursion ends on one.

    Today and the end of the running clock are among them too, which splits a window into up to
    three stretches of equal steps. Little time before either of those gets shorter steps.
    """

    def __init__(self, maturity: float, window: float, remaining: float, steps: float) -> None:
        self.maturity, self.remaining = maturity, remaining
        self.period = period = min(window, maturity)
        cuts = [0.0]
        for cut in sorted([maturity % period, (maturity - remaining) % period]):
            if min(cut - cuts[-1], period - cut) > _SAME_TIME * period:
                cuts.append(cut)
        # A shorter window moves the price less, so it makes do with fewer steps.
        longest = period / max(steps * 0.45 * (period / maturity) ** (1 / 3), steps / 16, 3)
        longest = min(longest, maturity / steps)
        self.stretches = []
        for start, end in pairwise([*cuts, period]):
            before_today = (maturity - (start + end) / 2) % period
            spans = [
                span for span in (remaining, maturity - period) if before_today < span < period
            ]
            dt = min([longest, *(span / min(_FEWEST_A_SPAN, steps) for span in spans)])
            self.stretches.append((start, end, math.ceil((end - start) / dt - _SAME_TIME) or 1))
        self.steps_a_window = sum(count for _, _, count in self.stretches)

    def lives(self, level: int) -> Floats:
        """The times to maturity, from 0 to today's, with `level` steps for each of the coarsest."""
        phases = [np.linspace(a, b, count * level, False) for a, b, count in self.stretches]
        starts = self.period * np.arange(self.maturity // self.period + 2)
        lives = np.ravel(starts[:, None] + np.concatenate(phases))
        return lives[: np.abs(lives - self.maturity).argmin() + 1]


def value(spec: MeshSpec, grid: WindowTimeGrid, level: int) -> Floats:
    """The put's value at each start, on a mesh `level` times as fine as the coarsest."""
    put, life = spec.put, spec.put.maturity
    below, above = spec.below(grid.period), spec.above(life)
    line_mesh, excursion_mesh = spec.mesh(level, below, above), spec.mesh(level, below, 0)
    barrier, count, lives = below * level, grid.steps_a_window * level, grid.lives(level)
    running_ends = np.abs(lives - (life - grid.remaining)).argmin()
    triggers: Iterator[Floats]
    if put.knock_in:
        deep = spec.below(life)
        near = slice((deep - below) * level, deep * level + 1)
        triggers = (row[near] for row in spec.mesh(level, deep, above).vanillas(lives))
    else:
        triggers = repeat(put.at_trigger(excursion_mesh.nodes, excursion_mesh.spacing))
    line = Bdf2(put.at_maturity(line_mesh.nodes, line_mesh.spacing))
    # The first `count` rows are a ring of the excursions under way, in which the oldest gives its
    # row to the newest. The last row is the excursion that is running today.
    excursions = Bdf2(np.tile(line.values[: barrier + 1], (count + 1, 1)))
    ratios = np.empty((count + 1, 1))
    for step, ((dt, ratio), triggered) in enumerate(
        zip(steps_of(lives).tolist(), triggers, strict=False)
    ):
        # The solution has a corner where a fresh excursion first has time to trigger.
        ratios[:] = ratio = 0.0 if step == count else ratio
        if step:
            excursions.values[step % count], ratios[step % count] = triggered, 0.0
        if step == running_ends:
            excursions.values[count], ratios[count] = triggered, 0.0
        weights, targets = excursions.prepare(put.rate, dt, ratios)
        weight, target = line.prepare(put.rate, dt, ratio)
        target[:barrier] = targets[(step + 1) % count, :barrier]
        line.accept(line_mesh.solve(weight, target, put.exercisable))
        targets[:, barrier] = line.values[barrier]
        excursions.accept(excursion_mesh.solve(weights, targets, put.exercisable))
    return put.read(
        spec.centre,
        partial(interpolate, excursion_mesh.nodes, excursions.values[count]),
        partial(interpolate, line_mesh.nodes[barrier:], line.values[barrier:]),
    )
