"""The exact state of an "m of the last n closes" count, and a coarser label for it.

Call a close a hit or a miss, and let z = n - m. A hit that more than z misses have followed is in
no window that holds m hits, so it can be forgotten. What is left is a pattern of at most n closes
that begins with a hit, and the clause triggers when the pattern has m hits. There are 55 million
patterns for 20 of 30.

A label keeps what matters most to the future of a pattern: its hits, its misses, whether its last
close is a hit, and roughly how old its hits are. Since it keeps the misses, a hit is never
forgotten too soon.
"""

from typing import NamedTuple

import numpy as np

from pricing.numerics.arrays import Floats, Integers, Mask

LONGEST_LOOKBACK = 63
"""A pattern is held in the bits of a 64-bit integer."""
EMPTY, FULL = 0, (1 << 31) - 1
"""The labels of a pattern with no hit, and of one that has triggered."""

_POWERS = 1 << np.arange(63)
# Where each part of a label begins, in bits. A spare bit below `_MISSES` keeps the labels that
# share the parts above it closer to one another than to any other.
_OLDEST, _MISSES, _HITS, _LAST, _CLOSE = 5, 12, 18, 24, 25


class Patterns(NamedTuple):
    """A batch of patterns. Each array has one entry for each pattern."""

    bits: Integers
    """The closes, with the latest in the lowest bit and 1 for a hit."""
    hits: Integers
    misses: Integers
    oldest: Integers
    """The length of the run of hits with which the pattern begins."""
    ages: Integers
    """The sum of the ages of a pattern's hits. A hit's age is the number of misses since it."""

    @classmethod
    def empty(cls, count: int) -> "Patterns":
        return cls(*np.zeros((5, count), dtype=np.int64))

    @classmethod
    def with_one_gap(cls, window: int, lookback: int) -> "Patterns":
        """Each pattern of hits, then misses, then hits again, that has not triggered."""
        first, misses, second = np.indices((window, lookback - window + 1, window), np.int64)
        kept = (first > 0) & (first + second < window) & ((misses > 0) | (second == 0))
        first, misses, second = first[kept], misses[kept], second[kept]
        bits = (_POWERS[first] - 1) << (misses + second) | (_POWERS[second] - 1)
        return cls(bits, first + second, misses, first, first * misses)

    @classmethod
    def runs(cls, lengths: Integers) -> "Patterns":
        """Unbroken runs of hits."""
        return cls(_ones(lengths), lengths, 0 * lengths, lengths, 0 * lengths)

    def take(self, rows: Mask | Integers) -> "Patterns":
        return Patterns(*(each[rows] for each in self))

    def after(self, hit: Mask, most_misses: int) -> "Patterns":
        """The patterns after one more close. `most_misses` is z."""
        miss = ~hit & (self.hits > 0)
        bits, hits, misses = self.bits << 1 | hit, self.hits + hit, self.misses + miss
        oldest, ages = self.oldest + (hit & (misses == 0)), self.ages + self.hits * miss
        if (rows := np.flatnonzero(misses > most_misses)).size:  # The oldest run is forgotten.
            hits[rows] -= oldest[rows]
            ages[rows] -= oldest[rows] * misses[rows]
            bits[rows] &= _ones(hits[rows] + misses[rows])
            length = _bit_length(bits[rows])
            misses[rows] = length - hits[rows]
            oldest[rows] = length - _bit_length(~bits[rows] & _ones(length))
        return Patterns(bits, hits, misses, oldest, ages)

    def labels(self, window: int, lookback: int, levels: int, longest_run: int) -> Integers:
        """Return the patterns' labels, with the hits' mean age rounded to `levels` values.

        A label also holds the length of the latest run of like closes, up to `longest_run`.
        """
        mean_age = self.ages / np.maximum(self.hits, 1) * ((levels - 1) / (lookback - window))
        found = self._cells() + self._rounded(mean_age, longest_run)
        return np.where(self.hits < window, found, FULL)

    def opening_labels(self, levels: int, longest_run: int) -> Integers:
        """Finer labels, for patterns that began at the first close and have forgotten nothing.

        They keep the length of the first run exactly, since a price that starts well beyond the
        barrier makes that run longer than it is in most patterns.
        """
        span = np.maximum((self.hits - self.oldest) * (self.misses - 1), 1)
        mean_age = (self.ages - self.oldest * self.misses) / span * (levels - 1)
        close, oldest = (self.hits + self.misses) << _CLOSE, self.oldest << _OLDEST
        return close + self._cells() + oldest + self._rounded(mean_age, longest_run)

    def _rounded(self, mean_age: Floats, longest_run: int) -> Integers:
        found = np.rint(mean_age).astype(np.int64) * longest_run
        for length in range(2, longest_run + 1):
            latest = self.bits & _ones(length)
            found += ((latest == 0) | (latest == _ones(length))) & (self.misses > 0)
        return found

    def _cells(self) -> Integers:
        return (self.bits & 1) << _LAST | self.hits << _HITS | self.misses << _MISSES


def cells_of(labels: Integers) -> Integers:
    """Return each label's cell: its hits, its misses, its last close and any opening close."""
    return labels >> _MISSES


def hits_of(labels: Integers) -> Integers:
    return labels >> _HITS & 63


def misses_of(labels: Integers) -> Integers:
    return labels >> _MISSES & 63


def ends_in_a_hit(labels: Integers) -> Mask:
    return labels >> _LAST & 1 == 1


def opening_close_of(labels: Integers) -> Integers:
    """The number of the close that an opening label follows, or 0 for any other label."""
    return labels >> _CLOSE


def nearest(known: Integers, labels: Integers) -> Integers:
    """The place in the sorted `known` labels of the one that is nearest to each of `labels`."""
    above = np.minimum(np.searchsorted(known, labels), len(known) - 1)
    below = np.maximum(above - 1, 0)
    return np.where(labels - known[below] < known[above] - labels, below, above)


def _ones(count: Integers | int) -> Integers:
    return np.asarray(~(np.int64(-1) << count))


def _bit_length(bits: Integers) -> Integers:
    return np.searchsorted(_POWERS, bits, side="right")
