"""The Greeks of a batch, by any method.

A simulation is bumped under one seed, and repeated under several to find its error.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from pricing.analytics.risk.bumped import Bumped, Pair, fields_moved
from pricing.analytics.risk.expired import expired_greeks
from pricing.contracts.limits import one_of
from pricing.contracts.trades import TRADING_DAYS, Trades
from pricing.engine.batch import cost_if_priced, cost_of_trades, price_trades
from pricing.errors import CalculationError, PricingError
from pricing.methods import METHODS, each_covering, first_choice, resolve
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
_SEEDS = 10
_STUDENT = 2.262  # This is the 97.5% point of Student's t with `_SEEDS` - 1 degrees of freedom.

_BLOCK = 10_000
_AT_A_KINK = "At maturity the payoff has a kink or a jump here, so there is no {}."
_FROM_ZERO = (
    "At a window of 0 the price's slope in the window is infinite. "
    "The window sensitivity is the slope over the first day."
)


@dataclass(frozen=True)
class Sensitivities:
    """Values and errors by Greek, with one entry for each trade.

    An entry is NaN if its row is in `problems`, or if the Greek does not exist, which the row's
    `notes` then explain.
    """

    values: dict[str, Floats]
    errors: dict[str, Floats]
    method: np.ndarray
    notes: dict[int, tuple[str, ...]]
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
    priced, expired = ~np.isnan(base.value), trades.maturity == 0
    for name in dict.fromkeys(base.method[priced & ~expired].tolist()):
        chosen = resolve(method) or METHODS[name]
        work = _over_seeds if chosen.is_simulation else Bumped.greeks
        own = np.flatnonzero(priced & ~expired & (base.method == name))
        for rows in np.array_split(own, -(-len(own) // _BLOCK)):
            bumped = Bumped(
                trades.take(rows), chosen, tied[rows], base.value[rows], base.error[rows]
            )
            with np.errstate(all="ignore"):
                found = work(bumped, names)
            for greek in names:
                values[greek][rows], errors[greek][rows] = found[greek]
    for greek in names:
        for row in np.flatnonzero(priced & ~expired & ~np.isfinite(values[greek])).tolist():
            base.problems[row] = CalculationError(
                f"{base.method[row]} could not price the nearby trades that {greek} needs. "
                "Try another method."
            )
    notes: dict[int, tuple[str, ...]] = {}
    if "window" in names and not trades.discrete:
        from_zero = np.flatnonzero(priced & ~expired & (trades.window == 0))
        notes = dict.fromkeys(from_zero.tolist(), (_FROM_ZERO,))
    if (rows := np.flatnonzero(priced & expired)).size:
        for greek, (value, error) in expired_greeks(trades.take(rows), names).items():
            values[greek][rows], errors[greek][rows] = value, error
        for row in rows.tolist():
            if absent := [greek for greek in names if np.isnan(values[greek][row])]:
                notes[row] = (_AT_A_KINK.format(one_of(absent)),)
    for greek in names:  # a rule of thumb has no error, and nor have its differences
        errors[greek][np.isnan(base.error)] = np.nan
    return Sensitivities(values, errors, base.method, notes, base.problems)


def cost_of_greeks(
    trades: Trades, method: str | Method = "auto", names: Collection[str] = tuple(GREEK_UNITS)
) -> float:
    """Roughly the seconds of CPU that `greeks_of_trades` needs."""
    chosen = first_choice(trades, method)
    if chosen is None or chosen.gap(trades):
        return 0.0
    if resolve(method) is None:  # A method that finds the trade too much work passes it on.
        chosen = next(
            (each for each in each_covering(trades) if cost_if_priced(trades, each)), chosen
        )
    stencils, moved = chosen.stencils, fields_moved(names, trades.model)
    if "window" in moved:  # a window of zero is settled at no cost, but its neighbours are not
        trades = trades.changed(window=np.where(trades.window > 0, trades.window, 1 / TRADING_DAYS))
    runs = _seeded_runs(chosen, trades) if chosen.is_simulation else [chosen]
    once = cost_of_trades(trades, runs[0])
    points = sum(2 * stencils.moving(field).reach for field in moved)
    if chosen.shares_spots:
        others = sum(2 * stencils.others.reach for _ in moved - {"spot"})
        if chosen.is_simulation:  # A simulation shares only its paths among the spots.
            return cost_of_trades(trades, chosen) + len(runs) * once * (1 + 0.25 * points)
        nearby = cost_of_trades(trades, chosen.for_bumps(trades))
        return once * (1 + ("spot" in moved)) + (others + (others > 0)) * nearby
    each = cost_of_trades(trades.take(np.tile(np.arange(len(trades)), 2)), runs[0]) - once
    rounds = 2 if stencils.spot.refinements else 1
    return len(runs) * (once + rounds * (len(moved) * (once - each) + points * each))


def _seeded_runs(simulation: Any, trades: Trades) -> list[Method]:
    """Split the simulation's paths into runs with independent seeds."""
    seeds = np.random.SeedSequence(simulation.seed).generate_state(_SEEDS).tolist()
    return cast(Method, simulation).split(seeds, trades)


def _over_seeds(whole: Bumped, names: Collection[str]) -> dict[str, Pair]:
    runs = [whole.by(share).greeks(names) for share in _seeded_runs(whole.method, whole.trades)]
    found = {}
    for name in names:
        values, bounds = np.array([run[name] for run in runs]).transpose(1, 0, 2)
        spread = _STUDENT * values.std(axis=0, ddof=1) / np.sqrt(_SEEDS)
        # Runs that all agree saw no path change its verdict, so the prices' own bounds apply.
        found[name] = values.mean(axis=0), np.where(np.ptp(values, axis=0), spread, bounds[0])
    return found
