"""A file from the Book page: its prices, as what the page shows or as a file to download."""

import codecs
import io
from collections import Counter
from dataclasses import dataclass
from typing import Any

from dashboard.api.allowance import Allowance
from dashboard.api.options import Options
from pricing import KINDS, fields_of
from pricing.book import (
    WRITERS,
    Book,
    ColumnMap,
    Priced,
    Table,
    as_text,
    check_table,
    cost_of_book,
    listed,
    open_book,
    output_rows,
    price_checked,
    ration_greeks,
    reading_seconds,
    tables,
    tally,
)

_SECONDS_A_CELL = {"csv": 1e-6, "xlsx": 5e-6}
DOWNLOADS = tuple(_SECONDS_A_CELL)
_GREEK_UNITS = "Vega and rho are per 100 points, and theta is per year."


@dataclass(frozen=True)
class Upload:
    table: Table
    layout: ColumnMap
    book: Book
    priced: Priced
    warnings: list[str]


def priced_upload(content: bytes, options: Options, allowance: Allowance) -> Upload:
    file, limits = io.BytesIO(content), allowance.limits

    def read() -> tuple[Table, ColumnMap, Book, list[str]]:
        source = open_book(file, limits)
        table = next(tables(source, whole=True))
        limits.check(len(table), len(table.names))
        layout = ColumnMap(
            table,
            options.conventions,
            greeks=options.greeks,
            trigger=options.trigger,
            unmarked=source.unmarked,
        )
        return table, layout, check_table(table, layout), source.warnings + layout.warnings

    table, layout, book, warnings = allowance.run(reading_seconds(file, limits), read)
    if options.greeks:
        ration_greeks(book, options.method, allowance.seconds)
    seconds = cost_of_book(book, options.method, at_most=allowance.seconds)
    priced = allowance.run(seconds, lambda: price_checked(book, options.method))
    return Upload(table, layout, book, priced, warnings)


def as_file(upload: Upload, form: str, allowance: Allowance) -> bytes:
    names, file = [*upload.layout.names, *upload.layout.added], io.BytesIO()
    if form == "csv":
        file.write(codecs.BOM_UTF8)  # without it, Excel takes the text for a code page
    rows = output_rows(upload.table, upload.layout, upload.priced, typed=form != "csv")
    seconds = len(names) * len(upload.table) * _SECONDS_A_CELL[form]
    allowance.run(seconds, lambda: WRITERS[form](file, names, rows))
    return file.getvalue()


def as_grid(upload: Upload) -> dict[str, Any]:
    """What the Book page shows. `terms` are the fields as read, for sorting and links."""
    table, layout, book = upload.table, upload.layout, upload.book
    given = [
        {
            "name": as_text(name),
            "field": layout.sources[at].field if at in layout.sources else None,
            "cells": [as_text(cell) for cell in table.columns[at]],
        }
        for at, name in zip(layout.kept, layout.names, strict=True)
    ]
    results = {name: listed(column) for name, column in upload.priced.columns.items()}
    summary = [tally(Counter(results["status"]))]
    summary += [layout.conventions.day_note] * book.counts_days + [_GREEK_UNITS] * layout.greeks
    for said_once in (layout.conventions.day_note, *layout.lookalikes.values()):
        results["message"] = [text.replace(said_once, "").strip() for text in results["message"]]
    return {
        "summary": " ".join(summary),
        "warnings": upload.warnings,
        "lines": list(table.lines),
        "given": given,
        "results": results,
        "terms": {name: own.read_as(name) for name, own in book.fields.items() if own.given.any()},
        "used": {kind: [*fields_of(kind)] for kind in KINDS},
    }
