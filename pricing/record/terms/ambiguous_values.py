"""Warnings of values that are valid, but may well mean something else."""

import math
from collections.abc import Collection
from functools import partial

import numpy as np

from pricing.contracts.fields import DATED_FIELDS, FIELDS, LEVEL_FIELDS
from pricing.contracts.trades import FIXING_SLACK
from pricing.notation.values import DAY_UNITS, DAYS_PER_YEAR, Conventions
from pricing.numerics.arrays import Mask
from pricing.record.checked import Book
from pricing.record.terms.fixing_times import ROUNDED_DOWN

_USUAL_YEARS = 10
_USUAL_RATES = {"rate": (-0.1, 0.2), "dividend": (-0.1, 0.2), "vol": (0, 2)}
_LEAST_PERCENT = 0.002
_FAR, _VERY_FAR = 3, 50  # a level's ratio to the spot
_DAYS_IN_A_YEAR = (250, 252, 260, 365)
_TRADING_MONTH = 21


def warn_of_ambiguous_values(
    book: Book, rows: Mask, used: Collection[str], conventions: Conventions
) -> None:
    """Say how each such value in the valid `rows` was read, and how to write the other meaning.

    `used` holds the fields that apply to those rows.
    """
    for name in used:
        given = rows & book.fields[name].given
        if not given.any():
            continue
        if name in LEVEL_FIELDS:
            _far_level(book, given, name)
        elif name in _USUAL_RATES:
            _unusual_rate(book, given, name)
        elif name == "observations":
            _yearly_count(book, given)
        elif name == "maturity":
            _maturity(book, given, conventions)
        elif FIELDS[name].unit == "years":
            _bare_time(book, given, name)
            _days_and_fixings(book, given, name, conventions)
    _small_ratio(book, rows)


def _far_level(book: Book, rows: Mask, name: str) -> None:
    """Warn of a level far from the spot, which may be a ratio, a bare percentage or in pence."""
    column, spot = book.fields[name], book.fields["spot"].values
    distance = np.maximum(column.values / spot, spot / column.values)
    if not (rows := rows & (distance > _FAR)).any():
        return
    in_percent = column.written_in("%")
    written = np.where(in_percent, book.indirect.get(name, column).values, column.values)
    percent = np.where(written <= 2.5, 100 * np.minimum(written, 2.5), written * ~in_percent)
    meant = np.where((percent >= 40) & (percent <= 250), percent, 0)

    def text(level: float, spot: float, meant: float) -> str:
        share = 100 * level / spot
        said = f"{name} is {level:.10g}, which is {share:.{2 if share < 100 else 5}g}% of the spot."
        if meant:
            return f"{said} If you mean {meant:.10g}%, write that."
        return f"{said} Check that both are in one unit, and that it is a level, not a distance."

    rows &= in_percent | (meant > 0) | (distance > _VERY_FAR)
    book.doubt(rows, name, text, column.values, spot, meant)


def _yearly_count(book: Book, rows: Mask) -> None:
    """Warn where a year's number of fixings, such as 252, is given for a life of another length."""
    count, maturity = book.fields["observations"], book.fields["maturity"].values
    yearly = count.written_in("") & np.isin(count.values, _DAYS_IN_A_YEAR)
    text = "observations is {:g} in all, over {:.4g} years. For one each trading day, write daily."
    rows = rows & yearly & (abs(maturity - 1) > 0.1)
    book.doubt(rows, "observations", text.format, count.values, maturity)


def _unusual_rate(book: Book, rows: Mask, name: str) -> None:
    column, (low, high) = book.fields[name], _USUAL_RATES[name]
    unusual = (column.values <= low) | (column.values >= high)
    book.doubt(
        rows & unusual & column.written_in(""),
        name,
        lambda v: (
            f"{name} is {v:g}, which is read as {100 * v:g}%. If you mean {v:g}%, write that."
        ),
        column.values,
    )
    small = (column.values != 0) & (abs(column.values) < _LEAST_PERCENT)
    book.doubt(
        rows & small & column.written_in("bare %"),
        name,
        lambda v: f"{name} is read as {100 * v:g}%, by its heading. For {1e4 * v:g}%, write that.",
        column.values,
    )


def _maturity(book: Book, rows: Mask, conventions: Conventions) -> None:
    column = book.fields["maturity"]
    long = (column.values > _USUAL_YEARS) & _is_whole(column.values) & column.written_in("")
    book.doubt(
        rows & long,
        "maturity",
        "maturity is {0:g}, which is read as years. Write {0:g}m for months, {0:g}d for trading "
        "days, or {0:g}y to confirm.".format,
        column.values,
    )
    if conventions.days_per_year == DAYS_PER_YEAR:
        days = column.values * DAYS_PER_YEAR
        book.doubt(
            rows & column.written_in("days") & ~_is_whole(days / _TRADING_MONTH),
            "maturity",
            lambda n: (
                f"maturity is read as {n:g} trading days, or {n / DAYS_PER_YEAR:.4g} years. "
                f"Write {n:g}cd for calendar days, or {n:g}bd to confirm."
            ),
            days,
        )


def _bare_time(book: Book, rows: Mask, name: str) -> None:
    """Warn that a whole number with no unit is read as years, since most people mean days."""
    column, maturity = book.fields[name], book.fields["maturity"].values
    if name in DATED_FIELDS:
        long, other = column.values > maturity, "m for months"
    else:
        beyond = book.fields["window"].values if name == "elapsed" else maturity
        long, other = (column.values >= 2) | (column.values >= beyond), "d for days"
    whole = (column.values >= 1) & _is_whole(column.values) & column.written_in("")
    book.doubt(
        rows & long & whole,
        name,
        lambda n: (
            f"{name} is {n:g}, which is read as years. Write {n:g}{other}, or {n:g}y to confirm."
        ),
        column.values,
    )


def _small_ratio(book: Book, rows: Mask) -> None:
    column = book.fields["window"]
    text = "window is read as {:.4g} of a year. For so many days of so many, write '3 of 5', say."
    book.doubt(rows & column.written_in("ratio"), "window", text.format, column.values)


def _days_and_fixings(book: Book, rows: Mask, name: str, conventions: Conventions) -> None:
    column, observations = book.fields[name], book.fields["observations"].values
    if not (rows := rows & column.written_in(*DAY_UNITS)).any():
        return
    days = column.values * conventions.days_per_year
    book.doubt(
        rows & (days > 0) & (days < 0.25),
        name,
        lambda n: f"{name} is read as {n:g} of a day. Write {n:g}y for years.",
        days,
    )
    fixings = column.values * observations / book.fields["maturity"].values
    if name in ROUNDED_DOWN:
        counted = np.floor(fixings + FIXING_SLACK)
    else:
        counted = np.ceil(fixings - FIXING_SLACK)
    is_daily = abs(np.log(fixings / days)) < math.log(1.5)
    meant = np.where(is_daily, np.rint(days), np.maximum(np.rint(fixings), 1))
    miscounted = rows & np.isfinite(fixings) & (days > 0) & (counted != meant)
    book.doubt(miscounted, name, partial(_fixings_counted, name), days, counted, meant)


def _fixings_counted(name: str, days: float, counted: float, meant: float) -> str:
    return (
        f"{name} is {days:g}d, so {counted:g} fixings are counted. "
        f"For {meant:g}, write '{meant:g} fixings'."
    )


def _is_whole(values: np.ndarray) -> Mask:
    return abs(values - np.rint(values)) <= FIXING_SLACK
