"""A payment under fixings, stepped back from maturity on the nodes of any discretization.

There is a row of values for each state of the trigger's automaton.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Protocol

import numpy as np

from pricing.contracts.trades import Trade
from pricing.kernels.automaton import NEVER, START, TRIGGERED, automaton_of, count_states
from pricing.numerics.arrays import Floats, Integers
from pricing.numerics.interruption import checkpoint

Amounts = tuple[float, float, float]
"""Of the payoff: at the trigger, at maturity after one, and at maturity without one."""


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
    """The same, over all its fixings."""
    return watched_fixings(trade) * states_stepped(trade)


def sweep(trade: Trade, nodes: Nodes, amounts: Amounts, every_maturity: bool) -> Iterator[Floats]:
    """Today's values with all the fixings, and first, if asked, with each smaller number."""
    fixings = watched_fixings(trade)
    moves, first, needs = automaton_of(trade, fixings)
    at_trigger, if_triggered, if_not = amounts
    live = np.arange(len(moves)) > NEVER
    early = at_trigger * (live[:, None] & (moves == TRIGGERED))
    last = early + np.where(moves == TRIGGERED, if_triggered, if_not)
    deepest, furthest = first.max(), needs[np.isfinite(needs)].max()

    @lru_cache(maxsize=2)
    def wanted(done: int, left: float) -> tuple[Integers, Integers]:
        """The states that matter, and the row of each state. Any other is as good as NEVER."""
        rows = np.flatnonzero(~live | (first <= done) & (every_maturity | (needs <= left)))
        places = np.full(len(moves), NEVER)
        places[rows] = np.arange(len(rows))
        return rows, places

    def after(fixing: int) -> tuple[Integers, Integers]:
        return wanted(min(fixing, deepest), min(fixings - fixing, furthest))

    rows, places = after(fixings - 1)
    before = np.tensordot(last[rows], nodes.paid, 1)
    for fixing in range(fixings - 1, 0, -1):
        checkpoint()
        if every_maturity:
            yield nodes.today(before[START])
        table, (rows, earlier) = nodes.step(before), after(fixing - 1)
        sources, places = places[moves[rows]].T, earlier
        before = lower = table[sources[0]]
        for share, source in zip(nodes.above, sources[1:], strict=True):
            upper = table[source]
            rise, lower = upper - lower, upper
            rise *= share
            before += rise
        if at_trigger:
            paying = np.flatnonzero(early[rows].any(axis=1))
            before[paying] += np.tensordot(early[rows[paying]], nodes.paid, 1)
    yield nodes.today(before[places[START]])
