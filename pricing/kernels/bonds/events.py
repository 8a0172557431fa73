"""What happens to a convertible bond at a close, as events of the sweep."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from pricing.contracts.bonds.trade import FACE, BondTrade
from pricing.kernels.bonds.layout import parity_of
from pricing.kernels.bonds.states import EMPTY, BondStates
from pricing.kernels.sweep.backward import Close, Event
from pricing.kernels.sweep.graded import GradedStepper
from pricing.numerics.arrays import Floats, Integers, Mask
from pricing.numerics.quadrature import gauss

EVERY_ROW = slice(None)


class Columns(NamedTuple):
    """The parities at a table's columns, and how to take its values to and from finer ones.

    The boundary of a choice falls between two nodes, and is found among the finer points.
    """

    parity: Floats
    fine_parity: Floats
    refined: Callable[[Floats], Floats]
    coarsened: Callable[[Floats], Floats]
    at_par: Floats
    """The weights that give a row's value at a parity of 100."""
    weights: Floats | float = 1.0
    """The quadrature weights, which turn a density at the columns into probabilities."""

    def part(self, masses: Floats, where: Mask | bool) -> Floats:
        """The part of `masses` that lies where the mask over the finer points is true."""
        if where is True:
            return masses
        return self.coarsened(self.refined(masses / self.weights) * where) * self.weights

    @classmethod
    def of_nodes(cls, trade: BondTrade, stepper: GradedStepper) -> "Columns":
        parity, fine = (parity_of(trade, each) for each in (stepper.points, stepper.fine_points))
        at_par = stepper.reading(np.zeros(1))[:, 0]
        return cls(parity, fine, stepper.refined, stepper.coarsened, at_par, stepper.weights)

    @classmethod
    def of_today(cls, parities: Floats, stepper: GradedStepper) -> "Columns":
        """Today's columns: the stepper's starts, of which the last is 100 if a reset can occur."""
        parity = np.append(parities, FACE)[: len(stepper.starts)]
        return cls(parity, parity, np.asarray, np.asarray, np.eye(1, len(parity))[0, ::-1])


class Choice(NamedTuple):
    """A choice at one close, which leads to `ending` with the given `probability`.

    It is made in the table's `rows`, at the finer points for which `where` is true.
    """

    ending: str
    rows: Integers | slice
    where: Mask | bool = True
    probability: float = 1.0


@dataclass
class BondEvents:
    """The events of one sweep. If `choices` is given, the choices made are recorded in it."""

    trade: BondTrade
    states: BondStates
    columns: Columns
    choices: dict[int, list[Choice]] | None = None

    def backwards(self) -> list[Event]:
        """List a close's events from last to first, without any that cannot change the value."""
        t = self.trade
        wanted = {
            self.redeem: True,
            self.pay_on_default: t.intensity and (t.term("recovery") or t.term("default_drop") < 1),
            # With no dividend to forgo, the bond is always worth at least its shares.
            self.convert: t.dividend > 0,
            self.put: t.put_closes or "put" in t.live_clauses,
            self.call: t.has_hard_call or "call" in t.live_clauses,
            self.reset: "reset" in t.live_clauses,
            self.pay_coupon: True,
        }
        return [event for event, is_wanted in wanted.items() if is_wanted]

    def redeem(self, close: Close) -> None:
        if close.fixing == self.trade.closes:
            close.table[:] = np.maximum(self.columns.parity, self.trade.redemption)

    def pay_on_default(self, close: Close) -> None:
        """Add the value of what a default before the next close would pay."""
        if close.fixing < self.trade.closes:
            close.table += self._on_default[close.fixing + 1 >= self.trade.first_conversion]

    def convert(self, close: Close) -> None:
        """Let the holder convert.

        The value meets parity with no kink, so the nodes themselves locate the boundary.
        """
        if self.trade.first_conversion <= close.fixing < self.trade.closes:
            parity = self.columns.parity
            self._follow(close, parity, _positive_part)
            if self.choices is not None:
                converts = self.columns.refined(close.table[EMPTY] - parity) < 0
                self._record(close, Choice("conversion", EVERY_ROW, converts))
            np.maximum(close.table, parity, out=close.table)

    def put(self, close: Close) -> None:
        t, columns = self.trade, self.columns
        dated = close.fixing in t.put_closes
        rows = EVERY_ROW if dated else self.states.triggered("put", close.fixing)
        if rows is None or close.fixing == t.closes:
            return
        amount = t.term("put_price") + t.accrued[close.fixing]
        if dated:
            self._follow(close, amount, _positive_part)
        gain = _positive_part(amount - columns.refined(close.table[rows]))
        close.table[rows] += columns.coarsened(gain)
        self._record(close, Choice("put", rows, gain[0] > 0))

    def call(self, close: Close) -> None:
        t, columns = self.trade, self.columns
        rows = EVERY_ROW if t.has_hard_call else self.states.triggered("call", close.fixing)
        if rows is None or not t.first_call <= close.fixing < t.closes:
            return
        amount, probability = t.call_price + t.accrued[close.fixing], t.term("call_probability")
        if t.has_hard_call:
            paid = np.maximum(columns.parity, amount)
            self._follow(close, paid, lambda gap: gap - probability * _positive_part(gap))
        saving = columns.refined(close.table[rows]) - np.maximum(columns.fine_parity, amount)
        close.table[rows] -= probability * columns.coarsened(_positive_part(saving))
        if self.choices is not None:
            # Where the holder would convert anyway, a call saves nothing but still ends the bond.
            converts = (columns.fine_parity >= amount) & (close.fixing >= t.first_conversion)
            self._record(close, Choice("call", rows, (saving[0] > 0) | converts, probability))

    def reset(self, close: Close) -> None:
        """Lower the conversion price to the close, which makes parity 100. Never raise it."""
        rows = self.states.triggered("reset", close.fixing)
        if rows is not None and close.fixing < self.trade.closes:
            empty, columns = close.table[EMPTY], self.columns
            after = np.where(columns.parity < FACE, empty @ columns.at_par, empty)
            probability = self.trade.term("reset_probability")
            close.table[rows] += probability * (after - close.table[rows])
            self._record(close, Choice("reset", rows, probability=probability))

    def pay_coupon(self, close: Close) -> None:
        if coupon := self.trade.coupons[close.fixing]:
            close.table += coupon

    def _follow(
        self, close: Close, amount: Floats | float, change: Callable[[Floats], Floats]
    ) -> None:
        """Apply a choice that is open in every state to the `Excess` of each long lookback."""
        for chain, runs in self.states.running(close.fixing):
            gaps = close.table[runs] - amount
            chain.excess.follow_change(change, gaps, close.nodes, close.fixing)

    def _record(self, close: Close, choice: Choice) -> None:
        if self.choices is not None:
            self.choices.setdefault(close.fixing, []).insert(0, choice)

    @cached_property
    def _on_default(self) -> tuple[Floats, Floats]:
        """The value of one period's payment on default, without and with the right to convert."""
        t, (rule, weights) = self.trade, gauss(6)
        times, cash = t.period * rule[:, None] ** 2, FACE * t.term("recovery")
        weights = 2 * rule * weights * t.period * t.intensity
        weights = weights * np.exp(-t.discount_rate * times[:, 0])
        shares = (1 - t.term("default_drop")) * self.columns.parity * np.exp(t.growth * times)
        better = np.maximum(shares, cash)
        if cash and t.term("default_drop") < 1:
            deviation = t.vol * np.sqrt(times)
            above = (np.log(shares) - math.log(cash)) / deviation + deviation / 2
            better = shares * ndtr(above) + cash * ndtr(deviation - above)
        return np.full(len(self.columns.parity), cash * weights.sum()), weights @ better


def _positive_part(values: Floats) -> Floats:
    return np.maximum(values, 0.0)
