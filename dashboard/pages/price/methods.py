"""The table of methods: a row for each that applies, filled as its price is ready."""

import time
from dataclasses import replace
from typing import Any

from dash import Patch, html

from dashboard.components import card, status, swatch, table
from dashboard.components.words import amount, in_page_words, method_title, seconds, significant
from dashboard.figures.parts import method_colour
from dashboard.page import Updates, View
from dashboard.pages.price.quote import best_quote, is_settled
from pricing import (
    METHODS,
    Market,
    Method,
    Option,
    PricingError,
    Quote,
    Trade,
    estimate_seconds,
    price,
    single,
)
from pricing.words import counted

_HEAD = ("Method", "Family", "Price", "Error", "Difference", "CPU time")


def layout() -> html.Section:
    return card(
        "Methods",
        html.Div(id="methods"),
        status("methods"),
        id="all-methods",
        note="Each finds the price independently. A simulation's error is its 95% half-width.",
    )


def _applying(view: View) -> tuple[list[str], dict[str, str]]:
    """The methods that have work to do on this contract, and why each of the rest has none."""
    trade = single(view.option, view.market)
    reasons = {name: _refusal(method, trade) for name, method in METHODS.items()}
    return [name for name in METHODS if not reasons[name]], {n: r for n, r in reasons.items() if r}


def steps(view: View) -> int:
    return len(_applying(view)[0]) or 1


def methods(view: View) -> Updates | None:
    """Fill one method's row at each step. The first also lists why the others do not apply."""
    best = best_quote(view, view.contract)
    if is_settled(view.contract, best):
        said = f"{' '.join(best.notes)} A formula gives the price, so no method has work to do."
        return None if view.step else {"methods": html.P(said, className="note")}
    applying, refusing = _applying(view)
    if view.step:
        content, name = Patch(), applying[view.step]
        body = content[0]["props"]["children"]["props"]["children"][1]
        body["props"]["children"][view.step] = _row(name, _cells(view, name, best))
        return {"methods": content}
    rows = [
        _row(name, _why_not("Working…") if at else _cells(view, name, best))
        for at, name in enumerate(applying)
    ]
    reasons = [
        html.Li(f"{method_title(name)}: {in_page_words(reason.removeprefix(f'{name} '))}")
        for name, reason in refusing.items()
    ]
    summary = html.Summary(f"Not for this contract: {counted(len(reasons), 'method')}")
    return {
        "methods": [
            table(_HEAD, rows, range(2, 6), "Methods", className="by-method"),
            html.Details([summary, html.Ul(reasons)], hidden=not reasons),
        ]
    }


def _refusal(method: Method, trade: Trade) -> str:
    """Why a method does not price the trade, in fewer and plainer words than its error has."""
    trades = trade.batch()
    if (gap := method.gap(trades)) is None:
        return method.refusal(trades) or ""
    styles = [style for style, kinds in method.covers.items() if trade.kind in kinds]
    if not styles:
        return "does not price this kind of trigger."
    if trade.style in styles:
        return f"does not price {gap}."
    if trade.american and not any(style.startswith("american") for style in styles):
        return "does not price American exercise."
    return "needs a continuous clock." if trade.discrete else "needs fixings."


def _why_not(reason: str) -> list[html.Td]:
    return [html.Td(reason, colSpan=4, className="why-not")]


def _row(name: str, cells: list[html.Td]) -> html.Tr:
    method = METHODS[name]
    title: list[Any] = [swatch(method_colour(name)), method_title(name)]
    return html.Tr(
        [html.Th(title, scope="row", title=method.summary), html.Td(method.family), *cells]
    )


def _timed(option: Option, market: Market, name: str) -> Quote:
    """Price the option, timed in CPU seconds, which a busy server does not lengthen."""
    started = time.thread_time()
    return replace(price(option, market, name), seconds=time.thread_time() - started)


def _cells(view: View, name: str, best: Quote) -> list[html.Td]:
    try:
        cost = estimate_seconds(view.option, view.market, name)
        found = view.run(cost, _timed, view.option, view.market, name)
    except PricingError as reason:
        return _why_not(in_page_words(str(reason)))
    digits = 7 if found.error is None else 11
    contents = (
        amount(found.value, view.contract.scale, found.error, digits),
        html.Span("rule of thumb", className="muted")
        if found.error is None
        else f"± {significant(found.error, 2)}",
        html.Span("this one", className="badge good")
        if name == str(best.method)
        else significant(found.value - best.value, 2, sign="+"),
        seconds(found.seconds),
    )
    return [html.Td(content, className="num") for content in contents]
