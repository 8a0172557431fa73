"""Drawing each figure card's graph from its Store, and downloading its data."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from dash import MATCH, Dash, Input, Output, State, ctx, dcc, set_props
from dash.development.base_component import Component
from werkzeug.exceptions import BadRequest

from dashboard.callbacks.exchange import in_browser
from dashboard.components.graphs import figure_store
from dashboard.figures.export import as_csv
from dashboard.page import Page


def register(app: Dash, pages: Sequence[Page]) -> None:
    for id in dict.fromkeys(id for page in pages for id in figure_ids(page.layout())):
        in_browser(
            app,
            "draw",
            Output(id, "figure"),
            Output(f"{id}-says", "children"),
            Input(figure_store(id), "data"),
            Input("look", "data"),
            Input(f"{id}-reset", "n_clicks"),
            Input(id, "relayoutData"),
        )

    app.callback(
        Input({"type": "csv", "id": MATCH}, "n_clicks"),
        State({"type": "figure", "id": MATCH}, "data"),
        prevent_initial_call=True,
    )(_download)


def _download(_: Any, figure: Any) -> None:
    try:
        name = re.sub(r"-figure$|[^\w-]", "", ctx.triggered_id["id"])
        text = as_csv(figure)
    except (AttributeError, LookupError, TypeError, ValueError):
        raise BadRequest("figure is not a figure that has been drawn. Reload the page.") from None
    set_props("app-download", {"data": dcc.send_string(f"\ufeff{text}", f"parisian-{name}.csv")})


def figure_ids(layout: Any) -> Iterator[str]:
    """The id of each figure card in a layout."""
    if "figure-card" in (getattr(layout, "className", None) or ""):
        yield layout.id.removesuffix("-card")
    elif isinstance(layout, list | tuple):
        for part in layout:
            yield from figure_ids(part)
    elif isinstance(layout, Component):
        yield from figure_ids(getattr(layout, "children", None))
