"""A report from Python, with its sheets as DataFrames."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from pricing.book.frame import frame_instructions, table_of
from pricing.display import Columns, Tabular
from pricing.notation.schema import OPTIONS
from pricing.notation.values import DAYS_PER_YEAR, Conventions
from pricing.record.checking import check_table
from pricing.record.header.column_map import ColumnMap
from pricing.report import sheets
from pricing.report.method_sheet import method_sheet
from pricing.report.valuation import Findings, ReportPlan
from pricing.report.workbook import write_report
from pricing.tables.reading import open_trades, tables
from pricing.tables.source import LOCAL

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class Report(Tabular):
    """A valuation report. It shows as its summary, and has each sheet as a DataFrame."""

    findings: Findings

    index_column = "Instrument"

    def table(self) -> Columns:
        return _columns(sheets.summary(self.findings))

    def remarks(self) -> Iterable[str]:
        return self.flags

    @property
    def flags(self) -> list[str]:
        """A sentence for each refused row, warning, and disagreement between two methods."""
        return sheets.flags(self.findings)

    @property
    def summary(self) -> pd.DataFrame:
        """The quantity, the value and the error of each instrument, and their total."""
        return self.to_frame()

    @property
    def tranches(self) -> pd.DataFrame:
        """Each row in words, with its two values and its trigger's probability and median time."""
        return _frame(_columns(sheets.tranches(self.findings)))

    @property
    def sensitivity(self) -> pd.DataFrame:
        """A row for each instrument, change of the spot and change of the volatility."""
        plan = self.findings.plan
        names = np.array([each.name for each in plan.instruments], dtype=object)
        keys = np.meshgrid(names, plan.scenarios.spots, plan.scenarios.vols, indexing="ij")
        cells = map(np.ravel, (*keys, *np.stack(self.findings.grids, axis=1)))
        titles = ("Instrument", "Spot change", "Volatility change", "Value", "Error")
        return _frame(dict(zip(titles, cells, strict=True)))

    @property
    def inputs(self) -> pd.DataFrame:
        """The rows as they were read and as they were given. It can be priced as a book."""
        return _frame(_columns(sheets.inputs(self.findings.plan)))

    @property
    def method(self) -> pd.DataFrame:
        """The version, the methods with their settings, the conventions and the limits."""
        return _frame(_columns(method_sheet(self.findings)))

    def to_excel(self, path: str | os.PathLike[str]) -> None:
        """Write the workbook that `parisian report` writes."""
        content = BytesIO()
        write_report(content, self.findings)
        Path(path).write_bytes(content.getvalue())


def report_book(
    book: pd.DataFrame | str | os.PathLike[str],
    by: str | None = None,
    *,
    spot_changes: Sequence[float] | None = None,
    vol_changes: Sequence[float] | None = None,
    days_per_year: int = DAYS_PER_YEAR,
    valuation_date: object = None,
    mapping: Mapping[Any, str | None] | None = None,
    defaults: Mapping[str, object] | None = None,
    strict: bool = False,
    date_order: str = "",
) -> Report:
    """Value a book of options or bonds by instrument, with a second method and sensitivities.

    Args:
        book: A DataFrame, or the path of a file. The last six arguments are those of `price_book`.
        by: The heading of the column that names each row's instrument. The default is a column
            called instrument, or else the whole book as one.
        spot_changes: The grid's spots, as shares of today's: -0.1 is 10% lower. The default is
            seven, from -30% to 30%.
        vol_changes: What is added to each volatility: 0.05 is five points. The default is five.

    Returns:
        The report. `to_excel` writes its workbook. A row that is refused stops no other.

    Raises:
        InvalidInputError: The book cannot be read, `by` heads no column, or a change is too large.
    """
    instructions = frame_instructions(mapping, defaults, valuation_date, strict, OPTIONS)
    name, unmarked, warnings = "", "", []
    if isinstance(book, str | os.PathLike):
        with Path(book).open("rb") as file:
            source = open_trades(file, LOCAL, instructions)
            table = next(tables(source, whole=True))
        name, unmarked, warnings = Path(book).name, source.unmarked, source.warnings
    else:
        table = replace(table_of(book), lines=range(1, len(book) + 1))
    column_map = ColumnMap(
        table,
        Conventions(days_per_year, date_order=date_order),
        unmarked=unmarked,
        instructions=instructions.for_headings(table.names),
    )
    plan = ReportPlan(
        table,
        column_map,
        check_table(table, column_map),
        by,
        spot_changes,
        vol_changes,
        source=name,
        warnings=warnings + column_map.warnings,
    )
    return Report(plan.run())


def _columns(block: sheets.Block) -> Columns:
    return {c.title: [row[at] for row in block.rows] for at, c in enumerate(block.columns)}


def _frame(columns: Columns) -> pd.DataFrame:
    import pandas as pd  # pandas is slow to import, and often not needed.

    return pd.DataFrame(columns)
