"""Inverting Laplace transforms that have no delay, many at a time.

Both rules have the form f(t) = Re Σ w F(ζ/t) / t for a transform analytic right of zero.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.special import erfc

from pricing.numerics.arrays import Complexes, Floats, Integers, Mask

Sampler = Callable[[Integers, Complexes], Complexes]
"""F(ζ/t)/t for some rows (first axis) and nodes ζ (second axis)."""

_BLOCK = 4096  # samples at a time: few enough to stay in the processor's cache

_CONTOUR_POINTS = 24
_CONTOUR_ERROR = 2e-13  # of the sum of the terms' sizes, measured against the line

_PERIOD = 8  # of the Fourier series, in units of t. Rounding is magnified by e^(damping/period).
_DAMPING = 31.0  # the next period is aliased in with weight e^-31
_FIRST_TERMS, _MOST_TERMS = 256, 32_768
_TAPER = 11.0
_LINE_GOAL = 2e-13


def invert(sample: Sampler, gentle: Mask, rounding: Floats) -> tuple[Floats, Floats]:
    """Each row's value and error, given the relative `rounding` of its samples.

    A `gentle` row may be sampled in the left half-plane.
    """
    value, error = np.empty((2, len(gentle)))
    for rule, rows in ((_on_contour, np.flatnonzero(gentle)), (_on_line, np.flatnonzero(~gentle))):
        if len(rows):
            value[rows], error[rows] = rule(sample, rows, rounding[rows])
    return value, error


@cache
def _contour() -> tuple[Complexes, Complexes]:
    """The upper half of Talbot's contour, as tuned in Trefethen, Weideman and Schmelzer (2006)."""
    n = _CONTOUR_POINTS
    angle = (np.arange(n // 2) + 0.5) * 2 * np.pi / n
    cot = 1 / np.tan(0.6407 * angle)
    nodes = n * (0.5017 * angle * cot - 0.6122 + 0.2645j * angle)
    slope = 0.5017 * (cot - 0.6407 * angle * (1 + cot * cot)) + 0.2645j
    return nodes, -2j * np.exp(nodes) * slope


def _on_contour(sample: Sampler, rows: Integers, rounding: Floats) -> tuple[Floats, Floats]:
    nodes, weights = _contour()
    value, size = np.empty((2, len(rows)))
    step = _BLOCK // len(nodes)
    for start in range(0, len(rows), step):
        block = slice(start, start + step)
        terms = sample(rows[block], nodes) * weights
        value[block], size[block] = terms.real.sum(axis=1), np.abs(terms).sum(axis=1)
    return value, (_CONTOUR_ERROR + rounding) * size


@cache
def _line(count: int) -> tuple[Complexes, Complexes, Floats]:
    """The trapezoid on the Bromwich line, and smooth cut-offs at three lengths."""
    k = np.arange(count)
    nodes = np.asarray(_DAMPING + 2j * np.pi * k, dtype=complex) / _PERIOD
    weights = np.where(k, 2.0, 1.0) * np.exp(nodes[k % _PERIOD]) / _PERIOD
    lengths = count * np.array([1.0, 0.85, 0.7])
    return nodes, weights, erfc(_TAPER * (k[:, None] / lengths - 0.5)) / 2


def _on_line(sample: Sampler, rows: Integers, rounding: Floats) -> tuple[Floats, Floats]:
    """Double the number of terms of each row until its three cut-offs agree."""
    value, error = np.empty((2, len(rows)))
    pending, count = np.arange(len(rows)), _FIRST_TERMS
    while len(pending) and count <= _MOST_TERMS:
        nodes, weights, tapers = _line(count)
        unsettled = []
        for block in np.array_split(pending, min(len(pending), -(-len(pending) * count // _BLOCK))):
            terms = sample(rows[block], nodes) * weights
            sums = terms.real @ tapers
            spread = np.abs(sums[:, 1:] - sums[:, :1]).max(axis=1)
            noise = rounding[block] * np.sqrt(np.abs(terms) ** 2 @ tapers[:, 0])
            value[block], error[block] = sums[:, 0], spread + noise
            unsettled.append(block[spread > np.maximum(noise, _LINE_GOAL)])
        pending, count = np.concatenate(unsettled), 2 * count
    return value, error
