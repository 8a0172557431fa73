"""Choosing settings that fit a time limit, so that an expensive contract still gets an answer."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from pricing.contracts.option import Option
from pricing.contracts.trades import Trades
from pricing.engine.batch import cost_if_priced
from pricing.engine.inputs import flatten
from pricing.engine.quotes import estimate_seconds
from pricing.methods import AUTO, resolve
from pricing.methods.base import Method
from pricing.methods.bonds.grid import Grid
from pricing.methods.conditional_simulation import ConditionalSimulation
from pricing.methods.fourier_series import FourierSeries
from pricing.methods.markov_chain import MarkovChain
from pricing.methods.monte_carlo import MonteCarlo
from pricing.methods.quadrature import Quadrature
from pricing.methods.tree import Tree
from pricing.models.market import Market

T = TypeVar("T")

Estimator = Callable[[Option, Market, str | Method], float]
"""A function that estimates the seconds of some work by a method, such as `estimate_seconds`."""

_SIMULATIONS: tuple[Method, ...] = (
    # A few long Sobol sequences are more accurate than many short ones.
    *(ConditionalSimulation(paths=2**power, replicates=8) for power in range(14, 6, -1)),
    *(MonteCarlo(paths=paths) for paths in (None, 16_384, 4_096, 1_024)),
)
_BEST_TO_QUICKEST: tuple[str | Method, ...] = (
    AUTO,
    *(MarkovChain(resolution=resolution) for resolution in (2, 1)),
    Quadrature(points=12),
    FourierSeries(resolution=1),
    *(Tree(steps=steps) for steps in (None, 400, 100)),
    *_SIMULATIONS,
)


def is_analytic(option: Option, market: Market) -> bool:
    """Whether a formula applies: Black-Scholes, a continuous clock and European exercise."""
    is_continuous = option.observations is None
    return market.model.is_lognormal and is_continuous and option.exercise == "european"


def best_within(seconds: float, plans: Iterable[tuple[T, float]]) -> tuple[T, float]:
    """The first of the plans that fits in `seconds`, or else the quickest.

    Every choice of how hard to work is made here. A plan is a choice and its seconds of CPU. The
    plans come best first, and those after the one that is taken are never evaluated.
    """
    tried = []
    for plan in plans:
        if plan[1] <= seconds:
            return plan
        tried.append(plan)
    return min(tried, key=lambda plan: plan[1])


def method_within(
    seconds: float, estimate: Estimator, option: Option, market: Market, patience: float = 0.0
) -> tuple[str | Method, float]:
    """The best method whose work fits in a given time, or else the quickest.

    Args:
        seconds: The CPU time to fit in.
        estimate: What the work costs by a method, such as `estimate_seconds`.
        option: The contract, whose numbers may be arrays.
        market: Its market.
        patience: The seconds that a sweep may take before a simulation is preferred to it, since
            a quick simulation is far less accurate than a quick sweep.

    Returns:
        The method, to pass to `price` or `greeks`, and its estimated seconds.
    """

    def plans() -> Iterator[tuple[str | Method, float]]:
        costs: list[float] = []
        candidates = () if is_analytic(option, market) else _BEST_TO_QUICKEST
        trades = flatten(option, market)[0]
        for method in candidates:
            if method is _SIMULATIONS[0] and any(cost <= patience for cost in costs[1:]):
                return
            if (cost := _cost_of_all(trades, method)) is not None:
                is_a_price = estimate is estimate_seconds
                costs.append(cost if is_a_price else estimate(option, market, method))
                yield method, costs[-1]
        if not costs:
            yield AUTO, estimate(option, market, AUTO)

    return best_within(seconds, plans())


def _cost_of_all(trades: Trades, method: str | Method) -> float | None:
    """The cost of pricing the trades, or None if the method would refuse any of them."""
    if (chosen := resolve(method)) and not chosen.gap(trades) and chosen.refusal(trades):
        return None
    return cost_if_priced(trades, method)


def grid_within(seconds: float, estimate: Callable[[Grid], float]) -> tuple[Grid, float]:
    """The finest grid whose `estimate` fits in `seconds`, or else the quickest, with its cost."""
    grids = (Grid(resolution=each) for each in (3, 2, 1))
    return best_within(seconds, ((grid, estimate(grid)) for grid in grids))


def size_within(
    estimate: Estimator,
    sized: Callable[[int], tuple[Option, Market]],
    fine: Sequence[int],
    coarse: Sequence[int],
    quick_seconds: float,
    most_seconds: float = 4.0,
) -> int:
    """Choose how many points to compute. `sized` builds the trades for a number of points.

    The result is the first number in `fine` at which the best method takes at most `quick_seconds`,
    or else the first in `coarse` at which some method takes at most `most_seconds`, or else the
    quickest in `coarse`.
    """
    for size in fine:
        if estimate(*sized(size), AUTO) <= quick_seconds:
            return size
    plans = ((size, method_within(0, estimate, *sized(size))[1]) for size in coarse)
    return best_within(most_seconds, plans)[0]
