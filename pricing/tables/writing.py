"""A table as CSV, JSON or xlsx, written a row at a time."""

import csv
import datetime
import json
import math
import re
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any, TypeAlias

from pricing.notation.values import Labelled, Percentage
from pricing.tables.source import bad_file

Rows: TypeAlias = Iterable[Sequence[Any]]

_FORMULA = re.compile(r"\s*[=+\-@]")
_SIGNED_NUMBER = re.compile(r"\s*[+-](?:[\d.,]+(?:[eE][+-]?\d+)? ?%?)?\s*")
_LONGEST_CELL = 32_767


def as_text(cell: Any) -> str:
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    if isinstance(cell, Percentage):
        return f"{cell * 100:.15g}%"
    if isinstance(cell, Labelled):
        return f"{cell:.15g}"
    return "" if cell is None else str(cell)


def _inert(cell: Any) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    text = as_text(cell)
    return f"'{text}" if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text


class _Lines:
    """Writes lines as UTF-8 that end in LF.

    The CSV writer is left to end its rows in CR LF, because only then does it quote a stray CR.
    """

    def __init__(self, file: IO[bytes]) -> None:
        self.file = file

    def write(self, text: str) -> None:
        line = f"{text[:-2]}\n" if text.endswith("\r\n") else text
        self.file.write(line.encode("utf-8", "replace"))


def write_csv(
    file: IO[bytes],
    names: Sequence[Any],
    rows: Rows,
    *,
    verbatim: bool = False,
    separator: str = ",",
    decimal: str = ".",
) -> None:
    """Write CSV, with `decimal` as the decimal mark of numbers. Text keeps its own marks."""
    text = as_text if verbatim else _inert

    def marked(cell: Any) -> str:
        return text(cell).replace(".", decimal) if isinstance(cell, float) else text(cell)

    shown, writer = (
        text if decimal == "." else marked,
        csv.writer(_Lines(file), delimiter=separator),
    )
    writer.writerow(map(shown, names))
    writer.writerows(map(shown, row) for row in rows)


def write_json(file: IO[bytes], names: Sequence[Any], rows: Rows) -> None:
    """Write a JSON list with one object for each row, each on its own line."""
    keys = distinct_names(names)
    encode = json.JSONEncoder(ensure_ascii=False, default=as_text).encode
    text = _Lines(file)
    text.write("[")
    for at, row in enumerate(rows):
        text.write(f"{',' if at else ''}\n{encode(dict(zip(keys, row, strict=True)))}")
    text.write("\n]\n")


def distinct_names(names: Sequence[Any]) -> list[str]:
    """Return the names as text, with note, note_2 and so on for a repeated name."""
    given, keys = [as_text(name) for name in names], []
    for name in given:
        key, count = name, 1
        while key in keys or (count > 1 and key in given):
            count += 1
            key = f"{name}_{count}"
        keys.append(key)
    return keys


def write_xlsx(file: IO[bytes], names: Sequence[Any], rows: Rows) -> None:
    with new_workbook(file, constant_memory=True) as workbook:
        sheet = workbook.add_worksheet("Book")
        sheet.freeze_panes(1, 0)
        sheet.set_row(0, None, workbook.add_format({"bold": True}))
        write = cell_writer(workbook, sheet)
        for at, name in enumerate(names):
            sheet.set_column(at, at, 60 if name == "message" else max(13, len(as_text(name)) + 2))
            write(0, at, name)
        number = 0
        for number, row in enumerate(rows, 1):
            for at, cell in enumerate(row):
                if cell is not None and cell != "":
                    write(number, at, cell)
        sheet.autofilter(0, 0, number, len(names) - 1)


@contextmanager
def new_workbook(file: IO[bytes], **options: Any) -> Iterator[Any]:
    """Yield an XlsxWriter workbook, which goes to `file` if the block ends without an error."""
    import xlsxwriter  # It is slow to import, and often not needed.

    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        # The workbook is built apart and copied, since a half-written archive cannot be closed.
        built = Path(scratch, "book.xlsx")
        workbook = xlsxwriter.Workbook(built, options | {"tmpdir": scratch, "use_zip64": True})
        yield workbook
        try:
            workbook.close()
        except xlsxwriter.exceptions.FileCreateError as wrapped:
            raise wrapped.args[0] from None
        with built.open("rb") as whole:
            shutil.copyfileobj(whole, file)


def cell_writer(workbook: Any, sheet: Any) -> Callable[..., None]:
    """Return `write(row, column, cell, style=None)`, which never takes text for a formula."""
    percent, day, moment = (
        workbook.add_format({"num_format": style})
        for style in ("0.00%", "yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss")
    )

    def write(row: int, column: int, cell: Any, style: Any = None) -> None:
        if isinstance(cell, bool):
            sheet.write_boolean(row, column, cell, style)
        elif isinstance(cell, int | float) and abs(cell) < math.inf:
            sheet.write_number(
                row, column, cell, percent if isinstance(cell, Percentage) else style
            )
        elif isinstance(cell, datetime.datetime):
            sheet.write_datetime(
                row, column, cell, day if cell.time() == cell.time().min else moment
            )
        elif len(text := as_text(cell)) > _LONGEST_CELL:
            raise bad_file(f"Row {row + 1} has a cell too long for a workbook. Write CSV instead.")
        elif text.startswith("<r>"):  # XlsxWriter would take this for its own markup.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [style]))
        else:
            sheet.write_string(row, column, text, style)

    return write


WRITERS: dict[str, Callable[..., None]] = {"csv": write_csv, "json": write_json, "xlsx": write_xlsx}
