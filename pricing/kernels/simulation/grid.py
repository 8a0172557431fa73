"""A grid of times, and risk-neutral paths on it under any model."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pricing.contracts.coverage import CLAUSES, CONTINUOUS_KINDS, EVERY_KIND, Coverage
from pricing.contracts.limits import checked_count, checked_real
from pricing.contracts.trades import FIXING_SLACK, Trade
from pricing.errors import InvalidInputError
from pricing.kernels.simulation.continuous import longest_step
from pricing.kernels.simulation.jumps import Jumps
from pricing.kernels.simulation.monitoring import check_steps, run_seconds
from pricing.kernels.simulation.paths import Paths, blocks
from pricing.kernels.simulation.random_numbers import RandomStreams, Use
from pricing.models import MODELS, Family
from pricing.models.base import Stepped
from pricing.models.black_scholes import BlackScholes
from pricing.models.levy import Levy
from pricing.numerics.arrays import Floats

SIMULATED = Coverage(
    {"continuous": CONTINUOUS_KINDS, "fixings": EVERY_KIND},
    {**CLAUSES, "model": Family(BlackScholes, Levy, Stepped)},
)
_FEWEST_STEPS, _MOST_STEPS = 32, 4096
# Up to _MOST_STEPS, steps are added until the model's `pace` times a step's length is within this.
_PACE_A_STEP = 0.1
_HIGHEST = 200.0  # With the share as numeraire, ln(price/spot) is capped at this.


@dataclass(frozen=True)
class TimeGrid:
    """A grid of `times`, each of whose steps is then halved `halvings` times.

    A shorter window adds halvings and leaves the path at `times` as it was. A stepped model takes
    at least `fewest` steps, and more as its pace demands.
    """

    times: Floats
    halvings: int = 0
    fewest: float = _FEWEST_STEPS
    in_shares: bool = False
    """Whether the share is the numeraire, as a model with a heavy upside needs."""

    @classmethod
    def of(cls, trade: Trade, horizon: float | None, steps: int) -> TimeGrid:
        SIMULATED.require(trade.batch().changed(exercise="european"), "Simulation")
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
            fewest = max(0.75 * min(steps, _MOST_STEPS), _FEWEST_STEPS)
            return cls(fixings / trade.observations * trade.maturity, 0, fewest)
        steps = checked_count("steps", steps, 1, _MOST_STEPS)
        needed = span / longest_step(trade)
        check_steps(needed, remedy)
        times = np.linspace(0, span, steps + 1)
        times = np.union1d(times, trade.watch_from) if 0 < trade.watch_from < span else times
        return cls(times, math.ceil(math.log2(max(needed / steps, 1))))

    @property
    def steps(self) -> int:
        return (len(self.times) - 1) << self.halvings

    def paths(self, trade: Trade, streams: RandomStreams, stride: int = 1) -> Paths:
        """Draw one path for each of the `streams`.

        With fixings, a `stride` from `drawn_stride` gives the same paths with points between the
        fixings too.
        """
        model = MODELS[trade.model]
        if model.is_stepped:
            paths, parts = self._walked(trade, streams), self.parts(trade)
            if trade.discrete:
                kept = slice(None, None, parts // stride)
                return Paths(paths.times[kept], paths.points[:, kept], streams)
        else:
            span, drift = self.times[-1], model.drift(trade, 0.0, False)
            paths = Paths.to(
                drift * span + math.sqrt(span) * streams.normal(Use.END), self.times, streams
            )
        for _ in range(self.halvings + stride.bit_length() - 1):
            paths = paths.halved()
        if not model.is_jump_diffusion:
            return paths
        jumps = Jumps.of(model, trade, self.times[-1], streams)
        return (
            jumps.added_to(paths) if trade.discrete else jumps.inserted_in(paths, trade.watch_from)
        )

    def drawn_stride(self, trade: Trade) -> int:
        """The number of steps per fixing that makes a path fine enough to plot."""
        return 1 << math.ceil(math.log2(max(self.fewest / self.steps, 1)))

    def parts(self, trade: Trade) -> int:
        """The model's steps per step of the grid: a power of two, so a bump seldom changes it."""
        model, steps = MODELS[trade.model], len(self.times) - 1
        if not model.is_stepped:
            return 1
        wanted = min(
            model.pace(trade) * np.diff(self.times).max() / _PACE_A_STEP, _MOST_STEPS / steps
        )
        return 1 << math.ceil(math.log2(max(wanted, self.fewest / steps, 1)))

    def coarseness(self, trade: Trade) -> float:
        """The model's pace times the length of its step.

        The steps' bias is proportional to this.
        """
        pace = MODELS[trade.model].pace(trade)
        return pace * self.times[-1] / ((len(self.times) - 1) * self.parts(trade))

    def work(self, trade: Trade) -> float:
        """The cost of one path, in units of one step of a Brownian path."""
        model = MODELS[trade.model]
        if model.has_jumps:
            each = 4 if trade.discrete else 20
            return 1.5 * self.steps + each * (1 + trade.jump_rate * self.times[-1])
        return self.steps * (4 * self.parts(trade) if model.is_stepped else 1)

    def seconds(self, trade: Trade, paths: int) -> float:
        return run_seconds(trade, paths, self.work(trade))

    def blocks(self, trade: Trade, paths: int, seed: int) -> Iterator[tuple[slice, Paths]]:
        """Yield the paths in blocks, each with its slice of all the paths.

        A stepped model loops over time, so it needs larger blocks to be quick.
        """
        stepped = MODELS[trade.model].is_stepped
        for block in blocks(paths, int(self.work(trade)) // (32 if stepped else 1)):
            streams = RandomStreams.for_paths(seed, block.start, block.stop - block.start)
            yield block, self.paths(trade, streams)

    def _walked(self, trade: Trade, streams: RandomStreams) -> Paths:
        model, steps, parts = MODELS[trade.model], len(self.times) - 1, self.parts(trade)
        times = np.interp(np.arange(steps * parts + 1) / parts, np.arange(steps + 1), self.times)

        def normals(source: int) -> Floats:
            return np.ascontiguousarray(streams.normals(Use.WALK + source, steps * parts).T)

        if self.in_shares:  # Prices then run so high that they could overflow.
            points = np.minimum(model.walk(trade, times, normals, True), _HIGHEST / trade.vol)
        else:
            points = model.walk(trade, times, normals)
        return Paths(times, np.pad(points.T, [(0, 0), (1, 0)]), streams)
