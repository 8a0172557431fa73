"""The Book page. The server keeps nothing: the browser holds the file, and sends it to each use."""

from typing import Any

from dash import dcc, get_relative_path, html

from dashboard.callbacks.uploads import allowance
from dashboard.components import attributes, card, page_head, table, toolbar
from dashboard.page import Page
from dashboard.pages.book.callbacks import register
from dashboard.pages.book.readings import readings_card
from dashboard.pages.book.report import report_card
from dashboard.pages.book.request import CHOICES
from pricing import KINDS

_LEDE = "Price a file of options or bonds, one a row. Your own columns come back unchanged."
_COLUMNS = (
    ("kind", f"{', '.join(KINDS[:-1])} or {KINDS[-1]}"),
    ("right, knock, direction", "call or put; in or out; down or up. Or in one: Down-and-Out Call"),
    ("spot, strike, barrier", "Prices. A level such as 90% is of reference_price, or of the spot."),
    ("window, maturity", "Years, such as 0.25 or 1/12, or a time such as 10d, 2w, 1m or 1y"),
    ("valuation_date, expiry", "Dates, in place of maturity. A calendar such as NYSE may follow."),
    ("rate, vol", "Annual, such as 0.05 or 5%"),
    ("barrier2", "The upper barrier of double_barrier, or the touch level of hit_min and hit_max"),
    ("window2", "With two clocks, the window above. Empty: the same as window."),
    ("dividend, elapsed", "The dividend yield, and the time already on the clock. Empty: 0."),
    (
        "observations",
        "The number of fixings, or daily, weekly or monthly. Empty: a continuous clock.",
    ),
    ("lookback", "For rolling, the time in which fixings are counted"),
    ("exercise", "european or american. Empty: european."),
    ("conversion_price", "It makes the file a list of bonds, with the Convertible page's terms."),
    ("quantity", "Negative if sold. It adds each position's value, and the totals."),
)


def layout() -> dcc.Upload:
    guide = [(html.Code(names), meaning) for names, meaning in _COLUMNS]
    cards = [
        page_head("Book", _LEDE),
        html.Section(
            [_invitation(), toolbar(*(choice.control() for choice in CHOICES))],
            id="book-upload",
            className="card",
            **attributes(aria_label="Upload"),
        ),
        html.P(id="book-problem", className="status", role="alert"),
        readings_card(),
        _results(),
        report_card(),
        card(
            "What a book can hold",
            table(["Heading", "What it holds"], guide, label="What a book can hold"),
            id="book-guide",
            note="In any order, and under your own headings: the page shows how it read each one.",
        ),
        dcc.Store(id="book-limit", data=allowance().body_bytes),
        dcc.Store(id="book-table"),
        dcc.Store(id="book-view"),
        dcc.Store(id="book-page"),
    ]
    # The whole page takes a drop, so that a near miss works too.
    look: Any = {"className": "page", "className_active": "dropping", "style_active": {}}
    return dcc.Upload(cards, id="book-drop", disable_click=True, **look)


def _invitation() -> html.Div:
    template = html.A(
        "Download a template",
        id="book-template",
        href=get_relative_path("/_book/example.csv"),
        download="book.csv",
        className="button",
    )
    choose = html.Button("Choose a file", className="button primary")
    return html.Div(
        [
            html.P("Drop a CSV, xlsx, ods or JSON file here"),
            toolbar(
                dcc.Upload(choose, id="book-choose"),
                html.Button("Try the example", id="book-example", className="button"),
                html.Button("Try some bonds", id="book-bonds", className="button"),
                html.Button("Try an earn-out", id="book-tranches", className="button"),
                template,
            ),
        ],
        className="book-invitation",
    )


def _results() -> html.Section:
    downloads = toolbar(
        html.Div(id="book-filter", className="toolbar"),
        html.Button("Download CSV", id="book-csv", className="button"),
        html.Button("Download xlsx", id="book-xlsx", className="button"),
    )
    heading = [html.H2(id="book-name"), html.P(id="book-summary", className="muted", role="status")]
    hint = "Click a heading to sort, or a row to open it on its own page."
    return html.Section(
        [
            html.Header([html.Div(heading), downloads]),
            html.Div(id="book-totals", className="stats"),
            html.Div(id="book-warnings", className="status"),
            html.Div(
                html.Table([html.Thead(id="book-head"), html.Tbody(id="book-rows")]),
                id="book-grid",
                className="table-scroll",
                tabIndex=0,
                role="group",
                **attributes(aria_label="Priced trades"),
            ),
            html.Footer([html.P(hint, className="muted"), html.Div(id="book-pager")]),
        ],
        id="book-results",
        className="card",
        hidden=True,
    )


page = Page(
    path="/book",
    title="Book",
    layout=layout,
    choices=CHOICES,
    panel=False,
    # These Stores are outside the page's layout, so that Back from a trade finds the book again.
    stores=[dcc.Store(id="book-file"), dcc.Store(id="book-mapping"), dcc.Store(id="book-terms")],
)
page.callbacks(register)
