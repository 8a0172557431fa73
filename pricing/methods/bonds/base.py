"""What a method for convertible bonds is."""

from abc import ABC, abstractmethod
from typing import ClassVar

from pricing.contracts.bonds.trade import BondTrade
from pricing.numerics.arrays import Floats


class BondMethod(ABC):
    """A way to value a bond. A subclass is a frozen dataclass whose fields are its settings."""

    name: ClassVar[str]
    summary: ClassVar[str]
    """One sentence on how the method works."""
    note: ClassVar[str] = ""
    """What a quote should say about its error."""
    is_simulation: ClassVar[bool] = False

    @abstractmethod
    def refusal(self, trade: BondTrade) -> str | None:
        """Why the method does not value this bond, with the remedy, or None if it does."""

    @abstractmethod
    def evaluate(self, trade: BondTrade, spots: Floats) -> tuple[Floats, Floats]:
        """The value and its error at each of the `spots`, for a bond that has not matured."""

    @abstractmethod
    def cost(self, trade: BondTrade, spots: Floats) -> float:
        """Roughly the seconds of CPU that `evaluate` needs, found without doing that work."""
