"""What a pricing method is."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Iterator, Mapping
from typing import ClassVar

import numpy as np

from pricing.contracts.coverage import Coverage
from pricing.contracts.trades import Style, Trade, Trades
from pricing.errors import PricingError
from pricing.kernels.estimates import Estimate, Estimates
from pricing.numerics.arrays import Mask
from pricing.numerics.differences import Scheme, Stencils
from pricing.numerics.interruption import checkpoint

_FINE = Scheme(reach=3, step=0.04, refinements=12)
_USUAL_STENCILS = {
    "analytic": Stencils(_FINE, _FINE, 0.003),
    "integration": Stencils(Scheme(3, 0.05), Scheme(2, 0.02), 0.1),
    "spectral": Stencils(Scheme(3, 0.12), Scheme(1, 0.02), 0.1),
    "simulation": Stencils(Scheme(2, 0.45), Scheme(1, 0.08), 0.1),
}
_ON_A_GRID = Stencils(Scheme(2, 0.09), Scheme(1, 0.04), 0.3)

__all__ = ["Estimate", "Estimates", "Method", "PerTradeMethod", "sampled_total"]


class Method(ABC):
    """A way to price trades. A subclass is a frozen dataclass whose fields are its settings."""

    name: ClassVar[str]
    family: ClassVar[str]
    """Such as analytic, integration, tree or simulation."""
    summary: ClassVar[str]
    """One sentence on how it works, for a reader of the method table."""
    tolerance: ClassVar[float | None]
    """The error promised at default settings, as a share of the spot; None if there is none."""
    covers: ClassVar[Mapping[Style, frozenset[str]]]
    """The kinds that it prices, for each style of monitoring and exercise."""
    terms: ClassVar[Mapping[str, Container[str] | None]] = {}
    """What it prices beyond a call or put under Black-Scholes: see `Coverage`."""
    condition: ClassVar[str] = ""
    """What `refusals` asks of a trade, in a few words, for the support table."""
    rule_of_thumb: ClassVar[bool] = False
    """It has no error estimate, so its quotes carry none and `auto` never takes it."""

    @property
    def stencils(self) -> Stencils:
        """How its prices are differenced for the Greeks. By default, as is usual in its family."""
        return _USUAL_STENCILS.get(self.family, _ON_A_GRID)

    def gap(self, trades: Trades) -> str | None:
        """What the trades have that it does not declare, if anything."""
        return Coverage(self.covers, self.terms).gap(trades)

    def refusals(self, trades: Trades) -> Iterator[tuple[Mask, str]]:
        """Rows of a covered kind that it does not price, each with the reason and the remedy."""
        yield from ()

    def for_bumps(self, trades: Trades) -> "Method":
        """The settings with which to price nearby trades, whose differences give a Greek."""
        return self

    @abstractmethod
    def evaluate(self, trades: Trades) -> Estimates:
        """Price open trades (see `engine.edge_cases`), knock-ins and knock-outs alike."""

    @abstractmethod
    def cost(self, trades: Trades) -> float:
        """Roughly the seconds of CPU that `evaluate` needs, found without doing that work."""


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
    """The sum of `seconds` over that many rows. Of many, one is drawn from each of equal runs.

    The draw is seeded but irregular, so that no pattern in the rows can hide the expensive ones.
    """
    checkpoint()
    if count <= sample:
        return sum(map(seconds, range(count)))
    places = (np.arange(sample) + np.random.default_rng(0).random(sample)) * count / sample
    return sum(map(seconds, places.astype(int).tolist())) * count / sample
