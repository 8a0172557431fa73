"""Models that are known by the characteristic function of the log price."""

import math
from dataclasses import fields
from threading import Lock
from typing import Any

import numpy as np
from cachetools import LRUCache, cached

from pricing.contracts.trades import Trade, Trades
from pricing.models.base import Model
from pricing.numerics.arrays import Complexes, Floats
from pricing.numerics.grouping import equal_rows
from pricing.numerics.interruption import checkpoint

NEGLIGIBLE_EXPONENT = 34.0

_SPACING = 1 / 12  # With frequencies this far apart, the trapezoid rule errs by e^(-π/spacing).
_FURTHEST = 25.0  # The moneyness is clipped to this, to keep it within the rule's period.
_MOST_FREQUENCIES, _TERMS_AT_ONCE = 2**22, 2**17
# The FFT in `reach` has _CELLS cells, and smooths the law by a deviation of _BLUR cells.
_CELLS, _BLUR = 1024, 2.7


def _law_fields(model: type[Model]) -> tuple[str, ...]:
    """The names of the fields that decide the law of price/forward at maturity."""
    return "maturity", "vol", *(parameter.name for parameter in fields(model))


def _reach_key(model: type[Model], t: Trade, *others: Any) -> tuple[Any, ...]:
    return model, t.rate - t.dividend, *(getattr(t, name) for name in _law_fields(model)), *others


class Characteristic(Model):
    """A model that is defined by its `cumulant`.

    The European prices, the truncation range and the method `fourier_series` all follow from it.
    """

    @classmethod
    def cumulant(cls, trade: Trade, z: Any, time: float) -> Any:
        """ln E[(price/forward)^z] after `time`, for complex z with a real part from 0 to 1."""
        raise NotImplementedError

    @classmethod
    def bandwidth(cls, trade: Trade) -> float:
        """The frequency past which the characteristic function at maturity is negligible."""
        frequencies = np.geomspace(1, 2 * _MOST_FREQUENCIES * _SPACING, 80)
        sizes = cls.cumulant(trade, 0.5 + 1j * frequencies, trade.maturity).real
        return float(frequencies[(sizes[:-1] > -NEGLIGIBLE_EXPONENT).sum()])

    @classmethod
    def quiet_vol(cls, trade: Trade) -> float:
        """The volatility of a calm spell, which sets how fine a grid must be."""
        return trade.vol

    @classmethod
    def lingers_near_zero(cls, trade: Trade) -> bool:
        """Whether the volatility often comes near zero, so that a series converges slowly."""
        return False

    @classmethod
    def transition(
        cls, trade: Trade, z: Complexes, time: float, terms: int, in_shares: bool
    ) -> tuple[Complexes, Floats]:
        """Return a transition matrix over `time` for each z, and the basis functions' values today.

        The matrices act on `terms` basis functions of the hidden state, of which the first is 1.
        With no hidden state, each matrix is the single number e^cumulant.
        """
        return np.exp(cls.cumulant(trade, z, time))[:, None, None], np.ones(1)

    @classmethod
    def chances_above(cls, trades: Trades, moneyness: Floats) -> Floats:
        """Integrate along Re z = 1/2 (Lewis, 2001). A trade that needs too many terms gets NaN."""
        found = np.full((2, len(trades)), np.nan)
        for rows in equal_rows([getattr(trades, name) for name in _law_fields(cls)]):
            t, k = trades[rows[0]], np.clip(moneyness[rows], -_FURTHEST, _FURTHEST)
            count = math.ceil(min(cls.bandwidth(t) / _SPACING, 2 * _MOST_FREQUENCIES))
            if count > _MOST_FREQUENCIES:
                continue
            sums, block = np.zeros((2, len(rows))), max(_TERMS_AT_ONCE // len(rows), 1)
            for first in range(0, count, block):
                checkpoint()
                z = 0.5 + 1j * _SPACING * (np.arange(first, min(first + block, count)) + 0.5)
                weights = np.exp(cls.cumulant(t, z, t.maturity)) / [1 - z, z]
                sums += (weights @ np.exp(-np.outer(z, k))).real * (_SPACING / np.pi)
            found[:, rows] = 1 - np.exp(k) * sums[0], sums[1]
        return found

    @classmethod
    # Each estimate of a cost asks for the range again.
    @cached(LRUCache(64), key=_reach_key, lock=Lock())
    def reach(cls, trade: Trade, in_shares: bool, chance: float) -> tuple[float, float]:
        """Find the tails of the law at maturity, by a smoothed FFT on ever narrower ranges."""
        t, tiny = trade, 1e-7
        mean = float(np.imag(cls.cumulant(t, in_shares + 1j * tiny, t.maturity))) / tiny
        low, high = -256.0 - 4 * abs(mean), 256.0 + 4 * abs(mean)
        for _ in range(8):
            start, cell = 1.5 * low, 1.5 * (high - low) / _CELLS
            u = 2 * np.pi * np.fft.rfftfreq(_CELLS, cell)
            exponent = cls.cumulant(t, in_shares + 1j * u, t.maturity) - 1j * u * (mean + start)
            masses = np.fft.irfft(np.exp(exponent - (_BLUR * cell * u) ** 2 / 2).conj())
            below = np.cumsum(masses)
            ends = (
                np.argmax(below > chance),
                _CELLS - np.argmax(below[::-1] < 1 - chance),
            )
            low, high = (start + cell * end for end in ends)
            if high - low > cell * _CELLS / 3:
                break
        trend = mean + (t.rate - t.dividend) * t.maturity
        return (low + min(trend, 0.0)) / t.vol, (high + max(trend, 0.0)) / t.vol
