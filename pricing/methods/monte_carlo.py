"""Simulation of whole paths, for every European kind.

A continuous clock sees the Brownian bridge between grid points, with the times of its crossings, so
the grid causes no bias. The error falls as one over the root of the number of paths.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pricing.contracts.trades import FIXING_SLACK, Trade, Trades
from pricing.errors import UnsupportedError
from pricing.kernels.simulation.clocks import clocks_of
from pricing.kernels.simulation.continuous import longest_step
from pricing.kernels.simulation.control_variates import controlled_estimate
from pricing.kernels.simulation.estimator import checked_paths, estimate, estimate_by_gains
from pricing.kernels.simulation.grid import SIMULATED, TimeGrid
from pricing.kernels.simulation.monitoring import Monitoring, check_steps
from pricing.kernels.simulation.paths import Paths, blocks
from pricing.kernels.simulation.random_numbers import RandomStreams, checked_seed
from pricing.methods.base import SIMULATION, Estimate, PerTradeMethod, sampled_total
from pricing.numerics.arrays import Floats, Mask

_FEWEST_STEPS, _STEPS_TO_PLACE_A_TRIGGER = 4, 128
# When the trigger's time is known only to one step, the bias is at most this × price / steps.
_MISPLACED = 0.05
_DEFAULT_WORK = 23e6  # Work is counted in paths × steps.
_MOST_WORK = 2e10


@dataclass(frozen=True, kw_only=True)
class MonteCarlo(PerTradeMethod):
    """Simulates whole paths. It prices every European option, and convertible bonds.

    `paths` is by default 262,144, halved as far as 8,192 where a path has many steps. The same
    `seed` always gives the same price. A value out of range raises `InvalidInputError`.
    """

    name = "monte_carlo"
    family = "simulation"
    traits = SIMULATION
    summary = (
        "Simulates whole paths, with the barrier's crossings between grid points drawn exactly."
    )
    tolerance = None
    covers = SIMULATED.kinds
    terms = SIMULATED.terms

    paths: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        checked_seed(self.seed)
        if self.paths is not None:
            checked_paths(self.paths)

    def evaluate_one(self, trade: Trade) -> Estimate:
        times, clocks = _grid(trade), clocks_of(trade)
        steps, count = len(times) - 1, self._paths(TimeGrid(times).work(trade))

        def watched(ends: Floats, streams: RandomStreams) -> Iterator[Monitoring]:
            for block in blocks(len(ends), steps):
                yield Monitoring(trade, clocks, Paths.to(ends[block], times, streams.take(block)))

        def triggers(ends: Floats, streams: RandomStreams) -> Mask:
            return np.concatenate([each.trigger_times for each in watched(ends, streams)]) < np.inf

        def states(ends: Floats, streams: RandomStreams) -> tuple[Floats, Floats]:
            when, where = np.hstack(
                [(m.trigger_times, m.trigger_points()) for m in watched(ends, streams)]
            )
            return when, where

        if not trade.is_lognormal:
            found = controlled_estimate(trade, TimeGrid(times), count, self.seed)
        elif _pays_early(trade):
            found = estimate_by_gains(trade, states, count, self.seed)
        else:
            found = estimate(trade, triggers, count, self.seed)
        if not _misplaces_triggers(trade):
            return found
        return replace(found, error=found.error + _MISPLACED * (found.value + trade.rebate) / steps)

    def cost(self, trades: Trades) -> float:
        return sampled_total(lambda row: self._seconds(trades[row]), len(trades))

    def _seconds(self, trade: Trade) -> float:
        try:
            grid = TimeGrid(_grid(trade))
            return grid.seconds(trade, self._paths(grid.work(trade)))
        except UnsupportedError:
            return 0.0

    def _paths(self, steps: float) -> int:
        if self.paths is None:
            return 1 << min(max(int(math.log2(_DEFAULT_WORK / steps)), 13), 18)
        if self.paths * steps > _MOST_WORK:
            raise UnsupportedError(
                f"{self.paths:,} paths of {steps:,.0f} steps are too many. "
                f"Set paths to at most {int(_MOST_WORK / steps):,}."
            )
        return int(self.paths)


def _pays_early(trade: Trade) -> bool:
    return trade.paid_at == "trigger" or trade.rebate > 0


def _misplaces_triggers(trade: Trade) -> bool:
    """Whether a trigger's time and price are exact only to within its step, and that matters."""
    inexact = trade.counts == "cumulative" or len({clock.level for clock in trade.clocks}) > 1
    return inexact and _pays_early(trade) and not trade.discrete


def _step(trade: Trade) -> float:
    if trade.discrete:
        return trade.maturity / trade.observations
    longest = math.inf if trade.counts == "cumulative" else longest_step(trade)
    fewest = _STEPS_TO_PLACE_A_TRIGGER if _misplaces_triggers(trade) else _FEWEST_STEPS
    return min(longest, trade.maturity / fewest)


def _unwatched(trade: Trade) -> float:
    """The time that a path covers in one first step, since no continuous clock runs in it."""
    return 0.0 if trade.discrete else min(trade.watch_from, trade.maturity)


def _steps(trade: Trade) -> int:
    steps = (trade.maturity - _unwatched(trade)) / _step(trade) - FIXING_SLACK
    check_steps(steps, "Use laplace." if trade.is_lognormal else "Lengthen the window.")
    return math.ceil(steps) + (_unwatched(trade) > 0)


def _grid(trade: Trade) -> Floats:
    """The times of a path: whole steps and then the remainder.

    Paths then move smoothly with the window and the maturity.
    """
    start = _unwatched(trade)
    if trade.passed:
        return np.append(0.0, (np.arange(1, trade.observations + 1) - trade.passed) * trade.period)
    whole = start + np.arange(_steps(trade) - (start > 0)) * _step(trade)
    return np.concatenate([[0.0] * (start > 0), whole, [trade.maturity]])
