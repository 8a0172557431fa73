"""The resolutions of a sweep with a Markov chain, and the errors that were measured at each."""

import math
from typing import NamedTuple

from pricing.contracts.trades import Trade
from pricing.kernels.sweep.automaton import simplest_counters
from pricing.kernels.sweep.count_chain import Fineness
from pricing.kernels.sweep.stepper import Stepper
from pricing.numerics.work import seconds_for

_USUAL_LOOKBACK = 30


class Accuracy(NamedTuple):
    """The settings of one resolution, and the errors that were measured with them."""

    fineness: Fineness
    band_nodes: int
    """The nodes on each side of the barrier for the chain's states."""
    panel_nodes: int
    deviations: float
    """With `panel_nodes`, the settings of the stepper for Black-Scholes."""
    grids: tuple[int, int]
    """The two resolutions of the stepper for any other model."""
    error: float
    """The error in a price, as a share of the excess at stake when the barrier is first passed."""
    error_of_chance: float
    """The error in the chance of a trigger, as a share of the chance of passing the barrier."""
    growth: float = 0.0
    """Beyond 30 closes, the chain grows with this power of the lookback."""

    def for_lookback(self, lookback: float) -> "Accuracy":
        """The settings that hold the error down for a lookback of so many closes."""
        factor = max(lookback / _USUAL_LOOKBACK, 1.0) ** self.growth
        closes, levels = round(factor * self.fineness.closes), round(factor * self.fineness.levels)
        return self._replace(
            fineness=self.fineness._replace(closes=closes, levels=levels),
            band_nodes=round(math.sqrt(factor) * self.band_nodes),
            error=math.sqrt(factor) * self.error,
        )

    @property
    def seconds_to_estimate(self) -> float:
        """Roughly the CPU that `count_chain` needs."""
        return seconds_for(call=10, chain_sample=self.fineness.closes)


ACCURACIES = (
    Accuracy(Fineness(40_000, 2, 1), 5, 11, 4.2, (0, 1), 2e-2, 3e-3),
    Accuracy(Fineness(300_000, 4, 2), 7, 12, 5.0, (0, 1), 6e-3, 1e-3),
    Accuracy(Fineness(1_800_000, 6, 3), 8, 13, 5.4, (0, 1), 1.5e-3, 2e-4, growth=0.7),
    Accuracy(Fineness(20_000_000, 12, 6, 3), 12, 16, 6.0, (1, 2), 6e-4, 1e-4),
)
USUAL = 3
"""The default resolution, counted from 1."""


def band_seconds(trade: Trade, accuracy: Accuracy, hidden: int = 1) -> float:
    """Roughly the CPU that a chain's states add to a sweep, once the chain has been estimated."""
    (counter,), unwatched = simplest_counters(trade)
    accuracy = accuracy.for_lookback(counter.lookback)
    size = accuracy.band_nodes * hidden
    cells = 2 * counter.window * min(counter.lookback - counter.window + 1, 64)
    states = cells * (0.5 + accuracy.fineness.levels / 3)
    each = seconds_for(chain_step=1, chain_value=states * size, matrix_product=states * size**2)
    return seconds_for(call=2) + (trade.observations - unwatched) * each


def chain_seconds(stepper: Stepper, accuracy: Accuracy) -> float:
    """Roughly the CPU for one whole sweep of a rolling clause."""
    t = stepper.trade
    (counter,), unwatched = simplest_counters(t)
    runs = stepper.seconds(int(t.observations) - unwatched, counter.window + 2)
    return runs + band_seconds(t, accuracy, math.prod(stepper.hidden))
