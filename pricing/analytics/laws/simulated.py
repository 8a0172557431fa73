"""The law of a trigger time by plain simulation, for contracts that no other method covers."""

import numpy as np

from pricing.contracts.trades import TIME_SLACK, Trade
from pricing.kernels.simulation.clocks import clocks_of
from pricing.kernels.simulation.estimator import half_width
from pricing.kernels.simulation.grid import TimeGrid
from pricing.kernels.simulation.monitoring import Monitoring
from pricing.numerics.arrays import Floats

PLAIN_PATHS, STEPS = 32_768, 64


def simulated_law(trade: Trade, times: Floats) -> tuple[Floats, Floats]:
    """The chance of a trigger by each of `times`, and its 95% half-width."""
    grid, clocks = TimeGrid.of(trade, times.max(), STEPS), clocks_of(trade)
    triggers = [
        Monitoring(trade, clocks, paths).trigger_times
        for _, paths in grid.blocks(trade, PLAIN_PATHS, 0)
    ]
    counts = np.searchsorted(
        np.sort(np.concatenate(triggers)), times * (1 + TIME_SLACK), side="right"
    )
    errors = [half_width(count * (1 - count / PLAIN_PATHS), 1.0) for count in counts.tolist()]
    return counts / PLAIN_PATHS, np.array(errors) / PLAIN_PATHS


def simulated_law_seconds(trade: Trade) -> float:
    return TimeGrid.of(trade, None, STEPS).seconds(trade, PLAIN_PATHS)
