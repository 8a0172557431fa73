"""The law of any contract's trigger time, under the risk-neutral drift."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from pricing.analytics.laws.fixings import as_unit_claim, chances, chances_seconds
from pricing.analytics.laws.models import (
    continuous_law,
    continuous_law_seconds,
    continuous_median,
    unbroken_times,
)
from pricing.contracts.coverage import CLAUSES, Coverage
from pricing.contracts.fields import DURATION, PRICE
from pricing.contracts.option import Option
from pricing.contracts.trades import FIXING_SLACK, Trade, Trades
from pricing.display import Columns, Tabular, columns
from pricing.engine import edge_cases
from pricing.engine.batch import cost_of_trades
from pricing.engine.deferred import deferred
from pricing.engine.edge_cases import Case
from pricing.engine.inputs import single
from pricing.errors import CalculationError, UnsupportedError
from pricing.kernels import occupation_time
from pricing.kernels.simulation.grid import SIMULATED
from pricing.kernels.simulation.monitoring import check_steps
from pricing.kernels.transform.claims import CHANCE, FINAL_DENSITY, TIME_DENSITY, Claim
from pricing.kernels.transform.clocks import Decomposition, decompose
from pricing.kernels.transform.evaluate import value_of
from pricing.methods.base import sampled_total
from pricing.models.market import Market
from pricing.numerics.arrays import Floats, Integers

_JUST_BEFORE = 1e-12
SMALLEST_CHANCE = 1e-10
_NOISE = 1e-7
_COVERED = Coverage(SIMULATED.kinds, {**SIMULATED.terms, "payoff": None})
_BY_FORMULA = Coverage(SIMULATED.kinds, {**CLAUSES, "payoff": None})
_MEDIAN_STEPS = 30


@dataclass(frozen=True)
class Law(Tabular):
    """The trigger time τ at `times`, in years: `survival` is P(τ > t), and `density` is per year.

    `atoms` holds (time, probability) for each instant that has a probability of its own, which the
    density leaves out: a running clock that fills without a break, or a trigger already past. With
    fixings every trigger is in an atom. `error` bounds the error of `survival`, and is None if a
    formula gave the law.
    """

    times: Floats
    density: Floats
    survival: Floats
    atoms: tuple[tuple[float, float], ...]
    error: Floats | None = None

    def table(self) -> Columns:
        errors = {} if self.error is None else {"error": self.error}
        return columns(time=self.times, density=self.density, survival=self.survival, **errors)

    def remarks(self) -> Iterator[str]:
        if self.atoms:
            times, masses = zip(*self.atoms, strict=True)
            when = f"at {times[0]:.6g}" if len(times) == 1 else f"at {len(times):,} instants"
            yield f"The density leaves out a chance of {sum(masses):.6g} {when}: see `atoms`."


def trigger_law(option: Option, market: Market, times: Any) -> Law:
    """The law of one contract's trigger time.

    Args:
        option: The contract.
        market: The spot, the rates, the volatility and the model.
        times: The times from today, in years. They may pass the maturity.

    Returns:
        The density, the survival and the atoms, under the risk-neutral drift.

    Raises:
        InvalidInputError: An argument is malformed, or the contract holds an array.
        UnsupportedError: No method gives this contract's law.
    """
    trade = single(option, market)
    times = checked_times(times)
    require_law(trade.batch())
    if trade.discrete:
        return _law_with_fixings(trade, times)
    if not trade.is_lognormal:
        chance, error, density, atoms = continuous_law(trade, times.ravel())
        density, survival, error = np.reshape([density, 1 - chance, error], (3, *times.shape))
        return Law(times, density, survival, atoms, error)
    horizons = at_horizons(trade, times)
    density = _summed(horizons, TIME_DENSITY) / np.where(times > 0, times, 1.0).ravel()
    survival = 1 - formula_chance(horizons)
    return Law(times, density.reshape(times.shape), survival.reshape(times.shape), _atoms(trade))


def chance_and_median(trades: Trades) -> tuple[Floats, Floats]:
    """The chance of a trigger by maturity, and its median time, each by the best method."""
    require_law(trades)
    if trades.discrete:
        laws = [chances(trade).by_fixing for trade in trades]
        chance = np.array([law[-1] for law in laws])
        fixings = [np.searchsorted(law, law[-1] / 2) for law in laws]
        median = fixings * trades.maturity / trades.observations
    elif not trades.is_lognormal:
        chance, median = np.array([continuous_median(trade) for trade in trades]).T
    else:
        chance = formula_chance(trades)
        median = _continuous_median(trades, chance)
    return chance, np.where(chance > SMALLEST_CHANCE, median, np.nan)


def cost_of_law(trades: Trades) -> float:
    """Roughly the seconds of CPU that `chance_and_median` needs."""
    if trades.discrete:
        return sampled_total(lambda row: chances_seconds(trades[row]), len(trades))
    if not trades.is_lognormal:
        return sampled_total(lambda row: continuous_law_seconds(trades[row]), len(trades))
    return _MEDIAN_STEPS / 2 * cost_of_trades(as_unit_claim(trades))


def _continuous_median(trades: Trades, chance: Floats) -> Floats:
    from scipy.optimize.elementwise import find_root  # slow to import, and seldom needed

    def excess(times: Floats, rows: Integers) -> Floats:
        return formula_chance(trades.take(rows).changed(maturity=times)) - chance[rows] / 2

    median, every = np.zeros(len(trades)), np.arange(len(trades))
    if (rows := every[(excess(median, every) < 0) & (chance > SMALLEST_CHANCE)]).size:
        bracket, tolerances = (median[rows], trades.maturity[rows]), {"xrtol": 1e-8}
        found = find_root(
            excess, bracket, args=(rows,), tolerances=tolerances, maxiter=2 * _MEDIAN_STEPS
        )
        median[rows] = found.x
    return median


def _law_with_fixings(trade: Trade, times: Floats) -> Law:
    """Return the law of a trade with fixings, which carry on past maturity at the same spacing."""
    step, count = trade.maturity / trade.observations, trade.observations
    reached = np.floor(times / step + FIXING_SLACK) if step else 0 * times
    if reached.max(initial=0.0) > count:
        count = float(reached.max())
        check_steps(count, "Ask for earlier times.")
        trade = trade.changed(maturity=count * step, observations=count)
    by_fixing, error = chances(trade)
    masses, at = np.diff(by_fixing, prepend=0.0), reached.astype(np.intp)
    atoms = tuple((n * step, mass) for n, mass in enumerate(masses.tolist()) if mass > 0)
    return Law(times, np.zeros(times.shape), 1 - by_fixing[at], atoms, error[at])


def joint_density(option: Option, market: Market, prices: Any) -> Floats:
    """The density of ending at `prices` with a trigger by maturity, per unit of price.

    Args:
        option: The contract.
        market: The spot, the rates, the volatility and the model.
        prices: The final prices at which the density is wanted.

    Raises:
        InvalidInputError: An argument is malformed, or the contract holds an array.
        UnsupportedError: The clock is cumulative, has fixings or starts later, or the model is not
            Black-Scholes.
    """
    trade = single(option, market)
    if trade.counts == "cumulative" or trade.maturity == 0 or trade.discrete or trade.watch_from:
        raise UnsupportedError(
            "The joint density needs a positive maturity, and a continuous clock that runs from "
            "today and is not cumulative."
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
    """Decompose the trades with no discounting, so that a claim's value is a probability."""
    clocks, problems = decompose(trades)
    zero = np.zeros(len(trades))
    free = [c._replace(rate=zero, dividend=zero, vol=zero, right=zero + 1) for c in clocks]
    return Decomposition(free, problems)


def require_law(trades: Trades) -> None:
    _COVERED.require(trades.changed(exercise="european"), "The law of the trigger time")


def require_formula(trades: Trades) -> None:
    remedy = "Set model to black_scholes, or use simulate."
    _BY_FORMULA.require(trades.changed(exercise="european"), "The formula", remedy)


def non_negative(values: Floats) -> Floats:
    """Clip rounding noise below zero, and raise `CalculationError` for anything more negative."""
    if not (values >= -_NOISE * (1 + np.abs(values).max(initial=0.0))).all():
        raise CalculationError("The law could not be computed here. Try less extreme terms.")
    return np.maximum(values, 0.0)


def formula_chance(trades: Trades) -> Floats:
    """The chance of a trigger by maturity, under Black-Scholes with a continuous clock."""
    return 1 - non_negative(1 - _summed(trades, CHANCE, np.ones(len(trades))))


def _summed(trades: Trades, claim: Claim, if_triggered: Floats | None = None) -> Floats:
    require_formula(trades)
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
        if part.case is Case.OPEN and (waits := t.watch_from > 0).any():
            yield part.rows[waits], _deferred(t.take(waits), claim, if_triggered is not None)
            if not waits.all():
                yield part.rows[~waits], _summed(t.take(~waits), claim)
        elif part.case is Case.TRIGGERED and if_triggered is not None:
            yield part.rows, if_triggered[part.rows]
        elif part.case is Case.OPEN and t.counts == "cumulative":
            yield part.rows, _cumulative(t, claim)
        elif part.case in (Case.OPEN, Case.PLAIN_BARRIER):
            yield part.rows, value_of(claim, undiscounted(t))[0]


def _deferred(trades: Trades, claim: Claim, counts_past: bool) -> Floats:
    """Value a claim whose clock starts at `watch_from`.

    An instant claim is a density times the horizon. The horizon is shorter from `watch_from` on, so
    the claim is divided by the later horizon and multiplied by today's.
    """

    def then(later: Trades) -> tuple[Floats, Floats]:
        values = _summed(later, claim, np.ones(len(later)) if counts_past else None)
        values = values / np.where(claim.instant & (later.maturity > 0), later.maturity, 1.0)
        return values, np.full(len(later), SMALLEST_CHANCE)

    return deferred(as_unit_claim(trades), then)[0] * (trades.maturity if claim.instant else 1.0)


def _cumulative(trades: Trades, claim: Claim) -> Floats:
    problems, opposite = occupation_time.occupations_of(trades)
    if claim.instant:
        # The density is infinite just after the clock can first fill, so use its left limit, 0.
        density = occupation_time.time_density(occupation_time.unit_payoff, problems, opposite)[0]
        return np.where(trades.window < trades.maturity, density, 0.0)
    chance = occupation_time.expected(occupation_time.unit_payoff, problems)[0]
    return np.where(opposite, 1 - chance, chance)


def _atoms(trade: Trade) -> tuple[tuple[float, float], ...]:
    full = unbroken_times(trade)
    before = np.maximum(full - _JUST_BEFORE * (trade.running_window + trade.watch_from), 0.0)
    today, *others = formula_chance(
        at_horizons(trade, np.concatenate([[0.0], before, full]))
    ).tolist()
    masses = np.diff(np.reshape(others, (2, -1)), axis=0)[0].tolist()
    jumps = ((0.0, today), *zip(full.tolist(), masses, strict=True))
    return tuple(jump for jump in jumps if jump[1] > SMALLEST_CHANCE)
