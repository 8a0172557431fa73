"""Options that need no clock: the American vanilla, and the plain barrier."""

from collections import deque

from pricing.methods.pde.mesh import Bdf2, MeshSpec, graded, steps_of
from pricing.numerics.arrays import Floats
from pricing.numerics.interpolation import interpolate


def vanilla(spec: MeshSpec, steps: int, level: int) -> Floats:
    life = spec.put.maturity
    mesh = spec.mesh(level, spec.below(life), spec.above(life))
    (today,) = deque(mesh.vanillas(graded(life, steps * level)), maxlen=1)
    return interpolate(mesh.nodes, today, spec.put.starts)


def barrier(spec: MeshSpec, steps: int, level: int) -> Floats:
    """Value a plain barrier option. The mesh is centred on the barrier, at or below every start."""
    put, life = spec.put, spec.put.maturity
    below, above, lives = spec.below(life), spec.above(life), graded(life, steps * level)
    mesh = spec.mesh(level, 0, above)
    vanillas = spec.mesh(level, below, above).vanillas(lives)
    next(vanillas)
    state = Bdf2(put.at_maturity(mesh.nodes, mesh.spacing))
    for dt, ratio in steps_of(lives).tolist():
        weight, target = state.prepare(put.rate, dt, ratio)
        target[0] = next(vanillas)[below * level] if put.knock_in else put.american * mesh.floor[0]
        state.accept(mesh.solve(weight, target, put.exercisable))
    return interpolate(mesh.nodes, state.values, put.starts)
