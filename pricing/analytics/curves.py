"""Curves and surfaces of a contract whose every point is expensive."""

import math

import numpy as np

from pricing.contracts.option import Option
from pricing.engine.budget import Estimator, is_analytic, method_within
from pricing.engine.inputs import flatten, single
from pricing.methods import AUTO, first_choice
from pricing.methods.base import Method
from pricing.methods.conditional_simulation import ConditionalSimulation
from pricing.models.cev import Cev
from pricing.models.market import Market
from pricing.numerics.arrays import Floats

_PATHS = (8_192, 4_096, 2_048, 1_024, 512, 256, 128)
_REPLICATES = 4  # a few long Sobol sequences are smoother than many short ones
_DEGREE = 3
_BLUR = 0.4  # of the spread in `smoothing_width`: more flattens gamma, and less leaves noise


def is_quick(option: Option, market: Market) -> bool:
    """Whether a formula gives a whole curve in milliseconds. A few formulas need an integral."""
    pays_early = option.paid_at == "trigger" or np.any(option.rebate)
    slow = np.any(option.trigger.watch_from) or (pays_early and option.trigger.kind == "cumulative")
    return is_analytic(option, market) and not slow


def slope_is_delta(market: Market) -> bool:
    """Whether a price curve over spots has delta for its slope.

    Under CEV `vol` is the volatility at the spot, so each point of the curve is another market.
    """
    return not isinstance(market.model, Cev)


def is_simulated(option: Option, market: Market) -> bool:
    """Whether `auto` is likely to price any of these trades by simulation."""
    if is_analytic(option, market):
        return False
    trades = flatten(option, market)[0]
    rows = {0, len(trades) // 2, len(trades) - 1}
    chosen = (first_choice(trades.take(np.array([row])), AUTO) for row in rows)
    return any(method and method.family == "simulation" for method in chosen)


def smooth_method_within(
    seconds: float, estimate: Estimator, option: Option, market: Market
) -> tuple[str | Method, float]:
    """As `method_within`, but a few conditional paths are preferred to many plain ones.

    Their error moves smoothly with the terms, so neighbouring points keep their differences.
    """
    trades, usual = flatten(option, market)[0], ConditionalSimulation()
    refused = usual.gap(trades) or any(rows.any() for rows, _ in usual.refusals(trades))
    if refused or not is_simulated(option, market):
        return method_within(seconds, estimate, option, market)
    for paths in _PATHS:
        method = ConditionalSimulation(paths=paths, replicates=_REPLICATES)
        if (cost := estimate(option, market, method)) <= seconds:
            break
    return method, cost


def smoothing_width(option: Option, market: Market) -> float:
    """A span of spots over which a simulated curve bends little, so its noise can be averaged.

    The price diffuses for the least time that a trigger takes, which blurs the barrier.
    """
    t = single(option, market)
    wait = t.fixings_needed(t.clocks[0]) * t.maturity / t.observations if t.discrete else 0.0
    return _BLUR * t.barrier * t.vol * math.sqrt(min(max(wait, 0.0) + t.watch_from, t.maturity))


def delta_and_gamma(spots: Floats, prices: Floats, width: float = 0.0) -> tuple[Floats, Floats]:
    """The first two derivatives of a smooth price curve, or of one in each row of `prices`.

    At each spot a cubic is fitted under normal weights of that `width`, or of the usual gap between
    spots if it is wider. Uneven gaps do no harm, but a narrower feature is blurred.
    """
    width = max(width, float(np.median(np.diff(spots))))
    offsets = (spots - spots[:, None]) / width
    roots = np.exp(-(offsets**2) / 4)  # of the weights
    powers = offsets[..., None] ** np.arange(_DEGREE + 1)
    fits = np.linalg.pinv(powers * roots[..., None]) * roots[:, None]
    return prices @ fits[:, 1].T / width, 2 * prices @ fits[:, 2].T / width**2
