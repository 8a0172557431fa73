"""The value of holding on to a bond, fitted to simulated paths (Longstaff and Schwartz, 2001).

What is fitted is the premium over parity, as a broken line in parity, with one line for each group
of paths whose counts are alike. Each close's fit starts from the next close's, so a stretch that
few paths visit keeps a sensible value.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solveh_banded

from pricing.contracts.bonds.trade import FACE, BondTrade
from pricing.kernels.bonds.paths import GROUPS
from pricing.numerics.arrays import Floats, Integers

_KNOTS_A_DEVIATION, _DEVIATIONS = 7, 4.5
# Extra knots lie this far from each level, in standard deviations of one period.
_NEAR_A_LEVEL = np.array([-7.0, -3.5, -1.5, -0.5, 0.5, 1.5, 3.5, 7.0])
_PRIOR_PATHS = 3.0  # The next close's fit counts as this many paths at each knot.
_SLOPE_MEMORY = 0.85  # A hedge needs steady slopes, so they are averaged over the later closes.


class Places(NamedTuple):
    """Each path's place: it lies the fraction `share` of the way from knot `left` to the next."""

    parity: Floats
    left: Integers
    share: Floats


class Regression:
    """The value of holding on at each close. Call `fit` from the last close back to today."""

    def __init__(self, trade: BondTrade) -> None:
        self.trade, self.knots = trade, _knots(trade)
        self._widths = np.diff(self.knots)
        self._premiums = np.empty((trade.closes + 1, GROUPS * len(self.knots)), dtype=np.float32)
        self._slopes = np.empty_like(self._premiums)
        self._premiums[-1] = np.tile(np.maximum(trade.redemption - self.knots, 0.0), GROUPS)
        self._slopes[-1] = self._slopes_of(self._premiums[-1])

    def locate(self, parity: Floats, group: ArrayLike) -> Places:
        left = np.clip(np.searchsorted(self.knots, parity) - 1, 0, len(self._widths) - 1)
        share = np.clip((parity - self.knots[left]) / self._widths[left], 0.0, 1.0)
        return Places(parity, left + len(self.knots) * np.asarray(group, dtype=np.intp), share)

    def value(self, close: int, at: Places) -> Floats:
        """The fitted value of holding on after a close."""
        return at.parity + _line(self._premiums[close], at)

    def delta(self, close: int, at: Places) -> Floats:
        """The derivative in parity of the value of holding on, smoothed over later closes."""
        return np.asarray(self._slopes[close][at.left])

    def fit(self, close: int, at: Places, outcomes: Floats) -> None:
        """Fit the value of holding on after a close to its realised `outcomes` on the paths."""
        prior = self._premiums[close + 1] + self.trade.coupons[close + 1]
        misses, size = outcomes - at.parity - _line(prior, at), len(prior)
        right, left = at.share, 1 - at.share

        def total(on_left: Floats, on_right: Floats) -> Floats:
            sums = np.bincount(at.left, on_left, size) + np.bincount(at.left + 1, on_right, size)
            return np.asarray(sums, dtype=float)

        diagonal = total(left * left, right * right) + _PRIOR_PATHS
        normal = np.array([diagonal, np.bincount(at.left, left * right, size)])
        change = solveh_banded(normal, total(left * misses, right * misses), lower=True)
        self._premiums[close] = prior + change
        fresh, later = self._slopes_of(self._premiums[close]), self._slopes[close + 1]
        self._slopes[close] = fresh + _SLOPE_MEMORY ** (252 * self.trade.period) * (later - fresh)

    def _slopes_of(self, premiums: Floats) -> Floats:
        slopes = 1 + np.diff(premiums.reshape(GROUPS, -1)) / self._widths
        return np.clip(np.column_stack([slopes, slopes[:, -1]]), -1.0, 1.5).ravel()


def _line(premiums: Floats, at: Places) -> Floats:
    low = premiums[at.left]
    return np.asarray(low + at.share * (premiums[at.left + 1] - low))


def _knots(t: BondTrade) -> Floats:
    """The knots' parities: evenly spaced in the logarithm, and closer where the value bends."""
    deviation, daily = t.vol * math.sqrt(t.maturity), t.vol * math.sqrt(t.period)
    starts = np.log([t.parity, FACE] if "reset" in t.live_clauses else [t.parity])
    ends = np.add.outer(starts, [0.0, (t.growth - t.vol**2 / 2) * t.maturity])
    low, high = ends.min() - _DEVIATIONS * deviation, ends.max() + _DEVIATIONS * deviation
    even = np.linspace(
        low, high, min(math.ceil(_KNOTS_A_DEVIATION * (high - low) / deviation), 150)
    )
    levels = [t.redemption, *(clause.parity for clause in t.live_clauses.values())]
    if t.has_hard_call:
        levels = [*levels[1:], t.call_price, t.call_price + t.accrued.max()]
    near = np.add.outer(np.log(levels), daily * _NEAR_A_LEVEL).ravel()
    knots = np.sort(np.append(even, near))
    _, firsts = np.unique(np.floor(knots / (0.6 * min(daily, even[1] - low))), return_index=True)
    return np.asarray(np.exp(knots[firsts]))
