"""The base classes of the pricing methods, and what each method must declare."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import replace
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

import numpy as np

from pricing.contracts.coverage import Coverage
from pricing.contracts.trades import Style, Trade, Trades
from pricing.errors import PricingError
from pricing.kernels.estimates import Estimate, Estimates
from pricing.numerics.arrays import Floats, Mask
from pricing.numerics.differences import Scheme, Stencils
from pricing.numerics.interruption import checkpoint

__all__ = ["Estimate", "Estimates", "Method", "PerTradeMethod", "sampled_total"]

T = TypeVar("T")

Solved = tuple[Floats, Floats]
"""Values and their errors."""


class Planned(NamedTuple, Generic[T]):
    """A calculation that is ready to `run`. `seconds` is infinite if it would not fit in memory."""

    seconds: float
    run: Callable[[], T]


Sweep = Planned[Solved]


class Traits(NamedTuple):
    """How a method's prices behave, which says how they are differenced and searched.

    A formula is quick for any trade, and starts every clock today. A simulation has `paths` and a
    `seed` among its settings.
    """

    stencils: Stencils
    is_formula: bool = False
    is_simulation: bool = False


_FINE = Scheme(reach=3, step=0.04, refinements=12)
FORMULA = Traits(Stencils(_FINE, _FINE, 0.003), is_formula=True)
INTEGRATION = Traits(Stencils(Scheme(3, 0.05), Scheme(2, 0.02), 0.1))
SPECTRAL = Traits(Stencils(Scheme(3, 0.12), Scheme(1, 0.02), 0.1))
SIMULATION = Traits(Stencils(Scheme(2, 0.45), Scheme(1, 0.08), 0.1), is_simulation=True)
LATTICE = Traits(Stencils(Scheme(2, 0.09), Scheme(1, 0.04), 0.3))
_USUAL_IN_FAMILY = {
    "analytic": FORMULA,
    "integration": INTEGRATION,
    "spectral": SPECTRAL,
    "simulation": SIMULATION,
}
_PATHS_FOR_GREEKS = 81_920  # This is the total over all of a simulation's runs.


class Method(ABC):
    """A way to price trades. A subclass is a frozen dataclass whose fields are its settings."""

    name: ClassVar[str]
    family: ClassVar[str]
    """A word for the table of methods, such as analytic, tree or simulation."""
    traits: ClassVar[Traits]
    """A subclass that declares no traits gets the usual ones of its `family`."""
    shares_spots: ClassVar[bool] = False
    """Whether one sweep prices a contract at many spots."""
    summary: ClassVar[str]
    """One sentence on how the method works, for a reader of the method table."""
    tolerance: ClassVar[float | None]
    """The error promised at default settings, as a share of the spot; None if there is none."""
    covers: ClassVar[Mapping[Style, frozenset[str]]]
    """The kinds of trigger that the method prices, for each style of monitoring and exercise."""
    terms: ClassVar[Mapping[str, Container[str] | None]] = {}
    """What the method prices beyond a call or put under Black-Scholes: see `Coverage`."""
    condition: ClassVar[str] = ""
    """What `refusals` asks of a trade, in a few words, for the support table."""
    rule_of_thumb: ClassVar[bool] = False
    """Whether the method has no error estimate. If so, `auto` never takes it."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "family" in vars(cls) and "traits" not in vars(cls):
            cls.traits = _USUAL_IN_FAMILY.get(cls.family, LATTICE)

    @property
    def stencils(self) -> Stencils:
        """The finite-difference stencils with which the Greeks are taken from this method."""
        return self.traits.stencils

    @property
    def is_simulation(self) -> bool:
        return self.traits.is_simulation

    def gap(self, trades: Trades) -> str | None:
        """Name a feature of the trades that this method does not cover, or return None."""
        return Coverage(self.covers, self.terms).gap(trades)

    def refusals(self, trades: Trades) -> Iterator[tuple[Mask, str]]:
        """Yield masks of covered trades that the method refuses, each with a reason and remedy."""
        yield from ()

    def refusal(self, trades: Trades) -> str | None:
        """The reason for refusing some of these covered trades, or None if it refuses none."""
        with np.errstate(all="ignore"):
            return next((reason for rows, reason in self.refusals(trades) if rows.any()), None)

    def for_bumps(self, trades: Trades) -> "Method":
        """The settings with which to price nearby trades, whose differences give a Greek."""
        return self

    def split(self: Any, seeds: list[int], trades: Trades) -> list["Method"]:
        """Split a simulation into a run for each seed. The runs' spread gives a Greek's error."""
        paths = max((self.paths or _PATHS_FOR_GREEKS) // len(seeds), 2)
        return [replace(self, paths=paths, seed=seed) for seed in seeds]

    def chances(self, trades: Trades) -> Sweep | None:
        """Plan the law of the trigger time for one open trade with fixings.

        The trade must pay 1 after its trigger, undiscounted. The plan gives the probabilities of a
        trigger by today and by each fixing, and their errors. It is None if the method gives no
        law.
        """
        return None

    def sweep_with_chances(self, trades: Trades, row: int) -> Planned[tuple[Solved, Solved]] | None:
        """Plan prices over spots, and the `chances` of one row, if the same work gives both."""
        return None

    @abstractmethod
    def evaluate(self, trades: Trades) -> Estimates:
        """Price open trades (see `engine.edge_cases`), knock-ins and knock-outs alike."""

    @abstractmethod
    def cost(self, trades: Trades) -> float:
        """Roughly the seconds of CPU that `evaluate` needs, found without doing that work.

        Trades that it would decline as too much work count for nothing.
        """


class PerTradeMethod(Method):
    """A method that takes one trade at a time, so that one failure leaves the others priced."""

    @abstractmethod
    def evaluate_one(self, trade: Trade) -> Estimate:
        """Price an open trade, or raise `UnsupportedError` or `CalculationError`."""

    def evaluate(self, trades: Trades) -> Estimates:
        value, error = np.full((2, len(trades)), np.nan)
        notes: dict[int, tuple[str, ...]] = {}
        problems: dict[int, PricingError] = {}
        for row, trade in enumerate(trades):
            checkpoint()
            try:
                estimate = self.evaluate_one(trade)
            except PricingError as problem:
                problems[row] = problem
                continue
            value[row], error[row] = estimate.value, estimate.error
            if estimate.notes:
                notes[row] = estimate.notes
        return Estimates(value, error, notes, problems)


def sampled_total(seconds: Callable[[int], float], count: int, sample: int = 32) -> float:
    """Sum `seconds(row)` over `count` rows, or estimate the sum from a `sample` of them.

    The sample takes one row from each of some equal ranges. The draw is seeded but irregular, so
    that no pattern in the rows can hide the expensive ones.
    """
    checkpoint()
    if count <= sample:
        return sum(map(seconds, range(count)))
    places = (np.arange(sample) + np.random.default_rng(0).random(sample)) * count / sample
    return sum(map(seconds, places.astype(int).tolist())) * count / sample
