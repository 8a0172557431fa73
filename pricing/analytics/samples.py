"""Plain risk-neutral samples of trigger times and final prices."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from pricing.contracts.coverage import CLAUSES, CONTINUOUS_KINDS, EVERY_KIND, Coverage
from pricing.contracts.limits import checked_count, checked_real
from pricing.contracts.option import Option
from pricing.contracts.payments import payments
from pricing.contracts.trades import FIXING_SLACK, Trade
from pricing.engine.inputs import single
from pricing.errors import InvalidInputError
from pricing.kernels.simulation.clocks import clocks_of, trigger_times
from pricing.kernels.simulation.continuous import longest_step
from pricing.kernels.simulation.estimator import Z_95
from pricing.kernels.simulation.monitoring import Monitoring, check_steps, run_seconds
from pricing.kernels.simulation.paths import Paths, blocks
from pricing.kernels.simulation.random_numbers import RandomStreams, Use, checked_seed
from pricing.models import MODELS
from pricing.models.market import Market
from pricing.numerics.arrays import Floats

DRAWN_STEPS = 512
MOST_PATHS = 2_000_000
_SIMULATED = Coverage({"continuous": CONTINUOUS_KINDS, "fixings": EVERY_KIND}, CLAUSES)


@dataclass(frozen=True)
class Sample:
    """One entry a path. A time is infinite if the event has not come by the horizon."""

    trigger_times: Floats
    final_prices: Floats
    """The price at the horizon."""
    present_values: Floats
    """All that the European option which matures at the horizon pays, discounted."""
    stay_times: Floats | None = None
    """For a hit kind, when a stay first lasts the window, touch or no touch."""
    touch_times: Floats | None = None
    """For a hit kind, when `barrier2` is first touched, stay or no stay."""

    def running_average(self) -> tuple[Floats, Floats]:
        """The mean of the first 1, 2, 3, ... present values, and its 95% half-width.

        The half-width is NaN until two values differ.
        """
        counts = np.arange(1, len(self.present_values) + 1)
        scale = self.present_values.max() or 1.0
        shifted = (self.present_values - self.present_values[0]) / scale
        mean = np.cumsum(shifted) / counts
        spread = np.cumsum(shifted**2) / counts - mean**2
        variance = np.where(spread > 0, spread, np.nan) / np.maximum(counts - 1, 1)
        return self.present_values[0] + scale * mean, scale * Z_95 * np.sqrt(variance)


def simulate(
    option: Option,
    market: Market,
    *,
    paths: int = 10_000,
    seed: int = 0,
    horizon: float | None = None,
    steps: int = DRAWN_STEPS,
) -> Sample:
    """Simulate one trade of any kind under the risk-neutral drift, to `horizon` or to maturity.

    Fixings carry on past maturity at the same spacing, and the horizon is then the last of them
    that it reaches. A continuous clock is watched on at least `steps` steps. Their number biases
    nothing at the steps' ends, so fewer are merely faster; between them, a cumulative trigger or
    the touch of a second level may be misplaced within its step. At the default `steps` and
    horizon, path i is the one that `sample_path` gives for that seed and index.
    """
    trade = single(option, market)
    paths, seed = checked_count("paths", paths, 1, MOST_PATHS), checked_seed(seed)
    grid, clocks = Grid.of(trade, horizon, steps), clocks_of(trade)
    filled, (ends, values) = np.empty((len(clocks), paths)), np.empty((2, paths))
    for block in blocks(paths, grid.steps):
        streams = RandomStreams.for_paths(seed, block.start, block.stop - block.start)
        watched = Monitoring(trade, clocks, grid.paths(trade, streams))
        early, late = cash_flows(watched)
        when = np.minimum(watched.trigger_times, grid.times[-1])
        values[block] = early * np.exp(-trade.rate * when) + late * math.exp(
            -trade.rate * grid.times[-1]
        )
        filled[:, block], ends[block] = watched.filled, watched.paths.points[:, -1]
    times, prices = trigger_times(trade, list(filled)), prices_at(trade, ends)
    return Sample(times, prices, values, *(filled if trade.has_touch else ()))


def estimate_simulate_seconds(
    option: Option,
    market: Market,
    *,
    paths: int = 10_000,
    horizon: float | None = None,
    steps: int = DRAWN_STEPS,
) -> float:
    """Roughly the seconds of CPU that `simulate` needs, found without doing that work."""
    trade = single(option, market)
    return run_seconds(trade, paths, Grid.of(trade, horizon, steps).steps)


@dataclass(frozen=True)
class Grid:
    """Equal steps, each then halved a few times, so that a shorter window keeps the path."""

    times: Floats
    halvings: int = 0

    @classmethod
    def of(cls, trade: Trade, horizon: float | None, steps: int) -> Grid:
        _SIMULATED.require(trade.batch().changed(exercise="european"), "Simulation")
        if trade.maturity == 0 and (horizon is None or trade.discrete):
            raise InvalidInputError(
                "maturity", "maturity is 0, so there is no path. Give a time above 0."
            )
        remedy = "Give a time above 0, up to 1,000 years."
        given = trade.maturity if horizon is None else horizon
        span = checked_real("horizon", given, math.ulp(0.0), 1000, remedy)
        remedy = "Lengthen the window or shorten the time."
        if trade.discrete:
            reached = span / trade.maturity * trade.observations + FIXING_SLACK
            check_steps(reached, remedy)
            fixings = np.arange(max(int(reached), 1) + 1)
            return cls(fixings / trade.observations * trade.maturity)
        steps = checked_count("steps", steps, 1, 4096)
        needed = span / longest_step(trade)
        check_steps(needed, remedy)
        times = np.linspace(0, span, steps + 1)
        times = np.union1d(times, trade.watch_from) if 0 < trade.watch_from < span else times
        return cls(times, math.ceil(math.log2(max(needed / steps, 1))))

    @property
    def steps(self) -> int:
        return (len(self.times) - 1) << self.halvings

    def paths(self, trade: Trade, streams: RandomStreams) -> Paths:
        span = self.times[-1]
        ends = trade.drift * span + math.sqrt(span) * streams.normal(Use.END)
        paths = Paths.to(ends, self.times, streams)
        for _ in range(self.halvings):
            paths = paths.halved()
        return paths


def prices_at(trade: Trade, points: Floats) -> Floats:
    return MODELS[trade.model].prices(trade, points)


def cash_flows(watched: Monitoring) -> tuple[Floats, Floats]:
    """What each path pays at its trigger, and at its end."""
    trade, triggered = watched.trade, np.isfinite(watched.trigger_times)
    early, late = np.zeros((2, len(triggered)))
    for t, at_trigger, if_triggered, if_not in payments(trade.batch()):
        final = t.payoff_at(prices_at(trade, watched.paths.points[:, -1]))
        late += np.where(triggered, if_triggered, if_not) * final
        if at_trigger.any():
            then = prices_at(trade, watched.trigger_points()[triggered])
            early[triggered] += at_trigger * t.payoff_at(then)
    return early, late
