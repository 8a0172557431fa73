"""From a table to batches of valid trades, and the reason for each row that is not one."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from pricing.book.column_map import ColumnMap
from pricing.book.columns import Column
from pricing.book.fixing_times import fixings_to_years
from pricing.book.table import Table
from pricing.contracts.fields import FIELDS, Field
from pricing.contracts.option import STRIKE_FIELDS, fixings_missing
from pricing.contracts.trades import Style, Trades
from pricing.contracts.triggers import TRIGGERS
from pricing.engine.inputs import fields_of
from pricing.errors import InvalidInputError, PricingError
from pricing.numerics.arrays import Floats, Integers, Mask
from pricing.numerics.grouping import equal_rows

_MORE_FAULTS = 3
_DECIDING = ("kind", "model", "payoff")  # which other fields apply


@dataclass
class Book:
    """A checked table. Each batch holds the positions of its trades' rows."""

    size: int
    fields: dict[str, Column]
    greeks: bool
    trigger: bool
    batches: list[tuple[Integers, Trades]] = dataclasses.field(default_factory=list)
    problems: dict[int, PricingError] = dataclasses.field(default_factory=dict)
    notes: dict[int, tuple[str, ...]] = dataclasses.field(default_factory=dict)
    counts_days: bool = False
    without_greeks: set[tuple[str, Style]] = dataclasses.field(default_factory=set)

    def wants_greeks(self, trades: Trades) -> bool:
        return self.greeks and (trades.kind, trades.style) not in self.without_greeks

    def note(self, rows: Integers, text: str) -> None:
        for row in rows.tolist():
            self.notes[row] = (*self.notes.get(row, ()), text)

    def refuse(self, row: int, name: str, message: str) -> None:
        """The first fault stands for the row. The next few join its message."""
        if row not in self.problems:
            self.problems[row] = InvalidInputError(name, message)
        elif len(notes := self.notes.get(row, ())) < _MORE_FAULTS:
            self.notes[row] = (*notes, message)


def check_table(table: Table, column_map: ColumnMap) -> Book:
    """Read and check every row. This is the one parser of the trade record."""
    book = Book(
        len(table),
        {name: column_map.read(table, name) for name in FIELDS},
        column_map.greeks,
        column_map.trigger,
    )
    sound = np.ones(len(table), dtype=bool)
    for row, fault in table.faults.items():
        book.refuse(row, "row", fault)
        sound[row] = False
    fixings_to_years(book.fields)
    keys = [FIELDS[name] for name in _DECIDING]
    for key in keys:
        sound &= _check_field(book, column_map, key, sound)
    for rows in _alike(sound, [book.fields[key.name].values for key in keys]):
        chosen = np.zeros_like(sound)
        chosen[rows] = True
        _check_kind(book, column_map, chosen, *(_word(book, key, rows) for key in keys))
    return book


def _alike(among: Mask, columns: list[np.ndarray]) -> list[Integers]:
    """The marked rows, in groups that agree on every column."""
    rows = np.flatnonzero(among)
    return [rows[group] for group in equal_rows([column[rows] for column in columns])]


def _word(book: Book, field: Field, rows: Integers) -> Any:
    """The choice or the list that the rows share."""
    column = book.fields[field.name]
    place = column.values[rows[0]]
    return field.default if np.isnan(place) else [*column.lists, *field.choices][int(place)]


def _check_field(book: Book, column_map: ColumnMap, field: Field, rows: Mask) -> Mask:
    """Refuse those of the rows in which the field is at fault, and mark where it is not."""
    name, column = field.name, book.fields[field.name]
    for row, fault in column.faults.items():
        if rows[row]:
            book.refuse(row, name, fault)
    if field.required:
        for row in np.flatnonzero(rows & ~column.given).tolist():
            absent = fixings_missing("this kind") if name == "observations" else field.missing()
            book.refuse(row, name, absent.message)
    if name in column_map.lookalikes:
        book.note(np.flatnonzero(rows), column_map.lookalikes[name])
    return np.isfinite(column.values) if field.required else ~np.isinf(column.values)


def _check_kind(
    book: Book, column_map: ColumnMap, rows: Mask, kind: str, model: str, payoff: str
) -> None:
    used = fields_of(kind, model, payoff)
    valid, in_days = rows.copy(), np.zeros_like(rows)
    for name, column in book.fields.items():
        if name not in used:
            owner = payoff if name in STRIKE_FIELDS else kind if FIELDS[name].core else model
            book.note(np.flatnonzero(rows & column.given), f"{name} is ignored: {owner} has none.")
        elif name not in _DECIDING:
            valid &= _check_field(book, column_map, used[name], rows)
            in_days |= rows & column.in_days
    book.note(np.flatnonzero(in_days), column_map.conventions.day_note)
    book.counts_days |= bool(in_days.any())
    book.batches.extend(_batches(book, kind, list(used.values()), valid))


def _batches(
    book: Book, kind: str, used: list[Field], valid: Mask
) -> Iterator[tuple[Integers, Trades]]:
    """Rows share a batch if they agree on all that decides which methods cover them."""
    columns, words = book.fields, [field for field in used if field.is_shared]
    numeric = [field for field in used if not field.is_shared]
    marks = [columns[field.name].values for field in words] + [1.0 * columns["observations"].given]
    for field in (field for field in numeric if not field.core):
        column = columns[field.name]
        marks.append(1.0 * (column.given & (column.values != field.default)))
    for rows in _alike(valid, marks):
        trades = Trades.of(
            {field.name: _word(book, field, rows) for field in words},
            {field.name: _numbers(book, field, rows) for field in numeric},
            discrete=bool(columns["observations"].given[rows[0]]),
        )
        wrong = TRIGGERS[kind].contradictions({**trades.shared, **trades.numbers})
        if trades.recent and not trades.discrete:
            wrong = dict.fromkeys(range(len(rows)), fixings_missing("recent"))
        for at, problem in wrong.items():
            book.refuse(int(rows[at]), problem.field, problem.message)
        if len(kept := np.delete(np.arange(len(rows)), list(wrong))):
            yield rows[kept], trades.take(kept)


def _numbers(book: Book, field: Field, rows: Integers) -> Floats:
    """A field as `Trades.of` takes it: choices as signs, and NaN where it is empty."""
    values = book.fields[field.name].values[rows]
    if not field.choices:
        return values
    signs = np.array([*field.choices.values(), np.nan])
    return signs[np.nan_to_num(values, nan=-1).astype(np.intp)]
