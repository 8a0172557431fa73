"""Pricing a checked book, so that no row can stop another."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from pricing.errors import PricingError
from pricing.methods.bonds import AnyMethod
from pricing.numerics.arrays import Integers
from pricing.record.batches.base import Batch, Outcome, Wanted
from pricing.record.batches.result_columns import (
    PAYMENT_TIME,
    POSITION_VALUE,
    TRIGGER_COLUMNS,
    blank_columns,
)
from pricing.record.checked import Book

OK = "ok"
CHECK = "Check:"
"""The word that starts each warning in a row's message."""
_MOST_AT_ONCE = 20_000
_SLICE_SECONDS = 0.5

Mapper = Callable[[Callable[[Any], Any], list[Any]], Iterator[Any]]
"""A function that works like the built-in `map`, perhaps across processes."""


@dataclass(frozen=True)
class Priced:
    """The result columns by name, and the reason for each row that has no price.

    `doubtful` holds the rows that are priced, but on a reading that may not be the one meant.
    `alerts` holds each row's faults and warnings, with which its message starts.
    """

    columns: dict[str, np.ndarray]
    problems: dict[int, PricingError]
    doubtful: list[int]
    alerts: dict[int, list[str]]


def cost_of_book(book: Book, method: AnyMethod = "auto", at_most: float = math.inf) -> float:
    """Estimate the CPU seconds that `price_checked` needs. Counting stops past `at_most`."""
    total = 0.0
    for place, (_, batch) in enumerate(book.batches):
        for part in _slices(len(batch), 500):
            total += batch.take(part).seconds(_wanted(book, place, method))
            if total > at_most:
                return total
    return total


def ration_greeks(book: Book, method: AnyMethod, seconds: float) -> None:
    """Give up the most expensive batches' Greeks until the book's work fits in `seconds`."""
    book.without_greeks = set(range(len(book.batches)))
    spare = seconds - cost_of_book(book, method, at_most=seconds)
    if spare < 0:
        return
    plain, full = Wanted(method), Wanted(method, greeks=True)
    costs = [batch.seconds(full) - batch.seconds(plain) for _, batch in book.batches]
    for batch in sorted(book.without_greeks, key=costs.__getitem__):
        spare -= costs[batch]
        if spare > 0:
            book.without_greeks.remove(batch)
        else:
            rows, _ = book.batches[batch]
            book.note(
                rows, "Its Greeks take too long here. Use the parisian command, with --greeks."
            )


def price_checked(book: Book, method: AnyMethod = "auto") -> Priced:
    """Price the valid rows."""
    return PendingBook(book, method, map).result()


class PendingBook:
    """A book whose slices have been handed to a `mapper`, such as a process pool's `map`.

    With `in_short_slices`, each slice takes a fraction of a second, so that the work can be shared
    out and its progress reported.
    """

    def __init__(
        self, book: Book, method: AnyMethod, mapper: Mapper, *, in_short_slices: bool = False
    ) -> None:
        self.book, slices = book, []
        self._rows: list[Integers] = []
        for place, (rows, batch) in enumerate(book.batches):
            size, wanted = _MOST_AT_ONCE, _wanted(book, place, method)
            if in_short_slices and len(rows) > 1 and (seconds := batch.seconds(wanted)):
                size = max(1, int(min(size, len(rows) * _SLICE_SECONDS / seconds)))
            for part in _slices(len(rows), size):
                self._rows.append(rows[part])
                slices.append((batch.take(part), wanted))
        self._outcomes = mapper(_priced, slices)

    def result(self, progress: Callable[[int], object] = lambda _: None) -> Priced:
        """Wait for the slices, and tell `progress` how many more rows each one finishes."""
        book = self.book
        columns = blank_columns(book.size, book.added)
        notes = dict(book.notes)
        problems: dict[int, PricingError] = dict(book.problems)
        progress(len(problems))
        for rows, outcome in zip(self._rows, self._outcomes, strict=True):
            for name, column in outcome.columns.items():
                columns[name][rows] = column
            for at, texts in outcome.notes.items():
                notes[int(rows[at])] = notes.get(int(rows[at]), ()) + texts
            problems |= {int(rows[at]): problem for at, problem in outcome.problems.items()}
            for at, text in outcome.warnings.items():
                book.doubt(rows[at : at + 1], "error", text)
            progress(len(rows))
        for name, figures in book.figures.items():
            columns[name] = np.where(np.isnan(figures), columns[name], figures)
        status, message = columns["status"], columns["message"]
        status[:] = OK
        alerts = {row: [str(why), *book.more_faults.get(row, ())] for row, why in problems.items()}
        for row, warnings in book.doubts.items():
            alerts.setdefault(row, []).extend(f"{CHECK} {each.text}" for each in warnings)
        for row in alerts.keys() | notes.keys():
            message[row] = " ".join((*alerts.get(row, ()), *notes.get(row, ())))
        for row, problem in problems.items():
            status[row] = problem.status
        if PAYMENT_TIME in book.added:
            earliest = np.nan_to_num(book.fields["paid_from"].values)
            columns[PAYMENT_TIME] = np.maximum(columns[TRIGGER_COLUMNS[-1]], earliest)
        if book.has_positions:
            with np.errstate(over="ignore"):
                columns[POSITION_VALUE] = book.fields["quantity"].values * columns["price"] + 0.0
        return Priced(
            columns, dict(sorted(problems.items())), sorted(book.doubts.keys() - problems), alerts
        )


def _wanted(book: Book, batch: int, method: AnyMethod) -> Wanted:
    return Wanted(method, book.wants_greeks(batch), book.trigger)


def _slices(count: int, size: int) -> Iterator[slice]:
    return (slice(start, start + size) for start in range(0, count, size))


def _priced(work: tuple[Batch, Wanted]) -> Outcome:
    return work[0].priced(work[1])
