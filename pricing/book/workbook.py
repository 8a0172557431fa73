"""Workbooks: find the sheet and the header, then read the cells as the sheet shows them."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice, repeat
from typing import IO, Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.escape import unescape

from pricing.book.archive import Archive, Survey, survey_sheet
from pricing.book.source import (
    MOST_COLUMNS,
    Limits,
    Row,
    Source,
    bad_file,
    find_header,
    is_blank,
    no_header,
)
from pricing.book.values import Percentage
from pricing.errors import InvalidInputError

_LAST_ROW = 1_048_576
_MOST_SHEETS = 100

# These name parts of a workbook that are not read, such as its drop-down lists.
warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """The parser has no exception of its own: damage surfaces as almost any."""
    try:
        yield
    except InvalidInputError:
        raise
    except Exception as cause:
        if isinstance(cause.__cause__, InvalidInputError):
            raise cause.__cause__ from None
        raise bad_file(
            "The file is damaged or is not an xlsx workbook. Save it again as xlsx or CSV."
        ) from None


class _Reader(ExcelReader):
    def __init__(self, archive: Archive, file: IO[bytes], *, computed: bool = True) -> None:
        super().__init__(file, read_only=True, data_only=computed, keep_links=False)
        self.archive = archive
        self.read()

    def read_worksheets(self) -> None:
        parts = [link.target for _, link in self.parser.find_sheets()]
        if len(parts) > min(_MOST_SHEETS, len(set(parts))):
            raise bad_file("The workbook has too many sheets. Save the trades alone.")
        super().read_worksheets()


def workbook_seconds(file: IO[bytes], limits: Limits) -> float:
    """Roughly the CPU that reading takes, found without parsing."""
    with _refusing_damage():
        return Archive(file, limits).parsing_seconds()


def read_workbook(file: IO[bytes], limits: Limits, sheet: str | None = None) -> Source:
    """Read the sheet named `sheet`, or else the first that holds trades."""
    with _refusing_damage():
        archive = Archive(file, limits)
        sheets = _candidates(_Reader(archive, file).wb.worksheets, sheet)
        headers = [(one, *find_header(_rows(one, Survey(columns=MOST_COLUMNS)))) for one in sheets]
        books = [(one, place) for one, named, place in headers if named]
        if not books:
            raise no_header()
        (chosen, place), *others = books
        survey = survey_sheet(archive, chosen._worksheet_path)
        size = max(survey.rows - place - 1, 0)
        limits.check_rows(size)
        if survey.columns > MOST_COLUMNS or size * survey.columns > limits.cells:
            raise bad_file(
                f"The sheet has values as far as column {survey.columns:,}, which is too wide. "
                "Delete the columns that you do not need."
            )
        formulas = None
        if survey.uncomputed:
            formulas = _Reader(archive, file, computed=False).wb[chosen.title]
        rows = islice(_rows(chosen, survey, formulas), place, None)
        _, header = next(rows)
    notes = [f"Only the sheet {chosen.title!r} is read, not {one.title!r}." for one, _ in others]
    return Source(header, rows, size, warnings=notes)


def _candidates(sheets: list[Any], name: str | None) -> list[Any]:
    if name is None:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    named = [sheet for sheet in sheets if sheet.title.casefold() == name.casefold()]
    if not named:
        titles = ", ".join(sheet.title for sheet in sheets)
        raise InvalidInputError("sheet", f"sheet is {name!r}. Choose from {titles}.")
    return named


def _rows(sheet: Any, survey: Survey, formulas: Any = None) -> Iterator[Row]:
    """`formulas` is the same sheet unevaluated, for cells whose value was never saved."""
    merged: dict[int, tuple[int, Any]] = {}
    blank = None
    with _refusing_damage():
        written = _cells(formulas, survey) if formulas else repeat(())
        for number, (cells, texts) in enumerate(
            zip(_cells(sheet, survey), written, strict=False), 1
        ):
            if number > _LAST_ROW:
                raise bad_file(f"The sheet claims more than {_LAST_ROW:,} rows. Save it again.")
            if cells is blank:  # the rows that a file leaves out are all one object
                continue
            values = [None if cell.value is None else _shown(cell) for cell in cells]
            for at, text in enumerate(texts):
                if text.data_type == "f" and cells[at].data_type == "n" and values[at] is None:
                    values[at] = str(text.value)
            if all(map(is_blank, values)):
                blank = cells
                continue
            for at, last in survey.merged.get(number, ()):
                if at < len(values):
                    merged[at] = last, values[at]
            for at, (last, value) in merged.items():
                if number <= last:
                    values[at] = value
            yield number, values


def _cells(sheet: Any, survey: Survey) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()
    return sheet.iter_rows(max_col=survey.columns)


def _shown(cell: Any) -> Any:
    value = cell.value
    if isinstance(value, str):
        return unescape(value)
    if cell.data_type != "n" or not cell.has_style:
        return value
    style = cell.number_format
    if "%" in style and '%"' not in style and "\\%" not in style:
        return Percentage(value)
    if 1 < len(style) <= 30 and not style.strip("0") and isinstance(value, int):
        return f"{value:0{len(style)}d}"  # an id such as 007
    return value
