"""Laplace inversion in the maturity, after Chesney, Jeanblanc-Picqué and Yor (1997).

The transform of every excursion trigger is built and inverted in `pricing.kernels.transform`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from types import MappingProxyType

import numpy as np

from pricing.contracts.coverage import CLAUSES
from pricing.contracts.trades import Trades
from pricing.kernels.estimates import from_claims
from pricing.kernels.payoff_shape import PayoffShape, shape_of
from pricing.kernels.transform.claims import Claim, at_maturity, at_trigger
from pricing.kernels.transform.clocks import decompose
from pricing.kernels.transform.evaluate import UNSEEN_ERROR, value_of
from pricing.methods.base import FORMULA, Estimates, Method
from pricing.numerics.arrays import Floats
from pricing.numerics.work import seconds_for

_FAR_PATHS = 1e-2
_INVERSIONS = {  # A trade of each kind costs about this many inversions.
    "consecutive": 2,
    "two_sided_min": 6,
    "two_sided_max": 7,
    "double_barrier": 7,
    "hit_min": 5,
    "hit_max": 7,
}


@dataclass(frozen=True)
class Laplace(Method):
    """Exact up to rounding, for every continuous European kind but cumulative."""

    name = "laplace"
    family = "analytic"
    traits = FORMULA
    summary = "Inverts the closed-form Laplace transform of the price in its maturity."
    tolerance = 1e-9
    covers = MappingProxyType({"continuous": frozenset(_INVERSIONS)})
    terms = CLAUSES

    def evaluate(self, trades: Trades) -> Estimates:
        return from_claims(trades, partial(_value, at_maturity), partial(_value, at_trigger))

    def cost(self, trades: Trades) -> float:
        # A strong drift moves the inversion to the Bromwich line, which takes more terms.
        scaled_drift = trades.scaled_drift
        work = np.where(scaled_drift > 2.5, (15 + scaled_drift / 3) * len(trades.clocks), 1.0)
        return seconds_for(call=1, inversion=_INVERSIONS[trades.kind] * work.sum())


def _value(claim: Callable[[PayoffShape], Claim], trades: Trades) -> tuple[Floats, Floats]:
    shape, t, unit = shape_of(trades)
    value, error = value_of(claim(shape), decompose(t))
    growth = np.exp(-np.minimum(t.rate, t.dividend) * t.maturity)
    growth = np.maximum(growth, 1.0) if claim is at_trigger else growth
    # Paths that come from very far off leave a trace of what is paid on the barrier.
    size = t.received() + _FAR_PATHS * t.barrier * shape.shares
    return unit * value, unit * error + UNSEEN_ERROR * growth * size
