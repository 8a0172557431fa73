"""Reading the visitor's file. The closes go back to the browser, and the server keeps nothing."""

import io
import json
from dataclasses import replace
from typing import Any

import numpy as np
from dash import Dash, Input, Output, State, html, no_update

from dashboard.callbacks.exchange import Reply, Request, in_browser, register_exchange
from dashboard.callbacks.uploads import allowance, decoded
from dashboard.components import attributes
from dashboard.pages.history.choices import CLOSES, MARKET, MOST_CLOSES, packed
from pricing import InvalidInputError, calendar_named
from pricing.book import ChoiceNeeded, History, open_history, reading_seconds
from pricing.words import counted

_OPTIONS = ("column", "date_order", "decimal", "encoding", "count_suspended")
_LABELS = {"dmy": "Day first", "mdy": "Month first", ".": "1,234.5", ",": "1.234,5"}
_ENCODINGS = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
}
_MOST_BUTTONS = 60
_COMPARED = 260  # The calendar is recognised from this many of the latest closes.


def register(app: Dash) -> None:
    chosen = Input("history-choose", "contents"), State("history-choose", "filename")
    in_browser(app, "takeHistory", *chosen)
    outputs = [Output(f"history-{part}", "children") for part in ("file", "problem")]
    register_exchange(app, "history-read", outputs, _answer)


def _answer(request: Request, reply: Reply) -> list[Any]:
    name = str(request.get("name"))[:200]
    try:
        history = _read(request)
        reply |= {"closes": (closes := packed(history)), "market": _market(history)}
        CLOSES.read(closes)
    except InvalidInputError as problem:
        reply.pop("closes", None)
        said, buttons = str(problem), []
        if isinstance(problem, ChoiceNeeded) and problem.options:
            said, buttons = (
                f"{problem.finding} Choose one:",
                [_buttons(problem.field, problem.options)],
            )
        return [no_update, [html.P(f"{name}: {said}"), *buttons]]
    others = [html.P("Read another series:"), _buttons("column", history.others)]
    details = [
        html.Summary([html.Strong(name), f" · {history.column} · {history.summary}"]),
        html.Ul([html.Li(note) for note in history.notes]),
        *(others if history.others else []),
    ]
    warnings = [html.P(warning, className="status") for warning in history.warnings]
    offers: list[Any] = []
    if history.is_encoding_guessed or request.get("encoding"):
        offers.append(_buttons("encoding", list(_ENCODINGS), "Or read it as"))
    if history.suspended:
        said = f"{counted(history.suspended, 'day')} of suspension left out."
        offers.append(_buttons("count_suspended", ["1"], said))
    elif request.get("count_suspended"):
        offers.append(_buttons("count_suspended", [""], "Days of suspension count."))
    return [[html.Details(details), *warnings, *offers], None]


def _read(request: Request) -> History:
    limit, contents = allowance(), request.get("contents")
    content = decoded(contents)
    if contents is None or len(content) > limit.body_bytes:
        size = f"{limit.body_bytes / 1e6:.3g} MB"
        raise InvalidInputError("file", f"It is over {size}. Shorten it, or use parisian replay.")
    file, limits = io.BytesIO(content), replace(limit.limits, rows=min(limit.rows, MOST_CLOSES))
    options: Any = {key: str(request[key]) for key in _OPTIONS if request.get(key)}
    # A closure, because the server would cache the result of a `partial`.
    history: History = limit.run(
        reading_seconds(file, limits), lambda: open_history(file, limits=limits, **options)
    )
    return history


def _buttons(option: str, values: Any, lead: str = "") -> html.Div:
    labels = _LABELS | _ENCODINGS | {"1": "Count them", "": "Leave them out"}
    buttons = [
        html.Button(
            value if option == "column" else labels[value],
            className="button",
            **attributes(data_reread=json.dumps({option: value})),
        )
        for value in values[:_MOST_BUTTONS]
    ]
    return html.Div([html.Span(lead), *buttons] if lead else buttons, className="toolbar")


def _market(history: History) -> str:
    """The first calendar that is open on just the days of the latest closes, if any is."""
    days = history.days[-_COMPARED:]
    every = np.arange(days[0], days[-1] + 1)
    if len(every) <= 2 * _COMPARED:
        for name in MARKET.options:
            if np.array_equal(every[calendar_named(name).is_open(every)], days):
                return name
    return ""
