"""The parts that every figure is made of.

A colour is the name of a CSS variable. The browser resolves it and adds fonts, grid and margins
(assets/core/figures.js), so one figure serves both themes and the presentation mode.
"""

import base64
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dashboard.components.words import in_page_words
from pricing import METHODS

Part = dict[str, Any]
Figure = dict[str, Any]

OPTION = "var(--option)"
VANILLA = "var(--vanilla)"
PLAIN = "var(--plain)"
PINNED = "var(--pinned)"
BARRIER = "var(--barrier)"
BARRIER2 = "var(--barrier2)"
STRIKE = "var(--strike)"
SPOT = "var(--spot)"
TRIGGER = "var(--trigger)"
INK = "var(--ink)"
MUTED = "var(--muted)"
GRID = "var(--grid)"
SURFACE = "var(--surface)"

_SERIES = 15


def series(index: int) -> str:
    """The colour of the `index`th of several lines that have no colour of their own."""
    return f"var(--series-{index % _SERIES + 1})"


def method_colour(name: str) -> str:
    """A method's colour, the same on every page."""
    return series(list(METHODS).index(name)) if name in METHODS else MUTED


def faint(colour: str, alpha: float = 0.15) -> str:
    """A see-through `colour`, for a fill."""
    return f"{colour}/{alpha:g}"


def array(values: ArrayLike) -> Part:
    """Numbers in Plotly's binary form. They keep every digit, since downloads read them."""
    numbers = np.ascontiguousarray(values, dtype="<f8")
    packed = {"dtype": "f8", "bdata": base64.b64encode(numbers.tobytes()).decode()}
    if numbers.ndim > 1:
        packed["shape"] = ",".join(map(str, numbers.shape))
    return packed


def line(
    x: ArrayLike,
    y: ArrayLike,
    name: str,
    colour: str,
    dash: str = "solid",
    width: float = 2.5,
    **plotly: Any,
) -> Part:
    style = {"color": colour, "dash": dash, "width": width, **plotly.pop("line", {})}
    return _scatter(x, y, name) | {"mode": "lines", "line": style} | plotly


def points(x: ArrayLike, y: ArrayLike, name: str, colour: str, **plotly: Any) -> Part:
    ring = {"color": SURFACE, "width": 1.5}
    style = {"color": colour, "size": 10, "line": ring, **plotly.pop("marker", {})}
    return _scatter(x, y, name) | {"mode": "markers", "marker": style} | plotly


def _scatter(x: ArrayLike, y: ArrayLike, name: str) -> Part:
    return {"type": "scatter", "x": array(x), "y": array(y), "name": name}


def axis(title: str, log: bool = False, **plotly: Any) -> Part:
    """An axis. Its `title` gives the name and the unit."""
    scale = {"type": "log", "exponentformat": "power"} if log else {"type": "linear"}
    return {"title": {"text": title}} | scale | plotly


def vertical(x: float, label: str, colour: str, side: str = "right", **plotly: Any) -> Part:
    """A rule from bottom to top, with its label on one `side`."""
    where = {"x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "y domain"}
    anchor = {"xanchor": "left" if side == "right" else "right", "yanchor": "top"}
    return _rule(label, colour, anchor) | where | plotly


def horizontal(y: float, label: str, colour: str, **plotly: Any) -> Part:
    """A rule from left to right, with its label at the right end."""
    where = {"y0": y, "y1": y, "x0": 0, "x1": 1, "xref": "x domain"}
    return _rule(label, colour, {"xanchor": "right", "yanchor": "bottom"}) | where | plotly


def _rule(text: str, colour: str, anchor: Part) -> Part:
    caption = {"text": text, "font": {"color": colour}, "textposition": "end", "textangle": 0}
    return {
        "type": "line",
        "line": {"color": colour, "width": 1.5, "dash": "dot"},
        "label": caption | anchor | {"padding": 4},
    }


def band(x0: float, x1: float, colour: str, **plotly: Any) -> Part:
    """A faint strip from bottom to top, behind the lines."""
    where = {"x0": x0, "x1": x1, "y0": 0, "y1": 1, "yref": "y domain"}
    look = {"fillcolor": faint(colour, 0.08), "line": {"width": 0}, "layer": "below"}
    return {"type": "rect"} | where | look | plotly


def label(x: float, y: float, text: str, colour: str, **plotly: Any) -> Part:
    """Words at a point of the plot."""
    return {"x": x, "y": y, "text": text, "font": {"color": colour}, "showarrow": False} | plotly


def figure(
    traces: Sequence[Part],
    *,
    summary: str,
    x: Part | None = None,
    y: Part | None = None,
    revision: str = "",
    **layout: Any,
) -> Figure:
    """A whole figure. `summary` says in a sentence what it shows.

    The reader's zoom and camera are kept for as long as `revision` stays the same.
    """
    axes = {name: given for name, given in (("xaxis", x), ("yaxis", y)) if given is not None}
    layout = axes | {"uirevision": f"r{revision}"} | layout
    return {"data": list(traces), "layout": layout, "summary": summary}


def more_traces(traces: Sequence[Part], summary: str | None = None) -> Figure:
    """Traces to add to the figure that an earlier step of the same view drew."""
    return {"data": list(traces), "summary": summary, "append": True}


def message(text: str) -> Figure:
    """A figure with nothing to draw, which says why."""
    hidden = {"visible": False}
    return figure([], summary=in_page_words(text), x=hidden, y=hidden)
