"""Kou (2002): jumps that are exponential in ln(price), with one mean size up and another down."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from pricing.contracts.trades import Trade
from pricing.models.base import parameter
from pricing.models.levy import Levy
from pricing.numerics.arrays import Floats, Numbers

parameter("jump_up_chance", "Chance of a rise", "The share of the jumps that go up.", 0, 1)
# Past a half the price's variance is infinite, and at 1 its mean is too.
parameter("jump_up", "Mean rise", "The mean size of a jump up, in the log of the price.", 0, 0.5)
parameter("jump_down", "Mean fall", "The mean size of a jump down, as a positive number.", 0, 1)


@dataclass(frozen=True, kw_only=True, eq=False)
class Kou(Levy):
    """Exponential jumps (Kou, 2002). The market's `vol` is that of the diffusion between them.

    Args:
        jump_rate: The mean number of jumps in a year.
        jump_up_chance: The share of the jumps that go up.
        jump_up: The mean size of a jump up, in the log of the price.
        jump_down: The mean size of a jump down, as a positive number.

    Raises:
        InvalidInputError: An argument is malformed or out of range.
    """

    name = "kou"
    title = "Kou"
    summary = "The price makes many small jumps and a few large ones, up and down."
    usual: ClassVar = {
        "jump_rate": (0, 10),
        "jump_up_chance": (0, 1),
        "jump_up": (0.01, 0.2),
        "jump_down": (0.01, 0.3),
    }

    jump_up_chance: Numbers
    jump_up: Numbers
    jump_down: Numbers

    @classmethod
    def typical(cls, vol: float) -> Self:
        up, down = (round(share * min(vol, 0.6), 3) for share in (0.16, 0.32))
        return cls(jump_rate=3, jump_up_chance=0.3, jump_up=up, jump_down=down)

    @classmethod
    def exponent(cls, trade: Trade, u: Any) -> Any:
        t, up = trade, trade.jump_up_chance
        one = up / (1 - 1j * u * t.jump_up) + (1 - up) / (1 + 1j * u * t.jump_down)
        return t.jump_rate * (one - 1)

    @classmethod
    def jump_sizes(cls, trade: Trade, uniforms: Floats) -> Floats:
        t, rises = trade, uniforms < trade.jump_up_chance
        side_probability = np.where(rises, t.jump_up_chance, 1 - t.jump_up_chance)
        within = np.where(rises, uniforms, 1 - uniforms) / side_probability
        return np.where(rises, -t.jump_up, t.jump_down) * np.log(within)
