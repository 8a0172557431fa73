"""Zipped workbooks. An xlsx cell is read as the sheet shows it."""

import re
import warnings
from collections.abc import Iterator
from typing import IO, Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._read_only import ReadOnlyWorksheet

from pricing.numerics.interruption import checkpoint
from pricing.tables.formats.archive import Archive, survey_sheet, too_complex
from pricing.tables.formats.ods import CONTENT, ods_sheets
from pricing.tables.formats.sheets import (
    Sheet,
    first_with_header,
    formatted,
    refusing_damage,
    wanted_sheets,
)
from pricing.tables.source import MOST_COLUMNS, BookFile, Limits, Locate, Row, bad_file, is_blank

_LAST_ROW = 1_048_576
_FULL_CALCULATION = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")

# openpyxl warns of the parts of a workbook that it does not read, such as drop-down lists.
warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")


def workbook_seconds(file: IO[bytes], limits: Limits) -> float:
    """Estimate the CPU seconds that reading the workbook takes, without parsing it."""
    with refusing_damage():
        return Archive(file, limits).parsing_seconds()


def read_workbook(file: IO[bytes], limits: Limits, name: str | None, locate: Locate) -> BookFile:
    """Read the sheet called `name`, or else the first visible one that has a header."""
    with refusing_damage():
        archive = Archive(file, limits)
        if CONTENT in archive.namelist():
            with refusing_damage("an ods workbook"):
                sheets = ods_sheets(archive, name)
        else:
            sheets = _xlsx_sheets(file, archive, name)
    return first_with_header(sheets, limits, locate)


def _xlsx_sheets(file: IO[bytes], archive: Archive, name: str | None) -> list[Sheet]:
    if "xl/workbook.bin" in archive.namelist():
        raise bad_file("The file is a binary xlsb workbook. Save it as xlsx or CSV.")
    reader = ExcelReader(file, read_only=True, data_only=True, keep_links=False)
    reader.archive = archive
    reader.read_manifest()
    reader.read_workbook()
    found = [(one, link.target) for one, link in reader.parser.find_sheets()]
    if len({path for _, path in found}) < len(found):
        raise too_complex()
    titles = [one.name for one, _ in found]
    places = wanted_sheets(titles, [one.state == "visible" for one, _ in found], name)
    reader.read_strings()
    apply_stylesheet(archive, reader.wb)
    sheets = [_Sheet(reader.wb, titles[at], found[at][1], reader.shared_strings) for at in places]
    for sheet in sheets:
        sheet.asks_to_be_computed = bool(
            _FULL_CALCULATION.search(archive.read(reader.parser.workbook_part_name))
        )
    return [Sheet(one.title, one.survey.rows, one.survey.columns, one.filled) for one in sheets]


class _Sheet(ReadOnlyWorksheet):
    asks_to_be_computed = False

    def _get_size(self) -> None:
        """Measure the sheet, instead of trusting the size that it claims."""
        self.survey = survey_sheet(self.parent._archive, self._worksheet_path)

    def filled(self) -> Iterator[Row]:
        merged: dict[int, tuple[int, Any]] = {}
        with refusing_damage():
            for number, values in self._values():
                for at, last in self.survey.merged.get(number, ()):
                    if at < len(values):
                        merged[at] = last, values[at]
                for at, (last, value) in merged.items():
                    if number <= last:
                        values[at] = value
                yield number, values

    def _values(self) -> Iterator[Row]:
        # Reading the formulas too tells an empty cell from a formula whose value was not saved.
        written = self._cells(computed=False) if self.survey.uncomputed else None
        # A program that computes no formulas saves a 0 for each, and asks for them to be computed.
        unsaved = (None, 0) if self.asks_to_be_computed else (None,)
        blank = None
        for number, cells in enumerate(self._cells(computed=True), 1):
            checkpoint()
            formulas = next(written) if written else ()
            if number > _LAST_ROW:
                raise bad_file(f"The sheet claims more than {_LAST_ROW:,} rows. Save it again.")
            if cells is blank:  # the rows that a file leaves out are all one object
                continue
            values = [None if cell.value is None else _shown(cell) for cell in cells]
            for at, formula in enumerate(formulas):
                if (
                    formula.data_type == "f"
                    and cells[at].data_type == "n"
                    and cells[at].value in unsaved
                ):
                    values[at] = str(formula.value)
            if all(map(is_blank, values)):
                blank = cells
            else:
                yield number, values

    def _cells(self, *, computed: bool) -> Iterator[tuple[Any, ...]]:
        self.parent._data_only = computed  # openpyxl reads this once, as the rows start.
        yield from self.iter_rows(max_col=min(self.survey.columns, MOST_COLUMNS))


def _shown(cell: Any) -> Any:
    value = cell.value
    if isinstance(value, str):
        return unescape(value) if "_x" in value else value
    if cell.data_type != "n" or not cell.has_style:
        return value
    return formatted(value, cell.number_format)
