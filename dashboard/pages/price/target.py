"""Solving for the volatility, barrier or window that gives a target price."""

from dash import html

from dashboard.choices import Choice, Number
from dashboard.components import card, set_button, status, toolbar
from dashboard.components.words import in_page_words
from dashboard.page import Updates, View
from dashboard.state.number_text import box_text
from pricing import FIELDS, estimate_solve_seconds, solve
from pricing.analytics import SOLVABLE, supported
from pricing.words import counted, duration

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
    roots = [
        float(f"{supported(*pair):.10g}") for pair in zip(found.roots, found.errors, strict=True)
    ]
    buttons = [
        set_button(f"Use {_spoken(view, field, root)}", **{field: _typed(view, field, root)})
        for root in roots
    ]
    said = in_page_words(found.message)
    if roots and not found.message.partition(". ")[2]:
        values = " or ".join(_spoken(view, field, root) for root in roots)
        said = f"The price is {target:.6g} at a {FIELDS[field].title.lower()} of {values}."
    return {"roots": toolbar(html.P(said), *buttons)}


def _closes(view: View, field: str, value: float) -> int | None:
    """A window as a number of fixings, if the contract has them."""
    record = view.record
    counts = field == "window" and record.get("observations") and record["maturity"]
    return round(value * record["observations"] / record["maturity"]) if counts else None


def _typed(view: View, field: str, value: float) -> str:
    if (closes := _closes(view, field, value)) is None:
        return box_text(field, value)
    _, _, among = view.contract.dated.get("window", "").partition(" of ")
    return f"{closes} of {among}" if among else f"{closes} closes"


def _spoken(view: View, field: str, value: float) -> str:
    if (closes := _closes(view, field, value)) is not None:
        return counted(closes, "close")
    if field == "vol":
        return f"{100 * value:.5g}%"
    return duration(value) if field == "window" else f"{value:,.6g}"
