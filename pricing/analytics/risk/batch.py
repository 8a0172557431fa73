"""The Greeks of a batch, by any method.

A simulation is bumped under one seed, and repeated under several to find its error.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pricing.analytics.risk.bumped import DAY, Bumped, Pair, fields_moved, stencils_for
from pricing.contracts.trades import Trades
from pricing.engine.batch import cost_of_trades, price_trades
from pricing.errors import CalculationError, PricingError
from pricing.methods import METHODS, first_choice, resolve
from pricing.methods.base import Method
from pricing.numerics.arrays import Floats, Mask

GREEK_UNITS = {
    "delta": "per unit of spot",
    "gamma": "per unit of spot, squared",
    "vega": "per 1.00 of volatility (100 points)",
    "theta": "per year that passes",
    "rho": "per 1.00 of rate (100 points)",
    "window": "per year of window",
    "barrier": "per unit of barrier",
}
_SEEDS, _STUDENT = 10, 2.262  # and the 97.5% point of Student's t for their mean
_PATHS = 81_920  # in all, for a simulation that leaves their number open
_BLOCK = 10_000


@dataclass(frozen=True)
class Sensitivities:
    """Values and errors by Greek, one entry a trade. A row in `problems` has NaN."""

    values: dict[str, Floats]
    errors: dict[str, Floats]
    method: np.ndarray
    problems: dict[int, PricingError]


def greeks_of_trades(
    trades: Trades,
    method: str | Method = "auto",
    names: Collection[str] = tuple(GREEK_UNITS),
    tied: Mask | None = None,
) -> Sensitivities:
    """The Greeks of every trade that can be priced. `tied` marks a `window2` that was left out."""
    tied = trades.window == trades.window2 if tied is None else tied
    base = price_trades(trades, method)
    values, errors = ({name: np.full(len(trades), np.nan) for name in names} for _ in range(2))
    priced = ~np.isnan(base.value)
    for name in dict.fromkeys(base.method[priced].tolist()):
        chosen = resolve(method) or METHODS[name]
        own = np.flatnonzero(priced & (base.method == name))
        for rows in np.array_split(own, -(-len(own) // _BLOCK)):
            bumped = Bumped(
                trades.take(rows), chosen, tied[rows], base.value[rows], base.error[rows]
            )
            with np.errstate(all="ignore"):
                found = (_over_seeds if chosen.family == "simulation" else Bumped.greeks)(
                    bumped, names
                )
            for greek in names:
                values[greek][rows], errors[greek][rows] = found[greek]
    for greek in names:
        for row in np.flatnonzero(priced & ~np.isfinite(values[greek])).tolist():
            base.problems[row] = CalculationError(
                f"{base.method[row]} could not price the nearby trades that {greek} needs. "
                "Try another method."
            )
    return Sensitivities(values, errors, base.method, base.problems)


def cost_of_greeks(
    trades: Trades, method: str | Method = "auto", names: Collection[str] = tuple(GREEK_UNITS)
) -> float:
    """Roughly the seconds of CPU that `greeks_of_trades` needs."""
    chosen = first_choice(trades, method)
    if chosen is None:
        return 0.0
    stencils, moved = stencils_for(chosen), fields_moved(names)
    points = sum(2 * stencils.moving(field).reach for field in moved)
    runs = _shares(chosen) if chosen.family == "simulation" else [chosen]
    if "window" in moved:  # a window of zero is settled at no cost, but its neighbours are not
        trades = trades.changed(window=np.where(trades.window > 0, trades.window, DAY))
    once = cost_of_trades(trades, runs[0])
    each = cost_of_trades(trades.take(np.tile(np.arange(len(trades)), 2)), runs[0]) - once
    rounds = 2 if stencils.spot.refinements else 1
    return len(runs) * (once + rounds * (len(moved) * (once - each) + points * each))


def _shares(simulation: Any) -> list[Method]:
    """The simulation's paths, split among independent seeds."""
    paths = max((simulation.paths or _PATHS) // _SEEDS, 2)
    seeds = np.random.SeedSequence(simulation.seed).generate_state(_SEEDS).tolist()
    return [replace(simulation, paths=paths, seed=seed) for seed in seeds]


def _over_seeds(whole: Bumped, names: Collection[str]) -> dict[str, Pair]:
    runs = []
    for share in _shares(whole.method):
        base = price_trades(whole.trades, share)
        runs.append(replace(whole, method=share, value=base.value, error=base.error).greeks(names))
    found = {}
    for name in names:
        values, doubts = np.array([run[name] for run in runs]).transpose(1, 0, 2)
        spread = _STUDENT * values.std(axis=0, ddof=1) / np.sqrt(_SEEDS)
        # Runs that all agree saw no path change its verdict, so the prices' own bounds apply.
        found[name] = values.mean(axis=0), np.where(np.ptp(values, axis=0), spread, doubts[0])
    return found
