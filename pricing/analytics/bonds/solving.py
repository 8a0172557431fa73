"""The volatility or the spread at which a bond has a wanted price."""

from dataclasses import replace

import numpy as np

from pricing.analytics.roots import PriceCurve, Search, Solutions
from pricing.contracts.bonds.trade import BondTrade
from pricing.engine.bonds import value_at
from pricing.errors import PricingError, UnsupportedError
from pricing.methods.bonds import AnyMethod
from pricing.numerics.arrays import Floats

BOND_SCANS = {
    "vol": np.array([0.01, 0.08, 0.16, 0.26, 0.4, 0.6, 0.9, 1.5]),
    "spread": np.array([0.0, 0.02, 0.06, 0.15, 0.4, 1.0]),
}
"""For each term that can be solved for, the points that are priced first."""
_SEARCH = Search(0, (3e-2, 4), (2e-5, 12), is_noisy=True)
_NEARBY = np.array([1 / 1.4, 1.4])


def solve_bond(trade: BondTrade, field: str, target: float, method: AnyMethod) -> Solutions:
    curve = _curve(trade, field, method)
    curve.scan(BOND_SCANS[field])
    return curve.solutions(field, target)


def implied_volatility(trade: BondTrade, target: float, method: AnyMethod) -> Solutions:
    """Find a volatility at which the bond is worth `target`, per 100 of face with accrued interest.

    The search looks near the trade's own volatility first, and scans the whole range only if there
    is no root there. `roots` is empty if no volatility gives the price. `UnsupportedError` is
    raised if `method` refuses every volatility near the trade's own.
    """
    curve = _curve(trade, "vol", method)
    for points in (np.maximum(trade.vol * _NEARBY, BOND_SCANS["vol"][0]), BOND_SCANS["vol"]):
        curve.scan(points)
        if (found := curve.solutions("vol", target)).roots:
            break
    return found


def _curve(trade: BondTrade, field: str, method: AnyMethod) -> PriceCurve:
    def pricer(points: Floats) -> tuple[Floats, Floats, PricingError | None]:
        (values, errors), refusal = np.full((2, len(points)), np.nan), None
        for at, point in enumerate(points.tolist()):
            try:
                moved = replace(trade, **{field: point})
                (values[at],), (errors[at],), _ = value_at(moved, np.array([trade.spot]), method)
            except UnsupportedError as reason:
                refusal = reason
        return values, errors, refusal

    return PriceCurve(pricer, _SEARCH, rounding=1e-9)
