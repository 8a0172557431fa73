"""A trigger with fixings as an automaton: states, and a move for each zone between the levels."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import comb

from pricing.contracts.trades import Clock, Trade, Trades
from pricing.numerics.arrays import Floats, Integers, Mask
from pricing.numerics.interruption import checkpoint

TRIGGERED, NEVER, START = 0, 1, 2
"""The first states. The first two are never left."""
_FULL = -1
_MOST_PATTERNS = 1_000  # enough for any clause on the last twelve fixings


class Automaton(NamedTuple):
    """`moves` has a row for each state and a column for each zone, from the lowest.

    `first` is the fewest fixings that lead to each state, and `needs` the fewest that lead from it
    to the trigger.
    """

    moves: Integers
    first: Integers
    needs: Floats


class _Counter(NamedTuple):
    """One clock, in fixings. Its state is a count, or for a lookback the latest fixings as bits."""

    beyond: tuple[bool, ...]  # by zone
    window: int
    resets: bool
    lookback: int  # 0 if nothing is forgotten
    start: int

    def after(self, state: int, zone: int) -> int:
        if state == _FULL:
            return _FULL
        if self.lookback:
            state = (state << 1 | self.beyond[zone]) & ((1 << self.lookback) - 1)
            return _FULL if state.bit_count() >= self.window else self.shortened(state)
        state = state + 1 if self.beyond[zone] else 0 if self.resets else state
        return _FULL if state >= self.window else state

    def shortened(self, bits: int) -> int:
        """Forget the fixings that so many misses have followed that they are in no full window."""
        misses = ~bits
        for _ in range(self.lookback - self.window):
            misses &= misses - 1
        return bits & ((misses & -misses) - 1) & ((1 << (self.lookback - 1)) - 1)


def levels_of(trade: Trade) -> list[float]:
    return sorted({clock.level for clock in trade.clocks})


def has_too_many_patterns(trades: Trades) -> Mask:
    """Where a lookback is too long for an automaton."""
    t = trades
    if t.counts != "rolling":
        return np.zeros(len(t), dtype=bool)
    window, lookback = t.fixings_in(t.window), t.fixings_in(t.lookback)
    # Unless a fixing can be forgotten before the window fills, a count will do.
    known = len(t.recent) if t.recent else window - t.fixings_needed(t.clocks[0])
    forgets = (window < lookback) & (lookback < t.observations - t.fixings_skipped + known)
    return forgets & (comb(lookback, window - 1) > _MOST_PATTERNS) & (t.maturity > 0)


def count_states(trade: Trade, fixings: int) -> float:
    """About how many states the automaton has, found without building it."""
    counters = [_counter(trade, clock, fixings) for clock in trade.clocks]
    sizes = [math.comb(c.lookback, c.window - 1) if c.lookback else c.window for c in counters]
    return float(min(2 + sum(sizes) * (2 if trade.needs_all else 1), 10**12))


def automaton_of(trade: Trade, fixings: int) -> Automaton:
    """For an open trade, good for that many watched `fixings`."""
    return _built(tuple(_counter(trade, c, fixings) for c in trade.clocks), trade.needs_all)


def _counter(t: Trade, clock: Clock[float], fixings: int) -> _Counter:
    levels = levels_of(t)
    beyond = tuple(
        (zone > levels.index(clock.level)) == (clock.side > 0) for zone in range(len(levels) + 1)
    )
    window, needed = t.fixings_in(clock.window), t.fixings_needed(clock)
    resets = clock.counts in ("consecutive", "touch")
    if clock.counts == "rolling":
        past, lookback = t.past_beyond(clock), t.fixings_in(t.lookback)
        if window < lookback < fixings + len(past):
            counter = _Counter(beyond, int(window), False, int(lookback), 0)
            return counter._replace(
                start=counter.shortened(sum(int(hit) << age for age, hit in enumerate(past[::-1])))
            )
        if resets := window >= lookback:
            needed = window - np.append(past[::-1], False).argmin()
    # All counts above the number of fixings are alike.
    needed = min(needed, fixings + 1)
    window = min(window, fixings + 1) if resets else needed
    return _Counter(beyond, int(window), bool(resets), 0, int(window - needed))


@lru_cache(maxsize=16)
def _built(counters: tuple[_Counter, ...], needs_all: bool) -> Automaton:
    """By a search outwards from today's state."""
    zones, done = range(len(counters[0].beyond)), all if needs_all else any
    states = [tuple(counter.start for counter in counters)]
    numbers, first = {states[0]: START}, [0, 0, 0]
    moves = [[TRIGGERED] * len(zones), [NEVER] * len(zones)]
    for state in states:
        checkpoint()
        moves.append([])
        for zone in zones:
            after = tuple(c.after(own, zone) for c, own in zip(counters, state, strict=True))
            if done(own == _FULL for own in after):
                numbers[after] = TRIGGERED
            elif after not in numbers:
                numbers[after] = len(first)
                first.append(first[numbers[state]] + 1)
                states.append(after)
            moves[-1].append(numbers[after])
    from scipy.sparse import csr_array  # slow to import, and often not needed
    from scipy.sparse.csgraph import dijkstra

    table = np.array(moves)
    sources = np.repeat(np.arange(len(table)), len(zones))
    backwards = csr_array((np.ones(table.size), (table.ravel(), sources)), shape=(len(table),) * 2)
    return Automaton(
        table, np.array(first), dijkstra(backwards, indices=TRIGGERED, unweighted=True)
    )
