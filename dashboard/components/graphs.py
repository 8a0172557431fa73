"""A figure's card: a `dcc.Graph`, the Store that it is drawn from, its caption and downloads."""

from typing import Any

from dash import Output, dcc, html

from dashboard.components.cards import toolbar
from dashboard.components.controls import attributes

_CONFIG: Any = {"displayModeBar": False, "showTips": False}
_KEYS = "Left and right move a line. Up and down choose another."
_BLANK = {"data": [], "layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}


def figure_store(id: str) -> dict[str, str]:
    return {"type": "figure", "id": id}


def figure_output(id: str) -> Output:
    """Where a callback puts the figure of a card. The browser themes it and draws the graph."""
    return Output(figure_store(id), "data")


def figure_card(
    id: str, title: Any, *controls: Any, size: str = "m", menu: Any = None, movable: bool = False
) -> html.Figure:
    """A graph with its text summary and its downloads. `size` is "s", "m" or "l".

    A `menu` ends the title. In a `movable` graph, a rule that is named after a slider's key can be
    dragged, or moved by the arrow keys, to set that slider.
    """
    tools = [
        html.Button("Reset zoom", id=f"{id}-reset", className="reset-zoom"),
        html.Button("PNG", value="png", **attributes(data_picture=id)),
        html.Button("SVG", value="svg", **attributes(data_picture=id)),
        html.Button("CSV", id={"type": "csv", "id": id}),
    ]
    group = attributes(role="group", aria_label="Download this figure")
    config = _CONFIG | {"edits": {"shapePosition": movable}}
    graph = dcc.Graph(id=id, figure=_BLANK, config=config, responsive=True)
    plot = attributes(role="img", aria_labelledby=f"{id}-heading {id}-says")
    if movable:
        plot |= attributes(role="application", tabIndex=0, aria_description=_KEYS)
    heading = html.H2(title, id=f"{id}-heading")
    head = [heading, menu, html.Div(tools, className="figure-tools", **group)]
    return html.Figure(
        [
            html.Header([part for part in head if part is not None]),
            *([toolbar(*controls)] if controls else []),
            html.Div(graph, className="plot", **plot),
            html.Figcaption(id=f"{id}-says"),
            dcc.Store(id=figure_store(id)),
        ],
        id=f"{id}-card",
        className=f"card figure-card size-{size}",
    )
