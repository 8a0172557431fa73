"""What each of a bond's terms is worth, and how the bond ends."""

from typing import Any

from dashboard.components import columns, figure_card, status
from dashboard.figures import parts as fig
from dashboard.page import Updates, View
from dashboard.pages.convertible.figures import endings_figure, terms_figure
from dashboard.pages.convertible.work import (
    BEST_SECONDS,
    NEEDS_THE_GRID,
    grid_plan,
    is_simulated,
    unquoted,
)
from pricing import endings, term_values
from pricing.analytics import PRICES_FOR_THE_ENDINGS

TERMS, ENDINGS_FIGURE = "terms-figure", "endings-figure"
_PRICES_FOR_THE_TERMS = 2.0


def layout() -> list[Any]:
    return [
        columns(
            figure_card(TERMS, "What each term is worth"),
            figure_card(ENDINGS_FIGURE, "How the bond ends"),
        ),
        status("terms"),
        status("ends"),
    ]


def terms(view: View) -> Updates:
    bond = unquoted(view.contract)
    if is_simulated(bond, view.market):
        return {TERMS: fig.message(NEEDS_THE_GRID)}
    grid, cost = grid_plan(view, BEST_SECONDS, _PRICES_FOR_THE_TERMS)
    has = {
        "call": bond.call_window or bond.call_price,
        "put": bond.put_window or bond.put_dates,
        "reset": bond.reset_window,
    }
    found = view.run(cost, term_values, bond, view.market, grid)
    return {TERMS: terms_figure(found, [name for name in has if has[name]])}


def ends(view: View) -> Updates:
    bond = unquoted(view.contract)
    if is_simulated(bond, view.market) or not bond.maturity:
        why = NEEDS_THE_GRID if bond.maturity else "The bond ends today."
        return {ENDINGS_FIGURE: fig.message(why)}
    grid, cost = grid_plan(view, BEST_SECONDS, PRICES_FOR_THE_ENDINGS)
    return {ENDINGS_FIGURE: endings_figure(view.run(cost, endings, bond, view.market, grid))}
