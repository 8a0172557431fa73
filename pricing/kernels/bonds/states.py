"""The counts of all a bond's clauses together, as the states of the sweep.

Each clause counts its consecutive hits, and a row of the table is one combination of those counts.
Only the combinations that can be reached at a close have rows then, so the call's states add to the
others' and do not multiply them. A long lookback is a consecutive count plus an `Excess`, which is
worked out with the other clauses' counts at zero.
"""

import math
from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from pricing.contracts.bonds.trade import BondTrade, Clause
from pricing.kernels.bonds.layout import Resolution, point_of
from pricing.kernels.sweep.band import Band
from pricing.kernels.sweep.count_chain import CountChain, count_chain
from pricing.kernels.sweep.excess import Excess
from pricing.kernels.sweep.graded import GradedStepper
from pricing.kernels.sweep.states import States
from pricing.kernels.sweep.stepper import Stepper
from pricing.numerics.arrays import Floats, Integers
from pricing.numerics.interruption import checkpoint

EMPTY = 0
"""The row in which every count is zero."""
_BAND_DEVIATIONS = 4.2


class ClauseStates:
    """One clause's states: runs of 0 to m - 1 hits, then `full`, which means that it has triggered.

    With a long lookback, the closes before today can help to fill the window, but not once the
    count has started again. Until they are too old to matter, a count that has not started again
    has m further states of its own, which begin at `with_past`.
    """

    def __init__(self, clause: Clause) -> None:
        # Only the closes in the first window that can trigger matter. None of them drops out
        # before then, so a count that fills sooner is sure to trigger at the first allowed close.
        self.unwatched = max(clause.unwatched, clause.first - clause.lookback)
        counter = clause.knowing(clause.known_hits[clause.first :]).counter
        self.clause, self.counter, self.full = clause, counter, counter.window
        self.with_past, self.is_long = self.full + 1, clause.has_long_lookback
        remembered = counter.known_hits(clause.lookback - np.arange(1, clause.lookback))
        self.needed = (self.full - remembered[remembered > 0]).astype(int).tolist() * self.is_long
        """The new hits that fill the window at each close at which the past still matters."""
        self.start = min(counter.count, self.full)
        if self.is_long and self.start < self.full:
            self.start = self.with_past if self.needed else 0

    def phase(self, fixing: int) -> Hashable:
        """Fixings with the same phase have the same `moves`."""
        needed = self.needed[fixing - 1] if fixing <= len(self.needed) else None
        return fixing <= self.unwatched, fixing <= self.clause.first, needed

    def moves(self, fixing: int) -> Integers:
        """The next state from each state, after a miss and after a hit."""
        full, states = self.full, np.arange(2 * self.full + 1)
        if fixing <= self.unwatched:
            return np.column_stack([states, states])
        runs = np.concatenate([states[:full], [0], states[:full]])
        moves = np.column_stack([0 * runs, runs + 1])
        if fixing <= len(self.needed):
            own = moves[self.with_past :]
            own[:] = np.where(own >= max(self.needed[fixing - 1], 1), full, own + self.with_past)
        if fixing <= self.clause.first:
            moves[full] = full
        return moves


class LookbackChain(NamedTuple):
    """A long lookback's `excess` over its consecutive count, which applies up to close `last`.

    `place` is the clause's index, and the states of its runs begin at `first`.
    """

    place: int
    first: int
    last: int
    excess: Excess


class Stage:
    """The table's rows just after a close. `states[i, j]` is clause i's state in row j."""

    def __init__(self, states: Integers) -> None:
        self.states = states
        self.rows = cache(self._rows)
        self.runs = cache(self._runs)

    def _rows(self, place: int, state: int) -> Integers | slice:
        """The rows in which the clause at index `place` is in `state`."""
        return _as_slice(np.flatnonzero(self.states[place] == state))

    def _runs(self, place: int, first: int, count: int) -> Integers | slice:
        """The rows for one clause's runs, in order, with the other counts at zero."""
        own = self.states[place]
        alone = self.states.sum(axis=0) == own
        return _as_slice(np.flatnonzero(alone & (own >= first) & (own < first + count)))


def _as_slice(rows: Integers) -> Integers | slice:
    """Evenly spaced rows as a slice, with which NumPy copies nothing."""
    steps = np.unique(np.diff(rows)).tolist() or [1]
    return slice(rows[0], rows[-1] + 1, steps[0]) if len(rows) and len(steps) == 1 else rows


class BondStates(States):
    """The states for one sweep of a bond, backward or forward. They hold the running excesses."""

    unwatched = 0

    def __init__(self, trade: BondTrade, stepper: GradedStepper, resolution: Resolution) -> None:
        self.fixings, self.places = trade.closes, {n: i for i, n in enumerate(trade.live_clauses)}
        self.counts = [ClauseStates(clause) for clause in trade.live_clauses.values()]
        self.chains = [
            chain
            for place, count in enumerate(self.counts)
            if count.is_long
            for chain in _chains(trade, place, count, stepper, resolution)
        ]
        zones = np.arange(len(stepper.levels) + 1)
        self._hits = [
            (zones > np.searchsorted(stepper.levels, point_of(trade, count.clause.parity)))
            == (count.counter.side > 0)
            for count in self.counts
        ]
        self.stages, self._sources = self._reachable()

    @property
    def start(self) -> int:
        """Today's row."""
        return len(self.stages[0].states.T) - 1

    def size(self, fixing: int) -> int:
        return int(self.stages[fixing].states.shape[1])

    def sources(self, fixing: int) -> Integers:
        return self._sources[fixing - 1]

    def triggered(self, name: str, fixing: int) -> Integers | slice | None:
        """The rows in which the named clause triggers at a close, or None if it cannot then."""
        place = self.places.get(name)
        if place is None or fixing < self.counts[place].clause.first:
            return None
        rows = self.stages[fixing].rows(place, self.counts[place].full)
        return rows if isinstance(rows, slice) or len(rows) else None

    def running(self, fixing: int) -> Iterator[tuple[LookbackChain, Integers | slice]]:
        """The chains that are counting at a close, each with the rows of its runs."""
        for chain in self.chains:
            if chain.excess.unwatched < fixing <= chain.last:
                yield chain, self.stages[fixing].runs(chain.place, chain.first, chain.excess.window)

    def count(self, stepper: Stepper, table: Floats, fixing: int) -> Floats:
        nodes, stage = stepper.nodes(fixing), self.stages[fixing]
        for chain, runs in self.running(fixing):
            band = chain.excess.band
            unbroken = chain.excess.step_back(table[runs], nodes, fixing)
            table[stage.rows(chain.place, chain.first + 1)] += unbroken[0] @ band.hits.lift
        for with_past, fresh in self._handovers(fixing):
            with_past.values[:] = fresh.values
        return super().count(stepper, table, fixing)

    def count_forward(self, stepper: Stepper, masses: Floats, fixing: int) -> Floats:
        after, stage = super().count_forward(stepper, masses, fixing), self.stages[fixing]
        for with_past, fresh in self._handovers(fixing):
            fresh.values += with_past.values
        nodes, running = stepper.nodes(fixing), list(self.running(fixing))
        entering = [after[stage.rows(c.place, c.first + 1)].sum(axis=0) for c, _ in running]
        for (chain, runs), own in zip(running, entering, strict=True):
            after[runs] += chain.excess.step_forward(own, chain.excess.window, nodes, fixing)
        return after

    def value_and_error(self, today: Floats) -> tuple[Floats, Floats]:
        """Every row is kept, since today's own choices are still to be made."""
        return today, np.zeros(today.shape[1])

    def _handovers(self, fixing: int) -> Iterator[tuple[Excess, Excess]]:
        """Yield the excess of each count whose past has just expired, and the plain count's."""
        for fresh, chain in zip(self.chains, self.chains[1:], strict=False):
            if chain.first and fixing == chain.last + 1:
                yield chain.excess, fresh.excess

    def _reachable(self) -> tuple[list[Stage], list[Integers]]:
        """The rows today and after each close, and each close's `sources`."""
        shape = [2 * count.full + 1 for count in self.counts]
        strides = np.array([math.prod(shape[at + 1 :]) for at in range(len(shape))], dtype=np.intp)

        def stage_of(keys: Integers) -> Stage:
            return Stage(keys // strides[:, None] % np.array(shape, dtype=np.intp)[:, None])

        keys = np.unique([EMPTY, strides @ np.array([c.start for c in self.counts], dtype=np.intp)])
        stages, sources, settled = [stage_of(keys)], [], None
        for fixing in range(1, self.fixings + 1):
            phase = [count.phase(fixing) for count in self.counts]
            if phase == settled:  # Over most of a long life, nothing changes from close to close.
                stages.append(stages[-1])
                sources.append(sources[-1])
                continue
            checkpoint()
            moved = np.zeros((len(self._hits[0]) if self._hits else 1, len(keys)), dtype=np.intp)
            for count, states, hits, stride in zip(
                self.counts, stages[-1].states, self._hits, strides, strict=True
            ):
                moved += stride * count.moves(fixing)[states, 1 * hits[:, None]]
            runs = [
                strides[chain.place] * (chain.first + np.arange(chain.excess.window))
                for chain in self.chains
                if chain.excess.unwatched < fixing <= chain.last
            ]
            before, keys = keys, np.unique(np.concatenate([[EMPTY], moved.ravel(), *runs]))
            settled = phase if np.array_equal(before, keys) else None
            stages.append(stage_of(keys))
            sources.append(np.searchsorted(keys, moved))
        return stages, sources


def _chains(
    trade: BondTrade,
    place: int,
    count: ClauseStates,
    stepper: GradedStepper,
    resolution: Resolution,
) -> Iterator[LookbackChain]:
    """A long lookback's chain for the plain count, and for the count with a past if it has one."""
    counter, (mean, deviation, _) = count.counter, stepper.motion
    window, lookback = counter.window, count.clause.lookback
    # A band extends as far as a path can come back from while its pattern still matters.
    short, beyond = (
        _BAND_DEVIATIONS * deviation * math.sqrt(closes) + abs(mean) * closes
        for closes in (lookback - window + 2, window + 1)
    )
    level = point_of(trade, count.clause.parity)
    band = Band(stepper, level, counter.side, (short, beyond), resolution.band_nodes, deviation)
    chain = CountChain(count_chain(window, lookback, resolution.fineness).main, ())
    fresh = replace(counter, past=())
    yield LookbackChain(place, 0, trade.closes, Excess(fresh, count.unwatched, chain, band))
    if count.needed:
        yield LookbackChain(
            place, count.with_past, len(count.needed), Excess(counter, 0, chain, band)
        )
