"""The cumulative option from the joint law of the final price and the time spent beyond.

The price is a single integral, derived in `pricing.kernels.occupation_time`.
"""

from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from pricing.contracts.trades import Trades
from pricing.kernels.estimates import from_knock_in
from pricing.kernels.occupation_time import expected, occupations_of, option_payoff
from pricing.methods.base import Estimates, Method


@dataclass(frozen=True)
class Occupation(Method):
    """Exact up to rounding, for the continuous European cumulative kind."""

    name = "occupation"
    family = "analytic"
    summary = "Integrates the payoff against the law of the total time beyond the barrier."
    tolerance = 1e-9
    covers = MappingProxyType({"continuous": frozenset({"cumulative"})})

    def evaluate(self, trades: Trades) -> Estimates:
        problems, opposite = occupations_of(trades)
        value, error = expected(option_payoff, problems)
        unit = trades.strike * np.exp(-trades.rate * trades.maturity)
        # The opposite event's knock-in is this one's knock-out.
        flipped = trades.changed(knock=np.where(opposite, -trades.knock, trades.knock))
        return from_knock_in(flipped, unit * value, unit * error)

    def cost(self, trades: Trades) -> float:
        return 1e-3 + 2e-5 * float(np.maximum(1.0, trades.scaled_drift / 2).sum())
