"""A bond's Greeks, as differences on the grid. The gap between its sweeps gives their errors."""

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from pricing.contracts.bonds.convertible import Convertible
from pricing.contracts.bonds.trade import FACE, BondTrade
from pricing.engine.bonds import curves_of, notes_on
from pricing.engine.inputs import shaped
from pricing.kernels.bonds.grid import values
from pricing.kernels.bonds.layout import Resolution
from pricing.methods.bonds import AnyMethod, grid_for
from pricing.methods.bonds.grid import Grid
from pricing.models.market import Market
from pricing.numerics.arrays import Floats, Numbers

BOND_GREEK_UNITS = {
    "delta": "per point of parity, which is per share of the bond's own",
    "gamma": "of delta, per unit of spot",
    "vega": "per 1.00 of volatility (100 points)",
    "theta": "per year that passes",
    "rho": "per 1.00 of rate (100 points)",
    "spread": "per 1.00 of spread (100 points)",
}
_MOVED = {"vega": "vol", "rho": "rate", "spread": "spread"}
_SPOT_STEP = 0.1  # In standard deviations of one day.
# The volatility's step is relative, and the rates' step is absolute.
_VOL_STEP, _RATE_STEP = 0.03, 0.002
# The price has an error that the gap between sweeps does not show. Dividing it by a typical change
# in a Greek's input gives the same allowance for that Greek.
_TYPICAL_CHANGE = {"vega": 0.1, "theta": 0.05, "rho": 0.03, "spread": 0.03}
_DUE = "There is no theta, since the bond may end today."


def sweeps_for(names: Collection[str]) -> int:
    """Return the cost of the named Greeks, as a number of prices."""
    return 2 * len(_MOVED.keys() & set(names)) + bool(set(names) - _MOVED.keys())


def bond_greeks(
    bond: Convertible, market: Market, method: AnyMethod, names: Collection[str]
) -> tuple[dict[str, Numbers], dict[str, Numbers], tuple[str, ...]]:
    """Return the Greeks and their errors, each by name and in the inputs' shape, and the notes."""
    curves, shape = curves_of(bond, market)
    notes: list[str] = []
    found = {name: np.empty((2, int(np.prod(shape)))) for name in names}
    for trade, spots, rows in curves:
        for name, pair in greeks_at(trade, spots, grid_for(trade, method), names).items():
            found[name][:, rows] = pair
        notes += notes_on(trade)
    if "theta" in found and np.isnan(found["theta"]).any():
        notes.append(_DUE)
    value, error = ({n: shaped(both[at], shape) for n, both in found.items()} for at in (0, 1))
    return value, error, tuple(dict.fromkeys(notes))


def greeks_at(
    trade: BondTrade, spots: Floats, grid: Grid, names: Collection[str]
) -> dict[str, tuple[Floats, Floats]]:
    """Each Greek at each of the `spots`, with its error."""
    if not trade.maturity:
        found = {
            "delta": 1.0 * (trade.parity_at(spots) > trade.redemption),
            "theta": spots * np.nan,
        }
        return {name: (found.get(name, 0 * spots), 0 * spots) for name in names}
    trade, parities = grid.swept(trade), trade.parity_at(spots)
    sweeps = [_differences(trade, parities, each, names) for each in grid.sweeps]
    # Near a barrier, values bend over about a month's move.
    move = parities * trade.vol * math.sqrt(min(1 / 12, trade.maturity))
    changes = _TYPICAL_CHANGE | {"delta": move / 2, "gamma": move**2 * spots / parities / 10}
    return {
        name: (
            sweeps[0][name],
            np.abs(sweeps[0][name] - sweeps[-1][name]) + grid.unseen_error(trade) / changes[name],
        )
        for name in names
    }


def _differences(
    t: BondTrade, parities: Floats, resolution: Resolution, names: Collection[str]
) -> dict[str, Floats]:
    found = {}
    for name in _MOVED.keys() & set(names):
        term, step = _MOVED[name], _VOL_STEP * t.vol if name == "vega" else _RATE_STEP
        low, high = (
            values(replace(t, **{term: getattr(t, term) + move}), parities, resolution)
            for move in (-step, step)
        )
        found[name] = (high - low) / (2 * step)
    if set(names) - _MOVED.keys():
        steps = parities * _SPOT_STEP * t.vol * math.sqrt(min(1 / 252, t.period))
        around = np.concatenate([parities - steps, parities, parities + steps])
        low, value, high = values(t, around, resolution).reshape(3, -1)
        delta, gamma = (high - low) / (2 * steps), (high - 2 * value + low) / steps**2
        found |= {"delta": delta, "gamma": gamma * t.parity_at(1.0)}
        found["theta"] = _theta(t, parities, value, delta, gamma)
    return found


def _theta(t: BondTrade, parity: Floats, value: Floats, delta: Floats, gamma: Floats) -> Floats:
    """Find theta from the equation of Ayache, Forsyth and Vetzal (2003), valid between closes."""
    shares = parity * (1 - t.term("default_drop")) * (t.first_conversion <= 1)
    on_default = t.intensity * np.maximum(shares, FACE * t.term("recovery"))
    drift = t.growth * parity * delta + (t.vol * parity) ** 2 * gamma / 2
    amounts = parity, t.call_price + t.accrued[0], t.term("put_price") + t.accrued[0]
    ends_today = np.logical_or.reduce([np.abs(value - amount) < 1e-10 for amount in amounts])
    is_due = any(clause.is_due for clause in t.live_clauses.values())
    theta = np.where(ends_today, 0.0, t.discount_rate * value - drift - on_default)
    return np.where(is_due & ~ends_today, np.nan, theta)
