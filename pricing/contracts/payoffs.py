"""What an option pays: one class for each `payoff` of the trade record."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

import numpy as np

from pricing.contracts.fields import FIELDS

_ALWAYS = 5e-324  # a threshold below every price


class Legs(NamedTuple):
    """So many `shares` and so much `cash`, paid where `side` · (price - `threshold`) > 0."""

    shares: Any
    cash: Any
    side: Any
    threshold: Any


class Payoff(ABC):
    """A payoff is stated as legs, which is all that a model needs to value it."""

    name: ClassVar[str]
    has_strike: ClassVar[bool] = True
    """Whether the payoff reads `right` and `strike`."""

    @abstractmethod
    def legs(self, trades: Any) -> Legs:
        """Return the legs of one trade or of a batch."""

    def at(self, trades: Any, prices: Any) -> Any:
        """What is paid at these prices of the underlying."""
        shares, cash, side, threshold = self.legs(trades)
        return np.where(side * (prices - threshold) > 0, shares * prices + cash, 0.0)

    def received(self, trades: Any, time: Any = None) -> Any:
        """Return an upper bound on the payoff's value: that of the legs which the holder receives.

        The legs are valued today, for payment at `time` in years, or at once if `time` is None.
        """
        t, (shares, cash, _, _) = trades, self.legs(trades)
        asset, cash = np.maximum(shares, 0.0) * t.spot, np.maximum(cash, 0.0)
        if time is None:
            return asset + cash
        return asset * np.exp(-t.dividend * time) + cash * np.exp(-t.rate * time)


class Vanilla(Payoff):
    """A call or a put."""

    name = "vanilla"

    def legs(self, trades: Any) -> Legs:
        t = trades
        return Legs(shares=t.right, cash=-t.right * t.strike, side=t.right, threshold=t.strike)


class Digital(Payoff):
    """A payment of 1 if the call or put is in the money."""

    name = "digital"

    def legs(self, trades: Any) -> Legs:
        return Legs(shares=0.0, cash=1.0, side=trades.right, threshold=trades.strike)


class Cash(Payoff):
    name = "cash"
    has_strike = False

    def legs(self, trades: Any) -> Legs:
        return Legs(shares=0.0, cash=1.0, side=1.0, threshold=_ALWAYS)


class Share(Payoff):
    name = "share"
    has_strike = False

    def legs(self, trades: Any) -> Legs:
        return Legs(shares=1.0, cash=0.0, side=1.0, threshold=_ALWAYS)


PAYOFFS: dict[str, Payoff] = FIELDS["payoff"].choices
PAYOFFS.update((payoff.name, payoff) for payoff in (Vanilla(), Digital(), Cash(), Share()))
