"""The table of methods: a row for each one in the registry, filled as its price is ready."""

from typing import Any

from dash import html

from dashboard.components import card, status, swatch, table
from dashboard.components.words import amount, method_title, seconds, significant
from dashboard.figures.parts import method_colour
from dashboard.page import Updates, View
from dashboard.pages.price.quote import best_quote
from pricing import METHODS, Method, PricingError, Quote, Trade, single

_HEAD = ("Method", "Family", "Price", "Error", "From best", "Time")

OUTPUTS = [f"method-{name}" for name in METHODS]


def layout() -> html.Section:
    rows = [html.Tr([*_name_cells(name), *_why_not("…")], id=f"method-{name}") for name in METHODS]
    return card(
        "The same price by every method",
        table(
            _HEAD, rows, numeric=range(2, 6), label="Methods", id="methods", className="by-method"
        ),
        status("methods"),
        note="Each is an independent calculation. A simulation's error is its 95% half-width.",
    )


def _covering(trade: Trade) -> list[str]:
    return [name for name, m in METHODS.items() if trade.kind in m.covers.get(trade.style, ())]


def steps(view: View) -> int:
    return len(_covering(single(view.option, view.market))) or 1


def methods(view: View) -> Updates:
    """One method that covers the contract a step. The first step also says why the rest do not."""
    trade = single(view.option, view.market)
    covering = _covering(trade)
    names = covering[view.step : view.step + 1]
    cells = {name: _cells(view, name) for name in names}
    if view.step == 0:
        cells |= {n: _why_not(_lack(m, trade)) for n, m in METHODS.items() if n not in covering}
    return {f"method-{name}": [*_name_cells(name), *row] for name, row in cells.items()}


def _lack(method: Method, trade: Trade) -> str:
    """Why a method does not cover the trade, in fewer and plainer words than its error has."""
    styles = [style for style, kinds in method.covers.items() if trade.kind in kinds]
    if not styles:
        return "Does not price this kind of trigger"
    if trade.american and not any(style.startswith("american") for style in styles):
        return "Does not price American exercise"
    return "Needs a continuous clock" if trade.discrete else "Needs fixings"


def _why_not(reason: str) -> list[html.Td]:
    return [html.Td(reason, colSpan=4, className="why-not")]


def _name_cells(name: str) -> list[Any]:
    method = METHODS[name]
    title: list[Any] = [swatch(method_colour(name)), method_title(name)]
    return [html.Th(title, scope="row", title=method.summary), html.Td(method.family)]


def _cells(view: View, name: str) -> list[html.Td]:
    try:
        found = view.price(view.option, view.market, name)
    except PricingError as reason:
        return _why_not(str(reason))
    contents = (
        amount(
            found.value, view.market.spot, found.error, digits=11 if found.error is not None else 7
        ),
        "rule of thumb" if found.error is None else f"± {significant(found.error, 2)}",
        _from_best(view, found),
        seconds(found.seconds),
    )
    return [html.Td(content, className="num") for content in contents]


def _from_best(view: View, found: Quote) -> Any:
    best = best_quote(view, view.contract)
    if found.method == best.method:
        return html.Span("best", className="badge good")
    return significant(found.value - best.value, 2, sign="+")
