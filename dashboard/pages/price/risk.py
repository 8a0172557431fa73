"""The Greeks, and delta and gamma against spot beside those of the plain barrier."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import html

from dashboard.components import card, columns, figure_card, figure_output, stat, stats, status
from dashboard.components.words import GREEK_TITLES, supported
from dashboard.page import Updates, View
from dashboard.pages.price.curves import analytic_variant, spot_grid
from dashboard.pages.price.figures import Curve, greek_figure
from pricing import GREEK_UNITS, Floats, Option, plain_barrier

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
            note="A plain barrier's delta jumps at the barrier. A window smooths the jump away.",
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
    """A contract with no formula is shown by its nearest variant that has one."""
    record = view.record
    levels = np.array([record[name] for name in ("barrier", "barrier2") if name in record])
    # A point just to each side of a level draws a jump there as a jump.
    beside = np.concatenate([levels * (1 - _HAIR), levels * (1 + _HAIR)])
    spots = np.union1d(np.setdiff1d(spot_grid(record, _POINTS), levels), beside)
    option, name = analytic_variant(view.option)
    own, plain = (_along(view, each, spots) for each in (option, plain_barrier(option)))
    role = "own" if option == view.option else "guide"
    return {
        f"{greek}-figure": greek_figure(
            record,
            greek,
            Curve(role, name, spots, own[greek]),
            Curve("plain", "Plain barrier", spots, plain[greek]),
        )
        for greek in _CURVES
    }


def _along(view: View, option: Option, spots: Floats) -> dict[str, Floats]:
    found = view.greeks_within(_SECONDS, option, replace(view.market, spot=spots), _CURVES)
    return {greek: getattr(found, greek) for greek in _CURVES}
