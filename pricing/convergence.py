"""How each method's error falls as it is given more work."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from pricing.arrays import Floats
from pricing.engine import estimate_seconds, price
from pricing.errors import CalculationError, UnsupportedError
from pricing.market import Market
from pricing.methods.base import Method
from pricing.methods.exact_simulation import ExactSimulation
from pricing.methods.monte_carlo import MonteCarlo
from pricing.methods.pde import Pde
from pricing.methods.quadrature import Quadrature
from pricing.methods.tree import Tree, tung
from pricing.option import Option
from pricing.quote import Quote
from pricing.trades import single

_FEWEST_POINTS = 3
_SAWTOOTH_POINTS, _FEWEST_TUNG_STEPS, _MOST_TUNG_STEPS = 37, 96, 400
_HALF_WIDTH = 1.96  # standard errors


@dataclass(frozen=True)
class Ladder:
    """A method at rising `sizes`, in `unit`s. `order` is the one that theory expects, if any."""

    key: str
    title: str
    unit: str
    sizes: tuple[int, ...]
    method: Callable[[int], Method]
    order: float | None


_TREES = tuple(144 * 2**n for n in range(7))
_MESHES = tuple(36 * 2**n for n in range(5))
_PATHS = tuple(4**n for n in range(4, 11))
LADDERS = (
    Ladder(
        "tung",
        "Tung's tree",
        "steps",
        tuple(72 * 2**n for n in range(6)),
        lambda n: Tree(steps=n, scheme=tung.ADJUSTED),
        0.5,
    ),
    Ladder("one_tree", "One tree", "steps", _TREES, lambda n: Tree(steps=n, extrapolate=False), 1),
    Ladder("tree", "Tree, extrapolated", "steps", _TREES, lambda n: Tree(steps=n), None),
    Ladder(
        "one_mesh", "One PDE mesh", "steps", _MESHES, lambda n: Pde(steps=n, extrapolate=False), 2
    ),
    Ladder("pde", "PDE, extrapolated", "steps", _MESHES, lambda n: Pde(steps=n), None),
    Ladder(
        "quadrature",
        "Quadrature",
        "points",
        (8, 10, 12, 14, 16),
        lambda n: Quadrature(points=n),
        None,
    ),
    Ladder("monte_carlo", "Monte Carlo", "paths", _PATHS, lambda n: MonteCarlo(paths=n), 0.5),
    Ladder("exact", "Exact simulation", "paths", _PATHS, lambda n: ExactSimulation(paths=n), 0.5),
)


@dataclass(frozen=True)
class Study:
    """A ladder's errors and times. A simulation's error is its standard error, not one draw of it."""

    sizes: Floats
    errors: Floats
    seconds: Floats

    @property
    def order(self) -> float | None:
        """The power of the size at which the error falls, by least squares on log axes."""
        if len(self.sizes) < _FEWEST_POINTS:
            return None
        return -float(np.polyfit(np.log(self.sizes), np.log(self.errors), 1)[0])


def affordable_rungs(
    ladder: Ladder, option: Option, market: Market, seconds: float
) -> tuple[tuple[int, ...], float]:
    """The ladder's first sizes that fit in `seconds`, and their estimated time."""
    sizes: list[int] = []
    total = 0.0
    for size in ladder.sizes:
        more = estimate_seconds(option, market, ladder.method(size))
        if total + more > seconds:
            break
        if more:  # a size that costs nothing is refused, or the terms alone settle the price
            sizes.append(size)
            total += more
    return tuple(sizes), total


def study(key: str, sizes: tuple[int, ...], option: Option, market: Market, best: Quote) -> Study:
    """The errors of one of `LADDERS` against the `best` price, as far as its error lets them show."""
    (ladder,) = (ladder for ladder in LADDERS if ladder.key == key)

    def points() -> Iterator[tuple[int, float, float]]:
        for size in sizes:
            method = ladder.method(size)
            with suppress(UnsupportedError, CalculationError):
                quote = price(option, market, method)
                if method.family == "simulation":
                    error, floor = float(quote.error or 0.0) / _HALF_WIDTH, 0.0
                else:
                    error, floor = float(abs(quote.value - best.value)), float(best.error or 0.0)
                if error > floor:
                    yield size, error, quote.seconds

    return Study(*np.array(list(points()), dtype=float).reshape(-1, 3).T)


@dataclass(frozen=True)
class Sawtooth:
    """Tung's tree by `steps`: with the window rounded down, adjusted and rounded up."""

    steps: Floats
    lower: Floats
    adjusted: Floats
    upper: Floats
    exact: float


def sawtooth(option: Option, market: Market) -> Sawtooth:
    """About six teeth: one for each step that the window gains."""
    steps = _sawtooth_steps(option, market)
    lower, adjusted, upper = (
        np.array([price(option, market, Tree(steps=n, scheme=scheme)).value for n in steps])
        for scheme in (tung.ROUNDED_DOWN, tung.ADJUSTED, tung.ROUNDED_UP)
    )
    exact = float(price(option, market).value)
    return Sawtooth(np.array(steps, dtype=float), lower, adjusted, upper, exact)


def estimate_sawtooth_seconds(option: Option, market: Market) -> float:
    steps = _sawtooth_steps(option, market)
    middle = Tree(steps=steps[len(steps) // 2], scheme=tung.ADJUSTED)
    return len(tung.SCHEMES) * len(steps) * estimate_seconds(option, market, middle)


def _sawtooth_steps(option: Option, market: Market) -> range:
    """From enough steps to put a layer on the barrier, if that is affordable."""
    t = single(option, market)
    distance = t.distance(t.barrier)
    needed = t.maturity / distance**2 if distance else 0.0
    first = int(min(max(_FEWEST_TUNG_STEPS, needed + 1), _MOST_TUNG_STEPS))
    stride = round(min(max(t.maturity / (6 * t.window), 1), 6)) if t.window else 1
    return range(first, first + stride * _SAWTOOTH_POINTS, stride)
