"""Nodes that crowd round the barrier, and the implicit step on them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dgtsv

from pricing.kernels.grids.put import NormalisedPut
from pricing.numerics.arrays import Floats, Numbers
from pricing.numerics.interruption import checkpoint

_MOST_SWEEPS = 40
_SETTLED = 1e-13


@dataclass(frozen=True)
class MeshSpec:
    """Node i of the coarsest mesh is at `centre` + `width` · sinh(i · `pitch`)."""

    put: NormalisedPut
    centre: float
    width: float
    pitch: float

    def count(self, distance: float) -> int:
        """The number of nodes of the coarsest mesh that cover `distance` from the centre."""
        return max(math.ceil(math.asinh(distance / self.width) / self.pitch), 3)

    def below(self, time: float) -> int:
        """The number of nodes needed below the centre, if a path may stay there for `time`."""
        return self.count(self.put.depth(self.centre) + self.put.truncation_range(time))

    def above(self, time: float) -> int:
        return self.count(self.put.height(self.centre) + self.put.truncation_range(time))

    def spacing(self, y: float) -> float:
        """The distance between the coarsest mesh's nodes at y."""
        return self.pitch * math.hypot(self.width, y - self.centre)

    def mesh(self, level: int, below: int, above: int) -> Mesh:
        angles = self.pitch / level * np.arange(-below * level, above * level + 1)
        nodes = self.centre + self.width * np.sinh(angles)
        return Mesh(self.put, nodes, self.width * self.pitch / level * np.cosh(angles))


class Mesh:
    """The operator ½ ∂² + m ∂ by central differences, upwind only where they would oscillate.

    The first and last nodes have no neighbours, so they keep the values that they are given.
    """

    def __init__(self, put: NormalisedPut, nodes: Floats, spacing: Floats) -> None:
        self.put, self.nodes, self.spacing = put, nodes, spacing
        self.floor = put.intrinsic(nodes)
        down, up, m = np.diff(nodes)[:-1], np.diff(nodes)[1:], put.drift
        variance = np.maximum(1.0, np.maximum(m * up, -m * down))
        self._down = np.pad((variance - m * up) / (down * (down + up)), 1)
        self._up = np.pad((variance + m * down) / (up * (down + up)), 1)

    def solve(self, weight: Numbers, target: Floats, exercise: bool) -> Floats:
        """Solve weight · (u - target) = Lu for each row.

        With `exercise`, keep u above its floor.
        """
        checkpoint()
        down, up = (self._down / weight), (self._up / weight)
        if down.shape != target.shape:
            down, up = np.broadcast_to(down, target.shape), np.broadcast_to(up, target.shape)
        down, up, known = down.ravel(), up.ravel(), target.ravel()
        if not exercise:
            return _tridiagonal(down, up, known).reshape(target.shape)
        floor = np.broadcast_to(self.floor, target.shape).ravel()
        return _obstacle(down, up, known, floor).reshape(target.shape)

    def vanillas(self, lives: Floats) -> Iterator[Floats]:
        """Yield the American vanilla at each time to maturity in `lives`, which rise from 0."""
        state = Bdf2(self.put.european(self.nodes, 0.0, self.spacing))
        yield state.values
        for dt, ratio in steps_of(lives):
            weight, target = state.prepare(self.put.rate, dt, ratio)
            state.accept(self.solve(weight, target, exercise=True))
            yield state.values


class Bdf2:
    """Values and their last change, which is the memory that BDF2 needs."""

    def __init__(self, values: Floats, change: Floats | None = None) -> None:
        self.values = values
        self.change = np.zeros_like(values) if change is None else change

    def prepare(self, rate: float, dt: Numbers, ratio: Numbers) -> tuple[Numbers, Floats]:
        """The weight and target of a step that is `ratio` times the last; 0 gives Euler's."""
        discount = np.exp(-rate * dt)
        self._discounted = discount * self.values
        memory = discount * ratio**2 / (1 + 2 * ratio)
        return (1 + 2 * ratio) / ((1 + ratio) * dt), self._discounted + memory * self.change

    def accept(self, values: Floats) -> None:
        self.values, self.change = values, values - self._discounted


def steps_of(times: Floats) -> Floats:
    """A row for each step: its length, and its ratio to the one before, which is 0 at first."""
    dt = np.diff(times)
    return np.column_stack([dt, np.append(0.0, dt[1:] / dt[:-1])])


def graded(duration: float, steps: int) -> Floats:
    """Times that begin close together, where the solution changes as a square root."""
    return duration * np.linspace(0.0, 1.0, steps + 1) ** 2


def _tridiagonal(down: Floats, up: Floats, known: Floats) -> Floats:
    solution: Floats = dgtsv(-down[1:], 1 + down + up, -up[:-1], known, True, True, True)[3]
    return solution


def _obstacle(down: Floats, up: Floats, known: Floats, floor: Floats) -> Floats:
    """Policy iteration: hold or exercise at each node, until no node would rather switch."""
    holds = (known > floor) | (floor == 0)
    for _ in range(_MOST_SWEEPS):
        u = _tridiagonal(down * holds, up * holds, np.where(holds, known, floor))
        gain, rise = known - u, np.diff(u)
        gain[1:] -= down[1:] * rise
        gain[:-1] += up[:-1] * rise
        switch = np.where(holds, (u < floor - _SETTLED) & (floor > 0), gain > _SETTLED)
        if not switch.any():
            break
        holds ^= switch
    return u
