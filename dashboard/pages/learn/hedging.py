"""The lesson on delta near the barrier."""

from typing import Any

import numpy as np

from dashboard.components.words import significant
from dashboard.figures import parts as fig
from dashboard.figures.parts import Figure
from dashboard.page import View
from dashboard.pages.learn.lesson import Chart, Guess, Lesson, days, slider, years
from dashboard.state.contract import Contract, example

_BARRIER, _WINDOW, _LEFT, _SHORT = 120, 5, 21, 1
_SPOTS = np.concatenate([np.arange(100, 116, 1.5), np.arange(116, 124, 0.5), np.arange(124, 136)])
_INSIDE = np.append(_SPOTS[_SPOTS < _BARRIER], _BARRIER - 1e-6)

WINDOW = slider("hedge_window", "Window", _WINDOW, 1, 10, "days")
LEFT = slider("hedge_left", "Time to expiry", _LEFT, 12, 63, "days")


def _contract(window: float, left: float, spot: Any) -> Contract:
    terms = {"window": years(window), "maturity": years(left), "spot": spot}
    return example(direction="up", barrier=_BARRIER, **terms)


CONTRACT_ASKED = _contract(_WINDOW, _LEFT, 115)


def _greek(view: View, name: str, window: float, left: float, spots: Any) -> Any:
    contract = _contract(window, left, spots)
    return getattr(view.greeks_within(1.0, contract.option, contract.market, [name]), name)


def _delta_by_spot(view: View) -> Figure:
    parisian = _greek(view, "delta", view[WINDOW], view[LEFT], _SPOTS)
    plain = _greek(view, "delta", 0, view[LEFT], _INSIDE)
    jump = plain[-1]
    return fig.figure(
        [
            fig.line(
                [*_INSIDE, np.nan, _BARRIER, _SPOTS[-1]],
                [*plain, np.nan, 0, 0],
                "Plain barrier",
                fig.PLAIN,
            ),
            fig.line(_SPOTS, parisian, "Parisian", fig.OPTION, line={"shape": "spline"}),
            fig.points([_BARRIER] * 2, [jump, 0], "Jump", fig.PLAIN, showlegend=False),
        ],
        summary=f"At the barrier the plain call's delta jumps from {significant(jump, 2)} to 0, "
        "while the Parisian call's bends with no jump.",
        x=fig.axis("Spot price (currency)"),
        y=fig.axis("Delta (shares for each call)", range=[-2.1, 1.1]),
        shapes=[fig.vertical(_BARRIER, f"Barrier {_BARRIER}", fig.BARRIER)],
    )


def _answer(view: View) -> list[str]:
    jump = -_greek(view, "delta", 0, _LEFT, _INSIDE[-1])
    near = _SPOTS[_SPOTS >= _BARRIER - 5]
    long, short = (np.abs(_greek(view, "gamma", n, _LEFT, near)).max() for n in (_WINDOW, _SHORT))
    return [
        f"With {days(_LEFT)} left, whoever hedges 1,000 plain calls must trade {1000 * jump:,.0f} "
        "shares in the instant that the barrier is touched. Any window spreads that trade over a "
        f"range of prices: at the steepest, {1000 * long:,.0f} shares for a move of 1 with a "
        f"window of {days(_WINDOW)}, and {1000 * short:,.0f} with {days(_SHORT)}.",
        "The trouble is only put off. Here the clock is at zero: when it is nearly full, delta is "
        "steep again near the barrier.",
    ]


LESSON = Lesson(
    name="hedging",
    topic="Hedging",
    title="Why do traders like it?",
    scene=f"A call struck at 100 is cancelled above {_BARRIER}, just where it is worth most. Its "
    "seller hedges by holding “delta” shares, and must trade whenever delta changes. "
    "With a plain barrier, the whole hedge has to go at once.",
    charts=[Chart("hedging", "The hedge against the spot", _delta_by_spot)],
    sliders=[WINDOW, LEFT],
    guess=Guess.of(
        "hedging",
        f"Cut the window to {days(_SHORT)}. What does the Parisian call's delta do?",
        jumps="It jumps too",
        steeper="It turns faster, with no jump",
        same="It hardly changes",
    ),
    right="steeper",
    answer=_answer,
    further=("Replay both hedges along a path", "/hedge", CONTRACT_ASKED),
)
