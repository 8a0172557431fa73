"""Dates, calendars and words such as daily, turned into a maturity and a number of fixings."""

import math
from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np

from pricing.contracts.calendars import WEEKDAYS, Calendar, Days, calendar_named
from pricing.contracts.fields import FIELDS
from pricing.notation.dates import ORDERS, iso_date
from pricing.notation.instructions import quoted
from pricing.notation.schema import ANY_FIELD
from pricing.notation.values import CALENDAR_DAYS, FREQUENCIES, FREQUENCY_WORDS
from pricing.notation.vocabulary import TENORS, VENUES, spellings
from pricing.notation.words import normalized
from pricing.numerics.arrays import Floats, Integers, Mask
from pricing.numerics.grouping import equal_rows
from pricing.numerics.interruption import checkpoint
from pricing.record.checked import Book
from pricing.record.columns import Column
from pricing.record.header.column_map import ColumnMap

_DAILY = FREQUENCIES["daily"]
_LONGEST = FIELDS["maturity"].limit.high


def resolve_schedule(book: Book, column_map: ColumnMap, starts: Sequence[str]) -> Floats:
    """Work out `maturity`, `observations` and the `starts`, the times at which something begins.

    Counting begins after the close on a date in `watch_from`. Every other start includes the close
    on its own date. Returns the fixings in a year for each row whose `observations` come from a
    word such as daily, and NaN for the others.
    """
    per_year = _frequencies(book)
    dated = _dated_rows(book, column_map, per_year)
    starting = {
        name: _set_start(book, column_map, name) for name in starts if name in book.indirect
    }
    if dated.any():
        for name in ("calendar", "closed_days"):
            book.inherit_faults(dated, "maturity", name, book.fields[name])
        rows = np.flatnonzero(dated & ~np.isinf(book.fields["maturity"].values))
        keys = [book.fields[name].values[rows] for name in ("calendar", "closed_days")]
        for group in equal_rows(keys):
            checkpoint()
            _count_days(book, rows[group], per_year, starting)
        _warn_of_venues(book, column_map, dated & (per_year == _DAILY))
    observations, limit = book.fields["observations"], FIELDS["observations"].limit
    _count_undated(book, ~np.isnan(per_year) & ~observations.given, per_year)
    for row in np.flatnonzero(observations.valid & (observations.values > limit.high)).tolist():
        observations.refuse(row, limit.error("observations", observations.values[row]).message)
    return per_year


def _frequencies(book: Book) -> Floats:
    """Return each row's fixings in a year, or NaN. A count overrides a word such as daily."""
    count, maturity = book.fields["observations"], book.fields["maturity"].values
    if "observations" not in book.indirect:
        return np.full(book.size, np.nan)
    frequency = book.indirect["observations"]
    book.inherit_faults(~count.given, "observations", "observations", frequency)
    per_year = np.where(frequency.valid, frequency.values, np.nan)
    expected = per_year * np.where(np.isfinite(maturity), maturity, np.nan)
    book.doubt(
        count.valid & ((abs(count.values - expected) > 1 + expected / 10) | (per_year == 0)),
        "observations",
        lambda n, often: (
            f"{n:.0f} fixings are used, which is not {_how_often(often)}. Give only one."
        ),
        count.values,
        per_year,
    )
    return np.where(count.given | (per_year == 0), np.nan, per_year)


def _dated_rows(book: Book, column_map: ColumnMap, per_year: Floats) -> Mask:
    """Mark the rows whose maturity comes from dates.

    A time that is given beside the dates is used instead, unless its heading is a tenor's, or it
    agrees with the dates and the fixings are daily.
    """
    if "maturity" not in book.indirect:
        return np.zeros(book.size, dtype=bool)
    expiry, time = book.indirect["maturity"], book.fields["maturity"]
    today = book.fields["valuation_date"]
    both = time.valid & expiry.valid & today.valid
    years = (expiry.values - today.values) / CALENDAR_DAYS
    agree = both & (abs(years - time.values) <= 0.02 + years / 100)
    headings = (column_map.headings[s.at] for s in column_map.sources if s.field == "maturity")
    is_tenor = not set(spellings(TENORS)).isdisjoint(map(normalized, headings))
    replaced = both if is_tenor else agree & (per_year == _DAILY)
    book.note(replaced, "The dates are used, not the time that is given beside them.")
    book.doubt(
        both & ~agree & ~replaced,
        "maturity",
        "maturity is read as {:.4g}, but the dates are {:.4g} years apart. "
        "Leave the time out to use the dates.".format,
        time.values,
        years,
    )
    book.note(
        time.valid & expiry.given & ~both, "maturity is the time that is given, not the date."
    )
    rows = _with_today(book, column_map, "maturity", replaced | (expiry.given & ~time.given))
    wrong = rows & ~((years >= 0) & (years <= _LONGEST))
    book.refuse_rows(wrong, "maturity", "maturity", _out_of_range, expiry.values, today.values)
    return rows & ~wrong


def _out_of_range(expiry: float, today: float) -> str:
    fault = "before" if expiry < today else f"more than {_LONGEST:g} years after"
    return (
        f"The expiry, {iso_date(expiry)}, is {fault} valuation_date, {iso_date(today)}. Check both."
    )


def _with_today(book: Book, column_map: ColumnMap, name: str, rows: Mask) -> Mask:
    """Return the `rows` whose date for `name` and valuation date are valid, and refuse the rest."""
    if not rows.any():
        return rows
    dates, today = book.indirect[name], book.fields["valuation_date"]
    book.inherit_faults(rows, name, name, dates)
    book.inherit_faults(rows, name, "valuation_date", today)
    remedy = "Give the day from which it is counted, such as 2026-12-18"
    if column_map.own_columns:
        remedy += f", in a column of that name or with {column_map.instructions.remedies.today}"
    missing = f"valuation_date is missing, but {name} is a date. {remedy}."
    undated = rows & dates.valid & ~today.given
    was_told = (name != "maturity") & np.isinf(book.fields["maturity"].values)
    book.fields[name].put(undated & was_told, np.inf)
    book.refuse_rows(undated & ~was_told, name, "valuation_date", missing)
    rows = rows & dates.valid & today.valid
    for order in {today.order, dates.order} - {""}:
        swappable = [
            _could_swap(column, rows) for column in (today, dates) if column.order == order
        ]
        book.note(np.logical_or.reduce(swappable), f"Dates are read as {ORDERS[order]}.")
    return rows


def _could_swap(column: Column, rows: Mask) -> Mask:
    """Mark the `rows` whose day of the month is 12 or less, and so could be a month."""
    days = np.where(rows, column.values, 0).astype(np.int64).astype("datetime64[D]")
    return rows & ((days - days.astype("datetime64[M]")).astype(int) < 12)


def _set_start(book: Book, column_map: ColumnMap, name: str) -> Mask:
    """Turn the dates of the field `name` into years, and return the rows that have one."""
    dates = book.indirect[name]
    rows = _with_today(book, column_map, name, dates.given & ~book.fields[name].given)
    if not rows.any():
        return rows
    days = dates.values - book.fields["valuation_date"].values
    years = (days - 0.5 * _opens_after(name)) / CALENDAR_DAYS
    book.fields[name].put(rows, np.clip(years[rows], 0.0, ANY_FIELD[name].limit.high), "years")

    def text(day: float, days: float) -> str:
        when = f"{days:,.0f} days away" if days > 0 else "which has come"
        return f"{name} is {iso_date(day)}, {when}."

    book.note(rows, text, dates.values, days)
    return rows


def _opens_after(name: str) -> bool:
    """Whether a close exactly at the field's time is barred.

    A date in such a field stands for a time just before its close, so that this close is allowed.
    """
    return name not in ("watch_from", "paid_from")


def _count_days(book: Book, rows: Integers, per_year: Floats, starting: dict[str, Mask]) -> None:
    """Set the maturity and the fixings from the dates, in rows that share a calendar."""
    market, closed = (_first(book.fields[name], rows) for name in ("calendar", "closed_days"))
    calendar = calendar_named(market or WEEKDAYS, closed or ())
    today, given = (
        _days(book.fields["valuation_date"], rows),
        _days(book.indirect["maturity"], rows),
    )
    often = per_year[rows]
    # With no calendar named and no schedule of fixings, any day will do for an expiry.
    moves = ~np.isnan(often) | bool(market or closed)
    expiry = np.where(moves, np.maximum(calendar.on_or_before(given), today), given)
    years = (expiry - today).astype(float) / CALENDAR_DAYS
    fixings = np.where(
        often == _DAILY, calendar.trading_days(today, expiry), np.rint(years * often)
    )
    fixings = np.maximum(fixings, 1)
    book.fields["maturity"].put(rows, years, "years")
    book.fields["observations"].put(rows[often > 0], fixings[often > 0], "fixings")
    for name, dated in starting.items():
        if (late := dated[rows] & (often == _DAILY)).any():
            # Fixings are equally spaced, so a start is placed by how many of them come before it.
            dates = _days(book.indirect[name], rows[late])
            before = calendar.trading_days(today[late], dates - (name != "watch_from"))
            closes = np.maximum(before + (name == "paid_from"), 0.5 * _opens_after(name))
            closes *= dates > today[late]
            book.fields[name].put(rows[late], closes * (years / fixings)[late])
    table = np.zeros((5, book.size))
    table[:, rows] = [
        *(d.astype(float) for d in (today, given, expiry)),
        *np.nan_to_num([often, fixings]),
    ]
    book.note(rows, partial(_what_dates_became, calendar), *table)


def _warn_of_venues(book: Book, column_map: ColumnMap, rows: Mask) -> None:
    """Warn where daily fixings fall on every weekday though an unread column names a market."""
    rows = rows & ~book.fields["calendar"].given
    for at in column_map.unread:
        heading = column_map.headings[at]
        if normalized(heading) in spellings(VENUES) and at not in column_map.mapped:
            remedy = column_map.instructions.how_to_map(heading, "calendar")
            text = f"{quoted([heading])} is not read. For that market's holidays, use {remedy}."
            book.doubt(rows, "calendar", text)


def _what_dates_became(
    calendar: Calendar, today: float, given: float, expiry: float, often: float, fixings: float
) -> str:
    days = expiry - today
    text = (
        f"From {iso_date(today)} to {iso_date(expiry)} is {days:,.0f} days, a maturity of "
        f"{days / CALENDAR_DAYS:.6g}"
    )
    if often:
        text += f", with {fixings:,.0f} fixing{'s' * (fixings != 1)} ({_how_often(often)}"
        text += f", by the calendar {calendar.name})" if often == _DAILY else ")"
    if expiry != given:
        text = f"{iso_date(given)} is closed ({calendar.name}), so the expiry moves back. {text}"
    first, last = (iso_date(day)[:4] for day in (today, given))
    return f"{text}. {_caveat(calendar, first, last)}".rstrip()


@lru_cache(maxsize=256)
def _caveat(calendar: Calendar, first_year: str, last_year: str) -> str:
    return calendar.caveat(f"{first_year}-01-01", f"{last_year}-01-01")


def _count_undated(book: Book, rows: Mask, per_year: Floats) -> None:
    if not rows.any():
        return
    maturity, observations = book.fields["maturity"], book.fields["observations"]
    observations.put(rows & ~maturity.valid, np.inf)  # the row is refused for its maturity
    rows = rows & maturity.valid
    observations.put(
        rows, np.maximum(np.floor(maturity.values * per_year + 0.5), 1)[rows], "fixings"
    )

    def text(often: float, fixings: float) -> str:
        said = f"{FREQUENCY_WORDS.get(often, '')} fixings".strip().capitalize()
        return f"{said} are {often:g} a year, so {fixings:,.0f} in all."

    book.note(rows, text, per_year, observations.values)
    named = book.fields["calendar"].given | book.fields["closed_days"].given
    unused = "The calendar is not used, since it needs valuation_date and an expiry date."
    book.doubt(rows & named & (per_year == _DAILY), "calendar", unused)


def _how_often(per_year: float) -> str:
    return FREQUENCY_WORDS.get(int(per_year), f"{per_year:g} a year")


def _first(column: Column, rows: Integers) -> Any:
    place = column.values[rows[0]]
    return None if math.isnan(place) else column.lists[int(place)]


def _days(column: Column, rows: Integers) -> Days:
    return column.values[rows].astype(np.int64).astype("datetime64[D]")
