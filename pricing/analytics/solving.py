"""The value of one term at which a contract has a wanted price."""

import sys

import numpy as np

from pricing.analytics.bonds.solving import BOND_SCANS, solve_bond
from pricing.analytics.roots import PriceCurve, Search, Solutions
from pricing.contracts.bonds.convertible import Convertible
from pricing.contracts.fields import FIELDS
from pricing.contracts.limits import checked_choice, checked_real
from pricing.contracts.option import Option
from pricing.contracts.trades import Trade
from pricing.engine.batch import cost_of_trades, price_trades
from pricing.engine.bonds import single_bond
from pricing.engine.inputs import single
from pricing.errors import PricingError
from pricing.methods import first_choice
from pricing.methods.base import FORMULA, INTEGRATION, SPECTRAL, Method
from pricing.methods.bonds import AnyMethod, for_options
from pricing.models.market import Market
from pricing.numerics.arrays import Floats

SOLVABLE = ("vol", "barrier", "window")
_FAR = 8.0  # A barrier this many standard deviations away no longer matters.
_ROUNDING = 1e-11  # Prices closer than this share of the payoff's bound are equal.


_SEARCHES = {
    FORMULA: Search(160, (1e-7, 40), (1e-14, 100)),
    INTEGRATION: Search(24, (1e-5, 20), (1e-12, 60)),
    SPECTRAL: Search(16, (1e-3, 8), (1e-8, 20)),
}
_NOISY = Search(12, (1e-2, 4), (1e-6, 20), is_noisy=True)


def solve(
    option: Option | Convertible,
    market: Market,
    field: str,
    target: float,
    method: AnyMethod = "auto",
) -> Solutions:
    """Find every value of one term at which a contract has a wanted price.

    The price need not be monotonic, so the range is scanned and each turning point located before
    the roots are bracketed. Where the price jumps past the target there is no root, and where it
    rests on the target over a range, the root given is one end of that range.

    Args:
        option: One option or bond, with no arrays among its terms.
        market: Its market.
        field: For an option "vol", "barrier" or "window", and for a bond "vol" or "spread".
        target: The wanted price.
        method: As for `price`.

    Returns:
        The roots in order, the lowest and the highest price that were found, and a sentence.

    Raises:
        InvalidInputError: An argument is malformed.
        UnsupportedError: The method prices the contract nowhere in the range.
    """
    is_bond = isinstance(option, Convertible)
    checked_choice("field", field, BOND_SCANS if is_bond else SOLVABLE)
    target = checked_real(
        "target", target, 0, sys.float_info.max, "Give a finite price, 0 or more."
    )
    if isinstance(option, Convertible):
        return solve_bond(single_bond(option, market), field, target, method)
    trade, method = single(option, market), for_options(method)
    tied = field == "window" and getattr(option.trigger, "window2", 0) is None
    moved = (field, "window2") if tied else (field,)

    def pricer(points: Floats) -> tuple[Floats, Floats, PricingError | None]:
        found = price_trades(
            trade.batch(len(points)).changed(**dict.fromkeys(moved, points)), method
        )
        return found.value, np.nan_to_num(found.error), next(iter(found.problems.values()), None)

    in_steps = trade.discrete and field == "window" and trade.maturity > 0
    step = trade.maturity / trade.observations if in_steps else 0.0
    curve = PriceCurve(pricer, _search(trade, method), _ROUNDING * trade.received(), step)
    curve.scan(_scan(trade, field, curve.search.points))
    return curve.solutions(field, target)


def estimate_solve_seconds(option: Option, market: Market, method: str | Method = "auto") -> float:
    """Return roughly the seconds of CPU that `solve` needs for an option, without doing that work.

    `option`, `market` and `method` are as for `solve`, and an array among the terms raises
    `InvalidInputError`. Work that would be refused counts for nothing.
    """
    trade = single(option, market)
    # The scan over volatility costs the most. The window is cut to leave the trade open, since a
    # settled trade would seem free although a scan over its window is not.
    open_ended = trade.changed(window=min(trade.window, trade.maturity / 2) or trade.maturity / 2)
    vols = _scan(trade, "vol", _search(trade, method).points)
    return 2 * cost_of_trades(open_ended.batch(len(vols)).changed(vol=vols), method)


def _search(trade: Trade, method: str | Method) -> Search:
    chosen = first_choice(trade.batch(), method)
    return _SEARCHES.get(chosen.traits, _NOISY) if chosen else _NOISY


def _scan(t: Trade, field: str, count: int) -> Floats:
    """Points over the field's range, closer together where the price changes faster."""
    if field == "vol":
        return np.geomspace(FIELDS["vol"].limit.low, FIELDS["vol"].limit.high, count)
    if field == "window":
        longest = t.maturity + t.elapsed
        longest += len(t.recent) * t.maturity / t.observations if t.recent else 0.0
        return np.unique(np.append(longest * np.linspace(0, 1, count) ** 2, longest * 1.01 + 1e-9))
    spread = t.vol * np.sqrt(t.maturity)
    half_range = _FAR * spread + (abs(t.drift) + t.vol) * t.vol * t.maturity + 1e-6
    levels = t.spot * np.exp(half_range * np.sinh(np.linspace(-3, 3, count | 1)) / np.sinh(3))
    if "barrier2" in t.numbers:
        levels = (np.minimum if t.clocks[1].side > 0 else np.maximum)(levels, t.barrier2)
    return np.unique(levels)
