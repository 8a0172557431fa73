"""Terms as their rows wrote them, where the number that they became would lose the meaning.

A link that holds "daily", "20 closes" or a date keeps that meaning when another term is changed.
"""

from typing import Any

import numpy as np

from pricing.notation.dates import iso_date
from pricing.notation.schema import ANY_FIELD
from pricing.notation.values import FREQUENCY_WORDS
from pricing.numerics.arrays import Mask
from pricing.record.checked import Book


def written_terms(book: Book) -> dict[int, dict[str, str]]:
    """Return, by row and field, the text of each term that a number alone would not preserve."""
    found: dict[int, dict[str, str]] = {}

    def write(name: str, rows: Mask, values: Any, text: Any) -> None:
        for row in np.flatnonzero(rows).tolist():
            if (said := text(values[row])) is not None:
                found.setdefault(row, {})[name] = said

    fields, closes = book.fields, book.fields["observations"]
    if often := book.indirect.get("observations"):
        worded = often.valid & (often.values > 0) & closes.written_in("fixings")
        write("observations", worded, often.values, FREQUENCY_WORDS.get)
    with np.errstate(all="ignore"):
        per_year = closes.values / fields["maturity"].values
    for name, column in fields.items():
        if ANY_FIELD[name].unit == "years" and "window" in fields:
            counted = column.written_in("fixings") & column.valid & np.isfinite(per_year)
            write(name, counted, column.values * per_year, "{:.10g} closes".format)
    is_dated = np.zeros(book.size, dtype=bool)
    if expiry := book.indirect.get("maturity"):
        is_dated = expiry.valid & fields["valuation_date"].valid
        is_dated &= fields["maturity"].written_in("years")
    for name, column in {**book.indirect, "valuation_date": fields["valuation_date"]}.items():
        write(name, is_dated & column.valid & column.written_in("date"), column.values, iso_date)
    for name in fields.keys() & {"calendar", "closed_days", "put_dates"}:
        write(name, is_dated & fields[name].valid, fields[name].read_as(name), _listed)
    return found


def _listed(value: Any) -> str:
    return value if isinstance(value, str) else " ".join(map(str, value))
