"""The law of a continuous clock's trigger time, under a model that has no formula for it."""

from typing import NamedTuple

import numpy as np

from pricing.analytics.laws.fixings import as_unit_claim
from pricing.analytics.laws.simulated import simulated_law, simulated_law_seconds
from pricing.contracts.trades import Trade, Trades
from pricing.engine.edge_cases import Case, Part, split
from pricing.methods import each_covering
from pricing.methods.refined import RefinedMethod
from pricing.numerics.arrays import Floats

_PRICES_A_LAW = 10.0  # A law costs about as much as this many prices.
_JUST_BEFORE = 1e-10
_SMALLEST_ATOM = 1e-7
_BIN = 1 / 64  # A simulated density is averaged over this share of the horizon on each side.


class ContinuousLaw(NamedTuple):
    """The probability of a trigger by each time, its error, and the density without the atoms."""

    chance: Floats
    error: Floats
    density: Floats
    atoms: tuple[tuple[float, float], ...]


def unbroken_times(trade: Trade) -> Floats:
    """Return the times at which a clock fills if it runs unbroken from today or `watch_from`.

    The law's atoms can only be at those times.
    """
    t = trade
    waits = {clock.window for clock in t.clocks} if t.watch_from else {max(t.remaining, 0.0)}
    return t.watch_from + np.array(sorted(waits))


def continuous_law(trade: Trade, times: Floats) -> ContinuousLaw:
    full, count = unbroken_times(trade), len(times)
    horizon = max(times.max(initial=0.0), full.max() * (1 + 1e-3)) or trade.maturity or 1.0
    part = _reduced(trade, horizon)
    if part.case in (Case.TRIGGERED, Case.NEVER):
        done, zero = part.case is Case.TRIGGERED, np.zeros(count)
        return ContinuousLaw(zero + done, zero, zero, ((0.0, 1.0),) * done)
    method = _law_method(part.trades)[0]
    asked = [times, full, np.maximum(full - _JUST_BEFORE * horizon, 0)]
    if method:
        values, errors = method.continuous_chances(part.trades, np.concatenate(asked)).run()
        (chance, slope), (error, _) = np.split(values, 2), np.split(errors, 2)
    else:
        ends = np.clip(times + _BIN * horizon * np.array([[-1], [1]]), full.min(), horizon)
        chance, error = simulated_law(part.trades[0], np.concatenate([*asked, *ends]))
    masses = np.subtract(*chance[count : count + 2 * len(full)].reshape(2, -1))
    atoms = [
        (time, mass)
        for time, mass in zip(full.tolist(), masses.tolist(), strict=True)
        if mass > _SMALLEST_ATOM
    ]
    if not method:
        in_atoms = sum(mass * (ends >= time) for time, mass in atoms)
        early, late = chance[len(chance) - 2 * count :].reshape(2, -1) - in_atoms
        slope = (times > full.min()) * (late - early) / np.maximum(ends[1] - ends[0], 1e-300)
    return ContinuousLaw(
        np.clip(chance[:count], 0, 1), error[:count], np.maximum(slope[:count], 0), tuple(atoms)
    )


def continuous_law_seconds(trade: Trade) -> float:
    part = _reduced(trade, 2 * max(trade.maturity, unbroken_times(trade).max()))
    return 0.0 if part.case in (Case.TRIGGERED, Case.NEVER) else _law_method(part.trades)[1]


def continuous_median(trade: Trade) -> tuple[float, float]:
    """Return the probability of a trigger by maturity, and its median time by interpolation."""
    if _reduced(trade, trade.maturity).case is Case.TRIGGERED:
        return 1.0, 0.0
    first = min(unbroken_times(trade)[0], trade.maturity)
    times = first + (trade.maturity - first) * np.linspace(0, 1, 257) ** 2
    chance = np.maximum.accumulate(continuous_law(trade, times).chance)
    return float(chance[-1]), float(np.interp(chance[-1] / 2, chance, times))


def _law_method(trades: Trades) -> tuple[RefinedMethod | None, float]:
    """The method that gives an open trade's law, if any does, and roughly its seconds of CPU."""
    for method in each_covering(trades):
        if isinstance(method, RefinedMethod) and (seconds := method.cost(trades)):
            return method, _PRICES_A_LAW * seconds
    return None, simulated_law_seconds(trades[0])


def _reduced(trade: Trade, horizon: float) -> Part:
    claim = as_unit_claim(trade.changed(maturity=horizon).batch())
    (part,) = split(claim.changed(paid_at="trigger"))
    return part
