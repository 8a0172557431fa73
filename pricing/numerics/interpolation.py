"""Reading values between nodes."""

import numpy as np

from pricing.numerics.arrays import Floats

_POINTS = 5


def interpolate(nodes: Floats, values: Floats, at: Floats) -> Floats:
    """`values`, whose last axis follows the rising `nodes`, by a polynomial through those near."""
    points = min(_POINTS, len(nodes))
    first = np.clip(np.searchsorted(nodes, at) - points // 2, 0, len(nodes) - points)
    near = first[:, None] + np.arange(points)
    x, own = nodes[near], np.eye(points, dtype=bool)
    ratios = (at[:, None] - x)[:, None, :] / (x[:, :, None] - x[:, None, :] + own)
    weights = np.where(own, 1.0, ratios).prod(axis=2)
    return np.asarray((values[..., near] * weights).sum(axis=-1))
