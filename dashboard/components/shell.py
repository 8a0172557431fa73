"""The frame around every page."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import dcc, html

from dashboard.components.cards import page_link
from dashboard.components.controls import attributes, fill, props_button
from dashboard.components.panel import panel
from dashboard.components.panel_props import Change, panel_props
from dashboard.figures.template import TEMPLATE
from dashboard.page import Page
from dashboard.state.contract import opening

NAME = "Parisian Lab"

Groups = Mapping[str, Mapping[str, str]]
"""By heading of the menu, the paths of its pages with a few words on each."""


def shell(pages: Sequence[Page], groups: Groups) -> html.Div:
    example = opening()
    assert example.contract is not None
    main = [html.Div(id="app-notice", className="status", role="status"), html.Div(id="app-page")]
    frame = [
        _header(pages, groups),
        html.Div([panel(), html.Main(main, id="app-main", tabIndex=-1)], className="app-body"),
        html.Div(id="app-advice", role="status"),
        html.Div(id="app-banner", role="alert"),
        html.Div(id="app-toast", role="status"),
        *_dialogs(),
        dcc.Location(id="url", refresh=False),
        dcc.Download(id="app-download"),
        dcc.Store(id="contract", data=example.contract.record),
        dcc.Store(id="look"),
        dcc.Store(id="app-link"),
        dcc.Store(id="app-controls"),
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


def _header(pages: Sequence[Page], groups: Groups) -> html.Header:
    tools = [
        _tool("app-copy", "Copy link"),
        _tool("app-show-qr", "QR code", value="app-qr"),
        _tool("app-show-python", "Show as Python", value="app-python"),
        _tool("app-present", "Present"),
        _tool("app-theme", "Dark theme"),
    ]
    return html.Header(
        [
            html.A("Skip to the results", href="#app-main", className="button skip"),
            page_link(NAME, "/", className="brand"),
            _tool("app-menu", "Pages", **attributes(aria_expanded="false")),
            html.Nav(_menu(pages, groups)),
            html.Div(tools, className="app-tools"),
        ],
        className="app-header",
    )


def _menu(pages: Sequence[Page], groups: Groups) -> list[Any]:
    """A link for each page that stands alone, and for each group a button and its list."""
    entries: list[Any] = []
    lists: dict[str, list[dcc.Link]] = {}
    for page in pages:
        heading = next((name for name, paths in groups.items() if page.path in paths), None)
        named: dict[str, Any] = {"className": f"for-{page.instrument.name}"}
        if heading is None:
            entries.append(page_link(page.title, page.path, **named))
            continue
        if heading not in lists:
            lists[heading] = []
            button = html.Button(heading, **attributes(aria_expanded="false"))
            entries += [button, html.Div(lists[heading], **attributes(data_heading=heading))]
        named["title"] = groups[heading][page.path]
        lists[heading].append(page_link(page.title, page.path, **named))
    return entries


def _tool(id: str, label: str, **named: Any) -> html.Button:
    return html.Button(label, id=id, title=label, className="tool", **named)


def _dialogs() -> list[html.Dialog]:
    copy = html.Button("Copy code", id="app-copy-code", type="button", className="button primary")
    copied = html.Span(id="app-code-copied", className="muted", role="status")
    code = html.Pre(id="app-code", tabIndex=0)
    return [
        _dialog("app-python", "This contract in Python", code, copy, copied),
        _dialog("app-qr", "Open this view on a phone", html.Div(id="app-qr-code")),
    ]


def _dialog(id: str, title: str, body: Any, *tools: Any) -> html.Dialog:
    close = html.Button("Close", className="button")
    form = html.Form([close, *tools], method="dialog", className="toolbar")
    named = attributes(aria_label=title)
    return html.Dialog([html.H2(title), body, form], id=id, className="card", **named)
