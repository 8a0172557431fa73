"""Pricing a checked book, so that no row can stop another."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from pricing.arrays import Integers
from pricing.batch import cost_of_trades, price_trades
from pricing.book.checking import Book
from pricing.book.layout import RESULT_COLUMNS
from pricing.errors import CalculationError, PricingError
from pricing.methods.base import Method
from pricing.trades import Trades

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
            total += cost_of_trades(trades.take(part), method)
            if total > at_most:
                return total
    return total


def price_checked(
    book: Book,
    method: str | Method = "auto",
    *,
    progress: Callable[[int], object] | None = None,
) -> Priced:
    """Price the valid rows. `progress` is told how many more rows are finished."""
    work = _Work(book, method)
    if progress:
        progress(len(book.problems))
    for rows, trades in book.batches:
        at_once = _MOST_AT_ONCE
        if progress and (seconds := cost_of_trades(trades, method)):
            at_once = min(at_once, math.ceil(len(rows) * _SECONDS_BETWEEN_REPORTS / seconds))
        for part in _slices(len(rows), at_once):
            work.isolating(work.price, rows[part], trades.take(part))
            if progress:
                progress(len(rows[part]))
    return work.finished()


def _slices(count: int, size: int) -> Iterator[slice]:
    return (slice(start, start + size) for start in range(0, count, size))


class _Work:
    """A book's results while they are filled in."""

    def __init__(self, book: Book, method: str | Method) -> None:
        self.method = method
        self.problems = dict(book.problems)
        self.notes = dict(book.notes)
        self.columns: dict[str, np.ndarray] = {
            name: np.full(book.size, "", object) if name in _WORDS else np.full(book.size, np.nan)
            for name in RESULT_COLUMNS
        }

    def isolating(
        self, step: Callable[[Integers, Trades], None], rows: Integers, trades: Trades
    ) -> None:
        """Take `step`. If it raises, halve the rows until the one to blame is alone."""
        try:
            step(rows, trades)
        except Exception as cause:
            if len(rows) > 1:
                for half in _slices(len(rows), math.ceil(len(rows) / 2)):
                    self.isolating(step, rows[half], trades.take(half))
            else:
                self.problems[int(rows[0])] = _as_problem(cause)

    def price(self, rows: Integers, trades: Trades) -> None:
        results = price_trades(trades, self.method)
        self.columns["price"][rows] = results.value
        self.columns["error"][rows] = results.error
        self.columns["method"][rows] = results.method
        places = rows.tolist()
        self.problems.update((places[at], problem) for at, problem in results.problems.items())
        for at, notes in results.notes.items():
            self.notes[places[at]] = self.notes.get(places[at], ()) + notes

    def finished(self) -> Priced:
        status, message = self.columns["status"], self.columns["message"]
        status[:] = OK
        for row, notes in self.notes.items():
            message[row] = " ".join(notes)
        for row, problem in self.problems.items():
            status[row], message[row] = problem.status, f"{problem} {message[row]}".rstrip()
        return Priced(self.columns, dict(sorted(self.problems.items())))


def _as_problem(cause: Exception) -> PricingError:
    if isinstance(cause, PricingError):
        return cause.with_traceback(None)
    return CalculationError(
        f"The calculation stopped with {type(cause).__name__}. Try another method."
    )
