"""What a pricing method is."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from pricing.arrays import Floats, Mask
from pricing.errors import PricingError
from pricing.trades import Style, Trade, Trades

COST_SAMPLE = 24


@dataclass(frozen=True)
class Estimates:
    """A method's answer for a batch. `notes` and `problems` are keyed by row."""

    value: Floats
    error: Floats
    notes: Mapping[int, tuple[str, ...]] = field(default_factory=dict)
    problems: Mapping[int, PricingError] = field(default_factory=dict)


@dataclass(frozen=True)
class Estimate:
    """A method's answer for one trade."""

    value: float
    error: float
    notes: tuple[str, ...] = ()


class Method(ABC):
    """A way to price trades. A subclass is a frozen dataclass whose fields are its settings."""

    name: ClassVar[str]
    family: ClassVar[str]
    """analytic, asymptotic, integration, tree, finite differences or simulation."""
    summary: ClassVar[str]
    """One sentence on how it works, for a reader of the method table."""
    tolerance: ClassVar[float | None]
    """The error promised at default settings, as a share of the spot; None if there is none."""
    covers: ClassVar[Mapping[Style, frozenset[str]]]
    """The kinds that it prices, for each style of monitoring and exercise."""
    condition: ClassVar[str] = ""
    """What `refusals` asks of a trade, in a few words, for the support table."""
    rule_of_thumb: ClassVar[bool] = False
    """It has no error estimate, so its quotes carry none and `auto` never takes it."""

    def refusals(self, trades: Trades) -> Iterator[tuple[Mask, str]]:
        """Rows of a covered kind that it does not price, each with the reason and the remedy."""
        yield from ()

    @abstractmethod
    def evaluate(self, trades: Trades) -> Estimates:
        """Price open trades (see `pricing.edges`), each as a knock-in or knock-out as it says."""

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
            try:
                estimate = self.evaluate_one(trade)
            except PricingError as problem:
                problems[row] = problem
                continue
            value[row], error[row] = estimate.value, estimate.error
            if estimate.notes:
                notes[row] = estimate.notes
        return Estimates(value, error, notes, problems)


def total_seconds(trades: Trades, seconds: Callable[[Trade], float], most: float = np.inf) -> float:
    """The time for a batch, from a sample of it. A trade over `most` is refused, at no cost."""
    sample = trades.take(slice(0, None, 1 + len(trades) // COST_SAMPLE))
    return sum(each for each in map(seconds, sample) if each <= most) * len(trades) / len(sample)
