"""The tree for continuous consecutive clocks, one or two, with or without a touch level."""

import math
from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import repeat

import numpy as np

from pricing.contracts.trades import Trade
from pricing.kernels.grids.put import NormalisedPut
from pricing.kernels.grids.refinement import Plan
from pricing.methods.tree.corridors import Boundary, Corridor, corridors
from pricing.methods.tree.excursions import ClockedExcursion, LinearExcursion, nodes_of, steps_in
from pricing.methods.tree.walk import Walk
from pricing.numerics.arrays import Floats
from pricing.numerics.interpolation import interpolate

# These are numbers of steps on the coarsest tree at default settings.
_STEPS, _AMERICAN_STEPS = 220, 130
_STEPS_A_WINDOW, _STEPS_TO_SPARE, _FIRST_EXCURSION_STEPS = 6, 8, 30
_MOST_STEPS = 5000


def plan(trade: Trade, put: NormalisedPut, steps: float | None) -> Plan:
    """Plan the trees for a trade's corridors. `steps` is the coarsest tree's, or None."""
    parts = [(sign, corridor, _walk(corridor, steps)) for sign, corridor in corridors(trade, put)]

    def value(level: int) -> Floats:
        return np.sum([sign * _value(part, walk, level) for sign, part, walk in parts], axis=0)

    seconds = sum(_seconds(part, walk.finer(k)) for _, part, walk in parts for k in (1, 2, 3))
    return Plan(value, seconds, parts[0][2].spacing)


def vanilla_plan(put: NormalisedPut, steps: float | None) -> Plan:
    walk = Walk.over(put, put.maturity, steps or 4 * _AMERICAN_STEPS)
    width = 2 * put.truncation_range(put.maturity) + float(np.ptp(put.starts))
    seconds = 1.6 * walk.finer(3).seconds(3 * width / walk.spacing)
    return Plan(lambda level: _vanilla(walk.finer(level), put.starts), seconds, walk.spacing)


def _walk(corridor: Corridor, steps: float | None) -> Walk:
    put, life = corridor.put, corridor.put.maturity
    windows = [boundary.window for boundary in corridor.boundaries if 0 < boundary.window < life]
    if steps is None:
        steps = _AMERICAN_STEPS if put.american else _STEPS
        for boundary in corridor.boundaries:
            spare = life - boundary.window
            nearest = np.abs(boundary.level - put.starts).min()
            if spare > 0 and nearest < put.truncation_range(spare, 4):
                steps = max(
                    steps, min(_STEPS_TO_SPARE * life / spare, (2 if put.american else 9) * steps)
                )
        steps = max([steps, *(min(_STEPS_A_WINDOW * life / w, _MOST_STEPS) for w in windows)])
    return Walk.over(put, life, max([steps, *(life / w for w in windows)]), corridor.gap)


def _seconds(corridor: Corridor, walk: Walk) -> float:
    put, lower = corridor.put, corridor.lower
    width = (
        2 * put.truncation_range(put.maturity) + put.depth(lower.level) + put.height(lower.level)
    )
    nodes = width / walk.spacing
    count = sum(steps_in(walk, boundary) for boundary in corridor.boundaries)
    if put.american:
        depth = put.truncation_range(min(lower.window, put.maturity)) / walk.spacing
        return walk.seconds(2 * nodes + count * depth, 3)
    first_excursion = put.depth(lower.level) > 0
    return walk.seconds(nodes + count / 8, 1 + (1 + first_excursion) * count / walk.steps)


def _value(corridor: Corridor, coarsest: Walk, level: int) -> Floats:
    walk = coarsest.finer(level)
    nodes, values, on_boundary = _inside(corridor, walk)
    beyond = partial(_first_excursion, corridor, coarsest, level, on_boundary)
    return corridor.put.read(corridor.lower.level, beyond, partial(interpolate, nodes, values))


def _inside(corridor: Corridor, walk: Walk) -> tuple[Floats, Floats, Floats]:
    """Step back through the corridor.

    Return its nodes, today's values at them, and the values on the lower boundary at each step from
    maturity back.
    """
    put, lower, upper = corridor.put, corridor.lower, corridor.upper
    extent = put.truncation_range(put.maturity) + 3 * walk.spacing
    below = extent if put.american else walk.spacing
    above = corridor.gap + walk.spacing if upper else put.height(lower.level) + extent
    nodes = walk.nodes(lower.level, below, above)
    low, high = walk.layers(below), len(nodes) - 2
    ends = [(low, -1, _excursion(walk, lower))]
    if upper:
        ends.append((high, 1, _excursion(walk.mirrored(), upper.mirrored())))
    values, floor = put.at_maturity(nodes, walk.spacing), put.intrinsic(nodes)
    absorbing = [at for at, _, excursion in ends if excursion is None]
    on_boundary = np.empty(walk.steps + 1)
    for step, triggered in enumerate(_triggered(walk, nodes)):
        if step:
            values = walk.back(values)
        if put.exercisable:
            np.maximum(values, floor, out=values)
        for at in absorbing:
            values[at] = floor[at] if put.exercisable else triggered[at]
        on_boundary[step] = values[low]
        for at, side, excursion in ends:
            if excursion:
                values[at + side] = excursion.fresh(step, values[at], triggered[: at + 1])
    return nodes[low : high + 1], values[low : high + 1], on_boundary


def _excursion(walk: Walk, boundary: Boundary) -> LinearExcursion | ClockedExcursion | None:
    if boundary.window == 0:
        return None
    return (ClockedExcursion if walk.put.american else LinearExcursion)(walk, boundary)


def _triggered(walk: Walk, nodes: Floats) -> Iterator[Floats]:
    """The values on a trigger, from maturity back to today."""
    if walk.put.knock_in:
        return walk.vanillas(nodes)
    return repeat(walk.put.at_trigger(nodes, walk.spacing), walk.steps + 1)


def _first_excursion(
    corridor: Corridor, coarsest: Walk, level: int, on_boundary: Floats, starts: Floats
) -> Floats:
    """Value `starts` beyond the boundary, on a tree of their own: little window may be left."""
    put, boundary, life = corridor.put, corridor.lower, corridor.put.maturity
    duration = min(corridor.remaining, life)
    steps = max(duration / coarsest.dt, min(_FIRST_EXCURSION_STEPS, coarsest.steps))
    depth = put.depth(boundary.level)
    gap = boundary.touch if boundary.touch < depth + put.truncation_range(duration) else 0.0
    walk = Walk.over(put, duration, steps, gap).finer(level)
    nodes = nodes_of(walk, Boundary(boundary.level, duration, gap or math.inf), depth)
    if corridor.remaining > life:
        values = put.at_maturity(nodes, walk.spacing)
        values[0] *= not gap
    elif put.knock_in and duration < life:
        rest = life - duration
        later = Walk(put, rest, math.ceil(rest / coarsest.dt), coarsest.spacing)
        values = _vanilla(later.finer(level), nodes)
    else:
        values = put.at_trigger(nodes, walk.spacing)
    lives = np.linspace(life - duration, life, walk.steps + 1)
    returns = np.interp(lives, np.linspace(0, life, len(on_boundary)), on_boundary)
    floor = put.intrinsic(nodes) if put.exercisable else 0.0
    values[-1] = returns[0]
    for value_on_return in returns[1:]:
        values = np.maximum(walk.back(values), floor)
        values[-1] = value_on_return
    return interpolate(nodes, values, starts)


def _vanilla(walk: Walk, at: Floats) -> Floats:
    """The American vanilla at the points `at`, with the walk's duration to maturity."""
    extent = walk.put.truncation_range(walk.duration) + 3 * walk.spacing
    nodes = walk.nodes(at.min(), extent, np.ptp(at) + extent)
    return interpolate(nodes, deque(walk.vanillas(nodes), maxlen=1)[0], at)
