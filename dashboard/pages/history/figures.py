"""The closes with their clock, and the chance of a trigger from today."""

from typing import Any

import numpy as np

from dashboard.components.words import percent
from dashboard.figures import parts
from dashboard.figures.parts import BARRIER, INK, MUTED, OPTION, SURFACE, TRIGGER, Figure, Part
from dashboard.pages.history.study import ClauseHistory
from pricing import Floats
from pricing.book import price_text, spelled
from pricing.words import counted

_MOST_DRAWN = 1_500
_IN_FULL = 260  # This many closes before today, and before the trigger, are never thinned.
_LATER = 0.3  # the opacity of what comes after today or before the start


def _drawn(study: ClauseHistory) -> Any:
    """Return the indices of the closes to draw. A long history keeps each block's extremes."""
    size = len(study.closes)
    if size <= _MOST_DRAWN:
        return np.arange(size)
    stretch = -(-2 * size // _MOST_DRAWN)
    starts = np.arange(0, size - stretch + 1, stretch)
    blocks = study.closes[: len(starts) * stretch].reshape(-1, stretch)
    kept = [
        starts + blocks.argmin(axis=1),
        starts + blocks.argmax(axis=1),
        [0, min(study.first, size - 1), size - 1],
    ]
    for end in (study.now, study.triggered_at or 0):
        kept.append(np.arange(max(end - _IN_FULL, 0), end + 1))
    return np.unique(np.concatenate(kept))


def _dated(trace: Part, days: Any) -> Part:
    return trace | {"x": days.astype(str).tolist()}


def closes_figure(study: ClauseHistory) -> Figure:
    drawn, days, whole = _drawn(study), study.days, study.whole
    if not study.has_barrier:
        line = _dated(parts.line([], study.closes[drawn], "Close", INK, width=1.5), days[drawn])
        x, y = parts.axis("Date", type="date"), parts.axis("Close")
        return parts.figure([line], summary=study.history.summary, x=x, y=y)
    watched = drawn[drawn >= study.first]
    past, later = watched[watched <= study.now], watched[watched >= study.now]
    averaged = study["clause"] == "average"

    def lines(
        values: Floats, name: str, colour: str, width: float, clock: bool = False
    ) -> list[Part]:
        """Draw `values`, which begin at the start, strongly up to today and faintly after it."""
        traces = []
        for at, alpha, suffix in ((later, _LATER, ", after today"), (past, 1, "")):
            trace = parts.line(
                [],
                values[at - study.first],
                name + suffix,
                parts.faint(colour, alpha),
                width=width,
                showlegend=not (suffix or clock),
            )
            if clock:
                trace |= {
                    "yaxis": "y2",
                    "fill": "tozeroy",
                    "fillcolor": parts.faint(colour, alpha / 5),
                }
                trace["line"]["shape"] = "hv"
            traces += [_dated(trace, days[at])] if len(at) > 1 or not suffix else []
        return traces

    traces = lines(study.closes[study.first :], "Close", INK, 1.5)
    scale = _level_by_day(study) / study["level"]
    if np.ptp(scale):
        level = parts.line(
            [], _level_by_day(study)[drawn], "Barrier", BARRIER, "dot", 1.5, line={"shape": "hv"}
        )
        traces.append(_dated(level, days[drawn]))
    averages = whole.averages * scale[study.first :]
    if study.first:
        before, faint = drawn[drawn <= study.first], parts.faint(INK, _LATER)
        trace = parts.line([], study.closes[before], "Close, before the start", faint, width=1.5)
        traces.append(_dated(trace, days[before]) | {"showlegend": False})
    if averaged:
        traces += lines(averages, f"Average of {study['needed']}", OPTION, 2.5)
    else:
        traces += _counted(study, past)
        traces += lines(whole.readings[0], "Count", OPTION, 2, clock=True)
    traces += _trigger(study, averages if averaged else study.closes[study.first :])
    return parts.figure(
        traces,
        summary=_summary(study),
        x=parts.axis(
            "Date",
            type="date",
            range=[str(days[0] - 1), str(days[-1] + 1)],
            anchor="y" if averaged else "y2",
            hoverformat="%a %-d %b %Y",
            ticklabelstandoff=6,  # clear of the count's zero
        ),
        y=parts.axis(
            study.sample.unit if study.sample else "Close", domain=[0.3 * (not averaged), 1]
        ),
        revision=f"{days[0]}{days[-1]}{study.closes[-1]}",
        shapes=_rules(study),
        hovermode="x unified",
        hoversubplots="axis",
        **({} if averaged else {"yaxis2": _clock_axis(study)}),
    )


def _level_by_day(study: ClauseHistory) -> Floats:
    if study.percent and study.references is not None:
        return study.percent / 100 * study.references
    return np.full(len(study.days), study["level"])


def _clock_axis(study: ClauseHistory) -> Part:
    top = max(study["needed"] * 1.45, study.whole.readings.max(initial=0) * 1.05)
    return parts.axis("Count", domain=[0, 0.24], range=[0, top], nticks=4, tickformat="d")


def _counted(study: ClauseHistory, past: Any) -> list[Part]:
    """Dots on the closes beyond the barrier: filled while they are in today's count."""
    beyond = past[study.whole.counters[0].beyond(study.whole.closes[past - study.first])]
    memory = study.reading if study["clause"] == "consecutive" else len(study.so_far.recent)
    counts = beyond > study.now - memory
    hollow = {"color": SURFACE, "line": {"color": BARRIER, "width": 1.2}, "size": 6}
    filled = {"size": 8, "line": {"color": SURFACE, "width": 0.5}}
    return [
        _dated(parts.points([], study.closes[at], name, BARRIER, marker=look), study.days[at])
        | {"hoverinfo": "skip"}
        for at, name, look in (
            (beyond[counts], "Counts today", filled),
            (beyond[~counts], "No longer counts", hollow),
        )
        if len(at)
    ]


def _trigger(study: ClauseHistory, watched: Floats) -> list[Part]:
    if (at := study.triggered_at) is None:
        return []
    name, day = "Trigger" if at <= study.now else "Later trigger", study.days[[at]]
    look = {"symbol": "diamond", "size": 14}
    marks = [parts.points([], watched[[at - study.first]], name, TRIGGER, marker=look)]
    if study["clause"] != "average":
        on_clock = parts.points([], [study["needed"]], name, TRIGGER, marker=look, yaxis="y2")
        marks.append(on_clock | {"showlegend": False})
    return [_dated(mark, day) | {"hoverinfo": "skip"} for mark in marks]


def _rules(study: ClauseHistory) -> list[Part]:
    today: Any = str(study.days[study.now])
    left = {"xanchor": "left", "textposition": "start"}
    rules = [parts.horizontal(study["level"], f"Barrier {price_text(study['level'])}", BARRIER)]
    rules = [] if np.ptp(_level_by_day(study)) else rules
    if study["clause"] != "average":
        needed = f"{study['needed']:,} needed"
        rules.append(parts.horizontal(study["needed"], needed, TRIGGER, yref="y2"))
    for rule in rules:
        rule["label"] |= left
    side = "left" if study.now > 0.9 * len(study.days) else "right"
    rules.append(parts.vertical(today, "Today", MUTED, side, yref="paper"))
    if study["clause"] in ("rolling", "average") and len(study.so_far.closes):
        oldest: Any = str(study.days[study.now + 1 - len(study.so_far.recent)])
        rules.append(parts.band(oldest, today, OPTION))
    return rules


def _summary(study: ClauseHistory) -> str:
    at, end = study.triggered_at, spelled(study.days[-1])
    verdict = f"No trigger by {end}" if at is None else f"Triggered on {spelled(study.days[at])}"
    verdict += ", after today" * (at is not None and at > study.now)
    shaded = ""
    if study["clause"] in ("rolling", "average") and len(study.so_far.closes):
        shaded = f" The band holds the last {counted(len(study.so_far.recent), 'close')}."
    thinned = " Far from today, only highs and lows are drawn." * (len(study.days) > _MOST_DRAWN)
    return f"{verdict}.{shaded}{thinned}"


def chance_figure(study: ClauseHistory, chances: Floats, error: float) -> Figure:
    """Draw `chances`, the probabilities of a trigger by each of the coming closes."""
    days = study.calendar.following(study["today"], len(chances))
    bars = {
        "type": "bar",
        "name": "Chance by then",
        "x": list(range(1, len(days) + 1)),
        "y": parts.array(chances),
        "customdata": [spelled(day) for day in days],
        "hovertemplate": "By %{customdata}: %{y:.1%}<extra></extra>",
        "marker": {"color": OPTION},
    }
    ticks = list(range(len(days)))[:: -max(-(-len(days) // 5), 1)]
    labels = [f"{at + 1}<br>{days[at].item().day} {days[at].item():%b}" for at in ticks]
    earliest = min(study.wait + (study.so_far.closes_to_go() or len(days)), len(days))
    marks = sorted({earliest, (earliest + len(days)) // 2, len(days)})
    said = ", ".join(f"{percent(chances[at - 1])} within {counted(at, 'close')}" for at in marks)
    simulated = f" By simulation, ± {error:.1%}." if error >= 0.0005 else ""
    caveat = study.calendar.caveat(study["today"], days[-1])
    return parts.figure(
        [bars],
        summary=f"{said}. Risk-neutral, at a volatility of {study['own_vol']:g}%: these are the "
        f"chances that a price reflects, not a forecast.{simulated} {caveat}".strip(),
        x=parts.axis("Closes from today", tickvals=[at + 1 for at in ticks], ticktext=labels),
        y=parts.axis("Chance of a trigger by then", range=[0, 1.02], tickformat=".0%"),
        bargap=0.25,
    )
