"""The law of any contract's trigger time, under the risk-neutral drift."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from pricing.contracts.coverage import CONTINUOUS_KINDS, Coverage
from pricing.contracts.fields import DURATION, PRICE
from pricing.contracts.option import Option
from pricing.contracts.trades import Trade, Trades
from pricing.engine import edge_cases
from pricing.engine.edge_cases import Case
from pricing.engine.inputs import flatten, shaped, single
from pricing.errors import CalculationError, UnsupportedError
from pricing.kernels import occupation_time
from pricing.kernels.transform.claims import CHANCE, FINAL_DENSITY, TIME_DENSITY, Claim
from pricing.kernels.transform.clocks import Decomposition, decompose
from pricing.kernels.transform.evaluate import value_of
from pricing.models.market import Market
from pricing.numerics.arrays import Floats, Integers, Numbers

_JUST_BEFORE = 1e-12
_SMALLEST_ATOM = 1e-10
_NOISE = 1e-7
_COVERED = Coverage({"continuous": CONTINUOUS_KINDS}, {"payoff": None})


@dataclass(frozen=True)
class Law:
    """The trigger time τ at `times`: `survival` is P(τ > t), and `density` is per year.

    `atoms` holds (time, probability) for each instant that has a probability of its own, which the
    density leaves out: a running clock that fills without a break, or a trigger already past.
    """

    times: Floats
    density: Floats
    survival: Floats
    atoms: tuple[tuple[float, float], ...]


def trigger_law(option: Option, market: Market, times: Any) -> Law:
    """The law of one contract's trigger time at `times`, in years, which may pass its maturity."""
    trade = single(option, market)
    times = checked_times(times)
    horizons = at_horizons(trade, times)
    density = _summed(horizons, TIME_DENSITY) / np.where(times > 0, times, 1.0).ravel()
    survival = 1 - _chance(horizons)
    return Law(times, density.reshape(times.shape), survival.reshape(times.shape), _atoms(trade))


def trigger_probability(option: Option, market: Market) -> Numbers:
    """The risk-neutral chance of a trigger by maturity, for a continuous clock. It broadcasts."""
    trades, shape = flatten(option, market)
    return shaped(_chance(trades), shape)


def joint_density(option: Option, market: Market, prices: Any) -> Floats:
    """The density of ending at `prices` with a trigger by maturity, per unit of price."""
    trade = single(option, market)
    if trade.counts == "cumulative" or trade.maturity == 0:
        raise UnsupportedError(
            "The joint density needs a positive maturity, and any continuous kind but cumulative."
        )
    ends = np.atleast_1d(PRICE.checked("prices", prices))
    t = at_horizons(trade, np.full(ends.shape, trade.maturity)).changed(strike=ends.ravel())
    root = np.sqrt(t.maturity)
    free = np.exp(-((t.distance(t.strike) / root - t.drift * root) ** 2) / 2) / np.sqrt(2 * np.pi)
    return (_summed(t, FINAL_DENSITY, free) / (t.strike * t.vol * root)).reshape(ends.shape)


def checked_times(times: Any) -> Floats:
    return np.atleast_1d(DURATION.checked("times", times))


def at_horizons(trade: Trade, times: Floats) -> Trades:
    """One copy of the trade for each time, maturing then."""
    return trade.batch(times.size).changed(maturity=times.ravel())


def undiscounted(trades: Trades) -> Decomposition:
    """The trades' problems, with payments that are probabilities."""
    clocks, problems = decompose(trades)
    zero = np.zeros(len(trades))
    free = [c._replace(rate=zero, dividend=zero, vol=zero, right=zero + 1) for c in clocks]
    return Decomposition(free, problems)


def require_law(trades: Trades) -> None:
    if trades.discrete:
        raise UnsupportedError(
            "The exact law of the trigger time needs a continuous clock. "
            "Leave observations empty, or simulate the trigger times."
        )
    _COVERED.require(trades.changed(exercise="european"), "The law of the trigger time")


def non_negative(values: Floats) -> Floats:
    """Probabilities or densities without the rounding that took them below zero."""
    if not (values >= -_NOISE * (1 + np.abs(values).max(initial=0.0))).all():
        raise CalculationError("The law could not be computed here. Try less extreme terms.")
    return np.maximum(values, 0.0)


def _chance(trades: Trades) -> Floats:
    return 1 - non_negative(1 - _summed(trades, CHANCE, np.ones(len(trades))))


def _summed(trades: Trades, claim: Claim, if_triggered: Floats | None = None) -> Floats:
    require_law(trades)
    total = np.zeros(len(trades))
    with np.errstate(all="ignore"):
        for rows, values in _by_part(trades.changed(exercise="european"), claim, if_triggered):
            total[rows] = values
    return non_negative(total)


def _by_part(
    trades: Trades, claim: Claim, if_triggered: Floats | None
) -> Iterator[tuple[Integers, Floats]]:
    for part in edge_cases.split(trades):
        t = part.trades
        if part.case is Case.TRIGGERED and if_triggered is not None:
            yield part.rows, if_triggered[part.rows]
        elif part.case is Case.OPEN and t.counts == "cumulative":
            yield part.rows, _cumulative(t, claim)
        elif part.case in (Case.OPEN, Case.PLAIN_BARRIER):
            yield part.rows, value_of(claim, undiscounted(t))[0]


def _cumulative(trades: Trades, claim: Claim) -> Floats:
    problems, opposite = occupation_time.occupations_of(trades)
    if claim.instant:
        # Where the clock can first be full, the density starts from infinity. Give it from before.
        density = occupation_time.time_density(problems, opposite)
        return np.where(trades.window < trades.maturity, density, 0.0)
    chance = occupation_time.expected(occupation_time.unit_payoff, problems)[0]
    return np.where(opposite, 1 - chance, chance)


def _atoms(trade: Trade) -> tuple[tuple[float, float], ...]:
    full = max(trade.running_window - trade.elapsed, 0.0)
    before = max(full - _JUST_BEFORE * trade.running_window, 0.0)
    today, earlier, then = _chance(at_horizons(trade, np.array([0.0, before, full]))).tolist()
    jumps = ((0.0, today), (full, then - earlier))
    return tuple(jump for jump in jumps if jump[1] > _SMALLEST_ATOM)
