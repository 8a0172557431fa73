"""A book's options, priced a batch at a time."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pricing.analytics.laws.trigger_time import chance_and_median, cost_of_law
from pricing.analytics.risk.batch import cost_of_greeks, greeks_of_trades
from pricing.contracts.trades import Trades
from pricing.engine.batch import cost_of_trades, is_rough, price_trades, rough_note
from pricing.errors import PricingError, UnsupportedError
from pricing.methods.bonds import for_options
from pricing.numerics.arrays import Integers, Mask
from pricing.record.batches.base import Batch, Outcome, Wanted, isolating
from pricing.record.batches.result_columns import (
    GREEK_COLUMNS,
    TRIGGER_COLUMNS,
    blank_columns,
    result_columns,
)


@dataclass(frozen=True)
class OptionBatch(Batch):
    """Trades that the same methods cover.

    `tied` marks the rows that give no `window2`, which therefore follows `window`.
    """

    trades: Trades
    tied: Mask

    def __len__(self) -> int:
        return len(self.trades)

    def take(self, rows: slice) -> "OptionBatch":
        return OptionBatch(self.trades.take(rows), self.tied[rows])

    def seconds(self, wanted: Wanted) -> float:
        try:
            trades, method = self.trades, for_options(wanted.method)
        except UnsupportedError:
            return 0.0
        risk = cost_of_greeks(trades, method) if wanted.greeks else 0.0
        law = cost_of_law(trades) if wanted.trigger else 0.0
        return cost_of_trades(trades, method) + risk + law

    def priced(self, wanted: Wanted) -> Outcome:
        trades, tied, (method, greeks, trigger) = self.trades, self.tied, wanted
        columns = blank_columns(len(trades), result_columns(greeks, trigger))
        notes: dict[int, tuple[str, ...]] = {}

        def note(rows: Integers, by_place: Mapping[int, tuple[str, ...]]) -> None:
            for at, texts in by_place.items():
                notes[int(rows[at])] = notes.get(int(rows[at]), ()) + texts

        def prices(rows: Integers) -> dict[int, PricingError]:
            found = price_trades(trades.take(rows), for_options(method))
            columns["price"][rows], columns["error"][rows] = found.value, found.error
            columns["method"][rows] = found.method
            note(rows, found.notes)
            return found.problems

        def sensitivities(rows: Integers) -> dict[int, PricingError]:
            found = greeks_of_trades(trades.take(rows), for_options(method), tied=tied[rows])
            for greek, name in GREEK_COLUMNS.items():
                columns[name][rows] = found.values[greek]
                columns[f"{name}_error"][rows] = found.errors[greek]
            note(rows, found.notes)
            return found.problems

        def law(rows: Integers) -> dict[int, PricingError]:
            for name, values in zip(
                TRIGGER_COLUMNS, chance_and_median(trades.take(rows)), strict=True
            ):
                columns[name][rows] = values
            return {}

        every = np.arange(len(trades))
        problems = isolating(prices, every)
        priced = every[~np.isnan(columns["price"])]
        # A price stands even where the rest cannot be found.
        for is_wanted, step, lack in (
            (greeks, sensitivities, "Some Greeks are"),
            (trigger, law, "The trigger's law is"),
        ):
            if is_wanted and priced.size:
                failures = isolating(step, priced)
                note(every, {row: (f"{lack} missing: {why}",) for row, why in failures.items()})
        value, error = columns["price"], columns["error"]
        rough = np.flatnonzero(is_rough(value, error, trades.received())).tolist()
        return Outcome(
            columns, notes, problems, {at: rough_note(value[at], error[at]) for at in rough}
        )
