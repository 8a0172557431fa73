"""The table of methods: a row for each one in the registry, filled as its price is ready."""

from typing import Any

from dash import Patch, html

from dashboard.components import card, status, swatch, table
from dashboard.components.words import amount, method_title, seconds, significant
from dashboard.figures.parts import method_colour
from dashboard.page import Updates, View
from dashboard.pages.price.quote import best_quote
from pricing import METHODS, Method, PricingError, Quote, Trade, single

_HEAD = ("Method", "Family", "Price", "Error", "From best", "Time")


def layout() -> html.Section:
    room = html.Tr(html.Td(colSpan=len(_HEAD), style={"height": f"{2.27 * len(METHODS):.1f}rem"}))
    return card(
        "The same price by every method",
        table(
            _HEAD,
            [room],
            range(2, 6),
            "Methods",
            "method-rows",
            id="methods",
            className="by-method",
        ),
        status("methods"),
        note="Each is an independent calculation. A simulation's error is its 95% half-width.",
    )


def _covering(trade: Trade) -> list[str]:
    trades = trade.batch()
    return [name for name, method in METHODS.items() if method.gap(trades) is None]


def steps(view: View) -> int:
    return len(_covering(single(view.option, view.market))) or 1


def methods(view: View) -> Updates:
    """One method that covers the contract a step. The first step also says why the rest do not."""
    trade = single(view.option, view.market)
    covering = _covering(trade)
    if view.step:
        name, rows = covering[view.step], Patch()
        rows[list(METHODS).index(name)] = _row(name, _cells(view, name))
        return {"method-rows": rows}
    cells = {
        name: _why_not("Working…" if name in covering else _lack(method, trade))
        for name, method in METHODS.items()
    }
    cells |= {name: _cells(view, name) for name in covering[:1]}
    return {"method-rows": [_row(name, row) for name, row in cells.items()]}


def _lack(method: Method, trade: Trade) -> str:
    """Why a method does not cover the trade, in fewer and plainer words than its error has."""
    styles = [style for style, kinds in method.covers.items() if trade.kind in kinds]
    if not styles:
        return "Does not price this kind of trigger"
    if trade.style in styles:
        return f"Does not price {method.gap(trade.batch())}"
    if trade.american and not any(style.startswith("american") for style in styles):
        return "Does not price American exercise"
    return "Needs a continuous clock" if trade.discrete else "Needs fixings"


def _why_not(reason: str) -> list[html.Td]:
    return [html.Td(reason, colSpan=4, className="why-not")]


def _row(name: str, cells: list[html.Td]) -> html.Tr:
    method = METHODS[name]
    title: list[Any] = [swatch(method_colour(name)), method_title(name)]
    return html.Tr(
        [html.Th(title, scope="row", title=method.summary), html.Td(method.family), *cells]
    )


def _cells(view: View, name: str) -> list[html.Td]:
    try:
        found = view.price(view.option, view.market, name)
    except PricingError as reason:
        return _why_not(str(reason))
    contents = (
        amount(
            found.value,
            view.contract.scale,
            found.error,
            digits=11 if found.error is not None else 7,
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
