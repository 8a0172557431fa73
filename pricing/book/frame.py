"""Books as pandas DataFrames."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

from pricing.book.checking import check_table
from pricing.book.column_map import ColumnMap
from pricing.book.results import price_checked
from pricing.book.table import Cells, Table
from pricing.book.values import DAYS_PER_YEAR, Conventions
from pricing.errors import InvalidInputError
from pricing.methods import resolve
from pricing.methods.base import Method

if TYPE_CHECKING:
    import pandas as pd


def price_book(
    frame: pd.DataFrame,
    method: str | Method = "auto",
    *,
    greeks: bool = False,
    days_per_year: int = DAYS_PER_YEAR,
    trigger: bool = False,
) -> pd.DataFrame:
    """A copy of `frame` with `price`, `error`, `method`, `status` and `message` for each row.

    Each row is a trade record. `status` is ok, invalid, unsupported or failed, and one bad row
    never stops the others. A column that looks like a misspelt field raises a warning.
    `trigger` adds `trigger_probability` and `median_trigger_time`.
    """
    import pandas as pd  # here, so that `import pricing` stays light

    if not isinstance(frame, pd.DataFrame):
        raise InvalidInputError(
            "frame", f"frame is a {type(frame).__name__}. Give a pandas DataFrame of trade records."
        )
    resolve(method)
    table = Table(list(frame.columns), [_cells(c) for _, c in frame.items()], range(len(frame)))
    column_map = ColumnMap(table, Conventions(days_per_year), greeks=greeks, trigger=trigger)
    for warning in column_map.warnings:
        warnings.warn(warning, stacklevel=2)
    results = price_checked(check_table(table, column_map), method).columns
    names = pd.Index(column_map.names, name=frame.columns.name, tupleize_cols=False)
    return frame.iloc[:, column_map.kept].set_axis(names, axis="columns").assign(**results)


def _cells(column: pd.Series) -> Cells:
    if column.dtype.kind in "fiu":
        return column.to_numpy(float, na_value=float("nan"))
    cells = column.astype(object).to_numpy(copy=True)
    cells[column.isna().to_numpy()] = None
    return cells.tolist()
