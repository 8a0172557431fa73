"""Options that need no clock: the American vanilla, and the plain barrier."""

from collections import deque

from pricing.methods.pde.mesh import Layout, State, graded, steps_of
from pricing.numerics.interpolation import at_spot


def vanilla(layout: Layout, steps: int, level: int) -> float:
    life = layout.put.maturity
    mesh = layout.mesh(level, layout.below(life), layout.above(life))
    return at_spot(mesh.nodes, deque(mesh.vanillas(graded(life, steps * level)), maxlen=1)[0])


def barrier(layout: Layout, steps: int, level: int) -> float:
    """The layout's centre is the barrier, and is not above the spot."""
    put, life = layout.put, layout.put.maturity
    below, above, lives = layout.below(life), layout.above(life), graded(life, steps * level)
    mesh = layout.mesh(level, 0, above)
    vanillas = layout.mesh(level, below, above).vanillas(lives)
    next(vanillas)
    state = State(put.at_maturity(mesh.nodes, mesh.spacing))
    for dt, ratio in steps_of(lives).tolist():
        weight, target = state.aim(put.rate, dt, ratio)
        target[0] = next(vanillas)[below * level] if put.knock_in else put.american * mesh.floor[0]
        state.accept(mesh.solve(weight, target, put.exercisable))
    return at_spot(mesh.nodes, state.values)
