"""Laplace inversion in the maturity, after Chesney, Jeanblanc-Picqué and Yor (1997).

The transform of every excursion trigger is built and inverted in `pricing.transform`.
"""

from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from pricing.methods.base import Estimates, Method
from pricing.methods.parity import from_knock_in
from pricing.trades import Trades
from pricing.transform.claims import OPTION
from pricing.transform.clocks import decompose
from pricing.transform.evaluate import UNSEEN_ERROR, value_of

_SECONDS_A_TRADE = {
    "consecutive": 2e-5,
    "two_sided_min": 1.5e-4,
    "two_sided_max": 2e-4,
    "double_barrier": 1.5e-4,
    "hit_min": 1e-4,
    "hit_max": 1.5e-4,
}


@dataclass(frozen=True)
class Laplace(Method):
    """Exact up to rounding, for every continuous European kind but cumulative."""

    name = "laplace"
    family = "analytic"
    summary = "Inverts the closed-form Laplace transform of the price in its maturity."
    tolerance = 1e-9
    covers = MappingProxyType({"continuous": frozenset(_SECONDS_A_TRADE)})

    def evaluate(self, trades: Trades) -> Estimates:
        t = trades
        value, error = value_of(OPTION, decompose(t))
        growth = np.exp(-np.minimum(t.rate, t.dividend) * t.maturity)
        unseen = UNSEEN_ERROR * growth * t.received
        return from_knock_in(t, t.strike * value, t.strike * error + unseen)

    def cost(self, trades: Trades) -> float:
        # A strong drift moves the inversion to the Bromwich line, which takes more terms.
        steepness = trades.steepness
        effort = np.where(steepness > 2.5, 15 + steepness / 3, 1.0)
        return 1e-3 + _SECONDS_A_TRADE[trades.kind] * float(effort.sum())
