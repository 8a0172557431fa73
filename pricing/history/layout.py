"""Where a file keeps its dates and its closes, judged from its first rows."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import Any

import numpy as np

from pricing.errors import InvalidInputError
from pricing.history.names import ACTIVITY, SERIES_NAMES, close_rank, plain, role_of
from pricing.history.prices import MARKS, has_digit, is_number, number
from pricing.history.stamps import read_days
from pricing.notation.dates import is_date, looks_like_date
from pricing.tables.source import HEADER_WITHIN, MOST_COLUMNS, Row, bad_file, is_blank

_SAMPLE_ROWS = 60
_SMALLEST_SERIAL = 10_000
_MOST_LISTED = 50
_LONGEST_NAME = 80


class ChoiceNeeded(InvalidInputError):
    """The file can be read in several ways. `options` are the values of `field` to choose from."""

    options: Sequence[str] = ()
    finding = ""
    """The message without its remedy, for a page that offers the options as buttons."""

    @classmethod
    def of(
        cls, field: str, finding: str, options: Sequence[str], remedy: str = ""
    ) -> "ChoiceNeeded":
        problem = cls(field, f"{finding} {remedy}".strip())
        problem.options, problem.finding = options, finding
        return problem


def no_dates() -> InvalidInputError:
    return bad_file(
        f"No row with a date and a price was found in the first {HEADER_WITHIN} rows. Give a "
        "column of dates, such as 2027-06-18, and a column of closes."
    )


def listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(names[:_MOST_LISTED]) + more


def dated_rows(rows: Iterable[Row]) -> tuple[int, int]:
    """Score a file's first rows by how many have a date and a number, as a `Locate`.

    The place that it returns is always 0, because `Layout` finds the header later.
    """
    score = 0
    for _, cells in islice(rows, HEADER_WITHIN):
        parts = split_spaces(cells)[:MOST_COLUMNS]
        numbers = sum(map(is_number, parts))
        if len(cells) > 1 and any("\t" in str(cell).strip() for cell in cells):
            continue  # The tabs are the separator.
        if numbers and any(map(looks_like_date, parts)):
            # A part of a date scores less, since the wrong separator cuts "Aug 13, 2024" in two.
            score += (4 if len(cells) > 1 else 2) if any(map(is_date, parts)) else 1
        elif numbers > 1 and any(abs(number(part, ".")) >= _SMALLEST_SERIAL for part in parts[:5]):
            score += 1
    return score, 0


def split_spaces(cells: list[Any]) -> list[Any]:
    """Split a row of pasted text that has only spaces between its cells."""
    if len(cells) > 1 or not isinstance(cells[0], str):
        return cells
    words = cells[0].replace('"', "").split()
    opening = " ".join(words[:3])  # as in "Jun 18, 2027"
    if looks_like_date(opening) and not looks_like_date(words[0]):
        return [opening, *words[3:]]
    return words


@dataclass(frozen=True, eq=False)
class SampledColumn:
    place: int
    labels: tuple[str, ...]
    """The headings above the column, top first."""
    name: str
    cells: Sequence[Any]
    """The column's cells in a sample of the rows."""

    @property
    def rank(self) -> int:
        return max(map(close_rank, self.labels), default=0)

    @property
    def role(self) -> str:
        return next(filter(None, map(role_of, self.labels)), "")

    @property
    def is_numeric(self) -> bool:
        numbers = sum(map(is_number, self.cells))
        return 2 * numbers > sum(map(has_digit, self.cells))

    @property
    def is_row_number(self) -> bool:
        unnamed = all(plain(label) in ("index", "id", "no", "unnamed0") for label in self.labels)
        steps = np.diff([number(cell, ".") for cell in self.cells[:5]])
        return unnamed and self.place == 0 and bool((abs(steps) == 1).all())

    def answers_to(self, wanted: str) -> bool:
        return plain(wanted) in {plain(self.name), *map(plain, self.labels)}


class Layout:
    """The columns of a file of closes, and the row where its closes start.

    `first` is the place of that row, and `width` is the most cells that a row may fill.
    """

    def __init__(self, rows: Sequence[list[Any]]) -> None:
        dated, self.serials = _date_columns(rows[: HEADER_WITHIN + _SAMPLE_ROWS])
        self.first = _first_dated(rows, dated[0], self.serials)
        body = rows[self.first :]
        sample = [*body[:_SAMPLE_ROWS], *body[_SAMPLE_ROWS :: max(len(body) // _SAMPLE_ROWS, 1)]]
        filled = Counter(map(filled_width, sample)).most_common(1)[0][0]
        head = [row for row in rows[: self.first] if 2 * filled_width(row) > filled]
        self.width = max(map(filled_width, head), default=0) or max(filled, len(body[0]))
        self.has_header = bool(head)
        self.columns = _columns(head[-4:], sample, self.width)
        first, *further = (self.columns[min(at, self.width - 1)] for at in dated)
        self._dated = [first, *(column for column in further if not column.is_numeric)]
        others = [column for column in self.columns if column not in self._dated]
        keys = [c for c in others if SERIES_NAMES.intersection(map(plain, c.labels[-1:]))]
        self.numeric = [c for c in others if c.is_numeric and not (c.is_row_number or c in keys)]
        words = (c for c in others if all(c.cells) and not any(map(has_digit, c.cells)))
        self.keys = keys or [c for c in words if len(set(c.cells)) > 1 and not c.role][:1]
        """The columns that say whose close each row is, in a file of several tickers."""

    def dates_for(self, close: SampledColumn) -> SampledColumn:
        """Return the column of dates for these closes.

        Where series stand side by side, each has dates of its own on its left.
        """
        first = self._dated[0]
        alike = (
            c for c in self._dated if c.place < close.place and c.labels[-1:] == first.labels[-1:]
        )
        return max(alike, key=lambda column: column.place, default=first)

    def beside(self, close: SampledColumn) -> dict[str, SampledColumn]:
        """Return, by role, the columns that say more about these closes, such as their volume."""
        found: dict[str, list[SampledColumn]] = {}
        for column in self.columns:
            if column.role and not close.role:
                found.setdefault(column.role, []).append(column)
        if sum(column.rank == close.rank for column in self.numeric) == 1:
            # With one series of closes, any of several volumes says whether it traded.
            found |= {role: found[role][:1] for role in ACTIVITY if role in found}
        tickers = {label for label in close.labels if not close_rank(label)}
        own = {
            role: columns if len(columns) == 1 else [c for c in columns if tickers & {*c.labels}]
            for role, columns in found.items()
        }
        return {role: columns[0] for role, columns in own.items() if len(columns) == 1}

    def named(self, wanted: str) -> list[SampledColumn]:
        """Return the columns whose heading, or whose number from 1, is `wanted`."""
        for found in (
            [column for column in self.columns if column.name == wanted],
            [column for column in self.columns if column.answers_to(wanted)],
            [column for column in self.columns if str(column.place + 1) == wanted],
        ):
            if found:
                return found
        return []

    def close_among(self, columns: Sequence[SampledColumn]) -> SampledColumn:
        """Choose the column with the likeliest name for closes, and ask the user if it is a tie."""
        if not columns:
            raise bad_file("The file has dates, but no column of numbers. Add the closes.")
        best = max(column.rank for column in columns)
        likeliest = [column for column in columns if column.rank == best]
        likeliest = [column for column in likeliest if not column.role] or likeliest
        if len(likeliest) == 1:
            return likeliest[0]
        if not self.has_header and (close := _close_of_bars(columns)):
            return close
        names = [column.name for column in likeliest]
        raise ChoiceNeeded.of(
            "column",
            "Several columns could hold the closes.",
            names,
            f"Choose a column: {listed(names)}.",
        )


def filled_width(cells: Sequence[Any]) -> int:
    return next((at for at in range(len(cells), 0, -1) if not is_blank(cells[at - 1])), 0)


def _date_columns(rows: Sequence[list[Any]]) -> tuple[list[int], bool]:
    """Return the places of the columns of dates, likeliest first, and whether they are numbers."""
    columns = list(zip_longest(*rows))
    shaped = [[cell for cell in cells if looks_like_date(cell)] for cells in columns]
    serial = [at for at, cells in enumerate(columns) if _runs_like_dates(cells)]
    most = max(map(len, shaped), default=0)
    if serial and 2 * most < sum(map(is_number, columns[serial[0]])):
        return serial[:1], True
    if not most:
        raise no_dates()
    dated = [at for at, cells in enumerate(shaped) if 2 * len(cells) > most]
    return sorted(dated, key=lambda at: len(set(map(str, shaped[at]))) == 1), False


def _runs_like_dates(cells: Sequence[Any]) -> bool:
    """Whether a column's numbers are dates that go steadily one way, as prices seldom do."""
    numbers = [cell for cell in cells if is_number(cell)]
    days = read_days(numbers, serials=True).values
    days = days[~np.isnat(days)]
    if len(days) < max(0.9 * len(numbers), 2):
        return False
    steps = np.diff(days).astype(float)
    one_way = max((steps >= 0).mean(), (steps <= 0).mean()) >= 0.9
    return bool(one_way and steps.any() and np.median(abs(steps)) <= 92)


def _first_dated(rows: Sequence[list[Any]], at: int, serials: bool) -> int:
    """Return the place of the first row of closes, whose date is in the column `at`.

    A date in a title is passed over, since it has no price beside it and no date below it.
    """
    cells = [row[at] if at < len(row) else None for row in rows[: HEADER_WITHIN + _SAMPLE_ROWS]]
    dates = read_days(cells, serials=serials)
    dated = sorted({*np.flatnonzero(~np.isnat(dates.values)).tolist(), *dates.faults})
    for row in dated:
        priced = any(map(is_number, rows[row][:at] + rows[row][at + 1 :]))
        if priced or (row + 1 in dated and filled_width(rows[row]) > at + 1):
            return row
    raise no_dates()


def _columns(
    head: Sequence[list[Any]], sample: Sequence[list[Any]], width: int
) -> list[SampledColumn]:
    def down(rows: Sequence[list[Any]], at: int) -> list[Any]:
        return [row[at] if at < len(row) else None for row in rows]

    labels = [
        tuple(str(cell).strip()[:_LONGEST_NAME] for cell in down(head, at) if _is_heading(cell))
        for at in range(width)
    ]
    names = [max(reversed(own), key=close_rank, default="") for own in labels]
    for longer in ([" ".join(own) for own in labels], [f"column {at + 1}" for at in range(width)]):
        uses = Counter(names)
        names = [n if n and uses[n] == 1 else other for n, other in zip(names, longer, strict=True)]
    return [SampledColumn(at, labels[at], names[at], down(sample, at)) for at in range(width)]


def _is_heading(cell: Any) -> bool:
    return bool(cell and plain(cell)) and not is_date(cell)


def _close_of_bars(columns: Sequence[SampledColumn]) -> SampledColumn | None:
    """Find four columns that behave as open, high, low and close, and return the last."""
    for mark in MARKS:
        values = np.array([[number(cell, mark) for cell in column.cells] for column in columns])
        for at in range(len(columns) - 3):
            bars = values[at : at + 4]
            if ((bars[1] == bars.max(axis=0)) & (bars[2] == bars.min(axis=0))).mean() > 0.9:
                return columns[at + 3]
    return None
