"""A workbook's zip archive, measured before any of its XML is parsed."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, Any

from pricing.book.source import MOST_COLUMNS, Limits, bad_file

_BLOCK = 1 << 20
_MOST_PARTS = 2_000
_SECONDS_A_TAG = 2.5e-6
_SECONDS_A_STRING = 2e-5

_ROW_END = re.compile(rb"</(?:\w{1,9}:)?row>")
_VALUE = re.compile(rb"[^>]</(?:\w{1,9}:)?[vt]>|</(?:\w{1,9}:)?f>")
_FILLED_COLUMN = re.compile(rb""" r=["']([A-Z]{1,9})\d[^<>/]{0,80}>""")
_UNCOMPUTED = re.compile(rb"f>(?:</c>|<v ?/>|<v></v>)")
_MERGED = re.compile(rb"""mergeCell ref=["']([A-Z]{1,2})(\d{1,7}):[A-Z]{1,3}(\d{1,7})""")


class Archive(zipfile.ZipFile):
    """Sheets and their text are streamed. Other parts are held whole, so they must be small."""

    def __init__(self, file: IO[bytes], limits: Limits) -> None:
        super().__init__(file)
        self.limits = limits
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
            raise bad_file("The file is not an ordinary workbook. Save it as xlsx or CSV.")

    def read(self, name: Any, pwd: bytes | None = None) -> bytes:
        most = self.limits.unpacked // 50
        with self.open(name) as part:
            content = part.read(most + 1)
        if len(content) > most:
            raise bad_file("The workbook has too many styles or names. Save the trades as CSV.")
        return content

    def blocks(self, name: Any) -> Iterator[bytes]:
        with self.open(name) as part:
            yield from iter(lambda: part.read(_BLOCK), b"")

    def parsing_seconds(self) -> float:
        """Roughly the CPU that parsing every part takes."""
        return sum(
            block.count(b"<") * _SECONDS_A_TAG + block.count(b"si") * _SECONDS_A_STRING
            for part in self.infolist()
            for block in self.blocks(part)
        )


@dataclass
class Survey:
    """What a sheet really holds, whatever size it claims.

    `merged` maps a row to the cells that are merged down from it: (column, last row).
    """

    rows: int = 0
    columns: int = 0
    uncomputed: bool = False
    merged: dict[int, list[tuple[int, int]]] = field(default_factory=dict)


def survey_sheet(archive: Archive, path: str) -> Survey:
    survey, unfinished = Survey(), b""
    for block in archive.blocks(path):
        text = unfinished + block
        *rows, unfinished = _ROW_END.split(text)
        if len(unfinished) > 4 * _BLOCK:
            raise bad_file("The workbook has a row of several megabytes. Save the trades as CSV.")
        survey.rows += sum(1 for row in rows if _VALUE.search(row))
        survey.columns = max([survey.columns, *map(_column, set(_FILLED_COLUMN.findall(text)))])
        survey.uncomputed |= bool(_UNCOMPUTED.search(text))
    for column, first, last in _MERGED.findall(unfinished):
        survey.merged.setdefault(int(first), []).append((_column(column) - 1, int(last)))
    survey.columns = survey.columns or MOST_COLUMNS  # cells need not state their places
    return survey


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number
