"""Summing a claim's terms over a batch, in time or at a point of the transform."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from pricing.kernels.transform import delays
from pricing.kernels.transform.bands import Bands, bands_of
from pricing.kernels.transform.claims import Claim
from pricing.kernels.transform.clocks import Decomposition, Problem, ScaledClock
from pricing.kernels.transform.inversion import Exponential, Sampler, invert
from pricing.kernels.transform.sides import sines_for
from pricing.kernels.transform.terms import DelayedTerm, Samples, terms_of
from pricing.numerics.arrays import Complexes, Floats, Integers
from pricing.numerics.grouping import equal_columns, groups_of, runs

UNSEEN_ERROR = 3e-12
"""A bound on what the inversion cannot see (aliasing, far poles), per unit of the most paid."""

_SHARE_FROM = 8  # A batch needs this many rows before it is searched for families that share work.


def value_of(claim: Claim, trigger: Decomposition) -> tuple[Floats, Floats]:
    """The claim's value at maturity, and its error."""
    value, error = np.zeros((2, len(trigger.clocks[0].spot)))
    for rows, table in _uniform_groups(trigger.clocks):
        value[rows], error[rows] = _inverted(claim, table, trigger.problems)
    return value, error


def transform_of(claim: Claim, clock: ScaledClock, p: Floats) -> Floats:
    """The claim's transform at one real p for each problem, without an instant claim's atom."""
    total = np.zeros(len(p))
    for rows, table in _uniform_groups([clock]):
        at = Samples(claim, table, p[rows, None].astype(complex))
        for term in terms_of(claim, at.clocks, (Problem(1, 0),)):
            sample = at.from_spot(term) * np.exp(-at.p * term.delay(at.clocks))
            if term.source:
                paid, feedback = at.on_level(term)
                closed = np.full(len(at.p), delays.CLOSED)
                sample = sample * paid * feedback.share(np.arange(len(at.p)), closed, closed)
            total[rows] += sample.real[:, 0]
    return total


def _uniform_groups(clocks: list[ScaledClock]) -> Iterator[tuple[Integers | slice, Floats]]:
    """Yield rows that take the same branch of every formula, with their table.

    The table's axes are the clock, the field and the row.
    """
    table = np.array(clocks)
    if table.shape[2] == 1:
        yield slice(None), table
        return
    branches = [field > 0 for c in clocks for field in (c.spot, c.strike, c.right)]
    if (c := clocks[0]).has_touch:
        counts = [sines_for(c.touch, time, c.max_drift) for time in (c.window, c.remaining)]
        branches += [count == value for count in counts for value in (0, count.max())]
    for rows in groups_of(branches):
        yield rows, table[..., rows]


def _inverted(claim: Claim, table: Floats, problems: tuple[Problem, ...]) -> tuple[Floats, Floats]:
    """Invert the claim for rows that take the same branches. Return values and errors.

    Rows that differ only in the spot form a family, which shares its value on the level.
    """
    count = table.shape[2]
    family = equal_columns(table[:, 1:].reshape(-1, count)) if count >= _SHARE_FROM else None
    distinct = table
    if family is not None:
        members, sizes = np.argsort(family, kind="stable"), np.bincount(family)
        firsts = np.cumsum(sizes) - sizes
        distinct = table[..., members[firsts]]
    clocks = [ScaledClock(*fields) for fields in distinct]
    signs, rounding = terms_of(claim, clocks, problems), _rounding(table)
    value, error = np.zeros((2, count))
    for bands in bands_of(signs, clocks):
        band, rows = np.arange(len(bands.top)), bands.problem
        if family is not None:
            band, member = runs(firsts[rows], sizes[rows])
            rows = members[member]
        sample = _sampler(claim, signs, table[..., rows], band, bands)
        parts, errors = invert(sample, bands.rule, rounding[rows])
        value += np.bincount(rows, parts, count)
        error += np.bincount(rows, errors, count)
    return value, error


def _sampler(
    claim: Claim, signs: dict[DelayedTerm, int], table: Floats, band: Integers, bands: Bands
) -> Sampler:
    """Build the `Sampler` that samples each row of `table` on the contour of its `band`."""
    counts = {t: np.bincount(p.owner, minlength=len(bands.top)) for t, p in bands.powers.items()}
    starts = {term: np.cumsum(count) - count for term, count in counts.items()}
    first = ScaledClock(*table[0])
    # `rightmost` is the real part of the rightmost singularity.
    rightmost = -np.minimum(first.rate, first.dividend)
    rightmost = np.maximum(rightmost, 0.0) if claim.paid_early else rightmost

    def sample(rows: Integers, nodes: Complexes, exponential: Exponential) -> tuple[Any, Any]:
        own, leaders, spread = band[rows], rows, None
        if len(band) > len(bands.top):
            own, places, spread = np.unique(own, return_index=True, return_inverse=True)
            leaders = rows[places]
        scale, growth = 1 / bands.top[own], rightmost[leaders]
        level = spot = Samples(claim, table[..., leaders], growth[:, None] + nodes * scale[:, None])
        if spread is not None:
            spot = Samples(claim, table[..., rows], level.p[spread], level.theta[spread])
        total, size = np.zeros(spot.p.shape, dtype=complex), np.zeros(spot.p.shape)
        for term, powers in bands.powers.items():
            count = counts[term][own]
            first_power = starts[term][own]
            one_each = len(bands.powers) == 1 and len(powers.time) == len(bands.top)
            at, chosen = (
                (np.arange(len(own)), first_power) if one_each else runs(first_power, count)
            )
            if not len(at):
                continue
            time = powers.time[chosen]
            part = exponential(time * scale[at], growth[at] * time + np.log(scale[at]))
            live: Any = slice(None) if count.all() else np.flatnonzero(count)
            if term.source:
                paid, feedback = level.on_level(term)
                part = part * feedback.share(at, powers.first[chosen], powers.second[chosen])
                if not one_each:
                    part = np.add.reduceat(part, (np.cumsum(count) - count)[live])
                part = part * paid[live]
            if spread is not None:
                live = np.flatnonzero(count[spread])
                part = part[(np.cumsum(count > 0) - 1)[spread[live]]]
            part = part * spot.from_spot(term)[live]
            total[live] += signs[term] * part
            size[live] += np.abs(part)
        return total, size

    return sample


def _rounding(table: Floats) -> Floats:
    """The relative rounding of a sample: that of the largest numbers that cancel in it."""
    c = ScaledClock(*table.swapaxes(0, 1))
    max_drift, furthest = c.max_drift[0], (np.abs(c.spot) + np.abs(c.strike)).max(axis=0)
    size = 64 + (1 + max_drift) * (max_drift + furthest)
    if c.has_touch:  # The two exponentials of a thin strip nearly cancel.
        size = size + 1 / np.maximum(c.touch[0], np.sqrt(c.window[0]))
    return 2.0**-51 * size
