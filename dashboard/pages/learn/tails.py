"""The lesson on how long a trigger may take: a power law on one side, an exponential on two."""

import numpy as np

from dashboard.components.words import percent
from dashboard.figures import parts as fig
from dashboard.figures.parts import Figure
from dashboard.page import View
from dashboard.pages.learn.lesson import Chart, Guess, Lesson, slider
from dashboard.pages.stopping_time.law_figures import ONE_SIDED, TWO_SIDED
from dashboard.state.contract import example
from pricing import standard_law, tail_rate

_EARLY, _LATE = 4, 16
_SIDES = (("One-sided", False, ONE_SIDED), ("Two-sided", True, TWO_SIDED))

WAIT = slider("wait", "Time waited", _EARLY, 2, 20, "windows")


def _share(chance: float) -> str:
    return percent(chance) if chance >= 0.01 else f"1 in {float(f'{1 / chance:.2g}'):,.0f}"


def _waiting(time: float, two_sided: bool) -> float:
    return float(standard_law([time], two_sided=two_sided).survival[0])


def _survival(view: View) -> Figure:
    wait = view[WAIT]
    times = np.append(0, 1 + (wait - 1) * np.linspace(0, 1, 80) ** 2)
    traces, shares = [], []
    for name, two_sided, colour in _SIDES:
        survival = standard_law(times, two_sided=two_sided).survival
        traces.append(fig.line(times, survival, name, colour))
        traces.append(fig.points([wait], survival[-1:], name, colour, showlegend=False))
        shares.append(_share(survival[-1]))
    ticks = [10.0**-power for power in range(8)] + ([0.5, 0.2] if wait <= 6 else [])
    return fig.figure(
        traces,
        summary=f"After {wait} windows, {shares[0]} of paths have not triggered a one-sided clock, "
        f"and {shares[1]} have not triggered a two-sided one.",
        x=fig.axis("Time (windows)"),
        y=fig.axis("Still waiting (log scale)", log=True, tickvals=ticks, tickformat=".1~p"),
    )


def _answer(view: View) -> list[str]:
    one, two = ([_share(_waiting(t, both)) for t in (_EARLY, _LATE)] for both in (False, True))
    return [
        f"It goes from {one[0]} to {one[1]}. A path can escape a one-sided clock by wandering off "
        "on the safe side, and such trips can be very long. The chance falls only like 1/√t.",
        "A two-sided clock has no safe side. To survive, the path must keep crossing the barrier, "
        f"and each further window lets only {np.exp(-tail_rate()):.0%} of the survivors through. "
        f"That is exponential decay, at the rate β* = {tail_rate():.4f}: a straight line on this "
        f"scale, from {two[0]} to {two[1]}.",
    ]


LESSON = Lesson(
    name="tails",
    topic="Tails",
    title="How long until it triggers?",
    scene="Many paths start on the barrier, with no drift. A one-sided clock runs only below it. "
    "A two-sided clock runs on either side, and starts again at each crossing.",
    charts=[Chart("tails", "Paths still waiting", _survival)],
    sliders=[WAIT],
    guess=Guess.of(
        "tails",
        f"Wait {_LATE} windows, not {_EARLY}. What happens to the share still waiting for a "
        "one-sided trigger?",
        half="It about halves",
        quarter="It falls to a quarter",
        none="It all but vanishes",
    ),
    right="half",
    answer=_answer,
    further=("Explore the trigger time", "/stopping-time", example(kind="two_sided_min", spot=90)),
)
