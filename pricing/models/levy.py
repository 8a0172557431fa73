"""Black-Scholes with jumps that come at random, `jump_rate` times a year."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from pricing.contracts.trades import Trade
from pricing.models.base import OneFactor, parameter
from pricing.models.characteristic import NEGLIGIBLE_EXPONENT, Characteristic
from pricing.numerics.arrays import Numbers

parameter("jump_rate", "Jumps a year", "How many jumps come in a year, on average.", 0, 50, "λ")


@dataclass(frozen=True, kw_only=True, eq=False)
class Levy(Characteristic, OneFactor):
    """Base of the jump diffusions, which have `jump_rate` jumps a year on average.

    A subclass gives `exponent` and `jump_sizes`. The risk-neutral drift follows from them.
    """

    has_jumps = is_jump_diffusion = True

    jump_rate: Numbers

    @classmethod
    def cumulant(cls, trade: Trade, z: Any, time: float) -> Any:
        jumps = cls.exponent(trade, -1j * z) - z * cls.exponent(trade, -1j)
        return time * (trade.vol**2 * z * (z - 1) / 2 + jumps)

    @classmethod
    def bandwidth(cls, trade: Trade) -> float:
        """Use the diffusion's bandwidth: jumps of nearly one size damp only some frequencies."""
        return math.sqrt(2 * NEGLIGIBLE_EXPONENT / trade.maturity) / trade.vol

    @classmethod
    def drift(cls, trade: Trade, points: Any, in_shares: bool) -> Any:
        t = trade
        return t.drift + t.vol * in_shares - np.real(cls.exponent(t, -1j)) / t.vol + 0 * points
