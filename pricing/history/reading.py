"""From a file's rows to one close for each date."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from typing import IO, Any, NamedTuple

import numpy as np

from pricing.contracts.calendars import Days
from pricing.contracts.limits import checked_choice
from pricing.errors import InvalidInputError
from pricing.history.checks import warnings_about
from pricing.history.layout import (
    ChoiceNeeded,
    Layout,
    SampledColumn,
    dated_rows,
    filled_width,
    listed,
    no_dates,
    split_spaces,
)
from pricing.history.names import ACTIVITY, MIDPOINT_NAMES, plain
from pricing.history.prices import MARKS, has_digit, marks_shown, number, numbers
from pricing.history.references import carried_forward
from pricing.history.stamps import is_stamped_the_evening_before, read_days
from pricing.history.suspensions import suspended_days
from pricing.notation.dates import ORDERS, read_dates
from pricing.notation.values import UNCLEAR
from pricing.numerics.arrays import Floats, Integers, Mask
from pricing.numerics.decimals import as_quoted
from pricing.tables.reading import open_book
from pricing.tables.source import LOCAL, BookFile, Limits, NoHeader, Row, bad_file, is_blank

_OPENING_ROWS = 2_000
_EXAMPLES = 3
_LONG_AGO = np.timedelta64(365, "D")  # Adjusting for dividends can take old closes below zero.


@dataclass
class History:
    """Closes by date, oldest first. `others` names the series that could be read instead."""

    days: Days
    closes: Floats
    column: str
    others: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    conversion_prices: Floats | None = None
    """Each day's conversion price, if the file has such a column. It is NaN before the first."""
    suspended: int = 0
    """How many days were left out because the share was suspended."""
    is_encoding_guessed: bool = False

    @property
    def summary(self) -> str:
        size = len(self.days)
        return f"{size:,} close{'s' * (size > 1)}, from {self.days[0]} to {self.days[-1]}."

    def since(self, start: Any) -> "History":
        """Return the closes from a date on."""
        kept = self.days >= np.datetime64(start, "D")
        if not kept.any():
            raise InvalidInputError(
                "start",
                f"start is {start}, after the last close on {self.days[-1]}. Give an earlier date. "
                "For a no-call period that has not ended, give its last day as watch_from.",
            )
        return self.only(kept)

    def only(self, kept: Mask) -> "History":
        prices = None if self.conversion_prices is None else self.conversion_prices[kept]
        return replace(
            self, days=self.days[kept], closes=self.closes[kept], conversion_prices=prices
        )


class _Cells(NamedTuple):
    """The columns that are needed, as they were given. `others` is keyed by a column's place."""

    lines: Sequence[int]
    dates: Sequence[Any]
    closes: Sequence[Any]
    others: Mapping[int, Sequence[Any]]

    def take(self, rows: Sequence[int]) -> "_Cells":
        def taken(column: Sequence[Any]) -> list[Any]:
            return [column[row] for row in rows]

        others = {place: taken(column) for place, column in self.others.items()}
        return _Cells(taken(self.lines), taken(self.dates), taken(self.closes), others)


def open_history(
    file: IO[bytes],
    column: str | int | None = None,
    limits: Limits = LOCAL,
    *,
    date_order: str = "",
    decimal: str = "",
    encoding: str | None = None,
    sheet: str | None = None,
    count_suspended: bool = False,
    start: Any = None,
) -> History:
    """Read the closes in a seekable file, in any format that a book may have.

    `read_history` describes the arguments. With a `start`, only the closes from that date on need
    be positive numbers.
    """
    for name, given, choices in (("date_order", date_order, ORDERS), ("decimal", decimal, MARKS)):
        checked_choice(name, given or next(iter(choices)), choices)
    try:
        source = open_book(file, limits, encoding=encoding, sheet=sheet, locate=dated_rows)
    except NoHeader:
        raise no_dates() from None
    layout, body = _laid_out(source)
    wanted = "" if column is None else str(column).strip()
    named = layout.named(wanted) if wanted else []
    close = _close(layout, wanted, named)
    dates, beside = layout.dates_for(close), layout.beside(close)
    if plain(close.name) in MIDPOINT_NAMES:  # A day with a midpoint had quotes, though no volume.
        beside = {role: each for role, each in beside.items() if role not in ACTIVITY}
    cells = _cells(body, layout, dates, close, [*layout.keys, *beside.values()])
    cells, ticker, tickers = _one_series(cells, layout, "" if named else wanted)

    heading = repr(dates.labels[-1]) if dates.labels else dates.name
    notes = [f"The closes are from {_said(close)}, and the dates from {heading}."]
    others = [each.name for each in layout.numeric if each is not close]
    read = {each.name for role, each in beside.items() if role not in ACTIVITY}
    unread = [name for name in others if name not in read]
    notes += [f"Not read: {listed(unread)}."] * bool(unread)
    notes += [f"Only the rows of {ticker} are read."] * bool(tickers)
    warnings = list(source.warnings)
    days = _days(cells, date_order, layout.serials, notes, warnings)
    mark = decimal or _mark(cells, close, layout, source.unmarked == UNCLEAR)
    closes = _closes(cells, days, mark, close, start, notes, warnings)
    kept = _in_order(days, closes, warnings)
    history = History(
        days[kept], closes[kept], ticker or close.name, tickers or others, notes, warnings
    )
    history.is_encoding_guessed = source.is_encoding_guessed
    if "conversion" in beside:
        ordered = cells.take(kept.tolist())
        history.conversion_prices = _conversion_prices(ordered, beside["conversion"], mark)
        notes.append(f"The conversion prices are from {_said(beside['conversion'])}.")
    warnings.extend(warnings_about(history.days, history.closes))
    if beside and not count_suspended:
        by_role = {
            role: np.fromiter(cells.others[each.place], object)[kept]
            for role, each in beside.items()
        }
        history = _without(history, suspended_days(history.closes, by_role))
    return history


def _laid_out(source: BookFile) -> tuple[Layout, Iterable[Row]]:
    """Return the file's layout, and its rows from the first close on."""
    rows = chain([(1, source.header)], source.rows)
    opening = list(islice(rows, _OPENING_ROWS))
    spaced = sum(len(cells) == 1 for _, cells in opening) > len(opening) / 2
    body: Iterable[Row] = chain(opening, rows)
    if spaced:
        body = ((line, split_spaces(cells)) for line, cells in body)
    layout = Layout([split_spaces(cells) if spaced else cells for _, cells in opening])
    return layout, islice(body, layout.first, None)


def _without(history: History, suspended: Mask) -> History:
    if not suspended.any() or suspended.all():
        return history
    days = _some(history.days[suspended], "day")
    history.notes.append(f"Left out, since the share was suspended: {days}.")
    return replace(history.only(~suspended), suspended=int(suspended.sum()))


def _conversion_prices(cells: _Cells, column: SampledColumn, mark: str) -> Floats:
    """Read each day's conversion price. An empty cell keeps the price of the day before."""
    given = cells.others[column.place]
    prices = numbers(given, mark)
    for row in np.flatnonzero(~(prices > 0)).tolist():
        if prices[row] != 0 and has_digit(given[row]):
            raise bad_file(
                f"Row {cells.lines[row]}: the conversion price is {given[row]!r:.80}. Give a "
                "positive number, or leave the cell empty."
            )
    return carried_forward(as_quoted(np.where(prices > 0, prices, np.nan)))


def _said(column: SampledColumn) -> str:
    return repr(column.name) if column.labels else column.name


def _close(layout: Layout, wanted: str, named: list[SampledColumn]) -> SampledColumn:
    if wanted and not named and not layout.keys:
        raise _unknown(wanted, [each.name for each in layout.numeric])
    return layout.close_among(named or layout.numeric)


def _unknown(wanted: str, names: list[str]) -> ChoiceNeeded:
    finding = f"column is {wanted!r:.80}, which the file does not have."
    return ChoiceNeeded.of("column", finding, names, f"Choose: {listed(names)}.")


def _cells(
    rows: Iterable[Row],
    layout: Layout,
    dates: SampledColumn,
    close: SampledColumn,
    others: Sequence[SampledColumn],
) -> _Cells:
    lines, width = [], layout.width
    wanted: dict[int, Any] = {column.place: [] for column in (dates, close, *others)}
    appenders = [(place, column.append) for place, column in wanted.items()]
    for line, cells in rows:
        if len(cells) < width:
            cells = cells + [None] * (width - len(cells))
        elif len(cells) > width and filled_width(cells) > width and has_digit(cells[width]):
            raise bad_file(
                f"Row {line} has {filled_width(cells)} cells where {width} are expected. Put "
                "quotation marks round any value that holds the separator, or name every column."
            )
        lines.append(line)
        for place, append in appenders:
            append(cells[place])
    return _Cells(
        lines, wanted[dates.place], wanted[close.place], {c.place: wanted[c.place] for c in others}
    )


def _one_series(cells: _Cells, layout: Layout, wanted: str) -> tuple[_Cells, str, list[str]]:
    """Pick one ticker from a file that has a row for each ticker and date.

    Returns that ticker's rows, its name, and the names of the other tickers.
    """
    if not layout.keys:
        return cells, "", []
    having = (c for c in layout.keys if plain(wanted) in map(plain, {*cells.others[c.place]}))
    column = next(having, layout.keys[0]) if wanted else layout.keys[0]
    keys = [str(key).strip() for key in cells.others[column.place]]
    dated = [(key, str(day)) for key, day in zip(keys, cells.dates, strict=True) if has_digit(day)]
    tickers = list(dict.fromkeys(key for key, _ in dated))
    if not wanted:
        if len(set(dated)) == len({day for _, day in dated}):
            return cells, "", []
        raise ChoiceNeeded.of(
            "column",
            f"{_said(column)} names several series.",
            tickers,
            f"Choose one as the column: {listed(tickers)}.",
        )
    ticker = next((each for each in tickers if plain(each) == plain(wanted)), None)
    if ticker is None:
        raise _unknown(wanted, tickers if len(tickers) > 1 else [c.name for c in layout.numeric])
    tickers.remove(ticker)
    return cells.take([row for row, key in enumerate(keys) if key == ticker]), ticker, tickers


def _days(cells: _Cells, order: str, serials: bool, notes: list[str], warnings: list[str]) -> Days:
    dates = read_days(cells.dates, "The date", order, serials)
    if dates.short_years and not order:
        # 24-09-18 could have its year first. The right order gives much the shortest span.
        other = read_dates(cells.dates, "The date", order="ymd")
        if not other.faults and 10 * _span(other.values) < _span(dates.values):
            dates = other
            notes.append("Dates are read with the year first.")
    for row, fault in dates.faults.items():
        if finding := dates.ambiguities.get(row):
            finding = f"Row {cells.lines[row]}: {finding}"
            raise ChoiceNeeded.of(
                "date_order", finding, ("dmy", "mdy"), "Give the date order: dmy or mdy."
            )
        raise bad_file(f"Row {cells.lines[row]}: {fault}")
    if is_stamped_the_evening_before(cells.dates, dates.values, serials):
        dates.values += 1
        warnings.append(
            "The times are in the evenings from Sunday to Thursday, when the next day's trading "
            "opens, so each close is dated a day later. If that is wrong, leave the times out."
        )
    notes += dates.notes
    if serials and len(known := np.flatnonzero(~np.isnat(dates.values))):
        notes.append(f"The dates are numbers: {cells.dates[known[0]]} is {dates.values[known[0]]}.")
    return dates.values


def _span(days: Days) -> float:
    known = days[~np.isnat(days)].astype(float)
    return float(np.ptp(known)) if len(known) else np.inf


def _mark(cells: _Cells, close: SampledColumn, layout: Layout, unclear: bool) -> str:
    """Return the decimal mark that the closes show, or else that the file's other numbers show."""
    own = cells.closes[:: max(len(cells.closes) // _OPENING_ROWS, 1)]
    beside = (c.cells for c in layout.columns if c is not layout.dates_for(close))
    for sample in (chain(close.cells, own), chain.from_iterable(beside)):
        if len(shown := marks_shown(sample)) == 1:
            return shown.pop()
    for cell in own:
        low, high = sorted(number(cell, mark) for mark in MARKS)
        if low < high and (unclear or "," in cell):
            finding = f"The close {cell.strip()!r} could be {high:.12g} or {low:.12g}."
            raise ChoiceNeeded.of(
                "decimal", finding, MARKS, "Give the decimal mark: a full stop or a comma."
            )
    return "."


def _closes(
    cells: _Cells,
    days: Days,
    mark: str,
    column: SampledColumn,
    start: Any,
    notes: list[str],
    warnings: list[str],
) -> Floats:
    """Return each row's close, with NaN in the rows that are left out."""
    written = numbers(cells.closes, mark)
    closes, dated = as_quoted(np.abs(written)), ~np.isnat(days)
    if len(negative := np.flatnonzero(dated & (written < 0))):
        last = days[negative].max()
        if plain(column.name) in MIDPOINT_NAMES:
            notes.append(
                f"A minus sign marks a midpoint, which counts: {_some(days[negative], 'day')}."
            )
        elif last < (days[dated].max() - _LONG_AGO if start is None else np.datetime64(start, "D")):
            dated &= days > last
            warnings.append(
                f"The closes up to {last} are left out, since some of them are negative."
            )
        else:
            closes[negative] *= -1
    empty = np.flatnonzero(dated & ~(closes > 0))
    used = empty if start is None else empty[days[empty] >= np.datetime64(start, "D")]
    for row in used.tolist():
        if closes[row] != 0 and has_digit(cell := cells.closes[row]):
            raise bad_file(
                f"Row {cells.lines[row]}: the close is {cell!r:.80}. Give a positive number with "
                f"{mark!r} as its decimal mark, or leave the cell empty."
            )
    if len(empty) == dated.sum():
        raise bad_file("No row has both a date and a close. Choose another column.")
    if len(empty):
        notes.append(f"Left out, with no close or a close of 0: {_some(days[empty], 'day')}.")
    undated = np.flatnonzero(np.isnat(days)).tolist()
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
    """Return the rows to keep, oldest first. Of the rows with one date, the latest is kept."""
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
