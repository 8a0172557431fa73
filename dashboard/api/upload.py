"""A file from the Book page: its prices, as what the page shows or as a file to download."""

import codecs
import io
from dataclasses import dataclass
from typing import Any

from dashboard.api.allowance import Allowance
from dashboard.api.options import Options
from pricing.book import (
    BONDS,
    WRITERS,
    Book,
    BookFile,
    ColumnMap,
    Priced,
    Summary,
    Table,
    as_text,
    check_table,
    cost_of_book,
    listed,
    open_trades,
    output_rows,
    places_named,
    price_checked,
    ration_bonds,
    ration_greeks,
    reading_seconds,
    tables,
    written_terms,
)

_SECONDS_A_CELL = {"csv": 1e-6, "xlsx": 5e-6}
DOWNLOADS = tuple(_SECONDS_A_CELL)
_GREEK_UNITS = "Vega and rho are per 100 points, and theta is per year."


@dataclass(frozen=True)
class Upload:
    table: Table
    column_map: ColumnMap
    book: Book
    priced: Priced
    warnings: list[str]
    separator: str
    """The separator of a text file, or "" for any other format."""


def checked_upload(
    content: bytes, options: Options, allowance: Allowance
) -> tuple[Table, ColumnMap, Book, BookFile]:
    file, limits = io.BytesIO(content), allowance.limits

    def read() -> tuple[Table, ColumnMap, Book, BookFile]:
        source = open_trades(file, limits, options.instructions)
        table = next(tables(source, whole=True))
        limits.check(len(table), len(table.names))
        column_map = ColumnMap(
            table,
            options.conventions,
            greeks=options.greeks,
            trigger=options.trigger,
            unmarked=source.unmarked,
            instructions=options.instructions.within(table.names).for_headings(table.names),
        )
        return table, column_map, check_table(table, column_map), source

    return allowance.run(reading_seconds(file, limits), read)


def priced_upload(content: bytes, options: Options, allowance: Allowance) -> Upload:
    table, column_map, book, source = checked_upload(content, options, allowance)
    method = options.method
    if column_map.schema is BONDS:
        method = ration_bonds(book, method, allowance.seconds)
    if options.greeks:
        ration_greeks(book, method, allowance.seconds)
    seconds = cost_of_book(book, method, at_most=allowance.seconds)
    priced = allowance.run(seconds, lambda: price_checked(book, method))
    return Upload(
        table, column_map, book, priced, source.warnings + column_map.warnings, source.separator
    )


def as_file(upload: Upload, form: str, allowance: Allowance) -> bytes:
    names, file = [*upload.column_map.names, *upload.column_map.added], io.BytesIO()
    if form == "csv":
        file.write(codecs.BOM_UTF8)  # Without the mark, Excel reads the text in a code page.
    rows = output_rows(upload.table, upload.column_map, upload.priced, typed=form != "csv")
    seconds = len(names) * len(upload.table) * _SECONDS_A_CELL[form]
    dialect = {}
    if form == "csv" and upload.separator == ";":  # The user's spreadsheet expects semicolons.
        dialect = {
            "separator": ";",
            "decimal": "," if upload.column_map.conventions.decimal == "," else ".",
        }
    allowance.run(seconds, lambda: WRITERS[form](file, names, rows, **dialect))
    return file.getvalue()


def as_grid(upload: Upload) -> dict[str, Any]:
    """Return what the Book page shows of a priced upload, as JSON.

    `terms` holds the fields as they were read, for sorting and for links. In a list of bonds,
    `bonds` holds the terms of each row that is a whole bond.
    """
    table, column_map, book = upload.table, upload.column_map, upload.book
    given = [
        {
            "name": as_text(name),
            "field": next((source.field for source in column_map.sources_at(at)), None),
            "cells": [as_text(cell) for cell in table.columns[at]],
        }
        for at, name in zip(column_map.kept, column_map.names, strict=True)
    ]
    summary = Summary(column_map)
    summary.add(table, book, upload.priced)
    day_note = column_map.conventions.day_note
    sentences = [summary.tally(), *summary.doubt_count()]
    if given_to_all := column_map.instructions.default_cells():
        listing = ", ".join(f"{name} {text}" for name, text in given_to_all.items())
        sentences.append(f"Set for rows that have none: {listing}.")
    sentences += [day_note] * book.counts_days + [_GREEK_UNITS] * column_map.greeks
    results = {name: listed(column) for name, column in upload.priced.columns.items()}
    results["message"] = [text.replace(day_note, "").strip() for text in results["message"]]
    written = written_terms(book)
    read = {name: book.fields[name] for name in (*column_map.schema.terms, "quantity")}
    return {
        "summary": " ".join(sentences),
        "written": [written.get(row, {}) for row in range(len(table))],
        "is_bonds": column_map.schema is BONDS,
        "bonds": [book.bonds.get(row) for row in range(len(table) if book.bonds else 0)],
        "warnings": upload.warnings,
        "lines": list(table.lines),
        "given": given,
        "readings": [_reading(column_map, at) for at in column_map.kept],
        "settable": _settable(column_map, book),
        "alerts": [upload.priced.alerts.get(row, []) for row in range(len(table))],
        "missing": column_map.missing,
        "results": results,
        "doubtful": upload.priced.doubtful,
        "totals": summary.totals and summary.totals.figures(),
        "terms": {name: own.read_as(name) for name, own in read.items() if own.given.any()},
    }


def _settable(column_map: ColumnMap, book: Book) -> list[str]:
    """Return the fields that are set for the whole book, or that some row leaves open."""
    assumed = {each.field for of_row in book.doubts.values() for each in of_row} & {"kind"}
    lacking = {name for name in book.fields if not book.gives(name).all()}
    return sorted(assumed | lacking | column_map.defaults.keys())


def _reading(column_map: ColumnMap, at: int) -> dict[str, Any]:
    """Say how the column at `at` is read, for its menu on the page.

    `key` names the column in a mapping, and `how` says why it is read or why it is not.
    """
    sources, name = column_map.sources_at(at), as_text(column_map.headings[at]).strip()
    is_unique = name and places_named(name, column_map.headings) == [at]
    unread = (
        "mapped" if at in column_map.mapped else "suspect" if at in column_map.flagged else "unread"
    )
    return {
        "key": name if is_unique else f"#{at + 1}",
        "reading": column_map.reading(at),
        "how": sources[0].how if sources else unread,
    }
