"""What is said once about a whole priced book."""

from collections import Counter
from collections.abc import Iterator

from pricing.book.results import CHECK, OK, Priced
from pricing.record.checked import Book
from pricing.record.header.column_map import ColumnMap
from pricing.record.terms.positions import Totals
from pricing.tables.table import Table

_ROWS_SHOWN = 20


class Summary:
    """Counts and totals, kept as the tables of one book are priced."""

    def __init__(self, column_map: ColumnMap) -> None:
        self.column_map = column_map
        self.statuses: Counter[str] = Counter()
        self.doubtful = 0
        self.totals: Totals | None = None
        self.counts_days = False
        self._refusals: list[str] = []
        self._warnings: dict[str, list[int]] = {}

    def add(self, table: Table, book: Book, priced: Priced) -> None:
        columns = priced.columns
        self.statuses.update(columns["status"].tolist())
        self.doubtful += len(priced.doubtful)
        self.counts_days |= book.counts_days
        if book.has_positions:
            self.totals = self.totals or Totals()
            self.totals.add(book.fields["quantity"].values, columns["price"], columns["error"])
        for row in list(priced.problems)[: _ROWS_SHOWN - len(self._refusals)]:
            self._refusals.append(f"Row {table.lines[row]}: {' '.join(priced.alerts[row])}")
        for row in priced.doubtful:
            for _, text in book.doubts[row]:
                if text in self._warnings or len(self._warnings) < _ROWS_SHOWN:
                    self._warnings.setdefault(text, [table.lines[row], 0])[1] += 1

    @property
    def refused(self) -> int:
        return self.statuses.total() - self.statuses[OK]

    def row_messages(self) -> Iterator[str]:
        """Yield the first refusals, and the first warnings that were not given for a column."""
        yield from self._refusals
        if more := self.refused - len(self._refusals):
            yield f"And {more:,} more: see the message column."
        for text, (line, count) in self._warnings.items():
            if text not in self.column_map.warnings:
                others = f" and {count - 1:,} more" if count > 1 else ""
                yield f"Row {line}{others}: {CHECK} {text}"

    def sentences(self) -> Iterator[str]:
        if self.counts_days:
            yield self.column_map.conventions.day_note
        if self.totals:
            yield self.totals.sentence()
        yield from self.doubt_count()
        yield self.tally()

    def doubt_count(self) -> Iterator[str]:
        if self.doubtful:
            rows = "row is" if self.doubtful == 1 else "rows are"
            yield f"{self.doubtful:,} priced {rows} doubtful."

    def tally(self) -> str:
        """Return a sentence such as "Priced 10 of 12 rows (2 invalid)."."""
        counts, total = self.statuses, self.statuses.total()
        refused = ", ".join(f"{count:,} {word}" for word, count in counts.items() if word != OK)
        rows = "row" if total == 1 else "rows"
        return f"Priced {counts[OK]:,} of {total:,} {rows}{f' ({refused})' if refused else ''}."
