"""Derivatives of many functions at once, by stencils that stay inside each one's smooth range."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from math import factorial

import numpy as np

from pricing.arrays import Floats, Integers

_SHRINK = 4.0
_GOAL = 3e-7


@dataclass(frozen=True)
class Axis:
    """For each row: the length over which it bends, and how far it is smooth either way."""

    scale: Floats
    room_below: Floats
    room_above: Floats


@dataclass(frozen=True)
class Scheme:
    """A stencil of 2·reach + 1 points, `step` scales apart, refined at most `refinements` times."""

    reach: int
    step: float
    refinements: int = 0


@cache
def _stencils(reach: int) -> tuple[Floats, Floats, Floats]:
    """The offsets other than 0 for a backward, a central and a forward stencil, and two sets of
    weights by stencil, derivative and offset: the full rule, and its gap from the next lower one.
    """
    offsets = np.array(
        [
            sorted((n for n in range(low, low + 2 * reach + 1) if n), key=abs)
            for low in (-2 * reach, -reach, 0)
        ],
        dtype=float,
    )

    def weights(count: int) -> Floats:
        powers = np.arange(1, count + 1)
        taylor = offsets[:, :count, None] ** powers / [factorial(n) for n in powers]
        padded = np.zeros((3, 2 * reach, 2 * reach))
        padded[:, :count, :count] = np.linalg.inv(taylor)
        return padded[:, :2]

    full = weights(2 * reach)
    return offsets, full, full - weights(2 * reach - 1)


def differentiate(
    change: Callable[[Integers, Floats], Floats],
    axis: Axis,
    noise: Floats,
    scheme: Scheme,
    orders: int,
) -> tuple[Floats, Floats]:
    """The first `orders` derivatives at 0 (first axis) of each row (second axis), and their errors.

    `change(rows, offsets)` is f(offset) - f(0), with one line of offsets for each of `rows`, and
    `noise` is the size of the rounding in f.
    """
    offsets, full, gap = _stencils(scheme.reach)
    count = len(noise)
    value, error = np.zeros((orders, count)), np.full((orders, count), np.inf)
    rows, step = np.arange(count), axis.scale * scheme.step
    for _ in range(scheme.refinements + 1):
        below, above = axis.room_below[rows], axis.room_above[rows]
        central = np.minimum(below, above) > scheme.reach * step
        kind = np.where(central, 1, np.where(above >= below, 2, 0))
        step = np.where(
            central, step, np.minimum(step, np.maximum(below, above) / (2 * scheme.reach + 1))
        )
        changes = change(rows, offsets[kind] * step[:, None])
        units = step ** np.arange(1, orders + 1)[:, None]
        found = np.einsum("rdk,rk->dr", full[kind, :orders], changes) / units
        cut = np.abs(np.einsum("rdk,rk->dr", gap[kind, :orders], changes)) / units
        if scheme.reach == 1:  # the lower rule is of first order, and far worse than this one
            cut *= 2 * scheme.step
        rounding = np.abs(full[kind, :orders]).sum(axis=2).T * noise[rows] / units
        doubt, before = cut + rounding, error[:, rows]
        # A finer stencil that contradicts a coarser one has seen a layer that the other missed.
        better = ~(doubt >= before) | (np.abs(found - value[:, rows]) > 3 * (doubt + before))
        value[:, rows] = np.where(better, found, value[:, rows])
        error[:, rows] = np.where(better, doubt, before)
        again = (cut > np.maximum(_GOAL * np.abs(found), 2 * rounding)).any(axis=0)
        rows, step = rows[again], step[again] / _SHRINK
        if not len(rows):
            break
    return value, error
