"""Where each of a bond's counts stands today, and how soon it may trigger."""

from dataclasses import dataclass, fields, replace

import numpy as np

from pricing.analytics.bonds.terms import without
from pricing.contracts.bonds.convertible import Convertible
from pricing.contracts.bonds.fields import CLAUSES
from pricing.contracts.bonds.trade import BondTrade, Clause
from pricing.display import Columns, Tabular, columns
from pricing.engine.bonds import single_bond
from pricing.kernels.bonds.endings import trigger_chances
from pricing.methods.bonds.grid import Grid
from pricing.models.market import Market
from pricing.numerics.arrays import Floats

_HORIZONS = np.array([1 / 12, 3 / 12])
_GRID = Grid()


@dataclass(frozen=True, kw_only=True)
class Standing(Tabular):
    """Where one clause stands today: it has `count` of the `needed` closes in the last `lookback`.

    `level` is the clause's barrier as a share price. `closes_to_go` is the fewest closes until it
    can trigger: 0 if it is due today, and None if it no longer can. `in_a_month` and
    `in_three_months` are the probabilities of a first trigger before a default, whatever the other
    clauses do, to within 0.005. They are NaN for a lookback that the grid does not take.

    A count that is given without `recent` is taken as the latest closes. Where their order matters,
    `in_three_months_if_oldest` is the probability if they are the oldest in the window instead.
    """

    clause: str
    count: int
    needed: int
    lookback: int
    level: float
    is_counting: bool
    closes_to_go: int | None
    in_a_month: float
    in_three_months: float
    in_three_months_if_oldest: float | None

    index_column = "clause"

    def table(self) -> Columns:
        return columns(**vars(self))

    def remarks(self) -> list[str]:
        return [self.caveat] if self.caveat else []

    @property
    def caveat(self) -> str:
        """A sentence on how much the unknown order of the counted closes matters, or ""."""
        if self.in_three_months_if_oldest is None:
            return ""
        return (
            f"The {self.clause}'s count of {self.count} is taken as the latest closes. If they are "
            f"the oldest, its chance of a trigger within three months is "
            f"{self.in_three_months_if_oldest:.0%}, not {self.in_three_months:.0%}."
        )


class Standings(dict[str, Standing], Tabular):
    """The standing of each clause that a bond has."""

    index_column = "clause"

    def table(self) -> Columns:
        names = (field.name for field in fields(Standing))
        return {name: [getattr(each, name) for each in self.values()] for name in names}

    def remarks(self) -> list[str]:
        return [each.caveat for each in self.values() if each.caveat]


def standings(bond: Convertible, market: Market) -> Standings:
    """Find where each of a bond's counts stands today, and how likely its trigger is.

    `bond`, `market` and the exceptions are as for `price`, but nothing may be an array.

    Returns:
        A `Standing` for each clause that counts closes, under "call", "put" or "reset".
    """
    trade = single_bond(bond, market)
    return Standings({name: standing_of(trade, name) for name in trade.clauses})


def standing_of(trade: BondTrade, name: str) -> Standing:
    clause = trade.clauses[name]
    closes = [min(trade.close_after(time) - 1, trade.closes) for time in _HORIZONS]
    month, quarter = first_trigger_probabilities(trade, name, closes[-1])[closes].tolist()
    oldest = None
    if clause.counter.elapsed and clause.has_long_lookback and not clause.is_due:
        past = clause.knowing(clause.known_hits[::-1]).counter.past
        early = trade.with_terms(recent=past, **{f"{each}_count": 0 for each in CLAUSES})
        oldest = float(first_trigger_probabilities(early, name, closes[-1])[-1])
    return Standing(
        clause=name,
        count=clause.counter.count,
        needed=clause.counter.window,
        lookback=clause.lookback,
        level=float(f"{clause.counter.level:.12g}"),
        is_counting=not clause.unwatched,
        closes_to_go=closes_to_go(clause, trade.closes),
        in_a_month=month,
        in_three_months=quarter,
        in_three_months_if_oldest=oldest,
    )


def first_trigger_probabilities(trade: BondTrade, name: str, last: int) -> Floats:
    """The probability that one clause has triggered by each close from today to the `last`."""
    alone = without(trade.bond, [other for other in CLAUSES if other != name])
    trade = replace(trade, bond=alone)
    if name != "put":
        trade = trade.with_terms(**{f"{name}_probability": 1.0})
    if not trade.maturity:
        return np.zeros(last + 1)
    if _GRID.refusal(trade):
        return np.full(last + 1, np.nan)
    return trigger_chances(trade, _GRID.sweeps[0], last)


def closes_to_go(clause: Clause, closes_left: int) -> int | None:
    """The fewest closes until a trigger, which are those of a path on which every close counts."""
    if clause.is_due:
        return 0
    numbers = np.arange(1, closes_left)
    full = clause.counter.is_full(numbers > clause.unwatched) & (numbers >= clause.first)
    return int(numbers[full][0]) if full.any() else None
