"""A column of cells read as one field, each distinct cell once."""

import math
import re
import reprlib
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pricing.contracts.calendars import calendar_named
from pricing.contracts.fields import LEVEL_FIELDS
from pricing.errors import InvalidInputError
from pricing.notation.dates import looks_like_date, read_dates
from pricing.notation.headings import DATE_ORDERS, LEVEL_UNITS, Heading
from pricing.notation.schema import ANY_FIELD, DATED
from pricing.notation.values import (
    Conventions,
    Fixings,
    Percentage,
    is_empty,
    list_items,
    parse_list,
    parse_measure,
    parse_prices,
    parse_window,
    parse_word,
    plain_numbers,
    shows_decimal_mark,
    units_in_one,
)
from pricing.notation.vocabulary import UNITS
from pricing.numerics.arrays import Floats, Integers, Mask
from pricing.numerics.interruption import checkpoint
from pricing.tables.table import Cells

NUMERIC_UNITS = ("price", "years", "rate", "share", "number", "count")
_FORMS = ("", *UNITS, "bare %", "ratio", "date", "family")
_CODES = {unit: code for code, unit in enumerate(_FORMS)}
_KEYS = {str, float, int, type(None)}
_SMALL_RATIO = re.compile("[2-9] ?/ ?[3-9]")
_UNMARKED = ("choice", "date", "dates", "window")
_SAMPLE = 200
_FIRST_SERIAL = 10_000  # A larger number is no time in years, so it may be a date.
_FIRST_DAY, _LAST_DAY = np.array(["1900-01-01", "2199-12-31"], "datetime64[D]").astype(float)
_MOST_CLOSED_DAYS = 500


@dataclass
class Column:
    """A field's values: NaN where empty, and infinity where the row has a message in `faults`.

    A word is stored as its place among the choices, a date as its days since 1970, and a list or a
    calendar as its place in `lists`. `of` holds, by row, the 30 of "15 of 30". `order` says whether
    the column's dates were read with the day or the month first.
    """

    values: Floats
    units: NDArray[np.int8]
    faults: dict[int, str] = field(default_factory=dict)
    lists: list[Any] = field(default_factory=list)
    of: dict[int, float] = field(default_factory=dict)
    order: str = ""

    @classmethod
    def empty(cls, rows: int) -> Self:
        """Return a column with no values. Most stay empty, so it takes no memory until written."""
        values, units = _nothing(rows)
        return cls(values, units)

    @property
    def given(self) -> Mask:
        return ~np.isnan(self.values)

    @property
    def valid(self) -> Mask:
        return np.isfinite(self.values)

    def written_in(self, *units: str) -> Mask:
        """Mark the rows that are given in one of `units`. The unit of a bare number is ""."""
        return np.logical_or.reduce([self.units == _CODES[unit] for unit in units]) & self.given

    def is_set(self, name: str) -> Mask:
        """Mark the rows that hold a valid value other than the default of the field `name`."""
        declared = ANY_FIELD[name]
        default = declared.default
        if default in declared.choices:
            default = list(declared.choices).index(default)
        return self.valid if self.lists else self.valid & (self.values != (default or 0))

    def read_as(self, name: str) -> list[Any]:
        """Return each row's word, list or number, and None where it has no valid one."""
        words: list[Any] = self.lists or list(ANY_FIELD[name].choices)
        return [
            None if not math.isfinite(value) else words[int(value)] if words else value
            for value in self.values.tolist()
        ]

    def put(self, rows: Any, values: Any, unit: str | None = None) -> None:
        if not self.values.flags.writeable:
            self.values, self.units = self.values.copy(), self.units.copy()
        self.values[rows] = values
        if unit is not None:
            self.units[rows] = _CODES[unit]

    def refuse(self, row: int, fault: str) -> None:
        self.faults.setdefault(row, fault)
        self.put(row, np.inf)

    def fill(self, rows: Mask, other: "Column") -> None:
        """Take these rows from another column of the same field."""
        self.put(rows, other.values[rows] + len(self.lists))
        self.units[rows] = other.units[rows]
        self.faults |= {row: fault for row, fault in other.faults.items() if rows[row]}
        self.of |= {row: of for row, of in other.of.items() if rows[row]}
        self.lists += other.lists
        self.order = self.order or other.order

    def spread(self, codes: Integers) -> "Column":
        """Return a column whose row i is this column's row `codes[i]`."""

        def by_row(entries: dict[int, Any]) -> dict[int, Any]:
            rows = np.flatnonzero(np.isin(codes, list(entries))) if entries else codes[:0]
            return dict(zip(rows.tolist(), map(entries.get, codes[rows].tolist()), strict=True))

        faults, of = by_row(self.faults), by_row(self.of)
        return Column(self.values[codes], self.units[codes], faults, self.lists, of, self.order)


@lru_cache(maxsize=4)
def _nothing(rows: int) -> tuple[Floats, NDArray[np.int8]]:
    return np.broadcast_to(np.nan, rows), np.broadcast_to(np.int8(0), rows)


class Distinct(NamedTuple):
    """A column's distinct `cells`, and for each row the place of its cell among them."""

    cells: Sequence[Any]
    codes: Integers


def distinct(cells: Cells) -> Distinct:
    if isinstance(cells, np.ndarray):
        numbers, codes = np.unique(cells, return_inverse=True)
        return Distinct([None if math.isnan(n) else n for n in numbers.tolist()], codes)
    keys: Sequence[Any] = cells
    if not set(map(type, cells)) <= _KEYS:  # A list is no key, and True would pass for 1.
        keys = [(type(cell), cell if isinstance(cell, Hashable) else id(cell)) for cell in cells]
    try:
        first = dict(zip(keys, cells, strict=True))
    except (TypeError, ValueError):  # A tuple may hold a list, and a timedelta64 may lack a unit.
        return Distinct(cells, np.arange(len(cells)))
    places = dict(zip(first, range(len(first)), strict=True))
    codes = np.fromiter(map(places.__getitem__, keys), np.intp, len(keys))
    return Distinct(list(first.values()), codes)


def read_column(heading: Heading, cells: Cells, conventions: Conventions) -> Column:
    """Read `cells` and check each against the limits of its field."""
    name, unit = heading
    if ANY_FIELD[name].unit not in NUMERIC_UNITS:
        numbers = None
    elif isinstance(cells, np.ndarray):
        numbers = cells
    else:
        numbers = None if unit else plain_numbers(cells, conventions)
    if numbers is not None and not (name in DATED and (numbers >= _FIRST_SERIAL).any()):
        unit = "" if unit in DATE_ORDERS else unit
        units = np.full(len(cells), _code(name, unit, 0.0), np.int8)
        values = numbers / units_in_one(name, unit, conventions)
        return _within_limits(heading, Column(values, units))
    unique, codes = distinct(cells)
    return read_cells(heading, unique, conventions).spread(codes)


def read_cells(heading: Heading, cells: Sequence[Any], conventions: Conventions) -> Column:
    name, unit = heading
    field, column = ANY_FIELD[name], Column.empty(len(cells))
    order, unit = (unit, "") if unit in DATE_ORDERS else ("", unit)
    if field.unit == "date":
        filled = [at for at, cell in enumerate(cells) if not is_empty(cell)]
        for at in _read_dates(column, name, cells, filled, order):
            column.refuse(at, _not_a_date(name, cells[at]))
    elif field.unit not in NUMERIC_UNITS:
        _read_words(column, Heading(name, unit), cells, conventions, order)
    else:
        column = _read_numbers(name, cells, conventions, unit)
        if name in DATED and (others := np.flatnonzero(column.values >= _FIRST_SERIAL)).size:
            _read_dates(column, name, cells, others.tolist(), order)
        _within_limits(heading, column)
    return column


def decimal_marks(columns: Iterable[tuple[str, Cells]]) -> set[str]:
    """Return each decimal mark that is the only one with which some cell can be read.

    `columns` pairs the name of a field with its cells.
    """
    marks: set[str] = set()
    for name, cells in columns:
        if ANY_FIELD[name].unit in _UNMARKED or isinstance(cells, np.ndarray):
            continue
        for mark in {".", ","} - marks:
            texts = (cell for cell in cells if isinstance(cell, str) and mark in cell)
            if any(shows_decimal_mark(name, text, mark) for text in islice(texts, _SAMPLE)):
                marks.add(mark)
    return marks


def _read_numbers(name: str, cells: Sequence[Any], conventions: Conventions, unit: str) -> Column:
    values: list[float | None] = []
    column = Column(np.empty(0), np.zeros(len(cells), np.int8))
    for at, cell in enumerate(cells):
        checkpoint()
        try:
            value, written = parse_measure(name, cell, conventions, unit)
            column.units[at] = _code(name, written, cell)
        except InvalidInputError as fault:
            value, column.faults[at] = math.inf, fault.message
        if isinstance(value, Fixings) and value.of > 0:
            column.of[at] = value.of
        values.append(value)
    column.values = np.array(values, dtype=float)
    return column


def _code(name: str, unit: str, cell: Any) -> int:
    """Return the code under which `Column.units` stores the unit of a cell.

    Two forms that are apt to be misread have codes of their own: a rate that only its heading makes
    a percentage, and a window such as 3/5.
    """
    if unit == "%" and name not in LEVEL_FIELDS:
        return _CODES["%" if isinstance(cell, Percentage) or "%" in str(cell) else "bare %"]
    is_ratio = name == "window" and not unit and _SMALL_RATIO.fullmatch(str(cell).strip())
    return _CODES["ratio" if is_ratio else unit]


def _within_limits(heading: Heading, column: Column) -> Column:
    name, unit = heading
    limit = ANY_FIELD[name].limit
    wrong = np.flatnonzero(column.given & ~limit.accepts(column.values))
    for at in wrong[~_is_exempt(column)[wrong]].tolist() if len(wrong) else ():
        value, written = float(column.values[at]), _FORMS[column.units[at]]
        fault = limit.error(name, value, written == "%").message
        column.refuse(at, f"{fault} {_hint(name, value, written, unit)}".rstrip())
    return column


def _hint(name: str, value: float, written: str, heading_unit: str) -> str:
    """Return a sentence on what a number that is out of range may have meant, or ""."""
    if written in LEVEL_UNITS and name in LEVEL_FIELDS:
        return "A percentage is the level itself, not a distance: 90% is 10% below."
    if heading_unit and written in (heading_unit, "bare %") and written != "%":
        return f"Under its heading, a bare number is in {heading_unit}."
    if name != "maturity" or written or not value.is_integer() or value < 0:
        return ""
    if 1990 < value < 2200:
        return "If it is a year, write the whole date, such as 2027-06-18."
    return f"For {value:g} calendar days, write {value:g}cd."


def _is_exempt(column: Column) -> Mask:
    """Mark the rows to which a number's limits do not apply: dates, and the word continuous."""
    return column.written_in("date") | (column.written_in("frequency") & (column.values == 0))


def _read_words(
    column: Column, heading: Heading, cells: Sequence[Any], conventions: Conventions, order: str
) -> None:
    """Read the cells of a field that is no single number: a choice, list, window or calendar."""
    name, field = heading.field, ANY_FIELD[heading.field]
    for at, cell in enumerate(cells):
        checkpoint()
        if is_empty(cell):
            continue
        try:
            if field.choices:
                column.put(at, list(field.choices).index(parse_word(name, cell) or ""))
                continue
            value: Any
            if field.unit == "prices":
                value = parse_prices(name, cell, conventions)
            elif field.unit == "window":
                value = parse_window(name, cell)
            elif field.unit == "rates":
                value = parse_list(name, cell, conventions, heading.unit)
            elif field.unit == "times":
                value = _times(heading, cell, conventions, order)
            else:
                value = _days(name, cell, order) if field.unit == "dates" else _market(cell)
            if value:
                column.put(at, len(column.lists))
                column.lists.append(value)
        except InvalidInputError as fault:
            column.refuse(at, fault.message)


def _times(heading: Heading, cell: Any, conventions: Conventions, order: str) -> tuple[Any, ...]:
    """Read a list of times and dates, and return the times in years followed by the dates."""
    items = list_items(cell)
    dates = [item for item in items if looks_like_date(item)]
    times = [item for item in items if not looks_like_date(item)]
    years = parse_list(heading.field, times, conventions, heading.unit)
    return *years, *_days(heading.field, dates, order)


def _market(cell: Any) -> str:
    return calendar_named(cell if isinstance(cell, str) else repr(cell)).market


def _days(name: str, cell: Any, order: str) -> tuple[Any, ...]:
    """Read a list of dates, or text with spaces, commas or semicolons between them."""
    parts = list(cell) if isinstance(cell, list | tuple | np.ndarray) else [cell]
    if isinstance(cell, str) and (";" in cell or not looks_like_date(cell)):
        parts = re.split(r";" if ";" in cell else r"[,\s]+", cell.strip(" \t\r\n[],;"))
    if len(parts) > _MOST_CLOSED_DAYS:
        raise InvalidInputError(name, f"{name} is too long. Give up to {_MOST_CLOSED_DAYS} dates.")
    dates = read_dates(parts, name, order=order, serials=True)
    for at in np.flatnonzero(np.isnat(dates.values)).tolist():
        raise InvalidInputError(name, dates.faults.get(at, _not_a_date(name, parts[at])))
    return tuple(dates.values)


def _read_dates(
    column: Column, name: str, cells: Sequence[Any], places: list[int], order: str
) -> list[int]:
    """Read the cells at `places` that are shaped like dates, and return the other places."""
    dates = read_dates([cells[at] for at in places], name, order=order, serials=True)
    column.order = dates.order
    others = []
    for index, (at, day) in enumerate(zip(places, dates.values.astype(float), strict=True)):
        if index not in dates.faults and np.isnat(dates.values[index]):
            others.append(at)
            continue
        column.faults.pop(at, None)
        column.put(at, day, "date")
        if index in dates.faults or not _FIRST_DAY <= day <= _LAST_DAY:
            far = f"{name} is {dates.values[index]}. Give a date from 1900 to 2199."
            column.refuse(at, dates.faults.get(index, far))
    return others


def _not_a_date(name: str, cell: object) -> str:
    return f"{name} is {reprlib.repr(cell)}, not a date. Write it as 2027-06-18."
