"""Valuing a bond within a view's time."""

from dataclasses import replace
from typing import Any

from dashboard.page import View
from dashboard.state.contract import Contract
from pricing import Convertible, Grid, Market, MonteCarlo, Quote, estimate_seconds, price
from pricing.analytics import best_within, grid_within

BEST_SECONDS = 3.0
"""The seconds of CPU allowed for each result that is worked out once a slider is released."""

NEEDS_THE_GRID = "This needs the grid, and only the simulation can value this bond."

_PATHS = (32_768, 16_384, 8_192, 4_096, 2_048, 1_024, 512)


def unquoted(contract: Contract) -> Convertible:
    """The bond without its market price, on which no value depends, so that results are shared."""
    return replace(contract.bond, bond_price=None)


def grid_plan(view: View, seconds: float, prices: float = 1.0) -> tuple[Grid, float]:
    """Return the finest grid on which `prices` valuations fit in `seconds`, and their cost."""
    bond, market = view.contract.bond, view.market
    return grid_within(
        view.budget(seconds), lambda grid: prices * estimate_seconds(bond, market, grid)
    )


def simulation_plan(seconds: float, bond: Convertible, market: Market) -> tuple[MonteCarlo, float]:
    """Return the simulation with the most paths that fit in `seconds`, and its cost.

    If none fits, the simulation has the fewest paths that are of use.
    """
    methods = (MonteCarlo(paths=paths) for paths in _PATHS)
    return best_within(seconds, ((each, estimate_seconds(bond, market, each)) for each in methods))


def is_simulated(bond: Convertible, market: Market) -> bool:
    """Whether the grid refuses the bond."""
    return bool(bond.maturity) and not estimate_seconds(bond, market, Grid(resolution=2))


def quote_within(
    view: View, seconds: float, bond: Convertible, market: Market, urgent: bool = False
) -> Quote:
    """Price the bond by the best method that fits in `seconds`. `urgent` work goes first."""
    seconds = view.budget(seconds)
    plan: tuple[Any, float]
    if is_simulated(bond, market):
        plan = simulation_plan(seconds, bond, market)
    else:
        plan = grid_within(seconds, lambda grid: estimate_seconds(bond, market, grid))
    method, cost = plan
    return (view.run_first if urgent else view.run)(cost, price, bond, market, method)
