"""Sorting the powers of a transform's terms into bands, each of which has one contour.

The costly factors of the transform are then found once for a band, and not once for each power.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from pricing.kernels.transform import delays
from pricing.kernels.transform.clocks import ScaledClock
from pricing.kernels.transform.delays import Powers
from pricing.kernels.transform.inversion import LINE, SPANS, furthest_node
from pricing.kernels.transform.terms import DelayedTerm
from pricing.numerics.arrays import Floats, Integers

# Drift acts like a delay, which a contour in the left half-plane bears up to this size of m√t.
GENTLE_DRIFT = 2.5
_INSTANT = 1e-15  # This stands for a time of zero, when a clock fills exactly at maturity.


class Bands(NamedTuple):
    """The bands that share one `rule` of inversion.

    `problem` holds each band's problem, and `top` its latest time. The owners in `powers` are
    indices of bands.
    """

    rule: int
    problem: Integers
    top: Floats
    powers: dict[DelayedTerm, Powers]


def bands_of(terms: Iterable[DelayedTerm], clocks: list[ScaledClock]) -> Iterator[Bands]:
    shared: dict[DelayedTerm, Powers] = {}
    for term in terms:
        time = 1 - term.delay(clocks)
        if term.source:
            powers = delays.expand(time, term.windows(clocks))
        else:
            owner = np.flatnonzero(time >= 0)
            powers = Powers(owner, np.maximum(time[owner], _INSTANT), owner, owner)
        gentle = clocks[0].max_drift[powers.owner] * np.sqrt(powers.time) <= GENTLE_DRIFT
        if not gentle.all():
            yield _singly(LINE, term, powers.take(~gentle))
            powers = powers.take(gentle)
        if len(powers.owner) and term.source:
            shared[term] = powers
        elif len(powers.owner):
            yield _singly(0, term, powers)
    for term, powers in shared.items():
        # No samples can be shared.
        if len(shared) == 1 and (powers.owner[1:] > powers.owner[:-1]).all():
            yield _singly(0, term, powers)
            return
    yield from _gathered(shared, clocks)


def _singly(rule: int, term: DelayedTerm, powers: Powers) -> Bands:
    """Make each power a band of its own."""
    numbered = powers._replace(owner=np.arange(len(powers.owner)))
    return Bands(rule, powers.owner, powers.time, {term: numbered})


def _gathered(left: dict[DelayedTerm, Powers], clocks: list[ScaledClock]) -> Iterator[Bands]:
    """Band each problem's latest power with all that fit its contour, and repeat on the rest."""
    count = len(clocks[0].spot)
    while left:
        top, bottom, near = np.zeros(count), np.full(count, np.inf), {}
        for powers in left.values():
            np.maximum.at(top, powers.owner, powers.time)
        for term, powers in left.items():
            fits = powers.time * SPANS[1] >= top[powers.owner]
            if not fits.all():
                fits = delays.fits(powers, term.windows(clocks), top[powers.owner], furthest_node())
            np.minimum.at(bottom, powers.owner[fits], powers.time[fits])
            near[term] = fits
        rules = np.where(top > 0, np.searchsorted(SPANS[:-1], top / bottom), -1)
        for rule in set(rules.tolist()) - {-1}:
            chosen = rules == rule
            band, found = np.cumsum(chosen) - 1, {}
            for term, powers in left.items():
                own = powers.take(near[term] & chosen[powers.owner])
                found[term] = own._replace(owner=band[own.owner])
            yield Bands(rule, np.flatnonzero(chosen), top[chosen], found)
        left = {term: left[term].take(~fits) for term, fits in near.items() if not fits.all()}
