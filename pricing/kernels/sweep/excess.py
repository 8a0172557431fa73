"""The states of a Markov chain for "m of the last n closes", as corrections to m closes in a row.

Far from the barrier the order of past closes does not matter. Beyond it the count can only rise,
as a run's does, and short of it the count is about to be forgotten. So a sweep's table needs rows
only for runs of 0 to m - 1 hits. Each state of the chain keeps just its excess over the run with as
many hits, on the few nodes of a band on its own side of the barrier.

The excess reaches the table in one way: the first hit of an empty count leads to the run of one
hit, plus that run's excess.
"""

from collections.abc import Callable

import numpy as np

from pricing.contracts.counter import Counter
from pricing.kernels.sweep.band import Band
from pricing.kernels.sweep.count_chain import CountChain, Layer
from pricing.numerics.arrays import Floats, Integers


class Excess:
    """The chain's excesses during one sweep, backward or forward.

    The count skips the first `unwatched` closes. In the methods, `runs` stands for the table's rows
    for 0, 1, 2 and more hits in a row.
    """

    def __init__(self, counter: Counter, unwatched: int, chain: CountChain, band: Band) -> None:
        self.window, self.unwatched, self.chain, self.band = counter.window, unwatched, chain, band
        closes = np.arange(counter.lookback)
        self._needed = (counter.window - counter.known_hits(counter.lookback - closes)).tolist()
        most = self.window + len(chain.main) + max(map(len, chain.opening), default=0)
        self.values = np.zeros((most, band.size))
        """The excesses on the band, with a row for each column of a layer's `moves`."""
        self._main_runs = self.window + chain.main.runs

    def needed(self, fixing: int) -> int:
        """The number of new hits that trigger at `fixing`, given past hits still in the window."""
        close = fixing - self.unwatched
        return int(self._needed[close]) if 0 < close < len(self._needed) else self.window

    def layers(self, fixing: int) -> list[tuple[Layer, Floats]]:
        """The layers that serve just after a fixing, each with its rows of `values`."""
        first, close, found = self.window, fixing - self.unwatched, []
        for layer in (self.chain.main, *self.chain.opening_after(close)) if close > 0 else ():
            found.append((layer, self.values[first : (first := first + len(layer.labels))]))
        return found

    def step_back(self, runs: Floats, nodes: slice, fixing: int) -> Floats:
        """Step the excesses back from just after `fixing` to just after the fixing before.

        The result is the excess of each unbroken run at `fixing`, starting with the run of one hit.
        """
        band, needed = self.band, self.needed(fixing)
        # After a miss the table falls back to the empty count, while a state keeps its hits.
        kept = band.read(band.misses, runs[1:] - runs[0], nodes)
        self.values[1 : 1 + len(kept)] = kept
        unbroken = self.values.take(self._unbroken(fixing), axis=0)
        layers = self.layers(fixing - 1)
        moved = [each.moves @ self.values[: each.moves.shape[1]] for each, _ in layers]
        for (layer, values), both_sides in zip(layers, moved, strict=True):
            if needed < self.window:
                both_sides[1::2][layer.hits + 1 >= needed] = 0.0
            both_sides, split = both_sides.reshape(len(values), -1), layer.after_a_miss
            np.matmul(both_sides[:split], band.to_misses, out=values[:split])
            np.matmul(both_sides[split:], band.to_hits, out=values[split:])
        return np.asarray(unbroken)

    def step_forward(self, entering: Floats, runs: int, nodes: slice, fixing: int) -> Floats:
        """Apply the transpose of `step_back`. `entering` are the masses of the empty count.

        The result must be added to the masses of the table's rows for runs, which number `runs`.
        """
        band, needed, moved = self.band, self.needed(fixing), np.zeros_like(self.values)
        for layer, masses in self.layers(fixing - 1):
            split = layer.after_a_miss
            both_sides = np.vstack(
                [masses[:split] @ band.to_misses.T, masses[split:] @ band.to_hits.T]
            )
            both_sides = both_sides.reshape(2 * len(layer), -1)
            if needed < self.window:
                both_sides[1::2][layer.hits + 1 >= needed] = 0.0
            moved[: layer.moves.shape[1]] += layer.transposed @ both_sides
        if needed > 1:
            on_band = band.read(band.hits, entering[None], nodes, transposed=True)
            moved[self._unbroken(fixing)[0]] += on_band[0]
        kept = band.lifted(band.misses, moved[:runs], nodes, transposed=True)
        kept[0] = -kept[1:].sum(axis=0)
        self.values = moved
        return kept

    def follow_change(
        self, change: Callable[[Floats], Floats], gaps: Floats, nodes: slice, fixing: int
    ) -> None:
        """Apply a choice that is about to be applied to the table, such as early exercise.

        `gaps` are the runs' values less what the choice would pay, and `change` maps such a gap to
        the gap once the choice is made.
        """
        short, beyond = (gaps @ side.interpolation[nodes] for side in self.band.sides)
        for layer, values in self.layers(fixing):
            runs, split = np.minimum(layer.hits, len(gaps) - 1), layer.after_a_miss
            gap = np.concatenate([short[runs[:split]], beyond[runs[split:]]])
            np.subtract(change(gap + values), change(gap), out=values)

    def scale(self, factors: Floats, fixing: int) -> None:
        """Multiply the excesses by `factors`, which lie from 0 to 1 on the stepper's nodes."""
        short, beyond = (np.clip(factors @ side.interpolation, 0, 1) for side in self.band.sides)
        for layer, values in self.layers(fixing):
            values[: layer.after_a_miss] *= short
            values[layer.after_a_miss :] *= beyond

    def _unbroken(self, fixing: int) -> Integers:
        """The rows of `values` for the unbroken runs just after a fixing."""
        if fixing == self.unwatched + 1 and self.chain.opening:
            return np.array([self.window + len(self.chain.main)])
        return self._main_runs
