"""The market in which an option is priced."""

import reprlib
from dataclasses import dataclass

from pricing.contracts.fields import FIELDS
from pricing.contracts.value_object import ValueObject
from pricing.errors import InvalidInputError
from pricing.models import MODELS
from pricing.models.base import Model
from pricing.numerics.arrays import Numbers

_DEFAULT_MODEL = MODELS[FIELDS["model"].default]()


@dataclass(frozen=True, kw_only=True, eq=False)
class Market(ValueObject):
    """Today's price, with annual, continuously compounded rates and volatility as decimals."""

    spot: Numbers
    rate: Numbers
    vol: Numbers
    dividend: Numbers = FIELDS["dividend"].default
    model: Model = _DEFAULT_MODEL

    def __post_init__(self) -> None:
        if not isinstance(self.model, Model):
            raise InvalidInputError(
                "model", f"model is {reprlib.repr(self.model)}. Give one such as BlackScholes()."
            )
        super().__post_init__()
