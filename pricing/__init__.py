"""Prices for options whose barrier acts only after the price has spent some time beyond it."""

from pricing.book.frame import price_book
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
from pricing.methods.pde import Pde
from pricing.methods.quadrature import Quadrature
from pricing.methods.renewal import Asymptotic, MovingWindow, Recursion
from pricing.methods.tree import Tree
from pricing.option import Option
from pricing.quote import Quote
from pricing.relatives import plain_barrier, with_terms
from pricing.risk.greeks import Greeks, estimate_greeks_seconds, greeks
from pricing.risk.sensitivities import GREEK_UNITS
from pricing.risk.solve import Solutions, estimate_solve_seconds, solve
from pricing.simulation.drawing import SamplePath, sample_path
from pricing.simulation.sample import Sample, estimate_simulate_seconds, simulate
from pricing.stopping_time.law import Law, joint_density, trigger_law, trigger_probability
from pricing.stopping_time.race import JointTransform, Race, joint_transform, race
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
    "GREEK_UNITS",
    "KINDS",
    "METHODS",
    "Asymptotic",
    "CalculationError",
    "Consecutive",
    "Cumulative",
    "DoubleBarrier",
    "ExactSimulation",
    "Greeks",
    "HitMax",
    "HitMin",
    "ImpliedBarrier",
    "InvalidInputError",
    "JointTransform",
    "Laplace",
    "Law",
    "Market",
    "Method",
    "MonteCarlo",
    "MovingWindow",
    "Occupation",
    "Option",
    "Pde",
    "PricingError",
    "Quadrature",
    "Quote",
    "Race",
    "Recursion",
    "Rolling",
    "Sample",
    "SamplePath",
    "Solutions",
    "StandardLaw",
    "Tree",
    "Trigger",
    "TwoSidedMax",
    "TwoSidedMin",
    "UnsupportedError",
    "compare",
    "estimate_greeks_seconds",
    "estimate_seconds",
    "estimate_simulate_seconds",
    "estimate_solve_seconds",
    "greeks",
    "joint_density",
    "joint_transform",
    "plain_barrier",
    "price",
    "price_book",
    "race",
    "recursion_terms",
    "sample_path",
    "simulate",
    "solve",
    "standard_law",
    "standard_tail",
    "tail_rate",
    "trigger_law",
    "trigger_probability",
    "vanilla_price",
    "with_terms",
]
