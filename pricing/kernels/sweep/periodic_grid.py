"""Values as Fourier series in the log price, on an interval so wide that no path goes round it.

A period multiplies each term by the characteristic function, or by a small matrix if the model has
a hidden state. A fixing multiplies the values by the series of each zone's indicator.
"""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import fft

from pricing.contracts.trades import Trades
from pricing.kernels.numeraire import Numeraire
from pricing.kernels.sweep.automaton import levels_of
from pricing.kernels.sweep.stepper import Paid, Stepper
from pricing.models import MODELS
from pricing.models.characteristic import Characteristic
from pricing.numerics.arrays import Complexes, Floats
from pricing.numerics.quadrature import gauss
from pricing.numerics.work import seconds_for

_MOST_VALUES = 2.5e6


class PeriodicGrid(Stepper):
    """A stepper on an even grid, for trades that differ only in the spot.

    `resolution` is from 0 up. The interval leaves out the tails beyond `tail_probability`.
    """

    def __init__(self, trades: Trades, resolution: int, tail_probability: float) -> None:
        t, model = trades[0], MODELS[trades.model]
        assert issubclass(model, Characteristic)
        self.model, self.trade, self.starts = model, t, model.points(t, trades.spot)
        self.numeraire = Numeraire.of(t)
        self.unit = self.numeraire.unit(trades.spot)
        self.hidden = (6 + 3 * resolution if model.has_hidden_state else 1,)
        self.levels = np.array([t.distance(level) for level in levels_of(t)])
        quiet = model.quiet_vol(t) / t.vol * math.sqrt(min(t.period, t.first_watched))
        spacing, life = 0.62 / 1.3**resolution * quiet, max(t.maturity, t.paid_from)
        low, high = model.reach(
            t.changed(maturity=life), self.numeraire.in_shares, tail_probability
        )
        self.low, self.high = self.starts.min() + low, self.starts.max() + high
        self.size = 2 * fft.next_fast_len(math.ceil((self.high - self.low) / spacing / 2), True)

    def seconds(self, fixings: int, rows: float) -> float:
        """Roughly the seconds of CPU for a sweep, or infinity if it needs too much memory."""
        (hidden,) = self.hidden
        if self.size * hidden * (hidden + rows) > _MOST_VALUES:
            return math.inf
        values = fixings * rows * self.size * hidden
        return seconds_for(
            call=2,
            fourier_value=values,
            fourier_product=values * hidden,
            fourier_exponential=self.size * hidden * (hidden - 1),
        )

    @cached_property
    def points(self) -> Floats:
        return np.linspace(self.low, self.high, self.size, endpoint=False)

    @cached_property
    def weights(self) -> Floats:
        return np.full(self.size, (self.high - self.low) / self.size)

    @cached_property
    def above(self) -> Floats:
        return np.array([self._on_nodes(0.0, level, np.inf) for level in self.levels])

    @cached_property
    def paid(self) -> Floats:
        t, n = self.trade, self.numeraire
        pays = n.paying_range(t.distance(n.threshold))
        rows = [
            n.level * self._on_nodes(0.0, *ends)
            + (n.tilt and n.tilt * self._on_nodes(n.power * t.vol, *ends))
            for ends in pairwise(np.clip([-np.inf, *self.levels, np.inf], *pays))
        ]
        return np.pad(np.array(rows)[:, None], [(0, 0), (0, self.hidden[0] - 1), (0, 0)])

    def step(self, table: Floats) -> Floats:
        return _applied(self._period[0], table)

    def today(self, table: Floats, paid: Paid | None, fixing: int) -> Floats:
        series = fft.rfft(self.with_payments(table, paid, fixing))
        terms = np.einsum("fh,rhf->fr", self._first(fixing), series)
        terms[[0, -1]] /= 2
        turns = np.exp(1j * self._frequencies[1] * (self.starts - self.low))
        if len(self.starts) * len(terms) > 2**20:
            return 2 * np.polynomial.polynomial.polyval(turns, terms).real / self.size
        return 2 * (np.vander(turns, len(terms), increasing=True) @ terms).real.T / self.size

    def delayed_payoff(self, years: float) -> Floats:
        return np.asarray(_applied(self._over(years)[0], self.paid.sum(axis=0)[None])[0])

    def forward(self, masses: Floats, fixing: int) -> Floats:
        return _applied(self._transposed, masses)

    def first_masses(self, fixing: int) -> Floats:
        turns = np.exp(1j * self._frequencies * (self.starts[0] - self.low))
        return fft.irfft((self._first(fixing).T * turns).conj())

    def projected(self, functions: Callable[[Floats], Floats], level: float, end: float) -> Floats:
        low, high = np.clip(sorted([level, end]), self.low, self.high)
        rule, weights = gauss(16 * math.ceil(2 + (high - low) / self.weights[0] / 12))
        points = low + (high - low) * rule
        turns = np.exp(-1j * np.outer(points - self.low, self._frequencies))
        return fft.irfft((functions(points) * weights * (high - low)) @ turns) / self.weights[0]

    @cached_property
    def _frequencies(self) -> Floats:
        return 2 * np.pi * np.arange(self.size // 2 + 1) / (self.high - self.low)

    @cached_property
    def _period(self) -> tuple[Complexes, Floats]:
        return self._over(self.trade.period)

    @cached_property
    def _transposed(self) -> Complexes:
        return np.ascontiguousarray(self._period[0].conj().swapaxes(1, 2))

    def _first(self, fixing: int) -> Complexes:
        """For each frequency, today's value of each hidden function at a fixing."""
        t, time = self.trade, self.trade.time_of(fixing)
        matrices, weights = self._period if time == t.period else self._over(time)
        return weights @ matrices

    def _over(self, time: float) -> tuple[Complexes, Floats]:
        """Each frequency's discounted matrix over `time`, and today's hidden functions."""
        t, n = self.trade, self.numeraire
        u = self._frequencies / t.vol
        matrices, weights = self.model.transition(
            t, n.in_shares + 1j * u, time, self.hidden[0], n.in_shares
        )
        carry = np.exp(time * (1j * u * (t.rate - t.dividend) - n.rate))
        return matrices * carry[:, None, None], weights

    def _on_nodes(self, slope: float, low: float, high: float) -> Floats:
        """The nodes' values of the Fourier series of e^(slope·x) from `low` to `high`, else 0."""
        low, high = np.clip([low, high], self.low, self.high)
        if high == low:
            return np.zeros(self.size)
        turns = -1j * self._frequencies
        ends = [np.exp(slope * x + turns * (x - self.low)) for x in (low, high)]
        terms = (ends[1] - ends[0]) / np.where(slope + turns == 0, 1.0, slope + turns)
        if not slope:
            terms[0] = high - low
        return fft.irfft(terms) * (self.size / (self.high - self.low))


def _applied(matrices: Complexes, table: Floats) -> Floats:
    """Each frequency's matrix, applied to that frequency's terms of each row of the table."""
    terms = fft.rfft(table)
    if matrices.shape[-1] == 1:
        return fft.irfft(terms * matrices.ravel())
    by_frequency = matrices @ np.ascontiguousarray(terms.T)
    return fft.irfft(np.ascontiguousarray(by_frequency.T))
