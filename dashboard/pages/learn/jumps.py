"""The lesson on crashes, which pass a barrier at once and leave a clock to run at its own pace."""

import math
from typing import Any

import numpy as np

from dashboard.components.words import percent
from dashboard.figures import parts as fig
from dashboard.figures.parts import Figure
from dashboard.page import View
from dashboard.pages.learn.lesson import Chart, Guess, Lesson, slider, years
from dashboard.state.contract import Contract
from pricing import BlackScholes, Consecutive, Market, Merton, Option, sample_path
from pricing.book import DAYS_PER_YEAR

_BARRIER, _LIFE, _WINDOW, _FALL = 85, 63, 10, 25
_PATH = 47  # This path has one early crash, and then stays below the barrier.
_DAYS = np.arange(_LIFE + 1)

FALL = slider("crash_percent", "Crash", _FALL, 20, 50, "%")
WINDOW = slider("crash_window", "Window", _WINDOW, 5, 20, "days")
GUESS = Guess.of(
    "jumps",
    "Make the crash twice as deep. When is the Parisian option triggered?",
    once="At once",
    sooner="In half the time",
    same="On the same day",
)


def _contract(fall: float, window: float) -> Contract:
    """A put that comes alive below the barrier, on a share that crashes twice a year."""
    trigger = Consecutive(direction="down", barrier=_BARRIER, window=years(window))
    terms = {"strike": 100, "maturity": years(_LIFE), "observations": _LIFE}
    crashes = Merton(jump_rate=2, jump_mean=round(math.log(1 - fall / 100), 4), jump_vol=0)
    market = Market(spot=100, rate=0.03, vol=0.15, model=crashes if fall else BlackScholes())
    return Contract(Option(right="put", knock="in", trigger=trigger, **terms), market)


def _crash_day(contract: Contract) -> tuple[Any, float, float]:
    """The path, the first close beyond the barrier, and the day of the trigger."""
    path = sample_path(contract.option, contract.market, index=_PATH)
    verdicts = path.alternatives["plain"], path.verdict
    first, triggered = (round(each.trigger_time * DAYS_PER_YEAR) for each in verdicts)
    return path, first, triggered


def _one_crash(view: View) -> Figure:
    """Draw one crash. The trigger after a crash of another size is hidden until the prediction."""
    fall = view[FALL]
    path, first, triggered = _crash_day(_contract(fall, view[WINDOW]))
    traces = [fig.line(path.times * DAYS_PER_YEAR, path.prices, "Price", fig.INK, width=2)]
    barrier = fig.horizontal(_BARRIER, "Barrier", fig.BARRIER)
    shapes = [barrier, fig.vertical(first, "Plain", fig.PLAIN, side="left")]
    outcome = ". Predict when it comes alive."
    if view[GUESS] or fall == _FALL:
        shapes += [
            fig.band(first, triggered, fig.BARRIER),
            fig.vertical(triggered, "Parisian", fig.OPTION),
        ]
        outcome = f", and comes alive on day {triggered}."
    return fig.figure(
        traces,
        summary=f"A crash of {fall}% triggers the plain barrier on day {first}. The Parisian put "
        f"needs {view[WINDOW]} closes below it{outcome}",
        x=fig.axis("Trading day", range=[0, _LIFE]),
        y=fig.axis("Spot (currency)", range=[42, 112]),
        shapes=shapes,
        showlegend=False,
    )


def _chances(view: View, fall: float, window: float) -> Any:
    contract = _contract(fall, window)
    return 1 - view.fixing_law(contract.option, contract.market).survival


def _chances_by_day(view: View) -> Figure:
    window, fall = view[WINDOW], view[FALL]
    rules = (("Plain barrier", 0, fig.PLAIN), ("Parisian", window, fig.OPTION))
    curves = {name: _chances(view, fall, wait) for name, wait, _ in rules}
    traces = [fig.line(_DAYS, curves[name], name, colour) for name, _, colour in rules]
    traces.append(fig.line(_DAYS, _chances(view, 0, 0), "Plain, no crashes", fig.PLAIN, "dot"))
    return fig.figure(
        traces,
        summary=f"By day {window - 1}, crashes have triggered the plain barrier on "
        f"{percent(curves['Plain barrier'][window - 1])} of paths, and the Parisian on none.",
        x=fig.axis("Trading day"),
        y=fig.axis("Chance of a trigger so far", tickformat=".0%", range=[-0.02, 0.45]),
    )


def _answer(view: View) -> list[str]:
    (_, first, triggered), (_, _, deeper) = (
        _crash_day(_contract(n * _FALL, _WINDOW)) for n in (1, 2)
    )
    return [
        f"The crash comes on day {first}. A fall of {_FALL}% triggers the put on day {triggered}, "
        f"and one of {2 * _FALL}% on day {deeper}. The clock counts closes, however far beyond the "
        "barrier they are.",
        "Depth still matters in two ways: a price that has fallen further is less likely to get "
        "back in time, and the put then pays more. So models that agree on a vanilla option can "
        "disagree on this one.",
    ]


LESSON = Lesson(
    name="jumps",
    topic="Crashes",
    title="Can a crash hurry the clock?",
    scene=f"Real prices jump. This share can crash overnight, and so pass the barrier at "
    f"{_BARRIER} without ever trading there. A put comes alive after a window of closes below it.",
    charts=[
        Chart("jumps", "One crash", _one_crash),
        Chart("jump_chances", "At two crashes a year", _chances_by_day),
    ],
    sliders=[FALL, WINDOW],
    guess=GUESS,
    right="same",
    answer=_answer,
    further=("Compare the models on this put", "/", _contract(_FALL, _WINDOW)),
)
