"""Inverting Laplace transforms that have no delay, many at a time.

Every rule has the form f(st) = Re Σ w e^(ζs) F(ζ/t) / t, for a transform analytic right of zero.
A contour serves every s from 1/span to 1, so that the powers of a delay can share their samples.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np
from scipy.special import erfc

from pricing.numerics.arrays import Complexes, Floats, Integers
from pricing.numerics.interruption import checkpoint
from pricing.numerics.special import exp_parts

Exponential = Callable[[Floats, Floats], Any]
"""Takes s and c, and gives e^(ζs + c) by row and node, less any factor that the rule has in w."""
Sampler = Callable[[Integers, Complexes, Exponential], tuple[Complexes, Floats]]
"""Takes rows and nodes ζ. Gives the sum of the parts e^(ζs) F(ζ/t)/t, and of their moduli."""

SPANS = (1.0, 2.0, 5.0, 14.0)
"""The span of each contour, by the number of its rule."""
LINE = len(SPANS)
"""The number of the rule that keeps right of the imaginary axis. It serves s = 1 only."""

_BLOCK = 6144  # A block has this many samples, few enough to stay in the processor's cache.
_TALBOT_POINTS = 24
# A hyperbola errs by e^-_LEFT from the singularities on its left, by e^-_RIGHT from the growth of
# e^ζ on its right, and by e^-_CUT from being cut short. _SHIFT keeps it away from a high power's
# pole at 0.
_LEFT, _RIGHT, _CUT, _SHIFT = 37.0, 28.0, 27.0, 1.0
_FURTHEST_RIGHT = 6.0  # No node lies further right than this, since e^ζ magnifies rounding.
# A contour errs by this fraction of the sum of the terms' sizes, as measured against the line.
_CONTOUR_ERROR = 2e-13

# The Fourier series has this period, in units of t. Rounding is magnified by e^(damping/period).
_PERIOD = 8
_DAMPING = 31.0  # The next period is aliased in with the weight e^-31.
_FIRST_TERMS, _MOST_TERMS = 256, 32_768
_TAPER = 11.0
_LINE_GOAL = 2e-13


def invert(sample: Sampler, rule: int, rounding: Floats) -> tuple[Floats, Floats]:
    """Each row's value and error, given the relative `rounding` of its samples."""
    if rule == LINE:
        return _on_line(sample, rounding)
    nodes, weights = _hyperbola(SPANS[rule]) if rule else _talbot()

    def exponential(s: Floats, c: Floats) -> Any:
        return exp_parts(s[:, None] * nodes.real + c[:, None], s[:, None] * nodes.imag)

    value, size = np.empty((2, len(rounding)))
    for rows in _blocks(np.arange(len(rounding)), len(nodes)):
        terms, sizes = sample(rows, nodes, exponential)
        value[rows], size[rows] = (terms @ weights).real, sizes @ np.abs(weights)
    return value, (_CONTOUR_ERROR + rounding) * size


def furthest_node() -> complex:
    """The last node of the contour with the widest span."""
    return complex(_hyperbola(SPANS[-1])[0][-1])


def _blocks(rows: Integers, nodes: int) -> Iterator[Integers]:
    step = max(_BLOCK // nodes, 1)
    for start in range(0, len(rows), step):
        checkpoint()
        yield rows[start : start + step]


@cache
def _talbot() -> tuple[Complexes, Complexes]:
    """The upper half of Talbot's contour, as tuned in Trefethen, Weideman and Schmelzer (2006)."""
    n = _TALBOT_POINTS
    angle = (np.arange(n // 2) + 0.5) * 2 * np.pi / n
    cot = 1 / np.tan(0.6407 * angle)
    nodes = n * (0.5017 * angle * cot - 0.6122 + 0.2645j * angle)
    return nodes, -2j * (0.5017 * (cot - 0.6407 * angle * (1 + cot * cot)) + 0.2645j)


@cache
def _hyperbola(span: float) -> tuple[Complexes, Complexes]:
    """The upper half of μ(1 + sin(iu - α)), after Weideman and Trefethen (2007).

    Each angle α fixes the step in u, the scale μ and the number of nodes. The angle that needs the
    fewest nodes is taken.
    """
    angle = np.linspace(0.8, 1.3, 501)
    step = np.pi * (np.pi - 2 * angle) / _LEFT
    scale = np.maximum(2 * np.pi * angle / step - _RIGHT - _SHIFT, 1e-9)
    count = np.arccosh(((_CUT * span + _SHIFT) / scale + 1) / np.sin(angle)) / step
    best = np.where(_SHIFT + scale * (1 - np.sin(angle)) > _FURTHEST_RIGHT, np.inf, count).argmin()
    turn = 1j * step[best] * (np.arange(np.ceil(count[best])) + 0.5) - angle[best]
    nodes = _SHIFT + scale[best] * (1 + np.sin(turn))
    return nodes, scale[best] * step[best] / np.pi * np.cos(turn)


@cache
def _line(count: int) -> tuple[Complexes, Complexes, Floats]:
    """The trapezoid on the Bromwich line, and smooth cut-offs at three lengths."""
    k = np.arange(count)
    nodes = np.asarray(_DAMPING + 2j * np.pi * k, dtype=complex) / _PERIOD
    weights = np.where(k, 2.0, 1.0) * np.exp(nodes[k % _PERIOD]) / _PERIOD
    lengths = count * np.array([1.0, 0.85, 0.7])
    return nodes, weights, erfc(_TAPER * (k[:, None] / lengths - 0.5)) / 2


def _on_line(sample: Sampler, rounding: Floats) -> tuple[Floats, Floats]:
    """Double the number of terms of each row until its three cut-offs agree."""
    value, error = np.empty((2, len(rounding)))
    pending, count = np.arange(len(rounding)), _FIRST_TERMS
    while len(pending) and count <= _MOST_TERMS:
        nodes, weights, tapers = _line(count)
        unsettled = []
        for rows in _blocks(pending, count):
            terms, sizes = sample(rows, nodes, lambda _, c: np.exp(c)[:, None])
            sums = (terms * weights).real @ tapers
            spread = np.abs(sums[:, 1:] - sums[:, :1]).max(axis=1)
            noise = rounding[rows] * np.sqrt((sizes * np.abs(weights)) ** 2 @ tapers[:, 0])
            value[rows], error[rows] = sums[:, 0], spread + noise
            unsettled.append(rows[spread > np.maximum(noise, _LINE_GOAL)])
        pending, count = np.concatenate(unsettled), 2 * count
    return value, error
