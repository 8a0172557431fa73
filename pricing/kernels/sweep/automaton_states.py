"""The states of an option's trigger, followed exactly by an automaton."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from pricing.contracts.payments import Amounts
from pricing.contracts.trades import Trade
from pricing.kernels.sweep.automaton import (
    NEVER,
    START,
    TRIGGERED,
    Automaton,
    automaton_of,
    count_states,
    simplest_counters,
)
from pricing.kernels.sweep.states import States
from pricing.kernels.sweep.stepper import Paid
from pricing.numerics.arrays import Floats, Integers


class AutomatonStates(States):
    """The states of an automaton over `fixings` closes.

    The first `unwatched` closes are not counted, and the trigger cannot come at the first `barred`.

    A table has rows only for the states that matter at its close. A state that cannot have been
    reached, or cannot trigger in time, has the row of NEVER.
    """

    untriggered = slice(NEVER, None)
    """The rows that hold the values of a contract which has not triggered."""

    def __init__(self, automaton: Automaton, fixings: int, unwatched: int, barred: int) -> None:
        self.automaton = automaton
        self.fixings, self.unwatched, self.barred = fixings, unwatched, barred
        needs = automaton.needs
        self._most = int(automaton.first.max()), int(needs[np.isfinite(needs)].max())
        self._rows: dict[Hashable, tuple[Integers, Integers]] = {}
        self._key: Hashable = None
        self._fixing, self._found = 0, np.empty((0, 0), dtype=np.intp)

    @classmethod
    def of(cls, trade: Trade) -> "AutomatonStates":
        """The exact states of an open trade."""
        counters, unwatched = simplest_counters(trade)
        automaton = automaton_of(counters, trade.needs_all)
        return cls(automaton, int(trade.observations), unwatched, int(trade.fixings_barred))

    def size(self, fixing: int) -> int:
        return len(self.rows(fixing)[0])

    def rows(self, fixing: int) -> tuple[Integers, Integers]:
        """The states that matter just after a fixing, and each state's row among them."""
        done, left = key = self._stage(fixing)
        if key not in self._rows:
            wanted = (self.automaton.first <= done) & (self.automaton.needs <= left)
            wanted[: START + 1] = True
            rows, places = np.flatnonzero(wanted), np.full(len(wanted), NEVER)
            places[rows] = np.arange(len(rows))
            self._rows = dict(list(self._rows.items())[-1:]) | {key: (rows, places)}
        return self._rows[key]

    def moves(self, fixing: int) -> Integers:
        """Where each state goes at a fixing, from each zone."""
        moves = self.automaton.barred_moves if fixing <= self.barred else self.automaton.moves
        return moves if fixing > self.unwatched else np.indices(moves.shape)[0]

    def paid(self, amounts: Amounts, fixing: int) -> Paid | None:
        if not any(amounts):
            return None
        sources = self.sources(fixing)
        if amounts not in self._paid:
            triggers = sources.T == TRIGGERED
            on_entry, if_triggered, if_not = amounts
            paid = triggers * (on_entry + if_triggered)
            paid[self.untriggered] += if_not * ~triggers[self.untriggered]
            paid[TRIGGERED] = if_triggered
            rows = np.flatnonzero(paid.any(axis=1))
            self._paid[amounts] = rows, paid[rows]
        return self._paid[amounts]

    def value_and_error(self, today: Floats) -> tuple[Floats, Floats]:
        return today[START], np.zeros(today.shape[1])

    def before_flooring(self, table: Floats, floor: Floats, nodes: slice, fixing: int) -> None:
        """Apply a `floor` to any values kept outside the table, before it is applied there."""

    def first_table(self, masses: Floats) -> Floats:
        """The table of probabilities just before the first fixing that counts."""
        table = np.zeros((START + 1, *masses.shape))
        table[START] = masses
        return table

    def error_of_chance(self, masses: Floats) -> float:
        """The error that these states cause in the probability of a trigger so far."""
        return 0.0

    def follow(self, zones: Integers) -> list[Any]:
        """The states of some paths today and after each fixing, given their zones then."""
        followed = [np.full(len(zones), START)]
        for fixing in range(1, self.fixings + 1):
            followed.append(self.moves(fixing)[followed[-1], zones[:, fixing]])
        return followed

    def locate(self, followed: Any, fixing: int, points: Floats) -> tuple[Integers, Any]:
        """Return the table's row for each state from `follow`, and its excess at `points`."""
        return self.rows(fixing)[1][followed], 0.0

    def _stage(self, fixing: int) -> tuple[int, int]:
        """Return the fixings counted and left, capped where more would not change the rows."""
        done, left = max(fixing - self.unwatched, 0), self.fixings - fixing
        return min(done, self._most[0]), min(left, self._most[1])

    def _phase(self, fixing: int) -> Hashable:
        """Fixings with the same phase have the same `moves`."""
        return fixing <= self.unwatched, fixing <= self.barred

    def sources(self, fixing: int) -> Integers:
        if fixing == self._fixing:
            return self._found
        self._fixing = fixing
        key = self._stage(fixing - 1), self._stage(fixing), self._phase(fixing)
        if key != self._key:  # The key stays the same over most of a long life.
            places, rows = self.rows(fixing)[1], self.rows(fixing - 1)[0]
            self._key, self._found = key, np.ascontiguousarray(places[self.moves(fixing)[rows]].T)
            self._paid: dict[Amounts, Paid] = {}
        return self._found


def rows_stepped(trade: Trade) -> tuple[int, float]:
    """The fixings that a sweep of exact states counts, and about how many rows it steps at each."""
    counters, unwatched = simplest_counters(trade)
    fixings, rows = int(trade.observations) - unwatched, count_states(counters, trade.needs_all)
    # A table holds only the counts that can be reached and can still fill.
    if trade.counts == "cumulative":
        rows = 2 + rows * max(1 - rows / (fixings + 1), 0.0)
    return fixings, rows
