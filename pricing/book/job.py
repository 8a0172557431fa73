"""One file on its way from the reader to a writer, a table at a time."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Any

from pricing.book.checking import check_table
from pricing.book.column_map import ColumnMap
from pricing.book.reading import tables
from pricing.book.results import OK, price_checked, tally
from pricing.book.source import BookFile
from pricing.book.values import Conventions
from pricing.book.writing import output_rows

_REFUSALS_SHOWN = 20


class Job:
    """Prices the rows as a writer asks for them, and keeps count for `summary`."""

    def __init__(
        self, source: BookFile, conventions: Conventions, method: str, greeks: bool
    ) -> None:
        parts = tables(source)
        first = next(parts)
        self.tables = chain([first], parts)
        self.layout = ColumnMap(first, conventions, greeks=greeks, unmarked=source.unmarked)
        self.method = method
        self.names = [*self.layout.names, *self.layout.added]
        self.source = source
        self.statuses: Counter[str] = Counter()
        self.refusals: list[str] = []
        self.counts_days = False

    def rows(
        self, *, typed: bool, progress: Callable[[int], object] | None
    ) -> Iterator[Sequence[Any]]:
        for table in self.tables:
            book = check_table(table, self.layout)
            priced = price_checked(book, self.method, progress=progress)
            self.counts_days |= book.counts_days
            self.statuses.update(priced.columns["status"].tolist())
            for row in list(priced.problems)[: _REFUSALS_SHOWN - len(self.refusals)]:
                self.refusals.append(f"Row {table.lines[row]}: {priced.columns['message'][row]}")
            yield from output_rows(table, self.layout, priced, typed=typed)

    @property
    def refused(self) -> int:
        return self.statuses.total() - self.statuses[OK]

    def summary(self) -> Iterator[str]:
        yield from (f"Warning: {text}" for text in self.source.warnings)
        yield from self.refusals
        if more := self.refused - len(self.refusals):
            yield f"And {more:,} more: see the message column."
        if self.counts_days:
            yield self.layout.conventions.day_note
        yield tally(self.statuses)
