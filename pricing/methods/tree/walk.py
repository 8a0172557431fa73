"""The trinomial walk, and backward steps on it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pricing.kernels.grids.put import NormalisedPut
from pricing.numerics.arrays import Floats
from pricing.numerics.interruption import checkpoint
from pricing.numerics.work import seconds_for

STRETCH = 3.0
"""The squared spacing over the time step. At 3 a step has the normal's fourth moment."""
_STEPS_FOR_DRIFT = 2.0  # This many steps per unit of m²t keep every probability within [0, 1].


@dataclass(frozen=True)
class Walk:
    """`steps` steps over `duration`, between layers that are `spacing` apart."""

    put: NormalisedPut
    duration: float
    steps: int
    spacing: float

    @classmethod
    def over(cls, put: NormalisedPut, duration: float, steps: float, gap: float = 0.0) -> Walk:
        """Build a walk of at least `steps` steps.

        It has more if the drift needs them, or to fit a whole number of layers into `gap`.
        """
        count = math.ceil(max(steps, _STEPS_FOR_DRIFT * put.drift**2 * duration) - 1e-9)
        spacing = math.sqrt(STRETCH * duration / count)
        if gap:
            spacing = gap / max(math.ceil(gap / spacing), 2)
            count = max(count, math.ceil(2 * duration / spacing**2))
        return cls(put, duration, count, spacing)

    def finer(self, level: int) -> Walk:
        return Walk(self.put, self.duration, self.steps * level**2, self.spacing / level)

    def mirrored(self) -> Walk:
        return Walk(self.put.mirrored(), self.duration, self.steps, self.spacing)

    @property
    def dt(self) -> float:
        return self.duration / self.steps

    @cached_property
    def weights(self) -> Floats:
        """The discounted probabilities of a move down, no move and a move up."""
        mean = self.put.drift * self.dt / self.spacing
        square = self.dt / self.spacing**2 + mean**2
        probabilities = np.array([(square - mean) / 2, 1 - square, (square + mean) / 2])
        return probabilities * math.exp(-self.put.rate * self.dt)

    def layers(self, distance: float) -> int:
        """The number of layers that cover `distance`."""
        return max(math.ceil(distance / self.spacing - 1e-6), 0)

    def nodes(self, level: float, below: float, above: float) -> Floats:
        """Rising nodes through `level`, which extend at least `below` and `above` from it."""
        return level + self.spacing * np.arange(-self.layers(below), self.layers(above) + 1.0)

    def back(self, values: Floats) -> Floats:
        """Each row of `values` one step earlier. Its two ends stay as they are."""
        checkpoint()
        earlier = np.correlate(values.ravel(), self.weights, "same").reshape(values.shape)
        ends = slice(None, None, values.shape[-1] - 1)
        earlier[..., ends] = values[..., ends]
        return earlier

    def vanillas(self, nodes: Floats) -> Iterator[Floats]:
        """The American vanilla at maturity, and then at each earlier step."""
        values, floor = self.put.european(nodes, 0.0, self.spacing), self.put.intrinsic(nodes)
        yield values
        for _ in range(self.steps):
            values = np.maximum(self.back(values), floor)
            yield values

    def seconds(self, nodes: float, calls: float = 1.0) -> float:
        """The time to step `nodes` values through the walk, in `calls` pieces."""
        return self.steps * seconds_for(tree_step=calls, tree_node=nodes)
