"""The head of the Convertible page: the bond in words, its value, and its curve.

The first step is a sketch, which follows a slider. Later steps refine it, and add the numbers that
need a sweep of their own.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import Output, html

from dashboard.components import figure_card, figure_output, set_button, stage, stat, status
from dashboard.components.words import in_page_words, method_title, money, signed, significant
from dashboard.figures import parts as fig
from dashboard.page import SKETCH_SECONDS, Props, Updates, View
from dashboard.pages.convertible.figures import value_figure
from dashboard.pages.convertible.work import BEST_SECONDS, is_simulated, quote_within, unquoted
from dashboard.state.bond_scales import share_range
from dashboard.state.contract import Contract
from pricing import BOND_FIELDS, BondValue, Floats, Quote
from pricing.analytics import single_bond, with_one_close_call

STEPS = 3
_POINTS = 81
_NUMBERS = ("price", "pinned", "parity", "floor", "clean", "one-close")

OUTPUTS: list[Output | str] = [
    *("sentence", "price-remarks", "pinned-sentence", "difference", *_NUMBERS),
    *(f"{id}-note" for id in _NUMBERS if id != "pinned"),
    figure_output("bond-figure"),
    *(Output(id, "hidden") for id in ("pinned-slot", "one-close-slot")),
]


def layout() -> list[Any]:
    numbers = [
        stat("Value", "price", colour=fig.OPTION, spoken=True),
        stat("Pinned", "pinned", ["Now ", html.Span(id="difference")], fig.PINNED),
        stat("Parity", "parity", colour=fig.STRIKE),
        stat("Bond floor", "floor", colour=fig.VANILLA),
        stat("Clean value", "clean"),
        html.Div(stat("One-close call", "one-close"), id="one-close-slot"),
    ]
    hero = [
        html.Div(numbers, className="price-stats"),
        figure_card("bond-figure", "Value by share price", movable=True),
        html.P(id="price-remarks", className="note"),
        status("quote"),
    ]
    pin = html.Button("Pin to compare", id="pin", className="button")
    pinned = html.Div([html.P(id="pinned-sentence"), set_button("Unpin", pin=None)])
    return [
        stage(
            html.Header([html.H1(id="sentence"), pin], className="price-head"),
            html.Section(hero, className="card hero price-hero"),
        ),
        html.Section(pinned, id="pinned-slot", className="card", hidden=True),
    ]


def quote(view: View) -> Updates:
    if view.step == STEPS - 1:
        return _one_close(view)
    contract, pinned = view.contract, view.pinned
    seconds = BEST_SECONDS if view.step else SKETCH_SECONDS
    spots, found = _curve(view, contract, seconds, urgent=not view.step)
    updates = _numbers(contract, _today(contract, spots, found)) | {
        "sentence": contract.words[0],
        "pinned-slot": Props(hidden=pinned is None),
        "one-close-slot": Props(hidden=not contract.bond.call_window),
    }
    other = None
    if pinned and (view.step or not (view.crowded or is_simulated(pinned.bond, pinned.market))):
        other = _curve(view, pinned, min(seconds, BEST_SECONDS / 2), urgent=not view.step)
        updates |= _pinned(_today(contract, spots, found), _today(pinned, *other))
    if pinned:
        updates["pinned-sentence"] = f"Pinned: {' '.join(pinned.words)}"
    return updates | {"bond-figure": value_figure(contract, (spots, found), other)}


def best_quote(view: View) -> Quote:
    """The headline value once it has been refined."""
    return _today(view.contract, *_curve(view, view.contract, BEST_SECONDS))


def _curve(
    view: View, contract: Contract, seconds: float, urgent: bool = False
) -> tuple[Floats, Quote]:
    """Value the bond across the chart and at today's spot, or only at the spot if simulated."""
    spots = np.array([float(contract.market.spot)])
    if not is_simulated(contract.bond, contract.market):
        spots = np.union1d(spots, np.linspace(*share_range(view.record), _POINTS))
    market = replace(contract.market, spot=spots)
    return spots, quote_within(view, seconds, unquoted(contract), market, urgent)


def _today(contract: Contract, spots: Floats, curve: Quote) -> Quote:
    at = np.searchsorted(spots, contract.market.spot)
    return replace(curve, value=np.asarray(curve.value)[at], error=np.asarray(curve.error)[at])


def _numbers(contract: Contract, found: Quote) -> Updates:
    figures = BondValue.of(single_bond(unquoted(contract), contract.market), found)
    error = f", ± {significant(figures.error, 1)}" if figures.error else ""
    return {
        "price": money(figures.price, figures.error),
        "price-note": f"Per 100 of face. {method_title(found.method)}{error}",
        "price-remarks": in_page_words(" ".join(found.notes), BOND_FIELDS),
        "parity": money(figures.parity),
        "parity-note": f"Premium {signed(figures.premium_over_parity, '.1%')}",
        "floor": money(figures.bond_floor),
        "floor-note": f"Premium {signed(figures.premium_over_floor, '.1%')}",
        "clean": money(figures.clean_price, figures.error),
        "clean-note": f"Accrued {money(figures.accrued)}",
    }


def gap_between(one: Quote, other: Quote) -> str:
    gap = float(one.value - other.value)
    return "+" * (gap > 0) + money(gap, float((one.error or 0) + (other.error or 0)))


def _pinned(own: Quote, pinned: Quote) -> Updates:
    return {"pinned": money(pinned.value, pinned.error), "difference": gap_between(own, pinned)}


def _one_close(view: View) -> Updates:
    if not view.contract.bond.call_window:
        return {}
    bond = with_one_close_call(unquoted(view.contract))
    found = quote_within(view, BEST_SECONDS, bond, view.market)
    return {
        "one-close": money(found.value, found.error),
        "one-close-note": f"Off by {gap_between(found, best_quote(view))}",
    }
