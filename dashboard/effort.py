"""Choosing how hard to work, so that a dear contract still gets an answer in time."""

from collections.abc import Callable, Collection, Sequence
from functools import partial

from dashboard.page import FOLLOWING_SECONDS, View
from pricing import (
    Greeks,
    Market,
    Method,
    MonteCarlo,
    Option,
    Quote,
    Tree,
    estimate_greeks_seconds,
    estimate_seconds,
    greeks,
)

Estimator = Callable[[Option, Market, str | Method], float]

_BEST_TO_QUICKEST: tuple[str | Method, ...] = (
    "auto",
    *(Tree(steps=steps) for steps in (None, 400, 100)),
    *(MonteCarlo(paths=paths) for paths in (None, 16_384, 4_096, 1_024)),
)
_MOST_SECONDS = 4.0


def is_analytic(option: Option) -> bool:
    """Whether a formula prices it, so that it can follow a slider."""
    return option.observations is None and option.exercise == "european"


def method_within(
    seconds: float, estimate: Estimator, option: Option, market: Market
) -> tuple[str | Method, float]:
    """The best method whose `estimate` fits in `seconds`, or else the quickest, with its cost."""
    tried = []
    for method in () if is_analytic(option) else _BEST_TO_QUICKEST:
        # A method that would refuse the contract has no work to estimate.
        if estimate_seconds(option, market, method):
            tried.append((method, estimate(option, market, method)))
            if tried[-1][1] <= seconds:
                break
    return (
        min(tried, key=lambda pair: pair[1])
        if tried
        else ("auto", estimate(option, market, "auto"))
    )


def size_within(
    estimate: Estimator,
    sized: Callable[[int], tuple[Option, Market]],
    fine: Sequence[int],
    coarse: Sequence[int],
) -> int:
    """How many points to draw: a `fine` number if the best method is quick, else a `coarse` one."""
    for size in fine:
        if estimate(*sized(size), "auto") <= FOLLOWING_SECONDS:
            return size
    fitting = (n for n in coarse if method_within(0, estimate, *sized(n))[1] <= _MOST_SECONDS)
    return next(fitting, coarse[-1])


def price_within(view: View, seconds: float, option: Option, market: Market) -> Quote:
    return view.price(option, market, method_within(seconds, estimate_seconds, option, market)[0])


def greeks_within(
    view: View, seconds: float, option: Option, market: Market, only: Collection[str] | None = None
) -> Greeks:
    estimate = partial(estimate_greeks_seconds, only=only)
    method, cost = method_within(seconds, estimate, option, market)
    return view.run(cost, greeks, option, market, method, only)
