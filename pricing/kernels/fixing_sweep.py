"""A payment under fixings, stepped back from maturity on the nodes of any discretization.

There is a row of values for each state of the trigger's automaton.
"""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from pricing.contracts.payments import Amounts
from pricing.contracts.trades import Trade
from pricing.kernels.automaton import NEVER, START, TRIGGERED, automaton_of, count_states
from pricing.numerics.arrays import Floats, Integers
from pricing.numerics.interruption import checkpoint


class Nodes(Protocol):
    """Values are discounted, and their last axis follows the nodes."""

    @property
    def above(self) -> Floats:
        """For each level, from the lowest, the share of each node that lies above it."""

    @property
    def paid(self) -> Floats:
        """The payoff within each zone between the levels."""

    def step(self, table: Floats) -> Floats:
        """Rows of values a period earlier."""

    def today(self, values: Floats) -> Floats:
        """At the spots, from values just before the first watched fixing."""


def watched_fixings(trade: Trade) -> int:
    return int(trade.observations - trade.fixings_skipped)


def states_stepped(trade: Trade) -> float:
    """About how many states a sweep steps back at each fixing."""
    fixings = watched_fixings(trade)
    states = count_states(trade, fixings)
    if trade.counts == "cumulative":  # only the counts that can be reached, and can still fill
        states = 2 + states * max(1 - states / (fixings + 1), 0.0)
    return states


def rows_stepped(trade: Trade) -> float:
    """About how many it steps back over all the fixings."""
    return watched_fixings(trade) * states_stepped(trade)


class States:
    """The trigger's automaton, with the amount of the payoff that each of its `moves` pays.

    `early` is that at any fixing but the last, and `last` that at the last.
    """

    def __init__(self, trade: Trade, amounts: Amounts, every_maturity: bool) -> None:
        self.fixings, self._every_maturity = watched_fixings(trade), every_maturity
        self.moves, self._first, self._needs = automaton_of(trade, self.fixings)
        at_trigger, if_triggered, if_not = amounts
        self._live = np.arange(len(self.moves)) > NEVER
        self.early = at_trigger * (self._live[:, None] & (self.moves == TRIGGERED))
        self.last = self.early + np.where(self.moves == TRIGGERED, if_triggered, if_not)
        self._most = self._first.max(), self._needs[np.isfinite(self._needs)].max()
        self._key: tuple[float, float] | None = None

    def after(self, fixing: int) -> tuple[Integers, Integers]:
        """The states that matter just after that watched fixing, and each state's row among them.

        One that cannot have been reached, or cannot trigger in time, has the row of NEVER.
        """
        done, left = key = min(fixing, self._most[0]), min(self.fixings - fixing, self._most[1])
        if key != self._key:  # it stays the same over most of a long life
            wanted = (self._first <= done) & (self._every_maturity | (self._needs <= left))
            rows, places = np.flatnonzero(wanted | ~self._live), np.full(len(self.moves), NEVER)
            places[rows] = np.arange(len(rows))
            self._key, self._found = key, (rows, places)
        return self._found


def sweep(trade: Trade, nodes: Nodes, amounts: Amounts, every_maturity: bool) -> Iterator[Floats]:
    """Today's values with all the fixings, and first, if asked, with each smaller number."""
    states = States(trade, amounts, every_maturity)
    rows, places = states.after(states.fixings - 1)
    before = np.tensordot(states.last[rows], nodes.paid, 1)
    for fixing in range(states.fixings - 1, 0, -1):
        checkpoint()
        if every_maturity:
            yield nodes.today(before[START])
        table, (rows, earlier) = nodes.step(before), states.after(fixing - 1)
        sources, places = places[states.moves[rows]].T, earlier
        before = lower = table[sources[0]]
        for share, source in zip(nodes.above, sources[1:], strict=True):
            upper = table[source]
            rise, lower = upper - lower, upper
            rise *= share
            before += rise
        if amounts[0]:
            paying = np.flatnonzero(states.early[rows].any(axis=1))
            before[paying] += np.tensordot(states.early[rows[paying]], nodes.paid, 1)
    yield nodes.today(before[places[START]])
