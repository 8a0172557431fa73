"""The implied barrier of Anderluh and van der Weide: a plain barrier option stands in.

The level moves away by the factor exp(σ √(πD/2) e^(-m²D/2)), about the depth that a stay has
reached when it has lasted the window D. The error vanishes with the window, and has no estimate.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pricing.arrays import Mask
from pricing.black_scholes import barrier_knock_in, vanilla
from pricing.methods.base import Estimates, Method
from pricing.trades import Style, Trades

_LABEL = "This is a rule of thumb for short windows, with no error estimate."


@dataclass(frozen=True)
class ImpliedBarrier(Method):
    name = "implied_barrier"
    family = "asymptotic"
    summary = "A rule of thumb: prices a plain barrier option with the level moved further away."
    tolerance = None
    covers: ClassVar[Mapping[Style, frozenset[str]]] = {"continuous": frozenset({"consecutive"})}
    condition = "spot not beyond the barrier"
    rule_of_thumb = True

    def refusals(self, trades: Trades) -> Iterator[tuple[Mask, str]]:
        yield (
            trades.direction * (trades.spot - trades.barrier) > 0,
            "implied_barrier needs a spot that is not beyond the barrier. Use laplace.",
        )

    def evaluate(self, trades: Trades) -> Estimates:
        t = trades
        depth = np.sqrt(np.pi * t.window / 2) * np.exp(-(t.drift**2) * t.window / 2)
        whole = vanilla(t)
        knock_in = barrier_knock_in(t, t.barrier * np.exp(t.direction * t.vol * depth))
        value = np.where(t.knock > 0, knock_in, whole - knock_in)
        return Estimates(value, np.full(len(t), np.nan), dict.fromkeys(range(len(t)), (_LABEL,)))

    def cost(self, trades: Trades) -> float:
        return 2e-4 + 1e-6 * len(trades)
