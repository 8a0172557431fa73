"""Curves and surfaces of a contract whose every point is expensive."""

import numpy as np

from pricing.contracts.option import Option
from pricing.engine.budget import is_analytic
from pricing.engine.inputs import flatten
from pricing.methods import AUTO, first_choice
from pricing.models.market import Market
from pricing.numerics.arrays import Floats


def is_quick(option: Option, market: Market) -> bool:
    """Whether a formula gives a whole curve in milliseconds. A few formulas need an integral."""
    pays_early = option.paid_at == "trigger" or np.any(option.rebate)
    slow = np.any(option.trigger.watch_from) or (pays_early and option.trigger.kind == "cumulative")
    return is_analytic(option, market) and not slow


def slope_is_delta(market: Market) -> bool:
    """Whether a price curve over spots has delta for its slope.

    Under CEV `vol` is the volatility at the spot, so each point of the curve is another market.
    """
    return not market.model.has_local_vol


def is_simulated(option: Option, market: Market) -> bool:
    """Whether `auto` is likely to price any of these trades by simulation."""
    if is_analytic(option, market):
        return False
    trades = flatten(option, market)[0]
    rows = {0, len(trades) // 2, len(trades) - 1}
    chosen = (first_choice(trades.take(np.array([row])), AUTO) for row in rows)
    return any(method and method.is_simulation for method in chosen)


def delta_and_gamma(spots: Floats, prices: Floats) -> tuple[Floats, Floats]:
    """The first two derivatives of the spline through a price curve, or through each row."""
    from scipy.interpolate import CubicSpline  # slow to import, and often not needed

    spline = CubicSpline(spots, prices, axis=-1)
    return spline(spots, 1), spline(spots, 2)
