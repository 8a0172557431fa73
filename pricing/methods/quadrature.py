"""Fixings by numerical integration, for any trigger that a small automaton describes.

Only the first period depends on the spot, so trades that differ in nothing else share the rest.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pricing.contracts.coverage import CLAUSES, CONTINUOUS_KINDS
from pricing.contracts.limits import checked_count
from pricing.contracts.payments import payments
from pricing.contracts.trades import Style, Trades
from pricing.kernels.fixing_integrals import FixingIntegrals
from pricing.methods.sweeps import AutomatonMethod, Sweep
from pricing.numerics.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Quadrature(AutomatonMethod):
    """`points` is the number of nodes in a panel, which spans 7.5 deviations of one period."""

    name = "quadrature"
    family = "integration"
    summary = "Integrates from each fixing to the one before, with panels that meet at the barrier."
    tolerance = 1e-8
    covers: ClassVar[Mapping[Style, frozenset[str]]] = {"fixings": CONTINUOUS_KINDS | {"rolling"}}
    terms = CLAUSES
    remedy = "Use conditional_simulation or monte_carlo."
    most_seconds = 5.0

    points: int = 20

    def __post_init__(self) -> None:
        checked_count("points", self.points, 8, 64)

    def sweep(self, trades: Trades) -> Sweep:
        parts = [FixingIntegrals(payment, self.points) for payment in payments(trades)]

        def run() -> tuple[Floats, Floats]:
            value, error = np.sum([(part.values(), part.error()) for part in parts], axis=0)
            return value, error

        return Sweep(sum(part.seconds for part in parts), run)
