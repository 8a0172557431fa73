"""Derivatives of many functions at once, by stencils that stay inside each one's smooth range."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from math import factorial
from typing import NamedTuple

import numpy as np

from pricing.numerics.arrays import Floats, Integers

_SHRINK = 3.0  # Each refinement divides the step by this.
_GOAL = 1e-7  # Refinement aims at this relative truncation error.
_GAIN = 0.08  # One more point multiplies the error by about this, at the steps in use.


@dataclass(frozen=True)
class BumpScales:
    """The distances that size each function's stencil, with an entry for each function.

    `scale` and `layer` are the longest and the shortest distance over which the function changes.
    It stays smooth for `space_below` and `space_above` on the two sides.
    """

    scale: Floats
    layer: Floats
    space_below: Floats
    space_above: Floats


@dataclass(frozen=True)
class Scheme:
    """A stencil of 2·reach + 1 points, `step` scales apart, refined at most `refinements` times."""

    reach: int
    step: float
    refinements: int = 0


class Stencils(NamedTuple):
    """How a method's prices are differenced in the spot, and in any other input.

    `rough` is the share of a price's error that is not smooth, and so survives a difference.
    """

    spot: Scheme
    others: Scheme
    rough: float

    def moving(self, field: str) -> Scheme:
        return self.spot if field == "spot" else self.others


@cache
def _stencils(reach: int) -> tuple[Floats, Floats, Floats]:
    """Return the nonzero offsets of a backward, a central and a forward stencil, and weights.

    The second result holds the rule's weights, by stencil, derivative and offset. The third has one
    more axis in front. It holds differences between rules of successive orders, which estimate the
    rule's error.
    """
    count = 2 * reach
    lines = (range(low, low + count + 1) for low in (-count, -reach, 0))
    offsets = np.array([sorted(line, key=abs)[1:] for line in lines], dtype=float)

    def weights(points: int) -> Floats:
        powers = np.arange(1, points + 1)
        taylor = offsets[:, :points, None] ** powers / [factorial(n) for n in powers]
        padded = np.zeros((3, count, count))
        padded[:, :points, :points] = np.linalg.inv(taylor)
        return padded[:, :2]

    rule, lower = weights(count), weights(count - 1)
    if reach == 1:
        return offsets, rule, np.array([_GAIN * (rule - lower)])
    # The last difference can vanish by chance, so the one before it is used too, scaled down.
    return offsets, rule, np.array([rule - lower, _GAIN * (lower - weights(count - 2))])


def differentiate(
    change: Callable[[Integers, Floats], Floats],
    axis: BumpScales,
    noise: Floats,
    scheme: Scheme,
    orders: int,
) -> tuple[Floats, Floats]:
    """The first `orders` derivatives at 0 (first axis) of each row (second axis), and their errors.

    `change(rows, offsets)` is f(offset) - f(0), with one line of offsets for each of `rows`, and
    `noise` is the size of the rounding in f.
    """
    offsets, full, gaps = _stencils(scheme.reach)
    count = len(noise)
    value, error = np.zeros((orders, count)), np.full((orders, count), np.inf)
    rows, needed = np.arange(count), axis.layer * scheme.step
    step = axis.scale * scheme.step if scheme.refinements else needed
    for _ in range(scheme.refinements + 1):
        below, above = axis.space_below[rows], axis.space_above[rows]
        central = np.minimum(below, above) > scheme.reach * step
        kind = np.where(central, 1, np.where(above >= below, 2, 0))
        step = np.where(
            central, step, np.minimum(step, np.maximum(below, above) / (2 * scheme.reach + 1))
        )
        changes = change(rows, offsets[kind] * step[:, None])
        units = step ** np.arange(1, orders + 1)[:, None]
        found = np.einsum("rdk,rk->dr", full[kind, :orders], changes) / units
        cut = np.abs(np.einsum("grdk,rk->gdr", gaps[:, kind, :orders], changes)).max(axis=0) / units
        rounding = np.abs(full[kind, :orders]).sum(axis=2).T * noise[rows] / units
        bound, before = cut + rounding, error[:, rows]
        # A finer stencil that contradicts a coarser one has seen a layer that the other missed.
        better = ~(bound >= before) | (np.abs(found - value[:, rows]) > 3 * (bound + before))
        value[:, rows] = np.where(better, found, value[:, rows])
        error[:, rows] = np.where(better, bound, before)
        again = (cut > np.maximum(_GOAL * np.abs(found), 2 * rounding)).any(axis=0)
        again |= step > _SHRINK * needed[rows]
        rows, step = rows[again], step[again] / _SHRINK
        if not len(rows):
            break
    return value, error
