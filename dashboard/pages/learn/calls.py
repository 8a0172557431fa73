"""The lesson on a bond's soft call, which costs its holder less than a call at the barrier."""

import math
from dataclasses import replace

import numpy as np

from dashboard.components.words import money
from dashboard.figures import parts as fig
from dashboard.figures.parts import Figure
from dashboard.page import View
from dashboard.pages.convertible.work import BEST_SECONDS, quote_within
from dashboard.pages.learn.lesson import Chart, Guess, Lesson, slider, years
from dashboard.state.bond import read_bond_texts
from pricing import Floats, Market, Option, Rolling, sample_path
from pricing.book import DAYS_PER_YEAR

_BARRIER, _NEEDED, _AMONG, _SPOT, _DAYS = 130, 15, 30, 120, 126
_PATH = 170  # This path crosses the barrier, falls back, and then rises for good.
_SPOTS = np.linspace(90, 160, 71)
_TERMS = {
    "spot": str(_SPOT),
    "conversion_price": "100",
    "maturity": "3",
    "vol": "30%",
    "rate": "2%",
    "spread": "2%",
    "coupon": "1%",
    "call_window": f"{_NEEDED} of {_AMONG}",
    "call_barrier": f"{_BARRIER}%",
}
BOND = read_bond_texts(_TERMS).contract
assert BOND is not None

NEEDED = slider("call_closes", "Closes needed", _NEEDED, 1, _AMONG, f"of {_AMONG}")
GUESS = Guess.of(
    "calls",
    f"A pricer calls the bond at the first close at {_BARRIER}. How far out is its value?",
    high="About 2 too high",
    close="Within 0.2",
    low="About 2 too low",
)


def _two_calls(view: View) -> Figure:
    trigger = Rolling(
        direction="up", barrier=_BARRIER, window=years(view[NEEDED]), lookback=years(_AMONG)
    )
    claim = Option(
        payoff="share", knock="in", trigger=trigger, maturity=years(_DAYS), observations=_DAYS
    )
    path = sample_path(claim, Market(spot=_SPOT, rate=0.02, vol=0.3), index=_PATH)
    shapes, said = [fig.horizontal(_BARRIER, "Barrier", fig.BARRIER)], []
    for name, verdict, colour, side in (
        ("One close", path.alternatives["plain"], fig.PLAIN, "left"),
        (f"{view[NEEDED]} of {_AMONG}", path.verdict, fig.OPTION, "right"),
    ):
        if math.isfinite(day := verdict.trigger_time * DAYS_PER_YEAR):
            is_late = day > 0.75 * _DAYS  # A phone has no room for a name to its right.
            shapes.append(fig.vertical(day, name, colour, "left" if is_late else side))
            said.append(f"on day {day:.0f}, with the share at {verdict.trigger_price:.0f}")
    touched, counted = (*said, "never")[:2]
    return fig.figure(
        [fig.line(path.times * DAYS_PER_YEAR, path.prices, "Price", fig.INK, width=2)],
        summary=f"One close would allow a call {touched}. The clause allows it {counted}.",
        x=fig.axis("Trading day", range=[0, _DAYS]),
        y=fig.axis("Share price (currency)"),
        shapes=shapes,
        showlegend=False,
    )


def _values(view: View, needed: int) -> Floats:
    assert BOND is not None
    bond = replace(BOND.bond, call_window=f"{needed} of {_AMONG}")
    market = replace(BOND.market, spot=_SPOTS)
    return np.asarray(quote_within(view, BEST_SECONDS, bond, market).value)


def _today(values: Floats) -> float:
    return float(np.interp(_SPOT, _SPOTS, values))


def _values_by_price(view: View) -> Figure:
    touched = _values(view, 1)
    traces = [
        fig.line(_SPOTS, _SPOTS, "Its shares", fig.STRIKE, "dash", 2),
        fig.line(_SPOTS, touched, "One close", fig.PLAIN),
    ]
    summary = "This is the pricer's curve. Predict, and the bond's own will be drawn."
    if view[GUESS]:
        counted, name = _values(view, view[NEEDED]), f"{view[NEEDED]} of {_AMONG}"
        traces.append(fig.line(_SPOTS, counted, name, fig.OPTION, width=3.5))
        summary = (
            f"With the share at {_SPOT}, the bond is worth {money(_today(counted))} under {name}, "
            f"and {money(_today(touched))} under one close."
        )
    x = fig.axis("Share price (currency)", range=[_SPOTS[0], _SPOTS[-1]])
    y = fig.axis("Bond's value", range=[85, 165])
    return fig.figure(traces, summary=summary, x=x, y=y, legend={"traceorder": "reversed"})


def _answer(view: View) -> list[str]:
    counted, touched = (_today(_values(view, needed)) for needed in (_NEEDED, 1))
    return [
        f"The bond is worth {money(counted)}, and the pricer says {money(touched)}.",
        "A call makes the holder convert, and so give up the coupons and the safety of being "
        f"repaid. Many visits to {_BARRIER} end before {_NEEDED} closes have counted, and the "
        "holder then keeps both. When the call does come, the share is usually well above the "
        "barrier, where that safety is worth less.",
    ]


LESSON = Lesson(
    name="calls",
    topic="A bond's call",
    title=f"Is {_NEEDED} of {_AMONG} days a call at {_BARRIER}?",
    scene=f"A three-year bond of 100 converts into one share, now at {_SPOT}. Its issuer may call "
    f"it, which forces conversion, once {_NEEDED} of the last {_AMONG} closes are at or above "
    f"{_BARRIER}.",
    charts=[
        Chart("calls", "One path, two rules", _two_calls),
        Chart("call_values", "What the bond is worth", _values_by_price, slow=True),
    ],
    sliders=[NEEDED],
    guess=GUESS,
    right="low",
    answer=_answer,
    further=("Value the whole bond", "/convertible", BOND),
)
