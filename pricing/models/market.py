"""The market in which a contract is priced."""

import reprlib
from collections import ChainMap
from dataclasses import dataclass

from pricing.contracts.bonds.fields import BOND_FIELDS
from pricing.contracts.fields import FIELDS
from pricing.contracts.misreadings import warn_of_a_curve
from pricing.contracts.value_object import ValueObject
from pricing.errors import InvalidInputError
from pricing.models import MODELS
from pricing.models.base import Model
from pricing.numerics.arrays import Numbers

_DEFAULT_MODEL = MODELS[FIELDS["model"].default]()
_DECLARED = ChainMap(FIELDS, {"spread": BOND_FIELDS["spread"]})


@dataclass(frozen=True, kw_only=True, eq=False)
class Market(ValueObject):
    """Today's price of the underlying, and how it moves.

    Rates are annual, continuously compounded and written as decimals: 0.05 for 5%. Each number may
    be an array, and arrays broadcast.

    Args:
        spot: Today's price.
        rate: The risk-free interest rate.
        vol: The volatility.
        dividend: The dividend yield, or for a currency the foreign interest rate.
        model: How the price moves, such as `Merton(...)`. The default is Black-Scholes.
        spread: The issuer's credit spread. Only a `Convertible` takes one.

    Raises:
        InvalidInputError: A value is missing or out of range.
    """

    declared = _DECLARED

    spot: Numbers
    rate: Numbers
    vol: Numbers
    dividend: Numbers = FIELDS["dividend"].default
    model: Model = _DEFAULT_MODEL
    spread: Numbers = BOND_FIELDS["spread"].default

    def __post_init__(self) -> None:
        if not isinstance(self.model, Model):
            raise InvalidInputError(
                "model", f"model is {reprlib.repr(self.model)}. Give one such as BlackScholes()."
            )
        for name in ("rate", "dividend", "vol"):
            warn_of_a_curve(name, getattr(self, name))
        super().__post_init__()
