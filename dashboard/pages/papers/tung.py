"""The part of the page on Tung's thesis."""

from typing import Any

from dash import html

from dashboard.components import card, columns, figure_card, table
from dashboard.page import Updates, View
from dashboard.pages.papers import figures
from dashboard.pages.papers.entries import (
    awaited,
    open_button,
    opener,
    opinions,
    paper_head,
    printed,
    verdict,
)
from pricing import Floats
from pricing.papers import Printed, furthest
from pricing.papers import tung as study
from pricing.words import all_terms

TITLE, ANCHOR = "Tung", "tung"
KINDS = ("cumulative", "consecutive")
FIGURES = {
    "4.1": "cumulative, the fractional window",
    "4.2": "consecutive, the fractional window",
    "4.3": "cumulative, spot 60",
    "4.4": "cumulative, spot 95",
    "4.5": "consecutive, spot 60",
    "4.6": "consecutive, spot 95",
    "4.7": "price against the window",
}
_WINDOW_CONTRACTS = ("4.6", "4.4")


def layout() -> list[Any]:
    contract = (
        "A down-and-out call. Spot and strike 80, barrier 70, a one-month window, one year, "
        "rate 10%."
    )
    cards = [
        figure_card(
            figure_id(figure), f"Figure {figure}: {title}", html.Div(id=f"{figure_id(figure)}-open")
        )
        for figure, title in FIGURES.items()
    ]
    return [
        paper_head(ANCHOR, TITLE, "Pricing Parisian-Type Options, a master's thesis of 2003."),
        card(
            "Table 4.1: prices against volatility",
            html.Div(id="table-4-1"),
            html.Div(id="table-4-1-verdict"),
            columns(*(awaited(f"table-4-1-{kind}") for kind in KINDS)),
            note=contract,
        ),
        *(columns(*cards[at : at + 2]) for at in range(0, len(cards), 2)),
    ]


def figure_id(figure: str) -> str:
    return "figure-" + figure.replace(".", "-")


def table_4_1(view: View) -> Updates:
    """Show Table 4.1. The second step adds the thesis's trees, computed afresh."""
    redone = _priced(view, study.table_trees()) if view.step else None
    return {"table-4-1": _table(redone), "table-4-1-verdict": _verdict()}


def check(kind: str, view: View) -> Updates:
    entry = furthest("Tung Table", kind)
    return {f"table-4-1-{kind}": opinions(view, entry, f"{kind}, σ = {entry.market.vol:.0%}")}


def trees(figure: str, view: View) -> Updates:
    if figure == "4.7":
        entry, curves = study.figure_entry(_WINDOW_CONTRACTS[0]), []
        for each in map(study.figure_entry, _WINDOW_CONTRACTS):
            months, run = study.window_trees(each)
            curves.append((each, study.window_prices(each), (months, _priced(view, run))))
        drawn = figures.against_window(curves)
    else:
        entry, (steps, runs) = study.figure_entry(figure), study.figure_trees(figure)
        prices = {scheme: _priced(view, run) for scheme, run in runs.items()}
        drawn = figures.against_steps(entry, steps, prices)
    id = figure_id(figure)
    drawn["terms"] = "" if figure == "4.7" else all_terms(entry.option, entry.market)
    return {id: drawn, f"{id}-open": open_button(entry.option, entry.market)}


def _priced(view: View, run: study.Trees) -> Floats:
    return view.run(run.seconds, study.tree_prices, run)


def _table(prices: Floats | None) -> html.Div:
    pairs = zip(study.table_entries("tree"), study.table_entries("simulation"), strict=True)
    rows = [
        (
            f"{tree.option.trigger.kind.capitalize()}, σ = {tree.market.vol:.0%}",
            opener(f"{tree.computed:.4f}", tree.option, tree.market, className="computed"),
            printed(simulation, 4),
            printed(tree, 4),
            html.Span("…" if prices is None else f"{prices[row]:.4f}", id=f"redone-{row}"),
            f"{tree.vanilla:.4f}",
        )
        for row, (tree, simulation) in enumerate(pairs)
    ]
    redone = f"Its tree redone, {study.THESIS_STEPS} steps"
    head = ("Contract", "Computed", "Printed simulation", "Printed tree", redone, "Vanilla call")
    return table(head, rows, range(1, len(head)), label="Table 4.1 of Tung")


def _verdict() -> html.Dl:
    simulated = [e for e in study.table_entries("simulation") if _is_consecutive(e)]
    above = next(entry for entry in simulated if entry.published > entry.vanilla)
    nearness = max(abs(entry.published / entry.vanilla - 1) for entry in simulated)
    return verdict(
        (
            "What settles the simulation",
            f"A knock-out cannot be worth more than its vanilla, but at σ = {above.market.vol:.0%} "
            f"the table has {above.published} against {above.vanilla:.4f}. Every simulated "
            f"consecutive price is within {nearness:.1%} of the vanilla, as if it were hardly ever "
            "knocked out.",
        ),
        (
            "What settles the tree",
            f"The tree is sound but has not converged. With {study.THESIS_STEPS} steps and the "
            "window rounded (down for cumulative, up for consecutive) it gives the printed values "
            "to about 0.001, except at σ = 30%. It counts a node on the barrier as beyond, so its "
            "error shrinks only like one over √steps, as Figures 4.3 to 4.6 show.",
        ),
    )


def _is_consecutive(entry: Printed) -> bool:
    return entry.option.trigger.kind == "consecutive"
