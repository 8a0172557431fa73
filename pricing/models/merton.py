"""Merton (1976): jumps that are normal in ln(price)."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import ndtri

from pricing.contracts.trades import Trade
from pricing.models.base import parameter
from pricing.models.levy import Levy
from pricing.numerics.arrays import Floats, Numbers

parameter("jump_mean", "Mean jump", "The mean of a jump in the log of the price.", -1, 1)
parameter("jump_vol", "Spread of a jump", "The standard deviation of a jump.", 0, 1)


@dataclass(frozen=True, kw_only=True, eq=False)
class Merton(Levy):
    """Normal jumps (Merton, 1976). The market's `vol` is that of the diffusion between them.

    Args:
        jump_rate: The mean number of jumps in a year.
        jump_mean: The mean of a jump in the log of the price.
        jump_vol: Its standard deviation.

    Raises:
        InvalidInputError: An argument is malformed or out of range.
    """

    name = "merton"
    title = "Merton"
    summary = "Now and then the price jumps, as it does on bad news."
    usual: ClassVar = {"jump_rate": (0, 5), "jump_mean": (-0.4, 0.2), "jump_vol": (0.02, 0.4)}

    jump_mean: Numbers
    jump_vol: Numbers

    @classmethod
    def typical(cls, vol: float) -> Self:
        size = round(min(vol / 2, 0.3), 3)
        return cls(jump_rate=1, jump_mean=-size, jump_vol=size)

    @classmethod
    def exponent(cls, trade: Trade, u: Any) -> Any:
        t = trade
        return t.jump_rate * (np.exp(1j * u * t.jump_mean - (u * t.jump_vol) ** 2 / 2) - 1)

    @classmethod
    def jump_sizes(cls, trade: Trade, uniforms: Floats) -> Floats:
        return trade.jump_mean + trade.jump_vol * ndtri(uniforms)
