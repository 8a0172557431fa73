"""The registry of methods. The engine, the dashboard, the command line and the docs all read it."""

from collections.abc import Iterator

from pricing.contracts.limits import checked_choice
from pricing.contracts.trades import Trades
from pricing.errors import InvalidInputError
from pricing.methods.base import Method
from pricing.methods.conditional_simulation import ConditionalSimulation
from pricing.methods.exact_simulation import ExactSimulation
from pricing.methods.finite_elements import FiniteElements
from pricing.methods.fourier_series import FourierSeries
from pricing.methods.implied_barrier import ImpliedBarrier
from pricing.methods.laplace import Laplace
from pricing.methods.markov_chain import MarkovChain
from pricing.methods.monte_carlo import MonteCarlo
from pricing.methods.occupation import Occupation
from pricing.methods.pde import Pde
from pricing.methods.quadrature import Quadrature
from pricing.methods.renewal import Asymptotic, MovingWindow, Recursion
from pricing.methods.tree import Tree

AUTO = "auto"

# In order of preference: `auto` takes the first that prices a trade.
_REGISTERED: tuple[Method, ...] = (
    Laplace(),
    Occupation(),
    Quadrature(),
    MarkovChain(),
    Recursion(),
    MovingWindow(),
    Asymptotic(),
    Pde(),
    Tree(),
    FiniteElements(),
    FourierSeries(),
    ExactSimulation(),
    ConditionalSimulation(),
    MonteCarlo(),
    ImpliedBarrier(),
)
METHODS: dict[str, Method] = {method.name: method for method in _REGISTERED}


def covering(trades: Trades) -> list[Method]:
    """The methods that cover the trades, best first, without rules of thumb."""
    return list(each_covering(trades))


def each_covering(trades: Trades) -> Iterator[Method]:
    return (m for m in METHODS.values() if not m.rule_of_thumb and m.gap(trades) is None)


def first_choice(trades: Trades, method: str | Method) -> Method | None:
    """Predict which method will price the trades.

    For `auto` this is the first method that does not refuse the first trade.
    """
    if chosen := resolve(method):
        return chosen
    candidates, first = covering(trades), trades.take(slice(1))
    willing = (method for method in candidates if not method.refusal(first))
    return next(willing, next(iter(candidates), None))


def resolve(method: str | Method) -> Method | None:
    """The method that a name or an object stands for. None stands for `auto`.

    An unknown name raises `InvalidInputError`.
    """
    if isinstance(method, Method):
        return method
    if isinstance(method, type) and issubclass(method, Method):
        raise InvalidInputError("method", f"method is a class. Write {method.__name__}().")
    return METHODS.get(checked_choice("method", method, (AUTO, *METHODS)))
