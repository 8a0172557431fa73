"""Studies built on prices: Greeks, solving, the trigger time, sample paths and convergence.

The public ones are exported by `pricing`. This module lists the others that the dashboard may use.
"""

from pricing.analytics.bonds.endings import PRICES_FOR_THE_ENDINGS
from pricing.analytics.bonds.solving import implied_volatility
from pricing.analytics.bonds.terms import with_one_close_call
from pricing.analytics.cloud import MOST_LINES, Cloud, simulate_cloud
from pricing.analytics.convergence import (
    LADDERS,
    Ladder,
    Sawtooth,
    Study,
    affordable_rungs,
    estimate_sawtooth_seconds,
    sawtooth,
    study,
    yardstick_method,
)
from pricing.analytics.curve_and_law import Overview, estimate_overview_seconds, overview
from pricing.analytics.curves import (
    delta_and_gamma,
    is_quick,
    is_simulated,
    slope_is_delta,
)
from pricing.analytics.dips import ClockGraph, Dips
from pricing.analytics.drawn_paths import drawn_path, turning_points
from pricing.analytics.hedging import (
    REBALANCINGS,
    Hedge,
    Spread,
    estimate_hedge_seconds,
    hedges,
    shared_histogram,
)
from pricing.analytics.laws.studies import (
    FixingLaw,
    Histogram,
    affordable_paths,
    brownian_trade,
    estimate_law_seconds,
    fixing_law,
    histogram,
    law_times,
    median_time,
    one_and_two_sided,
)
from pricing.analytics.model_risk import (
    implied_vols,
    matched_markets,
    matching_strike,
    smile_strikes,
)
from pricing.analytics.solving import SOLVABLE
from pricing.analytics.traces import ClockTrace, Verdict
from pricing.contracts.bonds.fields import CLAUSES, MARKET_FIELDS, Window
from pricing.contracts.bonds.trade import BondTrade
from pricing.engine.bonds import single_bond
from pricing.engine.budget import best_within, grid_within
from pricing.engine.inputs import without_trigger
from pricing.kernels.bonds.endings import ENDINGS
from pricing.methods.tree.tung import ADJUSTED, ROUNDED_DOWN, ROUNDED_UP
from pricing.numerics.decimals import supported

__all__ = [
    "ADJUSTED",
    "CLAUSES",
    "ENDINGS",
    "LADDERS",
    "MARKET_FIELDS",
    "MOST_LINES",
    "PRICES_FOR_THE_ENDINGS",
    "REBALANCINGS",
    "ROUNDED_DOWN",
    "ROUNDED_UP",
    "SOLVABLE",
    "BondTrade",
    "ClockGraph",
    "ClockTrace",
    "Cloud",
    "Dips",
    "FixingLaw",
    "Hedge",
    "Histogram",
    "Ladder",
    "Overview",
    "Sawtooth",
    "Spread",
    "Study",
    "Verdict",
    "Window",
    "affordable_paths",
    "affordable_rungs",
    "best_within",
    "brownian_trade",
    "delta_and_gamma",
    "drawn_path",
    "estimate_hedge_seconds",
    "estimate_law_seconds",
    "estimate_overview_seconds",
    "estimate_sawtooth_seconds",
    "fixing_law",
    "grid_within",
    "hedges",
    "histogram",
    "implied_volatility",
    "implied_vols",
    "is_quick",
    "is_simulated",
    "law_times",
    "matched_markets",
    "matching_strike",
    "median_time",
    "one_and_two_sided",
    "overview",
    "sawtooth",
    "shared_histogram",
    "simulate_cloud",
    "single_bond",
    "slope_is_delta",
    "smile_strikes",
    "study",
    "supported",
    "turning_points",
    "with_one_close_call",
    "without_trigger",
    "yardstick_method",
]
