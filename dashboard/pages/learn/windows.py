"""The lesson on how the price climbs from the plain barrier's to the vanilla's."""

import numpy as np

from dashboard.components.words import money
from dashboard.figures import parts as fig
from dashboard.figures.parts import Figure
from dashboard.page import View
from dashboard.pages.learn.lesson import Chart, Guess, Lesson, days, slider, value_of, years
from dashboard.state.contract import example
from pricing import estimate_solve_seconds, solve, vanilla_price
from pricing.book import DAYS_PER_YEAR

CONTRACT = example()
_TERMS = CONTRACT.record
_DAYS = DAYS_PER_YEAR * np.linspace(0, 1, 49) ** 2  # close together where the curve is steep

WINDOW = slider("window_days", "Window", 63, 0, DAYS_PER_YEAR, "days")
VOL = slider("vol_percent", "Volatility", round(100 * _TERMS["vol"]), 10, 40, "%")
GUESS = Guess.of(
    "windows",
    "How long a window takes the price halfway from one to the other?",
    week="About a week",
    month="About a month",
    half="About six months",
)


def _price_by_window(view: View) -> Figure:
    chosen, contract = view[WINDOW], example(vol=view[VOL] / 100)
    values = value_of(view, contract, window=years(np.append(_DAYS, chosen)))
    curve, here = values[:-1], values[-1]
    plain, vanilla = curve[0], float(vanilla_price(contract.option, contract.market))
    floor = fig.horizontal(plain, f"Plain barrier {money(plain)}", fig.PLAIN)
    ceiling = fig.horizontal(vanilla, f"Vanilla {money(vanilla)}", fig.VANILLA)
    ceiling["label"] |= {"xanchor": "left", "textposition": "start"}  # clear of the curve
    traces = [
        fig.line(_DAYS, curve, "Parisian", fig.OPTION),
        fig.points([chosen], [here], "This window", fig.OPTION, marker={"size": 13}),
    ]
    summary = (
        f"With a window of {days(chosen)} the call is worth {money(here)}, which is "
        f"{(here - plain) / (vanilla - plain):.0%} of the way from plain barrier to vanilla."
    )
    if not view[GUESS]:
        traces = [fig.points(_DAYS[[0, -1]], curve[[0, -1]], "Ends", fig.OPTION)]
        summary = "These are the curve's two ends. Predict, and the rest of it will be drawn."
    return fig.figure(
        traces,
        summary=summary,
        x=fig.axis("Window (trading days)", range=[-6, DAYS_PER_YEAR + 6]),
        y=fig.axis(
            "Option price (currency)",
            range=[plain - (vanilla - plain) / 7, vanilla + (vanilla - plain) / 7],
        ),
        shapes=[floor, ceiling],
        showlegend=False,
    )


def _answer(view: View) -> list[str]:
    plain, one_day = (value_of(view, CONTRACT, window=years(n)) for n in (0, 1))
    option, market = CONTRACT.option, CONTRACT.market
    vanilla = float(vanilla_price(option, market))
    seconds = estimate_solve_seconds(option, market)
    [halfway] = view.run(seconds, solve, option, market, "window", (plain + vanilla) / 2).roots
    return [
        f"At {_TERMS['vol']:.0%} volatility, halfway from {money(plain)} to {money(vanilla)} takes "
        f"{halfway * DAYS_PER_YEAR:.1f} trading days. The first day alone adds "
        f"{money(one_day - plain)}.",
        "Most visits below a barrier are brief, so even a short window forgives most of them. "
        "A price wanders about σ√D in a time D, so the window acts like moving the barrier away "
        "by about that much, and a square root rises steeply at first.",
    ]


LESSON = Lesson(
    name="windows",
    topic="Barrier to vanilla",
    title="What is a window worth?",
    scene=f"The price is {_TERMS['spot']:g}, and a one-year call struck at {_TERMS['strike']:g} is "
    f"cancelled after a stay below {_TERMS['barrier']:g}. With no window it is a plain barrier "
    "option. With a window of a year it cannot be cancelled, and is an ordinary, “vanilla” call.",
    charts=[Chart("windows", "Price against the window", _price_by_window)],
    sliders=[WINDOW, VOL],
    guess=GUESS,
    right="week",
    answer=_answer,
    further=("See the price over spot and window", "/surface", CONTRACT),
)
