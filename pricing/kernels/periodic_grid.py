"""Values as Fourier series in the log price, on an interval so wide that no path goes round it.

A period multiplies each term by the characteristic function, or by a small matrix if the model has
a hidden state. A fixing multiplies the values by the series of each zone's indicator.
"""

import math
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import fft

from pricing.contracts.trades import Trade
from pricing.kernels.automaton import levels_of
from pricing.kernels.numeraire import Numeraire
from pricing.models.characteristic import Characteristic
from pricing.numerics.arrays import Complexes, Floats


class PeriodicGrid:
    """Nodes `spacing` points apart, for `hidden` functions of any hidden state.

    It reads values at `starts`, and leaves out what has less than that `chance`.
    """

    def __init__(
        self,
        model: type[Characteristic],
        trade: Trade,
        starts: Floats,
        spacing: float,
        hidden: int,
        chance: float,
    ) -> None:
        self.model, self.trade, self.starts, self.hidden = model, trade, starts, hidden
        self.numeraire = Numeraire.of(trade)
        low, high = model.reach(trade, self.numeraire.in_shares, chance)
        self.low, self.high = starts.min() + low, starts.max() + high
        self.size = 2 * fft.next_fast_len(math.ceil((self.high - self.low) / spacing / 2), True)

    @cached_property
    def above(self) -> Floats:
        return np.array([self._on_nodes(0.0, level, np.inf) for level in self._levels])

    @cached_property
    def paid(self) -> Floats:
        t, n = self.trade, self.numeraire
        strike = t.distance(n.threshold)
        pays = (strike, np.inf) if n.side > 0 else (-np.inf, strike)
        rows = [
            n.level * self._on_nodes(0.0, *ends)
            + (n.tilt and n.tilt * self._on_nodes(n.power * t.vol, *ends))
            for ends in pairwise(np.clip([-np.inf, *self._levels, np.inf], *pays))
        ]
        return np.pad(np.array(rows)[:, None], [(0, 0), (0, self.hidden - 1), (0, 0)])

    def step(self, table: Floats) -> Floats:
        terms, matrices = fft.rfft(table), self._period[0]
        if matrices.shape[-1] == 1:
            return fft.irfft(terms * matrices.ravel())
        by_frequency = matrices @ np.ascontiguousarray(terms.T)
        return fft.irfft(np.ascontiguousarray(by_frequency.T))

    def today(self, values: Floats) -> Floats:
        terms = (self._first * fft.rfft(values).T).sum(axis=1)
        terms[[0, -1]] /= 2
        turns = np.exp(1j * self._frequencies[1] * (self.starts - self.low))
        if len(self.starts) * len(terms) > 2**20:
            return 2 * np.polynomial.polynomial.polyval(turns, terms).real / self.size
        return 2 * (np.vander(turns, len(terms), increasing=True) @ terms).real / self.size

    @cached_property
    def _levels(self) -> list[float]:
        return [self.trade.distance(level) for level in levels_of(self.trade)]

    @cached_property
    def _frequencies(self) -> Floats:
        return 2 * np.pi * np.arange(self.size // 2 + 1) / (self.high - self.low)

    @cached_property
    def _period(self) -> tuple[Complexes, Floats]:
        return self._over(self.trade.period)

    @cached_property
    def _first(self) -> Complexes:
        t = self.trade
        matrices, weights = (
            self._period if t.first_watched == t.period else self._over(t.first_watched)
        )
        return weights @ matrices

    def _over(self, time: float) -> tuple[Complexes, Floats]:
        t, n = self.trade, self.numeraire
        u = self._frequencies / t.vol
        matrices, weights = self.model.transition(
            t, n.in_shares + 1j * u, time, self.hidden, n.in_shares
        )
        carry = np.exp(time * (1j * u * (t.rate - t.dividend) - n.rate))
        return matrices * carry[:, None, None], weights

    def _on_nodes(self, slope: float, low: float, high: float) -> Floats:
        """The series of e^(slope·x) from `low` to `high`."""
        low, high = np.clip([low, high], self.low, self.high)
        if high == low:
            return np.zeros(self.size)
        turns = -1j * self._frequencies
        ends = [np.exp(slope * x + turns * (x - self.low)) for x in (low, high)]
        terms = (ends[1] - ends[0]) / np.where(slope + turns == 0, 1.0, slope + turns)
        if not slope:
            terms[0] = high - low
        return fft.irfft(terms) * (self.size / (self.high - self.low))
