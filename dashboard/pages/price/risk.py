"""The Greeks, and delta and gamma against spot beside those of the plain barrier."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from dash import html

from dashboard.components import card, columns, figure_card, figure_output, stat, stats, status
from dashboard.components.words import DESK_UNITS, in_page_words, supported
from dashboard.page import Updates, View
from dashboard.pages.price.axes import Axis
from dashboard.pages.price.curves import price_curve
from dashboard.pages.price.figures import HAIR, Curve, greek_figure
from dashboard.pages.price.variants import one_touch
from dashboard.state.contract import Contract
from pricing import GREEK_UNITS, Greeks, MonteCarlo, estimate_greeks_seconds, greeks
from pricing.analytics import (
    delta_and_gamma,
    is_quick,
    is_simulated,
    slope_is_delta,
)

_CURVES = ("delta", "gamma")
_POINTS = 51
# These are the distances of extra points from a barrier, in steps of the grid.
_NEAR = np.array([0.1, 0.2, 0.35, 0.5, 0.7, 1.0, 1.4, 2.0])
_SECONDS = 2.5
_ROUGH = "It is simulated, and so rough."

CURVE_OUTPUTS = [figure_output(f"{greek}-figure") for greek in _CURVES]


def layout() -> list[Any]:
    figures = (figure_card(f"{g}-figure", f"{g.title()} against spot", size="s") for g in _CURVES)
    note = "How the price moves with each term, as a desk quotes it and as a plain derivative."
    return [
        card("Greeks", html.Div(id="greeks"), status("greek_values"), note=note),
        columns(*figures),
        status("greek_curves"),
    ]


def greek_values(view: View) -> Updates:
    found = view.greeks_within(_SECONDS, view.option, view.market)
    values = stats(*(_greek(found, name) for name in GREEK_UNITS))
    return {"greeks": [values, html.P(in_page_words(" ".join(found.notes)), className="note")]}


def _greek(found: Greeks, name: str) -> html.Div:
    (factor, unit), value, error = DESK_UNITS[name], getattr(found, name), found.errors[name]
    note: list[Any] = [unit]
    if factor != 1:
        per = "1.00" if "1.00" in GREEK_UNITS[name] else "year"
        note.append(html.Div(f"{supported(value, error, 4)} per\u00a0{per}"))
    number, *margin = supported(factor * value, error and factor * error, 4).partition(" ±")
    shown = [number, html.Small("".join(margin))]
    return stat(name.capitalize(), f"greek-{name}", note, value=shown)


def greek_curves(view: View) -> Updates:
    axis = Axis.of("spot", view.record)
    own = _along(view, axis, "own", "This option", view.contract)
    plain = _along(view, axis, "plain", *one_touch(view.contract))
    return {
        f"{greek}-figure": greek_figure(axis, greek, *pair)
        for greek, *pair in zip(_CURVES, own, plain, strict=True)
    }


def _along(view: View, axis: Axis, role: str, name: str, contract: Contract) -> list[Curve]:
    """Return the delta and gamma curves: by bumps, or if that is slow, from the price curve."""
    record, option = axis.record, contract.option
    simulated = is_simulated(option, contract.market)
    by_slope = slope_is_delta(contract.market) and not is_quick(option, contract.market)
    if not (by_slope and simulated):
        levels = np.array([[record[key]] for key in ("barrier", "barrier2") if key in record])
        # A nearly full clock bends the curves sharply within a step or two of its barrier.
        near = _NEAR * (axis.high - axis.low) / _POINTS if record.get("elapsed") else np.empty(0)
        beside = np.hstack([levels * (1 - HAIR), levels * (1 + HAIR), levels - near, levels + near])
        spots = np.union1d(np.setdiff1d(axis.grid(_POINTS), levels), beside[beside >= axis.low])
        market = replace(contract.market, spot=spots)
        estimate = partial(estimate_greeks_seconds, only=_CURVES)
        method, cost = view.plan(_SECONDS, estimate, option, market)
        if not by_slope or (cost <= view.budget(_SECONDS) and not isinstance(method, MonteCarlo)):
            found = view.run(cost, greeks, option, market, method, _CURVES)
            remark = _ROUGH if simulated or isinstance(method, MonteCarlo) else ""
            return [Curve(role, name, spots, getattr(found, g), remark=remark) for g in _CURVES]
    prices = price_curve(view, axis, role, name, contract)
    assert prices is not None
    return [
        replace(prices, values=values, remark=_ROUGH if simulated else "")
        for values in delta_and_gamma(prices.xs, prices.values)
    ]
