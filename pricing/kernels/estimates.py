"""What a method returns: prices with their errors."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from pricing.contracts.payments import Valuer, total
from pricing.contracts.trades import Trades
from pricing.errors import PricingError
from pricing.models import european
from pricing.numerics.arrays import Floats

_ROUNDING = 4e-15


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


def from_claims(trades: Trades, knock_in: Valuer, at_trigger: Valuer) -> Estimates:
    """Each European trade's price, given the value of a payoff after a trigger and at it."""
    return Estimates(
        *total(
            trades,
            lambda t: (european(t), _ROUNDING * t.received(t.maturity)),
            knock_in,
            at_trigger,
        )
    )


def from_knock_in(trades: Trades, knock_in: Floats, error: Floats) -> Estimates:
    """Each European trade's price from its knock-in's, since in + out is the plain European."""
    return from_claims(trades, lambda _: (knock_in, error), lambda _: (np.nan, np.nan))
