"""What vendors give in a form of their own: a count with its window, and a barrier's price."""

import numpy as np

from pricing.contracts.bonds.fields import CLAUSES, LEVELS
from pricing.notation.headings import Heading
from pricing.notation.values import progress_in
from pricing.numerics.arrays import Mask
from pricing.record.checked import Book
from pricing.record.columns import Column, read_cells
from pricing.record.header.column_map import ColumnMap
from pricing.tables.table import Table

_USUAL_WINDOW = "15 of 30"
_HALF_A_CENT = 0.005 + 1e-9


def read_levels(book: Book) -> None:
    """Set a bond's barrier from its level as a share price.

    Where the barrier is also given as a percentage, the level only checks it.
    """
    conversion = book.fields["conversion_price"]
    for name in LEVELS:
        level, barrier_name = book.fields[name], name.replace("level", "barrier")
        barrier = book.fields[barrier_name]
        book.inherit_faults(~barrier.given, barrier_name, name, level)
        known = level.valid & conversion.valid
        book.doubt(
            known
            & barrier.valid
            & (abs(barrier.values * conversion.values - level.values) > _HALF_A_CENT),
            name,
            f"{barrier_name} gives a level of {{:.6g}}, which is used, but {name} is {{:.6g}}. "
            "The conversion price may have changed.".format,
            barrier.values * conversion.values,
            level.values,
        )
        rows = known & ~barrier.given
        barrier.put(rows, (level.values / conversion.values)[rows])


def read_windows(book: Book, table: Table, column_map: ColumnMap) -> Mask:
    """Take each window from a count such as "9/15 | 30".

    Returns the rows whose call window had to be assumed. A vendor leaves the count empty until
    conversion begins, which is when the call starts to count.
    """
    assumed = np.zeros(book.size, dtype=bool)
    counts = {f"{clause}_count": f"{clause}_window" for clause in CLAUSES}
    for source in (each for each in column_map.sources if each.field in counts):
        name, cells = counts[source.field], list(table.columns[source.at])
        window = book.fields[name]
        stated = [cell if progress_in(cell) else None for cell in cells]
        found = read_cells(Heading(name), stated, column_map.conventions)
        _warn_of_other_windows(book, name, found)
        window.fill(found.given & ~window.given, found)
        is_vendors = any(stated) or not str(column_map.headings[source.at]).isascii()
        if name == "call_window" and is_vendors:
            assumed = ~window.given & ~book.fields[source.field].given & book.gives("call_barrier")
            usual = read_cells(Heading(name), [_USUAL_WINDOW], column_map.conventions)
            window.fill(assumed, usual.spread(np.zeros(book.size, dtype=np.intp)))
            remedy = column_map.instructions.how_to_set(name)
            book.doubt(
                assumed,
                name,
                f"The count is empty, so the call is taken as {_USUAL_WINDOW}, from when "
                f"conversion begins. Otherwise give call_from, and use {remedy}.",
            )
    return assumed


def _warn_of_other_windows(book: Book, name: str, found: Column) -> None:
    own, others = book.fields[name].read_as(name), found.read_as(name)
    differ = [None not in pair and pair[0] != pair[1] for pair in zip(own, others, strict=True)]
    book.doubt(
        np.array(differ, dtype=bool),
        name,
        lambda row: f"{name} is {own[row]}, which is used, but the count says {others[row]}.",
        np.arange(book.size),
    )
