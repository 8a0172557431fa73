"""Dassios and Lim's recursion (2013 for one side, and their paper on the two-sided time).

The density of the trigger time comes from the delayed Volterra equation that their terms L_k
solve, and the price is its integral against the vanilla at the trigger. Both steps converge
geometrically. "Both sides" is one side plus the other less "either side".
"""

from collections.abc import Iterator
from dataclasses import dataclass
from types import MappingProxyType

from pricing.contracts.trades import Trade, Trades
from pricing.kernels.brownian.standard import onset
from pricing.methods.base import FORMULA, Estimate, PerTradeMethod
from pricing.methods.renewal.scaled_trade import ScaledTrade, too_many_windows, unequal_windows
from pricing.methods.renewal.trigger_integral import (
    TriggerDensity,
    price_from_density,
    relative_work,
)
from pricing.numerics.arrays import Mask
from pricing.numerics.work import seconds_for

_SOLVES = {"consecutive": 3, "two_sided_min": 3, "two_sided_max": 7}


@dataclass(frozen=True)
class Recursion(PerTradeMethod):
    """The recursion of Dassios and Lim. It has no settings."""

    name = "recursion"
    family = "analytic"
    traits = FORMULA
    summary = "Builds the density of the trigger time window by window (Dassios and Lim)."
    tolerance = 1e-7
    covers = MappingProxyType({"continuous": frozenset(_SOLVES)})
    condition = "equal windows"

    def refusals(self, trades: Trades) -> Iterator[tuple[Mask, str]]:
        if trades.needs_all or not trades.two_sided:
            yield too_many_windows(trades)
        yield unequal_windows(trades)

    def evaluate_one(self, trade: Trade) -> Estimate:
        scaled = ScaledTrade.of(trade)

        def one_sided(side: float) -> TriggerDensity:
            return TriggerDensity(onset(False, scaled.horizon), scaled.limit(side), {side: 1.0})

        def either(share: float) -> TriggerDensity:
            return TriggerDensity(
                onset(True, scaled.horizon), scaled.left, {-1.0: share, 1.0: share}
            )

        if not trade.two_sided:
            beyond = trade.direction * scaled.start > 0
            return price_from_density(scaled, [one_sided(trade.direction)], beyond)
        if not trade.needs_all:
            return price_from_density(scaled, [either(0.5)], scaled.start != 0)
        return price_from_density(scaled, [one_sided(-1.0), one_sided(1.0), either(-0.5)], False)

    def cost(self, trades: Trades) -> float:
        return seconds_for(renewal_solve=_SOLVES[trades.kind] * relative_work(trades))
