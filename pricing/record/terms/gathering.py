"""Each field of a table from all the columns that give it, and what the unread columns may hold."""

import numpy as np

from pricing.contracts.fields import FIELDS, LEVEL_FIELDS
from pricing.engine.inputs import fields_of
from pricing.notation.dates import is_ambiguous
from pricing.notation.headings import LEVEL_UNITS
from pricing.notation.instructions import quoted
from pricing.notation.schema import ANY_FIELD, DATED
from pricing.notation.values import exact_word, is_empty
from pricing.notation.words import terms_in
from pricing.numerics.arrays import Mask
from pricing.record.checked import Book
from pricing.record.columns import Column, Distinct, distinct
from pricing.record.header.column_map import ColumnMap
from pricing.record.header.finder import Source, is_vague, read_source, read_words
from pricing.tables.table import Table

_INDIRECT_UNITS = {
    **dict.fromkeys(LEVEL_FIELDS, LEVEL_UNITS),
    **dict.fromkeys(DATED, ("date",)),
    "observations": ("frequency",),
    "kind": ("family",),
}
_ADDED_FIELDS = [name for name, field in fields_of("consecutive").items() if not field.core]

IS_READ = "is read, and is part of the price."
"""The end of the note on a column whose name a user might have meant as a label of their own."""


def gather(table: Table, column_map: ColumnMap) -> Book:
    size = len(table)
    fields = {name: Column.empty(size) for name in column_map.schema.fields}
    book = Book(size, fields, column_map.greeks, column_map.trigger, column_map.added)
    for row, fault in table.faults.items():
        book.refuse(row, "row", fault)
    worded = {source.at for source in column_map.sources if source.how == "values"}
    words = {at: distinct(table.columns[at]) for at in sorted(worded)}
    set_aside = []
    for source in column_map.sources:
        if source.how != "values":
            column = read_source(source, table.columns[source.at], column_map.conventions)
        elif any(source.field in terms_in(cell) for cell in words[source.at].cells):
            cells, codes = words[source.at]
            column = read_words(source, cells, column_map.conventions).spread(codes)
        else:
            continue
        _name_column(column, source, column_map)
        _offer_date_order(column, source, table, column_map)
        if source.at in column_map.clashes:
            _mark_clash(book, source, column, table, column_map)
        set_aside.append((source.field, _set_faults_aside(column, source, column_map)))
        _merge(book, column_map, source, column)
    set_to = column_map.instructions.default_cells()
    for name, default in column_map.defaults.items():
        _fill_default(book, name, default.spread(np.zeros(size, np.intp)), str(set_to[name]))
    for name, faults in set_aside:
        if faults:
            rows = np.array(list(faults))
            book.doubt(rows[~book.gives(name)[rows]], name, faults.__getitem__, np.arange(size))
    for at, each in words.items():
        _warn_of_other_words(book, column_map, at, each)
    for _, (name, rows, text) in column_map.suspicions(table):
        book.doubt(rows & ~book.gives(name) if name else rows, name or "row", text)
    return book


def _offer_date_order(column: Column, source: Source, table: Table, column_map: ColumnMap) -> None:
    if column.faults and column_map.own_columns and column.written_in("date").any():
        remedy = column_map.instructions.how_to_map(table.names[source.at], f"{source.field} (mdy)")
        for row in (row for row in column.faults if is_ambiguous(table.columns[source.at][row])):
            column.faults[row] += f" Or, for the month first, use {remedy}; for the day, (dmy)."


def _mark_clash(
    book: Book, source: Source, column: Column, table: Table, column_map: ColumnMap
) -> None:
    """Refuse, or warn of, each date in a clashing column that could be read in either order."""
    (text, rests_on_one), (cells, codes) = (
        column_map.clashes[source.at],
        distinct(table.columns[source.at]),
    )
    rows = np.array([is_ambiguous(cell) for cell in cells])[codes]
    if not rests_on_one:
        book.doubt(rows, source.field, text)
    for row in np.flatnonzero(rows & rests_on_one).tolist():
        column.refuse(row, text)


def _set_faults_aside(column: Column, source: Source, column_map: ColumnMap) -> dict[int, str]:
    """Empty the faulty cells of a column that is only guessed to give an optional term.

    A guess must refuse no row, so the faults are returned by row, to become warnings.
    """
    term = column_map.schema.terms.get(source.field)
    if source.is_explicit or term is None or term.required:
        return {}
    faults, column.faults = column.faults, {}
    heading = quoted([column_map.headings[source.at]])
    if source.field == "model":
        for place, model in enumerate(FIELDS["model"].choices):
            own = fields_of("consecutive", model).keys() - fields_of("consecutive")
            if lacking := sorted(own & column_map.absent):
                bare = f"{heading} is {model}, which needs {', '.join(lacking)}."
                faults |= dict.fromkeys(np.flatnonzero(column.values == place).tolist(), bare)
    if "valuation_date" not in column_map.given:
        undated = f"{heading} is a date for {source.field}, which needs valuation_date."
        faults |= dict.fromkeys(np.flatnonzero(column.written_in("date")).tolist(), undated)
    column.put(list(faults), np.nan)
    return {row: f"{fault} It is not read." for row, fault in faults.items()}


def _name_column(column: Column, source: Source, column_map: ColumnMap) -> None:
    name = str(column_map.headings[source.at]).strip()
    if name.lower() != source.field:
        column.faults = {row: f"Column {name[:40]}: {text}" for row, text in column.faults.items()}


def _forms(book: Book, name: str, column: Column) -> list[tuple[Column, Mask]]:
    """Split the rows of `column` between the book's own field and its `indirect` values."""
    units = _INDIRECT_UNITS.get(name)
    if not units or not (indirect := column.written_in(*units)).any():
        return [(book.fields[name], column.given)]
    waiting = book.indirect.setdefault(name, Column.empty(book.size))
    return [(book.fields[name], column.given & ~indirect), (waiting, indirect)]


def _differs(name: str, one: Column, other: Column) -> Mask:
    if one.lists:
        return np.array(
            [a != b for a, b in zip(one.read_as(name), other.read_as(name), strict=True)]
        )
    return (one.values != other.values) | (one.written_in("fixings") != other.written_in("fixings"))


def _merge(book: Book, column_map: ColumnMap, source: Source, column: Column) -> None:
    name, heading = source.field, column_map.headings[source.at]
    for target, rows in _forms(book, name, column):
        fresh = rows & ~target.given
        if (both := rows & ~fresh).any():
            differing = both & _differs(name, target, column)
            if source.is_explicit:
                _refuse_clash(column_map, source, target, column, differing)
            else:
                other = f"{quoted([heading])} gives another {name}, which is not used."
                book.doubt(differing & target.valid & column.valid, name, other)
        target.fill(fresh, column)
        _say_what_is_read(book, column_map, source, fresh & column.valid, column)


def _refuse_clash(
    column_map: ColumnMap, source: Source, target: Column, column: Column, rows: Mask
) -> None:
    first = next(other for other in column_map.sources if other.field == source.field)
    both = " and ".join(quoted([column_map.headings[each.at]]) for each in (first, source))
    twice = f"{source.field} is given differently by {both}. Rename or remove one of them."
    for row in np.flatnonzero(rows).tolist():
        target.refuse(row, column.faults.get(row, twice))


def _say_what_is_read(
    book: Book, column_map: ColumnMap, source: Source, rows: Mask, column: Column
) -> None:
    """Name the column in each row whose price rests on a guess, or on a field that is not core."""
    name, heading = source.field, column_map.headings[source.at]
    field = ANY_FIELD[name]
    if source.how == "guessed" and is_vague(heading):
        if name == "valuation_date":  # Only a row with an expiry date uses it.
            rows = rows & book.indirect.get("maturity", Column.empty(book.size)).given
        remedy = column_map.instructions.how_to_map(heading, name)
        book.doubt(rows, name, f"{quoted([heading])} is taken for {name}. If it is, use {remedy}.")
    elif source.is_explicit:
        if source.how == "named" and column_map.own_columns and _is_added(column_map, name):
            book.note(rows & column.is_set(name), f"{quoted([heading])} {IS_READ}")
    elif name in column_map.schema.terms and not field.required:
        book.note(rows & column.is_set(name), f"{quoted([heading])} is read as {name}.")


def _is_added(column_map: ColumnMap, name: str) -> bool:
    """Whether the field is a term that version 1 of the record did not have."""
    return (
        name in _ADDED_FIELDS
        and name in column_map.schema.terms
        and not column_map.schema.terms[name].core
    )


def _fill_default(book: Book, name: str, column: Column, text: str) -> None:
    own, is_told = book.gives(name), name != "valuation_date"  # The note on dates names that one.
    for target, rows in _forms(book, name, column):
        kept = rows & own & (_differs(name, target, column) | ~target.given)
        book.note(kept, f"{name} is the row's own, not the one that is set for the book.")
        target.fill(rows & ~own, column)
        book.note(rows & ~own & is_told, f"{name} is set for the book, to {text}.")


def _warn_of_other_words(book: Book, column_map: ColumnMap, at: int, cells: Distinct) -> None:
    """Warn of each cell in a column of words that is only partly read and is not yet a fault."""
    sources = column_map.by_place[at]
    mapped = (heading.field for heading in column_map.mapped.values() if heading)
    read = {"side", *mapped, *(source.field for source in sources)}
    headed = [source for source in sources if source.how != "values"]
    is_checked = any(each.is_explicit or not ANY_FIELD[each.field].required for each in headed)

    def is_read(cell: object) -> bool:
        if terms := terms_in(cell):
            return terms.keys() <= read
        return is_checked or is_empty(cell) or any(exact_word(s.field, cell) for s in headed)

    heading = quoted([column_map.headings[at]])
    book.doubt(
        np.array([not is_read(cell) for cell in cells.cells], bool)[cells.codes],
        "row",
        lambda code: f"{heading} is {quoted([cells.cells[code]])}, which is not all understood.",
        cells.codes,
    )
