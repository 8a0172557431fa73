"""The rows of a priced book: its cells as given, and then the results."""

import re
from contextlib import suppress
from typing import Any

import numpy as np

from pricing.book.results import Priced
from pricing.errors import InvalidInputError
from pricing.notation.schema import ANY_FIELD
from pricing.notation.values import Conventions, parse_number, plain_number
from pricing.numerics.interruption import checkpoint
from pricing.record.columns import NUMERIC_UNITS
from pricing.record.header.column_map import ColumnMap
from pricing.tables.table import Table
from pricing.tables.writing import Rows

_GROUP = re.compile(r"\d[.,]\d{3}(?!\d)")


def output_rows(table: Table, column_map: ColumnMap, priced: Priced, *, typed: bool) -> Rows:
    """Yield each row's cells as they were given, followed by its results.

    If `typed`, a field's text such as "95" becomes the number 95.
    """
    numeric = {
        source.at: source.field
        for source in column_map.sources
        if typed and ANY_FIELD[source.field].unit in NUMERIC_UNITS and source.how != "values"
    }
    columns: list[Any] = [
        [_typed(cell, numeric[at], column_map.conventions) for cell in table.columns[at]]
        if at in numeric
        else table.columns[at]
        for at in column_map.kept
    ]
    columns.extend(listed(column) for column in priced.columns.values())
    for row in zip(*columns, strict=True):
        checkpoint()
        yield row


def listed(column: np.ndarray) -> list[Any]:
    """Return a result column as a list, with None for NaN."""
    return np.where(column != column, np.array(None), column).tolist()


def _typed(cell: Any, name: str, conventions: Conventions) -> Any:
    """Return a cell of a numeric field as a number, if it is a plain one.

    A grouped number such as 1.100 is converted too. Left as text among numbers, it would have no
    neighbour to show its decimal mark when the output is read again.
    """
    if not isinstance(cell, str):
        return cell
    number = plain_number(cell, conventions)
    if number is None and ANY_FIELD[name].unit in ("price", "count") and _GROUP.search(cell):
        with suppress(InvalidInputError):
            number = parse_number(name, cell, conventions, "")
    return (cell or None) if number is None else number
