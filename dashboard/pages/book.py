"""The Book page. assets/pages/book.js sends it a file, and book_grid.js shows the prices."""

from typing import Any

from dash import get_relative_path, html

from dashboard import words
from dashboard.choices import Choice, Toggle
from dashboard.components import card, page_head, table, toolbar
from dashboard.markup import attributes
from dashboard.page import Page
from pricing import AUTO, KINDS, METHODS

METHOD = Choice(
    "method",
    "Method",
    {AUTO: "Best for each trade", **{name: words.method_title(name) for name in METHODS}},
    menu=True,
)
DAYS = Choice("days", "Days in a year", {days: days for days in ("252", "360", "365")})
GREEKS = Toggle("greeks", "Greeks")

_LEDE = "Price a whole file of trades, one a row. Your own columns come back unchanged."
_COLUMNS = (
    ("kind", f"{', '.join(KINDS[:-1])} or {KINDS[-1]}"),
    ("right, knock", "call or put; in or out"),
    ("direction", "down or up: the side of the barrier on which a single clock runs"),
    ("spot, strike, barrier", "Prices. The headings S, K and L will do."),
    ("window, maturity", "Years, such as 0.25 or 1/12, or a time such as 10d, 2w, 1m or 1y"),
    ("rate, vol", "Annual, such as 0.05 or 5%"),
    ("barrier2", "The upper barrier of double_barrier, or the touch level of hit_min and hit_max"),
    ("window2", "With two clocks, the window above. Empty: the same as window."),
    ("dividend, elapsed", "The dividend yield, and the time already on the clock. Empty: 0."),
    ("observations", "The number of fixings. Empty: a continuous clock."),
    ("lookback", "For rolling, the time in which fixings are counted"),
    ("exercise", "european or american. Empty: european."),
)


def layout() -> list[Any]:
    guide = [(html.Code(names), meaning) for names, meaning in _COLUMNS]
    return [
        page_head("Book", _LEDE),
        html.Section(
            [_drop_zone(), toolbar(METHOD.control(), DAYS.control(), GREEKS.control())],
            id="book-upload",
            className="card",
            **attributes(aria_label="Upload", data_url=get_relative_path("/_book")),
        ),
        html.P(id="book-progress", className="note", role="status"),
        html.P(id="book-problem", className="status", role="alert"),
        _results(),
        card(
            "The columns",
            table(["Heading", "What it holds"], guide, label="The columns"),
            id="book-guide",
            note="In any order and any letter case. A title above the header does no harm.",
        ),
    ]


def _button(label: str, action: str, style: str = "button", **named: Any) -> html.Button:
    return html.Button(label, className=style, **attributes(data_action=f"book-{action}"), **named)


def _drop_zone() -> html.Div:
    template = html.A(
        "Download a template",
        id="book-template",
        href=get_relative_path("/_book/example.csv"),
        download="book.csv",
        className="button",
    )
    return html.Div(
        [
            html.P("Drop a CSV, TSV or xlsx file here", className="book-invitation"),
            toolbar(
                _button("Choose a file", "choose", "button primary"),
                _button("Try the example", "example"),
                template,
            ),
            html.Span(id="book-file-slot", hidden=True),
        ],
        id="book-drop",
    )


def _results() -> html.Section:
    downloads = toolbar(
        _button("Refused rows only", "refused", id="book-refused"),
        _button("Download CSV", "download", value="csv"),
        _button("Download xlsx", "download", value="xlsx"),
    )
    heading = [html.H2(id="book-name"), html.P(id="book-summary", className="muted", role="status")]
    pager = [
        html.P(
            "Click a heading to sort, or a row to open it on the Price page.", className="muted"
        ),
        html.Span(id="book-range", className="num", role="status"),
        _button("Previous", "turn", id="book-previous", value="-1"),
        _button("Next", "turn", id="book-next", value="1"),
    ]
    return html.Section(
        [
            html.Header([html.Div(heading), downloads]),
            html.Div(id="book-warnings", className="status"),
            html.Div(
                id="book-grid",
                className="table-scroll",
                tabIndex=0,
                role="group",
                **attributes(aria_label="Priced trades"),
            ),
            html.Div(pager, className="book-pager"),
        ],
        id="book-results",
        className="card",
        hidden=True,
    )


page = Page(path="/book", title="Book", layout=layout, choices=(METHOD, DAYS, GREEKS), panel=False)
