"""Pricing a checked book, so that no row can stop another."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from pricing.analytics.risk.batch import cost_of_greeks, greeks_of_trades
from pricing.book.checking import Book
from pricing.book.column_map import GREEK_COLUMNS, RESULT_COLUMNS, RISK_COLUMNS
from pricing.contracts.trades import Trades
from pricing.engine.batch import cost_of_trades, price_trades
from pricing.errors import CalculationError, PricingError
from pricing.methods.base import Method
from pricing.numerics.arrays import Integers

OK = "ok"
_WORDS = ("method", "status", "message")
_MOST_AT_ONCE = 20_000
_SECONDS_BETWEEN_REPORTS = 0.5


@dataclass(frozen=True)
class Priced:
    """The result columns by name, and the reason for each row that has no price."""

    columns: dict[str, np.ndarray]
    problems: dict[int, PricingError]


def cost_of_book(book: Book, method: str | Method = "auto", at_most: float = math.inf) -> float:
    """Roughly the seconds of CPU that `price_checked` needs. It stops counting past `at_most`."""
    total = 0.0
    for _, trades in book.batches:
        for part in _slices(len(trades), 500):
            total += _cost(book, trades.take(part), method)
            if total > at_most:
                return total
    return total


def ration_greeks(book: Book, method: str | Method, seconds: float) -> None:
    """Give up the dearest batches' Greeks until the book's work fits in `seconds`."""
    book.without_greeks = {(trades.kind, trades.style) for _, trades in book.batches}
    spare = seconds - cost_of_book(book, method, at_most=seconds)
    if spare < 0:
        return
    costs = [(cost_of_greeks(trades, method), rows, trades) for rows, trades in book.batches]
    for cost, rows, trades in sorted(costs, key=lambda entry: entry[0]):
        spare -= cost
        if spare > 0:
            book.without_greeks.remove((trades.kind, trades.style))
        else:
            book.note(rows, "Its Greeks take too long here. Use parisian price --greeks.")


def price_checked(
    book: Book, method: str | Method = "auto", progress: Callable[[int], object] | None = None
) -> Priced:
    """Price the valid rows. `progress` is told how many more rows are finished."""
    work = _Work(book, method)
    if progress:
        progress(len(book.problems))
    for rows, trades in book.batches:
        at_once = _MOST_AT_ONCE
        if progress and (seconds := _cost(book, trades, method)):
            at_once = max(1, int(min(at_once, len(rows) * _SECONDS_BETWEEN_REPORTS / seconds)))
        for part in _slices(len(rows), at_once):
            work.add(rows[part], trades.take(part))
            if progress:
                progress(len(rows[part]))
    return work.finished()


def tally(statuses: Counter[str]) -> str:
    """A sentence such as "Priced 10 of 12 rows (2 invalid)."."""
    total = statuses.total()
    refused = ", ".join(f"{count:,} {word}" for word, count in statuses.items() if word != OK)
    rows = "row" if total == 1 else "rows"
    return f"Priced {statuses[OK]:,} of {total:,} {rows}{f' ({refused})' if refused else ''}."


def _cost(book: Book, trades: Trades, method: str | Method) -> float:
    greeks = cost_of_greeks(trades, method) if book.wants_greeks(trades) else 0.0
    return cost_of_trades(trades, method) + greeks


def _slices(count: int, size: int) -> Iterator[slice]:
    return (slice(start, start + size) for start in range(0, count, size))


_Step = Callable[[Integers, Trades], dict[int, PricingError]]


def _isolating(step: _Step, rows: Integers, trades: Trades) -> dict[int, PricingError]:
    """The problems of `step` by row. If it raises, halve the rows until the culprit is alone."""
    try:
        return {int(rows[at]): problem for at, problem in step(rows, trades).items()}
    except Exception as cause:
        if len(rows) == 1:
            stopped = f"The calculation stopped with {type(cause).__name__}. Try another method."
            known = cause.with_traceback(None) if isinstance(cause, PricingError) else None
            return {int(rows[0]): known or CalculationError(stopped)}
    first, second = _slices(len(rows), math.ceil(len(rows) / 2))
    return _isolating(step, rows[first], trades.take(first)) | _isolating(
        step, rows[second], trades.take(second)
    )


class _Work:
    """A book's results while they are filled in."""

    def __init__(self, book: Book, method: str | Method) -> None:
        self.book, self.method = book, method
        self.problems = dict(book.problems)
        self.notes = dict(book.notes)
        self.columns: dict[str, np.ndarray] = {
            name: np.full(book.size, "", object) if name in _WORDS else np.full(book.size, np.nan)
            for name in RESULT_COLUMNS + (RISK_COLUMNS if book.greeks else ())
        }

    def add(self, rows: Integers, trades: Trades) -> None:
        self.problems |= _isolating(self._price, rows, trades)
        priced = ~np.isnan(self.columns["price"][rows])
        if self.book.wants_greeks(trades) and priced.any():
            # A price stands even where its Greeks cannot be found.
            for row, problem in _isolating(self._greeks, rows[priced], trades.take(priced)).items():
                self._note(row, f"Some Greeks are missing: {problem}")

    def _note(self, row: int, *texts: str) -> None:
        self.notes[row] = self.notes.get(row, ()) + texts

    def _price(self, rows: Integers, trades: Trades) -> dict[int, PricingError]:
        results = price_trades(trades, self.method)
        self.columns["price"][rows] = results.value
        self.columns["error"][rows] = results.error
        self.columns["method"][rows] = results.method
        for at, notes in results.notes.items():
            self._note(int(rows[at]), *notes)
        return results.problems

    def _greeks(self, rows: Integers, trades: Trades) -> dict[int, PricingError]:
        found = greeks_of_trades(trades, self.method, tied=~self.book.fields["window2"].given[rows])
        for greek, name in GREEK_COLUMNS.items():
            self.columns[name][rows] = found.values[greek]
            self.columns[f"{name}_error"][rows] = found.errors[greek]
        return found.problems

    def finished(self) -> Priced:
        status, message = self.columns["status"], self.columns["message"]
        status[:] = OK
        for row, notes in self.notes.items():
            message[row] = " ".join(notes)
        for row, problem in self.problems.items():
            status[row], message[row] = problem.status, f"{problem} {message[row]}".rstrip()
        return Priced(self.columns, dict(sorted(self.problems.items())))
