"""The methods that step window by window, with a one-month and a one-day window."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from benchmarks.harness import EXAMPLE, MARKET, Figure, seconds
from pricing import TwoSidedMax, TwoSidedMin, price, with_terms

_EITHER = replace(EXAMPLE, trigger=TwoSidedMin(barrier=90, window=1 / 12))
_BOTH = replace(EXAMPLE, trigger=TwoSidedMax(barrier=90, window=1 / 12))
_CASES = (
    ("recursion", EXAMPLE),
    ("recursion", _EITHER),
    ("recursion", _BOTH),
    ("moving_window", EXAMPLE),
    ("asymptotic", _EITHER),
)


def figures() -> Iterator[Figure]:
    for method, option in _CASES:
        name = f"`{method}`, {option.trigger.kind}"
        month = seconds(partial(price, option, MARKET, method), repeats=15)
        day = seconds(partial(price, *with_terms(option, MARKET, window=1 / 252), method), 15)
        yield Figure(f"{name}, one-month window", month * 1e3, "ms", at_most=20)
        yield Figure(f"{name}, one-day window against that", day / month, "×", at_most=25)
