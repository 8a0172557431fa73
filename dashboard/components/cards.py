"""Cards, numbers, tables and links."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any
from urllib.parse import urlencode

from dash import dcc, get_relative_path, html

from dashboard.components.controls import attributes


def page_head(title: str, lede: Any) -> html.Header:
    return html.Header([html.H1(title), html.P(lede, className="lede")], className="page-head")


def card(title: str, *children: Any, id: str | None = None, note: Any = "") -> html.Section:
    head = [html.H2(title), html.P(note, className="muted")] if note else [html.H2(title)]
    named: dict[str, Any] = {"id": id} if id else {}
    return html.Section([html.Header(head), *children], className="card", **named)


def stage(*children: Any) -> html.Div:
    """A page's main chart with its numbers and controls. In Present they fill the screen."""
    return html.Div(list(children), className="stage")


def toolbar(*controls: Any) -> html.Div:
    return html.Div(list(controls), className="toolbar")


def columns(*cards: Any) -> html.Div:
    """Cards side by side where there is room."""
    return html.Div(list(cards), className="columns")


def stats(*items: Any) -> html.Div:
    return html.Div(list(items), className="stats")


def stat(
    label: Any,
    id: str,
    note: Any = "",
    colour: str | None = None,
    spoken: bool = False,
    value: Any = "—",
) -> html.Div:
    """A labelled number. A view writes `id`, and may write `{id}-note`.

    If it is `spoken`, a screen reader says each new value, so it is updated even off the screen.
    """
    return html.Div(
        [
            html.Div([swatch(colour), label] if colour else label, className="stat-label"),
            html.Div(value, id=id, className="stat-value", role="status" if spoken else None),
            html.Div(note, id=f"{id}-note", className="stat-note"),
        ],
        id=f"{id}-stat",
        className="stat",
    )


def swatch(colour: str) -> html.Span:
    return html.Span(className="swatch", style={"background": colour})


def table(
    head: Sequence[Any],
    rows: Iterable[Any],
    numeric: Collection[int] = (),
    label: str = "Table",
    body_id: str | None = None,
    **named: Any,
) -> html.Div:
    """A small table. A row is a sequence of cells' contents, or a finished `html.Tr`."""

    def cells(tag: Any, contents: Sequence[Any]) -> list[Any]:
        return [tag(c, className="num" if at in numeric else "") for at, c in enumerate(contents)]

    body = [row if isinstance(row, html.Tr) else html.Tr(cells(html.Td, row)) for row in rows]
    return html.Div(
        html.Table(
            [
                html.Thead(html.Tr(cells(html.Th, head))),
                html.Tbody(body, id=body_id) if body_id else html.Tbody(body),
            ],
            **named,
        ),
        className="table-scroll",
        tabIndex=0,
        role="group",
        **attributes(aria_label=label),
    )


def status(view: str) -> html.P:
    """Where a view's refusal is shown, in place of the page's banner."""
    return html.P(id=f"{view}-status", className="status", role="status")


def page_link(
    children: Any,
    path: str,
    query: str | Mapping[str, str] | None = None,
    anchor: str = "",
    **named: Any,
) -> dcc.Link:
    """A link to one of the pages. Without a `query` it takes the current contract along."""
    text = urlencode(query) if isinstance(query, Mapping) else query
    href = get_relative_path(path) + (f"?{text}" if text else "") + (f"#{anchor}" if anchor else "")
    return dcc.Link(children, href=href, **named)
