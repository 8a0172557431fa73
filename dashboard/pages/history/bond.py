"""A bond's call, put and reset, counted together over the same closes."""

from collections.abc import Iterator
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, urlencode

import numpy as np
from dash import html

from dashboard.components import figure_card, page_link, swatch, table
from dashboard.figures import parts
from dashboard.page import Updates, View
from dashboard.pages.convertible.figures import COLOURS
from dashboard.pages.history.choices import OF_THE_BOND, ClauseTerms
from dashboard.pages.history.study import ClauseHistory
from dashboard.state.bond import read_bond_texts
from dashboard.state.contract import fits_a_link
from dashboard.state.number_text import link_text
from dashboard.state.presets import BOND_PRESETS
from pricing import Consecutive, Count, Rolling
from pricing.book import DAYS_PER_YEAR, price_text, spelled

FIGURE = "history-counts"
_HEAD = ("Clause", "Level", "Count", "Closes to go", "Last met")
_MOST_DRAWN = 750  # Only this many of the latest closes are drawn.
_FROM_THE_EXAMPLE = ("maturity", "coupon", "redemption", "spread", "reset_probability")


class _Counted(NamedTuple):
    name: str
    terms: ClauseTerms
    counted: Count


def layout() -> html.Div:
    figure = figure_card(
        FIGURE, "A bond's three counts", *(c.control() for c in OF_THE_BOND), size="s"
    )
    body = [figure, html.Div(id="history-bond-table")]
    return html.Div(body, id="history-bond", className="card", hidden=True)


def bond_counts(view: View) -> Updates:
    study = ClauseHistory.of(view.all_chosen)
    clauses = list(_clauses(study)) if study and study.references is not None else []
    if not (study and clauses and study.first <= study.now):
        return {FIGURE: parts.message("No close counts for any clause."), "history-bond-table": []}
    rows = table(_HEAD, [_row(study, clause) for clause in clauses], range(1, 5), "Counts")
    return {FIGURE: _figure(study, clauses), "history-bond-table": [rows, _onward(study, clauses)]}


def _clauses(study: ClauseHistory) -> Iterator[_Counted]:
    for choice in OF_THE_BOND:
        name, terms = choice.label.lower(), study.given.get(choice.key)
        if terms:
            closes, of = (each / DAYS_PER_YEAR for each in terms.window)
            shared: dict[str, Any] = {
                "direction": "up" if name == "call" else "down",
                "barrier": terms.barrier * study.reference,
                "strictly": name != "call",
                "window": closes,
            }
            trigger = Rolling(**shared, lookback=of) if closes < of else Consecutive(**shared)
            count = Count.of(trigger, study.restated[study.first : study.now + 1])
            yield _Counted(name, terms, count)


def _row(study: ClauseHistory, clause: _Counted) -> html.Tr:
    count, met = clause.counted, np.flatnonzero(clause.counted.met)
    cells = (
        f"{'≥' if clause.name == 'call' else '<'} {price_text(count.counters[0].level)}",
        f"{count.readings[0, -1]:,.0f} / {clause.terms.window.closes}",
        count.closes_to_go() or "Met today",
        spelled(study.days[study.first + met[-1]]) if len(met) else "Never",
    )
    title = html.Th([swatch(COLOURS[clause.name]), clause.name.title()], scope="row")
    return html.Tr([title, *(html.Td(cell, className="num") for cell in cells)])


def _figure(study: ClauseHistory, clauses: list[_Counted]) -> parts.Figure:
    days = study.days[study.first : study.now + 1][-_MOST_DRAWN:].astype(str).tolist()
    traces, said = [], []
    for clause in clauses:
        readings, needed = clause.counted.readings[0, -_MOST_DRAWN:], clause.terms.window.closes
        shares = np.minimum(100 * readings / needed, 100)
        line = parts.line(
            [], shares, clause.name.title(), COLOURS[clause.name], line={"shape": "hv"}
        )
        traces.append(line | {"x": days})
        said.append(f"the {clause.name}'s count is {readings[-1]:,.0f} ({needed} needed)")
    return parts.figure(
        traces,
        summary=f"On {spelled(study['today'])}, {', '.join(said)}.",
        x=parts.axis("Date", type="date"),
        y=parts.axis("Count (% of needed)", range=[-3, 105], hoverformat=".0f"),
        hovermode="x unified",
        showlegend=True,
    )


def _onward(study: ClauseHistory, clauses: list[_Counted]) -> html.Div:
    example = dict(parse_qsl(BOND_PRESETS["chinese"].query))
    known = max(clause.terms.window.of for clause in clauses)
    recent = tuple(float(f"{close:.12g}") for close in clauses[0].counted.closes[-known:])
    terms: dict[str, Any] = {name: example[name] for name in _FROM_THE_EXAMPLE}
    terms |= {"conversion_price": study.reference, **study.market_terms, "recent": recent}
    for name, (window, barrier), _ in clauses:
        terms |= {f"{name}_window": str(window), f"{name}_barrier": barrier}
    if "reset_window" not in terms:
        del terms["reset_probability"]
    texts = {name: link_text(value) for name, value in terms.items()}
    if not (fits_a_link(recent) and read_bond_texts(texts).contract):
        why = "These clauses make no bond that a link can hold. Check their barriers and windows."
        return html.Div(html.P(why, className="stat-note"), className="toolbar")
    link = page_link(
        "Value the bond from here", "/convertible", urlencode(texts), className="button primary"
    )
    note = (
        "With today's counts. Its maturity, coupons and credit are an example's, so give your own."
    )
    return html.Div([link, html.P(note, className="stat-note")], className="toolbar")
