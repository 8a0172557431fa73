"""Two lessons on one made-up path: why there is a window, and the two ways to fill it."""

import math
from collections.abc import Mapping
from typing import Any

from dashboard.components import set_button
from dashboard.components.controls import PropsById
from dashboard.components.words import money, percent
from dashboard.figures import parts as fig
from dashboard.figures.parts import Figure, Part
from dashboard.page import View
from dashboard.pages.learn.lesson import Chart, Guess, Lesson, days, slider, value_of, years
from dashboard.state.contract import example
from pricing import trigger_probability
from pricing.analytics import ClockGraph, Dips
from pricing.words import level

WINDOW, HORIZON = 10, 60
CONSECUTIVE = example(window=years(WINDOW))
CUMULATIVE = example(kind="cumulative", window=years(WINDOW))
_SPOT, _BARRIER = (CONSECUTIVE.record[name] for name in ("spot", "barrier"))
_ASKED = Dips(count=4, length=3, horizon=HORIZON)
_BELOW_LEFT: Part = {"xanchor": "right", "yanchor": "top", "align": "right", "borderpad": 6}

LENGTH = slider("dip_days", "Length of the dip", 1, 1, 20, "days")
LOW = slider("dip_low", "Lowest price", 86, 80, 89)
COUNT = slider("dips", "Number of dips", _ASKED.count, 1, 4)
EACH = slider("dips_days", "Length of each", 3, 1, 12, "days")
WHICH = Guess.of(
    "clocks",
    f"There are {_ASKED.count} dips of {days(_ASKED.length)} each. Which call is cancelled?",
    neither="Neither",
    cumulative="Only the cumulative one",
    both="Both",
)


def question_props(chosen: Mapping[str, Any]) -> PropsById:
    """Reword the question once the sliders have moved, since it is about the original dips."""
    asked = {COUNT.key: _ASKED.count, EACH.key: _ASKED.length}
    if all(chosen.get(key) == value for key, value in asked.items()):
        return {f"title-{WHICH.key}": {"children": WHICH.label}}
    back = set_button("Show those dips again", **{key: f"{n:g}" for key, n in asked.items()})
    return {
        f"title-{WHICH.key}": {"children": WHICH.label.replace("There are", "At first there were")},
        f"message-{WHICH.key}": {"children": [back]},
    }


def _one_dip(view: View) -> Figure:
    dips = Dips(count=1, length=view[LENGTH], horizon=HORIZON)
    clock, touch = dips.clock(WINDOW, resets=True), dips.stays[0, 0]
    price_axis = fig.axis(
        "Spot (currency)", domain=[0.42, 1], range=[79, 98], tickvals=[80, 85, 90, 95]
    )
    cross = fig.points([touch], [_BARRIER], "Touch", fig.PLAIN, marker={"symbol": "x", "size": 13})
    verdict = "<b>Plain barrier</b><br>cancelled<br>at a touch"
    return _figure(
        dips,
        [_path(dips, view[LOW]), cross, *_clock(clock, "Parisian", fig.OPTION, "y2")],
        [
            fig.label(touch, _BARRIER, verdict, fig.PLAIN, **_BELOW_LEFT),
            _verdict(clock, "Parisian", fig.OPTION, "y2"),
        ],
        summary=f"A dip of {days(dips.length)} cancels the plain barrier call, "
        f"and the Parisian call {_fate(clock)}.",
        y=price_axis,
        yaxis2=_clock_axis("Clock (days)", [0, 0.38]),
    )


def _several_dips(view: View) -> Figure:
    dips = Dips(count=view[COUNT], length=view[EACH], horizon=HORIZON)
    resetting, adding = (dips.clock(WINDOW, resets=resets) for resets in (True, False))
    lanes = (
        (resetting, "Consecutive", fig.OPTION, "y2"),
        (adding, "Cumulative", fig.PINNED, "y3"),
    )
    traces = [trace for lane in lanes for trace in _clock(*lane)]
    labels = [_verdict(*lane) for lane in lanes]
    summary = f"The consecutive call {_fate(resetting)}, and the cumulative one {_fate(adding)}."
    if not view[WHICH]:  # the clocks wait for the reader's prediction
        traces = [
            fig.line([0, 0], [0, 0], name, colour, yaxis=axis) for _, name, colour, axis in lanes
        ]
        labels = [_lane_label(f"<b>{name}</b>: ?", colour, axis) for _, name, colour, axis in lanes]
        summary = f"Each call has a window of {days(WINDOW)}. Predict, and their clocks will run."
    return _figure(
        dips,
        [_path(dips, 87), *traces],
        labels,
        summary=summary,
        y=fig.axis("Spot", domain=[0.7, 1], range=[85.5, 97.5], tickvals=[90, 95]),
        yaxis2=_clock_axis("Days", [0.35, 0.67]),
        yaxis3=_clock_axis("Days", [0, 0.32]),
    )


def _figure(
    dips: Dips, traces: list[Part], labels: list[Part], summary: str, **axes: Part
) -> Figure:
    clocks = [name.replace("axis", "") for name in axes if name != "y"]
    barrier = fig.horizontal(_BARRIER, "Barrier", fig.BARRIER)
    barrier["label"]["yanchor"] = "top"
    shapes = [barrier, *(fig.horizontal(WINDOW, "Window", fig.MUTED, yref=y) for y in clocks)]
    stays = [fig.band(x0, x1, fig.BARRIER, yref="paper") for x0, x1 in dips.stays.tolist()]
    x = fig.axis("Trading day", range=[0, HORIZON], anchor=clocks[-1], showgrid=False)
    layout: Part = {"shapes": shapes + stays, "annotations": labels, "showlegend": False, **axes}
    return fig.figure(traces, summary=summary, x=x, **layout)


def _path(dips: Dips, low: float) -> Part:
    return fig.line(*dips.path(barrier=_BARRIER, high=_SPOT, low=low), "Price", fig.INK, width=2)


def _clock_axis(title: str, domain: list[float]) -> Part:
    return fig.axis(title, domain=domain, range=[-0.4, 1.45 * WINDOW], tickvals=[0, WINDOW])


def _clock(clock: ClockGraph, name: str, colour: str, axis: str) -> list[Part]:
    look: Part = {"fill": "tozeroy", "fillcolor": fig.faint(colour), "yaxis": axis}
    traces = [fig.line(clock.times, clock.values, f"{name} clock", colour, **look)]
    if clock.filled_at < math.inf:
        cross: Part = {"marker": {"symbol": "x", "size": 13}, "yaxis": axis, "cliponaxis": False}
        traces.append(fig.points([clock.filled_at], [WINDOW], "Trigger", fig.TRIGGER, **cross))
    return traces


def _verdict(clock: ClockGraph, name: str, colour: str, axis: str) -> Part:
    filled = clock.filled_at < math.inf
    outcome = "cancelled" if filled else "still alive"
    return _lane_label(f"<b>{name}</b>: {outcome}", fig.TRIGGER if filled else colour, axis)


def _lane_label(text: str, colour: str, axis: str) -> Part:
    return fig.label(
        0, WINDOW, text, colour, yref=axis, xanchor="left", yanchor="bottom", borderpad=4
    )


def _fate(clock: ClockGraph) -> str:
    if clock.filled_at < math.inf:
        return f"is cancelled on day {math.ceil(clock.filled_at)}"
    return f"survives (its clock reaches {clock.values.max():g} of {WINDOW})"


def _why_a_window(view: View) -> list[str]:
    plain, parisian = (value_of(view, CONSECUTIVE, window=years(n)) for n in (0, WINDOW))
    return [
        "The clock counts time, not distance. A stray trade, or a push by someone who gains from "
        f"the cancellation, lasts moments. Holding a price down for {days(WINDOW)} is far harder.",
        f"That safety has a price. A one-year call is worth {money(plain)} with the plain barrier, "
        f"and {money(parisian)} with the window.",
    ]


def _two_clocks(view: View) -> list[str]:
    contracts = (CONSECUTIVE, CUMULATIVE)
    chances = [percent(trigger_probability(c.option, c.market)) for c in contracts]
    prices = [money(value_of(view, contract)) for contract in contracts]
    return [
        f"{_ASKED.count} dips of {days(_ASKED.length)} add up to {_ASKED.count * _ASKED.length}, "
        f"but none lasts {WINDOW}.",
        "Whatever fills the consecutive clock fills the cumulative one too, so a cumulative "
        f"knock-out is never worth more. Over a year it is cancelled with a chance of {chances[1]} "
        f"against {chances[0]}, and it costs {prices[1]} against {prices[0]}.",
    ]


WHY_A_WINDOW = Lesson(
    name="spike",
    topic="The window",
    title="Why have a window?",
    scene=f"Two calls (rights to buy a share) have a barrier at {level(_BARRIER)}. A touch "
    f"cancels the plain one. The Parisian one starts a clock, and needs {days(WINDOW)} below.",
    charts=[Chart("spike", "One dip", _one_dip)],
    sliders=[LENGTH, LOW],
    guess=Guess.of(
        "spike",
        "What would cancel the Parisian call too?",
        deeper="A deeper dip",
        longer="A longer dip",
        either="Either",
    ),
    right="longer",
    answer=_why_a_window,
    further=("Watch the clock on random paths", "/paths", CONSECUTIVE),
)

TWO_CLOCKS = Lesson(
    name="clocks",
    topic="Two clocks",
    title="In a row, or in total?",
    scene="When the price comes back, a consecutive clock returns to zero. "
    "A cumulative clock (a “Parasian” option) only pauses.",
    charts=[Chart("clocks", "One path, two clocks", _several_dips)],
    sliders=[COUNT, EACH],
    guess=WHICH,
    right="cumulative",
    answer=_two_clocks,
    further=("Price the cumulative call", "/", CUMULATIVE),
)
