"""The History page: a clause counted over real closes, and the chance of its trigger from there."""

from typing import Any

import numpy as np
from dash import dcc, html

from dashboard.callbacks.uploads import allowance
from dashboard.components import (
    attributes,
    figure_card,
    figure_output,
    page_head,
    page_link,
    set_button,
    stat,
    stats,
    status,
    toolbar,
)
from dashboard.components.shell import exchange
from dashboard.components.words import percent
from dashboard.figures.parts import message
from dashboard.page import Page, Updates, View
from dashboard.pages.history import bond, choices, upload
from dashboard.pages.history.control_props import control_props
from dashboard.pages.history.figures import chance_figure, closes_figure
from dashboard.pages.history.onward import price_query
from dashboard.pages.history.samples import CREDIT, SAMPLES
from dashboard.pages.history.study import ClauseHistory
from pricing import trigger_law
from pricing.analytics import estimate_law_seconds
from pricing.book import DAYS_PER_YEAR, condition, price_text, prospect, spelled, standing
from pricing.words import counted

_LEDE = "Count a clause over daily closes: where does it stand, and how likely is the trigger?"
_ABSENT = "This link was made from a file, which stays in its owner's browser. Drop the file here."
_NO_BARRIER = "Give the clause's barrier, as a price or as a percentage such as 130%."
_NO_CONVERSION = "The barrier is a percentage. Give the conversion price, from the first close on."
_NO_CLOSES = message("There are no closes yet.")


def layout() -> list[Any]:
    clause = html.Section(
        [
            html.Header([html.H2("The clause"), html.P(id="history-terms", className="muted")]),
            *(choice.control() for choice in choices.OF_THE_CLAUSE),
            html.P(id="history-story", className="note"),
        ],
        id="history-clause",
        className="card",
    )
    outlook = figure_card(
        "history-chances",
        "The chance of a trigger from today, risk-neutral",
        *(choice.control() for choice in choices.OF_THE_OUTLOOK),
        size="s",
    )
    closes = figure_card("history-closes", html.Span(id="history-title"))
    body = [
        _verdict(),
        closes,
        clause,
        html.Div([bond.layout(), outlook, status("outlook")], id="history-ahead"),
    ]
    return [
        page_head("History", _LEDE),
        _source(),
        html.Div(body, id="history-body"),
        html.P(id="history-credit", className="muted"),
        *exchange("history-read"),
    ]


def _source() -> html.Section:
    cleared = {c.key: c.default_text for c in choices.CHOICES if c is not choices.SOURCE}
    samples = []
    for key, sample in SAMPLES.items():
        button: Any = set_button(sample.button, sample=key, **cleared)
        button.id = f"history-{key}"
        samples.append(button)
    choose = dcc.Upload(html.Button("Choose a file", className="button primary"), "history-choose")
    paste = html.Textarea(
        id="history-paste",
        rows=1,
        placeholder="or drop or paste here",
        **attributes(aria_label="Paste dates and closes"),
    )
    return html.Section(
        [
            toolbar(
                choose, paste, html.Div([html.Span("Samples"), *samples], id="history-samples")
            ),
            html.P(_ABSENT, id="history-absent", className="note"),
            html.Div(id="history-problem", className="status", role="alert"),
            html.Div(id="history-file"),
        ],
        id="history-source",
        className="card",
        **attributes(aria_label="The closes", data_limit=allowance().body_bytes),
    )


def _verdict() -> html.Section:
    numbers = stats(
        stat("Today", "history-count", spoken=True),
        stat("Trigger", "history-trigger"),
        stat("Chance of a trigger", "history-chance"),
        html.Div(id="history-onward"),
    )
    return html.Section(
        [html.P(id="history-state"), numbers],
        id="history-verdict",
        className="card",
        **attributes(aria_label="Where the count stands"),
    )


page = Page(
    path="/history",
    title="History",
    layout=layout,
    choices=choices.CHOICES,
    panel=False,
    control_props=control_props,
)
page.callbacks(upload.register)


@page.view(
    *(f"history-{part}" for part in ("state", "title", "terms", "story", "credit", "onward")),
    *(f"history-{part}{note}" for part in ("count", "trigger") for note in ("", "-note")),
    figure_output("history-closes"),
)
def count(view: View) -> Updates:
    study = ClauseHistory.of(view.all_chosen)
    if study is None:
        return {"history-closes": _NO_CLOSES, "history-credit": ""}
    sample, so_far = study.sample, study.so_far
    credit = CREDIT if sample else ""
    first, *rest = standing(so_far), prospect(so_far, study["today"], study.calendar, study.wait)
    if not study.has_barrier:
        first, rest = _NO_CONVERSION if study.percent else _NO_BARRIER, []
    elif so_far.triggered_at is not None:
        first, rest = f"It triggered on {spelled(study.days[study.triggered_at])}.", [first, *rest]
    return {
        "history-state": [html.Strong(first), "".join(f" {sentence}" for sentence in rest)],
        "history-title": sample.title if sample else "Your closes",
        "history-story": sample.story if sample else "",
        "history-credit": credit or "Your file stays in this browser. The server keeps nothing.",
        "history-terms": _terms(study) if study.has_barrier else "",
        "history-closes": closes_figure(study) | {"terms": f"{_terms(study)} {credit}"},
        "history-onward": _onward(study, view),
        **_count_today(study),
        **_trigger(study),
    }


def _terms(study: ClauseHistory) -> str:
    share = f", which is {study.percent:g}% of today's conversion price" if study.percent else ""
    return f"It triggers when {condition(study.whole.counters[0])}{share}."


def _count_today(study: ClauseHistory) -> Updates:
    reading, against = f"{study.reading:,}", f" of {study['needed']:,} needed"
    if (
        study["clause"] == "average"
        and study.reading
        and not np.isnan(mean := study.so_far.averages[-1])
    ):
        reading, against = price_text(mean, 6), " on average"
    close = f"{spelled(study['today'])} closed at {price_text(study.closes[study.now], 7)}"
    shown = [reading, html.Span(against, className="history-of")]
    return {"history-count": shown, "history-count-note": close}


def _trigger(study: ClauseHistory) -> Updates:
    if (at := study.triggered_at) is None:
        verdict, note = "None", f"Not triggered by {spelled(study.days[-1])}"
    elif at > study.now:
        verdict, note = "Not yet", f"It came on {spelled(study.days[at])}"
    else:
        ago = f"{counted(study.now - at, 'close')} ago" if at < study.now else "today"
        verdict, note = spelled(study.days[at]), f"Triggered {ago}"
    return {"history-trigger": verdict, "history-trigger-note": note}


def _onward(study: ClauseHistory, view: View) -> list[Any]:
    query = price_query(study, view.contract)
    if query is None:
        return [
            html.P("A link cannot hold this clause. Price it in Python.", className="stat-note")
        ]
    passed = study.so_far.met.any() and not study.is_met
    note = (
        "From today's count, without the past trigger" if passed else "With today's spot and count"
    )
    link = page_link("Price from here", "/", query, className="button primary")
    return [link, html.P(note, className="stat-note")]


@page.view("history-chance", "history-chance-note", figure_output("history-chances"))
def outlook(view: View) -> Updates:
    study = ClauseHistory.of(view.all_chosen)
    if study is None or not study.has_barrier:
        return {"history-chances": message(_NO_BARRIER) if study else _NO_CLOSES}
    if study.is_met:
        return {
            "history-chance": "Met",
            "history-chance-note": "The condition holds today",
            "history-chances": message(
                "The condition holds today. Move today back to see it come."
            ),
        }
    claim = study.claim_on_trigger
    times = np.arange(1, study["ahead"] + 1) / DAYS_PER_YEAR
    seconds = estimate_law_seconds(claim.option, claim.market, times)
    # The server caches the results of a function, but not of a closure.
    work = trigger_law if study.sample else lambda *terms: trigger_law(*terms)
    law = view.run(seconds, work, claim.option, claim.market, times)
    chances, error = 1 - law.survival, 0.0 if law.error is None else float(law.error.max())
    again = "Again, within" if study.so_far.met.any() else "Within"
    return {
        "history-chance": percent(chances[-1]),
        "history-chance-note": f"{again} {counted(len(chances), 'close')}, risk-neutral",
        "history-chances": chance_figure(study, chances, error) | {"terms": _terms(study)},
    }


page.view(figure_output(bond.FIGURE), "history-bond-table")(bond.bond_counts)
