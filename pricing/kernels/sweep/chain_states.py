"""The states of an option's long lookback: m closes in a row, and an `Excess` over that."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from pricing.contracts.counter import Counter
from pricing.contracts.trades import Trade
from pricing.kernels.numeraire import Numeraire
from pricing.kernels.sweep.accuracy import Accuracy
from pricing.kernels.sweep.automaton import (
    NEVER,
    START,
    TRIGGERED,
    automaton_of,
    fits_an_automaton,
    simplest_counters,
)
from pricing.kernels.sweep.automaton_states import AutomatonStates
from pricing.kernels.sweep.band import Band
from pricing.kernels.sweep.count_chain import count_chain
from pricing.kernels.sweep.excess import Excess
from pricing.kernels.sweep.patterns import (
    EMPTY,
    FULL,
    Patterns,
    ends_in_a_hit,
    hits_of,
    nearest,
    opening_close_of,
)
from pricing.kernels.sweep.stepper import Stepper
from pricing.models import MODELS
from pricing.numerics.arrays import Floats, Integers

_ERROR = NEVER
"""A chain's states never use the row of NEVER, so that row carries the size of the error."""
_TAIL_PROBABILITY = 2e-5  # The probability that a path crosses the band within a window.


def states_of(trade: Trade, stepper: Stepper, accuracy: Accuracy) -> AutomatonStates:
    """The exact states of an open trade if they are few enough, and otherwise a chain's."""
    if fits_an_automaton(simplest_counters(trade)[0]):
        return AutomatonStates.of(trade)
    return ChainStates(trade, stepper, accuracy)


class ChainStates(AutomatonStates):
    """The states of a rolling clause, as runs of hits in the table and a chain's excesses.

    An instance holds the excesses as it goes, so it serves only one sweep, backward or forward.
    """

    untriggered = slice(START, None)

    def __init__(self, trade: Trade, stepper: Stepper, accuracy: Accuracy) -> None:
        (counter,), unwatched = simplest_counters(trade)
        accuracy = accuracy.for_lookback(counter.lookback)
        in_a_row = automaton_of((Counter("consecutive", 0, counter.side, counter.window),), False)
        # A run that fills while the trigger is barred is sure to trigger, and every run matters.
        runs = in_a_row._replace(barred_moves=in_a_row.moves, needs=np.zeros(len(in_a_row.first)))
        super().__init__(runs, int(trade.observations), unwatched, int(trade.fixings_barred))
        self.counter, self.accuracy, self.window = counter, accuracy, counter.window
        chain = count_chain(counter.window, int(counter.lookback), accuracy.fineness)
        self.band = _band(trade, counter, stepper, accuracy.band_nodes)
        self.excess = Excess(counter, unwatched, chain, self.band)
        self._miss_share = stepper.share(int(counter.side < 0))
        self._entering = np.zeros((2, self.band.size))

    def moves(self, fixing: int) -> Integers:
        moves = super().moves(fixing).copy()
        if fixing > self.unwatched:
            needed = self.excess.needed(fixing)
            moves[START + max(needed - 1, 0) :, int(self.counter.side > 0)] = TRIGGERED
            if needed <= 0:
                moves[START:] = TRIGGERED
        return moves

    def _phase(self, fixing: int) -> Hashable:
        return super()._phase(fixing), self.excess.needed(fixing)

    def count(self, stepper: Stepper, table: Floats, fixing: int) -> Floats:
        before = super().count(stepper, table, fixing)
        if fixing <= self.unwatched:
            return before
        band, nodes, entering = self.band, stepper.nodes(fixing), self._entering
        unbroken = self.excess.step_back(table[START:], nodes, fixing)
        entering[0] = unbroken[0] if self.excess.needed(fixing) > 1 else 0.0
        # The error is the same in every hidden state, so it has only their constant function.
        np.abs(unbroken[:, : band.nodes]).max(axis=0, out=entering[1, : band.nodes])
        on_nodes = band.lifted(band.hits, entering, nodes)
        before[START] += on_nodes[0]
        before[_ERROR] *= self._miss_share[nodes]
        before[_ERROR] += on_nodes[1]
        return before

    def value_and_error(self, today: Floats) -> tuple[Floats, Floats]:
        return today[START], self.accuracy.error * np.abs(today[_ERROR])

    def before_flooring(self, table: Floats, floor: Floats, nodes: slice, fixing: int) -> None:
        gaps = table[START:] - floor[nodes]
        self.excess.follow_change(lambda gap: np.maximum(gap, 0.0), gaps, nodes, fixing)

    def first_table(self, masses: Floats) -> Floats:
        table = super().first_table(masses)
        table[_ERROR] = masses
        return table

    def count_forward(self, stepper: Stepper, masses: Floats, fixing: int) -> Floats:
        after = super().count_forward(stepper, masses, fixing)
        nodes = stepper.nodes(fixing)
        after[_ERROR] *= self._miss_share[nodes]
        after[START:] += self.excess.step_forward(masses[START], len(after) - START, nodes, fixing)
        return after

    def follow(self, zones: Integers) -> list[Any]:
        """Return each path's label at each fixing, found from the exact pattern of its closes."""
        counter, fineness = self.counter, self.accuracy.fineness
        lookback, now = int(counter.lookback), Patterns.empty(len(zones))
        followed, full = [now.hits] * (self.unwatched + 1), np.zeros(len(zones), dtype=bool)
        for fixing in range(self.unwatched + 1, self.fixings + 1):
            hit, needed = zones[:, fixing] == int(counter.side > 0), self.excess.needed(fixing)
            now = now.after(hit & ~full, lookback - self.window)
            full = full | (hit & (now.hits >= needed)) | (needed <= 0)
            labels = np.where(
                now.hits + now.misses == fixing - self.unwatched,
                now.opening_labels(fineness.opening_levels, fineness.longest_run),
                now.labels(self.window, lookback, fineness.levels, fineness.longest_run),
            )
            followed.append(np.where(full, FULL, labels))
        return followed

    def locate(self, followed: Any, fixing: int, points: Floats) -> tuple[Integers, Any]:
        excess, counting = np.zeros(points.shape), (followed != FULL) & (followed != EMPTY)
        for number, (layer, values) in enumerate(self.excess.layers(fixing)):
            own = counting & ((opening_close_of(followed) > 0) == bool(number))
            for side, hit in zip(self.band.sides, (False, True), strict=True):
                if (paths := np.flatnonzero(own & (ends_in_a_hit(followed) == hit))).size:
                    on_nodes = values[nearest(layer.labels, followed[paths])]
                    basis = side.basis(points[:, paths].ravel()).reshape(
                        -1, len(points), len(paths)
                    )
                    excess[:, paths] = np.einsum("nsp,pn->sp", basis, on_nodes)
        return np.where(followed == FULL, TRIGGERED, START + hits_of(followed)), excess

    def error_of_chance(self, masses: Floats) -> float:
        passed = 1 - np.atleast_2d(masses[_ERROR])[0].sum()
        return self.accuracy.error_of_chance * max(float(passed), 0.0)


def _band(trade: Trade, counter: Counter, stepper: Stepper, size: int) -> Band:
    """Build a band as wide as a path can come back across while its pattern still matters."""
    model, in_shares, widths = MODELS[trade.model], Numeraire.of(trade).in_shares, []
    at_barrier = trade.changed(spot=trade.barrier, vol=model.vol_at(trade, trade.barrier))
    for closes in (counter.lookback - counter.window + 2, counter.window + 1):
        short = at_barrier.changed(maturity=closes * trade.period)
        widths.append(max(map(abs, model.reach(short, in_shares, _TAIL_PROBABILITY))))
    level, deviation = float(stepper.levels[0]), math.sqrt(trade.period)
    return Band(stepper, level, counter.side, (widths[0], widths[1]), size, deviation)
