"""One bond of a list, priced."""

from dataclasses import dataclass

import numpy as np

from pricing.analytics.bonds.clauses import standing_of
from pricing.analytics.bonds.endings import PRICES_FOR_THE_ENDINGS, endings_of
from pricing.analytics.bonds.greeks import BOND_GREEK_UNITS, greeks_at, sweeps_for
from pricing.analytics.bonds.solving import implied_volatility
from pricing.analytics.bonds.straight import bond_floor, yield_to_maturity
from pricing.contracts.bonds.trade import BondTrade
from pricing.engine.bonds import cost_of_bond, notes_on, value_at
from pricing.errors import PricingError
from pricing.methods.bonds import AUTO, grid_for, method_for
from pricing.numerics.arrays import Integers
from pricing.numerics.work import seconds_for
from pricing.record.batches.base import Batch, Outcome, Wanted, isolating
from pricing.record.batches.result_columns import (
    BOND_GREEK_COLUMNS,
    ENDING_COLUMNS,
    blank_columns,
    bond_columns,
)

_PRICES_FOR_A_VOLATILITY = 7


@dataclass(frozen=True)
class BondBatch(Batch):
    trade: BondTrade

    def __len__(self) -> int:
        return 1

    def take(self, rows: slice) -> "BondBatch":
        return self

    def seconds(self, wanted: Wanted) -> float:
        implied = _PRICES_FOR_A_VOLATILITY * (self.trade.bond.bond_price is not None)
        prices = 1 + wanted.greeks * (sweeps_for(BOND_GREEK_UNITS) + implied)
        prices += wanted.trigger * PRICES_FOR_THE_ENDINGS
        probabilities = seconds_for(bond_standing=len(self.trade.clauses))
        return prices * cost_of_bond(self.trade, wanted.method) + probabilities

    def priced(self, wanted: Wanted) -> Outcome:
        t, spots = self.trade, np.array([self.trade.spot])
        columns, notes = (
            blank_columns(1, bond_columns(wanted.greeks, wanted.trigger)),
            [*notes_on(t)],
        )

        def value(_: Integers) -> dict[int, PricingError]:
            columns["price"], columns["error"], columns["method"][0] = value_at(
                t, spots, wanted.method
            )
            notes.append(method_for(t, wanted.method).note)
            columns["bond_floor"][0] = bond_floor(t)
            if t.bond.bond_price is None:
                columns["premium"] = columns["price"] / t.parity - 1
            else:
                columns["yield"][0] = yield_to_maturity(t, t.term("bond_price"))
            columns["call_chance"][0] = np.nan if t.has_hard_call else 0.0
            for name, clause in t.clauses.items():
                if name == "call" or clause.counter.elapsed:
                    standing = standing_of(t, name)
                    notes.append(standing.caveat)
                    if name == "call":
                        columns["call_chance"][0] = standing.in_three_months
            return {}

        def sensitivities(_: Integers) -> dict[int, PricingError]:
            grid = grid_for(t, wanted.method if columns["method"][0] == "grid" else AUTO)
            for greek, pair in greeks_at(t, spots, grid, BOND_GREEK_UNITS).items():
                name = BOND_GREEK_COLUMNS[greek]
                columns[name], columns[f"{name}_error"] = pair
            if t.bond.bond_price is not None:
                solved = implied_volatility(t, t.term("bond_price"), grid)
                columns["implied_vol"][0] = solved.nearest(t.vol)
                notes.append("" if solved.roots else solved.message)
            return {}

        def endings(_: Integers) -> dict[int, PricingError]:
            found = endings_of(
                t, grid_for(t, wanted.method if columns["method"][0] == "grid" else AUTO)
            )
            for ending, name in ENDING_COLUMNS.items():
                columns[name][0] = getattr(found, ending)[-1]
            return {}

        row = np.zeros(1, dtype=np.intp)
        problems = isolating(value, row)
        for is_wanted, step, lack in (
            (wanted.greeks, sensitivities, "The Greeks are"),
            (wanted.trigger, endings, "The endings are"),
        ):
            if is_wanted and not problems:
                notes += [f"{lack} missing: {why}" for why in isolating(step, row).values()]
        return Outcome(columns, {0: tuple(filter(None, notes))}, problems)
