"""What a table's header means: where each field comes from, and where the results go."""

import reprlib
from collections.abc import Sequence
from dataclasses import replace
from itertools import product, starmap
from typing import Any

import numpy as np

from pricing.analytics.risk.batch import GREEK_UNITS
from pricing.book.columns import Column, decimal_marks, read_column
from pricing.book.headings import Heading, headings, lookalikes
from pricing.book.table import Table
from pricing.book.values import UNCLEAR, USUAL, Conventions
from pricing.contracts.fields import FIELDS

RESULT_COLUMNS = ("price", "error", "method", "status", "message")
GREEK_COLUMNS = {name: f"{name}_sensitivity" if name in FIELDS else name for name in GREEK_UNITS}
TRIGGER_COLUMNS = ("trigger_probability", "median_trigger_time")
RISK_COLUMNS = (*GREEK_COLUMNS.values(), *(f"{name}_error" for name in GREEK_COLUMNS.values()))


def result_columns(greeks: bool, trigger: bool) -> tuple[str, ...]:
    return RESULT_COLUMNS + RISK_COLUMNS * greeks + TRIGGER_COLUMNS * trigger


class ColumnMap:
    """How to read a table, and every later part of the same file.

    Results of an earlier run are left out of `kept`. A user's own column that has the name of a
    result is kept, and `names` calls it `input_price`, say. `unmarked` is the decimal convention
    to follow if no number shows one. With `own_columns`, one that has the name of a later field and
    none of its values is taken for the user's.
    """

    def __init__(
        self,
        table: Table,
        conventions: Conventions = USUAL,
        *,
        greeks: bool = False,
        trigger: bool = False,
        unmarked: str = "",
        own_columns: bool = True,
    ) -> None:
        stale = _earlier_results(table.names)
        self.greeks, self.trigger = greeks, trigger
        self.kept = [at for at in range(len(table.names)) if at not in stale]
        given = [table.names[at] for at in self.kept]
        self.sources: dict[int, Heading] = {
            at: heading for at, heading in zip(self.kept, headings(given), strict=True) if heading
        }
        self.lookalikes = lookalikes(given)
        self.warnings = list(self.lookalikes.values())
        self.added = result_columns(greeks, trigger)
        self.names = [self._clear_of_results(name, given) for name in given]
        self.conventions = conventions
        if not conventions.decimal:
            marks = decimal_marks((h.field, table.columns[at]) for at, h in self.sources.items())
            decimal = UNCLEAR if len(marks) > 1 else next(iter(marks), unmarked)
            self.conventions = replace(conventions, decimal=decimal)
        for at, (field, _) in list(self.sources.items()):
            if own_columns and not FIELDS[field].core and self._holds_something_else(table, at):
                del self.sources[at]
                self.warnings.append(
                    f"The column {str(table.names[at])[:40]!r} is not read: none of its values is "
                    f"one that {field} takes. Rename it if it is your own."
                )

    def read(self, table: Table, field: str) -> Column:
        """`field` from the columns that give it. Where several do, they must agree."""
        places = [at for at, heading in self.sources.items() if heading.field == field]
        if not places:
            return Column.empty(len(table))
        column, *others = (self._read_one(table, at) for at in places)
        for at, other in zip(places[1:], others, strict=True):
            other.values = other.values + len(column.lists)
            column.lists += other.lists
            clash = column.given & other.given & (column.values != other.values)
            clash[list(column.fixings.keys() ^ other.fixings.keys())] = True
            clash &= column.given & other.given
            column.fixings |= other.fixings
            column.values = np.where(column.given, column.values, other.values)
            column.in_days |= other.in_days
            both = " and ".join(reprlib.repr(table.names[each]) for each in (places[0], at))
            twice = f"{field} is given differently by {both}. Rename or remove one of them."
            for row in {*other.faults, *np.flatnonzero(clash).tolist()}:
                column.refuse(row, other.faults.get(row, twice))
        return column

    def _holds_something_else(self, table: Table, at: int) -> bool:
        column = self._read_one(table, at)
        return bool(column.faults) and not np.isfinite(column.values).any()

    def _read_one(self, table: Table, at: int) -> Column:
        field, name = self.sources[at].field, str(table.names[at]).strip()
        column = read_column(self.sources[at], table.columns[at], self.conventions)
        if name.lower() != field:
            for row, fault in column.faults.items():
                column.faults[row] = f"Column {name[:40]}: {fault}"
        return column

    def _clear_of_results(self, name: Any, taken: Sequence[Any]) -> Any:
        if not isinstance(name, str) or name not in self.added:
            return name
        renamed = f"input_{name}"
        while renamed in taken:
            renamed = f"input_{renamed}"
        self.warnings.append(f"The column {name!r} is kept as {renamed!r}, beside the result.")
        return renamed


def _earlier_results(names: Sequence[Any]) -> range:
    """Where a priced book holds its results."""
    texts = tuple(map(str, names))
    for wanted in starmap(result_columns, product((True, False), repeat=2)):
        for start in range(len(texts) - len(wanted), -1, -1):
            if texts[start : start + len(wanted)] == wanted:
                return range(start, start + len(wanted))
    return range(0)
