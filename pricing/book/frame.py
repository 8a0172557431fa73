"""Books as pandas DataFrames."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pricing.book.results import price_checked
from pricing.book.summary import Summary
from pricing.errors import InvalidInputError
from pricing.methods import resolve
from pricing.methods.base import Method
from pricing.methods.bonds import AnyMethod, candidates
from pricing.notation.instructions import Instructions, Remedies
from pricing.notation.schema import BONDS, OPTIONS, Schema
from pricing.notation.values import DAYS_PER_YEAR, Conventions
from pricing.record.batches.base import Wanted
from pricing.record.checking import check_table
from pricing.record.header.column_map import ColumnMap
from pricing.tables.table import Cells, Table

if TYPE_CHECKING:
    import pandas as pd

_REMEDIES = Remedies(
    'mapping={{"{heading}": "{field}"}}', 'defaults={{"{field}": ...}}', "valuation_date="
)


def price_book(
    frame: pd.DataFrame,
    method: str | Method = "auto",
    *,
    greeks: bool = False,
    days_per_year: int = DAYS_PER_YEAR,
    trigger: bool = False,
    valuation_date: object = None,
    mapping: Mapping[Any, str | None] | None = None,
    defaults: Mapping[str, object] | None = None,
    strict: bool = False,
    date_order: str = "",
) -> pd.DataFrame:
    """Price a table of unrelated options.

    Args:
        frame: One trade record in each row. An unread column that looks like a term raises a
            warning.
        method: As for `price`.
        greeks: Whether to add the Greeks and their errors.
        days_per_year: What a time such as 10d is a share of.
        trigger: Whether to add `trigger_probability` and `median_trigger_time`, and with a column
            `paid_from` also `median_payment_time`.
        valuation_date: The day from which dates are counted, for rows that have none.
        mapping: The field that a heading stands for, or None to leave it unread.
        defaults: A field's value in each row that has none.
        strict: Whether to refuse the rows that are doubtful.
        date_order: "dmy" or "mdy", for dates such as 03/04/2027.

    Returns:
        A copy of `frame` with `price`, `error`, `method`, `status` and `message`, and with
        `position_value` if it has quantities. `status` is ok, invalid, unsupported or failed, and
        one bad row never stops the others. In its `attrs`, "unread" lists the unread columns and
        "summary" says how the book was read.

    Raises:
        InvalidInputError: An argument is malformed.
    """
    resolve(method)
    instructions = frame_instructions(mapping, defaults, valuation_date, strict, OPTIONS)
    conventions = Conventions(days_per_year, date_order=date_order)
    return _priced(frame, Wanted(method, greeks, trigger), conventions, instructions)


def price_bonds(
    frame: pd.DataFrame,
    method: AnyMethod = "auto",
    *,
    greeks: bool = False,
    days_per_year: int = DAYS_PER_YEAR,
    trigger: bool = False,
    valuation_date: object = None,
    mapping: Mapping[Any, str | None] | None = None,
    defaults: Mapping[str, object] | None = None,
    strict: bool = False,
    date_order: str = "",
) -> pd.DataFrame:
    """Return a copy of a list of convertible bonds, with each row's results.

    The arguments are those of `price_book`, and the methods are "grid" and "monte_carlo". After
    `price`, `error`, `method`, `status` and `message` come `parity`, the `premium` over it,
    `bond_floor`, `yield`, and for the soft call `closes_to_go` and `call_chance`, the chance of a
    trigger within three months. `greeks` adds the Greeks and `implied_vol`, and `trigger` adds the
    chance of each way in which the bond can end.
    """
    candidates(method)
    instructions = frame_instructions(mapping, defaults, valuation_date, strict, BONDS)
    conventions = Conventions(days_per_year, date_order=date_order)
    return _priced(frame, Wanted(method, greeks, trigger), conventions, instructions)


def frame_instructions(
    mapping: Mapping[Any, str | None] | None,
    defaults: Mapping[str, object] | None,
    valuation_date: object,
    strict: bool,
    schema: Schema,
) -> Instructions:
    dated = {} if valuation_date is None else {"valuation_date": valuation_date}
    return Instructions(mapping or {}, {**(defaults or {}), **dated}, strict, _REMEDIES, schema)


def _priced(
    frame: pd.DataFrame, wanted: Wanted, conventions: Conventions, instructions: Instructions
) -> pd.DataFrame:
    import pandas as pd  # It is imported here so that `import pricing` stays quick.

    table = table_of(frame)
    column_map = ColumnMap(
        table, conventions, greeks=wanted.greeks, trigger=wanted.trigger, instructions=instructions
    )
    for warning in column_map.warnings:
        warnings.warn(warning, stacklevel=3)
    book, summary = check_table(table, column_map), Summary(column_map)
    priced = price_checked(book, wanted.method)
    summary.add(table, book, priced)
    names = pd.Index(column_map.names, name=frame.columns.name, tupleize_cols=False)
    result = frame.iloc[:, column_map.kept].set_axis(names, axis="columns").assign(**priced.columns)
    result.attrs["unread"] = [str(table.names[at]) for at in column_map.unread]
    result.attrs["summary"] = " ".join([*column_map.describe(), *summary.sentences()])
    return result


def table_of(frame: pd.DataFrame) -> Table:
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InvalidInputError(
            "frame", f"frame is a {type(frame).__name__}. Give a pandas DataFrame of trade records."
        )
    return Table(list(frame.columns), [_cells(c) for _, c in frame.items()], range(len(frame)))


def _cells(column: pd.Series) -> Cells:
    if column.dtype.kind in "fiu":
        return column.to_numpy(float, na_value=float("nan"))
    cells = column.astype(object).to_numpy(copy=True)
    cells[column.isna().to_numpy()] = None
    return cells.tolist()
