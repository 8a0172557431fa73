"""Times that count fixings, turned into years: "10 closes", "15 of 30", or 10d with daily ones."""

import math

import numpy as np

from pricing.contracts.fields import FIELDS
from pricing.contracts.trades import FIXING_SLACK
from pricing.notation.values import DAY_UNITS, FREQUENCIES, Conventions, units_in_one
from pricing.numerics.arrays import Floats, Mask
from pricing.numerics.decimals import half_unit
from pricing.record.checked import Book

_STEPS = {
    FREQUENCIES["daily"]: DAY_UNITS,
    FREQUENCIES["weekly"]: ("weeks",),
    FREQUENCIES["monthly"]: ("months",),
}
_LONG_UNITS = ("", "years", "months", "weeks")  # A close is no whole number of these.
ROUNDED_DOWN = ("elapsed", "watch_from", "trigger_from")
_NEAR = 0.15  # of a fixing
_FINELY_WRITTEN = 1e-3  # A maturity with fewer than three decimals, such as 0.4, is taken as exact.
_UNSPACED = "Give a maturity and observations, such as daily, or 252 for a year of daily closes."


def fixings_to_years(book: Book, per_year: Floats, conventions: Conventions) -> None:
    """Turn each time that counts fixings into years, at maturity / observations a fixing.

    A window such as "15 of 30" sets the lookback too. `per_year` is the number of fixings in a
    year, in the rows that give it by a word such as daily.
    """
    maturity, observations = book.fields["maturity"], book.fields["observations"]
    step = maturity.values / observations.values
    spaced = (step > 0) & (step < math.inf)
    at_fault = np.isinf(maturity.values) | np.isinf(observations.values)
    clauses = {row: book.fields["window"].values[row] for row in book.fields["window"].of}
    for name, column in book.fields.items():
        if name not in FIELDS or FIELDS[name].unit != "years" or name == "maturity":
            continue
        if column.given.any() and spaced.any():
            _round_to_fixings(book, name, spaced, step, conventions)
        if not column.units.any():
            continue
        for often, units in _STEPS.items():
            rows = spaced & (per_year == often) & column.written_in(*units)
            counts = column.values[rows] * units_in_one(name, units[0], conventions)
            column.put(rows, counts.round(9), "fixings")
        rows = column.written_in("fixings") & column.valid
        for row in np.flatnonzero(rows & ~spaced & ~at_fault).tolist():
            column.refuse(row, f"{name} is in fixings, but their spacing is unknown. {_UNSPACED}")
        rows &= spaced
        column.put(rows, np.minimum(column.values[rows] * step[rows], FIELDS[name].limit.high))
    kinds = book.fields["kind"].read_as("kind") if clauses else []
    for row, count in clauses.items():
        if spaced[row]:
            _set_lookback(book, row, kinds[row], count, step[row], conventions)


def _round_to_fixings(
    book: Book, name: str, spaced: Mask, step: Floats, conventions: Conventions
) -> None:
    """Take a time as a whole number of fixings, if it is one within its written digits.

    An export writes 10/252 as 0.0397, which would otherwise need an eleventh fixing. So would an
    exact time beside a maturity of 21/252 that is written as 0.0833.
    """
    column, maturity = book.fields[name], book.fields["maturity"].values
    counts = np.rint(column.values / step)
    # A window is rounded up and a time that has passed is rounded down, so only one side matters.
    excess = (column.values / step - counts) * (-1 if name in ROUNDED_DOWN else 1)
    is_near = (excess > FIXING_SLACK) & (excess < _NEAR) & (counts > 0)
    is_near &= spaced & column.valid & column.written_in(*_LONG_UNITS)
    slack = np.zeros(book.size)
    for unit in _LONG_UNITS:
        rows, in_one = is_near & column.written_in(unit), units_in_one(name, unit, conventions)
        slack[rows] = _rounding((column.values[rows] * in_one).round(14)) / in_one / step[rows]
    of_maturity = _rounding(maturity[is_near])
    of_maturity[of_maturity > _FINELY_WRITTEN] = 0.0
    slack[is_near] += of_maturity / maturity[is_near] * counts[is_near]
    fits = is_near & (excess <= slack * (1 + 1e-6))
    is_sure = fits & (slack < _NEAR)
    if is_sure.any():
        column.put(is_sure, (counts * step)[is_sure])
    book.note(is_sure, f"{name} is {{:g}} fixings, to the digits that are given.".format, counts)
    side, other = ("under", -1) if name in ROUNDED_DOWN else ("over", 1)
    book.doubt(
        fits & ~is_sure,
        name,
        lambda n: (
            f"{name} is just {side} {n:g} fixings, so {n + other:g} are counted. "
            f"For {n:g}, write '{n:g} fixings'."
        ),
        counts,
    )


def _rounding(times: Floats) -> Floats:
    """Return how far each time may have been rounded. A whole number of quarters is exact."""
    return np.array(list(map(half_unit, times.tolist()))) * (times % 0.25 > 0)


def _set_lookback(
    book: Book, row: int, kind: str | None, count: float, step: float, conventions: Conventions
) -> None:
    window, lookback = book.fields["window"], book.fields["lookback"]
    of, given = window.of[row], lookback.values[row]
    clause = f"window is {count:g} of {of:g}"
    same = (of * step, of / conventions.days_per_year, of)  # in fixings, in days, or bare
    if kind == "rolling" and (math.isnan(given) or any(math.isclose(given, s) for s in same)):
        lookback.put(row, of * step, "fixings")
        book.note(np.array([row]), f"The {clause} fixings.")
    elif kind == "rolling":
        lookback.refuse(row, f"lookback differs: {clause}. Leave lookback empty.")
    elif kind and (kind, count) != ("consecutive", of):
        window.refuse(row, f"{clause}, which is no {kind} clause. Set kind to rolling.")
