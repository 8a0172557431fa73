"""The Greeks, and delta and gamma against spot beside those of the plain barrier."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from dash import html

from dashboard.components import card, columns, figure_card, figure_output, stat, stats, status
from dashboard.components.words import GREEK_TITLES, supported
from dashboard.page import Updates, View
from dashboard.pages.price.curves import CURVE_SECONDS, price_curve, spot_grid
from dashboard.pages.price.figures import Curve, greek_figure
from dashboard.pages.price.variants import one_touch
from dashboard.state.contract import Contract, is_quick
from pricing import GREEK_UNITS, MonteCarlo, estimate_greeks_seconds, greeks, method_within
from pricing.analytics import delta_and_gamma, is_simulated, smoothing_width

_CURVES = ("delta", "gamma")
_POINTS = 51
_HAIR = 1e-6
_SECONDS = 2.5

VALUE_OUTPUTS = [*(f"greek-{name}" for name in GREEK_UNITS), "greek-notes"]
CURVE_OUTPUTS = [figure_output(f"{greek}-figure") for greek in _CURVES]


def layout() -> list[Any]:
    values = [stat(GREEK_TITLES[name], f"greek-{name}", unit) for name, unit in GREEK_UNITS.items()]
    return [
        card(
            "Greeks",
            stats(*values),
            html.P(id="greek-notes", className="note"),
            status("greek_values"),
            id="greeks",
            note="Watched continuously, a plain barrier's delta jumps at the barrier. A window "
            "smooths the jump away.",
        ),
        columns(
            *(
                figure_card(f"{g}-figure", f"{g.capitalize()} against spot", size="s")
                for g in _CURVES
            )
        ),
        status("greek_curves"),
    ]


def greek_values(view: View) -> Updates:
    found = view.greeks_within(_SECONDS, view.option, view.market)
    values = {name: supported(getattr(found, name), found.errors[name]) for name in GREEK_UNITS}
    notes = " ".join(found.notes)
    return {f"greek-{name}": text for name, text in values.items()} | {"greek-notes": notes}


def greek_curves(view: View) -> Updates:
    own = _along(view, "own", "This option", view.contract)
    plain = _along(view, "plain", *one_touch(view.contract))
    return {
        f"{greek}-figure": greek_figure(view.record, greek, *pair)
        for greek, *pair in zip(_CURVES, own, plain, strict=True)
    }


def _along(view: View, role: str, name: str, contract: Contract) -> list[Curve]:
    """Delta and gamma at each spot, or where that is slow, from the shape of the price curve."""
    record, option = view.record, contract.option
    levels = np.array([record[key] for key in ("barrier", "barrier2") if key in record])
    # A point just to each side of a level draws a jump there as a jump.
    beside = np.concatenate([levels * (1 - _HAIR), levels * (1 + _HAIR)])
    spots = np.union1d(np.setdiff1d(spot_grid(record, _POINTS), levels), beside)
    simulated = is_simulated(option, contract.market)
    if not simulated:
        market = replace(contract.market, spot=spots)
        estimate = partial(estimate_greeks_seconds, only=_CURVES)
        method, cost = method_within(_SECONDS, estimate, option, market)
        if is_quick(option) or (cost <= _SECONDS and not isinstance(method, MonteCarlo)):
            found = view.run(cost, greeks, option, market, method, _CURVES)
            return [Curve(role, name, spots, getattr(found, greek)) for greek in _CURVES]
    prices = price_curve(view, role, name, contract, CURVE_SECONDS)
    assert prices is not None
    width = smoothing_width(option, contract.market) if simulated else 0.0
    remark = "The curve is read from the prices and smoothed, so its detail is approximate."
    return [
        replace(prices, values=values, remark=remark)
        for values in delta_and_gamma(prices.spots, prices.values, width)
    ]
