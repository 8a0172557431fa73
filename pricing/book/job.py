"""One file on its way from the reader to a writer, a table at a time."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, pairwise
from typing import Any

from pricing.book.output import output_rows
from pricing.book.results import Mapper, PendingBook, cost_of_book
from pricing.book.summary import Summary
from pricing.notation.instructions import NO_INSTRUCTIONS, Instructions
from pricing.notation.schema import BONDS
from pricing.notation.values import Conventions
from pricing.record.checking import check_table
from pricing.record.header.column_map import ColumnMap
from pricing.tables.reading import tables
from pricing.tables.source import BookFile, bad_file
from pricing.tables.table import Table

WORTH_A_POOL = 0.25
"""A table is shared among processes if it needs more seconds of CPU than this."""


class BookJob:
    """Prices the rows as a writer asks for them, and keeps count for `summary`."""

    def __init__(
        self,
        source: BookFile,
        conventions: Conventions,
        method: str,
        greeks: bool,
        trigger: bool = False,
        instructions: Instructions = NO_INSTRUCTIONS,
    ) -> None:
        parts = tables(source)
        first = next(parts)
        self.tables = chain([first], parts)
        self.column_map = ColumnMap(
            first,
            conventions,
            greeks=greeks,
            trigger=trigger,
            unmarked=source.unmarked,
            instructions=instructions,
        )
        is_bonds = instructions.for_headings(first.names).schema is BONDS
        if is_bonds and instructions.schema is not BONDS and self.column_map.missing:
            raise bad_file("The file is a list of convertible bonds. Use parisian bonds.")
        require_header(source, self.column_map)
        self.method = method
        self.names = [*self.column_map.names, *self.column_map.added]
        self.source = source
        self.counts = Summary(self.column_map)

    def rows(
        self, *, typed: bool, progress: Callable[[int], object] = lambda _: None, pool: Mapper = map
    ) -> Iterator[Sequence[Any]]:
        """Yield the priced rows in the order of the file.

        A table that is slow enough to repay it is priced on `pool`. Each table is started while the
        one before it is still being written.
        """
        started = map(partial(self._start, pool), self.tables)
        for (table, pending), _ in pairwise(chain(started, [None])):  # type: ignore[misc]
            priced = pending.result(progress)
            self.counts.add(table, pending.book, priced)
            yield from output_rows(table, self.column_map, priced, typed=typed)

    def _start(self, pool: Mapper, table: Table) -> tuple[Table, PendingBook]:
        book = check_table(table, self.column_map)
        slow = cost_of_book(book, self.method, at_most=WORTH_A_POOL) > WORTH_A_POOL
        return table, PendingBook(book, self.method, pool if slow else map, in_short_slices=True)

    def summary(self) -> Iterator[str]:
        yield from (f"Warning: {text}" for text in self.source.warnings)
        yield from self.column_map.describe()
        yield from self.counts.row_messages()
        yield from self.counts.sentences()


def require_header(source: BookFile, column_map: ColumnMap) -> None:
    """Refuse a file in which no header was recognised, unless the user's mapping completes one."""
    if not source.is_understood and (missing := column_map.missing):
        raise bad_file(
            f"No header was found that gives {', '.join(missing)}. "
            f"{''.join(f'{text} ' for text in column_map.readings())}"
            f"{column_map.advice(missing[-1])}"
        )
