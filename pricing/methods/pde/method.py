"""The equation of Haber, Schönbucher and Wilmott (1999), by finite differences.

The barrier is a node, the payoff is smoothed, and time steps are BDF2: second order in space and
time. The price is extrapolated from three meshes.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from pricing.contracts.coverage import ONE_CLOCK
from pricing.contracts.limits import checked_count, checked_flag
from pricing.contracts.trades import Style, Trade, Trades
from pricing.kernels.grids.put import Put, is_vanilla, needs_total, position
from pricing.kernels.grids.refinement import MOST_SECONDS, Plan, check_affordable, refined
from pricing.methods.base import Estimate, PerTradeMethod, sampled_total
from pricing.methods.pde import consecutive, cumulative, no_clock, short_window
from pricing.methods.pde.mesh import Layout

_STEPS, _AMERICAN_STEPS = 144, 180
_PITCH = 24.0  # the coarsest mesh's pitch, times the finest one's steps
_NARROWEST = 1e-4  # of √T
_STEP_SECONDS, _NODE_SECONDS = 4e-5, 3.5e-8


@dataclass(frozen=True, kw_only=True)
class Pde(PerTradeMethod):
    """`steps` is the least number of time steps on the finest mesh, whose nodes grow with it.

    Without `extrapolate`, the price is the finest mesh's own.
    """

    name = "pde"
    family = "finite differences"
    summary = (
        "Solves the Black-Scholes equation with a clock, on a mesh with the barrier as a node."
    )
    tolerance = 5e-5
    covers: ClassVar[Mapping[Style, frozenset[str]]] = {
        "continuous": ONE_CLOCK,
        "american": ONE_CLOCK,
    }

    steps: int | None = None
    extrapolate: bool = True

    def __post_init__(self) -> None:
        if self.steps is not None:
            checked_count("steps", self.steps, 12, 20_000)
        checked_flag("extrapolate", self.extrapolate)

    def evaluate_one(self, trade: Trade) -> Estimate:
        check_affordable(self.name, self._seconds(trade), "Use fewer steps, or another method.")
        adapt = self.steps is None
        estimates = [refined(t, self._plan(t), self.extrapolate, adapt) for t in _solved_as(trade)]
        return short_window.combined(trade, estimates)

    def cost(self, trades: Trades) -> float:
        return sampled_total(
            lambda row: s if (s := self._seconds(trades[row])) <= MOST_SECONDS else 0, len(trades)
        )

    def _seconds(self, trade: Trade) -> float:
        return sum(self._plan(t).seconds for t in _solved_as(trade))

    def _plan(self, trade: Trade) -> Plan:
        put, life, window = Put.of(trade), trade.maturity, trade.window
        steps = self.steps or (_AMERICAN_STEPS if trade.american else _STEPS)
        coarsest, layout = math.ceil(steps / 3), _layout(trade, put, steps)
        nodes = layout.below(min(window, life)) + layout.above(life)
        if is_vanilla(trade) or window == 0:
            solver = no_clock.barrier if window == 0 else no_clock.vanilla
            value, solves, size = partial(solver, layout, coarsest), coarsest, 1.0 * nodes
        elif needs_total(trade):
            each = math.ceil(coarsest / 2)
            value = partial(cumulative.value, layout, window, each)
            solves, size = 6 * each, each * nodes / 6
        else:
            remaining = min(trade.remaining, life) if layout.centre > 0 else min(window, life)
            calendar = consecutive.Calendar(life, window, remaining, coarsest)
            value = partial(consecutive.value, layout, calendar)
            solves = math.ceil(2 * calendar.steps_a_window * life / calendar.period)
            size = (calendar.steps_a_window * layout.below(calendar.period) + nodes / 2) / 2
        sweeps = 3.5 if put.exercisable else 2 if put.american else 1
        seconds = sweeps * solves * (6 * _STEP_SECONDS + 36 * size * _NODE_SECONDS)
        # Where the drift outruns the mesh, differences are upwind and only of first order.
        upwind = put.drift**2 * life * layout.pitch > 1
        return Plan(value, seconds, caution=4.0 if upwind else 1.0)


def _solved_as(trade: Trade) -> list[Trade]:
    return short_window.stand_ins(trade) if short_window.applies(trade) else [trade]


def _layout(trade: Trade, put: Put, steps: int) -> Layout:
    """Nodes are closest within the distance that a path covers in the least time that matters."""
    life, window = trade.maturity, trade.window
    pitch = _PITCH / steps / min(max(abs(put.drift) * math.sqrt(life) / 1.5, 1.0), 3.0)
    if is_vanilla(trade):
        return Layout(put, 0.0, math.sqrt(life), pitch / 2)
    below, above = min(trade.remaining, life), life - window if needs_total(trade) else life
    centre = put.within_reach(position(trade, trade.barrier), below, above)
    times = [life / 4, window, below if centre > 0 else life]
    if abs(centre) < put.reach(max(life - window, 0.0)) or needs_total(trade):
        times.append(life - window)
    width = math.sqrt(min(time for time in times if time > 0))
    # A far barrier matters less than the ground around the spot, so the nodes spread more evenly.
    far = max(abs(centre) / math.sqrt(life) / 1.2, 1.0)
    return Layout(put, centre, far**2 * max(width, _NARROWEST * math.sqrt(life)), pitch / far)
