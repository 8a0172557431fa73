"""What a market model is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from pricing.contracts.fields import FIELDS, Field, declare
from pricing.contracts.limits import Limit
from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.trades import Trade, Trades
from pricing.contracts.value_object import ValueObject
from pricing.errors import UnsupportedError
from pricing.numerics.arrays import Floats, log_ratio

Normals = Callable[[int], Floats]
"""Gives the standard normals of a numbered source: a row for each step, a column for each path."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Model(ValueObject):
    """How the price moves. A model's attributes are its parameters, each a field of the record.

    The class methods read those parameters from the trades. Grids and paths are in "points": a
    coordinate that is 0 at the spot and has a volatility of 1 today, by default ln(price/spot)/vol.
    With `in_shares` the share is the numeraire, which keeps the value of a call bounded.
    """

    name: ClassVar[str]
    title: ClassVar[str] = ""
    summary: ClassVar[str] = ""
    """A description of the model, in one line of plain words."""
    usual: ClassVar[dict[str, tuple[float, float]]] = {}
    """The range in which each parameter is usually found."""
    accuracy: ClassVar[float] = 1e-12
    """The error of `european`, as a fraction of the payoff's bound, `Trades.received`."""
    is_lognormal: ClassVar[bool] = False
    """Whether the log price is a Brownian motion with a drift, as the closed formulas assume."""
    has_jumps: ClassVar[bool] = False
    is_jump_diffusion: ClassVar[bool] = False
    """Whether the model is a diffusion plus `jump_rate` jumps a year.

    Such a model must give `exponent` and `jump_sizes`.
    """
    has_local_vol: ClassVar[bool] = False
    """Whether the volatility depends on the price, so that `vol` is its value at the spot."""
    is_stepped: ClassVar[bool] = False
    """Whether paths are simulated in short steps, which cause a bias.

    Such a model must give `pace` and `walk`.
    """
    needs_fixings: ClassVar[bool] = False
    has_hidden_state: ClassVar[bool] = False
    """Whether the future depends on more than the price, as Heston's does on the variance."""

    @classmethod
    def typical(cls, vol: float) -> Self:
        """An instance whose parameters suit a share with a volatility of about `vol`."""
        return cls()

    @classmethod
    def european(cls, trades: Trades) -> Floats:
        """Today's value of each trade's payoff at maturity, with no trigger."""
        t, payoff = trades, PAYOFFS[trades.payoff]
        if not payoff.has_strike:
            return t.received(t.maturity)
        live, (_, _, side, threshold) = t.maturity > 0, payoff.legs(t)
        moneyness = log_ratio(threshold, t.spot) - (t.rate - t.dividend) * t.maturity
        above = np.zeros((2, len(t)))
        above[:, live] = cls.chances_above(t.take(live), moneyness[live])
        probabilities = np.clip(np.where(side > 0, above, 1 - above), 0.0, 1.0)
        return np.where(live, value_of_legs(t, *probabilities), t.payoff_at(t.spot))

    @classmethod
    def has_heavy_upside(cls, trade: Trade) -> bool:
        """Whether rare, huge prices carry the mean, so that a simulation must be `in_shares`."""
        return False

    @classmethod
    def chances_above(cls, trades: Trades, moneyness: Floats) -> Floats:
        """P(ln(price/forward) > `moneyness`) at maturity.

        Row 0 has the share as the numeraire, and row 1 has cash.
        """
        raise UnsupportedError(f"The model {cls.name} has no formula for a European option.")

    @classmethod
    def points(cls, trade: Trade, prices: Any) -> Any:
        """Convert prices to points."""
        return log_ratio(prices, trade.spot) / trade.vol

    @classmethod
    def prices(cls, trade: Trade, points: Floats) -> Floats:
        """Convert points to prices."""
        return trade.spot * np.exp(trade.vol * points)

    @classmethod
    def vol_at(cls, trades: Any, spots: Any) -> Any:
        """The `vol` that leaves the price's dynamics unchanged if the spot moves to `spots`."""
        return trades.vol

    @classmethod
    def reach(cls, trade: Trade, in_shares: bool, chance: float) -> tuple[float, float]:
        """The truncation range: the lowest and the highest point that a grid needs.

        A path leaves the range before maturity with a probability of about `chance`.
        """
        raise NotImplementedError

    @classmethod
    def drift(cls, trade: Trade, points: Any, in_shares: bool) -> Any:
        """The yearly drift of the points between jumps. The default is the lognormal model's."""
        return trade.drift + trade.vol * in_shares

    @classmethod
    def exponent(cls, trade: Trade, u: Any) -> Any:
        """ln E[e^(iuJ)], where J is the sum of a year's jumps in ln(price). `u` may be complex."""
        raise NotImplementedError

    @classmethod
    def jump_sizes(cls, trade: Trade, uniforms: Floats) -> Floats:
        """A jump in ln(price) from each uniform random number."""
        raise NotImplementedError

    @classmethod
    def pace(cls, trade: Trade) -> float:
        """About how many times a year the volatility changes by its own size."""
        return 0.0

    @classmethod
    def walk(cls, trade: Trade, times: Floats, normals: Normals, in_shares: bool = False) -> Floats:
        """Simulate the points after each step between `times`, in the shape of the normals."""
        raise NotImplementedError


class OneFactor(Model):
    """A model whose points are a Brownian motion with a drift, and perhaps with jumps."""

    @classmethod
    def drift(cls, trade: Trade, points: Any, in_shares: bool) -> Any:
        raise NotImplementedError

    @classmethod
    def floor(cls, trade: Trade) -> float:
        """The point at which the price is absorbed at zero, or -∞ if it never is."""
        return -np.inf


class Stepped(Model):
    """A model whose paths are simulated in short steps. A subclass gives `pace` and `walk`."""

    is_stepped = True

    @classmethod
    def pace(cls, trade: Trade) -> float:
        raise NotImplementedError


def parameter(name: str, title: str, help: str, low: float, high: float, symbol: str = "") -> None:
    """Declare a model's parameter as a field of the trade record.

    Args:
        name: The attribute of the model, and its key in files and links.
        title: Its label on a page.
        help: One sentence on what it does.
        low: The least value that is allowed.
        high: The greatest.
        symbol: A letter to show beside the title.
    """
    limit = Limit(low, high, f"Give a value from {low:g} to {high:g}.")
    field = Field(name, "number", title, help, symbol=symbol, limit=limit)
    declare(field, section=FIELDS["model"].section, required=True)


def value_of_legs(t: Trades, share_probability: Floats, cash_probability: Floats) -> Floats:
    """Value the payoff from the probability that each leg is paid, with that leg as numeraire."""
    shares, cash, _, _ = PAYOFFS[t.payoff].legs(t)
    asset = shares * t.spot * np.exp(-t.dividend * t.maturity) * share_probability
    value: Floats = np.abs(asset + cash * np.exp(-t.rate * t.maturity) * cash_probability)
    return value
