"""The tree for a clock that counts fixings: whole steps between them, the barrier on a layer."""

import numpy as np

from pricing.contracts.trades import Trade
from pricing.kernels.grids.counting import Countdown
from pricing.kernels.grids.put import Put, position
from pricing.kernels.grids.refinement import Plan
from pricing.methods.tree.walk import NODE_SECONDS, Walk
from pricing.numerics.arrays import Floats
from pricing.numerics.interpolation import interpolate

_LEVELS, _COARSER_LEVELS = (2, 3, 4), (1, 2, 3)
_STEPS = 150  # at level 1
_DEVIATIONS = 5.2
# The share beyond the barrier of the nodes around it: the trapezoid rule with Gregory's correction.
_AROUND_BARRIER = (1 + 1 / 24, 1 / 2, -1 / 24)
# Early exercise would cut off that correction's overshoot, and leave an error of first order.
_AROUND_EXERCISABLE = (1, 1 / 2, 0)


def plan(trade: Trade, put: Put, steps: float | None) -> Plan:
    """`steps` is for the finest tree. An American option may be asked for on coarser ones."""
    levels = _COARSER_LEVELS if steps and put.american else _LEVELS
    coarsest = steps / levels[-1] ** 2 if steps else _STEPS
    count = Countdown.of(trade)
    barrier = put.within_reach(position(trade, trade.barrier), put.maturity, put.maturity)
    period = Walk.over(put, put.maturity / trade.observations, coarsest / trade.observations)
    seconds = 0.0
    width = 2 * put.reach(put.maturity, _DEVIATIONS) + np.ptp(put.starts)
    for walk in map(period.finer, levels):
        size = count.rows * width / walk.spacing
        seconds += trade.observations * (walk.seconds(0.7 * size) + 2 * size * NODE_SECONDS + 3e-5)
    return Plan(
        lambda level: _value(period.finer(level), count, barrier), seconds, period.spacing, levels
    )


def _value(walk: Walk, count: Countdown, barrier: float) -> Floats:
    put = walk.put
    margin = 4 * walk.spacing
    reach = put.reach(put.maturity, _DEVIATIONS) + margin
    low, high = put.starts.min(), put.starts.max()
    nodes = walk.nodes(
        barrier, max(barrier - low + reach, margin), max(high - barrier + reach, margin)
    )
    around = _AROUND_EXERCISABLE if put.exercisable else _AROUND_BARRIER
    beyond = np.interp(np.round((nodes - barrier) / walk.spacing), range(-2, 3), (1, *around, 0))
    triggered, floor = put.at_trigger(nodes, walk.spacing), put.intrinsic(nodes)
    table = count.last_table(triggered, put.at_maturity(nodes, walk.spacing))
    for fixing in range(count.fixings, 0, -1):
        if not put.knock_in and count.may_trigger(fixing):
            table[0] = triggered
        table = count.fix(table, beyond, fixing)
        # Towards today the paths have had less time to spread, so the tree narrows.
        time = put.maturity - (count.fixings - fixing) * walk.duration
        reach = put.reach(time, _DEVIATIONS + 0.5) + margin
        kept = slice(*np.searchsorted(nodes, (low - reach, high + reach)))
        nodes, beyond, triggered, floor = (a[kept] for a in (nodes, beyond, triggered, floor))
        holders = len(table) if put.exercisable else put.knock_in * count.may_trigger(fixing - 1)
        table = _between_fixings(walk, table[:, kept], floor, holders)
    row = count.today(table)[None]
    for _ in range(round(put.maturity / walk.duration) - count.fixings):  # before `watch_from`
        row = _between_fixings(walk, row, floor, put.exercisable)
    return interpolate(nodes, row[0], put.starts)


def _between_fixings(walk: Walk, table: Floats, floor: Floats, holders: int) -> Floats:
    """The first `holders` rows may be exercised."""
    for _ in range(walk.steps):
        table = walk.back(table)
        if holders:
            np.maximum(table[:holders], floor, out=table[:holders])
    return table
