"""The tree for continuous consecutive clocks, one or two, with or without a touch level."""

import math
from collections import deque
from collections.abc import Iterator
from itertools import repeat

import numpy as np

from pricing.contracts.trades import Trade
from pricing.kernels.grids.put import Put
from pricing.kernels.grids.refinement import Plan
from pricing.methods.tree import excursions
from pricing.methods.tree.corridors import Corridor, Wall, corridors
from pricing.methods.tree.walk import Walk
from pricing.numerics.arrays import Floats
from pricing.numerics.interpolation import at_spot, interpolate

# Steps on the coarsest tree at default settings.
_STEPS, _AMERICAN_STEPS, _STEPS_A_WINDOW, _STEPS_TO_SPARE, _FIRST_STAY_STEPS = 220, 130, 6, 8, 30
_MOST_STEPS = 5000


def plan(trade: Trade, steps: float | None) -> Plan:
    """`steps` is for the coarsest tree."""
    parts = [(sign, corridor, _walk(corridor, steps)) for sign, corridor in corridors(trade)]

    def value(level: int) -> float:
        return sum(sign * _value(corridor, walk, level) for sign, corridor, walk in parts)

    seconds = sum(_seconds(part, walk.finer(k)) for _, part, walk in parts for k in (1, 2, 3))
    return Plan(value, seconds)


def vanilla_plan(put: Put, steps: float | None) -> Plan:
    walk, reach = (
        Walk.over(put, put.maturity, steps or 4 * _AMERICAN_STEPS),
        put.reach(put.maturity),
    )

    def value(level: int) -> float:
        return float(_vanilla(walk.finer(level), np.zeros(1))[0])

    return Plan(value, 1.6 * walk.finer(3).seconds(6 * reach / walk.spacing))


def _walk(corridor: Corridor, steps: float | None) -> Walk:
    put, life = corridor.put, corridor.put.maturity
    windows = [wall.window for wall in corridor.walls if 0 < wall.window < life]
    if steps is None:
        steps = _AMERICAN_STEPS if put.american else _STEPS
        for wall in corridor.walls:
            spare = life - wall.window
            if spare > 0 and abs(wall.level) < put.reach(spare, 4):
                steps = max(
                    steps, min(_STEPS_TO_SPARE * life / spare, (2 if put.american else 9) * steps)
                )
        steps = max([steps, *(min(_STEPS_A_WINDOW * life / w, _MOST_STEPS) for w in windows)])
    return Walk.over(put, life, max([steps, *(life / w for w in windows)]), corridor.gap)


def _seconds(corridor: Corridor, walk: Walk) -> float:
    put, lower = corridor.put, corridor.lower
    nodes = (2 * put.reach(put.maturity) + abs(lower.level)) / walk.spacing
    count = sum(excursions.steps_in(walk, wall) for wall in corridor.walls)
    if put.american:
        depth = put.reach(min(lower.window, put.maturity)) / walk.spacing
        return walk.seconds(2 * nodes + count * depth, 3)
    first_stay = lower.level > 0
    return walk.seconds(nodes + count / 8, 1 + (1 + first_stay) * count / walk.steps)


def _value(corridor: Corridor, coarsest: Walk, level: int) -> float:
    walk = coarsest.finer(level)
    nodes, values, on_wall = _inside(corridor, walk)
    if corridor.lower.level <= 0:
        return at_spot(nodes, values)
    return _first_stay(corridor, coarsest, level, on_wall)


def _inside(corridor: Corridor, walk: Walk) -> tuple[Floats, Floats, Floats]:
    """The corridor's nodes, today's values there, and the lower wall's from maturity back."""
    put, lower, upper = corridor.put, corridor.lower, corridor.upper
    reach = put.reach(put.maturity) + 3 * walk.spacing
    below = reach if put.american else walk.spacing
    above = corridor.gap + walk.spacing if upper else max(-lower.level, 0.0) + reach
    nodes = walk.nodes(lower.level, below, above)
    low, high = walk.layers(below), len(nodes) - 2
    ends = [(low, -1, _stay(walk, lower))]
    if upper:
        ends.append((high, 1, _stay(walk.mirrored(), upper.mirrored())))
    values, floor = put.at_maturity(nodes, walk.spacing), put.intrinsic(nodes)
    absorbing = [at for at, _, stay in ends if stay is None]
    on_wall = np.empty(walk.steps + 1)
    for step, triggered in enumerate(_triggered(walk, nodes)):
        if step:
            values = walk.back(values)
        if put.exercisable:
            np.maximum(values, floor, out=values)
        for at in absorbing:
            values[at] = floor[at] if put.exercisable else triggered[at]
        on_wall[step] = values[low]
        for at, side, stay in ends:
            if stay:
                values[at + side] = stay.fresh(step, values[at], triggered[: at + 1])
    return nodes[low : high + 1], values[low : high + 1], on_wall


def _stay(walk: Walk, wall: Wall) -> excursions.LinearStay | excursions.ClockedStay | None:
    if wall.window == 0:
        return None
    return (excursions.ClockedStay if walk.put.american else excursions.LinearStay)(walk, wall)


def _triggered(walk: Walk, nodes: Floats) -> Iterator[Floats]:
    """The values on a trigger, from maturity back to today."""
    if walk.put.knock_in:
        return walk.vanillas(nodes)
    return repeat(walk.put.at_trigger(nodes, walk.spacing), walk.steps + 1)


def _first_stay(corridor: Corridor, coarsest: Walk, level: int, on_wall: Floats) -> float:
    """From a spot beyond the wall, on a tree of its own: little of the window may be left."""
    put, wall, life = corridor.put, corridor.lower, corridor.put.maturity
    duration = min(corridor.remaining, life)
    steps = max(duration / coarsest.dt, min(_FIRST_STAY_STEPS, coarsest.steps))
    gap = wall.touch if wall.touch < wall.level + put.reach(duration) else 0.0
    walk = Walk.over(put, duration, steps, gap).finer(level)
    nodes = excursions.nodes_of(walk, Wall(wall.level, duration, gap or math.inf), wall.level)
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
    returns = np.interp(lives, np.linspace(0, life, len(on_wall)), on_wall)
    floor = put.intrinsic(nodes) if put.exercisable else 0.0
    values[-1] = returns[0]
    for value_on_return in returns[1:]:
        values = np.maximum(walk.back(values), floor)
        values[-1] = value_on_return
    return at_spot(nodes, values)


def _vanilla(walk: Walk, at: Floats) -> Floats:
    """The American vanilla at some points, with the walk's duration to live."""
    reach = walk.put.reach(walk.duration) + 3 * walk.spacing
    nodes = walk.nodes(at[0], reach, at[-1] - at[0] + reach)
    return interpolate(nodes, deque(walk.vanillas(nodes), maxlen=1)[0], at)
