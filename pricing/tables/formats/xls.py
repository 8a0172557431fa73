"""Workbooks of Excel 97 to 2003."""

import io
from collections.abc import Iterator
from functools import partial
from typing import IO, Any

import xlrd

from pricing.tables.formats.sheets import Sheet, formatted, wanted_sheets
from pricing.tables.source import Row, bad_file, is_blank

_XLWT = "None"  # xlwt records this author, and saves empty text as each formula's value.


def xls_sheets(file: IO[bytes], name: str | None) -> list[Sheet]:
    file.seek(0)
    try:
        book = xlrd.open_workbook(
            file_contents=file.read(), formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception:  # the parser has no exception of its own
        raise bad_file(
            "The file has a password, or is an old xls workbook that cannot be read. "
            "Save it as CSV or xlsx."
        ) from None
    sheets = book.sheets()
    places = wanted_sheets(book.sheet_names(), [not sheet.visibility for sheet in sheets], name)
    return [
        Sheet(sheet.name, sheet.nrows, sheet.ncols, partial(_filled, sheet))
        for sheet in map(sheets.__getitem__, places)
    ]


def _filled(sheet: Any) -> Iterator[Row]:
    tops = {
        (row, column): first
        for first, end, column, _ in sheet.merged_cells
        for row in range(first, end)
    }
    for row in range(sheet.nrows):
        cells = (sheet.cell(tops.get((row, at), row), at) for at in range(sheet.row_len(row)))
        values = [_shown(cell, sheet.book) for cell in cells]
        if not all(map(is_blank, values)):
            yield row + 1, values


def _shown(cell: Any, book: Any) -> Any:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#ERROR")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 1e6:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and book.user_name == _XLWT:
        return "=(a formula that was never computed)"
    if not isinstance(cell.value, float):
        return cell.value or None
    style = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
    return formatted(int(cell.value) if cell.value.is_integer() else cell.value, style or "")
