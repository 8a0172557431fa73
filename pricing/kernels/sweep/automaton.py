"""A trigger with fixings as an automaton: states, and a move for each zone between the levels."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import comb

from pricing.contracts.counter import Counter
from pricing.contracts.trades import Trade, Trades
from pricing.numerics.arrays import Floats, Integers, Mask
from pricing.numerics.interruption import checkpoint

TRIGGERED, NEVER, START = 0, 1, 2
"""The numbers of the first three states. `TRIGGERED` and `NEVER` are absorbing."""
_FULL = -1
_MOST_PATTERNS = 1_000  # This is enough for any clause on the last twelve fixings.


class Automaton(NamedTuple):
    """A trigger's transition table. `moves` gives the next state by state and by zone.

    Zones are numbered from the lowest price. `barred_moves` is the table for a close at which the
    trigger cannot come. `first` is the fewest fixings that lead to each state, and `needs` the
    fewest that lead from each state to the trigger.
    """

    moves: Integers
    barred_moves: Integers
    first: Integers
    needs: Floats


def levels_of(trade: Trade) -> list[float]:
    return sorted({clock.level for clock in trade.clocks})


def has_too_many_patterns(trades: Trades) -> Mask:
    """Mark the trades whose lookback has too many patterns for an automaton."""
    t = trades
    if t.counts != "rolling":
        return np.zeros(len(t), dtype=bool)
    window, lookback = t.fixings_in(t.window), t.fixings_in(t.lookback)
    # Unless a fixing can be forgotten before the window fills, a count will do.
    known = len(t.recent) if t.recent else window - t.fixings_needed(t.clocks[0])
    forgets = (window < lookback) & (lookback < t.observations - t.fixings_skipped + known)
    return forgets & (comb(lookback, window - 1) > _MOST_PATTERNS) & (t.maturity > 0)


def fits_an_automaton(counters: tuple[Counter, ...]) -> bool:
    """Whether counters that `simplest_counters` gave have few enough patterns to follow exactly."""
    return all(c.counts != "rolling" or _size(c) <= _MOST_PATTERNS for c in counters)


def count_states(counters: tuple[Counter, ...], needs_all: bool) -> float:
    """About how many states the automaton has, found without building it."""
    return float(min(2 + sum(map(_size, counters)) * (2 if needs_all else 1), 10**12))


def _size(counter: Counter) -> float:
    rolling = counter.counts == "rolling"
    return float(comb(counter.lookback, counter.window - 1)) if rolling else counter.window


def simplest_counters(trade: Trade) -> tuple[tuple[Counter, ...], int]:
    """The simplest counters that trigger when an open trade's do, and how many fixings they skip.

    A counter's level is its index among the trade's levels, so that trades can share an automaton.
    """
    levels, unwatched = levels_of(trade), int(trade.fixings_skipped)
    counters = trade.counters
    if trade.counts == "rolling" and trade.trigger_from:
        # Only the closes in the first window that can trigger matter. None of them drops out
        # before then, so a count that fills sooner is sure to trigger at the first allowed close.
        (counter,), barred = counters, int(trade.fixings_barred)
        kept = max(int(counter.lookback) - 1 - barred, 0)
        past = counter.past[max(len(counter.past) - kept, 0) :]
        counters = (replace(counter, past=past, elapsed=min(counter.elapsed, kept)),)
        unwatched = max(unwatched, barred + 1 - int(counter.lookback))
    fixings = int(trade.observations) - unwatched
    simplest = []
    for counter, clock in zip(counters, trade.clocks, strict=True):
        if trade.starts_filled(clock):
            counter = Counter("cumulative", counter.level, counter.side, 0)
        simplest.append(_simplest(counter, levels.index(counter.level), fixings))
    return tuple(simplest), unwatched


def _simplest(c: Counter, level: int, fixings: int) -> Counter:
    if c.counts == "rolling" and c.window >= c.lookback:
        c = replace(c, counts="consecutive", lookback=math.inf)
    if c.counts == "rolling" and c.lookback < fixings + c.known:
        hits = np.diff(c.known_hits(np.arange(min(c.known, c.lookback) + 1)))[::-1]
        past = tuple((level + c.side * (2.0 * hits - 1)).tolist())
        return Counter("rolling", level, c.side, c.window, c.lookback, past)
    # All counts above the number of fixings are alike.
    needed = min(c.window - c.count, fixings + 1)
    if not c.resets:
        return Counter("cumulative", level, c.side, max(needed, 0))
    window = min(c.window, fixings + 1)
    return Counter("consecutive", level, c.side, window, elapsed=window - max(needed, 1))


def _start(counter: Counter) -> int:
    """Return a clock's state today: its count, or for a lookback the latest closes as bits."""
    if counter.counts != "rolling":
        return counter.elapsed if counter.window else _FULL
    hits = counter.beyond(np.array(counter.past[::-1]))
    return _shortened(counter, sum(int(hit) << age for age, hit in enumerate(hits)))


def _after(counter: Counter, state: int, zone: int, can_fill: bool) -> int:
    """A clock's next state. Unless it `can_fill`, a run stops one short of the window."""
    if state == _FULL:
        return _FULL
    hit = (zone > counter.level) == (counter.side > 0)
    if counter.counts == "rolling":
        state = (state << 1 | hit) & ((1 << int(counter.lookback)) - 1)
        return _FULL if state.bit_count() >= counter.window else _shortened(counter, state)
    state = state + 1 if hit else 0 if counter.resets else state
    if state < counter.window:
        return state
    return _FULL if can_fill or not counter.resets else state - 1


def _shortened(counter: Counter, bits: int) -> int:
    """Drop from `bits` the closes that too many misses have followed to be in any full window."""
    misses, lookback = ~bits, int(counter.lookback)
    for _ in range(lookback - counter.window):
        misses &= misses - 1
    return bits & ((misses & -misses) - 1) & ((1 << (lookback - 1)) - 1)


@lru_cache(maxsize=16)
def automaton_of(counters: tuple[Counter, ...], needs_all: bool) -> Automaton:
    """The automaton of counters that `simplest_counters` gave, by a search from today's state."""
    zones, done = range(2 + int(max(c.level for c in counters))), all if needs_all else any
    states = [tuple(map(_start, counters))]
    numbers, first = {states[0]: START}, [0, 0, 0]
    moves = [[[TRIGGERED] * len(zones)] * 2, [[NEVER] * len(zones)] * 2]

    def move(state: tuple[int, ...], zone: int, can_fill: bool, depth: int) -> int:
        after = tuple(_after(*each, zone, can_fill) for each in zip(counters, state, strict=True))
        if done(own == _FULL for own in after):
            return TRIGGERED
        if after not in numbers:
            numbers[after] = len(first)
            first.append(depth)
            states.append(after)
        return numbers[after]

    for state in states:
        checkpoint()
        depth = first[numbers[state]] + 1
        usual = [move(state, zone, True, depth) for zone in zones]
        barred = [
            to if to != TRIGGERED or needs_all else move(state, zone, False, depth)
            for zone, to in enumerate(usual)
        ]
        moves.append([usual, barred])
    from scipy.sparse import csr_array  # slow to import, and often not needed
    from scipy.sparse.csgraph import dijkstra

    table, barred_table = np.array(moves).swapaxes(0, 1)
    sources = np.repeat(np.arange(len(table)), len(zones))
    backwards = csr_array((np.ones(table.size), (table.ravel(), sources)), shape=(len(table),) * 2)
    needs = dijkstra(backwards, indices=TRIGGERED, unweighted=True)
    return Automaton(table, barred_table, np.array(first), needs)
