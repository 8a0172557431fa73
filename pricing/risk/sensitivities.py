"""The Greeks of a batch, by differences of any method's prices.

Theta comes from the Black-Scholes equation, in which time and a running clock advance together.
A simulation is bumped under one seed, and repeated under several to find its error.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pricing.arrays import Floats, Integers, Mask
from pricing.batch import cost_of_trades, price_trades
from pricing.errors import CalculationError, PricingError
from pricing.methods import METHODS, covering, resolve
from pricing.methods.base import Method
from pricing.risk.bumps import BUMPS
from pricing.risk.differences import Scheme, differentiate
from pricing.trades import Trades

GREEK_UNITS = {
    "delta": "per unit of spot",
    "gamma": "per unit of spot, squared",
    "vega": "per 1.00 of volatility (100 points)",
    "theta": "per year that passes",
    "rho": "per 1.00 of rate (100 points)",
    "window": "per year of window",
    "barrier": "per unit of barrier",
}
_INPUTS = {"delta": "spot", "gamma": "spot", "theta": "spot", "vega": "vol", "rho": "rate"}

_SEEDS, _STUDENT = 10, 2.262  # and the 97.5% point of Student's t for their mean
_PATHS = 81_920  # in all, for a simulation that leaves their number open

# By family of method: the stencil for the spot, the one for the rest, and the share of a price's
# error that does not move smoothly with the inputs, and so survives a difference.
_FINE = Scheme(reach=3, step=0.04, refinements=12)
_SCHEMES = {
    "analytic": (_FINE, _FINE, 0.003),
    "integration": (Scheme(3, 0.05), Scheme(2, 0.02), 0.1),
    "simulation": (Scheme(2, 0.45), Scheme(1, 0.08), 1 / _SEEDS),
}
_ON_A_GRID = (Scheme(2, 0.15), Scheme(1, 0.05), 0.3)

_ROUNDING = 3e-15
_DAY = 1 / 252
_BLOCK = 10_000

Pairs = dict[str, tuple[Floats, Floats]]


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
            t = trades.take(rows)
            with np.errstate(all="ignore"):
                if chosen.family == "simulation":
                    found = _over_seeds(t, chosen, names, tied[rows])
                else:
                    found = _bumped(
                        t, chosen, names, tied[rows], base.value[rows], base.error[rows]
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
    chosen = resolve(method) or next(iter(covering(trades.kind, trades.style)), None)
    if chosen is None:
        return 0.0
    for_spot, for_rest, _ = _SCHEMES.get(chosen.family, _ON_A_GRID)
    moved = _moved(names)
    points = sum(2 * (for_spot if name == "spot" else for_rest).reach for name in moved)
    runs = _shares(chosen) if chosen.family == "simulation" else [chosen]
    if "window" in moved:  # a window of zero is settled at no cost, but its neighbours are not
        trades = trades.changed(window=np.where(trades.window > 0, trades.window, _DAY))
    once = cost_of_trades(trades, runs[0])
    each = cost_of_trades(trades.take(np.tile(np.arange(len(trades)), 2)), runs[0]) - once
    rounds = 2 if for_spot.refinements else 1
    return len(runs) * (once + rounds * (len(moved) * (once - each) + points * each))


def _moved(names: Collection[str]) -> list[str]:
    return list(dict.fromkeys(_INPUTS.get(name, name) for name in names))


def _shares(simulation: Any) -> list[Method]:
    """The simulation's paths, split among independent seeds."""
    paths = max((simulation.paths or _PATHS) // _SEEDS, 2)
    seeds = np.random.SeedSequence(simulation.seed).generate_state(_SEEDS).tolist()
    return [replace(simulation, paths=paths, seed=seed) for seed in seeds]


def _over_seeds(t: Trades, simulation: Method, names: Collection[str], tied: Mask) -> Pairs:
    runs = []
    for share in _shares(simulation):
        base = price_trades(t, share)
        runs.append(_bumped(t, share, names, tied, base.value, base.error))
    found: Pairs = {}
    for name in names:
        values, doubts = np.array([run[name] for run in runs]).transpose(1, 0, 2)
        spread = _STUDENT * values.std(axis=0, ddof=1) / np.sqrt(_SEEDS)
        # Runs that all agree saw no path change its verdict, so the prices' own bounds apply.
        found[name] = values.mean(axis=0), np.where(np.ptp(values, axis=0), spread, doubts[0])
    return found


def _bumped(
    t: Trades, method: Method, names: Collection[str], tied: Mask, value: Floats, error: Floats
) -> Pairs:
    for_spot, for_rest, rough = _SCHEMES.get(method.family, _ON_A_GRID)
    noise = rough * np.nan_to_num(error) + _ROUNDING * (value + t.spot)

    def derivatives(moved: str, rows: Integers) -> tuple[Floats, Floats]:
        bump = BUMPS[moved]

        def change(among: Integers, offsets: Floats) -> Floats:
            each = np.repeat(rows[among], offsets.shape[1])
            nearby = bump.move(t.take(each), offsets.ravel(), tied[each])
            return (price_trades(nearby, method).value - value[each]).reshape(offsets.shape)

        scheme, orders = (for_spot, 2) if moved == "spot" else (for_rest, 1)
        return differentiate(change, bump.axis(t.take(rows)), noise[rows], scheme, orders)

    def window_slope() -> tuple[Floats, Floats]:
        slope, doubt = np.zeros((2, len(t)))
        stepped = (t.window == 0) | t.discrete
        if (rows := np.flatnonzero(~stepped)).size:
            slope[rows], doubt[rows] = (part[0] for part in derivatives("window", rows))
        if (rows := np.flatnonzero(stepped)).size:
            own = t.take(rows)
            step = np.where(own.maturity * t.discrete > 0, own.maturity / own.observations, _DAY)
            later = BUMPS["window"].move(
                own, step * (1 + t.discrete * (own.window == 0)), tied[rows]
            )
            slope[rows] = (price_trades(later, method).value - value[rows]) / step
            doubt[rows] = 2 * noise[rows] / step
        return slope, doubt

    found: Pairs = {}
    for moved in _moved(names):
        if moved == "window":
            found[moved] = window_slope()
            continue
        slopes, doubts = derivatives(moved, np.arange(len(t)))
        if moved == "spot":
            found |= _from_log_spot(t, value, error, slopes, doubts)
        else:
            per = t.barrier if moved == "barrier" else 1.0
            found[{"vol": "vega", "rate": "rho"}.get(moved, moved)] = (
                slopes[0] / per,
                doubts[0] / per,
            )
    return found


def _from_log_spot(
    t: Trades, value: Floats, error: Floats, slopes: Floats, doubts: Floats
) -> Pairs:
    (first, second), (first_doubt, second_doubt) = slopes, doubts
    drift, spread = t.drift * t.vol, t.vol**2 / 2
    error = np.nan_to_num(error)
    theta = t.rate * value - drift * first - spread * second
    if t.american:  # an option that is best exercised at once does not age
        payoff = t.right * (t.spot - t.strike)
        exercised = (payoff > 0) & (np.abs(value - payoff) <= error + _ROUNDING * t.strike)
        theta = np.where(exercised, np.minimum(theta, 0.0), theta)
    theta_doubt = np.abs(t.rate) * error + np.abs(drift) * first_doubt + spread * second_doubt
    return {
        "delta": (first / t.spot, first_doubt / t.spot),
        "gamma": (
            (second - first) / t.spot / t.spot,
            (second_doubt + first_doubt) / t.spot / t.spot,
        ),
        "theta": (theta, theta_doubt),
    }
