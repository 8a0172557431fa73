"""Laplace inversion in the maturity, after Chesney, Jeanblanc-Picqué and Yor (1997).

The transform of every excursion trigger is built and inverted in `pricing.kernels.transform`.
"""

from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from pricing.contracts.trades import Trades
from pricing.kernels.estimates import from_knock_in
from pricing.kernels.transform.claims import OPTION
from pricing.kernels.transform.clocks import decompose
from pricing.kernels.transform.evaluate import UNSEEN_ERROR, value_of
from pricing.methods.base import Estimates, Method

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
        unseen = UNSEEN_ERROR * growth * t.received()
        return from_knock_in(t, t.strike * value, t.strike * error + unseen)

    def cost(self, trades: Trades) -> float:
        # A strong drift moves the inversion to the Bromwich line, which takes more terms.
        scaled_drift = trades.scaled_drift
        work = np.where(scaled_drift > 2.5, 15 + scaled_drift / 3, 1.0)
        return 1e-3 + _SECONDS_A_TRADE[trades.kind] * float(work.sum())
