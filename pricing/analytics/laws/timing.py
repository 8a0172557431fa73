"""The chance of a trigger and its median time, by any method and with their errors."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from pricing.analytics.laws.fixings import Chances, as_unit_claim, chances, planned_law
from pricing.analytics.laws.models import continuous_law
from pricing.analytics.laws.trigger_time import (
    SMALLEST_CHANCE,
    chance_and_median,
    formula_chance,
    require_law,
)
from pricing.contracts.option import Option
from pricing.contracts.trades import Trade, Trades
from pricing.display import Columns, Tabular, columns
from pricing.engine.batch import price_trades
from pricing.engine.edge_cases import Case, Part, split
from pricing.engine.inputs import flatten, shaped
from pricing.methods import resolve
from pricing.methods.base import Method
from pricing.models.market import Market
from pricing.numerics.arrays import Floats, Numbers

# These bound the number of steps into which the life is divided for a continuous clock.
_FEWEST_STEPS, _MOST_STEPS = 2**8, 2**26
_FORMULA_ERROR = 1e-8

ProbabilityBy = Callable[[int], tuple[float, float]]
"""A function from a number of equal steps to the probability of a trigger by then and its error."""


@dataclass(frozen=True, kw_only=True)
class Timing(Tabular):
    """The risk-neutral `chance` of a trigger by maturity, and its `median` time in years.

    The median is over the paths that trigger, and is NaN if none can. Its error covers every time
    that the errors of the chances leave possible. With fixings the median is at a fixing, so its
    error is a whole number of fixings, and often 0. `median_payment` is the later of the median and
    the option's `paid_from`.
    """

    chance: Numbers
    chance_error: Numbers
    median: Numbers
    median_error: Numbers
    median_payment: Numbers

    def table(self) -> Columns:
        return columns(**vars(self))


def trigger_timing(option: Option, market: Market, method: str | Method = "auto") -> Timing:
    """The chance of a trigger by maturity and its median time, each with its error.

    Args:
        option: The contract. Its numbers and the market's may be arrays, which broadcast.
        market: The spot, the rates, the volatility and the model.
        method: As for `price`. A method that gives no law finds the median from about 20 prices.

    Raises:
        InvalidInputError: An argument is malformed.
        UnsupportedError: The method does not price a claim on this trigger.
        CalculationError: The method gave no answer that can be trusted.
    """
    trades, shape = flatten(option, market)
    require_law(trades)
    found = np.reshape([_timing(trade, resolve(method)) for trade in trades], (-1, 4)).T
    chance, chance_error, median, median_error = (shaped(each, shape) for each in found)
    return Timing(
        chance=chance,
        chance_error=chance_error,
        median=median,
        median_error=median_error,
        median_payment=shaped(np.maximum(found[2], trades.paid_from), shape),
    )


def trigger_probability(option: Option, market: Market, method: str | Method = "auto") -> Numbers:
    """The risk-neutral chance of a trigger by maturity.

    The arguments and the exceptions are those of `trigger_timing`, which also gives the error.
    """
    trades, shape = flatten(option, market)
    require_law(trades)
    if resolve(method) is None and _has_formula(trades):
        return shaped(formula_chance(trades), shape)
    return shaped(_priced_probability(trades, method)[0], shape)


def median_trigger_time(option: Option, market: Market, method: str | Method = "auto") -> Numbers:
    """The median time of the trigger, in years, over the paths that trigger by maturity.

    Accountants call it the derived service period. With fixings it is the time of a fixing. It is
    NaN if no trigger can come. The arguments and the exceptions are those of `trigger_timing`,
    which also gives the median's error.
    """
    if resolve(method):
        return trigger_timing(option, market, method).median
    trades, shape = flatten(option, market)
    return shaped(chance_and_median(trades)[1], shape)


def median_payment_time(option: Option, market: Market, method: str | Method = "auto") -> Numbers:
    """The later of `median_trigger_time`, whose arguments it takes, and `paid_from`, in years."""
    trades, shape = flatten(option, market)
    median = np.ravel(median_trigger_time(option, market, method))
    return shaped(np.maximum(median, trades.paid_from), shape)


def median_step(probability_by: ProbabilityBy, steps: int) -> tuple[int, int]:
    """Return the first step by which half of all triggers have come, and its error in steps."""
    half = probability_by(steps)[0] / 2
    median = bisect_left(range(steps), half, key=lambda step: probability_by(step)[0])
    return median, _median_error_in_steps(probability_by, steps, median)


def _median_error_in_steps(probability_by: ProbabilityBy, steps: int, median: int) -> int:
    half, half_error = (each / 2 for each in probability_by(steps))

    def brackets(margin: int) -> bool:
        before, after = median - margin - 1, median + margin
        if before >= 0 and sum(probability_by(before)) >= half - half_error:
            return False
        return after >= steps or np.subtract(*probability_by(after)) >= half + half_error

    margins = sorted({0, *(round(1.5**power) for power in range(int(math.log(steps, 1.5)) + 2))})
    return min(margins[bisect_left(margins[:-1], True, key=brackets)], steps)


def _has_formula(trades: Trades | Trade) -> bool:
    return not trades.discrete and trades.is_lognormal


def _priced_probability(trades: Trades, method: str | Method) -> tuple[Floats, Floats]:
    found = price_trades(as_unit_claim(trades), method)
    for problem in found.problems.values():
        raise problem
    return found.value, found.error


def _timing(trade: Trade, method: Method | None) -> tuple[float, float, float, float]:
    """The chance, its error, the median and its error."""
    (part,) = split(as_unit_claim(trade.batch()))
    if part.case is Case.TRIGGERED:
        return 1.0, 0.0, 0.0, 0.0
    if part.case is Case.NEVER:
        return 0.0, 0.0, math.nan, math.nan
    steps = int(trade.observations) if trade.discrete else _MOST_STEPS
    law = _whole_law(trade, part, method) if trade.discrete else None
    probability_by = cache(_probability_by(trade, method, steps, law))
    chance, error = probability_by(steps)
    if chance <= SMALLEST_CHANCE:
        return chance, error, math.nan, math.nan
    if trade.discrete:
        median, margin = median_step(probability_by, steps)
    elif method is None:
        years = chance_and_median(trade.batch())[1][0]
        median = math.ceil(years / trade.maturity * steps)
        margin = _median_error_in_steps(probability_by, steps, median) + 1
        return chance, error, years, margin * trade.maturity / steps
    else:
        # Times that the error cannot tell apart are not searched.
        needed = (
            max(16 * chance / (error or _FORMULA_ERROR), _FEWEST_STEPS) if error >= 0 else steps
        )
        stride = max(steps >> math.ceil(math.log2(needed)), 1)
        median, margin = median_step(lambda step: probability_by(step * stride), steps // stride)
        median, margin = median * stride, (margin + 1) * stride
    step = trade.maturity / steps
    return chance, error, median * step, margin * step if error >= 0 else math.nan


def _probability_by(
    trade: Trade, method: Method | None, steps: int, law: Chances | None
) -> ProbabilityBy:
    """Return a function that reads the `law` if there is one, and otherwise prices each step."""
    if law:
        return lambda step: (float(law.by_fixing[step]), float(law.error[step]))

    def probability_by(step: int) -> tuple[float, float]:
        if step == 0:
            return 0.0, 0.0
        shorter = trade.changed(maturity=trade.maturity * step / steps)
        if trade.discrete:
            shorter = shorter.changed(observations=float(step))
        if method is None and _has_formula(trade):
            return float(formula_chance(shorter.batch())[0]), _FORMULA_ERROR
        if method is None:
            chance, error, *_ = continuous_law(trade, np.array([shorter.maturity]))
        else:
            chance, error = _priced_probability(shorter.batch(), method)
        return float(chance[0]), float(error[0])

    return probability_by


def _whole_law(trade: Trade, claim: Part, method: Method | None) -> Chances | None:
    """The chance by each fixing, if one sweep of the trade's unit `claim` gives them all."""
    if method is None:
        return chances(trade)
    is_open = claim.case is Case.OPEN and not method.gap(claim.trades)
    planned = planned_law(method, claim.trades) if is_open else None
    return Chances(*planned.run()) if planned else None
