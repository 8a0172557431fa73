"""What a market model is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from pricing.contracts.trades import Trade, Trades
from pricing.contracts.value_object import ValueObject
from pricing.errors import UnsupportedError
from pricing.numerics.arrays import Floats, Integers

OfSpot = Callable[[Integers, Floats], tuple[Floats, Floats]]
"""From rows and a price for each to values and their errors."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Model(ValueObject):
    """How the price moves. Its attributes are its parameters, each a field of the trade record.

    The formulas read those parameters from the trades. What a model does not supply is refused.
    """

    name: ClassVar[str]

    @classmethod
    def european(cls, trades: Trades) -> Floats:
        """Each trade's payoff at maturity, with no trigger."""
        raise cls._lacks("a European option")

    @classmethod
    def plain_knock_in(cls, trades: Trades) -> Floats:
        """The European option that comes alive on a touch of `barrier`, watched continuously."""
        raise cls._lacks("a plain barrier option")

    @classmethod
    def paid_at_touch(cls, trades: Trades) -> Floats:
        """The payoff, paid when `barrier` is first touched from a spot that is not beyond it."""
        raise cls._lacks("a payment at a touch")

    @classmethod
    def expectation(
        cls, trades: Trades, time: Floats, function: OfSpot, kinks: Floats, shortest: Floats
    ) -> tuple[Floats, Floats]:
        """The mean of `function` of the price after `time`, and its error.

        It is smooth but at the prices `kinks`, near which it may bend within a move of `shortest`.
        """
        raise cls._lacks("a later start")

    @classmethod
    def theta_weights(cls, trades: Trades) -> tuple[Floats, Floats, Floats]:
        """Theta as a weighted sum of the price and its first two derivatives in ln(spot)."""
        raise cls._lacks("theta")

    @classmethod
    def prices(cls, trade: Trade, points: Floats) -> Floats:
        """The prices at which a simulated path stands, from its points."""
        raise cls._lacks("simulated paths")

    @classmethod
    def _lacks(cls, what: str) -> UnsupportedError:
        return UnsupportedError(f"The model {cls.name} has no formula for {what}. Choose another.")
