"""The Greeks of a batch under one method with fixed settings, by differences of its prices.

For theta, time and a running clock advance together. Under Black-Scholes theta comes from delta and
gamma, through the Black-Scholes equation.
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pricing.analytics.risk.bumps import BUMPS
from pricing.contracts.trades import TRADING_DAYS, Trades
from pricing.engine.batch import price_trades
from pricing.engine.edge_cases import has_ended
from pricing.methods.base import Method
from pricing.models import MODELS
from pricing.models.black_scholes import BlackScholes
from pricing.numerics.arrays import Floats, Integers, Mask
from pricing.numerics.differences import differentiate

_INPUTS = {"delta": "spot", "gamma": "spot", "theta": "time", "vega": "vol", "rho": "rate"}
_ROUNDING = 3e-15

Pair = tuple[Floats, Floats]
"""Values and their errors."""


def fields_moved(names: Collection[str], model: str) -> set[str]:
    inputs = _INPUTS | ({"theta": "spot"} if MODELS[model].is_lognormal else {})
    return {inputs.get(name, name) for name in names}


@dataclass(frozen=True)
class Bumped:
    """Trades with their `value` and `error`. Where `tied`, `window2` moves with `window`."""

    trades: Trades
    method: Method
    tied: Mask
    value: Floats
    error: Floats

    def by(self, method: Method) -> "Bumped":
        """Return the same trades, priced by `method`."""
        if method is self.method:
            return self
        base = price_trades(self.trades, method)
        return Bumped(self.trades, method, self.tied, base.value, base.error)

    def greeks(self, names: Collection[str]) -> dict[str, Pair]:
        """Return the named Greeks, and any others that the same bumps give at no further cost."""
        found = self._by_spot() if "spot" in fields_moved(names, self.trades.model) else {}
        if others := [name for name in names if name not in found]:
            nearby = self.by(self.method.for_bumps(self.trades))
            found |= {name: nearby._slope(name) for name in others}
        return found

    def _slope(self, name: str) -> Pair:
        if name == "window":
            return self._window()
        (slope,), (error,) = self._derivatives(_INPUTS.get(name, name))
        per = self.trades.barrier if name == "barrier" else 1.0
        return slope / per, error / per

    @cached_property
    def _noise(self) -> Floats:
        rough = self.method.stencils.rough * np.nan_to_num(self.error)
        return rough + _ROUNDING * (self.value + self.trades.received())

    def _changes(self, field: str, rows: Integers, offsets: Floats) -> Floats:
        """Return the change in each row's price when `field` moves by each of its `offsets`."""
        # A sweep's nodes depend on its spots, so the unmoved one is priced again among them.
        again = field == "spot" and self.method.shares_spots
        again &= not self.method.is_simulation
        offsets = np.column_stack([0 * rows, offsets]) if again else offsets
        each = np.repeat(rows, offsets.shape[1])
        nearby = BUMPS[field].move(self.trades.take(each), offsets.ravel(), self.tied[each])
        prices = price_trades(nearby, self.method).value.reshape(offsets.shape)
        return prices[:, 1:] - prices[:, :1] if again else prices - self.value[rows, None]

    def _derivatives(self, field: str, among: Integers | None = None) -> Pair:
        rows = np.arange(len(self.trades)) if among is None else among
        return differentiate(
            lambda pending, offsets: self._changes(field, rows[pending], offsets),
            BUMPS[field].axis(self.trades.take(rows)),
            self._noise[rows],
            self.method.stencils.moving(field),
            orders=2 if field == "spot" else 1,
        )

    def _window(self) -> Pair:
        """Return the window sensitivity and its error.

        It is a derivative where one exists. With fixings it is the slope over one more fixing, and
        from a window of zero the slope over one day.
        """
        t = self.trades
        slope, error = np.zeros((2, len(t)))
        stepped = (t.window == 0) | t.discrete
        if (rows := np.flatnonzero(~stepped)).size:
            (slope[rows],), (error[rows],) = self._derivatives("window", rows)
        if (rows := np.flatnonzero(stepped)).size:
            step = t.period[rows] if t.discrete else np.full(len(rows), 1 / TRADING_DAYS)
            # A window of zero already needs one fixing, so the next needs two.
            steps = np.where(t.discrete & (t.window[rows] == 0), 2, 1)
            longer = BUMPS["window"].move(t.take(rows), steps * step, self.tied[rows])
            found = price_trades(longer, self.method)
            slope[rows] = (found.value - self.value[rows]) / step
            error[rows] = 2 * self._noise[rows] / step
            # One more close in the window can make a lookback too long or too short for the method.
            if (refused := np.fromiter(found.problems, dtype=np.intp)).size:
                other, rows, step = price_trades(longer.take(refused)), rows[refused], step[refused]
                slope[rows] = (other.value - self.value[rows]) / step
                error[rows] = (other.error + self.error[rows]) / step
        return slope, error

    def _by_spot(self) -> dict[str, Pair]:
        t, error = self.trades, np.nan_to_num(self.error)
        (first, second), (first_error, second_error) = self._derivatives("spot")
        gamma, gamma_error = (second - first) / t.spot, (second_error + first_error) / t.spot
        found = {
            "delta": (first / t.spot, first_error / t.spot),
            "gamma": (gamma / t.spot, gamma_error / t.spot),
        }
        if not t.is_lognormal:
            return found
        weights = np.array(BlackScholes.theta_weights(t))
        theta = (weights * [self.value, first, second]).sum(axis=0)
        theta_error = (np.abs(weights) * [error, first_error, second_error]).sum(axis=0)
        if t.paid_at == "trigger" or t.rebate.any():
            theta = np.where(has_ended(t), 0.0, theta)
        if t.american:  # an option that is best exercised at once does not age
            payoff, slack = t.payoff_at(t.spot), error + _ROUNDING * t.received()
            exercised = (payoff > 0) & (np.abs(self.value - payoff) <= slack)
            theta = np.where(exercised, np.minimum(theta, 0.0), theta)
        return found | {"theta": (theta, theta_error)}
