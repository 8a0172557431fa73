"""A stepper for Black-Scholes whose panels widen with the distance from where values bend.

A value is a polynomial on each panel, known by its values at the panel's Gauss-Legendre nodes. One
step takes the exact expectation of those polynomials and projects it back onto them (Galerkin's
method). So, unlike in `gaussian.py`, a panel may be much wider than one period's move, and a long
life needs few more nodes than a short one. The coordinate is a Brownian motion with drift.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander

from pricing.kernels.sweep.stepper import Paid, Stepper
from pricing.numerics.arrays import Floats
from pricing.numerics.quadrature import gauss

_DEVIATIONS = 6.5  # One period's move is truncated at this many standard deviations.
# This many nodes integrate a polynomial against the normal density over that range.
_MOVE_NODES = 30
_FINER = 3  # A kink is located on this many times as many nodes as a panel has.


class Feature(NamedTuple):
    """A range from `low` to `high` in which panels are at most `width` wide.

    The panels may widen with their distance from the range.
    """

    low: float
    high: float
    width: float


def graded_edges(cuts: Sequence[float], features: Sequence[Feature], widest: float) -> Floats:
    """The edges of panels that meet at each of the rising `cuts`, from the first to the last."""
    lows, highs, widths = np.array(features).T[:, :, None]
    shares = (1 - np.cos(np.linspace(0, np.pi, 400))) / 2
    edges = [np.array(cuts[:1])]
    for low, high in pairwise(cuts):
        points = low + (high - low) * shares
        distances = np.maximum(np.maximum(lows - points, points - highs), 0.0)
        density = 1 / np.minimum((widths + distances).min(axis=0), widest)
        panels = np.append(0.0, np.cumsum(np.diff(points) * (density[1:] + density[:-1]) / 2))
        inner = np.linspace(0, panels[-1], math.ceil(panels[-1]) + 1)[1:-1]
        edges.append(np.append(np.interp(inner, panels, points), high))
    return np.concatenate(edges)


class Motion(NamedTuple):
    """One period's move is normal, and values are multiplied by `discount` over the period."""

    mean: float
    deviation: float
    discount: float


class GradedStepper(Stepper):
    """A stepper on the panels between `edges`, each with `order` nodes.

    Today's points are the `starts`.
    """

    def __init__(
        self, edges: Floats, order: int, levels: Floats, motion: Motion, starts: Floats
    ) -> None:
        self.edges, self.order, self.levels = edges, order, levels
        self.motion, self.starts = motion, starts
        self._to_basis = np.linalg.inv(legvander(2 * gauss(order)[0] - 1, order - 1))
        fine, weights = gauss(_FINER * order)
        self._refine = np.ascontiguousarray(self._basis(fine).T)
        self._project = self._refine.T * weights[:, None] / gauss(order)[1]
        self._nodes = slice(0, order * (len(edges) - 1))

    @cached_property
    def points(self) -> Floats:
        return _rule(self.edges, self.order)[0]

    @cached_property
    def weights(self) -> Floats:
        return _rule(self.edges, self.order)[1]

    @cached_property
    def fine_points(self) -> Floats:
        """The points at which `refined` gives values."""
        return _rule(self.edges, _FINER * self.order)[0]

    def refined(self, table: Floats) -> Floats:
        """A table's polynomials at the `fine_points`."""
        return (table.reshape(-1, self.order) @ self._refine).reshape(*table.shape[:-1], -1)

    def coarsened(self, fine: Floats) -> Floats:
        """The polynomials that are nearest to some values at the `fine_points`."""
        return (fine.reshape(-1, len(self._project)) @ self._project).reshape(*fine.shape[:-1], -1)

    def projected(self, functions: Callable[[Floats], Floats], level: float, end: float) -> Floats:
        on_side = (self.fine_points > level) == (end > level)
        return self.coarsened(functions(self.fine_points) * on_side)

    def reading(self, points: Floats) -> Floats:
        """The matrix that takes a table to its values at some `points`."""
        panels = np.clip(np.searchsorted(self.edges, points) - 1, 0, len(self.edges) - 2)
        local = (points - self.edges[panels]) / np.diff(self.edges)[panels]
        matrix = np.zeros((len(self.edges) - 1, self.order, len(points)))
        matrix[panels, :, np.arange(len(points))] = self._basis(local)
        return matrix.reshape(-1, len(points))

    def nodes(self, fixing: int) -> slice:
        return self._nodes

    def step(self, table: Floats) -> Floats:
        return table @ self._matrix

    def today(self, table: Floats, paid: Paid | None, fixing: int) -> Floats:
        return table @ self._expectation(self.starts)

    def forward(self, masses: Floats, fixing: int) -> Floats:
        return masses @ self._matrix.T

    def from_today(self, masses: Floats) -> Floats:
        """The transpose of `today`: from masses at the starts to those at the first close."""
        return masses @ self._expectation(self.starts).T

    @cached_property
    def _matrix(self) -> Floats:
        """The matrix that takes a table back one period.

        An expectation bends only within one move of an edge, so its integral is cut there too.
        """
        mean, deviation, _ = self.motion
        shifts = np.array(
            [0.0, -mean, -mean - _DEVIATIONS * deviation, -mean + _DEVIATIONS * deviation]
        )
        cuts = np.unique(np.clip(self.edges + shifts[:, None], *self.edges[[0, -1]]))
        points, weights = _rule(cuts, self.order + 6)
        return (self._expectation(points) * weights) @ self.reading(points).T / self.weights

    def _expectation(self, points: Floats) -> Floats:
        """The matrix that takes a table to its discounted expectation from each of the `points`."""
        (mean, deviation, discount), edges = self.motion, self.edges
        centres = points + mean
        lows = np.maximum(edges[:-1, None], centres - _DEVIATIONS * deviation)
        highs = np.minimum(edges[1:, None], centres + _DEVIATIONS * deviation)
        panels, origins = reached = np.nonzero(lows < highs)
        rule, weights = gauss(_MOVE_NODES)
        lengths = (highs - lows)[reached][:, None]
        ends = lows[reached][:, None] + lengths * rule
        density = np.exp(-(((ends - centres[origins, None]) / deviation) ** 2) / 2)
        masses = density * lengths * weights * (discount / (deviation * math.sqrt(2 * math.pi)))
        local = (ends - edges[panels, None]) / np.diff(edges)[panels, None]
        moments = np.einsum("pn,pnk->pk", masses, legvander(2 * local - 1, self.order - 1))
        matrix = np.zeros((len(edges) - 1, self.order, len(points)))
        matrix[panels, :, origins] = moments @ self._to_basis
        return matrix.reshape(-1, len(points))

    def _basis(self, local: Floats) -> Floats:
        """For each place in a panel, from 0 to 1, the weights of the panel's nodes."""
        return np.asarray(legvander(2 * local - 1, self.order - 1) @ self._to_basis)


def _rule(edges: Floats, order: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights on each panel."""
    (rule, weights), widths = gauss(order), np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * rule).ravel(), (widths * weights).ravel()
