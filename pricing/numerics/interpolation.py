"""Reading values between nodes."""

import numpy as np

from pricing.numerics.arrays import Floats, Integers

_POINTS = 5


def interpolate(nodes: Floats, values: Floats, at: Floats) -> Floats:
    """Interpolate `values` at the points `at`, by a polynomial through the nearest nodes.

    The last axis of `values` follows `nodes`, which must be in rising order.
    """
    near, weights = _stencils(nodes, at)
    return np.asarray((values[..., near] * weights).sum(axis=-1))


def interpolation_weights(nodes: Floats, at: Floats) -> Floats:
    """`interpolate` as a matrix, with a row for each of `at` and a column for each node."""
    matrix = np.zeros((len(at), len(nodes)))
    np.put_along_axis(matrix, *_stencils(nodes, at), axis=1)
    return matrix


def _stencils(nodes: Floats, at: Floats) -> tuple[Integers, Floats]:
    points = min(_POINTS, len(nodes))
    first = np.clip(np.searchsorted(nodes, at) - points // 2, 0, len(nodes) - points)
    near = first[:, None] + np.arange(points)
    x, own = nodes[near], np.eye(points, dtype=bool)
    ratios = (at[:, None] - x)[:, None, :] / (x[:, :, None] - x[:, None, :] + own)
    return near, np.where(own, 1.0, ratios).prod(axis=2)
