"""Text files: find the encoding, the separator and the header, then read the rows."""

import codecs
import csv
import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import IO

from pricing.errors import InvalidInputError
from pricing.notation.values import UNCLEAR
from pricing.numerics.interruption import checkpoint
from pricing.tables.formats import json_records
from pricing.tables.source import (
    HEADER_WITHIN,
    BookFile,
    Limits,
    Locate,
    NoHeader,
    Row,
    bad_file,
)

_SEPARATORS = ",;\t|"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
# Most headers of trades or prices in each East Asian code page have some of these characters.
_COMMON_CHARACTERS = {
    "gb18030": "日期价率盘权时间开收",
    "cp950": "日期價率盤權時間開收",
    "cp932": "日期価率終値付",
    "cp949": "일자가격종율",
}
_BLOCK = 1 << 20
_SAMPLE = 1 << 16


@dataclass(frozen=True)
class _Dialect:
    separator: str
    spaced: bool = False

    def rows(self, lines: Iterator[str]) -> Iterator[Row]:
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=self.spaced)
        number = line = 0
        try:
            for number, cells in enumerate(reader, 1):
                checkpoint()
                if reader.line_num > line + 1:
                    self._check_quotes(number, cells)
                line = reader.line_num
                if "".join(cells).strip(" \t\r\n\xa0\x1a"):
                    yield number, cells
        except csv.Error:
            raise _open_quote(number + 1) from None

    def _check_quotes(self, number: int, cells: list[str]) -> None:
        """Refuse a cell that holds whole trades on further lines, since a quote was left open."""
        for line in (line for cell in cells for line in cell.splitlines()[1:]):
            parts = line.split(self.separator)
            if len(parts) > 9 and sum(part.strip('" ')[:1].isdigit() for part in parts) > 4:
                raise _open_quote(number)


def _open_quote(number: int) -> InvalidInputError:
    return bad_file(
        f"Row {number} has a cell that runs on and on. Close its quotation mark, or shorten it."
    )


def read_text(file: IO[bytes], limits: Limits, encoding: str | None, locate: Locate) -> BookFile:
    """Read CSV, TSV or JSON. The whole file is checked before the first row is handed on."""
    warnings = []
    encoding = _checked_encoding(encoding) if encoding else _marked_encoding(file)
    if encoding is None and not _decodes(file, "utf-8"):
        encoding = _east_asian_encoding(file)
        warnings.append(
            f"Some of the file is not UTF-8, and is read as "
            f"{encoding or 'Windows-1252 (Western European)'}. "
            "If your text looks wrong, save the file as UTF-8."
        )
    with _decoded(file, encoding) as text:
        if json_records.OPENING.match(_cleaned(text.read(_SAMPLE))):
            text.seek(0)
            source = json_records.read_json(_cleaned(text.read()), limits)
            return replace(source, warnings=warnings, is_encoding_guessed=bool(warnings))
    dialect, place = _find_dialect("".join(_opening(_lines(file, encoding))), locate)
    counted = islice(dialect.rows(_lines(file, encoding)), place + 1, place + 2 + limits.rows)
    size = sum(1 for _ in counted)
    rows = islice(dialect.rows(_lines(file, encoding)), place, None)
    _, header = next(rows)
    limits.check(size, len(header))
    unmarked = UNCLEAR if dialect.separator == ";" else ""
    return BookFile(header, rows, size, unmarked, warnings, bool(warnings), dialect.separator)


def _checked_encoding(name: str) -> str:
    try:
        "".encode(name)
    except LookupError:
        raise InvalidInputError(
            "encoding", f"encoding is {name!r}. Give one such as utf-8, cp1250 or shift_jis."
        ) from None
    return name


def _marked_encoding(file: IO[bytes]) -> str | None:
    file.seek(0)
    start = file.read(400)
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decodes(file: IO[bytes], encoding: str) -> bool:
    file.seek(0)
    try:
        for _ in codecs.iterdecode(iter(lambda: file.read(_BLOCK), b""), encoding):
            pass
    except UnicodeDecodeError:
        return False
    return True


def _east_asian_encoding(file: IO[bytes]) -> str | None:
    file.seek(0)
    start = file.read(_SAMPLE // 16)
    found = {
        name: len({*start.decode(name, "ignore")} & {*_COMMON_CHARACTERS[name]})
        for name in _COMMON_CHARACTERS
    }
    best = max(found, key=found.__getitem__)
    return best if found[best] > 1 and _decodes(file, best) else None


@contextmanager
def _decoded(file: IO[bytes], encoding: str | None) -> Iterator[IO[str]]:
    """Yield the file as text. With no `encoding` it is UTF-8, and keeps any stray bytes."""
    file.seek(0)
    errors = "strict" if encoding else "surrogateescape"
    text = io.TextIOWrapper(file, encoding or "utf-8", errors, newline="")
    try:
        yield text
    except UnicodeError:
        raise bad_file(
            f"The file is not {encoding} text. Save it as CSV in UTF-8, or as xlsx."
        ) from None
    finally:
        if not file.closed:
            text.detach()


def _cleaned(text: str) -> str:
    """Drop any byte-order mark, and read each byte that was not UTF-8 as a Windows-1252 letter."""
    return text if text.isascii() else text.lstrip("\ufeff").translate(_STRAY_BYTES)


def _lines(file: IO[bytes], encoding: str | None) -> Iterator[str]:
    with _decoded(file, encoding) as text:
        while line := text.readline(_BLOCK):
            if len(line) == _BLOCK:
                raise bad_file("A line is over a million characters long. Give one row a line.")
            yield line if line.isascii() else _cleaned(line)


def _opening(lines: Iterator[str]) -> Iterator[str]:
    length = 0
    while length < _SAMPLE and (line := next(lines, None)) is not None:
        length += len(line)
        yield line


def _find_dialect(opening: str, locate: Locate) -> tuple[_Dialect, int]:
    """Return the dialect under which a header scores best, and the place of that header."""
    if not opening.strip():
        raise bad_file("The file is empty. Give a header, and rows below it.")
    found = []
    for separator in _SEPARATORS:
        dialect = _Dialect(separator)
        rows: list[Row] = []
        with suppress(InvalidInputError):
            rows.extend(islice(dialect.rows(io.StringIO(opening, newline="")), HEADER_WITHIN))
        score, place = locate(rows)
        if score:
            header = rows[place][1]
            spaced = sum(cell.startswith(" ") for cell in header) > min(score, len(header) - 1) / 2
            found.append((score, replace(dialect, spaced=spaced), place))
    if not found:
        raise NoHeader
    return max(found, key=lambda candidate: candidate[0])[1:]
