"""The tree for a clock that counts fixings: whole steps between them, the barrier on a layer."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from pricing.contracts.trades import Trade
from pricing.kernels.grids.put import NormalisedPut, position
from pricing.kernels.grids.refinement import Plan
from pricing.kernels.sweep.accuracy import ACCURACIES, USUAL, band_seconds
from pricing.kernels.sweep.automaton import fits_an_automaton, simplest_counters
from pricing.kernels.sweep.automaton_states import rows_stepped
from pricing.kernels.sweep.backward import Event, sweep
from pricing.kernels.sweep.chain_states import states_of
from pricing.kernels.sweep.events import Exercise, Pay, american_amounts
from pricing.kernels.sweep.stepper import Paid, Stepper
from pricing.methods.tree.walk import Walk
from pricing.numerics.arrays import Floats
from pricing.numerics.interpolation import interpolate
from pricing.numerics.quadrature import gauss
from pricing.numerics.work import seconds_for

_LEVELS, _COARSER_LEVELS = (2, 3, 4), (1, 2, 3)
_STEPS = 150  # This is the number of steps at refinement level 1.
_DEVIATIONS = 5.2
# These fractions of the three nodes around the barrier count as beyond it. They are the trapezoid
# rule with Gregory's correction.
_AROUND_BARRIER = (1 + 1 / 24, 1 / 2, -1 / 24)
# Early exercise would cut off that correction's overshoot, and leave an error of first order.
_AROUND_EXERCISABLE = (1, 1 / 2, 0)
_ACCURACY = ACCURACIES[USUAL - 1]


def plan(trade: Trade, put: NormalisedPut, steps: float | None) -> Plan:
    """Plan the trees. `steps` is the finest tree's, or None.

    An American option whose `steps` are given takes coarser refinement levels.
    """
    levels = _COARSER_LEVELS if steps and put.american else _LEVELS
    coarsest = steps / levels[-1] ** 2 if steps else _STEPS
    period = Walk.over(put, put.maturity / trade.observations, coarsest / trade.observations)
    (counter,), _ = simplest_counters(trade)
    exact = fits_an_automaton((counter,))
    rows = rows_stepped(trade)[1] if exact else counter.window + 2
    seconds = sum(
        TreeStepper(trade, period.finer(level)).seconds(int(trade.observations), rows)
        + (0.0 if exact else 3 * band_seconds(trade, _ACCURACY))
        for level in levels
    )
    return Plan(lambda level: _value(trade, period.finer(level)), seconds, period.spacing, levels)


def _value(trade: Trade, walk: Walk) -> Floats:
    """Return a row of values, and a row of the errors that the count's states cause.

    For a European option the values are those of the knock-out.
    """
    stepper = TreeStepper(trade, walk)
    states = states_of(trade, stepper, _ACCURACY)
    amounts = american_amounts(trade) if trade.american else (0.0, 0.0, 1.0)
    events: list[Event] = [Pay(trade, amounts, stepper)]
    if trade.american:
        stepper.exercise = Exercise(states, walk.put.intrinsic(stepper.layers), walk.put.knock_in)
        events.append(stepper.exercise)
    return np.array(sweep(stepper, states, events, every_close=True))


class TreeStepper(Stepper):
    """A stepper that takes one `walk` per period. Its `layers` are in the put's coordinate."""

    exercise: Exercise | None = None
    """Early exercise, which is applied after every step of the walk."""

    def __init__(self, trade: Trade, walk: Walk) -> None:
        self.trade, self.walk, put = trade, walk, walk.put
        self.barrier = put.within_reach(position(trade, trade.barrier), put.maturity, put.maturity)
        self.levels = np.array([-trade.direction * self.barrier])
        self.margin = 4 * walk.spacing

    def seconds(self, fixings: int, rows: float) -> float:
        put = self.walk.put
        width = 2 * put.truncation_range(put.maturity, _DEVIATIONS) + np.ptp(put.starts)
        size = rows * width / self.walk.spacing
        return fixings * (
            self.walk.seconds(0.7 * size) + seconds_for(tree_node=2 * size, tree_fixing=1)
        )

    @cached_property
    def layers(self) -> Floats:
        put = self.walk.put
        extent = put.truncation_range(put.maturity, _DEVIATIONS) + self.margin
        below, above = self.barrier - put.starts.min(), put.starts.max() - self.barrier
        return self.walk.nodes(
            self.barrier, max(below + extent, self.margin), max(above + extent, self.margin)
        )

    @cached_property
    def points(self) -> Floats:
        return -self.trade.direction * self.layers

    @cached_property
    def weights(self) -> Floats:
        return np.full(len(self.layers), self.walk.spacing)

    @cached_property
    def above(self) -> Floats:
        around = _AROUND_EXERCISABLE if self.walk.put.exercisable else _AROUND_BARRIER
        numbers = np.round((self.layers - self.barrier) / self.walk.spacing)
        beyond = np.interp(numbers, range(-2, 3), (1, *around, 0))
        return np.array([beyond if self.trade.direction > 0 else 1 - beyond])

    @cached_property
    def paid(self) -> Floats:
        payoff = self.walk.put.european(self.layers, 0.0, self.walk.spacing)
        return np.array([self.share(0) * payoff, self.share(1) * payoff])

    def nodes(self, fixing: int) -> slice:
        return self._nodes[min(fixing + 1, len(self._nodes) - 1)]

    @cached_property
    def _nodes(self) -> list[slice]:
        """The nodes in use at each fixing. The tree narrows towards today, as the paths do."""
        put, times = self.walk.put, self.walk.duration * np.arange(self.trade.observations + 1)
        extent = (_DEVIATIONS + 0.5) * np.sqrt(times) + abs(put.drift) * times + self.margin
        ends = np.searchsorted(self.layers, (put.starts.min() - extent, put.starts.max() + extent))
        return list(map(slice, *ends.tolist()))

    def projected(self, functions: Callable[[Floats], Floats], level: float, end: float) -> Floats:
        """Average the functions over each node's cell, since they may bend between two nodes."""
        half, (rule, weights) = self.walk.spacing / 2, gauss(8)
        low, high = sorted([float(self.levels[0]), end])
        lows, highs = (np.clip(self.points + side, low, high)[:, None] for side in (-half, half))
        values = functions((lows + (highs - lows) * rule).ravel()).reshape(-1, len(lows), len(rule))
        return np.asarray((values * (highs - lows)) @ weights / self.walk.spacing)

    def step(self, table: Floats) -> Floats:
        for _ in range(self.walk.steps):
            table = self.walk.back(table)
        return table

    def back(self, table: Floats, paid: Paid | None, fixing: int) -> Floats:
        later, now = self.nodes(fixing), self.nodes(fixing - 1)
        table = self.with_payments(table, paid, fixing)
        table = table[:, now.start - later.start : now.stop - later.start]
        for _ in range(self.walk.steps):
            table = self.walk.back(table)
            if self.exercise:
                self.exercise.between_closes(table, now, fixing - 1)
        return table

    def today(self, table: Floats, paid: Paid | None, fixing: int) -> Floats:
        table = self.back(table, paid, fixing)
        return interpolate(self.layers[self.nodes(0)], table, self.walk.put.starts)
