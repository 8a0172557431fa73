"""From a file's rows to one close for each date."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from typing import IO, Any, NamedTuple

import numpy as np

from pricing.book.dates import ORDERS, read_dates
from pricing.book.history.checks import doubts
from pricing.book.history.layout import (
    ChoiceNeeded,
    Layout,
    SampledColumn,
    dated_rows,
    filled_width,
    listed,
    no_dates,
    split_spaces,
)
from pricing.book.history.names import plain
from pricing.book.history.prices import MARKS, has_digit, marks_shown, number
from pricing.book.reading import open_book
from pricing.book.source import LOCAL, Limits, NoHeader, Row, bad_file, is_blank
from pricing.book.values import UNCLEAR
from pricing.contracts.calendars import Days
from pricing.contracts.limits import checked_choice
from pricing.errors import InvalidInputError
from pricing.numerics.arrays import Floats, Integers

_OPENING_ROWS = 2_000  # rows
_EXAMPLES = 3


@dataclass
class History:
    """Closes by date, oldest first. `others` names the series that could be read instead."""

    days: Days
    closes: Floats
    column: str
    others: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        size = len(self.days)
        return f"{size:,} close{'s' * (size > 1)}, from {self.days[0]} to {self.days[-1]}."

    def since(self, start: Any) -> "History":
        """The closes from a date on."""
        kept = self.days >= np.datetime64(start, "D")
        if not kept.any():
            reason = (
                f"start is {start}, after the last close on {self.days[-1]}. Give an earlier date."
            )
            raise InvalidInputError("start", reason)
        return replace(self, days=self.days[kept], closes=self.closes[kept])


class _Cells(NamedTuple):
    """The columns that are needed, as they were given."""

    lines: Sequence[int]
    dates: Sequence[Any]
    closes: Sequence[Any]
    series: Sequence[Any]


def open_history(
    file: IO[bytes],
    column: str | int | None = None,
    limits: Limits = LOCAL,
    *,
    date_order: str = "",
    decimal: str = "",
    encoding: str | None = None,
    sheet: str | None = None,
) -> History:
    """Read a seekable file in any format that a book may have. `read_history` says how."""
    for name, given, choices in (("date_order", date_order, ORDERS), ("decimal", decimal, MARKS)):
        checked_choice(name, given or next(iter(choices)), choices)
    try:
        source = open_book(file, limits, encoding=encoding, sheet=sheet, locate=dated_rows)
    except NoHeader:
        raise no_dates() from None
    rows = chain([(1, source.header)], source.rows)
    opening = list(islice(rows, _OPENING_ROWS))
    spaced = sum(len(cells) == 1 for _, cells in opening) > len(opening) / 2
    body: Iterable[Row] = chain(opening, rows)
    if spaced:
        body = ((line, split_spaces(cells)) for line, cells in body)
    layout = Layout([split_spaces(cells) if spaced else cells for _, cells in opening])

    wanted = "" if column is None else str(column).strip()
    named = layout.named(wanted) if wanted else []
    close = _close(layout, wanted, named)
    dates = layout.dates_for(close)
    cells = _cells(islice(body, layout.first, None), layout, dates, close)
    cells, ticker, tickers = _one_series(cells, layout, "" if named else wanted)

    heading = repr(dates.labels[-1]) if dates.labels else dates.name
    notes = [f"The closes are from {_said(close)}, and the dates from {heading}."]
    others = [each.name for each in layout.numeric if each is not close]
    notes += [f"Not read: {listed(others)}."] * bool(others)
    notes += [f"Only the rows of {ticker} are read."] * bool(tickers)
    warnings = list(source.warnings)
    days = _days(cells, date_order, layout.serials, notes)
    mark = decimal or _mark(cells, close, layout, source.unmarked == UNCLEAR)
    closes = _closes(cells, days, mark, notes, warnings)
    kept = _in_order(days, closes, warnings)
    days, closes = days[kept], closes[kept]
    warnings.extend(doubts(days, closes))
    return History(days, closes, ticker or close.name, tickers or others, notes, warnings)


def _said(column: SampledColumn) -> str:
    return repr(column.name) if column.labels else column.name


def _close(layout: Layout, wanted: str, named: list[SampledColumn]) -> SampledColumn:
    if wanted and not named and layout.series is None:
        raise _unknown(wanted, [each.name for each in layout.numeric])
    return layout.close_among(named or layout.numeric)


def _unknown(wanted: str, names: list[str]) -> ChoiceNeeded:
    message = f"column is {wanted!r:.80}, which the file does not have. Choose: {listed(names)}."
    return ChoiceNeeded.of("column", message, names)


def _cells(
    rows: Iterable[Row], layout: Layout, dates: SampledColumn, close: SampledColumn
) -> _Cells:
    lines, days, closes, series = [], [], [], []
    width, key = layout.width, (layout.series or dates).place
    for line, cells in rows:
        if len(cells) < width:
            cells = cells + [None] * (width - len(cells))
        elif len(cells) > width and filled_width(cells) > width and has_digit(cells[width]):
            raise bad_file(
                f"Row {line} has {filled_width(cells)} cells where {width} are expected. Put "
                "quotation marks round any value that holds the separator, or name every column."
            )
        lines.append(line)
        days.append(cells[dates.place])
        closes.append(cells[close.place])
        series.append(cells[key])
    return _Cells(lines, days, closes, series)


def _one_series(cells: _Cells, layout: Layout, wanted: str) -> tuple[_Cells, str, list[str]]:
    """In a file with a row for each ticker and date: the rows of one, its name, and the others."""
    if layout.series is None:
        return cells, "", []
    keys = [str(key).strip() for key in cells.series]
    dated = [(key, str(day)) for key, day in zip(keys, cells.dates, strict=True) if has_digit(day)]
    tickers = list(dict.fromkeys(key for key, _ in dated))
    if not wanted:
        if len(set(dated)) == len({day for _, day in dated}):
            return cells, "", []
        message = f"{_said(layout.series)} names several series. Choose one as the column: "
        raise ChoiceNeeded.of("column", f"{message}{listed(tickers)}.", tickers)
    ticker = next((each for each in tickers if plain(each) == plain(wanted)), None)
    if ticker is None:
        raise _unknown(wanted, tickers if len(tickers) > 1 else [c.name for c in layout.numeric])
    rows = [row for row, key in enumerate(keys) if key == ticker]
    tickers.remove(ticker)
    return _Cells(*([column[row] for row in rows] for column in cells)), ticker, tickers


def _days(cells: _Cells, order: str, serials: bool, notes: list[str]) -> Days:
    dates = read_dates(cells.dates, "The date", order=order, serials=serials)
    if dates.short_years and not order:
        # 24-09-18 could have its year first. Daily closes lie closest when they are read rightly.
        other = read_dates(cells.dates, "The date", order="ymd")
        if not other.faults and 10 * _span(other.values) < _span(dates.values):
            dates = other
            notes.append("Dates are read with the year first.")
    for row, fault in dates.faults.items():
        message = f"Row {cells.lines[row]}: {fault}"
        if "ambiguous" in fault:
            message = f"{message.rpartition(' Write')[0]} Give the date order: dmy or mdy."
            raise ChoiceNeeded.of("date_order", message, ("dmy", "mdy"))
        raise bad_file(message)
    notes += dates.notes
    if serials and len(known := np.flatnonzero(~np.isnat(dates.values))):
        notes.append(f"The dates are numbers: {cells.dates[known[0]]} is {dates.values[known[0]]}.")
    return dates.values


def _span(days: Days) -> float:
    known = days[~np.isnat(days)].astype(float)
    return float(np.ptp(known)) if len(known) else np.inf


def _mark(cells: _Cells, close: SampledColumn, layout: Layout, unclear: bool) -> str:
    """The decimal mark that the closes show, or else the file's other numbers."""
    own = cells.closes[:: max(len(cells.closes) // _OPENING_ROWS, 1)]
    beside = (c.cells for c in layout.columns if c is not layout.dates_for(close))
    for sample in (chain(close.cells, own), chain.from_iterable(beside)):
        if len(shown := marks_shown(sample)) == 1:
            return shown.pop()
    for cell in own:
        low, high = sorted(number(cell, mark) for mark in MARKS)
        if low < high and (unclear or "," in cell):
            message = (
                f"The close {cell.strip()!r} could be {high:.12g} or {low:.12g}. "
                "Give the decimal mark: a full stop or a comma."
            )
            raise ChoiceNeeded.of("decimal", message, MARKS)
    return "."


def _closes(cells: _Cells, days: Days, mark: str, notes: list[str], warnings: list[str]) -> Floats:
    """NaN in each row that is left out."""
    closes = np.array([number(cell, mark) for cell in cells.closes])
    dated = ~np.isnat(days)
    empty = np.flatnonzero(dated & ~(closes > 0))
    for row in empty.tolist():
        if closes[row] != 0 and has_digit(cell := cells.closes[row]):
            raise bad_file(
                f"Row {cells.lines[row]}: the close is {cell!r:.80}. Give a positive number with "
                f"{mark!r} as its decimal mark, or leave the cell empty."
            )
    if len(empty) == dated.sum():
        raise bad_file("No row has both a date and a close. Choose another column.")
    if len(empty):
        notes.append(f"Left out, with no close or a close of 0: {_some(days[empty], 'day')}.")
    undated = np.flatnonzero(~dated).tolist()
    if rows := [f"row {cells.lines[row]}" for row in undated if closes[row] > 0]:
        warnings.append(f"Left out, with a close but no date: {_some(rows, 'row')}.")
    remarks = (row for row in undated if not (closes[row] > 0 or is_blank(cells.dates[row])))
    if rows := [f"row {cells.lines[row]}" for row in remarks]:
        notes.append(f"Left out, with no date: {_some(rows, 'row')}.")
    return np.where(dated & (closes > 0), closes, np.nan)


def _some(examples: Any, noun: str) -> str:
    shown = ", ".join(map(str, examples[:_EXAMPLES]))
    return shown if len(examples) <= _EXAMPLES else f"{len(examples):,} {noun}s ({shown}, …)"


def _in_order(days: Days, closes: Floats, warnings: list[str]) -> Integers:
    """The rows to keep, oldest first. Of a repeated date, the latest is kept."""
    rows = np.flatnonzero(~np.isnan(closes))
    steps = np.diff(days[rows]).astype(np.int64)
    if (steps < 0).sum() > (steps > 0).sum():
        rows, steps = rows[::-1], -steps
    if (steps < 0).any():
        warnings.append("The rows are not in the order of their dates, and have been sorted.")
        rows = rows[np.argsort(days[rows], kind="stable")]
    repeated = days[rows[:-1]] == days[rows[1:]]
    if repeated.any():
        dates = np.unique(days[rows[1:]][repeated])
        differ = (closes[rows[:-1]] != closes[rows[1:]])[repeated].any()
        finding = "The closes are not daily. " if 2 * repeated.sum() > len(rows) else ""
        kept = "Their closes differ, and the latest is kept" if differ else "Each counts once"
        warnings.append(f"{finding}Dates are repeated: {_some(dates, 'date')}. {kept}.")
    return rows[np.append(~repeated, True)]
