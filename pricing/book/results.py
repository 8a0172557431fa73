"""Pricing a checked book, so that no row can stop another."""

import logging
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pricing.analytics.laws.trigger_time import chance_and_median, cost_of_law
from pricing.analytics.risk.batch import cost_of_greeks, greeks_of_trades
from pricing.book.checked import Book
from pricing.book.column_map import (
    GREEK_COLUMNS,
    PAYMENT_TIME,
    POSITION_VALUE,
    TRIGGER_COLUMNS,
    result_columns,
)
from pricing.contracts.trades import Trades
from pricing.engine.batch import cost_of_trades, price_trades
from pricing.errors import CalculationError, PricingError
from pricing.methods.base import Method
from pricing.numerics.arrays import Integers, Mask

OK = "ok"
CHECK = "Check:"
"""It starts each doubt in a row's message."""
_WORDS = ("method", "status", "message")
_MOST_AT_ONCE = 20_000
_SLICE_SECONDS = 0.5
_log = logging.getLogger(__name__)

Mapper = Callable[[Callable[[Any], Any], list[Any]], Iterator[Any]]
"""Like the built-in `map`."""


@dataclass(frozen=True)
class Priced:
    """The result columns by name, and the reason for each row that has no price.

    `doubtful` holds the rows that are priced, but on a reading that may not be the one meant.
    `alerts` holds each row's faults and doubts, with which its message starts.
    """

    columns: dict[str, np.ndarray]
    problems: dict[int, PricingError]
    doubtful: list[int]
    alerts: dict[int, list[str]]


def cost_of_book(book: Book, method: str | Method = "auto", at_most: float = math.inf) -> float:
    """Roughly the seconds of CPU that `price_checked` needs. It stops counting past `at_most`."""
    total = 0.0
    for batch, (_, trades) in enumerate(book.batches):
        for part in _slices(len(trades), 500):
            total += _cost(trades.take(part), method, book.wants_greeks(batch), book.trigger)
            if total > at_most:
                return total
    return total


def ration_greeks(book: Book, method: str | Method, seconds: float) -> None:
    """Give up the most expensive batches' Greeks until the book's work fits in `seconds`."""
    book.without_greeks = set(range(len(book.batches)))
    spare = seconds - cost_of_book(book, method, at_most=seconds)
    if spare < 0:
        return
    costs = [cost_of_greeks(trades, method) for _, trades in book.batches]
    for batch in sorted(book.without_greeks, key=costs.__getitem__):
        spare -= costs[batch]
        if spare > 0:
            book.without_greeks.remove(batch)
        else:
            rows, _ = book.batches[batch]
            book.note(rows, "Its Greeks take too long here. Use parisian price --greeks.")


def price_checked(book: Book, method: str | Method = "auto") -> Priced:
    """Price the valid rows."""
    return PendingBook(book, method, map).result()


class PendingBook:
    """A book whose slices have been handed to a `mapper`, such as a process pool's `map`.

    If `in_short_slices`, each takes a fraction of a second, to share out and to report progress.
    """

    def __init__(
        self, book: Book, method: str | Method, mapper: Mapper, *, in_short_slices: bool = False
    ) -> None:
        self.book, slices = book, []
        self._rows: list[Integers] = []
        for batch, (rows, trades) in enumerate(book.batches):
            size, greeks = _MOST_AT_ONCE, book.wants_greeks(batch)
            if in_short_slices and (seconds := _cost(trades, method, greeks, book.trigger)):
                size = max(1, int(min(size, len(rows) * _SLICE_SECONDS / seconds)))
            tied = ~book.fields["window2"].given[rows]
            for part in _slices(len(rows), size):
                self._rows.append(rows[part])
                slices.append(_Slice(trades.take(part), method, greeks, book.trigger, tied[part]))
        self._outcomes = mapper(_priced, slices)

    def result(self, progress: Callable[[int], object] = lambda _: None) -> Priced:
        """`progress` is told how many more rows are finished."""
        book = self.book
        columns = _blank(book.size, book.greeks, book.trigger)
        notes = dict(book.notes)
        problems: dict[int, PricingError] = dict(book.problems)
        progress(len(problems))
        for rows, outcome in zip(self._rows, self._outcomes, strict=True):
            for name, column in outcome.columns.items():
                columns[name][rows] = column
            for at, texts in outcome.notes.items():
                notes[int(rows[at])] = notes.get(int(rows[at]), ()) + texts
            problems |= {int(rows[at]): problem for at, problem in outcome.problems.items()}
            progress(len(rows))
        status, message = columns["status"], columns["message"]
        status[:] = OK
        alerts = {row: [str(why), *book.more_faults.get(row, ())] for row, why in problems.items()}
        for row, doubts in book.doubts.items():
            alerts.setdefault(row, []).extend(f"{CHECK} {doubt.text}" for doubt in doubts)
        for row in alerts.keys() | notes.keys():
            message[row] = " ".join((*alerts.get(row, ()), *notes.get(row, ())))
        for row, problem in problems.items():
            status[row] = problem.status
        if book.has_payment_times:
            earliest = np.nan_to_num(book.fields["paid_from"].values)
            columns[PAYMENT_TIME] = np.maximum(columns[TRIGGER_COLUMNS[-1]], earliest)
        if book.has_positions:
            with np.errstate(over="ignore"):
                columns[POSITION_VALUE] = book.fields["quantity"].values * columns["price"] + 0.0
        return Priced(
            columns, dict(sorted(problems.items())), sorted(book.doubts.keys() - problems), alerts
        )


def _cost(trades: Trades, method: str | Method, greeks: bool, trigger: bool) -> float:
    risk = cost_of_greeks(trades, method) if greeks else 0.0
    return cost_of_trades(trades, method) + risk + (cost_of_law(trades) if trigger else 0.0)


def _slices(count: int, size: int) -> Iterator[slice]:
    return (slice(start, start + size) for start in range(0, count, size))


def _blank(size: int, greeks: bool, trigger: bool) -> dict[str, np.ndarray]:
    return {
        name: np.full(size, "", object) if name in _WORDS else np.full(size, np.nan)
        for name in result_columns(greeks, trigger)
    }


class _Slice(NamedTuple):
    """Some trades of one batch. `tied` marks a `window2` that was left out."""

    trades: Trades
    method: str | Method
    greeks: bool
    trigger: bool
    tied: Mask


class _Outcome(NamedTuple):
    columns: dict[str, np.ndarray]
    notes: dict[int, tuple[str, ...]]
    problems: dict[int, PricingError]


def _priced(work: _Slice) -> _Outcome:
    trades, method, greeks, trigger, tied = work
    columns = _blank(len(trades), greeks, trigger)
    notes: dict[int, tuple[str, ...]] = {}

    def note(rows: Integers, by_place: Mapping[int, tuple[str, ...]]) -> None:
        for at, texts in by_place.items():
            notes[int(rows[at])] = notes.get(int(rows[at]), ()) + texts

    def prices(rows: Integers) -> dict[int, PricingError]:
        found = price_trades(trades.take(rows), method)
        columns["price"][rows], columns["error"][rows] = found.value, found.error
        columns["method"][rows] = found.method
        note(rows, found.notes)
        return found.problems

    def sensitivities(rows: Integers) -> dict[int, PricingError]:
        found = greeks_of_trades(trades.take(rows), method, tied=tied[rows])
        for greek, name in GREEK_COLUMNS.items():
            columns[name][rows] = found.values[greek]
            columns[f"{name}_error"][rows] = found.errors[greek]
        note(rows, found.notes)
        return found.problems

    def law(rows: Integers) -> dict[int, PricingError]:
        for name, values in zip(TRIGGER_COLUMNS, chance_and_median(trades.take(rows)), strict=True):
            columns[name][rows] = values
        return {}

    every = np.arange(len(trades))
    problems = _isolating(prices, every)
    priced = every[~np.isnan(columns["price"])]
    # A price stands even where the rest cannot be found.
    for wanted, step, lack in (
        (greeks, sensitivities, "Some Greeks are"),
        (trigger, law, "The trigger's law is"),
    ):
        if wanted and priced.size:
            failures = _isolating(step, priced)
            note(every, {row: (f"{lack} missing: {why}",) for row, why in failures.items()})
    return _Outcome(columns, notes, problems)


def _isolating(
    step: Callable[[Integers], dict[int, PricingError]], rows: Integers
) -> dict[int, PricingError]:
    """The problems of `step` by row. If it raises, halve the rows until the culprit is alone."""
    try:
        return {int(rows[at]): problem for at, problem in step(rows).items()}
    except Exception as cause:
        if len(rows) == 1 and isinstance(cause, PricingError):
            return {int(rows[0]): cause.with_traceback(None)}
        if len(rows) == 1:
            _log.exception("A trade could not be priced")
            stopped = f"The calculation stopped with {type(cause).__name__}, which is in the log."
            return {int(rows[0]): CalculationError(f"{stopped} Try another method.")}
    first, second = np.array_split(rows, 2)
    return _isolating(step, first) | _isolating(step, second)
