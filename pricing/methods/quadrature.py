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
from pricing.kernels.sweep.automaton_states import AutomatonStates, rows_stepped
from pricing.kernels.sweep.backward import sweep
from pricing.kernels.sweep.events import Pay
from pricing.kernels.sweep.forward import trigger_chances
from pricing.kernels.sweep.gaussian import GaussianStepper
from pricing.methods.base import INTEGRATION, Sweep
from pricing.methods.sweeps import AutomatonMethod
from pricing.numerics.arrays import Floats

_DEVIATIONS = 6.8


@dataclass(frozen=True, kw_only=True)
class Quadrature(AutomatonMethod):
    """Integrates from each fixing back to the one before, with an exact count.

    `points` is the number of Gauss-Legendre nodes in a panel, which spans 7.5 standard deviations
    of one period. A value out of range raises `InvalidInputError`.
    """

    name = "quadrature"
    family = "integration"
    traits = INTEGRATION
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
        parts = [(self._stepper(each.trades), each.amounts) for each in payments(trades)]
        fixings, rows = rows_stepped(trades[0])

        def run() -> tuple[Floats, Floats]:
            value, error = np.zeros((2, len(trades)))
            for stepper, amounts in parts:
                t = stepper.trade
                value += (
                    stepper.unit
                    * sweep(stepper, AutomatonStates.of(t), [Pay(t, amounts, stepper)])[0]
                )
                error += max(amounts) * stepper.error(fixings, paid_early=amounts[0] > 0)
            return value, error

        return Sweep(sum(stepper.seconds(fixings, rows) for stepper, _ in parts), run)

    def chances(self, trades: Trades) -> Sweep:
        stepper, (fixings, rows) = self._stepper(trades), rows_stepped(trades[0])

        def run() -> tuple[Floats, Floats]:
            probabilities, _ = trigger_chances(stepper, AutomatonStates.of(trades[0]))
            return probabilities, (probabilities > 0) * stepper.error(fixings, paid_early=True)

        return Sweep(2 * stepper.seconds(fixings, rows), run)

    def _stepper(self, trades: Trades) -> GaussianStepper:
        return GaussianStepper(trades, self.points, _DEVIATIONS)
