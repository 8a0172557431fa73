"""Levels that are given as a percentage, turned into prices."""

from functools import cache

import numpy as np

from pricing.contracts.fields import LEVEL_FIELDS
from pricing.numerics.arrays import Mask
from pricing.numerics.decimals import percent_of
from pricing.record.checked import Book
from pricing.record.columns import Column


def resolve_levels(book: Book) -> None:
    """Turn each level in percent into a price.

    Unless it says of what, it is a share of `reference_price`, or without one of the spot.
    """
    has_reference = book.fields["reference_price"].given
    for name in LEVEL_FIELDS:
        if name not in book.indirect:
            continue
        percent = book.indirect[name]
        open_rows = ~book.fields[name].given
        unstated = open_rows & percent.written_in("%")
        book.inherit_faults(open_rows, name, name, percent)
        _share_of(book, name, percent, unstated & has_reference, "reference_price")
        _share_of(book, name, percent, unstated & ~has_reference, "spot", is_assumed=True)
        _share_of(book, name, percent, open_rows & percent.written_in("% of spot"), "spot")
        _share_of(book, name, percent, open_rows & percent.written_in("% of strike"), "strike")


def _share_of(
    book: Book, name: str, percent: Column, rows: Mask, of: str, is_assumed: bool = False
) -> None:
    base, level = book.fields[of], book.fields[name]
    book.inherit_faults(rows, name, of, base)
    rows = rows & percent.valid
    prices = percent.values * base.values / 100
    for row in np.flatnonzero(rows & base.valid & ~((prices > 0) & (prices < np.inf))).tolist():
        level.refuse(row, f"{name} is too large or too small a share of the {of}. Give a price.")
    rows = rows & ~level.given
    book.refuse_rows(rows & ~base.given, name, of, f"{of} is missing, and {name} is a share of it.")
    rows = rows & base.valid
    prices[rows] = list(
        map(cache(percent_of), percent.values[rows].tolist(), base.values[rows].tolist())
    )
    level.put(rows, prices[rows], "%")

    def text(share: float, price: float) -> str:
        said = f"{name} is {share:.10g}% of the {of.replace('_', ' ')}, so {price:.10g}."
        return f"{said} For a share of another price, give reference_price." if is_assumed else said

    if is_assumed:
        book.doubt(rows, name, text, percent.values, prices)
    else:
        book.note(rows, text, percent.values, prices)
