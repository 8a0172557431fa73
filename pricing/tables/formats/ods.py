"""OpenDocument spreadsheets, streamed within the same limits as xlsx."""

import datetime
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from pricing.notation.values import Percentage
from pricing.numerics.interruption import checkpoint
from pricing.tables.formats.archive import Archive
from pricing.tables.formats.sheets import Sheet, labelled, wanted_sheets
from pricing.tables.source import HEADER_WITHIN, Limits, Row, is_blank

CONTENT = "content.xml"
_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_AROUND_DIGITS = re.compile(r"(\D*)\d(?:[\d.,]|\s\d)*(?:E[+-]\d+)?(\D*)")


def ods_sheets(archive: Archive, name: str | None) -> list[Sheet]:
    hidden, sheets, visible = set(), [], []
    reader = _Rows(archive.limits)
    for _, element in iterparse(archive.open(CONTENT)):
        if element.tag == f"{_TABLE}table-row":
            reader.add(element)
            element.clear()
        elif element.tag == f"{_TABLE}table":
            sheets.append(reader.finish(element.get(f"{_TABLE}name", "")))
            visible.append(element.get(f"{_TABLE}style-name") not in hidden)
            element.clear()
        elif element.tag == f"{_STYLE}style" and any(
            part.get(f"{_TABLE}display") == "false" for part in element
        ):
            hidden.add(element.get(f"{_STYLE}name"))
    return [sheets[at] for at in wanted_sheets([sheet.title for sheet in sheets], visible, name)]


class _Rows:
    """Collects a sheet's rows. A repeated row or cell must fit the limits before it is copied."""

    def __init__(self, limits: Limits) -> None:
        self.limits, self.held, self.widest = limits, 0, 0
        self.number = 0
        self.rows: list[Row] = []
        self.merged: dict[int, tuple[int, Any]] = {}

    def add(self, row: Element) -> None:
        checkpoint()
        values: list[Any] = []
        for at, count, value in self._filled(row):
            self.limits.check(0, at + count)
            values += [None] * (at - len(values)) + [value] * count
        repeats = _count(row, "rows-repeated")
        if values:
            self.held, self.widest = self.held + repeats, max(self.widest, len(values))
            self.limits.check(self.held - HEADER_WITHIN, self.widest)
            self.rows += [(self.number + n, values.copy()) for n in range(1, repeats + 1)]
        self.number += repeats

    def finish(self, title: str) -> Sheet:
        rows, self.rows, self.number, self.merged = self.rows, [], 0, {}
        width = max((len(values) for _, values in rows), default=0)
        return Sheet(title, len(rows), width, lambda: iter(rows))

    def _filled(self, row: Element) -> Iterator[tuple[int, int, Any]]:
        """Yield the column, the number of repeats and the value of each filled cell in a row.

        A cell that is merged downwards fills each row that it covers.
        """
        at = 0
        for cell in row:
            value, count = _shown(cell), _count(cell, "columns-repeated")
            if (span := _count(cell, "rows-spanned")) > 1:
                self.merged[at] = self.number + span, value
            if not is_blank(value):
                yield at, count, value
            elif cell.tag == f"{_TABLE}covered-table-cell":
                for place, (end, above) in sorted(self.merged.items()):
                    if at <= place < at + count and self.number < end:
                        yield place, 1, above
            at += count


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _shown(cell: Element) -> Any:
    form = cell.get(f"{_OFFICE}value-type")
    text = "\n".join(map(_text, cell.findall(f"{_TEXT}p")))
    if form == "date":
        return datetime.datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"])
    if form not in ("float", "percentage", "currency") or text.startswith(("#", "Err:")):
        return text or (None if form else cell.get(f"{_TABLE}formula"))
    value = float(cell.attrib[f"{_OFFICE}value"])
    if form == "percentage":
        return Percentage(value)
    if parts := _AROUND_DIGITS.fullmatch(text):
        before, after = (part.strip(" -+") for part in parts.groups())
        labels = [f"{before}…"] * any(map(str.isalpha, before)) + [after] * bool(after)
        if labels and (found := labelled(value, labels)) is not None:
            return found
    if len(text) > 1 and text.isdigit() and text[0] == "0":
        return text  # an id such as 007
    return int(value) if value.is_integer() else value


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)
