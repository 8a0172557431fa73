"""The clock of Tung's tree, which counts every step as a fixing, as the rows of a table.

Row k holds the values when k more fixings beyond the barrier are needed. Row 0 is the trigger's.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pricing.numerics.arrays import Floats


@dataclass(frozen=True)
class Countdown:
    """A clock that needs `needed` more hits among `fixings` fixings.

    If the clock `resets`, a miss puts the number needed back to `full`.

    Tung's tree does not use the sweep's `Counter` and automaton, because it follows the paper: its
    adjusted last step changes the row that is one hit from the trigger.
    """

    fixings: int
    needed: int
    full: int
    resets: bool

    @classmethod
    def capped(cls, fixings: int, needed: float, full: float, resets: bool) -> Countdown:
        """Build a countdown in which all counts above the number of fixings share one row."""
        needed, full = (int(min(count, fixings + 1)) for count in (needed, full))
        return cls(fixings, needed, full if resets else needed, resets)

    def fix(self, table: Floats, beyond: Floats, fixing: int) -> Floats:
        """The table just before the `fixing`-th fixing, from the one just after it.

        `beyond` is each node's share beyond the barrier, and falls from 1 to 0 along the nodes. A
        cumulative table drops the rows that cannot have been reached yet, so row 0 is the trigger's
        only while `may_trigger`. Its last row stands for every count that is too high to fill.
        """
        if self.resets:
            before, held = np.empty_like(table), table[-1:]
        else:
            if len(table) <= min(self.full, fixing):
                table = np.vstack([table, table[-1:]])
            before, held = np.empty_like(table), table[1:]
        inside, outside = np.count_nonzero(beyond == 1), np.count_nonzero(beyond)
        split = slice(inside, outside)
        before[0] = table[0]
        before[1:, :inside] = table[:-1, :inside]
        before[1:, outside:] = held[:, outside:]
        before[1:, split] = held[:, split] + beyond[split] * (table[:-1, split] - held[:, split])
        return before if self.may_trigger(fixing - 1) else before[1:]

    def may_trigger(self, fixing: int) -> bool:
        """Whether row 0 is the trigger's in the table just after that fixing."""
        return self.resets or fixing >= self.needed

    def last_table(self, triggered: Floats, untriggered: Floats) -> Floats:
        """The table just after the last fixing."""
        rows = [untriggered] * (self.full if self.resets else 1)
        return np.array([triggered, *rows] if self.may_trigger(self.fixings) else rows)

    def today(self, table: Floats) -> Floats:
        """Today's row of the table before the first fixing."""
        return np.asarray(table[self.needed if self.resets else 0])
