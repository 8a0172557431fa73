"""Solving for the volatility, barrier or window that gives a target price."""

from dash import html

from dashboard.choices import Choice, Number
from dashboard.components import card, set_button, status, toolbar
from dashboard.components.words import duration, significant
from dashboard.page import Updates, View
from dashboard.state.number_text import box_text
from pricing import FIELDS, estimate_solve_seconds, solve
from pricing.analytics import SOLVABLE

FIELD = Choice("solve", "Solve for", {name: FIELDS[name].title for name in SOLVABLE})
TARGET = Number("target", "Target price", default=None, low=0, high=1e15, slider=False)

_SECONDS = 3.0


def layout() -> html.Section:
    body = [
        toolbar(FIELD.control(), TARGET.control()),
        html.Div(id="roots", role="status"),
        status("solutions"),
    ]
    note = "The price need not move one way only, so there may be several answers, or none."
    return card("Work back from a price", *body, id="solve", note=note)


def solutions(view: View) -> Updates:
    field, target = view[FIELD], view[TARGET]
    if target is None:
        return {"roots": html.P("Type a target price.", className="muted")}
    option, market = view.option, view.market
    method, seconds = view.plan(_SECONDS, estimate_solve_seconds, option, market)
    found = view.run(seconds, solve, option, market, field, target, method)
    buttons = [
        set_button(f"Use {_spoken(field, root)}", **{field: box_text(field, float(f"{root:.10g}"))})
        for root in found.roots
    ]
    return {"roots": toolbar(html.P(found.message), *buttons)}


def _spoken(field: str, value: float) -> str:
    if field == "vol":
        return f"{value:.3%}"
    return duration(value) if field == "window" else significant(value, 6)
