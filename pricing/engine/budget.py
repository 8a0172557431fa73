"""How hard to work for a given time, so that an expensive contract still gets an answer."""

from collections.abc import Callable, Sequence

from pricing.contracts.option import Option
from pricing.engine.quotes import estimate_seconds
from pricing.methods import AUTO
from pricing.methods.base import Method
from pricing.methods.conditional_simulation import ConditionalSimulation
from pricing.methods.fourier_series import FourierSeries
from pricing.methods.monte_carlo import MonteCarlo
from pricing.methods.tree import Tree
from pricing.models.black_scholes import BlackScholes
from pricing.models.market import Market

Estimator = Callable[[Option, Market, str | Method], float]
"""The seconds that some work takes by a method, as `estimate_seconds` gives for a price."""

_BEST_TO_QUICKEST: tuple[str | Method, ...] = (
    AUTO,
    FourierSeries(resolution=1),
    *(Tree(steps=steps) for steps in (None, 400, 100)),
    *(ConditionalSimulation(paths=paths) for paths in (8_192, 2_048, 512)),
    *(MonteCarlo(paths=paths) for paths in (None, 16_384, 4_096, 1_024)),
)


def is_analytic(option: Option, market: Market) -> bool:
    """Whether a formula prices it: Black-Scholes, a continuous clock and European exercise."""
    usual = market.model == BlackScholes()
    return usual and option.observations is None and option.exercise == "european"


def method_within(
    seconds: float, estimate: Estimator, option: Option, market: Market
) -> tuple[str | Method, float]:
    """The best method whose `estimate` fits in `seconds`, or else the quickest, with its cost."""
    tried = []
    for method in () if is_analytic(option, market) else _BEST_TO_QUICKEST:
        # A method that would refuse the contract has no work to estimate.
        if estimate_seconds(option, market, method):
            tried.append((method, estimate(option, market, method)))
            if tried[-1][1] <= seconds:
                break
    return min(tried or [(AUTO, estimate(option, market, AUTO))], key=lambda pair: pair[1])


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
