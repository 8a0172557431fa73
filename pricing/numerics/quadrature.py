"""Adaptive Gauss-Legendre quadrature of many integrals at once."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from pricing.numerics.arrays import Floats, Integers
from pricing.numerics.grouping import runs
from pricing.numerics.interruption import checkpoint

IntegrandValues = Floats | tuple[Floats, Floats]
"""An integrand's values, or its values and the error that each already has."""

_POINTS = 20
_NODES, _WEIGHTS = leggauss(_POINTS)
# The columns give the integral over (-1, 1) and the two highest Legendre coefficients.
_RULES = _WEIGHTS[:, None] * legvander(_NODES, _POINTS - 1)[:, [0, -2, -1]] * [1, _POINTS, _POINTS]
_BLOCK = 400
_GOAL = 1e-12
_MOST_HALVINGS = 8
_ROUNDING = 2.0**-48


@cache
def gauss(order: int) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights on [0, 1]."""
    nodes, weights = leggauss(order)
    return (nodes + 1) / 2, weights / 2


def integrate(
    integrand: Callable[[Integers, Floats], IntegrandValues],
    low: Floats,
    high: Floats,
    width: Floats,
    goal: float = _GOAL,
) -> tuple[Floats, Floats]:
    """Integrate smooth functions from `low` to `high`. Return the integrals and their errors.

    Each integral starts with panels no wider than its `width`.

    `integrand(owners, x)` gives a row of values for each panel, whose integral's index is in
    `owners`. If a panel's Legendre coefficients have fallen to ε of its size by degree n, they fall
    to about ε² by degree 2n, where the rule first errs. The error is taken as ε^1.6, and a panel is
    halved until that is within `goal`.
    """
    total = len(low)
    counts = np.ceil((high - low) / width).astype(np.intp)
    owners, place = runs(0 * counts, counts)
    half = (high - low)[owners] / (2 * counts[owners])
    middle = low[owners] + (2 * place + 1) * half
    value, error = np.zeros((2, total))
    for halvings in range(_MOST_HALVINGS + 1):
        sums, (size, inherited) = np.empty((len(owners), 3)), np.zeros((2, len(owners)))
        for start in range(0, len(owners), _BLOCK):
            checkpoint()
            at = slice(start, start + _BLOCK)
            samples = integrand(owners[at], middle[at, None] + half[at, None] * _NODES)
            if isinstance(samples, tuple):
                samples, inherited[at] = samples[0], samples[1] @ _WEIGHTS
            sums[at], size[at] = samples @ _RULES, np.abs(samples) @ _WEIGHTS
        fallen = np.abs(sums[:, 1:]).sum(axis=1) / (size + 1e-300)
        truncation, noise = half * size * fallen**1.6, half * (size * _ROUNDING + inherited)
        again = (truncation > np.maximum(noise, goal)) & (halvings < _MOST_HALVINGS)
        value += np.bincount(owners, np.where(again, 0.0, half * sums[:, 0]), total)
        error += np.bincount(owners, np.where(again, 0.0, truncation + noise), total)
        if not again.any():
            break
        owners, half = np.tile(owners[again], 2), half[again] / 2
        middle = np.concatenate([middle[again] - half, middle[again] + half])
        half = np.tile(half, 2)
    return value, error


def integrate_past_kinks(
    integrand: Callable[[Floats], tuple[Floats, Floats]],
    kinks: Floats,
    marks: Floats,
    end: float,
    goal: float,
) -> tuple[float, float]:
    """Integrate one function from the first of `kinks` to `end`. Return the value and its error.

    `integrand` gives values and their errors. Just after a kink, and just before `end`, it may vary
    as the square root of the distance from that point, so that root is the variable of integration.
    `marks` are further cuts, which should surround any narrow feature.
    """
    kinks = np.unique(kinks[kinks < end])
    turn = (kinks[-1] + end) / 2
    cuts = np.unique(np.clip(np.concatenate([kinks, marks, [turn, end]]), kinks[0], end))
    onward = cuts[:-1] < turn
    anchor = np.where(onward, kinks[np.searchsorted(kinks, cuts[:-1], side="right") - 1], end)
    sign = np.where(onward, 1.0, -1.0)
    low, high = np.sort(np.sqrt(np.abs([cuts[:-1] - anchor, cuts[1:] - anchor])), axis=0)

    def in_roots(owners: Integers, root: Floats) -> IntegrandValues:
        values, errors = integrand((anchor[owners, None] + sign[owners, None] * root**2).ravel())
        return 2 * root * values.reshape(root.shape), 2 * root * errors.reshape(root.shape)

    value, error = integrate(in_roots, low, high, high + 1, goal)
    return float(value.sum()), float(error.sum())
