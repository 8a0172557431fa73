"""Times that count fixings, turned into years: "10 closes", "15 of 30", or 10d with daily ones."""

import math

import numpy as np

from pricing.book.checked import Book
from pricing.book.values import DAY_UNITS, FREQUENCIES, Conventions, units_in_one
from pricing.contracts.fields import FIELDS
from pricing.numerics.arrays import Floats

_STEPS = {
    FREQUENCIES["daily"]: DAY_UNITS,
    FREQUENCIES["weekly"]: ("weeks",),
    FREQUENCIES["monthly"]: ("months",),
}
_UNSPACED = "Give a maturity and observations, such as daily, or 252 for a year of daily closes."


def fixings_to_years(book: Book, per_year: Floats, conventions: Conventions) -> None:
    """Convert at each row's maturity / observations. "15 of 30" gives the lookback too.

    `per_year` is how often the fixings come, in the rows that say so in a word.
    """
    maturity, observations = book.fields["maturity"], book.fields["observations"]
    step = maturity.values / observations.values
    spaced = (step > 0) & (step < math.inf)
    at_fault = np.isinf(maturity.values) | np.isinf(observations.values)
    clauses = {row: book.fields["window"].values[row] for row in book.fields["window"].of}
    for name, column in book.fields.items():
        if name not in FIELDS or FIELDS[name].unit != "years" or name == "maturity":
            continue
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
