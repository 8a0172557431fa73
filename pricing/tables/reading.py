"""Any file of trades, as tables of bounded size."""

import io
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import IO, Any

from pricing.notation.instructions import Instructions
from pricing.notation.schema import BONDS, OPTIONS
from pricing.numerics.interruption import checkpoint
from pricing.numerics.work import seconds_for
from pricing.tables.formats.delimited import read_text
from pricing.tables.formats.sheets import first_with_header
from pricing.tables.non_data_rows import trade_rows
from pricing.tables.source import (
    LOCAL,
    BookFile,
    Limits,
    Locate,
    NoHeader,
    Row,
    bad_file,
    find_any_header,
    find_header,
    is_blank,
)
from pricing.tables.table import Table

_ZIP = b"PK\x03\x04"
_PARQUET = b"PAR1"
_XLS = b"\xd0\xcf\x11\xe0"
_OTHER_FORMATS = {b"%PDF": "a PDF", b"\x1f\x8b\x08": "compressed"}
CELLS_AT_ONCE = 400_000
"""A book is read, priced and written in tables of about this many cells."""


def open_book(
    file: IO[bytes],
    limits: Limits = LOCAL,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    locate: Locate,
) -> BookFile:
    """Read a seekable file as CSV, TSV, JSON, xlsx, ods or xls. Its content decides which."""
    source = _opened(file, limits, encoding, sheet, locate)
    return (
        replace(source, rows=_within(limits, source.rows)) if limits.seconds < math.inf else source
    )


def _opened(
    file: IO[bytes], limits: Limits, encoding: str | None, sheet: str | None, locate: Locate
) -> BookFile:
    start = _start(file)
    for mark, description in _OTHER_FORMATS.items():
        if start.startswith(mark):
            raise bad_file(f"The file is {description}. Save it as CSV or xlsx.")
    # The readers of workbooks are slow to import, and often not needed.
    if start == _ZIP:
        from pricing.tables.formats.workbook import read_workbook

        return read_workbook(file, limits, sheet, locate)
    if start == _PARQUET:
        from pricing.tables.formats.parquet import read_parquet

        return read_parquet(file, limits)
    if start != _XLS:
        return read_text(file, limits, encoding, locate)
    if limits.seconds < math.inf:  # The xls parser cannot be stopped, nor its memory bounded.
        raise bad_file(
            "The file is an old xls workbook, or has a password. Save it as CSV or xlsx, or use "
            "the parisian command, which reads xls."
        )
    from pricing.tables.formats.xls import xls_sheets

    return first_with_header(xls_sheets(file, sheet), limits, locate)


def _within(limits: Limits, rows: Iterator[Row]) -> Iterator[Row]:
    """Yield the rows until their text passes the limit, and then refuse the file.

    A workbook stores a repeated text once, but the priced book holds a copy in every row.
    """
    characters = 0
    for row in rows:
        characters += sum(len(cell) for cell in row[1] if type(cell) in (str, bytes))
        if characters > limits.characters:
            raise bad_file(
                f"The cells hold over {limits.characters / 1e6:,.0f} million characters, the "
                "limit. Delete the columns of long text."
            )
        yield row


def open_trades(
    file: IO[bytes], limits: Limits, instructions: Instructions, **options: Any
) -> BookFile:
    """Open a book of trades. A header that names no field is taken too, for the user to map."""
    opened, schema = partial(open_book, file, limits, **options), instructions.schema
    # The other kind of book is tried too, since the file may turn out to be of that kind.
    for each in dict.fromkeys((schema, OPTIONS, BONDS)):
        with suppress(NoHeader):
            source = opened(locate=partial(find_header, mapped=instructions.mapping, schema=each))
            return replace(source, schema=schema, is_understood=each is schema)
    return replace(opened(locate=find_any_header), schema=schema, is_understood=False)


def reading_seconds(file: IO[bytes], limits: Limits) -> float:
    """Estimate the CPU seconds that reading and checking the book takes."""
    if _start(file) != _ZIP:
        return seconds_for(text_byte=file.seek(0, io.SEEK_END))
    from pricing.tables.formats.workbook import workbook_seconds

    return workbook_seconds(file, limits)


def _start(file: IO[bytes]) -> bytes:
    file.seek(0)
    return file.read(len(_ZIP))


def tables(source: BookFile, *, whole: bool = False) -> Iterator[Table]:
    """Yield the book in order, as at least one table. Unless `whole`, each is of bounded size."""
    at_once = None if whole else CELLS_AT_ONCE // len(source.header)
    body = trade_rows(source)
    rows = list(islice(body, at_once))
    names = _names(source, rows)
    # Some programs end every row but the header with a separator.
    widest = max(len(source.header), min((len(cells) for _, cells in rows), default=0))
    yield _table(names, rows, widest)
    while rows := list(islice(body, at_once)):
        yield _table(names, rows, widest)


def _names(source: BookFile, rows: list[Row]) -> list[Any]:
    """Return the header, without the nameless and empty columns at its end."""
    names = ["" if name is None else name for name in source.header]
    used = max(at for at, name in enumerate(names) if not is_blank(name)) + 1
    for _, cells in rows:
        if not all(map(is_blank, cells[used:])):
            used = max(at for at, cell in enumerate(cells) if not is_blank(cell)) + 1
    return names[:used]


def _table(names: list[Any], rows: list[Row], widest: int) -> Table:
    width, faults = len(names), {}
    for at, (_, cells) in enumerate(rows):
        checkpoint()
        if len(cells) < width:
            cells.extend([None] * (width - len(cells)))
        elif len(cells) > widest or not all(map(is_blank, cells[width:])):
            faults[at] = (
                f"The row has {len(cells)} cells under a header of {width}, ending "
                f"{cells[width : width + 5]!r:.200}. Put quotation marks round any value that "
                "holds the separator, or name the extra columns."
            )
    columns = list(islice(zip(*(cells for _, cells in rows), strict=False), width))
    return Table(names, columns or [()] * width, [number for number, _ in rows], faults)
