"""A few nodes on each side of a barrier, for functions that die away with the distance from it."""

import math
from functools import cached_property

import numpy as np
from numpy.polynomial import chebyshev

from pricing.kernels.sweep.stepper import Stepper
from pricing.numerics.arrays import Floats
from pricing.numerics.interpolation import interpolation_weights
from pricing.numerics.quadrature import gauss

# The nodes spread geometrically beyond this many standard deviations of one period.
_EVEN_WITHIN = 2.5


class BandSide:
    """Polynomials on one side of a `level`, which fall to zero at a `width` from it.

    The width is negative below the level. A function is known by its values at `size` nodes.
    `deviation` is the standard deviation of one period's move.
    """

    def __init__(
        self, stepper: Stepper, level: float, width: float, size: int, deviation: float
    ) -> None:
        self.level, self.sign = level, math.copysign(1.0, width)
        self.scale = _EVEN_WITHIN * deviation
        self.stretch = math.asinh(abs(width) / self.scale)
        nodes = (1 + np.cos(np.pi * np.arange(size + 1) / (size + 0.5))) / 2
        self._series = np.linalg.inv(chebyshev.chebvander(2 * nodes - 1, size))[:, 1:]
        self.lift = stepper.projected(self.basis, level, level + width)
        """The matrix from values at these nodes to values at the stepper's."""
        rule, weights = gauss(size + 8)
        values = self._polynomials(rule)
        lengths = weights * self.scale * self.stretch * np.cosh(self.stretch * rule)
        masses = values.T @ (lengths[:, None] * values)
        self.read = np.ascontiguousarray(np.linalg.solve(masses, self.lift * stepper.weights).T)
        """The matrix from values at the stepper's nodes to these, by a least-squares fit."""
        self._stepper = stepper
        self._points = self.level + self.sign * self.scale * np.sinh(self.stretch * nodes[1:])

    @cached_property
    def interpolation(self) -> Floats:
        """A matrix like `read` that interpolates, for functions that do not die away."""
        order = np.argsort(self._stepper.points)
        return interpolation_weights(self._stepper.points[order], self._points)[
            :, np.argsort(order)
        ].T

    def basis(self, points: Floats) -> Floats:
        """A row for each node: the polynomial that is 1 there and 0 at the others."""
        shares = np.arcsinh(self.sign * (points - self.level) / self.scale) / self.stretch
        return self._polynomials(np.clip(shares, -0.2, 1.0)).T

    def _polynomials(self, shares: Floats) -> Floats:
        return np.asarray(
            chebyshev.chebvander(2 * shares - 1, len(self._series) - 1) @ self._series
        )


class Band:
    """The nodes on both sides of a barrier: the side of misses and the side of hits.

    A row of values on one side has an entry for each node in each hidden state of the model.
    """

    def __init__(
        self,
        stepper: Stepper,
        level: float,
        side: float,
        widths: tuple[float, float],
        size: int,
        deviation: float,
    ) -> None:
        self.hidden = stepper.hidden
        self.misses, self.hits = self.sides = [
            BandSide(stepper, level, width, size, deviation)
            for width in (-side * widths[0], side * widths[1])
        ]
        self.nodes, self.size = size, size * math.prod(self.hidden)
        every, identity = slice(None), np.eye(self.size)
        stepped = stepper.step(np.vstack([self.lifted(own, identity, every) for own in self.sides]))
        self.to_misses, self.to_hits = (self.read(own, stepped, every) for own in self.sides)
        """The matrices that step values on both sides back one period, onto one side each."""

    def read(self, side: BandSide, table: Floats, nodes: slice, transposed: bool = False) -> Floats:
        """Convert rows of values on the stepper's `nodes` to values on one side of the band.

        If `transposed`, the rows are probability masses, and this is the transpose of `lifted`.
        """
        matrix = side.lift[:, nodes].T if transposed else side.read[nodes]
        return (table @ matrix).reshape(len(table), -1)

    def lifted(
        self, side: BandSide, rows: Floats, nodes: slice, transposed: bool = False
    ) -> Floats:
        """Convert rows of values on one side of the band to values on the stepper's `nodes`.

        If `transposed`, the rows are probability masses, and this is the transpose of `read`.
        """
        matrix = side.read[nodes].T if transposed else side.lift[:, nodes]
        return rows.reshape(len(rows), *self.hidden, -1) @ matrix
