"""Dassios and Lim's approximation: the recursion for the first windows, the tail 2β*e^(-β*t) after.

The error falls by a factor of about 30 with each further window of recursion. It is bounded by
the largest relative gap between density and tail in each window, times that window's share of
the price.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from types import MappingProxyType

import numpy as np

from pricing.contracts.limits import checked_count
from pricing.contracts.trades import Trade, Trades
from pricing.kernels.brownian.piecewise import ROOT_PANELS, PiecewisePolynomial, nodes
from pricing.kernels.brownian.standard import ORDER, SETTLED, Onset, onset, standard_tail
from pricing.methods.base import LATTICE, Estimate, PerTradeMethod
from pricing.methods.renewal.scaled_trade import ScaledTrade, unequal_windows
from pricing.methods.renewal.trigger_integral import (
    TriggerDensity,
    price_from_density,
    relative_work,
)
from pricing.numerics.arrays import Mask
from pricing.numerics.work import seconds_for


@dataclass(frozen=True)
class Asymptotic(PerTradeMethod):
    """The recursion of Dassios and Lim for early times, and its exponential tail for later ones.

    `windows` is the time, in windows, at which the tail takes over. A value out of range raises
    `InvalidInputError`.
    """

    windows: int = 4

    name = "asymptotic"
    family = "asymptotic"
    traits = LATTICE
    summary = "The recursion for the first windows, then the exponential tail (Dassios and Lim)."
    tolerance = 1e-6
    covers = MappingProxyType({"continuous": frozenset({"two_sided_min"})})
    condition = "equal windows"

    def __post_init__(self) -> None:
        checked_count("windows", self.windows, 2, ROOT_PANELS - 1)

    def refusals(self, trades: Trades) -> Iterator[tuple[Mask, str]]:
        yield unequal_windows(trades)

    def evaluate_one(self, trade: Trade) -> Estimate:
        scaled = ScaledTrade.of(trade)
        source = TriggerDensity(_spliced(self.windows), scaled.left, {-1.0: 0.5, 1.0: 0.5})
        return price_from_density(scaled, [source], scaled.start != 0)

    def cost(self, trades: Trades) -> float:
        return seconds_for(renewal_solve=2.5 * relative_work(trades))


@cache
def _spliced(windows: int) -> Onset:
    """The density of τ - 1, with the tail in place of the recursion from τ = `windows` on."""
    exact, switch = onset(True, SETTLED).curve, windows - 1
    times = nodes(ROOT_PANELS, ORDER)
    tail = standard_tail(times + 1, two_sided=True).density
    gaps = np.abs(exact(times.ravel()).reshape(times.shape) / tail - 1).max(axis=1)
    gaps[:switch] = 0.0
    powers = np.hstack(
        [exact.powers[:, :switch], PiecewisePolynomial.through(tail).powers[:, switch:]]
    )
    return Onset(PiecewisePolynomial(powers, exact.pole), float(windows + 1), gaps)
