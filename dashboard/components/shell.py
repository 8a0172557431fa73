"""The frame around every page."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, get_asset_url, html

from dashboard.components.cards import page_link, toolbar
from dashboard.components.controls import attributes, fill, props_button
from dashboard.components.panel import panel
from dashboard.components.panel_props import Change, panel_props
from dashboard.figures.template import TEMPLATE
from dashboard.page import Page
from dashboard.state.contract import opening

NAME = "Parisian Lab"


def shell(pages: Sequence[Page]) -> html.Div:
    example = opening()
    assert example.contract is not None
    main = [html.Div(id="app-notice", className="status", role="status"), html.Div(id="app-page")]
    frame = [
        _header(pages),
        html.Div([panel(), html.Main(main, id="app-main", tabIndex=-1)], className="app-body"),
        html.Div(id="app-advice", role="status"),
        html.Div(id="app-banner", role="alert"),
        html.Div(id="app-toast", role="status"),
        _python_dialog(),
        dcc.Location(id="url", refresh=False),
        dcc.Download(id="app-download"),
        dcc.Store(id="contract", data=example.contract.record),
        dcc.Store(id="look"),
        dcc.Store(id="figure-template", data=TEMPLATE),
        *exchange("open"),
        *exchange("form"),
        *(store for page in pages for store in page.stores),
    ]
    return fill(html.Div(frame), panel_props({}, example, Change()))


def exchange(name: str) -> list[dcc.Store]:
    """The Stores through which a script asks a callback, and hears that it has been answered."""
    return [dcc.Store(id=f"{name}-request"), dcc.Store(id=f"{name}-reply")]


def dropped_notice(dropped: list[str]) -> list[Any] | None:
    if not dropped:
        return None
    lead = html.Strong("Part of this link was dropped, and the example's values fill the gaps.")
    return [
        html.Div([lead, html.Ul([html.Li(note) for note in dropped])]),
        props_button("Dismiss", "app-notice", {"children": None}),
    ]


def _header(pages: Sequence[Page]) -> html.Header:
    logo = html.Img(src=get_asset_url("icons/logo.svg"), alt="")
    tools = [
        _tool("app-copy", "Copy link"),
        _tool("app-show-python", "Show as Python"),
        _tool("app-present", "Present"),
        _tool("app-theme", "Dark theme"),
    ]
    return html.Header(
        [
            html.A("Skip to the results", href="#app-main", className="button skip"),
            page_link([logo, NAME], "/", className="brand"),
            _tool("app-menu", "Pages"),
            html.Nav([page_link(page.title, page.path) for page in pages]),
            html.Div(tools, className="app-tools"),
        ],
        className="app-header",
    )


def _tool(id: str, label: str) -> html.Button:
    return html.Button(label, id=id, title=label, className="tool")


def _python_dialog() -> html.Dialog:
    return html.Dialog(
        [
            html.H2("This contract in Python", id="app-python-title"),
            html.P("It prints the price that the Price page shows.", className="muted"),
            html.Pre(id="app-code", tabIndex=0),
            toolbar(
                html.Button("Copy code", id="app-copy-code", className="button primary"),
                html.Button("Close", id="app-close-python", className="button"),
                html.Span(id="app-code-copied", className="muted", role="status"),
            ),
        ],
        id="app-python",
        className="card",
        **attributes(aria_labelledby="app-python-title"),
    )
