"""The reference price on each day: the price, such as a conversion price, behind "130%"."""

import re
import reprlib
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pricing.contracts.calendars import Days
from pricing.errors import InvalidInputError
from pricing.notation.dates import parse_date
from pricing.notation.values import USUAL, parse_field, parse_measure
from pricing.numerics.arrays import Floats
from pricing.numerics.decimals import as_quoted

_NAME = "reference_price"
_FORM = "Give a price, and then each change with its date, as in 24.50 2024-03-06=23.10."


class Level(NamedTuple):
    """A barrier as a price, or if `is_percent` as a percentage of the reference price."""

    value: float
    is_percent: bool

    @classmethod
    def read(cls, name: str, text: str) -> "Level":
        value, unit = parse_measure(name, text, USUAL, "")
        if unit != "%":
            return cls(parse_field(name, text), False)
        return cls(parse_field(name, value), True)


def read_references(text: str, date_order: str = "") -> dict[Any, float]:
    """Read text such as "10 2024-03-06=9.50" as prices by date. An undated price is under None."""
    found: dict[Any, float] = {}
    for part in re.sub(r"\s*=\s*", "=", text).replace(";", " ").split():
        date, _, price = part.rstrip(",").rpartition("=")
        day = parse_date(_NAME, date, date_order) if date else None
        if day in found or (value := parse_field(_NAME, price)) is None:
            raise InvalidInputError(_NAME, f"{_NAME} is {reprlib.repr(text)}. {_FORM}")
        found[day] = value
    return found


def references_on(days: Days, listed: Floats | None, given: Mapping[Any, float]) -> Floats:
    """Return each day's reference price, from the file's `listed` prices and those `given`.

    A price holds from its date until the next change. An undated one holds until the first change.
    """
    prices = np.full(len(days), np.nan) if listed is None else listed.copy()
    if listed is not None:  # Only a change in the file's column ends a price that was given.
        prices[1:][listed[1:] == listed[:-1]] = np.nan
    if np.isnan(prices[0]):
        prices[0] = given.get(None, np.nan)
    for day in sorted(given.keys() - {None}):
        if (at := np.searchsorted(days, np.datetime64(day, "D"))) < len(days):
            prices[at] = given[day]
    if np.isnan(prices[0]):
        raise InvalidInputError(
            _NAME, f"{_NAME} is missing for {days[0]}, and the level is a share of it. {_FORM}"
        )
    return carried_forward(prices)


def restated(closes: Floats, references: Floats, at: int = -1) -> Floats:
    """Rescale the closes to the reference price of day `at`, so that one level serves every day."""
    return as_quoted(closes) * (references[at] / references)


def carried_forward(values: Floats) -> Floats:
    """Replace each NaN by the last value before it, if there is one."""
    return values[np.maximum.accumulate(np.arange(len(values)) * ~np.isnan(values))]
