"""The moving window, after Zhu and Chen (2013), and derived here from the idea that they state.

Beyond the barrier, calendar time and clock time advance together, so the price solves a heat
equation for one window, from the vanilla at its end and W(t), the price on the barrier with the
clock at zero. On the other side it solves a heat equation from W alone. Equal deltas at the
barrier give, with time in windows and without drift or discounting,

    W(t + 1) + c ∫₁ᵗ W(t + 1 - s) √(s - 1)/s ds = c ∫₀ᵗ Φ(t - s)/√s ds,    c = 1/(2π),

where Φ(t) is √(π/2) times the delta that the vanilla with t to run induces at the barrier. Each
window of W follows from earlier ones. The error falls geometrically with the order.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from pricing.contracts.trades import Trade, Trades
from pricing.errors import UnsupportedError
from pricing.kernels.brownian import volterra
from pricing.kernels.brownian.first_visit import after_first_visit
from pricing.kernels.brownian.piecewise import EDGES, PiecewisePolynomial, nodes, panel_of
from pricing.methods.base import FORMULA, Estimate, PerTradeMethod
from pricing.methods.renewal.scaled_trade import ScaledTrade, too_many_windows
from pricing.numerics.arrays import Mask
from pricing.numerics.work import seconds_for

_ORDERS = (22, 16)
_STEEPEST = 12.0
"""The most by which the log of W may grow across a panel, which one polynomial has to follow."""


@dataclass(frozen=True)
class MovingWindow(PerTradeMethod):
    """The moving window of Zhu and Chen. It has no settings."""

    name = "moving_window"
    family = "analytic"
    traits = FORMULA
    summary = "Solves for the price on the barrier, one window after another (after Zhu and Chen)."
    tolerance = 1e-7
    covers = MappingProxyType({"continuous": frozenset({"consecutive"})})

    def refusals(self, trades: Trades) -> Iterator[tuple[Mask, str]]:
        yield too_many_windows(trades)

    def evaluate_one(self, trade: Trade) -> Estimate:
        scaled = ScaledTrade.of(trade)
        beyond = trade.direction * scaled.start > 0
        value, error = scaled.unbroken_excursion() if beyond else (0.0, 0.0)
        if scaled.horizon > 0:
            (fine, rounding), (coarse, _) = (_through_barrier(scaled, order) for order in _ORDERS)
            value, error = value + fine, error + rounding + abs(fine - coarse)
        return scaled.estimate(value, error)

    def cost(self, trades: Trades) -> float:
        return seconds_for(renewal_solve=2 * len(trades))


def _through_barrier(scaled: ScaledTrade, order: int) -> tuple[float, float]:
    """The value of the paths that visit the barrier before they trigger, and its rounding."""
    side, horizon = scaled.trade.direction, scaled.horizon
    last = int(panel_of(horizon))
    if (scaled.drifts**2 / 2).max() * (EDGES[last + 1] - EDGES[last]) > _STEEPEST:
        raise UnsupportedError(
            "The drift is too strong against the volatility for moving_window over this "
            "maturity. Use laplace or recursion."
        )
    times = nodes(last + 1, order)
    waits = horizon - times.ravel()
    vanilla = scaled.after_trigger(side, times.ravel()) * np.exp(scaled.log_weights(waits))
    c = volterra.strength(two_sided=False)
    on_barrier = volterra.solve(c * volterra.abel(vanilla.sum(axis=0).reshape(times.shape)), c)
    today = after_first_visit(
        PiecewisePolynomial.through(on_barrier),
        np.array([horizon]),
        abs(scaled.start),
        scaled.limit(side),
        order=order,
    )
    return float(today.plain[0]), float((today.error * np.exp(today.exponent))[0])
