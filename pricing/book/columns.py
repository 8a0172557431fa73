"""A column of cells read as one field, all rows at once."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from pricing.book.headings import Heading
from pricing.book.table import Cells
from pricing.book.values import (
    Conventions,
    Fixings,
    counts_days,
    parse_number,
    parse_prices,
    parse_word,
    shows_decimal_mark,
    units_in_one,
)
from pricing.contracts.fields import FIELDS
from pricing.errors import InvalidInputError
from pricing.numerics.arrays import Floats, Integers, Mask
from pricing.numerics.interruption import checkpoint

_KEYS = {str, float, int, type(None)}
_EVIDENCE = 200


@dataclass
class Column:
    """A field's values: NaN where empty, and for a word its place among the choices.

    A row with a message in `faults` holds infinity. `in_days` marks the values given in days. The
    value of a list of prices is its place in `lists`. `fixings` holds, by row, a time that is given
    in fixings and is not yet in years.
    """

    values: Floats
    faults: dict[int, str]
    in_days: Mask
    lists: list[tuple[float, ...]] = field(default_factory=list)
    fixings: dict[int, Fixings] = field(default_factory=dict)

    @classmethod
    def empty(cls, rows: int) -> "Column":
        return cls(np.full(rows, np.nan), {}, np.zeros(rows, dtype=bool))

    @property
    def given(self) -> Mask:
        return ~np.isnan(self.values)

    def read_as(self, name: str) -> list[Any]:
        """Each row's word or number, and None where it has none."""
        words: list[Any] = self.lists or list(FIELDS[name].choices)
        return [
            None if not math.isfinite(value) else words[int(value)] if words else value
            for value in self.values.tolist()
        ]

    def refuse(self, row: int, fault: str) -> None:
        self.faults.setdefault(row, fault)
        self.values[row] = np.inf


def read_column(heading: Heading, cells: Cells, conventions: Conventions) -> Column:
    """Read and check `cells` as `parse_field` would each of them."""
    name, unit = heading
    if not isinstance(cells, np.ndarray):
        column = _read_cells(heading, cells, conventions)
    elif FIELDS[name].choices or FIELDS[name].unit == "prices":
        words = [None if np.isnan(cell) else cell for cell in cells.tolist()]
        column = _read_cells(heading, words, conventions)
    else:
        values = cells / units_in_one(name, unit, conventions)
        column = Column(values, {}, ~np.isnan(values) & counts_days(name, 1, unit))
    if not FIELDS[name].choices and FIELDS[name].unit != "prices":
        limit = FIELDS[name].limit
        for row in np.flatnonzero(column.given & ~limit.accepts(column.values)).tolist():
            column.refuse(row, limit.error(name, float(column.values[row])).message)
    return column


def decimal_marks(columns: Iterable[tuple[str, Cells]]) -> set[str]:
    """The decimal marks that some cell of these fields' columns is plainly written with."""
    marks: set[str] = set()
    for name, cells in columns:
        if FIELDS[name].choices or isinstance(cells, np.ndarray):
            continue
        for mark in {".", ","} - marks:
            texts = (cell for cell in cells if isinstance(cell, str) and mark in cell)
            if any(shows_decimal_mark(name, text, mark) for text in islice(texts, _EVIDENCE)):
                marks.add(mark)
    return marks


def _read_cells(heading: Heading, cells: Sequence[Any], conventions: Conventions) -> Column:
    name, unit = heading
    distinct, codes = _distinct(cells)
    read = Column.empty(len(distinct))
    for at, cell in enumerate(distinct):
        checkpoint()
        try:
            if FIELDS[name].unit == "prices":
                if prices := parse_prices(name, cell, conventions):
                    read.values[at] = len(read.lists)
                    read.lists.append(prices)
            elif not FIELDS[name].choices:
                read.values[at] = value = parse_number(name, cell, conventions, unit)
                if isinstance(value, Fixings):
                    read.fixings[at] = value
            elif word := parse_word(name, cell):
                read.values[at] = list(FIELDS[name].choices).index(word)
        except InvalidInputError as fault:
            read.refuse(at, fault.message)
    if FIELDS[name].unit == "years":
        read.in_days[:] = [counts_days(name, cell, unit) for cell in distinct]
    refused = np.flatnonzero(np.isin(codes, list(read.faults))).tolist()
    faults = {row: read.faults[codes[row]] for row in refused}
    counted = np.flatnonzero(np.isin(codes, list(read.fixings))).tolist()
    fixings = {row: read.fixings[codes[row]] for row in counted}
    return Column(read.values[codes], faults, read.in_days[codes], read.lists, fixings)


def _distinct(cells: Sequence[Any]) -> tuple[Sequence[Any], Integers]:
    """The cells to read, and for each row the place of its own among them."""
    if not set(map(type, cells)) <= _KEYS:  # a list is no key, and True would pass for 1
        return cells, np.arange(len(cells))
    places = {cell: at for at, cell in enumerate(dict.fromkeys(cells))}
    return list(places), np.fromiter(map(places.__getitem__, cells), np.intp, len(cells))
