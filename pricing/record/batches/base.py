"""What pricing a book asks of its valid rows, whatever kind of contract they are."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import NamedTuple, Self

import numpy as np

from pricing.errors import CalculationError, PricingError
from pricing.methods.bonds import AnyMethod
from pricing.numerics.arrays import Integers

_log = logging.getLogger(__name__)


class Wanted(NamedTuple):
    """The method, and whether the Greeks and the law of the trigger are wanted beside the price."""

    method: AnyMethod
    greeks: bool = False
    trigger: bool = False


class Outcome(NamedTuple):
    """A batch's result columns by name, and its notes, problems and warnings by its own rows."""

    columns: dict[str, np.ndarray]
    notes: dict[int, tuple[str, ...]]
    problems: dict[int, PricingError]
    warnings: Mapping[int, str] = {}


class Batch(ABC):
    """Rows that are priced together."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def take(self, rows: slice) -> Self: ...

    @abstractmethod
    def seconds(self, wanted: Wanted) -> float:
        """Estimate the CPU seconds that `priced` needs."""

    @abstractmethod
    def priced(self, wanted: Wanted) -> Outcome:
        """Price the rows. A row that cannot be priced stops no other."""


def isolating(
    step: Callable[[Integers], dict[int, PricingError]], rows: Integers
) -> dict[int, PricingError]:
    """Run `step` on the rows, and return its problems by row.

    If `step` raises, the rows are halved again and again until the row at fault is alone.
    """
    try:
        return {int(rows[at]): problem for at, problem in step(rows).items()}
    except Exception as cause:
        if len(rows) == 1 and isinstance(cause, PricingError):
            return {int(rows[0]): cause.with_traceback(None)}
        if len(rows) == 1:
            _log.exception("A trade could not be priced")
            stopped = f"The calculation stopped with {type(cause).__name__}, which is in the log."
            return {int(rows[0]): CalculationError(f"{stopped} Try another method.")}
    first, second = np.array_split(rows, 2)
    return isolating(step, first) | isolating(step, second)
