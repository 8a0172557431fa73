"""The Greeks of a batch under one method with fixed settings, by differences of its prices.

Theta comes from the Black-Scholes equation, in which time and a running clock advance together.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pricing.analytics.risk.bumps import BUMPS
from pricing.contracts.trades import Trades
from pricing.engine.batch import price_trades
from pricing.methods.base import Method
from pricing.numerics.arrays import Floats, Integers, Mask
from pricing.numerics.differences import Scheme, differentiate

DAY = 1 / 252
_INPUTS = {"delta": "spot", "gamma": "spot", "theta": "spot", "vega": "vol", "rho": "rate"}
_ROUNDING = 3e-15

Pair = tuple[Floats, Floats]
"""Values and their errors."""


class Stencils(NamedTuple):
    """`rough` is the share of a price's error that is not smooth, and so survives a difference."""

    spot: Scheme
    others: Scheme
    rough: float

    def moving(self, field: str) -> Scheme:
        return self.spot if field == "spot" else self.others


_FINE = Scheme(reach=3, step=0.04, refinements=12)
_BY_FAMILY = {
    "analytic": Stencils(_FINE, _FINE, 0.003),
    "integration": Stencils(Scheme(3, 0.05), Scheme(2, 0.02), 0.1),
    "simulation": Stencils(Scheme(2, 0.45), Scheme(1, 0.08), 0.1),
}
_ON_A_GRID = Stencils(Scheme(2, 0.09), Scheme(1, 0.04), 0.3)


def stencils_for(method: Method) -> Stencils:
    return _BY_FAMILY.get(method.family, _ON_A_GRID)


def fields_moved(names: Collection[str]) -> set[str]:
    return {_INPUTS.get(name, name) for name in names}


@dataclass(frozen=True)
class Bumped:
    """Trades with their `value` and `error` by `method`. `tied` marks a `window2` that follows."""

    trades: Trades
    method: Method
    tied: Mask
    value: Floats
    error: Floats

    def greeks(self, names: Collection[str]) -> dict[str, Pair]:
        """Those named, and any others that come with them."""
        found: dict[str, Pair] = {}
        for name in names:
            if name not in found:
                found |= (
                    self._by_spot() if _INPUTS.get(name) == "spot" else {name: self._slope(name)}
                )
        return found

    def _slope(self, name: str) -> Pair:
        if name == "window":
            return self._window()
        (slope,), (doubt,) = self._derivatives(_INPUTS.get(name, name))
        per = self.trades.barrier if name == "barrier" else 1.0
        return slope / per, doubt / per

    @property
    def _noise(self) -> Floats:
        rough = stencils_for(self.method).rough * np.nan_to_num(self.error)
        return rough + _ROUNDING * (self.value + self.trades.spot)

    def _change(self, field: str, rows: Integers, offsets: Floats) -> Floats:
        nearby = BUMPS[field].move(self.trades.take(rows), offsets, self.tied[rows])
        return price_trades(nearby, self.method).value - self.value[rows]

    def _derivatives(self, field: str, among: Integers | None = None) -> Pair:
        rows = np.arange(len(self.trades)) if among is None else among

        def change(pending: Integers, offsets: Floats) -> Floats:
            each = np.repeat(rows[pending], offsets.shape[1])
            return self._change(field, each, offsets.ravel()).reshape(offsets.shape)

        axis, scheme = (
            BUMPS[field].axis(self.trades.take(rows)),
            stencils_for(self.method).moving(field),
        )
        return differentiate(change, axis, self._noise[rows], scheme, 2 if field == "spot" else 1)

    def _window(self) -> Pair:
        """A derivative where there is one. With fixings or from zero, the slope over one step."""
        t = self.trades
        slope, doubt = np.zeros((2, len(t)))
        stepped = (t.window == 0) | t.discrete
        if (rows := np.flatnonzero(~stepped)).size:
            (slope[rows],), (doubt[rows],) = self._derivatives("window", rows)
        if (rows := np.flatnonzero(stepped)).size:
            step = np.where(t.discrete & (t.maturity > 0), t.maturity / t.observations, DAY)[rows]
            # A window of zero already needs one fixing, so the next needs two.
            steps = np.where(t.discrete & (t.window[rows] == 0), 2, 1)
            slope[rows] = self._change("window", rows, steps * step) / step
            doubt[rows] = 2 * self._noise[rows] / step
        return slope, doubt

    def _by_spot(self) -> dict[str, Pair]:
        t, error = self.trades, np.nan_to_num(self.error)
        (first, second), (first_doubt, second_doubt) = self._derivatives("spot")
        drift, spread = t.drift * t.vol, t.vol**2 / 2
        theta = t.rate * self.value - drift * first - spread * second
        if t.american:  # an option that is best exercised at once does not age
            payoff = t.right * (t.spot - t.strike)
            exercised = (payoff > 0) & (np.abs(self.value - payoff) <= error + _ROUNDING * t.strike)
            theta = np.where(exercised, np.minimum(theta, 0.0), theta)
        theta_doubt = np.abs(t.rate) * error + np.abs(drift) * first_doubt + spread * second_doubt
        gamma, gamma_doubt = (second - first) / t.spot, (second_doubt + first_doubt) / t.spot
        return {
            "delta": (first / t.spot, first_doubt / t.spot),
            "gamma": (gamma / t.spot, gamma_doubt / t.spot),
            "theta": (theta, theta_doubt),
        }
