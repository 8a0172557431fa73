"""The cumulative option from the joint law of the final price and the time spent beyond.

The price is a single integral, derived in `pricing.kernels.occupation_time`.
"""

from dataclasses import dataclass
from functools import partial
from types import MappingProxyType

import numpy as np

from pricing.contracts.coverage import CLAUSES
from pricing.contracts.trades import Trades
from pricing.kernels.estimates import from_claims
from pricing.kernels.occupation_time import expected, occupations_of, payoff_pieces, time_density
from pricing.kernels.payoff_shape import shape_of
from pricing.methods.base import FORMULA, Estimates, Method
from pricing.models import european
from pricing.models.black_scholes import BlackScholes
from pricing.numerics.arrays import Floats, Integers
from pricing.numerics.quadrature import integrate
from pricing.numerics.work import seconds_for

_ROUNDING = 4e-15
# The integral over the trigger time starts this fraction of a window after the window.
_FINEST = 1e-22
_UNSEEN = 1e-11  # This is the square root of _FINEST, and bounds the part that is left out.


@dataclass(frozen=True)
class Occupation(Method):
    """Exact up to rounding, for the continuous European cumulative kind."""

    name = "occupation"
    family = "analytic"
    traits = FORMULA
    summary = "Integrates the payoff against the law of the total time beyond the barrier."
    tolerance = 1e-9
    covers = MappingProxyType({"continuous": frozenset({"cumulative"})})
    terms = CLAUSES

    def evaluate(self, trades: Trades) -> Estimates:
        return from_claims(trades, _knock_in, _at_trigger)

    def cost(self, trades: Trades) -> float:
        is_timed = (trades.paid_at == "trigger") | (trades.rebate > 0)
        work = np.maximum(1.0, trades.scaled_drift / 2)
        return seconds_for(
            call=1,
            occupation_integral=work[~is_timed].sum(),
            timed_occupation_integral=work[is_timed].sum(),
        )


def _knock_in(trades: Trades) -> tuple[Floats, Floats]:
    shape, t, unit = shape_of(trades)
    problems, opposite = occupations_of(t)
    value, error = (
        unit * np.exp(-t.rate * t.maturity) * expected(partial(payoff_pieces, shape), problems)
    )
    value = np.where(opposite, european(t) - value, value)
    return value, error + _ROUNDING * t.received(t.maturity)


def _at_trigger(trades: Trades) -> tuple[Floats, Floats]:
    """Value the payoff paid at the trigger, with its error.

    Paths that stay beyond from today trigger exactly at the window. The others give an integral
    over the trigger time. Its variable is the logarithm of the time after the window, since the
    density starts steeply.
    """
    shape, t, unit = shape_of(trades)

    def density(rows: Integers, logs: Floats) -> tuple[Floats, Floats]:
        own, spare = t.take(np.repeat(rows, logs.shape[1])), np.exp(logs.ravel())
        own = own.changed(maturity=own.window + spare)
        value, error = time_density(partial(payoff_pieces, shape), *occupations_of(own, spare))
        weight = np.exp(-own.rate * own.maturity) * spare / own.maturity
        return (weight * value).reshape(logs.shape), (weight * error).reshape(logs.shape)

    distance = t.direction * t.distance(t.barrier)
    # From outside, the barrier must first be reached. From inside, it may be met at any moment.
    speed = 9 + np.sqrt(81 + 4 * np.abs(distance) * (np.abs(t.drift) + t.vol))
    # `soonest` is the earliest arrival, at nine standard deviations with the drift.
    soonest = (2 * np.maximum(distance, 0.0) / speed) ** 2
    low = np.log(np.maximum(soonest, _FINEST * t.window))
    high = np.maximum(np.log(t.maturity - t.window), low)
    value, error = integrate(density, low, high, 4 / np.maximum(1.0, t.scaled_drift / 2), 1e-11)
    first_window = t.changed(maturity=t.window, direction=-t.direction)
    unbroken = np.where(
        distance < 0, european(first_window) - BlackScholes.plain_knock_in(first_window), 0.0
    )
    return unit * value + unbroken, unit * error + _UNSEEN * t.received()
