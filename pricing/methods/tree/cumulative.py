"""The tree for a continuous cumulative clock.

The outcome is settled once the time below reaches D or the time above passes T - D. So each side of
the barrier has a walk of its own over its own allowance, and both allowances are whole numbers of
steps whatever the window. The walks meet on the barrier, where each holds half a layer.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from pricing.contracts.trades import Trade
from pricing.kernels.grids.put import NormalisedPut, position
from pricing.kernels.grids.refinement import Plan
from pricing.methods.tree.walk import Walk
from pricing.numerics.arrays import Floats
from pricing.numerics.interpolation import interpolate

_STEPS, _AMERICAN_STEPS = 72, 110  # These are for the coarsest tree, both sides together.


def plan(trade: Trade, put: NormalisedPut, steps: float | None) -> Plan:
    """Plan the two walks. `steps` is their total on the coarsest tree, or None."""
    spare = trade.maturity - trade.window
    barrier = put.within_reach(position(trade, trade.barrier), trade.window, spare)
    each = (steps or (_AMERICAN_STEPS if put.american else _STEPS)) / 2
    above, below = Walk.over(put, spare, each), Walk.over(put.mirrored(), trade.window, each)
    nodes = sum(
        (walk.put.truncation_range(walk.duration) + walk.put.height(level)) / walk.spacing
        for walk, level in ((above, barrier), (below, -barrier))
    )
    shorter, longer = sorted((above, below), key=lambda walk: walk.steps)
    seconds = 1.2 * longer.finer(3).seconds(27 * shorter.steps * nodes, 12)
    return Plan(
        lambda k: _value(above.finer(k), below.finer(k), barrier),
        seconds,
        max(above.spacing, below.spacing),
    )


class _WalkSide:
    """A walk away from the barrier, with a row of values for each step left on the other side."""

    def __init__(self, walk: Walk, other: Walk, barrier: float, triggers: bool) -> None:
        depth = (
            walk.put.height(barrier) + walk.put.truncation_range(walk.duration) + 3 * walk.spacing
        )
        self.walk, self.nodes = walk, walk.nodes(barrier, 0.0, depth)
        self.rows = _settled(walk, other, self.nodes, triggers)
        self.floor = walk.put.intrinsic(self.nodes)
        self.share = walk.spacing / walk.dt
        self._total, self._leaves = walk.weights.sum(), 2 * walk.weights[2]

    def back(self, rows: slice) -> Floats:
        """Step some rows back, and return the values that a reflecting barrier would have."""
        later = self.rows[rows]
        mirror = (self._total - self._leaves) * later[:, 0] + self._leaves * later[:, 1]
        if self.walk.put.exercisable:
            np.maximum(self.walk.back(later), self.floor, out=later)
        else:
            later[:] = self.walk.back(later)
        return np.asarray(mirror)


def _value(up: Walk, down: Walk, barrier: float) -> Floats:
    above, below = _WalkSide(up, down, barrier, False), _WalkSide(down, up, -barrier, True)
    share = above.share / (above.share + below.share)
    floor = above.floor[0] if up.put.exercisable else 0.0
    for total in range(2, up.steps + down.steps + 1):
        first, last = max(1, total - up.steps), min(down.steps, total - 1)
        ours, theirs = slice(first, last + 1), slice(total - last, total - first + 1)
        on_barrier = share * above.back(ours) + (1 - share) * below.back(theirs)[::-1]
        above.rows[ours, 0] = below.rows[theirs, 0][::-1] = np.maximum(on_barrier, floor)
    return up.put.read(
        barrier,
        lambda starts: interpolate(below.nodes, below.rows[-1], -starts),
        partial(interpolate, above.nodes, above.rows[-1]),
    )


def _settled(walk: Walk, other: Walk, nodes: Floats, triggers: bool) -> Floats:
    """The values when this side's allowance is spent, and the other's is the life that is left."""
    put = walk.put
    if triggers != put.knock_in:
        row = (put.at_trigger if triggers else put.at_maturity)(nodes, walk.spacing)
        return np.tile(row, (other.steps + 1, 1))
    if not put.american:
        return put.european(
            nodes, other.dt * np.arange(other.steps + 1, dtype=float)[:, None], walk.spacing
        )
    rest = replace(other, put=put, spacing=max(walk.spacing, other.spacing))
    extent = put.truncation_range(rest.duration) + 3 * rest.spacing
    wide = rest.nodes(nodes[0], extent, nodes[-1] - nodes[0] + extent)
    return interpolate(wide, np.array(list(rest.vanillas(wide))), nodes)
