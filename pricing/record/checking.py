"""From a table to batches of valid trades, and the reason for each row that is not one."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from pricing.contracts.fields import DATED_FIELDS, FIELDS, Field
from pricing.contracts.option import NEED_FIXINGS, STRIKE_FIELDS, fixings_missing
from pricing.contracts.trades import Trades
from pricing.contracts.triggers import KINDS, TRIGGERS
from pricing.engine.inputs import fields_of
from pricing.notation.schema import BONDS
from pricing.notation.values import DAY_UNITS
from pricing.numerics.arrays import Floats, Integers, Mask
from pricing.numerics.grouping import equal_rows
from pricing.record.batches.options import OptionBatch
from pricing.record.bonds.checking import check_bonds
from pricing.record.checked import Book
from pricing.record.header.column_map import ColumnMap
from pricing.record.terms.ambiguous_values import warn_of_ambiguous_values
from pricing.record.terms.fixing_times import fixings_to_years
from pricing.record.terms.gathering import gather
from pricing.record.terms.levels import resolve_levels
from pricing.record.terms.positions import sign_quantities
from pricing.record.terms.schedule import resolve_schedule
from pricing.tables.table import Table

_DECIDING = ("kind", "model", "payoff")  # These fields decide which others apply.
_HARMLESS = ("direction", *STRIKE_FIELDS)  # A row that ignores one of these gets only a note.


@np.errstate(all="ignore")  # columns hold NaN for an empty cell and infinity for a fault
def check_table(table: Table, column_map: ColumnMap) -> Book:
    """Read and check every row. This is the one parser of the trade record."""
    if column_map.schema is BONDS:
        return check_bonds(table, column_map)
    book = gather(table, column_map)
    valid = np.ones(len(table), dtype=bool)
    valid[list(table.faults)] = False
    _assume_kind(book, column_map)
    resolve_levels(book)
    fixings_to_years(
        book, resolve_schedule(book, column_map, DATED_FIELDS[1:]), column_map.conventions
    )
    if book.has_positions:
        sign_quantities(book)
    keys = [FIELDS[name] for name in _DECIDING]
    for key in keys:
        valid &= book.check_field(key, valid)
    for rows in _groups(valid, [book.fields[key.name].values for key in keys]):
        chosen = np.zeros_like(valid)
        chosen[rows] = True
        _check_kind(book, column_map, chosen, *(_shared_value(book, key, rows) for key in keys))
    _advise(book, column_map)
    return book


def _assume_kind(book: Book, column_map: ColumnMap) -> None:
    """Infer the kind where the book has no column for it, or a cell says only Parisian."""
    kind, fields = book.fields["kind"], book.fields
    if kind.given.all():
        return
    named = book.indirect["kind"].given if "kind" in book.indirect else np.False_
    has_column = any(source.field == "kind" and source.is_explicit for source in column_map.sources)
    rows = ~kind.given & (named | (fields["spot"].given & (not has_column)))
    window, has_lookback = fields["window"], fields["lookback"].given
    has_lookback[[row for row, of in window.of.items() if of > window.values[row]]] = True
    two_sided = book.gives("barrier2") & ~fields["direction"].given
    for word, fitting in (
        ("rolling", has_lookback),
        ("double_barrier", two_sided),
        ("consecutive", rows),
    ):
        chosen = rows & fitting & ~kind.given
        kind.put(chosen, KINDS.index(word))
        text = f"No kind is given, so {word} is assumed. Give the kind to confirm it"
        if word == "consecutive":
            book.doubt(chosen & ~named, "kind", f"{text}, or cumulative to count the total time.")
        else:
            book.doubt(chosen, "kind", f"{text}.")


def _advise(book: Book, column_map: ColumnMap) -> None:
    """Suggest a mapping or a default in each row that lacks a field which no column gives."""
    advice = cache(column_map.advice)
    for row, problem in book.problems.items() if column_map.own_columns else ():
        if (field := getattr(problem, "field", "")) in column_map.absent:
            book.more_faults[row] = (*book.more_faults.get(row, ()), advice(field))
            book.doubts.pop(row, None)


def _groups(among: Mask, columns: list[np.ndarray]) -> list[Integers]:
    """Split the marked rows into groups that agree on every column."""
    rows = np.flatnonzero(among)
    return [rows[group] for group in equal_rows([column[rows] for column in columns])]


def _shared_value(book: Book, field: Field, rows: Integers) -> Any:
    """Return the field's choice or list, which is the same in all of these rows."""
    column = book.fields[field.name]
    place = column.values[rows[0]]
    return field.default if np.isnan(place) else [*column.lists, *field.choices][int(place)]


def _check_kind(
    book: Book, column_map: ColumnMap, rows: Mask, kind: str, model: str, payoff: str
) -> None:
    used = fields_of(kind, model, payoff)
    valid, in_days = rows.copy(), np.zeros_like(rows)
    for name, field in FIELDS.items():
        column = book.fields[name]
        if name in used and name not in _DECIDING:
            valid &= book.check_field(used[name], rows)
            in_days |= field.unit == "years" and rows & column.written_in(*DAY_UNITS)
        elif name not in used and (given := rows & column.given).any():
            owner = payoff if name in STRIKE_FIELDS else kind if field.core else model
            matters = given & column.valid & (column.values != 0) & (name not in _HARMLESS)
            book.doubt(matters, name, f"{name} is ignored: {owner} has none.")
            book.note(given & ~matters, f"{name} is ignored: {owner} has none.")
    warn_of_ambiguous_values(book, valid, used, column_map.conventions)
    valid[list(book.problems)] = False
    book.note(in_days & valid, column_map.conventions.day_note)
    book.counts_days |= bool((in_days & valid).any())
    if column_map.instructions.strict:
        book.refuse_doubtful(valid)
        valid[list(book.problems)] = False
    book.batches.extend(_batches(book, kind, list(used.values()), valid))


def _batches(
    book: Book, kind: str, used: list[Field], valid: Mask
) -> Iterator[tuple[Integers, OptionBatch]]:
    """Yield the valid rows in batches that agree on whatever decides which methods cover them."""
    columns, words = book.fields, [field for field in used if field.is_shared]
    numeric = [field for field in used if not field.is_shared]
    marks = [columns[field.name].values for field in words] + [1.0 * columns["observations"].given]
    for field in (field for field in numeric if not field.core):
        column = columns[field.name]
        marks.append(1.0 * (column.given & (column.values != field.default)))
    for rows in _groups(valid, marks):
        trades = Trades.of(
            {field.name: _shared_value(book, field, rows) for field in words},
            {field.name: _numbers(book, field, rows) for field in numeric},
            discrete=bool(columns["observations"].given[rows[0]]),
        )
        wrong = TRIGGERS[kind].contradictions({**trades.shared, **trades.numbers})
        for name in () if trades.discrete else NEED_FIXINGS:
            if np.any(getattr(trades, name)):  # All of a batch's rows set the term, or none.
                wrong = dict.fromkeys(range(len(rows)), fixings_missing(name))
        for at, problem in wrong.items():
            book.refuse(int(rows[at]), problem.field, problem.message)
        if len(kept := np.delete(np.arange(len(rows)), list(wrong))):
            yield rows[kept], OptionBatch(trades.take(kept), ~columns["window2"].given[rows[kept]])


def _numbers(book: Book, field: Field, rows: Integers) -> Floats:
    """Return a field as `Trades.of` takes it, with choices as signs and NaN where it is empty."""
    values = book.fields[field.name].values[rows]
    if not field.choices:
        return values
    signs = np.array([*field.choices.values(), np.nan])
    return signs[np.nan_to_num(values, nan=-1).astype(np.intp)]
