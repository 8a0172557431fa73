"""A table as it is read and checked: its fields, its valid trades, and what is said of each row."""

import dataclasses
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pricing.contracts.fields import Field
from pricing.contracts.option import fixings_missing
from pricing.errors import InvalidInputError, PricingError
from pricing.numerics.arrays import Floats, Integers, Mask
from pricing.record.batches.base import Batch
from pricing.record.batches.result_columns import POSITION_VALUE
from pricing.record.columns import Column

_MORE_FAULTS = 3

Text: TypeAlias = str | Callable[..., str]
"""A sentence, or a function that makes one from a row's values in the columns that follow it."""


class RowWarning(NamedTuple):
    """How a `field` that could mean two things was read, and what to write for the other."""

    field: str
    text: str


@dataclass
class Book:
    """A table's fields as they were read, its valid trades, and the messages for each row.

    Each of `batches` holds the positions of some rows, and their trades. `indirect` holds the
    values from which a field has still to be worked out: a date for a time, a percentage for a
    level, or a frequency for the number of fixings.

    A row has at most one of `problems`, which refuses it. A priced row with `doubts` may have
    been misread, and is called doubtful. `notes` only inform.
    """

    size: int
    fields: dict[str, Column]
    greeks: bool
    trigger: bool
    added: tuple[str, ...]
    """The names of the result columns."""
    figures: dict[str, Floats] = dataclasses.field(default_factory=dict)
    """Results that need no pricing, so that a refused row may have them too."""
    bonds: dict[int, dict[str, Any]] = dataclasses.field(default_factory=dict)
    """The terms of each row that is a whole bond, with as much of its market as it has."""
    indirect: dict[str, Column] = dataclasses.field(default_factory=dict)
    batches: list[tuple[Integers, Batch]] = dataclasses.field(default_factory=list)
    problems: dict[int, PricingError] = dataclasses.field(default_factory=dict)
    more_faults: dict[int, tuple[str, ...]] = dataclasses.field(default_factory=dict)
    doubts: dict[int, tuple[RowWarning, ...]] = dataclasses.field(default_factory=dict)
    notes: dict[int, tuple[str, ...]] = dataclasses.field(default_factory=dict)
    counts_days: bool = False
    without_greeks: set[int] = dataclasses.field(default_factory=set)
    """The places in `batches` of the batches whose Greeks would take too long."""

    @property
    def has_positions(self) -> bool:
        return POSITION_VALUE in self.added

    def wants_greeks(self, batch: int) -> bool:
        return self.greeks and batch not in self.without_greeks

    def gives(self, name: str) -> Mask:
        """Mark the rows that give the field in any form. "Parisian" alone does not give a kind."""
        given = self.fields[name].given
        if name in self.indirect and name != "kind":
            return given | self.indirect[name].given
        return given

    def note(self, rows: Mask | Integers, text: Text, *columns: np.ndarray) -> None:
        for row, said in _texts_by_row(rows, text, columns):
            self.notes[row] = (*self.notes.get(row, ()), said)

    def doubt(self, rows: Mask | Integers, name: str, text: Text, *columns: np.ndarray) -> None:
        for row, said in _texts_by_row(rows, text, columns):
            self.doubts[row] = (*self.doubts.get(row, ()), RowWarning(name, said))

    def refuse(self, row: int, name: str, message: str) -> None:
        """Refuse a row. Its first fault is its problem, and the next few join its message."""
        if row not in self.problems:
            self.problems[row] = InvalidInputError(name, message)
        elif message != str(self.problems[row]):
            more = dict.fromkeys((*self.more_faults.get(row, ()), message))
            self.more_faults[row] = tuple(more)[:_MORE_FAULTS]

    def check_field(self, field: Field, rows: Mask) -> Mask:
        """Refuse each of `rows` in which the field is wrong, or is required and missing.

        Returns a mask of the rows of the whole book in which the field can be used.
        """
        name, column = field.name, self.fields[field.name]
        for row, fault in column.faults.items():
            if rows[row]:
                self.refuse(row, name, fault)
        if field.required:
            for row in np.flatnonzero(rows & ~column.given).tolist():
                absent = fixings_missing("this kind") if name == "observations" else field.missing()
                self.refuse(row, name, absent.message)
        return np.isfinite(column.values) if field.required else ~np.isinf(column.values)

    def refuse_doubtful(self, rows: Mask) -> None:
        """Refuse each of `rows` that has a warning and is not yet refused."""
        for row in [row for row in self.doubts if rows[row] and row not in self.problems]:
            (name, text), *others = self.doubts.pop(row)
            self.refuse(row, name, f"Refused as doubtful: {text}")
            self.doubts[row] = tuple(others)

    def refuse_rows(
        self, rows: Mask, name: str, blamed: str, text: Text, *columns: np.ndarray
    ) -> None:
        """Refuse rows in which `name` cannot be worked out, and blame the field `blamed`."""
        for row, said in _texts_by_row(rows, text, columns):
            self.refuse(row, blamed, said)
            self.fields[name].put(row, np.inf)

    def inherit_faults(self, rows: Mask, name: str, blamed: str, column: Column) -> None:
        """Refuse each of `rows` that has a fault in `column`, from which `name` is worked out."""
        for row, fault in column.faults.items():
            if rows[row]:
                self.refuse(row, blamed, fault)
                self.fields[name].put(row, np.inf)


def _texts_by_row(
    rows: Mask | Integers, text: Text, columns: tuple[np.ndarray, ...]
) -> Iterator[tuple[int, str]]:
    places = np.flatnonzero(rows) if rows.dtype == bool else rows
    if not len(places):
        return iter(())
    if isinstance(text, str):
        return ((row, text) for row in places.tolist())
    values: list[Any] = [column[places].tolist() for column in columns]
    return zip(places.tolist(), map(cache(text), *values), strict=True)
