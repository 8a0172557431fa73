"""Clauses with fixings: `conditional_simulation` on a soft call, and `quadrature` on every kind."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from benchmarks.harness import EVERY_KIND, MARKET, Figure, megabytes, seconds
from pricing import ConditionalSimulation, Market, Option, Rolling, greeks, price, with_terms

_CLAUSE = Rolling(direction="up", barrier=130, window=20 / 252, lookback=30 / 252)
_SOFT_CALL = (
    Option(right="call", strike=100, maturity=1, knock="out", trigger=_CLAUSE, observations=252),
    Market(spot=110, rate=0.04, vol=0.3),
)
_SEEDS = 200


def _relative(value: Any, error: Any) -> float:
    return float(100 * np.abs(np.divide(error, value)))


def figures() -> Iterator[Figure]:
    smooth, plain = partial(price, *_SOFT_CALL), partial(price, *_SOFT_CALL, "monte_carlo")
    quote, one = smooth(), seconds(smooth)
    ratio = _relative(plain().error, quote.error) / 100 * math.sqrt(one / seconds(plain))
    yield Figure("Half-width at equal time, against `monte_carlo`'s", ratio, "", 1 / 6)
    yield Figure("The default price", 1e3 * one, "ms", 400)
    yield Figure("Its half-width", _relative(quote.value, quote.error), "%", 0.2)
    yield Figure("Its memory", megabytes(smooth), "MB", 200)
    risk = greeks(*_SOFT_CALL)
    yield Figure("Its Greeks", seconds(partial(greeks, *_SOFT_CALL), 3), "s", 1.5)
    yield Figure("Delta's half-width", _relative(risk.delta, risk.errors["delta"]), "%", 1)
    yield Figure("Gamma's half-width", _relative(risk.gamma, risk.errors["gamma"]), "%", 10)
    for name, terms, most in (
        ("A curve over 61 spots", {"spot": np.linspace(70, 160, 61)}, 5),
        ("Five years of daily closes", {"maturity": 5, "observations": 1260}, 7),
        ("Paid at the trigger", {"paid_at": "trigger"}, math.inf),
    ):
        work = partial(price, *with_terms(*_SOFT_CALL, **terms))
        yield Figure(name, seconds(work, 3) / one, "prices", most)
    yield _coverage()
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


def _coverage() -> Figure:
    """Of the mean over all the seeds, whose own error is a fourteenth of each one's."""
    quotes = (price(*_SOFT_CALL, ConditionalSimulation(paths=8192, seed=n)) for n in range(_SEEDS))
    values, errors = np.array([(quote.value, quote.error) for quote in quotes]).T
    covered = 100 * float(np.mean(np.abs(values - values.mean()) <= errors))
    return Figure(
        f"95% intervals that cover, {_SEEDS} seeds", covered, "%", at_most=99, at_least=91
    )
