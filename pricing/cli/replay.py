"""`parisian replay`: a trigger's clock over a file of closes."""

import argparse
import dataclasses
import json
from typing import Any

import numpy as np

from pricing.analytics.replay import Watched
from pricing.cli.streams import DONE, STANDARD, opened_input, opened_output, say
from pricing.contracts.calendars import WEEKDAYS, Calendar, calendar_named
from pricing.contracts.fields import FIELDS, LEVEL_FIELDS
from pricing.contracts.triggers import TRIGGERS, Trigger
from pricing.errors import InvalidInputError
from pricing.history import History, open_history
from pricing.history.references import Level, read_references, references_on, restated
from pricing.history.words import prospect, standing
from pricing.notation.dates import ORDERS, looks_like_date, parse_date
from pricing.notation.values import DAYS_PER_YEAR, USUAL, Fixings, is_empty, parse_field
from pricing.numerics.arrays import Floats
from pricing.numerics.decimals import percent_of

_EXAMPLE = 'parisian replay aapl.csv --direction up --barrier 230 --window "15 of 30"'
_READING = ("date_order", "decimal", "encoding", "sheet", "count_suspended")


def _terms(*triggers: type[Trigger]) -> dict[str, bool]:
    """Map each field that any of the triggers has to whether it is required."""
    own = {
        f.name: f.default is dataclasses.MISSING for t in triggers for f in dataclasses.fields(t)
    }
    return {name: own[name] for name in FIELDS if name in own}


def register(commands: Any) -> None:
    replay = commands.add_parser(
        "replay",
        help="count a clause over a file of closes",
        description="Say when a trigger came in a file of daily closes, or where its count stands."
        f"\nFor example: {_EXAMPLE}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    replay.set_defaults(run=_replay)
    add = replay.add_argument
    add("file", metavar="FILE", nargs="?", default=STANDARD, help="dates and closes; - is stdin")
    add("--kind", help=f"{', '.join(TRIGGERS)} (default: rolling with a lookback, else the first)")
    for name in _terms(*TRIGGERS.values()):
        flags = dict.fromkeys((f"--{name.replace('_', '-')}", f"--{name}"))
        form: Any = (
            {"action": "store_const", "const": "true"}
            if FIELDS[name].is_flag
            else {"metavar": "VALUE"}
        )
        add(*flags, **form, help=FIELDS[name].help.replace("%", "%%"))
    add(
        "--reference-price",
        "--conversion-price",
        metavar="PRICE",
        action="append",
        default=[],
        help="what a level such as 130%% is a share of. Repeat it as DATE=PRICE for each change.",
    )
    add("--count-suspended", action="store_true", help="count days when the share was suspended")
    add("--start", metavar="DATE", help="the first date that counts")
    add("--column", metavar="NAME", help="the heading, number or ticker of the closes")
    add("--calendar", metavar="NAME", default=WEEKDAYS, help="dates the coming closes, as NYSE")
    add("--format", choices=("text", "csv", "json"), default="text", help="csv: each day's count")
    add("--date-order", default="", choices=ORDERS, help="for dates such as 03/04/2027")
    add("--decimal", metavar="MARK", default="", choices=(".", ","), help=". or , as in 1,234")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1250")
    add("--sheet", metavar="NAME", help="of a workbook (default: the first with closes)")


def _replay(arguments: argparse.Namespace) -> int:
    start = arguments.start and parse_date("start", arguments.start, arguments.date_order)
    calendar = calendar_named(arguments.calendar)
    with opened_input(arguments.file, what="history") as file:
        options = {name: getattr(arguments, name) for name in _READING}
        history = open_history(file, arguments.column, start=start, **options)
    say(history.summary, *history.notes, *(f"Warning: {text}" for text in history.warnings))
    say(*["To count the suspended days, give --count-suspended."] * bool(history.suspended))
    say(*["To name the file's encoding, give --encoding."] * history.is_encoding_guessed)
    history = history.since(start) if start else history
    levels, references = _levels(arguments, history)
    closes = history.closes if references is None else restated(history.closes, references)
    watched = Watched.of(_trigger(arguments, levels, history, calendar), closes)
    write = {"text": _as_text, "csv": _as_csv, "json": _as_json}[arguments.format]
    with opened_output(STANDARD) as output:
        output.write(f"{write(history, watched, calendar)}\n".encode())
    return DONE


def _levels(
    arguments: argparse.Namespace, history: History
) -> tuple[dict[str, float], Floats | None]:
    """Return today's levels as prices, and each day's reference price.

    The reference prices are None unless the levels are given as percentages.
    """
    texts = {name: getattr(arguments, name, None) for name in LEVEL_FIELDS}
    levels = {
        name: Level.read(name, str(text)) for name, text in texts.items() if not is_empty(text)
    }
    given, listed = (
        read_references(" ".join(arguments.reference_price), arguments.date_order),
        history.conversion_prices,
    )
    if not any(level.is_percent for level in levels.values()):
        if given or listed is not None:
            say(
                "Warning: the barrier is a fixed price. To follow the conversion price, write 130%."
            )
        return {name: level.value for name, level in levels.items()}, None
    if not all(level.is_percent for level in levels.values()):
        raise InvalidInputError("barrier2", "Give both levels as percentages, or both as prices.")
    if not given and listed is None:
        reason = "--reference-price is missing, and the barrier is a share of it. Give a price."
        raise InvalidInputError("reference_price", reason)
    references = references_on(history.days, listed, given)
    if given.get(None, references[0]) != references[0]:
        say(f"Warning: the reference price starts at {references[0]:g}, not at {given[None]:g}.")
    if np.ptp(references):
        say("The reference price changes, and each close is compared with its own day's level.")
    return {
        name: percent_of(each.value, references[-1]) for name, each in levels.items()
    }, references


def _trigger(
    arguments: argparse.Namespace, levels: dict[str, float], history: History, calendar: Calendar
) -> Trigger:
    texts = {n: text for n in _terms(*TRIGGERS.values()) if (text := getattr(arguments, n))}
    # Counting begins after the date in `watch_from`, but the trigger may come on its own date.
    for name, days_earlier in (("watch_from", 0), ("trigger_from", 1)):
        if looks_like_date(texts.get(name)):
            day = np.datetime64(parse_date(name, texts[name], arguments.date_order)) - days_earlier
            to_come = max(calendar.trading_days(history.days[-1], day), 0)
            texts[name] = f"{np.count_nonzero(history.days <= day) + to_come}d"
    terms: dict[str, Any] = {
        name: parse_field(name, text, USUAL) for name, text in texts.items() if name not in levels
    } | levels
    among = getattr(terms.get("window"), "of", 0)
    kind = parse_field("kind", arguments.kind)
    kind = kind or ("rolling" if among > 0 or "lookback" in terms else "consecutive")
    for name, value in terms.items():
        if isinstance(value, Fixings):
            terms[name] = value / DAYS_PER_YEAR
        elif FIELDS[name].unit == "years" and texts[name].strip().isdigit() and value:
            say(f"Warning: {name} is {value:g} years. For closes, write {value:g}d.")
    if among > 0 and (kind, round(terms["window"] * DAYS_PER_YEAR)) != ("consecutive", among):
        lookback = terms.setdefault("lookback", among / DAYS_PER_YEAR)
        if round(lookback * DAYS_PER_YEAR) != among:
            raise InvalidInputError("lookback", "lookback differs from the window's. Leave it out.")
    own = _terms(TRIGGERS[kind])
    for name in terms.keys() - own:
        raise InvalidInputError(name, f"{kind} has no {name}. Leave it out, or give another kind.")
    for name, required in own.items():
        if required and terms.get(name) is None:
            raise InvalidInputError(name, f"--{name} is missing. For example: {_EXAMPLE}")
    return TRIGGERS[kind](**{name: value for name, value in terms.items() if value is not None})


def _as_text(history: History, watched: Watched, calendar: Calendar) -> str:
    at, last = watched.triggered_at, history.days[-1]
    verdict = "Not triggered." if at is None else f"Triggered on {history.days[at]}."
    ahead = prospect(watched.count, last, calendar, watched.wait)
    return f"{verdict}\nAt the close of {last}: {standing(watched.count)} {ahead}"


def _as_csv(history: History, watched: Watched, _: Calendar) -> str:
    at, triggered = watched.triggered_at, np.zeros(len(history.days), dtype=int)
    triggered[len(triggered) if at is None else at :] = 1
    columns = history.days, history.closes, watched.clock, triggered
    rows = (",".join(map(str, row)) for row in zip(*(c.tolist() for c in columns), strict=True))
    return "\n".join(["date,close,clock,triggered", *rows])


def _as_json(history: History, watched: Watched, _: Calendar) -> str:
    at = watched.triggered_at
    found = {
        "column": history.column,
        "closes": len(history.days),
        "first": str(history.days[0]),
        "last": str(history.days[-1]),
        "last_close": history.closes[-1],
        "clock": int(watched.clock[-1]),
        "triggered_on": None if at is None else str(history.days[at]),
        "closes_to_go": watched.closes_to_go,
        "warnings": history.warnings,
    }
    return json.dumps(found, indent=2)
