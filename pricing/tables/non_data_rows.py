"""Rows below the header that are not trades: units, totals, comments and repeated headers."""

from collections.abc import Iterator
from typing import Any

from pricing.notation.headings import fields_named, unit_in
from pricing.notation.schema import ANY_FIELD
from pricing.notation.values import is_empty
from pricing.notation.words import normalized, terms_in
from pricing.tables.source import BookFile, Row, is_blank

_TOTALS = frozenset(
    {"total", "totals", "subtotal", "grandtotal", "sum", "summe", "gesamt", "合计", "总计"}
)
_MOST_WARNINGS = 10


def trade_rows(source: BookFile) -> Iterator[Row]:
    """Yield the rows that are meant as trades. A row of units becomes part of the header."""
    header = source.header
    fields = fields_named(header, source.schema)
    words = [at for at, field in enumerate(fields) if field and ANY_FIELD[field].choices]
    needed = [at for at, field in enumerate(fields) if field in source.schema.needed]
    for place, (number, cells) in enumerate(source.rows):
        if cells == header:  # A header is repeated where files were joined.
            continue
        if _fills_two(cells, words):
            yield number, cells
        elif place == 0 and (with_units := _with_units(header, fields, cells)):
            source.header = with_units
        elif not _is_remark(cells, needed):
            yield number, cells
        elif len(source.warnings) < _MOST_WARNINGS:
            source.warnings.append(f"Row {number} is a total or a comment, and is left out.")


def _fills_two(cells: list[Any], places: list[int]) -> bool:
    """Whether at least two of those cells are filled. It runs for each row, so it stops early."""
    filled = 0
    for at in places:
        filled += at < len(cells) and not is_blank(cells[at])
        if filled == 2:
            return True
    return False


def _is_remark(cells: list[Any], needed: list[int]) -> bool:
    """Whether the row is a total or a comment.

    A row that starts with Total is a trade all the same if it names a product, or if it fills the
    columns at `needed`, which are those of the fields that have no default.
    """
    first = next((cell for cell in cells if not is_blank(cell)), "")
    if normalized(first) not in _TOTALS:
        return str(first).startswith(("# ", "```"))
    terms = [cells[at] for at in needed if at < len(cells) and not is_blank(cells[at])]
    is_full = len(terms) == len(needed) > 0 and first not in terms
    return not (is_full or any(len(terms_in(cell)) > 1 for cell in cells))


def _with_units(header: list[Any], fields: list[str | None], cells: list[Any]) -> list[Any] | None:
    """Return the header with names such as "window (days)" if `cells` are its units, or None."""
    names = list(header)
    if any(character.isdigit() for cell in cells for character in str(cell)):
        return None
    for at, (field, cell) in enumerate(zip(fields, cells, strict=False)):
        unit = ANY_FIELD[field].unit if field and not is_empty(cell) else None
        if unit == "choice":
            return None
        if field and unit and unit_in(f"in {cell}", field):
            names[at] = f"{header[at]} ({str(cell).strip(' ()[]')})"
        elif unit in ("years", "rate"):
            return None
    return (
        names if any(field and cell for field, cell in zip(fields, cells, strict=False)) else None
    )
