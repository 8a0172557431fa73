"""The part of the page on Dassios and Lim's two-sided Parisian time."""

from itertools import groupby
from typing import Any

import numpy as np
from dash import html

from dashboard.components import card, columns, figure_card, stage, table
from dashboard.components.words import significant
from dashboard.page import Updates, View
from dashboard.pages.papers import figures
from dashboard.pages.papers.entries import (
    awaited,
    badge,
    open_button,
    opener,
    opinions,
    paper_head,
    printed,
    verdict,
)
from pricing import tail_rate
from pricing.analytics import brownian_trade
from pricing.papers import MATERIAL, furthest, printed_prices
from pricing.papers import dassios_lim as study
from pricing.words import duration

TITLE, ANCHOR = "Dassios and Lim", "dassios-lim"
_TABLE_2 = "Dassios-Lim Table 2"


def layout() -> list[Any]:
    citation = (
        "An analytical solution for the two-sided Parisian stopping time, its asymptotics and the "
        "pricing of Parisian options."
    )
    survival = (
        "The chance of no trigger by time t, for standard Brownian motion from the barrier with a "
        "window of 1. Each computed value opens a contract with that chance of survival."
    )
    prices = (
        "A call that knocks in after a stay on either side of 90. Strike 95, one year, rate 5%, "
        "volatility 20%. Each column is a window, and printed prices are grey."
    )
    one, two = (brownian_trade(two_sided, 0.0, 20.0) for two_sided in (False, True))
    return [
        paper_head(ANCHOR, TITLE, citation),
        card(
            "Table 2: the two-sided knock-in call",
            html.Div(id="table-2"),
            columns(html.Div(id="table-2-verdict"), awaited("table-2-opinions")),
            note=prices,
        ),
        card(
            "Table 1: survival",
            html.Div(id="table-1-verdict"),
            html.Div(id="table-1"),
            note=survival,
        ),
        stage(
            columns(
                figure_card(
                    "figure-1",
                    "Figure 1: the two densities",
                    open_button(*one, "Open the one-sided contract"),
                ),
                figure_card(
                    "figure-2",
                    "Figure 2: the exponential tail",
                    open_button(*two, "Open the two-sided contract"),
                ),
            )
        ),
    ]


def results() -> Updates:
    return {
        "table-1": _table_1(),
        "table-1-verdict": _table_1_verdict(),
        "table-2": _table_2(),
        "table-2-verdict": _table_2_verdict(),
        "figure-1": figures.densities(*study.figure_1()),
        "figure-2": figures.tail(*study.figure_2(), study.table_1(True), tail_rate()),
    }


def check(view: View) -> Updates:
    entry = furthest(_TABLE_2, "two_sided_min")
    which = f"spot {entry.market.spot:g}, window {duration(float(entry.option.trigger.window))}"
    return {"table-2-opinions": opinions(view, entry, which)}


def _table_1() -> html.Div:
    def cells(column: study.SurvivalColumn, row: int) -> list[Any]:
        time, gap = float(column.times[row]), column.gaps[row]
        link = opener(f"{column.computed[row]:.6f}", *brownian_trade(column.two_sided, 0.0, time))
        marked = gap > MATERIAL * column.computed[row]
        return [link, f"{column.published[row]:.6f}", badge(f"{gap:+.6f}", marked)]

    two, one = study.table_1(True), study.table_1(False)
    head = ["t", "Two-sided", "Printed", "Difference", "One-sided", "Printed", "Difference"]
    rows = [[f"{t:.1f}", *cells(two, row), *cells(one, row)] for row, t in enumerate(two.times)]
    return table(head, rows, range(1, 7), label="Table 1 of Dassios and Lim", className="dense")


def _table_1_verdict() -> html.Dl:
    two, one = study.table_1(True), study.table_1(False)
    at = two.times.tolist().index(2.0)
    reproduced = np.abs(study.table_1_by_midpoints() - two.published).max()
    return verdict(
        (
            "What settles it",
            f"At t = 2 the paper's own density integrates by hand to 1 − 2/π = "
            f"{two.computed[at]:.6f} and 1 − 1/π = {one.computed[at]:.6f}. The table has "
            f"{two.published[at]:.6f} and {one.published[at]:.6f}.",
        ),
        (
            "The cause",
            f"The midpoint rule with the paper's step of {study.PAPER_STEP} misses part of the "
            f"density's spike at t = 1. It gives the whole two-sided column as printed, to within "
            f"{significant(reproduced, 1)}.",
        ),
        (
            "Who agrees",
            "The paper's recursion and a Laplace inversion, to within "
            f"{significant(max(two.disagreement, one.disagreement), 1)}.",
        ),
    )


def _table_2() -> html.Div:
    rows, windows = [], []
    for spot, group in groupby(printed_prices(_TABLE_2), key=lambda entry: entry.market.spot):
        entries = list(group)
        windows = [duration(float(entry.option.trigger.window)) for entry in entries]
        cells = [
            [opener(f"{e.computed:.6f}", e.option, e.market, className="computed"), printed(e, 6)]
            for e in entries
        ]
        rows.append([f"{spot:g}", *cells, f"{entries[0].vanilla:.6f}"])
    head = ["Spot", *windows, "Vanilla call"]
    return table(head, rows, range(1, len(head)), label="Table 2 of Dassios and Lim")


def _table_2_verdict() -> html.Details:
    """Return the verdict on Table 2, folded away so that a class can be asked first."""
    entries = printed_prices(_TABLE_2)
    above = next(entry for entry in entries if entry.published > entry.vanilla)
    shortfall = max(1 - entry.computed / entry.vanilla for entry in entries)
    findings = verdict(
        (
            "What settles it",
            f"A knock-in cannot be worth more than its vanilla, but at a spot of "
            f"{above.market.spot:g} the table has {above.published:.2f} "
            f"against {above.vanilla:.2f}.",
        ),
        (
            "What to expect",
            "In a year, a stay of two months or less on one side or the other is all but certain, "
            f"so every price is at most about {shortfall:.1%} below the vanilla.",
        ),
        (
            "Who agrees",
            "Every method that covers the contract, the paper's own recursion and tail among them.",
        ),
    )
    question = html.Summary("Which printed row cannot be right? Show the answer")
    return html.Details([question, findings], className="question")
