"""Whether each column of dates has the day or the month first."""

import re
from typing import NamedTuple

from pricing.notation.dates import ORDERS, day_order
from pricing.notation.headings import units_of
from pricing.notation.instructions import Instructions, quoted
from pricing.record.columns import distinct
from pricing.record.header.finder import Source
from pricing.tables.table import Table

_UNORDERED = re.compile(r"\D{0,12}\d\d?[-/. ]+\d\d?[-/. ]+\d\d")


class Clash(NamedTuple):
    """A column whose dates show one order while another column's show the opposite.

    `text` names both columns. `rests_on_one` says that a single date shows this column's order, so
    that date is likely to be the slip.
    """

    text: str
    rests_on_one: bool


def with_date_orders(
    table: Table, sources: list[Source], order: str, instructions: Instructions
) -> tuple[list[Source], dict[int, Clash]]:
    """Give each source of dates its order, and return the sources and the clashes by column.

    The order is the user's, or else the one that the column's own dates show, or else the one that
    the book's other dates show.
    """
    texts = {
        source: [
            cell
            for cell in distinct(table.columns[source.at]).cells
            if isinstance(cell, str) and _UNORDERED.match(cell)
        ]
        for source in sources
        if not source.unit and "dmy" in units_of(source.field)
    }
    own = {source: day_order(cells) for source, cells in texts.items()}
    usual = day_order(cell for cells in texts.values() for cell in cells)
    ordered = [
        source._replace(unit=order or own[source] or usual)
        if texts.get(source) or (order and source in texts)
        else source
        for source in sources
    ]
    clashes = {}
    shown = {s: [c for c in texts[s] if day_order([c])] for s in own if own[s] and not order}
    for source, dates in shown.items():
        if other := next((each for each in shown if own[each] != own[source]), None):
            name, others = (table.names[each.at] for each in (source, other))
            remedy = instructions.how_to_map(name, f"{source.field} ({own[other]})")
            text = (
                f"{quoted([name])} has {quoted(dates[:1])}, which is {ORDERS[own[source]]}, but "
                f"{quoted([others])} has {quoted(shown[other][:1])}, which is "
                f"{ORDERS[own[other]]}. Correct the date that is wrong, "
                f"or give the order, as with {remedy}."
            )
            clashes[source.at] = Clash(text, len(dates) == 1)
    return ordered, clashes
