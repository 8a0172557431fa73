"""Adaptive Gauss-Legendre quadrature of many smooth integrals at once."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from pricing.numerics.arrays import Floats, Integers

_POINTS = 20
_NODES, _WEIGHTS = leggauss(_POINTS)
# Columns: the integral over (-1, 1), then the two highest Legendre coefficients that the nodes see.
_RULES = _WEIGHTS[:, None] * legvander(_NODES, _POINTS - 1)[:, [0, -2, -1]] * [1, _POINTS, _POINTS]
_BLOCK = 400
_GOAL = 1e-12
_MOST_HALVINGS = 8
_ROUNDING = 2.0**-48


def integrate(
    integrand: Callable[[Integers, Floats], Floats], low: Floats, high: Floats, width: Floats
) -> tuple[Floats, Floats]:
    """Each integral from `low` to `high` and its error, starting from panels of at most `width`.

    `integrand(owners, x)` gives a row of values for each panel, whose integral's index is in
    `owners`. If a panel's Legendre coefficients have fallen to ε of its size by degree n, they fall
    to about ε² by degree 2n, where the rule first errs. The error is taken as ε^1.6.
    """
    total = len(low)
    counts = np.ceil((high - low) / width).astype(np.intp)
    owners = np.repeat(np.arange(total), counts)
    place = np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
    half = (high - low)[owners] / (2 * counts[owners])
    middle = low[owners] + (2 * place + 1) * half
    value, error = np.zeros((2, total))
    for halvings in range(_MOST_HALVINGS + 1):
        sums, size = np.empty((len(owners), 3)), np.empty(len(owners))
        for start in range(0, len(owners), _BLOCK):
            at = slice(start, start + _BLOCK)
            samples = integrand(owners[at], middle[at, None] + half[at, None] * _NODES)
            sums[at], size[at] = samples @ _RULES, np.abs(samples) @ _WEIGHTS
        fallen = np.abs(sums[:, 1:]).sum(axis=1) / (size + 1e-300)
        doubt, noise = half * size * fallen**1.6, half * size * _ROUNDING
        again = (doubt > np.maximum(noise, _GOAL)) & (halvings < _MOST_HALVINGS)
        value += np.bincount(owners, np.where(again, 0.0, half * sums[:, 0]), total)
        error += np.bincount(owners, np.where(again, 0.0, doubt + noise), total)
        if not again.any():
            break
        owners, half = np.tile(owners[again], 2), half[again] / 2
        middle = np.concatenate([middle[again] - half, middle[again] + half])
        half = np.tile(half, 2)
    return value, error
