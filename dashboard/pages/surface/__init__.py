"""The Surface page: the price or a Greek over any two parameters."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from dash import html

from dashboard.choices import Choice
from dashboard.components import figure_card, figure_output, page_head, stat, status
from dashboard.components.words import GREEK_TITLES, amount, supported
from dashboard.figures import parts as fig
from dashboard.page import FOLLOWING_SECONDS, Page, Updates, View
from dashboard.pages.surface.figures import Dimension, heat_figure, surface_figure
from dashboard.state.contract import is_level
from dashboard.state.scales import allowed_range, level_order, level_range, slider_scale, value_of
from pricing import (
    FIELDS,
    GREEK_UNITS,
    Estimator,
    Floats,
    Market,
    Option,
    estimate_greeks_seconds,
    estimate_seconds,
    fields_of,
    is_analytic,
    size_within,
    with_terms,
)

_PARAMETERS = {
    name: f"{field.title} {field.symbol}".strip()
    for name, field in FIELDS.items()
    if field.unit in ("price", "years", "rate")
}
SHOW = Choice("show", "Show", {"price": "Price", **GREEK_TITLES}, menu=True)
ACROSS = Choice("x", "Across", _PARAMETERS, default="spot", menu=True)
ALONG = Choice("y", "Against", _PARAMETERS, default="window", menu=True)
STYLE = Choice("style", "Draw as", {"surface": "3D surface", "heat": "Heat map"})

_UNITS = {"%": "% a year", "d": "trading days"}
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


@page.view("surface-value", "surface-title", "surface-remark", figure_output("surface-figure"))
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
    if np.isnan(z.values).all():
        reason = f"{z.name} does not exist for these terms."
        return updates | {"surface-figure": fig.message(reason), "surface-title": "Surface"}
    x, y = _dimension(names[0], record, xs), _dimension(names[1], record, ys)
    draw = surface_figure if view[STYLE] == "surface" else heat_figure
    title = f"{z.name} over {x.name.lower()} and {y.name.lower()}"
    return updates | {"surface-figure": draw(x, y, z), "surface-title": title}


def _why_not(view: View, names: tuple[str, str]) -> str:
    if names[0] == names[1]:
        return "Choose two different parameters."
    for name in names:
        if name not in fields_of(view.record["kind"], view.market.model.name):
            return f"This kind of contract has no {_PARAMETERS[name].lower()}. Choose another."
    return ""


def _evaluated(view: View, option: Option, market: Market) -> tuple[Any, Any]:
    """What the page shows, and its error."""
    show = view[SHOW]
    if show == "price":
        quote = view.price_within(_SECONDS, option, market)
        return quote.value, quote.error
    found = view.greeks_within(_SECONDS, option, market, (show,))
    return getattr(found, show), found.errors[show]


def _grid(name: str, names: tuple[str, str], record: Mapping[str, Any], points: int) -> Floats:
    scale, now = slider_scale(name, record), value_of(name, record)
    low, high = scale.low / scale.in_one, scale.high / scale.in_one
    if is_level(FIELDS[name]):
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
    order = level_order(record) or ()
    if order and set(order) == set(names):
        middle = sum(record[each] for each in order) / 2
        return (low, middle) if name == order[0] else (middle, high)
    lowest, highest = allowed_range(name, record)
    return max(low, lowest), min(high, highest)


def _dimension(name: str, record: Mapping[str, Any], values: Floats) -> Dimension:
    scale, field = slider_scale(name, record), fields_of(record["kind"]).get(name, FIELDS[name])
    unit = _UNITS.get(scale.suffix, "currency" if field.unit == "price" else "years")
    return Dimension(field.title, unit, values * scale.in_one, scale.place(value_of(name, record)))
