"""A bond's Greeks, what its market price implies, and its value by the second method."""

import math
from typing import Any

from dash import html

from dashboard.components import card, set_button, stat, stats, status, swatch, table, toolbar
from dashboard.components.controls import number_control
from dashboard.components.words import (
    DESK_UNITS,
    in_page_words,
    method_title,
    money,
    signed,
    significant,
    supported,
)
from dashboard.figures import parts as fig
from dashboard.page import Updates, View
from dashboard.pages.convertible.value import best_quote, gap_between
from dashboard.pages.convertible.work import (
    BEST_SECONDS,
    NEEDS_THE_GRID,
    grid_plan,
    is_simulated,
    simulation_plan,
    unquoted,
)
from pricing import BOND_FIELDS, BOND_GREEK_UNITS, BOND_METHODS, Quote, bond_value, greeks, price

_UNITS = DESK_UNITS | {
    "delta": (1.0, "per point of parity"),
    "gamma": (1.0, "delta per unit of share price"),
    "spread": (0.01, "per spread point"),
}
_GREEKS_AND_PRICES = ((("delta", "gamma", "theta"), 1.0), (("vega", "rho", "spread"), 6.0))
_PRICES_FOR_A_VOLATILITY = 9.0
_REGRESSION_BIAS = 0.05


def greeks_layout() -> html.Section:
    note = "How the value, per 100 of face, moves with each term."
    return card("Greeks", html.Div(id="greeks"), status("greek_values"), note=note)


def greek_values(view: View) -> Updates:
    """Show the Greeks. Delta, gamma and theta cost one price, so they get a finer grid."""
    if is_simulated(view.contract.bond, view.market):
        return {"greeks": html.P(NEEDS_THE_GRID, className="muted")}
    shown = {}
    for names, prices in _GREEKS_AND_PRICES:
        grid, cost = grid_plan(view, BEST_SECONDS / (2 if prices == 1 else 1), prices)
        found = view.run(cost, greeks, unquoted(view.contract), view.market, grid, names)
        for name in names:
            (factor, unit), error = _UNITS[name], found.errors[name]
            text = supported(factor * getattr(found, name), error and factor * error, 3)
            number, *margin = text.partition(" ±")
            value = [number, html.Small("".join(margin))]
            shown[name] = stat(name.capitalize(), f"greek-{name}", unit, value=value)
    return {"greeks": stats(*map(shown.get, BOND_GREEK_UNITS))}


def market_layout() -> html.Section:
    box = number_control("bond_price", BOND_FIELDS["bond_price"].title, slider=False)
    body = toolbar(box), html.Div(id="implied", role="status"), status("market_figures")
    note = "What the bond's traded price, with accrued interest, implies."
    return card("Against the market", *body, note=note)


def market_figures(view: View) -> Updates:
    bond = view.contract.bond
    if bond.bond_price is None:
        return {"implied": html.P("Type the bond's price.", className="muted")}
    grid, cost = grid_plan(view, BEST_SECONDS, _PRICES_FOR_A_VOLATILITY)
    found = view.run(cost, bond_value, bond, view.market, grid)
    decimals = 1 if found.error < 0.1 else 0
    shares = {
        "Implied volatility": (found.implied_vol, decimals),
        "Yield to maturity": (found.yield_to_maturity, 2),
        "Premium over parity": (found.premium_over_parity, 1),
    }
    texts = {
        label: "None" if value is None or math.isnan(value) else signed(value, f".{places}%")
        for label, (value, places) in shares.items()
    }
    shown = stats(
        *(stat(label, f"implied-{at}", value=texts[label]) for at, label in enumerate(texts))
    )
    if found.implied_vol is None:
        return {
            "implied": [
                shown,
                html.P(in_page_words(found.notes[-1], BOND_FIELDS), className="note"),
            ]
        }
    vol = texts["Implied volatility"]
    return {"implied": [shown, toolbar(set_button(f"Use {vol}", vol=vol))]}


def opinions_layout() -> html.Section:
    note = "The simulation counts each close itself, and fits its own rule for each choice."
    body = html.Div(id="opinions"), status("second_opinions")
    return card("The same value by a second method", *body, note=note)


def second_opinions(view: View) -> Updates:
    bond, own = unquoted(view.contract), best_quote(view)
    if own.method != next(iter(BOND_METHODS)) or not bond.maturity:
        return {"opinions": html.P("Only one method values this bond.", className="muted")}
    method, cost = simulation_plan(view.budget(BEST_SECONDS), bond, view.market)
    found = view.run(cost, price, bond, view.market, method)
    rows = [
        _row(fig.OPTION, own, ""),
        _row(fig.method_colour(found.method), found, gap_between(found, own)),
    ]
    allowed = float((own.error or 0) + (found.error or 0)) + _REGRESSION_BIAS
    agree = abs(float(found.value - own.value)) <= allowed
    verdict = (
        "They agree within their errors." if agree else "They differ by more than their errors."
    )
    note = (
        f"{verdict} The simulation has {method.paths:,} paths, and its error is a 95% half-width."
    )
    head = ("Method", "Value", "Error", "Difference")
    return {"opinions": [table(head, rows, (1, 2, 3), "Methods"), html.P(note, className="note")]}


def _row(colour: str, found: Quote, gap: str) -> html.Tr:
    cells = money(found.value, found.error), f"± {significant(found.error, 1)}", gap
    title: list[Any] = [swatch(colour), method_title(found.method)]
    return html.Tr([html.Th(title, scope="row"), *(html.Td(c, className="num") for c in cells)])
