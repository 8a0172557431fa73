"""How a printed number, its verdict and its second opinions are set out."""

from typing import Any

from dash import dcc, html

from dashboard.choices import Flag
from dashboard.components import page_link, swatch, table
from dashboard.components.words import amount, method_title, significant
from dashboard.figures.parts import method_colour
from dashboard.page import View
from dashboard.state.link import contract_query
from pricing import Market, Option
from pricing.papers import Printed, estimate_opinions_seconds, second_opinions

FROM_PAPER = Flag("printed", "Show what the paper prints")


def paper_head(anchor: str, title: str, citation: str) -> html.Header:
    return html.Header(
        [html.H2(title), html.P(citation, className="muted")], id=anchor, className="section-head"
    )


def opener(children: Any, option: Option, market: Market, **named: Any) -> dcc.Link:
    """A link to the contract on the Price page."""
    return page_link(children, "/", f"{contract_query(option, market)}&{FROM_PAPER.key}=1", **named)


def open_button(option: Option, market: Market, label: str = "Open the contract") -> dcc.Link:
    return opener(label, option, market, className="button")


def gap_text(entry: Printed) -> str:
    return significant(100 * entry.gap, 3 if abs(entry.gap) >= 0.1 else 2, sign="+") + "%"


def badge(text: str, marked: bool) -> html.Span:
    return html.Span(text, className="badge bad marked" if marked else "badge")


def printed(entry: Printed, decimals: int) -> html.Span:
    number = f"{entry.published:.{decimals}f}"
    return html.Span([number, badge(gap_text(entry), entry.differs)], className="printed")


def verdict(*points: tuple[str, Any]) -> html.Dl:
    """Short labelled findings."""
    rows = [html.Div([html.Dt(label), html.Dd(text)]) for label, text in points]
    return html.Dl(rows, className="verdict")


def opinions(view: View, entry: Printed, which: str) -> list[Any]:
    """Every method's price for `entry`, with the printed one under them."""
    quotes = view.run(estimate_opinions_seconds(entry), second_opinions, entry)
    rows: list[Any] = [
        (
            [swatch(method_colour(quote.method)), method_title(quote.method)],
            amount(quote.value, entry.market.spot, quote.error, digits=9),
            f"± {significant(quote.error, 2)}",
        )
        for quote in quotes
    ]
    rows.append(("Printed", f"{entry.published}", badge(gap_text(entry), entry.differs)))
    return [
        html.H3(["Independent methods on ", opener(which, entry.option, entry.market)]),
        table(("Method", "Price", "Error"), rows, (1, 2), label=f"Methods on {which}"),
    ]


def awaited(id: str) -> html.Div:
    """Return the placeholder that a table from `opinions` will replace."""
    return html.Div(html.P("Asking every method…", className="muted"), id=id, className="opinions")
