"""Prices for options whose barrier acts only after the price has spent some time beyond it."""

from pricing.analytics.bonds.clauses import Standing, standings
from pricing.analytics.bonds.endings import Endings, endings
from pricing.analytics.bonds.greeks import BOND_GREEK_UNITS
from pricing.analytics.bonds.terms import TermValues, term_values
from pricing.analytics.bonds.valuation import BondValue, bond_value
from pricing.analytics.laws.race import JointTransform, Race, joint_transform, race
from pricing.analytics.laws.timing import (
    Timing,
    median_payment_time,
    median_trigger_time,
    trigger_probability,
    trigger_timing,
)
from pricing.analytics.laws.trigger_time import Law, joint_density, trigger_law
from pricing.analytics.replay import Count, Replay, realised_volatility, replay
from pricing.analytics.risk.batch import GREEK_UNITS
from pricing.analytics.risk.greeks import Greeks, estimate_greeks_seconds, greeks
from pricing.analytics.roots import Solutions
from pricing.analytics.sample_paths import SamplePath, sample_path
from pricing.analytics.samples import Sample, estimate_simulate_seconds, simulate
from pricing.analytics.solving import estimate_solve_seconds, solve
from pricing.book.frame import price_bonds, price_book
from pricing.contracts.bonds.convertible import Convertible
from pricing.contracts.bonds.fields import BOND_FIELDS
from pricing.contracts.calendars import Calendar, calendar_named
from pricing.contracts.fields import FIELDS, Field
from pricing.contracts.limits import checked_choice, checked_count
from pricing.contracts.option import Option
from pricing.contracts.trades import Trade, closes
from pricing.contracts.triggers import (
    KINDS,
    TRIGGERS,
    Average,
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
from pricing.engine.budget import Estimator, is_analytic, method_within, size_within
from pricing.engine.inputs import (
    fields_of,
    from_record,
    plain_barrier,
    single,
    to_record,
    with_terms,
)
from pricing.engine.quotes import Quote, compare, estimate_seconds, price, vanilla_price
from pricing.errors import (
    CalculationError,
    InputWarning,
    InvalidInputError,
    PricingError,
    UnsupportedError,
)
from pricing.history import HistoryWarning, read_history
from pricing.kernels.brownian.standard import (
    StandardLaw,
    recursion_terms,
    standard_law,
    standard_tail,
    tail_rate,
)
from pricing.methods import AUTO, METHODS, covering, resolve
from pricing.methods.base import Method
from pricing.methods.bonds import BOND_METHODS, AnyMethod
from pricing.methods.bonds.grid import Grid
from pricing.methods.conditional_simulation import ConditionalSimulation
from pricing.methods.exact_simulation import ExactSimulation
from pricing.methods.finite_elements import FiniteElements
from pricing.methods.fourier_series import FourierSeries
from pricing.methods.implied_barrier import ImpliedBarrier
from pricing.methods.laplace import Laplace
from pricing.methods.markov_chain import MarkovChain
from pricing.methods.monte_carlo import MonteCarlo
from pricing.methods.occupation import Occupation
from pricing.methods.pde import Pde
from pricing.methods.quadrature import Quadrature
from pricing.methods.renewal import Asymptotic, MovingWindow, Recursion
from pricing.methods.tree import Tree
from pricing.models import MODELS
from pricing.models.base import Model, parameter
from pricing.models.black_scholes import BlackScholes
from pricing.models.cev import Cev
from pricing.models.heston import Heston
from pricing.models.kou import Kou
from pricing.models.levy import Levy
from pricing.models.market import Market
from pricing.models.merton import Merton
from pricing.numerics.arrays import Floats, Numbers
from pricing.numerics.interruption import Interrupted, checkpoint, interruptible
from pricing.record.single import parse_bond, parse_record, read_record
from pricing.report.frames import Report, report_book

__version__ = "0.3.0"

__all__ = [
    "AUTO",
    "BOND_FIELDS",
    "BOND_GREEK_UNITS",
    "BOND_METHODS",
    "FIELDS",
    "GREEK_UNITS",
    "KINDS",
    "METHODS",
    "MODELS",
    "TRIGGERS",
    "AnyMethod",
    "Asymptotic",
    "Average",
    "BlackScholes",
    "BondValue",
    "CalculationError",
    "Calendar",
    "Cev",
    "ConditionalSimulation",
    "Consecutive",
    "Convertible",
    "Count",
    "Cumulative",
    "DoubleBarrier",
    "Endings",
    "Estimator",
    "ExactSimulation",
    "Field",
    "FiniteElements",
    "Floats",
    "FourierSeries",
    "Greeks",
    "Grid",
    "Heston",
    "HistoryWarning",
    "HitMax",
    "HitMin",
    "ImpliedBarrier",
    "InputWarning",
    "Interrupted",
    "InvalidInputError",
    "JointTransform",
    "Kou",
    "Laplace",
    "Law",
    "Levy",
    "Market",
    "MarkovChain",
    "Merton",
    "Method",
    "Model",
    "MonteCarlo",
    "MovingWindow",
    "Numbers",
    "Occupation",
    "Option",
    "Pde",
    "PricingError",
    "Quadrature",
    "Quote",
    "Race",
    "Recursion",
    "Replay",
    "Report",
    "Rolling",
    "Sample",
    "SamplePath",
    "Solutions",
    "StandardLaw",
    "Standing",
    "TermValues",
    "Timing",
    "Trade",
    "Tree",
    "Trigger",
    "TwoSidedMax",
    "TwoSidedMin",
    "UnsupportedError",
    "bond_value",
    "calendar_named",
    "checked_choice",
    "checked_count",
    "checkpoint",
    "closes",
    "compare",
    "covering",
    "endings",
    "estimate_greeks_seconds",
    "estimate_seconds",
    "estimate_simulate_seconds",
    "estimate_solve_seconds",
    "fields_of",
    "from_record",
    "greeks",
    "interruptible",
    "is_analytic",
    "joint_density",
    "joint_transform",
    "median_payment_time",
    "median_trigger_time",
    "method_within",
    "parameter",
    "parse_bond",
    "parse_record",
    "plain_barrier",
    "price",
    "price_bonds",
    "price_book",
    "race",
    "read_history",
    "read_record",
    "realised_volatility",
    "recursion_terms",
    "replay",
    "report_book",
    "resolve",
    "sample_path",
    "simulate",
    "single",
    "size_within",
    "solve",
    "standard_law",
    "standard_tail",
    "standings",
    "tail_rate",
    "term_values",
    "to_record",
    "trigger_law",
    "trigger_probability",
    "trigger_timing",
    "vanilla_price",
    "with_terms",
]
