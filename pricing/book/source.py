"""What the readers of text files and of workbooks share."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TypeAlias

from pricing.book.headings import headings
from pricing.errors import InvalidInputError

Row: TypeAlias = tuple[int, list[Any]]
"""A row that is not blank, with the number that a spreadsheet would show beside it."""

Locate: TypeAlias = Callable[[Iterable[Row]], tuple[int, int]]
"""From a file's first rows to a score, which is 0 if they have no header, and the header's place.
The scores choose the separator and the sheet."""

HEADER_WITHIN = 50
MOST_COLUMNS = 702  # a spreadsheet's column ZZ
_FIELDS_IN_A_HEADER = 3


@dataclass(frozen=True)
class Limits:
    """The largest book to read. `unpacked` is the bytes of a workbook once unzipped, and
    `seconds` the CPU that parsing it may take.
    """

    rows: int
    cells: int
    unpacked: int
    seconds: float = math.inf

    def check(self, rows: int, columns: int) -> None:
        if rows > self.rows:
            raise bad_file(f"The book has more than {self.rows:,} rows, the limit. Split it.")
        if columns > MOST_COLUMNS or rows * columns > self.cells:
            raise bad_file(f"The book is {columns:,} columns wide. Delete those you do not need.")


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


def bad_file(message: str) -> InvalidInputError:
    return InvalidInputError("file", message)


class NoHeader(InvalidInputError):
    def __init__(self) -> None:
        super().__init__(
            "file",
            f"No header was found in the first {HEADER_WITHIN} rows. Name the columns: kind, "
            "right, knock, direction, spot, strike, barrier, window, maturity, rate and vol.",
        )


def find_header(rows: Iterable[Row]) -> tuple[int, int]:
    """How many fields the likeliest header names (0 if there is none), and its place in `rows`."""
    best = 0, 0
    for place, (_, cells) in enumerate(islice(rows, HEADER_WITHIN)):
        texts = (cell for cell in cells[:MOST_COLUMNS] if cell and isinstance(cell, str))
        named = len({heading.field for heading in headings(texts) if heading})
        if named >= _FIELDS_IN_A_HEADER and named > best[0]:
            best = named, place
    return best


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())
