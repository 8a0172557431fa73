"""From a table to batches of valid trades, and the reason for each row that is not one."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from pricing.arrays import Floats, Integers, Mask
from pricing.book.columns import Column
from pricing.book.fields import DEFAULTS, FIELDS, REQUIRED, USED
from pricing.book.layout import Layout
from pricing.book.record import missing
from pricing.book.table import Table
from pricing.book.values import OPTIONS
from pricing.errors import InvalidInputError, PricingError
from pricing.trades import NUMERIC_FIELDS, SIGNS, Style, Trades
from pricing.triggers import KINDS, TWO_CLOCK_KINDS, levels_misordered, misordered_levels

_MORE_FAULTS = 3


@dataclass
class Book:
    """A checked table. Each batch holds the positions of its trades' rows."""

    size: int
    fields: dict[str, Column]
    greeks: bool
    batches: list[tuple[Integers, Trades]] = field(default_factory=list)
    problems: dict[int, PricingError] = field(default_factory=dict)
    notes: dict[int, tuple[str, ...]] = field(default_factory=dict)
    counts_days: bool = False
    without_greeks: set[tuple[str, Style]] = field(default_factory=set)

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


def check_table(table: Table, layout: Layout) -> Book:
    """Read every row as `parse_record` would."""
    book = Book(len(table), {name: layout.read(table, name) for name in FIELDS}, layout.greeks)
    sound = np.ones(len(table), dtype=bool)
    for row, fault in table.faults.items():
        book.refuse(row, "row", fault)
        sound[row] = False
    _check_field(book, layout, "kind", sound, required=True)
    for place, kind in enumerate(KINDS):
        rows = sound & (book.fields["kind"].values == place)
        if rows.any():
            _check_kind(book, layout, kind, rows)
    return book


def _check_field(book: Book, layout: Layout, name: str, rows: Mask, *, required: bool) -> None:
    column = book.fields[name]
    for row, fault in column.faults.items():
        if rows[row]:
            book.refuse(row, name, fault)
    if required:
        absent = missing(name).message
        for row in np.flatnonzero(rows & ~column.given).tolist():
            book.refuse(row, name, absent)
    if name in layout.lookalikes:
        book.note(np.flatnonzero(rows), layout.lookalikes[name])


def _check_kind(book: Book, layout: Layout, kind: str, rows: Mask) -> None:
    columns = book.fields
    valid, in_days = rows.copy(), np.zeros_like(rows)
    for name, column in columns.items():
        if name not in USED[kind]:
            book.note(np.flatnonzero(rows & column.given), f"{name} is ignored: {kind} has none.")
        elif name != "kind":
            required = name in REQUIRED[kind]
            _check_field(book, layout, name, rows, required=required)
            valid &= np.isfinite(column.values) if required else ~np.isinf(column.values)
            in_days |= rows & column.in_days
    book.note(np.flatnonzero(in_days), layout.conventions.day_note)
    book.counts_days |= bool(in_days.any())
    if "barrier2" in USED[kind]:
        valid &= ~_misordered(book, kind, columns, valid)
    book.batches.extend(_batches(kind, columns, valid))


def _misordered(book: Book, kind: str, columns: dict[str, Column], rows: Mask) -> Mask:
    first, second = columns["barrier"].values, columns["barrier2"].values
    up = _is(columns, "direction", "up") | (kind in TWO_CLOCK_KINDS)
    wrong = rows & levels_misordered(first, second, up)
    for row in np.flatnonzero(wrong).tolist():
        book.refuse(row, "barrier2", misordered_levels(first[row], second[row], up[row]).message)
    return wrong


def _is(columns: dict[str, Column], name: str, word: str) -> Mask:
    return columns[name].values == OPTIONS[name].index(word)


def _batches(
    kind: str, columns: dict[str, Column], valid: Mask
) -> Iterator[tuple[Integers, Trades]]:
    americans, discretes = _is(columns, "exercise", "american"), columns["observations"].given
    for american in (False, True):
        for discrete in (False, True):
            rows = np.flatnonzero(valid & (americans == american) & (discretes == discrete))
            if len(rows):
                terms = {name: _term(kind, name, columns, rows) for name in NUMERIC_FIELDS}
                yield rows, Trades(kind=kind, american=american, discrete=discrete, **terms)


def _term(kind: str, name: str, columns: dict[str, Column], rows: Integers) -> Floats:
    """A field as `Trades` holds it: words as signs, defaults filled in, NaN if unused."""
    if name not in USED[kind]:
        return np.full(len(rows), SIGNS["down"] if name == "direction" else np.nan)
    values = columns[name].values[rows]
    if name in OPTIONS:
        return np.array([SIGNS[word] for word in OPTIONS[name]])[values.astype(np.intp)]
    default = columns["window"].values[rows] if name == "window2" else DEFAULTS.get(name)
    return values if default is None else np.where(np.isnan(values), default, values)
