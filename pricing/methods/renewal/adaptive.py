"""Adaptive Gauss-Legendre integration of a function with square-root kinks at known points."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from pricing.kernels.brownian.piecewise import gauss
from pricing.numerics.arrays import Floats

_NODES, _WEIGHTS = gauss(16)
# The two highest Legendre coefficients on an interval. The rule's own error is far below them.
_HIGHEST = legendre.legvander(2 * _NODES - 1, 15)[:, -2:] * _WEIGHTS[:, None] * [29.0, 31.0]
_CAUTION = 1e-2
_PARTS = 3
_ROUNDS = 8
_MOST_INTERVALS = 200

Integrand = Callable[[Floats], tuple[Floats, Floats]]
"""Gives the values at some points, and the error that each value already has."""


def integrate(
    integrand: Integrand, kinks: Floats, marks: Floats, end: float, target: float
) -> tuple[float, float]:
    """The integral from the first of `kinks` to `end`, and its error.

    After each kink the integrand may be a function of the root of the distance from it, and so it
    may before `end`. `marks` surround features too narrow to be found unaided. An interval is cut
    until its error is within `target`.
    """
    kinks = np.unique(kinks[kinks < end])
    turn = (kinks[-1] + end) / 2
    cuts = np.unique(np.clip(np.concatenate([kinks, marks, [turn, end]]), kinks[0], end))
    onward = cuts[:-1] < turn
    anchor = np.where(onward, kinks[np.searchsorted(kinks, cuts[:-1], side="right") - 1], end)
    sign = np.where(onward, 1.0, -1.0)
    low, high = np.sqrt(np.abs([cuts[:-1] - anchor, cuts[1:] - anchor]))
    width = high - low
    value = error = 0.0
    for rounds_left in reversed(range(_ROUNDS)):
        root = low[:, None] + width[:, None] * _NODES
        points = anchor[:, None] + sign[:, None] * root**2
        stretch = 2 * root * np.abs(width)[:, None]
        heights, doubts = (part.reshape(root.shape) * stretch for part in integrand(points.ravel()))
        roughness = _CAUTION * np.abs(heights @ _HIGHEST).sum(axis=1)
        rough = roughness > target
        rough &= rounds_left > 0 and _PARTS * np.count_nonzero(rough) <= _MOST_INTERVALS
        value += float((heights @ _WEIGHTS)[~rough].sum())
        error += float((roughness + doubts @ _WEIGHTS)[~rough].sum())
        if not rough.any():
            break
        anchor, sign, width = (np.repeat(a[rough], _PARTS) for a in (anchor, sign, width / _PARTS))
        low = np.repeat(low[rough], _PARTS) + width * (np.arange(len(width)) % _PARTS)
    return value, error
