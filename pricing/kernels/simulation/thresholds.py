"""When a one-sided clause with fixings triggers, as a function of the path's last point.

Write the Brownian motion at fixing i as Bᵢ + aᵢZ, with B its bridge, aᵢ = tᵢ/√T and Z a standard
normal, all mirrored so that the clock runs above. Given B, every fixing rises with Z, so the clause
has triggered by fixing i just when Z is above a threshold, which falls with i.
"""

import math
from collections.abc import Iterator
from threading import Lock

import numpy as np
from cachetools import LRUCache, cached
from numpy.polynomial import chebyshev, polynomial
from scipy.special import ndtri

from pricing.contracts.counter import Counter
from pricing.contracts.trades import Trade
from pricing.kernels.simulation.random_numbers import RandomStreams, Use
from pricing.numerics.arrays import Floats, log_ratio
from pricing.numerics.interruption import checkpoint
from pricing.numerics.windows import lowest_rank, window_ranks, window_sums

FURTHEST = 8.0
"""Thresholds are clipped to this many standard deviations."""
_SOBOL_COMPONENTS = 32
_POINTS_AT_ONCE = 2**17
_CACHED_POINTS = 2**20
_SLIGHT_BEND = 0.05  # σ·window/√T, up to which the log of a window's sum is all but linear in Z.


def replicate_groups(fixings: int, paths: int, replicates: int) -> list[range]:
    """Group the replicates, of so many `paths` each, so that small ones share a block."""
    together = max(_POINTS_AT_ONCE // (paths * fixings), 1)
    return [range(replicates)[at : at + together] for at in range(0, replicates, together)]


def bridges(fixings: int, paths: int, seed: int, replicates: range) -> Iterator[np.ndarray]:
    """Yield blocks of Brownian bridges over a life of 1, by replicate, path and fixing.

    `paths` must be a power of two. The bridges' largest principal components, which are sines, come
    from one scrambling of Sobol points for each replicate.
    """
    # Bumped trades and a dragged slider ask for the same bridges again.
    draw = _kept_bridges if paths * fixings <= _CACHED_POINTS else _bridges
    each = (draw(fixings, paths, seed, replicate) for replicate in replicates)
    return map(np.stack, zip(*each, strict=True))


def _points_in(blocks: list[np.ndarray]) -> int:
    return sum(block.size for block in blocks)


@cached(LRUCache(2 * _CACHED_POINTS, getsizeof=_points_in), lock=Lock())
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
    """Finds the thresholds on Z at an open trade's watched fixings.

    `times` and `slopes` are the tᵢ and aᵢ of those fixings.
    """

    def __init__(self, trade: Trade) -> None:
        self.trade, (self.clock,) = trade, trade.clocks
        self.skipped, self._root = int(trade.fixings_skipped), math.sqrt(trade.maturity)
        numbers = np.arange(self.skipped + 1, trade.observations + 1)
        self.times = numbers * (trade.maturity / trade.observations)
        self.slopes = self.times / self._root
        self._rank, self._size, self._past = _order_statistic(trade.counters[0], len(numbers))
        self._barred = max(int(trade.fixings_barred) - self.skipped, 0)

    def centres(self, unit_bridges: np.ndarray) -> np.ndarray:
        """The mirrored ln(S/spot)/σ at each watched fixing, if Z is 0."""
        drift = self.clock.side * self.trade.drift * self.times
        return np.asarray(unit_bridges[:, self.skipped :] * self._root + drift.astype(np.float32))

    def at_each_fixing(self, centres: np.ndarray, spots: Floats) -> Iterator[np.ndarray]:
        """For each spot, the Z above which the clause is met at each fixing.

        The threshold of the trigger is their running minimum.
        """
        if self.trade.counts == "average":
            each = self._of_averages(centres, spots)
        else:
            each = (window_ranks(self._to_pass(centres, s), self._size, self._rank) for s in spots)
        for found in each:
            checkpoint()
            found = np.clip(found, -FURTHEST, FURTHEST)
            found[:, : self._barred] = FURTHEST
            yield found

    def at_maturity(self, centres: np.ndarray, spots: Floats) -> Iterator[Floats]:
        """For each spot, the Z above which the clause has triggered by maturity."""
        if self.trade.counts == "average" or self._barred:
            for found in self.at_each_fixing(centres, spots):
                yield found.min(axis=1).astype(float)
            return
        for spot in spots:
            checkpoint()
            each, size, rank = self._to_pass(centres, spot), self._size, self._rank
            if self.trade.counts == "cumulative" and size <= len(self.times):
                found = np.partition(each[:, size - 1 :], rank - 1, axis=1)[:, rank - 1]
            else:
                found = lowest_rank(each, size, rank)
            yield np.clip(found, -FURTHEST, FURTHEST, dtype=float)

    def _to_pass(self, centres: np.ndarray, spot: float) -> np.ndarray:
        """The Z above which each fixing is a hit, preceded by ±∞ for the closes already known."""
        level = self.clock.side * float(log_ratio(self.clock.level, spot)) / self.trade.vol
        each = np.empty((len(centres), len(self._past) + len(self.times)), dtype=np.float32)
        each[:, : len(self._past)] = self._past
        np.multiply(
            level - centres, (1 / self.slopes).astype(np.float32), out=each[:, len(self._past) :]
        )
        return each

    def _of_averages(self, centres: np.ndarray, spots: Floats) -> Iterator[np.ndarray]:
        """For each spot, the Z at which each window's average meets the barrier.

        The log of a window's sum is nearly linear in Z, so a short polynomial stands for it.

        With no `recent` closes the spot only adds a constant, so the spots share the polynomials.
        """
        t, side, window = self.trade, self.clock.side, self._size
        past = np.array(t.recent or ())
        past = past[max(len(past) - window + 1, 0) :]
        bend = t.vol * window * t.maturity / t.observations / self._root
        steps = 1 + math.ceil(3 * bend) + (bend > _SLIGHT_BEND) + 2 * bool(len(past))
        shared = None if len(past) else self._polynomials(centres, past, bend)
        for spot in spots.tolist():
            powers = self._polynomials(centres, past / spot, bend) if shared is None else shared
            constant = powers[0] + side * math.log(spot / (window * t.barrier))
            z = np.clip(-constant / np.maximum(powers[1], 1e-12), -1.0, 1.0)
            for _ in range(steps):  # Newton's method
                value, slope = powers[-1], 0.0
                for power in (*powers[-2:0:-1], constant):
                    value, slope = value * z + power, slope * z + value
                z = np.clip(z - value / np.maximum(slope, 1e-12), -1.0, 1.0)
            too_soon = np.ones((len(z), len(self.times) - z.shape[1]), dtype=z.dtype)
            yield FURTHEST * np.hstack([too_soon, z])

    def _polynomials(self, centres: np.ndarray, past: Floats, bend: float) -> np.ndarray:
        """The mirrored log of each window's sum over the spot, in rising powers of Z/FURTHEST.

        Single precision is enough for a polynomial of low degree, and is twice as fast.
        """
        t, side = self.trade, self.clock.side
        points = chebyshev.chebpts1(3 + math.ceil(4 * math.sqrt(bend) + 16 * bend))
        kind = np.float32 if bend <= _SLIGHT_BEND else np.float64
        closes = np.empty((len(points), len(centres), len(past) + centres.shape[1]), dtype=kind)
        closes[..., : len(past)] = past
        rises = np.exp(side * t.vol * FURTHEST * points[:, None, None] * self.slopes).astype(kind)
        np.multiply(np.exp(side * t.vol * centres, dtype=kind), rises, out=closes[..., len(past) :])
        to_powers = side * np.linalg.inv(polynomial.polyvander(points, len(points) - 1))
        return np.tensordot(to_powers.astype(kind), np.log(window_sums(closes, self._size)), 1)


def _order_statistic(counter: Counter, count: int) -> tuple[int, int, Floats]:
    """Restate a clause over `count` fixings as "`rank` hits among the last `size`".

    Return `rank`, `size` and the thresholds of the closes before the first fixing: -∞ for a hit and
    +∞ for a miss.
    """
    rank = size = counter.window
    if counter.counts == "average":
        return rank, size, np.zeros(0)
    hits = np.zeros(0, dtype=bool)
    if counter.counts == "rolling":
        size = int(min(counter.lookback, counter.known + count))
        hits = np.diff(counter.known_hits(np.arange(size)))[::-1] > 0
    elif counter.resets:
        rank = size = min(size, count + 1)
        hits = np.ones(max(size - counter.window + counter.count, 0), dtype=bool)
    else:
        rank, size = max(rank - counter.count, 0), count
        if not rank:  # The count is full already, and only waits for `trigger_from`.
            rank, size, hits = 1, count + 1, np.ones(1, dtype=bool)
    known = np.append(np.zeros(size, dtype=bool), hits)[len(hits) + 1 :]
    return rank, size, np.where(known, -np.inf, np.inf)


def trigger_ranges(thresholds: np.ndarray) -> tuple[np.ndarray, np.ndarray, Floats, Floats]:
    """Each path and fixing at which the trigger can come, and the range of Z that brings it."""
    lowest = np.full((len(thresholds), thresholds.shape[1] + 1), FURTHEST, thresholds.dtype)
    np.minimum.accumulate(thresholds, axis=1, out=lowest[:, 1:])
    rows, fixings = np.divmod(np.flatnonzero(lowest[:, 1:] < lowest[:, :-1]), thresholds.shape[1])
    return (
        rows,
        fixings,
        lowest[rows, fixings + 1].astype(float),
        lowest[rows, fixings].astype(float),
    )
