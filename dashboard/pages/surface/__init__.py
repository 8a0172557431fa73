"""The Surface page: the price or a Greek over any two parameters."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from dash import html

from dashboard.choices import Choice
from dashboard.components import figure_card, figure_output, page_head, stage, stat, status
from dashboard.components.words import DESK_UNITS, GREEK_TITLES, amount, supported
from dashboard.figures import parts as fig
from dashboard.page import FOLLOWING_SECONDS, Page, Updates, View
from dashboard.pages.surface.figures import Dimension, heat_figure, surface_figure
from dashboard.state.contract import is_level
from dashboard.state.scales import (
    allowed_range,
    excluded_by,
    level_order,
    level_range,
    slider_scale,
    value_of,
)
from pricing import (
    AUTO,
    FIELDS,
    Estimator,
    Floats,
    Market,
    Method,
    Option,
    estimate_greeks_seconds,
    estimate_seconds,
    fields_of,
    greeks,
    method_within,
    price,
    size_within,
    with_terms,
)
from pricing.analytics import (
    best_within,
    delta_and_gamma,
    is_quick,
    is_simulated,
    slope_is_delta,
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
_FINE, _COARSE = (60, 45, 32, 24, 16), (16, 12, 8, 6, 4)  # points on each side of the grid
_WHEN_CROWDED = 3  # A crowded server skips this many of the finest grids.
_SECONDS, _SIZING_SECONDS, _GRID_SECONDS = 1.5, 1.0, 1.5
# A sweep that needs up to this multiple of the time gets a coarser grid, and is not simulated.
_PATIENCE = 5
_SPOTS_OF_A_SWEEP = 45
_BY_SPOT = ("delta", "gamma")


def layout() -> list[Any]:
    controls = [choice.control() for choice in (SHOW, ACROSS, ALONG, STYLE)]
    here = stat("At this contract", "surface-value", colour=fig.BARRIER, spoken=True)
    chart = figure_card("surface-figure", html.Span("Surface", id="surface-title"), size="l")
    toolbar = html.Div([*controls, here], className="toolbar surface-controls")
    no_webgl = "This browser has no WebGL, so the surface is drawn as a heat map."
    return [
        page_head("Surface", "Two terms vary at once, and the panel holds the others still."),
        stage(html.Div([toolbar, chart], className="hero surface-hero")),
        html.P(no_webgl, id="surface-flat", className="note", hidden=True),
        status("surface"),
    ]


page = Page(path="/surface", title="Surface", layout=layout, choices=(SHOW, ACROSS, ALONG, STYLE))


@page.view("surface-value", "surface-title", figure_output("surface-figure"))
def surface(view: View) -> Updates:
    record, show, names = view.record, view[SHOW], (view[ACROSS], view[ALONG])
    factor, unit = DESK_UNITS.get(show, (1.0, "currency"))
    value, error = _evaluated(view, view.option, view.market)
    value, error = factor * value, error and factor * error
    shown = supported(value, error)
    if show == "price":  # No error is shown, so the price has one uncertain digit and not two.
        shown = amount(value, view.contract.scale, error and 10 * error)
    updates: Updates = {"surface-value": shown, "surface-title": "Surface"}
    if reason := _why_not(view, names):
        return updates | {"surface-figure": fig.message(reason)}

    sizes, values, remark = _values(view, names)
    z = Dimension(SHOW.options[show], unit, factor * values, value, error or 0.0)
    if np.isnan(z.values).all():
        return updates | {
            "surface-figure": fig.message(f"{z.name} does not exist for these terms.")
        }
    x, y = (_dimension(name, names, record, sizes[name]) for name in names)
    falling = (show, names[0], record.get("right")) == ("price", "spot", "put")
    figure = heat_figure(x, y, z) if view[STYLE] == "heat" else surface_figure(x, y, z, falling)
    figure["summary"] += remark
    title = f"{z.name} over {x.name.lower()} and {y.name.lower()}"
    return updates | {"surface-figure": figure, "surface-title": title}


def _values(view: View, names: tuple[str, str]) -> tuple[dict[str, int], Floats, str]:
    """The points on each side of the grid, the values on it, and a remark on their quality."""
    show, option, market = view[SHOW], view.option, view.market
    one_sweep = slope_is_delta(market) and not (
        is_quick(option, market) or is_simulated(option, market)
    )

    def sizes(points: int) -> dict[str, int]:
        """Return each side's points. Spots get more if one sweep prices them all."""
        spots = max(points, _SPOTS_OF_A_SWEEP * one_sweep * (points >= _COARSE[-1]))
        return {name: spots if name == "spot" else points for name in names}

    def sized(points: int) -> tuple[Option, Market]:
        across, along = (_grid(n, names, view.record, size) for n, size in sizes(points).items())
        terms = {names[0]: across, names[1]: along[:, None]}
        if "maturity" in terms and view.contract.dated.get("observations", "").isalpha():
            per_year = view.record["observations"] / (view.record["maturity"] or 1.0)
            terms["observations"] = np.maximum(np.round(terms["maturity"] * per_year), 1)
            terms["maturity"] = terms["observations"] / per_year  # Daily closes stay daily.
        return with_terms(view.option, view.market, **terms)

    estimate: Estimator = (
        estimate_seconds if show == "price" else partial(estimate_greeks_seconds, only=(show,))
    )
    if is_quick(*sized(2)):
        fine = _FINE[_WHEN_CROWDED:] if view.crowded else _FINE
        points = size_within(estimate, sized, fine, fine[-1:], view.budget(FOLLOWING_SECONDS))
        return sizes(points), _evaluated(view, *sized(points))[0], ""

    by_differences = show in _BY_SPOT and "spot" in names and slope_is_delta(view.market)
    by_differences = by_differences and (
        is_simulated(*sized(3)) or (one_sweep and bool(option.observations))
    )
    estimate = estimate_seconds if by_differences else estimate
    # Even estimating these grids' costs is slow, so it waits until the slider is released.
    points, method, seconds = view.run(
        view.budget(_SIZING_SECONDS), _affordable, estimate, sized, view.budget(_GRID_SECONDS)
    )
    if show == "price" or by_differences:
        values = np.asarray(view.run(seconds, price, *sized(points), method).value)
    else:
        values = getattr(view.run(seconds, greeks, *sized(points), method, (show,)), show)
    if by_differences:
        spots, turned = _grid("spot", names, view.record, sizes(points)["spot"]), names[1] == "spot"
        values = delta_and_gamma(spots, values.T if turned else values)[_BY_SPOT.index(show)]
        values = values.T if turned else values
    rougher = "" if method == AUTO else ", and less exact"
    grid = " by ".join(map(str, sizes(points).values()))
    return sizes(points), values, f" The grid is only {grid}{rougher}, to save time."


def _affordable(
    estimate: Estimator, sized: Callable[[int], tuple[Option, Market]], most: float
) -> tuple[int, str | Method, float]:
    """The finest grid that some method fills in time, with that method and its cost."""

    def plan(points: int) -> tuple[tuple[int, str | Method], float]:
        method, seconds = method_within(most, estimate, *sized(points), _PATIENCE * most)
        return (points, method), seconds

    sizes = _COARSE[is_simulated(*sized(3)) :]  # A simulation needs the time for its paths.
    (points, method), seconds = best_within(most, map(plan, sizes))
    return points, method, seconds


def _why_not(view: View, names: tuple[str, str]) -> str:
    if names[0] == names[1]:
        return "Choose two different parameters."
    used = fields_of(view.record["kind"], view.market.model.name, view.option.payoff)
    for name, other in (names, names[::-1]):
        if name not in used:
            return f"This contract has no {FIELDS[name].title.lower()}. Choose another."
        if term := excluded_by(name, {**view.record, other: 1.0}):
            return f"“{FIELDS[name].title}” cannot be given with {term}. Choose another."
    return ""


def _evaluated(view: View, option: Option, market: Market) -> tuple[Any, Any]:
    """Return the price or the Greek that the page shows, and its error."""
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
    elif name == "window" and "lookback" in record:
        high = max(record["lookback"], now)
    elif name == "lookback" or (name == "window" and record["kind"] == "average"):
        high = min(3 * now, high) or high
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


def _dimension(
    name: str, names: tuple[str, str], record: Mapping[str, Any], points: int
) -> Dimension:
    scale, field = slider_scale(name, record), fields_of(record["kind"]).get(name, FIELDS[name])
    if name == "window" and "window2" not in names and record.get("window2") is None:
        # An empty `window2` moves with `window`, so the axis is not just "Window below".
        field = FIELDS[name]
    values = _grid(name, names, record, points)
    unit = _UNITS.get(scale.suffix, "currency" if field.unit == "price" else "years")
    return Dimension(field.title, unit, values * scale.in_one, scale.place(value_of(name, record)))
