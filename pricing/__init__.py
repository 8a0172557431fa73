"""Prices for options whose barrier acts only after the price has spent some time beyond it."""

from pricing.engine import compare, estimate_seconds, price, vanilla_price
from pricing.errors import CalculationError, InvalidInputError, PricingError, UnsupportedError
from pricing.market import Market
from pricing.methods import METHODS
from pricing.methods.base import Method
from pricing.methods.exact_simulation import ExactSimulation
from pricing.methods.implied_barrier import ImpliedBarrier
from pricing.methods.laplace import Laplace
from pricing.methods.monte_carlo import MonteCarlo
from pricing.methods.occupation import Occupation
from pricing.methods.renewal import Asymptotic, MovingWindow, Recursion
from pricing.option import Option
from pricing.quote import Quote
from pricing.relatives import plain_barrier, with_terms
from pricing.simulation.drawing import SamplePath, sample_path
from pricing.simulation.sample import Sample, estimate_simulate_seconds, simulate
from pricing.stopping_time.standard import (
    StandardLaw,
    recursion_terms,
    standard_law,
    standard_tail,
    tail_rate,
)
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
    "Asymptotic",
    "CalculationError",
    "Consecutive",
    "Cumulative",
    "DoubleBarrier",
    "ExactSimulation",
    "HitMax",
    "HitMin",
    "ImpliedBarrier",
    "InvalidInputError",
    "Laplace",
    "Market",
    "Method",
    "MonteCarlo",
    "MovingWindow",
    "Occupation",
    "Option",
    "PricingError",
    "Quote",
    "Recursion",
    "Rolling",
    "Sample",
    "SamplePath",
    "StandardLaw",
    "Trigger",
    "TwoSidedMax",
    "TwoSidedMin",
    "UnsupportedError",
    "compare",
    "estimate_seconds",
    "estimate_simulate_seconds",
    "plain_barrier",
    "price",
    "recursion_terms",
    "sample_path",
    "simulate",
    "standard_law",
    "standard_tail",
    "tail_rate",
    "vanilla_price",
    "with_terms",
]
