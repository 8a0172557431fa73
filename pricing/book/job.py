"""One file on its way from the reader to a writer, a table at a time."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, pairwise
from typing import Any

from pricing.book.checking import check_table
from pricing.book.column_map import ColumnMap
from pricing.book.reading import tables
from pricing.book.results import OK, Mapper, PendingBook, cost_of_book, tally
from pricing.book.source import BookFile
from pricing.book.table import Table
from pricing.book.values import Conventions
from pricing.book.writing import output_rows

_REFUSALS_SHOWN = 20
_WORTH_A_POOL = 0.25  # seconds


class BookJob:
    """Prices the rows as a writer asks for them, and keeps count for `summary`."""

    def __init__(
        self,
        source: BookFile,
        conventions: Conventions,
        method: str,
        greeks: bool,
        trigger: bool = False,
    ) -> None:
        parts = tables(source)
        first = next(parts)
        self.tables = chain([first], parts)
        self.column_map = ColumnMap(
            first, conventions, greeks=greeks, trigger=trigger, unmarked=source.unmarked
        )
        self.method = method
        self.names = [*self.column_map.names, *self.column_map.added]
        self.source = source
        self.statuses: Counter[str] = Counter()
        self.refusals: list[str] = []
        self.counts_days = False

    def rows(
        self, *, typed: bool, progress: Callable[[int], object] = lambda _: None, pool: Mapper = map
    ) -> Iterator[Sequence[Any]]:
        """`pool` takes the tables that are worth its start, and works one ahead of the writer."""
        started = map(partial(self._start, pool), self.tables)
        for (table, pending), _ in pairwise(chain(started, [None])):  # type: ignore[misc]
            priced = pending.result(progress)
            self.counts_days |= pending.book.counts_days
            self.statuses.update(priced.columns["status"].tolist())
            for row in list(priced.problems)[: _REFUSALS_SHOWN - len(self.refusals)]:
                self.refusals.append(f"Row {table.lines[row]}: {priced.columns['message'][row]}")
            yield from output_rows(table, self.column_map, priced, typed=typed)

    def _start(self, pool: Mapper, table: Table) -> tuple[Table, PendingBook]:
        book = check_table(table, self.column_map)
        slow = cost_of_book(book, self.method, at_most=_WORTH_A_POOL) > _WORTH_A_POOL
        return table, PendingBook(book, self.method, pool if slow else map, in_short_slices=True)

    @property
    def refused(self) -> int:
        return self.statuses.total() - self.statuses[OK]

    def summary(self) -> Iterator[str]:
        yield from (f"Warning: {text}" for text in self.source.warnings)
        yield from self.refusals
        if more := self.refused - len(self.refusals):
            yield f"And {more:,} more: see the message column."
        if self.counts_days:
            yield self.column_map.conventions.day_note
        yield tally(self.statuses)
