"""The frame around every page."""

from typing import Any

from dash import get_asset_url, html

from dashboard.components import page_head, page_link, toolbar
from dashboard.markup import attributes
from dashboard.page import Page
from dashboard.pages import PAGES
from dashboard.panel import panel

NAME = "Parisian Lab"

NOT_FOUND = Page(
    path="/not-found",
    title="No such page",
    layout=lambda: page_head(
        "There is no page at this address", page_link("Go to the Price page", "/")
    ),
    panel=False,
)


def shell() -> list[Any]:
    main = [html.Div(id="app-notice", className="status", role="status"), html.Div(id="app-page")]
    return [
        _header(),
        html.Div([panel(), html.Main(main, id="app-main", tabIndex=-1)], className="app-body"),
        html.Div(id="app-banner", role="alert"),
        html.Div(id="app-toast", role="status"),
        _python_dialog(),
    ]


def dropped_notice(dropped: list[str]) -> list[Any] | None:
    if not dropped:
        return None
    lead = html.Strong("Part of this link was dropped, and the example's values fill the gaps.")
    return [
        html.Div([lead, html.Ul([html.Li(note) for note in dropped])]),
        _button("Dismiss", "dismiss"),
    ]


def _header() -> html.Header:
    logo = html.Img(src=get_asset_url("icons/logo.svg"), alt="")
    tools = [
        _tool("app-copy", "Copy link", "copy-link"),
        _tool("app-show-python", "Show as Python", "python"),
        _tool("app-present", "Present", "present"),
        _tool("app-theme", "Dark theme", "theme"),
    ]
    return html.Header(
        [
            html.A("Skip to the results", href="#app-main", className="button skip"),
            page_link([logo, NAME], "/", className="brand"),
            _tool("app-menu", "Pages", "expand"),
            html.Nav([page_link(page.title, page.path) for page in PAGES]),
            html.Div(tools, className="app-tools"),
        ],
        className="app-header",
    )


def _tool(id: str, label: str, action: str) -> html.Button:
    named = attributes(data_action=action, aria_label=label)
    return html.Button(html.Span(label), id=id, title=label, className="tool", **named)


def _button(label: str, action: str, style: str = "button") -> html.Button:
    return html.Button(label, className=style, **attributes(data_action=action))


def _python_dialog() -> html.Dialog:
    return html.Dialog(
        [
            html.H2("This contract in Python", id="app-python-title"),
            html.P("It prints the price that the Price page shows.", className="muted"),
            html.Pre(id="app-code", tabIndex=0),
            toolbar(
                _button("Copy code", "copy-code", "button primary"),
                _button("Close", "close"),
                html.Span(id="app-code-copied", className="muted", role="status"),
            ),
        ],
        id="app-python",
        className="card",
        **attributes(aria_labelledby="app-python-title"),
    )
