"""A Markov chain that stands for the count of "m of the last n closes".

Its states are the labels of `patterns.py`. The move from a label after a hit or a miss is random,
with the frequencies that are seen along a seeded Gaussian walk. The order of a walk's hits and
misses does not depend on its scale, and given where the walk ends it does not depend on its drift,
so one chain serves every trade with that m and n.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from threading import Lock
from typing import Any, NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from pricing.kernels.sweep import patterns as label
from pricing.kernels.sweep.patterns import EMPTY, FULL, Patterns, nearest
from pricing.numerics.arrays import Floats, Integers, Mask
from pricing.numerics.interruption import checkpoint


class Fineness(NamedTuple):
    """How closely a chain follows the count."""

    closes: int
    """About how many closes of the walk are counted."""
    levels: int
    """The number of values to which the mean age of the hits is rounded."""
    opening_levels: int
    """The number of values to which that age is rounded in the opening labels."""
    longest_run: int = 1
    """The latest run of like closes is followed up to this length."""


_RARE, _RARE_OPENING = 25, 3  # A label that is seen less often is merged with the nearest one.
# The weight of a move that is known to be possible, against 1 for each one seen.
_PSEUDOCOUNT = 1e-3
_WALKS_AT_ONCE = 2**14
_CACHED_BYTES = 24e6


@dataclass(frozen=True)
class Layer:
    """States that are stepped together, in the order of their `labels`.

    `moves` is a sparse matrix with two rows for each state: after a miss, and after a hit. Its
    columns are the counts from 0 to m - 1, the states of the main layer, and then those of the
    next opening layer. A miss leads both to a state and to that state's count.
    """

    labels: Integers
    moves: Any

    @cached_property
    def hits(self) -> Integers:
        return label.hits_of(self.labels)

    @cached_property
    def after_a_miss(self) -> int:
        """The number of states whose last close is a miss. They come first in the layer."""
        return int(np.count_nonzero(~label.ends_in_a_hit(self.labels)))

    @cached_property
    def runs(self) -> Integers:
        """The places of the unbroken runs of 1, 2, 3 and more hits."""
        return np.flatnonzero(label.misses_of(self.labels) == 0)

    @cached_property
    def transposed(self) -> Any:
        return self.moves.T

    def __len__(self) -> int:
        return len(self.labels)


@dataclass(frozen=True)
class CountChain:
    """A chain's layers. `main` serves at every close, and `opening[i]` only after close i + 1."""

    main: Layer
    opening: tuple[Layer, ...]

    def opening_after(self, close: int) -> tuple[Layer, ...]:
        """Return the opening layer that serves just after `close`, as a tuple of one or none."""
        return self.opening[close - 1 : close] if close > 0 else ()

    @property
    def bytes(self) -> int:
        return sum(12 * each.moves.nnz + 24 * len(each) for each in (self.main, *self.opening))


@cached(LRUCache(_CACHED_BYTES, getsizeof=lambda chain: chain.bytes), lock=Lock())
def count_chain(window: int, lookback: int, fineness: Fineness) -> CountChain:
    """The chain for `window` of the last `lookback` closes. It is the same on every call."""
    from scipy.sparse import csr_array, diags_array  # slow to import, and often not needed

    before, after, hit, weights = _counted_moves(window, lookback, fineness)
    labels = _frequent_labels(before, weights)
    rows, goes_on = 2 * nearest(labels, before) + hit, (after != EMPTY) & (after != FULL)
    totals = np.bincount(rows, weights, 2 * len(labels))
    # Each move is entered under the state that it leads to, and a miss under its count as well.
    to_count = goes_on & ~hit
    columns = np.append(label.hits_of(after[to_count]), window + nearest(labels, after[goes_on]))
    entries = np.append(np.flatnonzero(to_count), np.flatnonzero(goes_on))
    shape = 2 * len(labels), window + len(labels)
    moves = csr_array((weights[entries], (rows[entries], columns)), shape)
    moves = diags_array(1 / np.maximum(totals, _PSEUDOCOUNT)) @ moves
    # A state that was never seen to make one of its two moves borrows it from the nearest that was.
    seen = [np.flatnonzero(totals[side::2]) for side in (0, 1)]
    lenders = [2 * each[nearest(labels[each], labels)] + side for side, each in enumerate(seen)]
    moves = moves[np.column_stack(lenders).ravel()]

    ends = np.searchsorted(label.opening_close_of(labels), np.arange(1, lookback + 2))
    shared, layers = window + ends[0], []
    for low, high, next_high in zip([0, *ends], ends, ends[1:], strict=False):
        own = moves[2 * low : 2 * high]
        # The next opening layer's columns follow the main ones directly.
        columns = np.where(own.indices < shared, own.indices, own.indices - (high - ends[0]))
        shape = own.shape[0], shared + (next_high - high) * (low > 0)
        arrays = own.data, columns.astype(np.int32), own.indptr.astype(np.int32)
        layers.append(Layer(labels[low:high], csr_array(arrays, shape)))
    return CountChain(layers[0], tuple(layers[1:]))


def _frequent_labels(labels: Integers, weights: Floats) -> Integers:
    """Return, sorted, the labels that are seen often and the most frequent one of each cell."""
    distinct, places = np.unique(labels, return_inverse=True)
    seen, cells = np.bincount(places, weights), label.cells_of(distinct)
    kept = seen >= np.where(label.opening_close_of(distinct), _RARE_OPENING, _RARE)
    order = np.lexsort((-seen, cells))
    kept[order[np.diff(cells[order], prepend=-1) > 0]] = True
    return distinct[kept]


def _counted_moves(
    window: int, lookback: int, fineness: Fineness
) -> tuple[Integers, Integers, Mask, Floats]:
    """Each move's label before and after, whether it is a hit, and how often it was seen."""
    moves, weights = np.zeros(0, dtype=np.int64), np.zeros(0)
    for batch, weight in _batches_of_moves(window, lookback, fineness):
        distinct, counts = np.unique(batch, return_counts=True)
        moves, weights = np.append(moves, distinct), np.append(weights, weight * counts)
    moves, places = np.unique(moves, return_inverse=True)
    before, after = moves >> 31, moves & FULL
    return before, after, label.ends_in_a_hit(after), np.bincount(places, weights).astype(float)


def _batches_of_moves(
    window: int, lookback: int, fineness: Fineness
) -> Iterator[tuple[Integers, float]]:
    """Yield batches of moves with their weights. A move packs its two labels in one integer."""
    most_misses, random = lookback - window, np.random.default_rng(0)

    def main_labels(now: Patterns) -> Integers:
        return now.labels(window, lookback, fineness.levels, fineness.longest_run)

    def opening_labels(now: Patterns) -> Integers:
        return now.opening_labels(fineness.opening_levels, fineness.longest_run)

    def moved(now: Patterns, hit: Mask, opening: bool) -> tuple[Patterns, Integers]:
        """Return the patterns and their labels after one more close.

        An opening label leads to another, until a trigger or until a hit is forgotten.
        """
        later = now.after(hit, most_misses)
        if not opening:
            return later, main_labels(later)
        found = opening_labels(later)
        ended = np.flatnonzero((later.hits < now.hits) | (later.hits >= window))
        found[ended] = main_labels(later.take(ended))
        return later, found

    def walked(now: Patterns, depth: Floats, opening: bool) -> Integers:
        """Return the moves of random walks that start `depth` beyond the barrier.

        A walk ends when it triggers, when its hits are all forgotten, or when it leaves the opening
        labels.
        """
        labels, moves = (opening_labels if opening else main_labels)(now), []
        while len(depth):
            checkpoint()
            depth = depth + random.standard_normal(len(depth), dtype=np.float32)
            now, later = moved(now, depth > 0, opening)
            moves.append(labels << 31 | later)
            goes_on = label.opening_close_of(later) > 0 if opening else later != EMPTY
            going = np.flatnonzero(goes_on & (later != FULL))
            depth, now, labels = depth[going], now.take(going), later[going]
        return np.concatenate(moves)

    def overshoots(count: int) -> Floats:
        """How far past the barrier a walk is when it has just crossed it."""
        return np.asarray(random.random(count) * random.rayleigh(size=count))

    # The simplest patterns make sure that every cell has both of its moves.
    simple = Patterns.with_one_gap(window, lookback)
    for opening, hit in product((False, True), repeat=2):
        before = (opening_labels if opening else main_labels)(simple)
        yield before << 31 | moved(simple, np.full(len(before), hit), opening)[1], _PSEUDOCOUNT

    # A walk lasts about 1.6 √(m (z + 1)) closes, where z = n - m.
    walks = int(fineness.closes / (1.6 * math.sqrt(window * (most_misses + 1))))
    for first in range(0, walks, _WALKS_AT_ONCE):
        count = min(walks - first, _WALKS_AT_ONCE)
        yield walked(Patterns.runs(np.ones(count, np.int64)), overshoots(count), False), 1.0
        # An opening walk starts at its first miss. A long first run is rare, but is the rule for
        # a price that starts well beyond the barrier, so every length is drawn about as often.
        lengths = 1 + ((window - 1) * np.linspace(0, 1, count, endpoint=False) ** 1.5).astype(int)
        missed = Patterns.runs(lengths).after(np.zeros(count, dtype=bool), most_misses)
        yield walked(missed, -overshoots(count), True), 1.0
