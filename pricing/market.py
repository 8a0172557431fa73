"""The Black-Scholes market."""

from dataclasses import dataclass

from pricing.arrays import Numbers
from pricing.value_object import ValueObject


@dataclass(frozen=True, kw_only=True)
class Market(ValueObject):
    """Today's price, with annual, continuously compounded rates and volatility as decimals."""

    spot: Numbers
    rate: Numbers
    vol: Numbers
    dividend: Numbers = 0.0
