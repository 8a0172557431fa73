"""The Surface page: the price or a Greek over any two parameters."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from dash import html

from dashboard.choices import Choice
from dashboard.components import figure_card, page_head, stat, status
from dashboard.effort import greeks_within, price_within
from dashboard.figures import parts as fig
from dashboard.figures.surface import Dimension, heat_figure, surface_figure
from dashboard.page import FOLLOWING_SECONDS, Page, Updates, View
from dashboard.scales import level_range, slider_scale
from dashboard.terms import LEVELS, TERMS, term
from dashboard.words import GREEK_TITLES, amount, supported
from pricing import (
    GREEK_UNITS,
    Estimator,
    Floats,
    Market,
    Option,
    estimate_greeks_seconds,
    estimate_seconds,
    is_analytic,
    size_within,
    with_terms,
)
from pricing.book import DAYS_PER_YEAR

_PARAMETERS = {name: words.name for name, words in TERMS.items() if name != "observations"} | {
    "barrier2": "Second level L₂"
}
SHOW = Choice("show", "Show", {"price": "Price", **GREEK_TITLES}, menu=True)
ACROSS = Choice("x", "Across", _PARAMETERS, default="spot", menu=True)
ALONG = Choice("y", "Against", _PARAMETERS, default="window", menu=True)
STYLE = Choice("style", "Draw as", {"surface": "3D surface", "heat": "Heat map"})

_UNITS = {"%": ("% a year", 100.0), "d": ("trading days", float(DAYS_PER_YEAR))}
_FINE, _COARSE = (60, 45, 32, 24, 16), (8, 6, 4, 3)  # points on each side of the grid
_SECONDS, _SIZING_SECONDS = 1.5, 1.0


def layout() -> list[Any]:
    controls = [choice.control() for choice in (SHOW, ACROSS, ALONG, STYLE)]
    here = stat("At this contract", "surface-value", colour=fig.BARRIER, spoken=True)
    chart = figure_card("surface-figure", html.Span("Surface", id="surface-title"), size="l")
    no_webgl = "This browser has no WebGL, so the surface is drawn as a heat map."
    return [
        page_head("Surface", "Two terms vary at once, and the panel holds the others still."),
        html.Div(
            [html.Div([*controls, here], className="toolbar surface-controls"), chart],
            className="hero surface-hero",
        ),
        html.P(no_webgl, id="surface-flat", className="note", hidden=True),
        html.P(id="surface-remark", className="note"),
        status("surface"),
    ]


page = Page(path="/surface", title="Surface", layout=layout, choices=(SHOW, ACROSS, ALONG, STYLE))


@page.view()
def surface(view: View) -> Updates:
    record, show, names = view.record, view[SHOW], (view[ACROSS], view[ALONG])
    value, error = _evaluated(view, view.option, view.market)
    shown = amount(value, record["spot"], error) if show == "price" else supported(value, error)
    updates: Updates = {"surface-value": shown, "surface-remark": ""}
    if reason := _why_not(view, names):
        return updates | {"surface-figure": fig.message(reason), "surface-title": "Surface"}

    def sized(points: int) -> tuple[Option, Market]:
        across, along = (_grid(name, names, record, points) for name in names)
        return with_terms(view.option, view.market, **{names[0]: across, names[1]: along[:, None]})

    estimate: Estimator = (
        estimate_seconds if show == "price" else partial(estimate_greeks_seconds, only=(show,))
    )
    if is_analytic(view.option):
        points = size_within(estimate, sized, _FINE, _FINE[-1:], FOLLOWING_SECONDS)
    else:  # even estimating these is work that must wait for the release
        points = view.run(
            _SIZING_SECONDS, size_within, estimate, sized, _FINE[-1:], _COARSE, FOLLOWING_SECONDS
        )
    if points in _COARSE:
        updates["surface-remark"] = (
            f"This contract has no formula, so the grid is {points} by {points} and less exact."
        )
    xs, ys = (_grid(name, names, record, points) for name in names)
    unit = GREEK_UNITS.get(show, "currency")
    z = Dimension(SHOW.options[show], unit, _evaluated(view, *sized(points))[0], value)
    x, y = _dimension(names[0], record, xs), _dimension(names[1], record, ys)
    draw = surface_figure if view[STYLE] == "surface" else heat_figure
    title = f"{z.name} over {x.name.lower()} and {y.name.lower()}"
    return updates | {"surface-figure": draw(x, y, z), "surface-title": title}


def _why_not(view: View, names: tuple[str, str]) -> str:
    if names[0] == names[1]:
        return "Choose two different parameters."
    for name in names:
        if name not in (*view.record, *vars(view.option.trigger)):
            return f"This kind of contract has no {_PARAMETERS[name].lower()}. Choose another."
    return ""


def _evaluated(view: View, option: Option, market: Market) -> tuple[Any, Any]:
    """What the page shows, and its error."""
    show = view[SHOW]
    if show == "price":
        quote = price_within(view, _SECONDS, option, market)
        return quote.value, quote.error
    found = greeks_within(view, _SECONDS, option, market, (show,))
    return getattr(found, show), found.errors[show]


def _scale(name: str, record: Mapping[str, Any]) -> tuple[dict[str, Any], str, float]:
    """The field's slider, the name of that slider's unit, and how many of it make one."""
    scale = slider_scale(name, {name: None, **record})
    return scale, *_UNITS.get(scale["suffix"], ("currency" if name in LEVELS else "years", 1.0))


def _grid(name: str, names: tuple[str, str], record: Mapping[str, Any], points: int) -> Floats:
    scale, _, in_one = _scale(name, record)
    low, high, now = (scale[key] / in_one for key in ("min", "max", "value"))
    if name in LEVELS:
        low, high = _level_bounds(name, names, record)
    elif name == "elapsed":
        high = max(record["window"], now) or high
    elif name in ("window", "window2") and now < 0.45 * high:
        high /= 2
    elif name == "vol":
        low = min(0.05, now)
    return np.linspace(low, high, points)


def _level_bounds(
    name: str, names: tuple[str, str], record: Mapping[str, Any]
) -> tuple[float, float]:
    """The range of a level. Two barriers keep their order: if both vary, they meet half way."""
    low, high = level_range(record)
    if name in ("barrier", "barrier2") and "barrier2" in record:
        other = "barrier" if name == "barrier2" else "barrier2"
        fence = (record[name] + record[other]) / 2 if other in names else record[other]
        is_upper = (name == "barrier2") == (record.get("direction", "up") == "up")
        return (fence, high) if is_upper else (low, fence)
    return low, high


def _dimension(name: str, record: Mapping[str, Any], values: Floats) -> Dimension:
    scale, unit, in_one = _scale(name, record)
    return Dimension(term(name, record["kind"]).title, unit, values * in_one, scale["value"])
