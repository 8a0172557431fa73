"""Prices for options whose barrier acts only after the price has spent some time beyond it."""

from pricing.engine import compare, estimate_seconds, price, vanilla_price
from pricing.errors import CalculationError, InvalidInputError, PricingError, UnsupportedError
from pricing.market import Market
from pricing.methods import METHODS
from pricing.methods.base import Method
from pricing.methods.laplace import Laplace
from pricing.methods.occupation import Occupation
from pricing.option import Option
from pricing.quote import Quote
from pricing.relatives import plain_barrier, with_terms
from pricing.triggers import (
    KINDS,
    Consecutive,
    Cumulative,
    DoubleBarrier,
    HitMax,
    HitMin,
    Rolling,
    Trigger,
    TwoSidedMax,
    TwoSidedMin,
)

__all__ = [
    "KINDS",
    "METHODS",
    "CalculationError",
    "Consecutive",
    "Cumulative",
    "DoubleBarrier",
    "HitMax",
    "HitMin",
    "InvalidInputError",
    "Laplace",
    "Market",
    "Method",
    "Occupation",
    "Option",
    "PricingError",
    "Quote",
    "Rolling",
    "Trigger",
    "TwoSidedMax",
    "TwoSidedMin",
    "UnsupportedError",
    "compare",
    "estimate_seconds",
    "plain_barrier",
    "price",
    "vanilla_price",
    "with_terms",
]
