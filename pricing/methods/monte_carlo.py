"""Simulation of whole paths, for every European kind.

A continuous clock sees the Brownian bridge between grid points, with the times of its crossings, so
the grid causes no bias. The error falls as one over the root of the number of paths.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pricing.contracts.coverage import CONTINUOUS_KINDS
from pricing.contracts.trades import FIXING_SLACK, Style, Trade, Trades
from pricing.errors import UnsupportedError
from pricing.kernels.simulation.clocks import clocks_of, trigger_times
from pricing.kernels.simulation.continuous import longest_step
from pricing.kernels.simulation.estimator import checked_paths, estimate
from pricing.kernels.simulation.monitoring import check_steps, fill_times, run_seconds
from pricing.kernels.simulation.paths import Paths, blocks
from pricing.kernels.simulation.random_numbers import RandomStreams, checked_seed
from pricing.methods.base import Estimate, PerTradeMethod, sampled_total
from pricing.numerics.arrays import Floats, Mask

_FEWEST_STEPS = 4
_DEFAULT_WORK = 23e6  # paths × steps
_MOST_WORK = 2e10


@dataclass(frozen=True, kw_only=True)
class MonteCarlo(PerTradeMethod):
    """`paths` is by default 262,144, halved as far as 8,192 where a path has many steps."""

    name = "monte_carlo"
    family = "simulation"
    summary = (
        "Simulates whole paths, with the barrier's crossings between grid points drawn exactly."
    )
    tolerance = None
    covers: ClassVar[Mapping[Style, frozenset[str]]] = {
        "continuous": CONTINUOUS_KINDS,
        "fixings": CONTINUOUS_KINDS | {"rolling"},
    }

    paths: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        checked_seed(self.seed)
        if self.paths is not None:
            checked_paths(self.paths)

    def evaluate_one(self, trade: Trade) -> Estimate:
        times, clocks = _grid(trade), clocks_of(trade)
        steps = len(times) - 1

        def triggers(ends: Floats, streams: RandomStreams) -> Mask:
            triggered = np.empty(len(ends), dtype=bool)
            for block in blocks(len(ends), steps):
                paths = Paths.to(ends[block], times, streams.take(block))
                triggered[block] = trigger_times(trade, fill_times(trade, clocks, paths)) < np.inf
            return triggered

        return estimate(trade, triggers, self._paths(steps), self.seed)

    def cost(self, trades: Trades) -> float:
        return sampled_total(lambda row: self._seconds(trades[row]), len(trades))

    def _seconds(self, trade: Trade) -> float:
        try:
            steps = _steps(trade)
            return run_seconds(trade, self._paths(steps), steps)
        except UnsupportedError:
            return 0.0

    def _paths(self, steps: int) -> int:
        if self.paths is None:
            return 1 << min(max(int(math.log2(_DEFAULT_WORK / steps)), 13), 18)
        if self.paths * steps > _MOST_WORK:
            raise UnsupportedError(
                f"{self.paths:,} paths of {steps:,} steps are too many. "
                f"Set paths to at most {int(_MOST_WORK / steps):,}."
            )
        return int(self.paths)


def _step(trade: Trade) -> float:
    if trade.discrete:
        return trade.maturity / trade.observations
    longest = math.inf if trade.counts == "cumulative" else longest_step(trade)
    return min(longest, trade.maturity / _FEWEST_STEPS)


def _steps(trade: Trade) -> int:
    steps = trade.maturity / _step(trade) - FIXING_SLACK
    check_steps(steps, "Use laplace.")
    return math.ceil(steps)


def _grid(trade: Trade) -> Floats:
    """Whole steps, then what is left, so that paths move smoothly with window and maturity."""
    return np.append(np.arange(_steps(trade)) * _step(trade), trade.maturity)
