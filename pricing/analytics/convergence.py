"""How each method's error falls as it is given more work."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pricing.contracts.option import Option
from pricing.engine.inputs import single
from pricing.engine.quotes import estimate_seconds, price
from pricing.errors import CalculationError, UnsupportedError
from pricing.kernels.simulation.estimator import Z_95
from pricing.methods.base import Method
from pricing.methods.conditional_simulation import ConditionalSimulation
from pricing.methods.exact_simulation import ExactSimulation
from pricing.methods.finite_elements import FiniteElements
from pricing.methods.fourier_series import FourierSeries
from pricing.methods.markov_chain import MarkovChain
from pricing.methods.monte_carlo import MonteCarlo
from pricing.methods.pde import Pde
from pricing.methods.quadrature import Quadrature
from pricing.methods.tree import Tree, tung
from pricing.models.market import Market
from pricing.numerics.arrays import Floats

_FEWEST_POINTS = 3
_SAWTOOTH_POINTS, _FEWEST_TUNG_STEPS, _MOST_TUNG_STEPS = 37, 96, 240
# The least time in seconds, since the clock may be too coarse to see a short run.
_MIN_SECONDS = 1e-4


@dataclass(frozen=True)
class Ladder:
    """A refinement sequence: the method `base`, with its setting `unit` at each of `sizes`.

    `theory` is the order of convergence to expect, as text.
    """

    key: str
    title: str
    base: Any
    unit: str
    sizes: tuple[int, ...]
    theory: str

    def method(self, size: int) -> Method:
        return replace(self.base, **{self.unit: size})


_TUNG = (144, 216, 324, 480, 720, 1080)
_TREES = tuple(144 * 2**n for n in range(7))
_MESHES = tuple(36 * 2**n for n in range(5))
_PATHS = tuple(4**n for n in range(4, 11))
_FINER = (1, 2, 3, 4)
LADDERS = (
    Ladder("tung", "Tung's tree", Tree(scheme=tung.ADJUSTED), "steps", _TUNG, "0.5"),
    Ladder("one_tree", "One tree", Tree(extrapolate=False), "steps", _TREES, "1"),
    Ladder("tree", "Tree, extrapolated", Tree(), "steps", _TREES, "above 1"),
    Ladder("one_mesh", "One PDE mesh", Pde(extrapolate=False), "steps", _MESHES, "2"),
    Ladder("pde", "PDE, extrapolated", Pde(), "steps", _MESHES, "above 2"),
    Ladder("quadrature", "Quadrature", Quadrature(), "points", (8, 10, 12, 14, 16), "geometric"),
    Ladder(
        "finite_elements", "Finite elements", FiniteElements(), "resolution", _FINER, "geometric"
    ),
    Ladder("fourier_series", "Fourier series", FourierSeries(), "resolution", _FINER, "geometric"),
    Ladder("markov_chain", "Markov chain", MarkovChain(), "resolution", _FINER[:-1], "geometric"),
    Ladder("monte_carlo", "Monte Carlo", MonteCarlo(), "paths", _PATHS, "0.5"),
    Ladder(
        "conditional",
        "Conditional simulation",
        ConditionalSimulation(),
        "paths",
        _PATHS[:-2],
        "above 0.5",
    ),
    Ladder("exact", "Exact simulation", ExactSimulation(), "paths", _PATHS, "0.5"),
)


@dataclass(frozen=True)
class Study:
    """The error and seconds of CPU at each size. A simulation's error is its standard error."""

    sizes: Floats
    errors: Floats
    seconds: Floats

    @property
    def order(self) -> float | None:
        """The power of the size at which the error falls, by least squares on log axes."""
        if len(self.sizes) < _FEWEST_POINTS:
            return None
        return -float(np.polyfit(np.log(self.sizes), np.log(self.errors), 1)[0])


def yardstick_method(option: Option, market: Market, seconds: float) -> tuple[Method, float] | None:
    """Return the finest Markov chain, as a reference price's method, and its seconds of CPU.

    The chain's default is the last size on its ladder, so it cannot judge itself. The result is
    None if the chain has no work to do on this contract, or needs more than `seconds`.
    """
    finest = MarkovChain(resolution=_FINER[-1])
    cost = estimate_seconds(option, market, finest)
    return (finest, cost) if 0 < cost <= seconds else None


def affordable_rungs(
    ladder: Ladder, option: Option, market: Market, seconds: float
) -> tuple[tuple[int, ...], float]:
    """Return the ladder's first sizes that together fit in `seconds` of CPU, and their seconds."""
    sizes: list[int] = []
    total = 0.0
    for size in ladder.sizes:
        more = estimate_seconds(option, market, ladder.method(size))
        if total + more > seconds:
            break
        if more:  # A size that costs nothing is refused, or the terms alone settle the price.
            sizes.append(size)
            total += more
    return tuple(sizes), total


def study(
    key: str, sizes: tuple[int, ...], option: Option, market: Market, best: tuple[Any, Any]
) -> Study:
    """Price a contract at each of `sizes` on the ladder named `key`, and measure error and time.

    `best` is the reference price and its error. A size is left out if the method refuses it or
    fails, or if its error is too small to measure against that reference.
    """
    (ladder,) = (ladder for ladder in LADDERS if ladder.key == key)
    # A grid has a least size for each contract, so several sizes may give one price.
    points: dict[float, tuple[int, float, float]] = {}
    for size in sizes:
        method = ladder.method(size)
        with suppress(UnsupportedError, CalculationError):
            started = time.thread_time()  # other work on the machine does not count
            quote = price(option, market, method)
            seconds = max(time.thread_time() - started, _MIN_SECONDS)
            if method.is_simulation:
                error, floor = float(quote.error or 0.0) / Z_95, 0.0
            else:
                error, floor = float(abs(quote.value - best[0])), best[1]
            if error > floor:
                points[error] = size, error, seconds
    return Study(*np.array(sorted(points.values()), dtype=float).reshape(-1, 3).T)


@dataclass(frozen=True)
class Sawtooth:
    """Tung's tree prices by `steps` for each rounding of the window, and the `exact` price."""

    steps: Floats
    prices: dict[str, Floats]
    exact: float


def sawtooth(option: Option, market: Market) -> Sawtooth:
    """Price on Tung's tree while the window gains about six steps, one for each tooth.

    `UnsupportedError` is raised if the tree refuses the contract, or the terms settle its price.
    """
    if not estimate_sawtooth_seconds(option, market):
        raise UnsupportedError("Tung's tree has nothing to do on this contract. Choose another.")
    steps = _sawtooth_steps(option, market)
    prices = {
        scheme: np.array([price(option, market, Tree(steps=n, scheme=scheme)).value for n in steps])
        for scheme in (tung.ROUNDED_UP, tung.ADJUSTED, tung.ROUNDED_DOWN)
    }
    return Sawtooth(np.array(steps, dtype=float), prices, float(price(option, market).value))


def estimate_sawtooth_seconds(option: Option, market: Market) -> float:
    """Return roughly the seconds of CPU that `sawtooth` needs, or 0 if it has nothing to price."""
    steps = _sawtooth_steps(option, market)
    middle = Tree(steps=steps[len(steps) // 2], scheme=tung.ADJUSTED)
    return len(tung.SCHEMES) * len(steps) * estimate_seconds(option, market, middle)


def _sawtooth_steps(option: Option, market: Market) -> range:
    """Choose the step counts. They start where a layer can lie on the barrier, if affordable."""
    t = single(option, market)
    distance = t.distance(t.barrier)
    needed = t.maturity / distance**2 if distance**2 else 0.0
    first = int(min(max(_FEWEST_TUNG_STEPS, needed + 1), _MOST_TUNG_STEPS))
    stride = round(min(max(t.maturity / (6 * t.window), 1), 6)) if t.window else 1
    return range(first, first + stride * _SAWTOOTH_POINTS, stride)
