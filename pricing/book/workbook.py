"""Workbooks: find the sheet and the header, then read the cells as the sheet shows them."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import IO, Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._read_only import ReadOnlyWorksheet

from pricing.book.archive import Archive, survey_sheet, too_intricate
from pricing.book.source import (
    MOST_COLUMNS,
    BookFile,
    Limits,
    Row,
    bad_file,
    find_header,
    is_blank,
    no_header,
)
from pricing.book.values import Percentage
from pricing.errors import InvalidInputError
from pricing.numerics.interruption import checkpoint

_LAST_ROW = 1_048_576

# These name parts of a workbook that are not read, such as its drop-down lists.
warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")


@contextmanager
def _refusing_damage() -> Iterator[None]:
    """The parser has no exception of its own: damage surfaces as almost any."""
    try:
        yield
    except InvalidInputError:
        raise
    except Exception:
        raise bad_file(
            "The file is damaged or is not an xlsx workbook. Save it again as xlsx or CSV."
        ) from None


def workbook_seconds(file: IO[bytes], limits: Limits) -> float:
    """Roughly the CPU that reading takes, found without parsing."""
    with _refusing_damage():
        return Archive(file, limits).parsing_seconds()


def read_workbook(file: IO[bytes], limits: Limits, name: str | None = None) -> BookFile:
    """Read the sheet called `name`, or else the first visible one that holds trades."""
    with _refusing_damage():
        headers = [(sheet, *find_header(sheet.filled())) for sheet in _sheets(file, limits, name)]
    books = [(sheet, place) for sheet, named, place in headers if named]
    if not books:
        raise no_header()
    (sheet, place), *others = books
    size = max(sheet.survey.rows - place - 1, 0)
    limits.check(size, sheet.survey.columns)
    rows = islice(sheet.filled(), place, None)
    _, header = next(rows)
    notes = [f"Only the sheet {sheet.title!r} is read, not {other.title!r}." for other, _ in others]
    return BookFile(header, rows, size, warnings=notes)


def _sheets(file: IO[bytes], limits: Limits, name: str | None) -> Iterator["_Sheet"]:
    archive = Archive(file, limits)
    reader = ExcelReader(file, read_only=True, data_only=True, keep_links=False)
    reader.archive = archive
    reader.read_manifest()
    reader.read_workbook()
    found = [(one, link.target) for one, link in reader.parser.find_sheets()]
    if len({path for _, path in found}) < len(found):
        raise too_intricate()
    if name is None:
        wanted = [(one, path) for one, path in found if one.state == "visible"]
    elif not (wanted := [(one, path) for one, path in found if one.name.lower() == name.lower()]):
        names = ", ".join(one.name for one, _ in found)
        raise InvalidInputError("sheet", f"sheet is {name!r}. Choose from {names}.")
    reader.read_strings()
    apply_stylesheet(archive, reader.wb)
    return (_Sheet(reader.wb, one.name, path, reader.shared_strings) for one, path in wanted)


class _Sheet(ReadOnlyWorksheet):
    def _get_size(self) -> None:
        """Measure the sheet, instead of trusting the size that it claims."""
        self.survey = survey_sheet(self.parent._archive, self._worksheet_path)

    def filled(self) -> Iterator[Row]:
        merged: dict[int, tuple[int, Any]] = {}
        with _refusing_damage():
            for number, values in self._values():
                for at, last in self.survey.merged.get(number, ()):
                    if at < len(values):
                        merged[at] = last, values[at]
                for at, (last, value) in merged.items():
                    if number <= last:
                        values[at] = value
                yield number, values

    def _values(self) -> Iterator[Row]:
        # Unevaluated, the same row tells an empty cell from a formula whose value was not saved.
        written = self._cells(computed=False) if self.survey.uncomputed else None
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
                if formula.data_type == "f" and cells[at].data_type == "n" and values[at] is None:
                    values[at] = str(formula.value)
            if all(map(is_blank, values)):
                blank = cells
            else:
                yield number, values

    def _cells(self, *, computed: bool) -> Iterator[tuple[Any, ...]]:
        self.parent._data_only = computed  # read once, as the rows start
        yield from self.iter_rows(max_col=min(self.survey.columns, MOST_COLUMNS))


def _shown(cell: Any) -> Any:
    value = cell.value
    if isinstance(value, str):
        return unescape(value) if "_x" in value else value
    if cell.data_type != "n" or not cell.has_style:
        return value
    style = cell.number_format
    if "%" in style and '%"' not in style and "\\%" not in style:
        return Percentage(value)
    if 1 < len(style) <= 30 and not style.strip("0") and isinstance(value, int):
        return f"{value:0{len(style)}d}"  # an id such as 007
    return value
