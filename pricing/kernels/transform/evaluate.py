"""Summing a claim's terms over a batch, in time or at a point of the transform."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from pricing.kernels.transform import delays
from pricing.kernels.transform.claims import Claim
from pricing.kernels.transform.clocks import Clocks
from pricing.kernels.transform.delays import Powers
from pricing.kernels.transform.inversion import invert
from pricing.kernels.transform.sides import NARROW
from pricing.kernels.transform.terms import Term, on_level, shelter, terms_of
from pricing.numerics.arrays import Complexes, Floats, Integers
from pricing.numerics.grouping import equal_columns, groups_of

UNSEEN_ERROR = 3e-12
"""A bound on what the inversion cannot see (aliasing, far poles), as a share of the most paid."""

# Drift acts like a delay, which Talbot's contour cannot bear. It holds up to this size of m√t.
_GENTLE_DRIFT = 2.5
_INSTANT = 1e-15  # stands for a time of zero, when a stay completes exactly at maturity
_SHARE_FROM = 8


def value_of(claim: Claim, problems: list[tuple[float, Clocks]]) -> tuple[Floats, Floats]:
    """The claim's value at maturity over a signed sum of problems, and its error."""
    value, error = np.zeros((2, len(problems[0][1].spot)))
    for sign, clocks in problems:
        for rows, table in _uniform_groups(clocks):
            # Problems that differ only in the spot share their value on the level.
            family = equal_columns(table[1:]) if table.shape[1] >= _SHARE_FROM else None
            for term in terms_of(claim, Clocks(*table)):
                part, doubt = _inverted(term, claim, table, family)
                value[rows] += sign * part
                error[rows] += doubt
    return value, error


def transform_of(claim: Claim, clocks: Clocks, p: Floats) -> Floats:
    """The claim's transform at one real p for each problem, without an instant claim's atom."""
    total = np.zeros(len(p))
    for rows, table in _uniform_groups(clocks):
        c, at = Clocks(*table[:, :, None]), p[rows, None].astype(complex)
        theta = np.sqrt(2 * (at + c.decay))
        closed = np.full(at.shape, delays.CLOSED)
        for term in terms_of(claim, c):
            level = on_level(term, claim, c, at, theta, closed, closed) if term.source else None
            sample = _from_spot(term, claim, c, at, theta, level)
            total[rows] += (np.exp(-at * term.delay) * sample).real[:, 0]
    return total


def _uniform_groups(c: Clocks) -> Iterator[tuple[Integers | slice, Floats]]:
    """Rows that take the same branch of every formula, with their fields as the rows of a table."""
    table = np.array(c)
    if len(c.spot) == 1:
        yield slice(None), table
        return
    branches = [c.spot > 0, c.strike > 0, c.right > 0]
    if c.has_other:
        branches.append(c.spot < -c.gap)
    if c.has_touch:
        branches += [c.touch < NARROW * np.sqrt(time) for time in (c.window, c.remaining)]
    for rows in groups_of(branches):
        yield rows, table[:, rows]


def _from_spot(
    term: Term, claim: Claim, c: Clocks, p: Complexes, theta: Complexes, level: Any
) -> Complexes:
    path: Complexes = term.path(claim, c, p, theta)
    if level is None:
        return path
    plain, sheltered = level
    return path * (plain if sheltered is None else plain + sheltered * shelter(c, theta))


def _powers(term: Term, c: Clocks) -> Powers:
    time = 1 - term.delay
    if term.source:
        return delays.expand(time, c.window, c.other_window if c.has_other else None)
    owner = np.flatnonzero(time >= 0)
    return Powers(owner, np.maximum(time[owner], _INSTANT), owner * 0, owner * 0)


def _inverted(term: Term, claim: Claim, table: Floats, family: Integers | None) -> tuple[Any, Any]:
    whole = Clocks(*table)
    powers = _powers(term, whole)
    if not len(powers.owner):
        return 0.0, 0.0
    twins = None
    if family is not None and term.source:
        base = delays.MOST_POWERS + 1
        twins = (family[powers.owner] * base + powers.own + 1) * base + powers.other + 1
        order = np.argsort(twins, kind="stable")
        twins, powers = twins[order], Powers._make(column[order] for column in powers)
    owner, time, own, other = powers
    growth = -np.minimum(whole.rate, whole.dividend)[owner]  # the rightmost singularity

    def sample(rows: Integers, nodes: Complexes) -> Complexes:
        distinct, spread = rows, None
        if twins is not None:
            _, first, spread = np.unique(twins[rows], return_index=True, return_inverse=True)
            distinct = rows[first]
        c, scale = Clocks(*table[:, owner[distinct], None]), 1 / time[distinct, None]
        p = growth[distinct, None] + nodes * scale
        theta = np.sqrt(2 * (p + c.decay))
        level: Any = None
        if term.source:
            level = on_level(term, claim, c, p, theta, own[distinct, None], other[distinct, None])
        if spread is not None:
            c, scale = Clocks(*table[:, owner[rows], None]), scale[spread]
            p, theta = p[spread], theta[spread]
            level = [part if part is None else part[spread] for part in level]
        return _from_spot(term, claim, c, p, theta, level) * scale

    steepest = np.maximum(np.abs(whole.drift), np.abs(whole.drift + whole.vol))
    gentle = steepest[owner] * np.sqrt(time) <= _GENTLE_DRIFT
    value, error = invert(sample, gentle, _rounding(whole, steepest)[owner])
    regrow, count = np.exp(growth * time), table.shape[1]
    return np.bincount(owner, value * regrow, count), np.bincount(owner, error * regrow, count)


def _rounding(c: Clocks, steepest: Floats) -> Floats:
    """The relative rounding of a sample: that of the largest numbers that cancel in it."""
    size = 64 + (1 + steepest) * (steepest + np.abs(c.spot) + np.abs(c.strike))
    if c.has_touch:  # the two exponentials of a thin strip nearly cancel
        size = size + 1 / np.maximum(c.touch, np.sqrt(c.window))
    return 2.0**-51 * size
