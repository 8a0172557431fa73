"""Clauses with fixings: `conditional_simulation` on a soft call, and `quadrature` on every kind."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from benchmarks.harness import EVERY_KIND, MARKET, Figure, megabytes, seconds
from dashboard.page import View
from dashboard.pages.price import page
from dashboard.pages.price.quote import quote as quote_view
from dashboard.state.inputs import read_inputs
from dashboard.state.link import open_link
from dashboard.state.presets import PRESETS
from pricing import ConditionalSimulation, Market, Option, Rolling, price

_CLAUSE = Rolling(direction="up", barrier=130, window=20 / 252, lookback=30 / 252)
_SOFT_CALL = (
    Option(right="call", strike=100, maturity=1, knock="out", trigger=_CLAUSE, observations=252),
    Market(spot=110, rate=0.04, vol=0.3),
)
_CONDITIONAL, _SEEDS = "conditional_simulation", 200


def _relative(value: Any, error: Any) -> float:
    return float(100 * np.abs(np.divide(error, value)))


def figures() -> Iterator[Figure]:
    smooth, plain = (partial(price, *_SOFT_CALL, m) for m in (_CONDITIONAL, "monte_carlo"))
    quote, one = smooth(), seconds(smooth)
    ratio = _relative(plain().error, quote.error) / 100 * math.sqrt(one / seconds(plain))
    yield Figure("Half-width at equal time, against `monte_carlo`'s", ratio, "", 1 / 6)
    yield Figure("The default price", 1e3 * one, "ms", 400)
    yield Figure("Its half-width", _relative(quote.value, quote.error), "%", 0.2)
    yield Figure("Its memory", megabytes(smooth), "MB", 200)
    yield _coverage()
    yield from _first_answers()
    for clocks, options, most in (
        ("one clock", EVERY_KIND[:2], 100),
        ("two", EVERY_KIND[2:], 1000),
    ):
        daily = (
            partial(price, replace(o, observations=252), MARKET, "quadrature") for o in options
        )
        yield Figure(
            f"`quadrature`, a year of daily fixings, {clocks}",
            1e3 * max(map(seconds, daily)),
            "ms",
            most,
        )


def _first_answers() -> Iterator[Figure]:
    """The work of the Price page while a slider moves, on the two slowest presets."""
    for key in ("warrant", "share-award"):
        inputs = read_inputs(page.choices, open_link(PRESETS[key].query).state)
        assert inputs.parsed.contract
        work = partial(quote_view, View(inputs.parsed.contract, None, inputs.chosen))
        most = 150 if key == "share-award" else math.inf
        yield Figure(
            f"The {key}: a first price with all its curves", 1e3 * seconds(work), "ms", most
        )


def _coverage() -> Figure:
    """Of the mean over all the seeds, whose own error is a fourteenth of each one's."""
    quotes = (price(*_SOFT_CALL, ConditionalSimulation(paths=8192, seed=n)) for n in range(_SEEDS))
    values, errors = np.array([(quote.value, quote.error) for quote in quotes]).T
    covered = 100 * float(np.mean(np.abs(values - values.mean()) <= errors))
    return Figure(
        f"95% intervals that cover, {_SEEDS} seeds", covered, "%", at_most=99, at_least=91
    )
