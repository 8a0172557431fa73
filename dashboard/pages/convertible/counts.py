"""Where each of a bond's counts stands today."""

import math
from typing import Any

from dash import html

from dashboard.components import card, status, swatch, table
from dashboard.page import Updates, View
from dashboard.pages.convertible.figures import COLOURS
from dashboard.pages.convertible.work import unquoted
from pricing import Standing, standings
from pricing.words import level

_HEAD = ("Clause", "Level", "Count", "Closes to go", "In a month", "In 3 months")
_SECONDS = 0.15


def layout() -> html.Section:
    note = "The fewest closes until each clause can trigger, and the chance that it does."
    return card("Where each count stands", html.Div(id="counts"), status("counts"), note=note)


def counts(view: View) -> Updates:
    found = view.run(_SECONDS, standings, unquoted(view.contract), view.market)
    if not found:
        return {"counts": html.P("No clause of this bond counts closes.", className="muted")}
    rows = table(_HEAD, map(_row, found.values()), range(1, len(_HEAD)), "Counts")
    caveats = " ".join(standing.caveat for standing in found.values()).strip()
    return {"counts": [rows, html.P(caveats, className="note")]}


def _row(standing: Standing) -> html.Tr:
    name, to_go = standing.clause, standing.closes_to_go
    count: Any = html.Span("Not counting yet", className="muted")
    if standing.is_counting:
        meter = html.Progress(
            value=str(min(standing.count, standing.needed)),
            max=str(standing.needed),
            style={"--fill": COLOURS[name]},
            title=f"The {name}'s count",
        )
        count = [meter, f"{standing.count} / {standing.needed}"]
    cells = (
        f"{'≥' if name == 'call' else '<'} {level(round(standing.level, 6))}",
        count,
        "Never" if to_go is None else f"{to_go:,}" if to_go else "Due today",
        *map(_chance, (standing.in_a_month, standing.in_three_months)),
    )
    title = html.Th([swatch(COLOURS[name]), name.title()], scope="row")
    return html.Tr([title, *(html.Td(cell, className="num") for cell in cells)])


def _chance(chance: float) -> str:
    """Format a probability in whole percent, which is all that its error supports."""
    if math.isnan(chance):
        return "—"
    if 0 < chance < 0.005 or 0.995 < chance < 1 - 1e-9:
        return "< 1%" if chance < 0.5 else "> 99%"
    return f"{chance:z.0%}"
