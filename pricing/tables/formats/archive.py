"""A workbook's zip archive, which is held to size and time limits before and during parsing."""

import io
import re
import time
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, Any

from pricing.errors import InvalidInputError
from pricing.numerics.work import seconds_for
from pricing.tables.source import MOST_COLUMNS, Limits, bad_file

_BLOCK = 1 << 20
_MOST_PARTS = 2_000
_CELLS_SKIPPED = 20  # This many empty cells are skipped in the time that one filled cell is read.

_HOLDS_CELLS = re.compile("worksheets/|sharedS|^content")
_ENTRY_END = re.compile(rb"</(?:\w{1,9}:)?(?:row|si|table-row)>")
_VALUE = re.compile(rb"[^>]</(?:\w{1,9}:)?[vtf]>")
_FILLED_COLUMN = re.compile(rb""" r=["']([A-Z]{1,9})\d[^<>/]{0,80}>""")
_UNCOMPUTED = re.compile(rb"f>(?:</c>|<v ?/>|<v>0?</v>)")
_MERGED = re.compile(rb"""mergeCell ref=["']([A-Z]{1,2})(\d{1,7}):[A-Z]{1,3}(\d{1,7})""")
_STRICT_NAMESPACE = re.compile(rb"""(=["'])http://purl\.oclc\.org/ooxml/(\w+)/""")


def too_complex() -> InvalidInputError:
    return bad_file("The workbook is too large or intricate to read. Save the trades as CSV.")


class Archive(zipfile.ZipFile):
    """A workbook's zip archive, whose parts are read within `limits`.

    Rows and shared strings are streamed. Any other part is held whole, so it must be small.
    """

    def __init__(self, file: IO[bytes], limits: Limits) -> None:
        super().__init__(file)
        self.limits = limits
        self.most_held = limits.unpacked // 50
        self.deadline = time.thread_time() + limits.seconds
        parts = self.infolist()
        unpacked = sum(part.file_size for part in parts)
        if unpacked > limits.unpacked:
            raise bad_file(
                f"The workbook unpacks to {unpacked / 1e6:,.0f} MB, and the limit is "
                f"{limits.unpacked / 1e6:,.0f} MB. Save the trades alone, as CSV."
            )
        # Only deflate is sure to stop at the size that the archive declares.
        packings = {part.compress_type for part in parts}
        if len(parts) > _MOST_PARTS or packings - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
            raise too_complex()

    def open(self, name: Any, *_: Any, **__: Any) -> Any:
        return _LimitedReader(super().open(name), self)

    def blocks(self, name: Any) -> Iterator[bytes]:
        with super().open(name) as part:
            yield from iter(lambda: part.read(_BLOCK), b"")

    def parsing_seconds(self) -> float:
        """Estimate the CPU seconds that parsing the sheets and their text takes."""
        parts = [part for part in self.infolist() if _HOLDS_CELLS.search(part.filename)]
        return seconds_for(
            xml_tag=sum(block.count(b"<") for p in parts for block in self.blocks(p))
        )


class _LimitedReader(io.BufferedIOBase):
    """A part of an archive that stops its parser before too much time or memory is spent.

    Strict Open XML differs from the usual xlsx in its namespaces, which are declared at the start
    of a part. They are replaced by the usual ones, which are all that openpyxl knows.
    """

    def __init__(self, part: IO[bytes], archive: Archive) -> None:
        self.part, self.archive, self.held = part, archive, 0
        self.is_at_start = True

    def read(self, size: int | None = -1) -> bytes:
        whole = size is None or size < 0
        block = self.part.read(self.archive.most_held + 1 if size is None or whole else size)
        self.held = 0 if not whole and _ENTRY_END.search(block) else self.held + len(block)
        if self.held > self.archive.most_held or time.thread_time() > self.archive.deadline:
            raise too_complex()
        if self.is_at_start:
            self.is_at_start = False
            return _STRICT_NAMESPACE.sub(rb"\1http://schemas.openxmlformats.org/\2/2006/", block)
        return block

    def close(self) -> None:
        self.part.close()


@dataclass
class Survey:
    """How many `rows` and `columns` of a sheet hold values, whatever size the sheet claims.

    `stored` also counts the rows that only have a style. `uncomputed` says that some formula may
    have been saved without its value. `merged` holds, by their first row, the cells that are merged
    downwards, each as its column and its last row.
    """

    rows: int = 0
    stored: int = 0
    columns: int = 0
    uncomputed: bool = False
    merged: dict[int, list[tuple[int, int]]] = field(default_factory=dict)


def survey_sheet(archive: Archive, path: str) -> Survey:
    survey, unfinished = Survey(), b""
    for block in archive.blocks(path):
        text = unfinished + block
        *rows, unfinished = _ENTRY_END.split(text)
        if len(unfinished) > archive.most_held:
            raise too_complex()
        survey.stored += len(rows)
        survey.rows += sum(1 for row in rows if _VALUE.search(row))
        survey.columns = max([survey.columns, *map(_column, set(_FILLED_COLUMN.findall(text)))])
        survey.uncomputed |= bool(_UNCOMPUTED.search(text))
    for column, first, last in _MERGED.findall(unfinished):
        survey.merged.setdefault(int(first), []).append((_column(column) - 1, int(last)))
    survey.columns = survey.columns or MOST_COLUMNS  # cells need not state their places
    if survey.stored * min(survey.columns, MOST_COLUMNS) > _CELLS_SKIPPED * archive.limits.cells:
        raise too_complex()
    return survey


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number
