"""The implied barrier of Anderluh and van der Weide: a plain barrier option stands in.

The level moves away by the factor exp(σ √(πD/2) e^(-m²D/2)), about the depth that an excursion has
reached when it has lasted the window D. The error vanishes with the window, and has no estimate.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from pricing.contracts.trades import Style, Trades
from pricing.kernels.estimates import from_knock_in
from pricing.methods.base import LATTICE, Estimates, Method
from pricing.models.black_scholes import BlackScholes
from pricing.numerics.arrays import Mask
from pricing.numerics.work import seconds_for

_LABEL = "This is a rule of thumb for short windows, with no error estimate."


@dataclass(frozen=True)
class ImpliedBarrier(Method):
    """A rule of thumb: a plain barrier, moved outwards by an amount that grows with the window.

    It has no settings, and its quotes have no error.
    """

    name = "implied_barrier"
    family = "asymptotic"
    traits = LATTICE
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
        moved = t.changed(barrier=t.barrier * np.exp(t.direction * t.vol * depth))
        found = from_knock_in(t, BlackScholes.plain_knock_in(moved), np.full(len(t), np.nan))
        return replace(found, notes=dict.fromkeys(range(len(t)), (_LABEL,)))

    def cost(self, trades: Trades) -> float:
        return seconds_for(call=0.2, barrier_formula=len(trades))
