"""The states of a long lookback, for the sweep: m closes in a row, and a correction to that.

Far from the barrier the order of past closes does not matter. Beyond it the count can only rise,
as a run's does, and short of it the count is about to be forgotten. So the table on all the nodes
has rows only for runs of 0 to m - 1 hits. Each state of the Markov chain keeps just its excess over
the run with as many hits, on the few nodes of a band on its own side of the barrier.

The excess reaches the table through one row: that of the empty count, when a first hit comes.
"""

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
from pricing.kernels.sweep.band import Band
from pricing.kernels.sweep.count_chain import Layer, count_chain
from pricing.kernels.sweep.patterns import (
    EMPTY,
    FULL,
    Patterns,
    ends_in_a_hit,
    hits_of,
    nearest,
    opening_close_of,
)
from pricing.kernels.sweep.states import States
from pricing.kernels.sweep.stepper import Stepper
from pricing.models import MODELS
from pricing.numerics.arrays import Floats, Integers

_ERROR = NEVER
"""No state needs the row of NEVER here, so it carries the size of the error."""
_LEFT_OUT = 2e-5  # The chance that a path crosses the band within a window.


def states_of(trade: Trade, stepper: Stepper, accuracy: Accuracy) -> States:
    """The exact states of an open trade if they are few enough, and otherwise a chain's."""
    counters, unwatched = simplest_counters(trade)
    if fits_an_automaton(counters):
        return States.of(trade)
    return ChainStates(trade, counters[0], unwatched, stepper, accuracy)


class ChainStates(States):
    """For one sweep of a rolling clause, backward or forward. It holds the excesses as it goes."""

    untriggered = slice(START, None)

    def __init__(
        self, trade: Trade, counter: Counter, unwatched: int, stepper: Stepper, accuracy: Accuracy
    ) -> None:
        in_a_row = automaton_of((Counter("consecutive", 0, counter.side, counter.window),), False)
        # A run that fills while the trigger is barred is sure to trigger, and every run matters.
        runs = in_a_row._replace(barred_moves=in_a_row.moves, needs=np.zeros(len(in_a_row.first)))
        super().__init__(runs, int(trade.observations), unwatched, int(trade.fixings_barred))
        self.counter, self.accuracy, self.window = counter, accuracy, counter.window
        self.chain = count_chain(counter.window, int(counter.lookback), accuracy.fineness)
        self.band = _band(trade, counter, stepper, accuracy.band_nodes)
        closes = np.arange(counter.lookback)
        self._needed = (counter.window - counter.known_hits(counter.lookback - closes)).tolist()
        most = self.window + len(self.chain.main) + max(map(len, self.chain.opening))
        self.excess = np.zeros((most, self.band.size))
        """A row for each column of a layer's `moves`."""
        self._main_runs, self._entering = (
            self.window + self.chain.main.runs,
            np.zeros((2, self.band.size)),
        )

    def needed(self, fixing: int) -> int:
        """The hits since counting began that trigger at a fixing, beside any known before then."""
        close = fixing - self.unwatched
        return int(self._needed[close]) if 0 < close < len(self._needed) else self.window

    def moves(self, fixing: int) -> Integers:
        moves = super().moves(fixing).copy()
        if fixing > self.unwatched:
            needed = self.needed(fixing)
            moves[START + max(needed - 1, 0) :, int(self.counter.side > 0)] = TRIGGERED
            if needed <= 0:
                moves[START:] = TRIGGERED
        return moves

    def _phase(self, fixing: int) -> Hashable:
        return super()._phase(fixing), self.needed(fixing)

    def layers(self, fixing: int) -> list[tuple[Layer, Floats]]:
        """The layers that serve just after a fixing, each with its rows of `excess`."""
        first, close, found = self.window, fixing - self.unwatched, []
        for layer in (self.chain.main, *self.chain.opening_after(close)) if close > 0 else ():
            found.append((layer, self.excess[first : (first := first + len(layer.labels))]))
        return found

    def count(self, stepper: Stepper, table: Floats, fixing: int) -> Floats:
        before = super().count(stepper, table, fixing)
        if fixing <= self.unwatched:
            return before
        band, nodes, needed = self.band, stepper.nodes(fixing), self.needed(fixing)
        # After a miss the table falls back to the empty count, while a state keeps its hits.
        kept = band.read(band.misses, table[START + 1 :] - table[START], nodes)
        self.excess[1 : 1 + len(kept)] = kept
        runs, entering = self.excess.take(self._runs(fixing), axis=0), self._entering
        entering[0] = runs[0] if needed > 1 else 0.0
        # The error is the same in every hidden state, so it has only their constant function.
        np.abs(runs[:, : band.nodes]).max(axis=0, out=entering[1, : band.nodes])
        on_nodes = band.lifted(band.hits, entering, nodes)
        before[START] += on_nodes[0]
        before[_ERROR] *= band.miss_share[nodes]
        before[_ERROR] += on_nodes[1]
        layers = self.layers(fixing - 1)
        moved = [each.moves @ self.excess[: each.moves.shape[1]] for each, _ in layers]
        for (layer, excess), both_sides in zip(layers, moved, strict=True):
            if needed < self.window:
                both_sides[1::2][layer.hits + 1 >= needed] = 0.0
            both_sides, split = both_sides.reshape(len(excess), -1), layer.after_a_miss
            np.matmul(both_sides[:split], band.to_misses, out=excess[:split])
            np.matmul(both_sides[split:], band.to_hits, out=excess[split:])
        return before

    def _runs(self, fixing: int) -> Integers:
        """The rows of `excess` for unbroken runs just after a fixing, from a run of one hit."""
        if fixing == self.unwatched + 1:
            return np.array([self.window + len(self.chain.main)])
        return self._main_runs

    def value_and_error(self, today: Floats) -> tuple[Floats, Floats]:
        return today[START], self.accuracy.error * np.abs(today[_ERROR])

    def before_flooring(self, table: Floats, floor: Floats, nodes: slice, fixing: int) -> None:
        gaps = table[START:] - floor[nodes]
        short, beyond = (gaps @ side.interpolation[nodes] for side in self.band.sides)
        for layer, excess in self.layers(fixing):
            runs, split = np.minimum(layer.hits, len(gaps) - 1), layer.after_a_miss
            gap = np.vstack([short[runs[:split]], beyond[runs[split:]]])
            np.subtract(np.maximum(gap + excess, 0.0), np.maximum(gap, 0.0), out=excess)

    def first_table(self, masses: Floats) -> Floats:
        table = super().first_table(masses)
        table[_ERROR] = masses
        return table

    def count_forward(self, stepper: Stepper, masses: Floats, fixing: int) -> Floats:
        after = super().count_forward(stepper, masses, fixing)
        band, nodes, needed = self.band, stepper.nodes(fixing), self.needed(fixing)
        after[_ERROR] *= band.miss_share[nodes]
        moved = np.zeros_like(self.excess)
        for layer, excess in self.layers(fixing - 1):
            split = layer.after_a_miss
            both_sides = np.vstack(
                [excess[:split] @ band.to_misses.T, excess[split:] @ band.to_hits.T]
            )
            both_sides = both_sides.reshape(2 * len(layer), -1)
            if needed < self.window:
                both_sides[1::2][layer.hits + 1 >= needed] = 0.0
            moved[: layer.moves.shape[1]] += layer.transposed @ both_sides
        if needed > 1:
            entering = band.read(band.hits, masses[START : START + 1], nodes, transposed=True)
            moved[self._runs(fixing)[0]] += entering[0]
        kept = band.lifted(band.misses, moved[: len(after) - START], nodes, transposed=True)
        after[START:] += kept
        after[START] -= kept.sum(axis=0)
        self.excess = moved
        return after

    def follow(self, zones: Integers) -> list[Any]:
        """A path's state is its label, which is found from the exact pattern of its closes."""
        counter, fineness = self.counter, self.accuracy.fineness
        lookback, now = int(counter.lookback), Patterns.empty(len(zones))
        followed, full = [now.hits] * (self.unwatched + 1), np.zeros(len(zones), dtype=bool)
        for fixing in range(self.unwatched + 1, self.fixings + 1):
            hit, needed = zones[:, fixing] == int(counter.side > 0), self.needed(fixing)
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
        for number, (layer, values) in enumerate(self.layers(fixing)):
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
    """It reaches as far as a path can come back from while its pattern still matters."""
    model, in_shares, widths = MODELS[trade.model], Numeraire.of(trade).in_shares, []
    at_barrier = trade.changed(spot=trade.barrier, vol=model.vol_at(trade, trade.barrier))
    for closes in (counter.lookback - counter.window + 2, counter.window + 1):
        short = at_barrier.changed(maturity=closes * trade.period)
        widths.append(max(map(abs, model.reach(short, in_shares, _LEFT_OUT))))
    return Band(stepper, counter.side, (widths[0], widths[1]), size, math.sqrt(trade.period))
