"""Continuous piecewise polynomials, known by their values at Gauss-Lobatto nodes."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import legendre
from scipy.special import roots_jacobi, spherical_jn

from pricing.numerics.arrays import Complexes, Floats
from pricing.numerics.quadrature import gauss

_CROWDED = np.geomspace(1e-7, 0.5, 60)
# A span is sampled at these fractions of its length.
_SAMPLED = np.concatenate([_CROWDED, 1 - _CROWDED, np.linspace(0, 1, 65)])


def element_edges(fixed: Sequence[float], places: Floats, sizes: Floats, growth: float) -> Floats:
    """Choose the elements' edges, which include the `fixed` ones.

    At each of `places` an element has the matching entry of `sizes`. Elsewhere it is larger by
    `growth` times its distance from that place.
    """
    edges = [fixed[0]]
    for low, high in pairwise(fixed):
        x = np.unique(np.clip(np.append(low + (high - low) * _SAMPLED, places[::2]), low, high))
        density = 1 / (sizes + growth * np.abs(x[:, None] - places)).min(axis=1)
        count = np.append(0, np.cumsum(np.diff(x) * (density[1:] + density[:-1]) / 2))
        shares = np.linspace(0, count[-1], int(np.ceil(count[-1])) + 1)[1:-1]
        edges += [*np.interp(shares, count, x), high]
    return np.array(edges)


@cache
def _lobatto(degree: int) -> tuple[Floats, Floats, Floats, Floats]:
    """On [-1, 1]: nodes, weights, and the matrices from values to Legendre terms and to slopes."""
    nodes = np.concatenate([[-1.0], roots_jacobi(degree - 1, 1, 1)[0], [1.0]])
    values = legendre.legvander(nodes, degree)
    series = np.linalg.inv(values)
    slopes = legendre.legval(nodes, legendre.legder(series)).T
    return nodes, 2 / (degree * (degree + 1) * values[:, -1] ** 2), series, slopes


class ElementMesh:
    """Elements of one `degree` between `edges`. The mass matrix is diagonal: it is `weights`."""

    def __init__(self, edges: Floats, degree: int) -> None:
        self.edges, self.degree = edges, degree
        self.halves = np.diff(edges) / 2
        rule, weights, self._series, _ = _lobatto(degree)
        self._numbers = degree * np.arange(len(self.halves))[:, None] + np.arange(degree + 1)
        inner = edges[:-1, None] + self.halves[:, None] * (rule[:-1] + 1)
        self.nodes = np.append(inner, edges[-1])
        self.weights = self._assembled(self.halves[:, None] * weights)

    def diffusion(self, drifts: Floats) -> Floats:
        """The generator of a Brownian motion with those `drifts`, reflected at the ends."""
        _, weights, _, slopes = _lobatto(self.degree)
        weighted = weights[:, None] * slopes
        matrix, stiffness = np.zeros((len(self.nodes),) * 2), slopes.T @ weighted / 2
        for numbers, half in zip(self._numbers, self.halves, strict=True):
            own = slice(numbers[0], numbers[-1] + 1)
            matrix[own, own] += drifts[own, None] * weighted - stiffness / half
        return matrix / self.weights[:, None]

    def projected(self, function: Callable[[Floats], Floats], low: float, high: float) -> Floats:
        """Project onto the mesh a `function` that is smooth from `low` to `high` and 0 elsewhere.

        The projection has the function's integral against every basis polynomial, so a jump or a
        kink costs no accuracy.
        """
        ends, (rule, weights) = np.clip(self.edges, low, high), gauss(self.degree + 8)
        lengths = np.diff(ends)[:, None]
        x = np.where(lengths > 0, ends[:-1, None] + lengths * rule, self.edges[:-1, None])
        basis = self._basis((x - self.edges[:-1, None]) / self.halves[:, None] - 1)
        masses = np.where(lengths > 0, lengths * weights * function(x), 0.0)
        return self._assembled(np.einsum("eq,eqn->en", masses, basis)) / self.weights

    def reader(self, points: Floats) -> Floats:
        """The matrix from values at the nodes to those at `points`."""
        at = np.clip(np.searchsorted(self.edges, points) - 1, 0, len(self.halves) - 1)
        matrix = np.zeros((len(points), len(self.nodes)))
        basis = self._basis((points - self.edges[at]) / self.halves[at] - 1)
        np.put_along_axis(matrix, self._numbers[at], basis, axis=1)
        return matrix

    def transforms(self, frequencies: Floats) -> Complexes:
        """∫ e^(iux) φ(x) dx, with a row for each frequency u and a column for each node's φ."""
        orders, (rule, weights) = np.arange(self.degree + 1), gauss(self.degree + 12)
        angles, rule = np.outer(frequencies, self.halves), 2 * rule - 1
        slow = angles <= self.degree  # Quadrature beats the Bessel function here.
        terms = np.empty((*angles.shape, len(orders)), dtype=complex)
        terms[~slow] = 1j**orders * spherical_jn(orders, angles[~slow, None])
        legendres = weights[:, None] * legendre.legvander(rule, self.degree)
        terms[slow] = np.exp(1j * angles[slow, None] * rule) @ legendres
        middles = self.edges[:-1] + self.halves
        terms *= (2 * self.halves * np.exp(1j * np.outer(frequencies, middles)))[..., None]
        return self._assembled(terms @ self._series)

    def _basis(self, local: Floats) -> Floats:
        return legendre.legvander(local, self.degree) @ self._series

    def _assembled(self, parts: np.ndarray) -> np.ndarray:
        """Sum `parts` by global node. Their last two axes are the element and its own nodes."""
        whole = np.zeros((*parts.shape[:-2], self._numbers[-1, -1] + 1), dtype=parts.dtype)
        whole[..., :-1] = parts[..., :-1].reshape(*whole.shape[:-1], -1)
        whole[..., self.degree :: self.degree] += parts[..., -1]
        return whole
