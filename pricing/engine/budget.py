"""How hard to work for a given time, so that an expensive contract still gets an answer."""

from collections.abc import Callable, Sequence

from pricing.contracts.option import Option
from pricing.engine.quotes import estimate_seconds
from pricing.methods import AUTO
from pricing.methods.base import Method
from pricing.methods.bonds.grid import Grid
from pricing.methods.conditional_simulation import ConditionalSimulation
from pricing.methods.fourier_series import FourierSeries
from pricing.methods.markov_chain import MarkovChain
from pricing.methods.monte_carlo import MonteCarlo
from pricing.methods.quadrature import Quadrature
from pricing.methods.tree import Tree
from pricing.models.black_scholes import BlackScholes
from pricing.models.market import Market

Estimator = Callable[[Option, Market, str | Method], float]
"""The seconds that some work takes by a method, as `estimate_seconds` gives for a price."""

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
    """Whether a formula prices it: Black-Scholes, a continuous clock and European exercise."""
    usual = market.model == BlackScholes()
    return usual and option.observations is None and option.exercise == "european"


def method_within(
    seconds: float, estimate: Estimator, option: Option, market: Market, patience: float = 0.0
) -> tuple[str | Method, float]:
    """The best method whose `estimate` fits in `seconds`, or else the quickest, with its cost.

    A quick simulation is far less accurate than a quick sweep, so a sweep may take up to
    `patience` seconds before a simulation is preferred to it.
    """
    tried: list[tuple[str | Method, float]] = []
    for method in () if is_analytic(option, market) else _BEST_TO_QUICKEST:
        if method is _SIMULATIONS[0] and any(cost <= patience for _, cost in tried[1:]):
            break
        # A method that would refuse the contract has no work to estimate.
        if cost := estimate_seconds(option, market, method):
            cost = cost if estimate is estimate_seconds else estimate(option, market, method)
            tried.append((method, cost))
            if tried[-1][1] <= seconds:
                break
    return min(tried or [(AUTO, estimate(option, market, AUTO))], key=lambda pair: pair[1])


def grid_within(seconds: float, estimate: Callable[[Grid], float]) -> tuple[Grid, float]:
    """The finest grid whose `estimate` fits in `seconds`, or else the quickest, with its cost."""
    plans = [(grid, estimate(grid)) for grid in (Grid(resolution=each) for each in (3, 2, 1))]
    return next((plan for plan in plans if plan[1] <= seconds), plans[-1])


def size_within(
    estimate: Estimator,
    sized: Callable[[int], tuple[Option, Market]],
    fine: Sequence[int],
    coarse: Sequence[int],
    quick_seconds: float,
    most_seconds: float = 4.0,
) -> int:
    """How many points to compute, given the trades that each number is `sized` to.

    It is the first `fine` number at which the best method takes `quick_seconds` at most, or else
    the first `coarse` one at which some method takes `most_seconds` at most.
    """
    for size in fine:
        if estimate(*sized(size), AUTO) <= quick_seconds:
            return size
    fitting = (n for n in coarse if method_within(0, estimate, *sized(n))[1] <= most_seconds)
    return next(fitting, coarse[-1])
