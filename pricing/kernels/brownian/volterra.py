"""The Volterra equation with a delay that the Parisian stopping time and price both satisfy.

    w(t) + c ∫₁ᵗ w(t - s) √(s - 1)/s ds = source(t),    c = 1/π two-sided, 1/(2π) one-sided,

with time in windows. It is collocated at Gauss points and stepped panel by panel, so the error
falls geometrically with the order. Functions are arrays of samples at `piecewise.nodes`.
"""

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from pricing.kernels.brownian.piecewise import nodes, pieces, to_chebyshev
from pricing.numerics.arrays import Floats
from pricing.numerics.interruption import checkpoint
from pricing.numerics.quadrature import gauss

_KERNEL_MARKS = 4.0 ** np.arange(-9, 12, dtype=float)
_KERNEL_NODES = 28


def strength(two_sided: bool) -> float:
    """The constant c of the equation in the module's docstring."""
    return 1 / np.pi if two_sided else 1 / (2 * np.pi)


def solve(source: Floats, c: float) -> Floats:
    """Solve the equation for w, given the samples of its `source`."""
    order = source.shape[1]
    solution = np.zeros_like(source)
    for panel in range(len(source)):
        checkpoint()
        weights = c * _weights(panel, order, delay=True)
        known = weights[:, :-order] @ solution[:panel].ravel()
        own = np.eye(order) + weights[:, -order:]
        solution[panel] = np.linalg.solve(own, source[panel] - known)
    return solution


def delayed(samples: Floats) -> Floats:
    """∫₁ᵗ w(t - s) √(s - 1)/s ds: one step of the recursion, without c."""
    return _applied(samples, delay=True)


def abel(samples: Floats) -> Floats:
    """∫₀ᵗ w(t - s)/√s ds."""
    return _applied(samples, delay=False)


def _applied(samples: Floats, delay: bool) -> Floats:
    count, order = samples.shape
    return np.array([_weights(p, order, delay) @ samples[: p + 1].ravel() for p in range(count)])


@cache
def _weights(panel: int, order: int, delay: bool) -> Floats:
    """The weight of each sample up to `panel` in the integral at each node of `panel`."""
    x, w = gauss(_KERNEL_NODES)
    # Both kernels are smooth in the root of the lag, which this change of variable supplies.
    rule = np.sin(np.pi * x / 2) ** 2, w * np.pi / 2 * np.sin(np.pi * x)
    parts = pieces(nodes(panel + 1, order)[-1] - delay, _KERNEL_MARKS, rule)
    kernel = np.sqrt(parts.lag) / (1 + parts.lag) if delay else 1 / np.sqrt(parts.lag)
    basis = chebyshev.chebvander(2 * parts.place - 1, order - 1)
    moments = np.zeros((order, panel + 1, order))
    np.add.at(
        moments, (parts.owner, parts.panel), np.einsum("ij,ijk->ik", parts.weight * kernel, basis)
    )
    return (moments @ to_chebyshev(order)).reshape(order, -1)
