"""Choosing how hard to work, so that a dear contract still gets an answer in time."""

from collections.abc import Callable, Collection, Iterator
from functools import partial

from dashboard.page import View
from pricing import Greeks, Market, Method, MonteCarlo, Option, estimate_greeks_seconds, greeks

Estimator = Callable[[Option, Market, str | Method], float]

_FEWER_PATHS = (65_536, 16_384, 4_096, 1_024)


def is_analytic(option: Option) -> bool:
    """Whether a formula prices it, so that it can follow a slider."""
    return option.observations is None and option.exercise == "european"


def method_within(
    seconds: float, estimate: Estimator, option: Option, market: Market
) -> str | Method:
    """The most accurate method whose `estimate` fits in `seconds`, or else the quickest."""
    costs = []
    for method in _from_best_to_quickest(option):
        costs.append((estimate(option, market, method), method))
        if costs[-1][0] <= seconds:
            return method
    return min(costs, key=lambda pair: pair[0])[1]


def greeks_within(
    view: View, seconds: float, option: Option, market: Market, only: Collection[str] | None = None
) -> Greeks:
    estimate = partial(estimate_greeks_seconds, only=only)
    method = method_within(seconds, estimate, option, market)
    return view.run(estimate(option, market, method), greeks, option, market, method, only)


def _from_best_to_quickest(option: Option) -> Iterator[str | Method]:
    yield "auto"
    if option.exercise == "european" and option.observations is not None:
        yield from (MonteCarlo(paths=paths) for paths in _FEWER_PATHS)
