"""A report as an xlsx workbook that is fit to print."""

import math
import textwrap
from collections.abc import Sequence
from functools import cache
from typing import IO, Any

import numpy as np

import pricing
from pricing.numerics.interruption import checkpoint
from pricing.record.header.column_map import AS_GIVEN
from pricing.report import sheets
from pricing.report.method_sheet import method_sheet
from pricing.report.sheets import Block, SheetColumn
from pricing.report.valuation import Findings
from pricing.tables.writing import cell_writer, new_workbook

_LINE_POINTS, _MOST_POINTS = 13.0, 409.0
_A4, _GRID_ROWS_A_PAGE = 9, 35
_RULE, _SHADE, _RED = "#b9c0cc", "#eef0f4", "#bd2a1c"
_ALARMS = ("NO", "refused", "not checked")
_ALL_IS_WELL = "Every row is priced, and its two methods agree within their errors."


def write_report(file: IO[bytes], findings: Findings) -> None:
    """Write the sheets Summary, Tranches, Sensitivity, Inputs and Method."""
    plan = findings.plan
    with new_workbook(file) as workbook:
        sheet = _Sheet(workbook, "Summary", sheets.summary(findings).columns)
        sheet.title(f"Valuation of {plan.source}" if plan.source else "Valuation")
        flags = sheets.flags(findings)
        count = f"{len(flags):,} matter{'s' * (len(flags) > 1)} for attention, listed below."
        sheet.remark(count if flags else _ALL_IS_WELL, is_alarm=bool(flags))
        sheet.row += 1
        sheet.table(sheets.summary(findings), frozen=True)
        sheet.row += 1
        for flag in flags:
            sheet.remark(flag, is_alarm=True)

        tranches = sheets.tranches(findings)
        sheet = _Sheet(workbook, "Tranches", tranches.columns)
        sheet.table(tranches, frozen=True, kept_columns=2)
        sheet.print_across_pages(82, "Chance of", kept_columns=2)

        _write_grids(workbook, findings)

        # The Inputs sheet starts with its headings, so that any program can read it as a book.
        inputs = sheets.inputs(plan)
        sheet = _Sheet(workbook, "Inputs", inputs.columns)
        sheet.table(inputs, frozen=True)
        sheet.print_across_pages(58, AS_GIVEN, kept_columns=1)

        method = method_sheet(findings)
        _Sheet(workbook, "Method", method.columns).table(method, frozen=True)


def _write_grids(workbook: Any, findings: Findings) -> None:
    grids, breaks = list(sheets.sensitivities(findings)), [0]
    sheet = _Sheet(workbook, "Sensitivity", grids[0][1].columns if grids else [SheetColumn("", 80)])
    sheet.title("Value by spot and volatility" if grids else "No row has a value.")
    for heading, grid in grids:
        sheet.row += 1
        if sheet.row + len(grid.rows) + 2 - breaks[-1] > _GRID_ROWS_A_PAGE:
            breaks.append(sheet.row)
        sheet.remark(heading, bold=True)
        spot, vol = findings.plan.scenarios.today
        sheet.table(grid, marked=(spot, vol + 1))
    sheet.sheet.set_h_pagebreaks(breaks[1:])


class _Sheet:
    """A worksheet that is filled from the top. `row` is the next free row."""

    def __init__(self, workbook: Any, name: str, columns: Sequence[SheetColumn]) -> None:
        self.sheet = sheet = workbook.add_worksheet(name)
        self.columns, self.row = columns, 0
        self._write = cell_writer(workbook, sheet)
        usual = {"font_name": "Arial", "font_size": 9, "valign": "top"}
        self._style = cache(lambda **look: workbook.add_format(usual | look))
        for at, column in enumerate(columns):
            sheet.set_column(at, at, column.width)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.set_margins(0.5, 0.5, 0.8, 0.7)
        sheet.fit_to_pages(1, 0)
        sheet.set_header('&L&"Arial,Bold"&10&A')
        sheet.set_footer(f'&L&"Arial"&8Parisian Lab {pricing.__version__}&R&"Arial"&8Page &P of &N')

    def print_across_pages(self, scale: int, new_page_at: str, kept_columns: int) -> None:
        """Print a wide sheet on several pages across, repeating its first `kept_columns`.

        A page breaks before the first column whose heading starts with `new_page_at`.
        """
        starts = (at for at, each in enumerate(self.columns) if each.title.startswith(new_page_at))
        self.sheet.set_print_scale(scale)
        self.sheet.set_v_pagebreaks([next(starts)])
        self.sheet.repeat_columns(0, kept_columns - 1)

    def title(self, text: str) -> None:
        self._write(self.row, 0, text, self._style(bold=True, font_size=13))
        self.sheet.set_row(self.row, 22)
        self.row += 1

    def remark(self, text: str, *, is_alarm: bool = False, bold: bool = False) -> None:
        """Write a sentence across the width of the sheet."""
        style = self._style(text_wrap=True, bold=bold, font_color=_RED if is_alarm else "black")
        self.sheet.merge_range(self.row, 0, self.row, len(self.columns) - 1, "", style)
        self._write(self.row, 0, text, style)
        self._end_row([(text, sum(column.width for column in self.columns))])

    def table(
        self,
        block: Block,
        *,
        frozen: bool = False,
        kept_columns: int = 0,
        marked: tuple[int, int] | None = None,
    ) -> None:
        """Write a table, and shade the cell that is `marked`, if any.

        Headings that are `frozen` stay in view and head each printed page.
        """
        if frozen:
            self.sheet.freeze_panes(self.row + 1, kept_columns)
            self.sheet.repeat_rows(self.row)
        heading = {"bold": True, "text_wrap": True, "bg_color": _SHADE, "bottom": 1}
        for at, column in enumerate(block.columns):
            style = self._style(**heading, **_alignment(column), valign="bottom")
            self._write(self.row, at, column.title, style)
        self._end_row([(column.title, 0.9 * column.width) for column in block.columns])
        for number, cells in enumerate(block.rows):
            checkpoint()
            look: dict[str, Any] = {"bottom": 1, "bottom_color": _RULE}
            if block.has_total and number == len(block.rows) - 1:
                look = {"bold": True, "top": 1, "bottom": 6}
            for at, (column, cell) in enumerate(zip(block.columns, cells, strict=True)):
                mark = {"bold": True, "bg_color": _SHADE} if (number, at) == marked else {}
                self._cell(at, column, cell, look | mark)
            pairs = zip(cells, block.columns, strict=True)
            self._end_row([(cell, c.width) for cell, c in pairs if isinstance(cell, str)])

    def _cell(self, at: int, column: SheetColumn, cell: Any, look: dict[str, Any]) -> None:
        cell = cell.item() if isinstance(cell, np.generic) else cell
        look = look | _alignment(column) | {"text_wrap": isinstance(cell, str)}
        if column.title == "Methods agree" and cell in _ALARMS:
            look |= {"bold": True, "font_color": _RED}
        style = self._style(**look, num_format=column.number_format or "General")
        if cell is None or cell == "" or cell != cell:
            self.sheet.write_blank(self.row, at, None, style)
        else:
            self._write(self.row, at, cell, style)

    def _end_row(self, texts: Sequence[tuple[str, float]]) -> None:
        """Make the row as tall as its wrapped text, which a spreadsheet does not do unasked."""
        lines = [len(textwrap.wrap(text[:4000], math.ceil(1.2 * width))) for text, width in texts]
        self.sheet.set_row(self.row, min(_LINE_POINTS * max([1, *lines]) + 3, _MOST_POINTS))
        self.row += 1


def _alignment(column: SheetColumn) -> dict[str, Any]:
    """Align numbers to the right. Indent text, to keep it clear of a number before it."""
    if column.number_format in ("", "General"):
        return {"align": "left", "indent": int(not column.number_format)}
    return {"align": "right"}
