"""When a trade's clocks fill on given paths, however they are watched."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from pricing.contracts.trades import Trade
from pricing.errors import UnsupportedError
from pricing.kernels.simulation import fixings
from pricing.kernels.simulation.clocks import PathClock
from pricing.kernels.simulation.continuous import Monitor
from pricing.kernels.simulation.paths import Paths
from pricing.numerics.arrays import Floats

MOST_STEPS = 2**15


def fill_times(trade: Trade, clocks: Sequence[PathClock], paths: Paths) -> list[Floats]:
    """For each clock, the time at which it fills on each path, or infinity."""
    fill = (
        partial(fixings.fill_times, paths) if trade.discrete else Monitor(paths, clocks).fill_times
    )
    return [np.zeros(len(paths)) if clock.full else fill(clock) for clock in clocks]


def check_steps(steps: float, remedy: str) -> None:
    if steps > MOST_STEPS:
        raise UnsupportedError(
            f"A path would need {steps:.3g} steps, at least one to a window or a fixing, "
            f"and the limit is {MOST_STEPS:,}. {remedy}"
        )


def run_seconds(trade: Trade, paths: int, steps: int) -> float:
    """Roughly the CPU time to draw and monitor paths. About √steps of the steps cross a level."""
    levels = len({clock.level for clock in trade.clocks})
    crossings = 0.0 if trade.discrete else 120e-9 * levels * math.sqrt(steps)
    return 1e-3 + paths * (100e-9 + (11e-9 + 2e-9 * levels) * steps + crossings)
