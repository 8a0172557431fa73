"""What the readers of text files and of workbooks share."""

import math
import os
import re
import stat
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import IO, Any, TypeAlias

from pricing.errors import InvalidInputError
from pricing.notation.headings import fields_named
from pricing.notation.instructions import places_named
from pricing.notation.schema import OPTIONS, Schema

Row: TypeAlias = tuple[int, list[Any]]
"""A row that is not blank, with the number that a spreadsheet would show beside it."""

Locate: TypeAlias = Callable[[Iterable[Row]], tuple[int, int]]
"""A function that finds the header among a file's first rows.

It returns a score, which is 0 if there is no header, and the header's place. The scores choose the
separator and the sheet.
"""

HEADER_WITHIN = 50
MOST_COLUMNS = 702  # a spreadsheet's column ZZ
_FIELDS_IN_A_HEADER = 3
_CELLS_IN_A_HEADER = 5
_NUMERIC = re.compile(r"[\d\s.,%+-]*\d[\s%]*")


@dataclass(frozen=True)
class Limits:
    """The largest book to read.

    `unpacked` is the bytes of a workbook once unzipped, and `seconds` is the CPU that parsing it
    may take.
    """

    rows: int
    cells: int
    unpacked: int
    seconds: float = math.inf

    @property
    def characters(self) -> int:
        """The most characters that all the cells may hold together."""
        return self.unpacked // 5

    def check(self, rows: int, columns: int) -> None:
        if rows > self.rows:
            raise bad_file(f"The file has more than {self.rows:,} rows, the limit. Split it.")
        if columns > MOST_COLUMNS or rows * columns > self.cells:
            raise bad_file(f"The file is {columns:,} columns wide. Delete those you do not need.")


LOCAL = Limits(rows=1_000_000, cells=10**9, unpacked=2 * 10**9)


@dataclass
class BookFile:
    """A file's header and the `size` rows below it.

    `unmarked` is the decimal convention to follow if no number shows one.
    """

    header: list[Any]
    rows: Iterator[Row]
    size: int
    unmarked: str = ""
    warnings: list[str] = field(default_factory=list)
    is_encoding_guessed: bool = False
    separator: str = ""
    """The separator of a text file, or "" for any other format."""
    schema: Schema = OPTIONS
    is_understood: bool = True
    """Whether the header names some fields of `schema`."""


def can_rewind(file: IO[bytes]) -> bool:
    """Whether the file can be read a second time, as every reader needs.

    On Windows a pipe claims that it can seek, so the system is also asked what the file is.
    """
    try:
        return file.seekable() and stat.S_ISREG(os.fstat(file.fileno()).st_mode)
    except (OSError, AttributeError):  # A file in memory has no descriptor.
        return file.seekable()


def bad_file(message: str) -> InvalidInputError:
    return InvalidInputError("file", message)


class NoHeader(InvalidInputError):
    def __init__(self) -> None:
        super().__init__(
            "file",
            f"No header was found in the first {HEADER_WITHIN} rows. Name the columns: kind, "
            "right, knock, direction, spot, strike, barrier, window, maturity, rate and vol.",
        )


def find_header(
    rows: Iterable[Row], mapped: Collection[Any] = (), schema: Schema = OPTIONS
) -> tuple[int, int]:
    """Return how many fields the likeliest header names, and its place in `rows`.

    The count is 0 if there is no header. A heading among `mapped` counts as a field.
    """
    best = 0, 0
    for place, (_, cells) in enumerate(islice(rows, HEADER_WITHIN)):
        texts = [cell for cell in cells[:MOST_COLUMNS] if cell and isinstance(cell, str)]
        named = len({*fields_named(texts, schema)} - {None})
        named += sum(bool(places_named(name, texts)) for name in mapped if str(name)[:1] != "#")
        if named >= _FIELDS_IN_A_HEADER and named > best[0]:
            best = named, place
    return best


def find_any_header(rows: Iterable[Row]) -> tuple[int, int]:
    """Find a header that names no known field: the longest row of words above a row with numbers.

    Returns its number of words, which is 0 if there is no such row, and its place in `rows`.
    """
    opening = [cells[:MOST_COLUMNS] for _, cells in islice(rows, HEADER_WITHIN)]
    firsts = (next((cell for cell in cells if not is_blank(cell)), "") for cells in opening)
    if len({*fields_named(firsts, OPTIONS)} - {None}) > _CELLS_IN_A_HEADER:
        raise bad_file("The fields run down the side. Give each a column, with one trade a row.")
    best = 0, 0
    for place, (cells, below) in enumerate(pairwise(opening)):
        words = sum(not is_blank(cell) for cell in cells)
        is_header = not any(map(_is_numeric, cells)) and any(map(_is_numeric, below))
        if is_header and words >= _CELLS_IN_A_HEADER and words > best[0]:
            best = words, place
    return best


def _is_numeric(cell: object) -> bool:
    return not is_blank(cell) and _NUMERIC.fullmatch(str(cell)) is not None


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())
