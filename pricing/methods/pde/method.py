"""The equation of Haber, Schönbucher and Wilmott (1999), by finite differences.

The barrier is a node, the payoff is smoothed, and time steps are BDF2: second order in space and
time. The price is extrapolated from three meshes.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

import numpy as np

from pricing.contracts.coverage import ONE_CLOCK
from pricing.contracts.limits import checked_count, checked_flag
from pricing.contracts.trades import Style, Trade, Trades
from pricing.kernels.grids.put import NormalisedPut, is_cumulative, is_vanilla, position
from pricing.kernels.grids.refinement import MOST_SECONDS, Plan, refined
from pricing.methods.base import LATTICE, Method, Sweep
from pricing.methods.pde import consecutive, cumulative, no_clock, short_window
from pricing.methods.pde.mesh import MeshSpec
from pricing.methods.sweeps import SweepMethod
from pricing.numerics.work import seconds_for

_STEPS, _AMERICAN_STEPS, _BUMP_STEPS = 144, 180, 90
_PITCH = 24.0  # The coarsest mesh's pitch is this, divided by the finest mesh's steps.
_NARROWEST = 1e-4  # A mesh's `width` is at least this fraction of √T.


@dataclass(frozen=True, kw_only=True)
class Pde(SweepMethod):
    """Finite differences in the price and the time on the clock.

    `steps` is the least number of time steps on the finest mesh, whose nodes grow with it. Without
    `extrapolate`, the price is the finest mesh's own. A value out of range raises
    `InvalidInputError`.
    """

    name = "pde"
    family = "finite differences"
    traits = LATTICE
    summary = (
        "Solves the Black-Scholes equation with a clock, on a mesh with the barrier as a node."
    )
    tolerance = 5e-5
    covers: ClassVar[Mapping[Style, frozenset[str]]] = {
        "continuous": ONE_CLOCK,
        "american": ONE_CLOCK,
    }

    remedy = "Use fewer steps, or another method."
    most_seconds = MOST_SECONDS

    steps: int | None = None
    extrapolate: bool = True

    def __post_init__(self) -> None:
        if self.steps is not None:
            checked_count("steps", self.steps, 12, 20_000)
        checked_flag("extrapolate", self.extrapolate)

    def shares_nodes(self, trades: Trades) -> bool:
        return not short_window.applies(trades[0])

    def sweep(self, trades: Trades) -> Sweep:
        first = trades[0]
        if not short_window.applies(first):
            return self._sweep(trades)
        parts = [self._sweep(each.batch()) for each in short_window.stand_ins(first)]
        return Sweep(
            sum(part.seconds for part in parts),
            lambda: short_window.combined(first, [part.run() for part in parts]),
        )

    def for_bumps(self, trades: Trades) -> Method:
        return replace(self, steps=_BUMP_STEPS) if trades.american and not self.steps else self

    def _sweep(self, trades: Trades) -> Sweep:
        put = NormalisedPut.of(trades[0], trades.spot)
        plan, adapt = self._plan(trades[0], put), self.steps is None
        return Sweep(plan.seconds, partial(refined, trades, put, plan, self.extrapolate, adapt))

    def _plan(self, trade: Trade, put: NormalisedPut) -> Plan:
        life, window, vanilla = trade.maturity, trade.window, is_vanilla(trade, put)
        steps = self.steps or (_AMERICAN_STEPS if trade.american else _STEPS)
        coarsest, spec = math.ceil(steps / 3), _mesh_spec(trade, put, steps)
        nodes = spec.below(min(window, life)) + spec.above(life)
        if vanilla or window == 0:
            solver = no_clock.vanilla if vanilla else no_clock.barrier
            value, solves, size = partial(solver, spec, coarsest), coarsest, 1.0 * nodes
        elif is_cumulative(trade):
            each = math.ceil(coarsest / 2)
            value = partial(cumulative.value, spec, window, each)
            solves, size = 6 * each, each * nodes / 6
        else:
            remaining = min(trade.remaining, life) if put.depth(spec.centre) else min(window, life)
            grid = consecutive.WindowTimeGrid(life, window, remaining, coarsest)
            value = partial(consecutive.value, spec, grid)
            solves = math.ceil(2 * grid.steps_a_window * life / grid.period)
            size = (grid.steps_a_window * spec.below(grid.period) + nodes / 2) / 2
        sweeps = 3.5 if put.exercisable else 2 if put.american else 1
        seconds = sweeps * solves * seconds_for(pde_step=6, pde_node=36 * size)
        # Where the drift outruns the mesh, differences are upwind and only of first order.
        upwind = put.drift**2 * life * spec.pitch > 1
        return Plan(value, seconds, spec.spacing(put.strike), safety_factor=4.0 if upwind else 1.0)


def _mesh_spec(trade: Trade, put: NormalisedPut, steps: int) -> MeshSpec:
    """Lay out the mesh. Nodes are closest within a path's move over the least time that matters."""
    life, window = trade.maturity, trade.window
    pitch = _PITCH / steps / min(max(abs(put.drift) * math.sqrt(life) / 1.5, 1.0), 3.0)
    if is_vanilla(trade, put):
        return MeshSpec(put, float(np.median(put.starts)), math.sqrt(life), pitch / 2)
    below, above = min(trade.remaining, life), life - window if is_cumulative(trade) else life
    centre = put.within_reach(position(trade, trade.barrier), below, above)
    times = [life / 4, window, below if put.depth(centre) else life]
    distances = np.abs(put.starts - centre)
    if distances.min() < put.truncation_range(max(life - window, 0.0)) or is_cumulative(trade):
        times.append(life - window)
    width = math.sqrt(min(time for time in times if time > 0))
    # A far barrier matters less than the ground around the spot, so the nodes spread more evenly.
    far = max(float(np.median(distances)) / math.sqrt(life) / 1.2, 1.0)
    return MeshSpec(put, centre, far**2 * max(width, _NARROWEST * math.sqrt(life)), pitch / far)
