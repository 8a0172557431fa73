"""When a one-sided clause with fixings triggers, as a function of the path's last point.

Write the Brownian motion at fixing i as Bᵢ + aᵢZ, with B its bridge, aᵢ = tᵢ/√T and Z a standard
normal, all mirrored so that the clock runs above. Given B, every fixing rises with Z, so the clause
has triggered by fixing i just when Z is above a threshold, which falls with i.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev, polynomial
from scipy.special import ndtri

from pricing.contracts.trades import Trade
from pricing.kernels.simulation.random_numbers import RandomStreams, Use
from pricing.numerics.arrays import Floats, log_ratio
from pricing.numerics.interruption import checkpoint
from pricing.numerics.windows import lowest_rank, window_ranks, window_sums

FURTHEST = 8.0
"""Thresholds are kept within this many deviations."""
_SOBOL_COMPONENTS = 32
_POINTS_AT_ONCE = 2**17
_CACHED_POINTS = 2**20


def bridges(fixings: int, paths: int, seed: int, replicate: int) -> Iterator[np.ndarray]:
    """Blocks of bridges at each fixing, over a life of 1. `paths` is a power of two.

    Their largest principal components, which are sines, come from one scrambling of Sobol points.
    """
    if paths * fixings <= _CACHED_POINTS:  # bumped trades meet the same bridges
        return iter(_kept_bridges(fixings, paths, seed, replicate))
    return _bridges(fixings, paths, seed, replicate)


@lru_cache(maxsize=2)
def _kept_bridges(fixings: int, paths: int, seed: int, replicate: int) -> list[np.ndarray]:
    return list(_bridges(fixings, paths, seed, replicate))


def _bridges(fixings: int, paths: int, seed: int, replicate: int) -> Iterator[np.ndarray]:
    from scipy.fft import dst  # slow to import, and often not needed
    from scipy.stats.qmc import Sobol

    leading = min(_SOBOL_COMPONENTS, fixings - 1)
    sobol = Sobol(max(leading, 1), rng=np.random.default_rng([seed, replicate]))
    sizes = 0.5 / (math.sqrt(fixings) * np.sin(np.arange(1, fixings) * np.pi / (2 * fixings)))
    count = min(paths, 1 << max(int(math.log2(_POINTS_AT_ONCE / fixings)), 0))
    for first in range(0, paths, count):
        block = np.zeros((count, fixings), dtype=np.float32)
        if leading:
            normals = RandomStreams.for_paths(seed, replicate * paths + first, count).normals(
                Use.SHAPE, fixings - 1
            )
            normals[:, :leading] = ndtri(sobol.random(count) + 2.0**-31)
            block[:, :-1] = dst(
                normals * sizes.astype(np.float32), type=1, norm="ortho", overwrite_x=True
            )
        yield block


class Thresholds:
    """For an open trade, over its watched fixings. `times` and `slopes` are their tᵢ and aᵢ."""

    def __init__(self, trade: Trade) -> None:
        self.trade, (self.clock,) = trade, trade.clocks
        self.skipped, self._root = int(trade.fixings_skipped), math.sqrt(trade.maturity)
        numbers = np.arange(self.skipped + 1, trade.observations + 1)
        self.times = numbers * (trade.maturity / trade.observations)
        self.slopes = self.times / self._root
        self._rank, self._size, self._past = _order_statistic(trade, len(numbers))

    def centres(self, unit_bridges: np.ndarray) -> np.ndarray:
        """The mirrored ln(S/spot)/σ at each watched fixing, if Z is 0."""
        drift = self.clock.side * self.trade.drift * self.times
        return np.asarray(unit_bridges[:, self.skipped :] * self._root + drift.astype(np.float32))

    def at_each_fixing(self, centres: np.ndarray, spot: float) -> Floats:
        """The Z above which the clause is met at each. The threshold is their running minimum."""
        checkpoint()
        if self.trade.counts == "average":
            return self._of_averages(centres.astype(float), spot)
        found = window_ranks(self._to_pass(centres, spot), self._size, self._rank)
        return np.clip(found, -FURTHEST, FURTHEST, dtype=float)

    def at_maturity(self, centres: np.ndarray, spot: float) -> Floats:
        """The last threshold alone."""
        if self.trade.counts == "average":
            return self.at_each_fixing(centres, spot).min(axis=1)
        checkpoint()
        each, size = self._to_pass(centres, spot), self._size
        if self.trade.counts == "cumulative":
            found = np.partition(each[:, size - 1 :], self._rank - 1, axis=1)[:, self._rank - 1]
        else:
            found = lowest_rank(each, size, self._rank)
        return np.clip(found, -FURTHEST, FURTHEST, dtype=float)

    def _to_pass(self, centres: np.ndarray, spot: float) -> np.ndarray:
        """The Z that puts each fixing beyond, after the known fixings of the first lookback."""
        level = self.clock.side * float(log_ratio(self.clock.level, spot)) / self.trade.vol
        each = np.empty((len(centres), len(self._past) + len(self.times)), dtype=np.float32)
        each[:, : len(self._past)] = self._past
        np.multiply(
            level - centres, (1 / self.slopes).astype(np.float32), out=each[:, len(self._past) :]
        )
        return each

    def _of_averages(self, centres: Floats, spot: float) -> Floats:
        """The log of a window's sum is nearly linear in Z, so a short polynomial stands for it."""
        t, side, window = self.trade, self.clock.side, self._size
        past = np.array(t.recent or ()) / spot
        past = past[max(len(past) - window + 1, 0) :]
        bend = t.vol * window * t.maturity / t.observations / self._root
        points = chebyshev.chebpts1(3 + math.ceil(4 * math.sqrt(bend) + 16 * bend))
        closes = np.empty((len(points), len(centres), len(past) + centres.shape[1]))
        closes[..., : len(past)] = past
        rises = np.exp(side * t.vol * FURTHEST * points[:, None, None] * self.slopes)
        np.multiply(np.exp(side * t.vol * centres), rises, out=closes[..., len(past) :])
        gaps = side * np.log(window_sums(closes, window) * (spot / (window * t.barrier)))
        to_powers = np.linalg.inv(polynomial.polyvander(points, len(points) - 1))
        powers = np.tensordot(to_powers, gaps, 1)
        z = np.clip(-powers[0] / np.maximum(powers[1], 1e-12), -1.0, 1.0)
        for _ in range(2 + math.ceil(3 * bend) + 2 * bool(len(past))):  # Newton's steps
            value, slope = powers[-1], 0.0
            for power in powers[-2::-1]:
                value, slope = value * z + power, slope * z + value
            z = np.clip(z - value / np.maximum(slope, 1e-12), -1.0, 1.0)
        too_soon = np.ones((len(z), len(self.times) - z.shape[1]))
        return FURTHEST * np.hstack([too_soon, z])


def _order_statistic(t: Trade, count: int) -> tuple[int, int, Floats]:
    """The clause as `rank` of the last `size` fixings, and the Z of those before today."""
    (clock,), past = t.clocks, np.zeros(0, dtype=bool)
    rank = size = t.fixings_in(clock.window)
    if t.counts == "rolling":
        past = t.past_beyond(clock)
        size = min(t.fixings_in(t.lookback), len(past) + count)
    elif t.counts == "consecutive":
        rank = size = min(size, count + 1)
        past = np.ones(int(size - t.fixings_needed(clock)), dtype=bool)
    elif t.counts == "cumulative":
        rank, size = t.fixings_needed(clock), count
    known = np.append(np.zeros(int(size), dtype=bool), past)[len(past) + 1 :]
    return int(rank), int(size), np.where(known, -np.inf, np.inf)


def trigger_ranges(thresholds: Floats) -> tuple[np.ndarray, np.ndarray, Floats, Floats]:
    """Each path and fixing at which the trigger can come, and the range of Z that brings it."""
    lowest = np.minimum.accumulate(thresholds, axis=1)
    before = np.hstack([np.full((len(lowest), 1), FURTHEST), lowest[:, :-1]])
    rows, fixings = np.nonzero(lowest < before)
    return rows, fixings, lowest[rows, fixings], before[rows, fixings]
