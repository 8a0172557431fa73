"""One value of the trade record as people write it: 20%, 1/12, 10d, 1.234,50 or "Knock-Out"."""

import datetime
import math
import numbers
import re
import reprlib
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from pricing.book.headings import squeezed
from pricing.contracts.fields import FIELDS
from pricing.contracts.limits import checked_choice, checked_count
from pricing.contracts.trades import TRADING_DAYS
from pricing.errors import InvalidInputError

DAYS_PER_YEAR = TRADING_DAYS
UNCLEAR = "unclear"
_LONGEST = 80
_EMPTY = frozenset({"", "-", "na", "n/a", "null", "none"})

_DAYS = ("d", "day", "days", "bd")
_PER_YEAR = {
    **dict.fromkeys(("w", "wk", "wks", "week", "weeks"), 52),
    **dict.fromkeys(("m", "mo", "month", "months"), 12),
    **dict.fromkeys(("", "y", "yr", "yrs", "year", "years"), 1),
}
_PER_ONE = {"": 1, "%": 100, "bp": 10_000, "bps": 10_000}

_CURRENCY = re.compile(r"^(?:[$€£¥₹]|usd|eur|gbp|chf|jpy) ?| ?(?:[$€£¥₹]|usd|eur|gbp|chf|jpy)$")
_DIGITS = r"[\d.,](?:[\d.,' ]*\d)?\.?(?:e[+-]?\d{1,3})?"
_QUANTITY = re.compile(rf"([+-]?) ?({_DIGITS})(?: ?/ ?({_DIGITS}))? ?([a-z%]*)", re.ASCII)
_FIXING_WORDS = ("fixing", "fixings", "close", "closes")
_FIXINGS = re.compile(
    r"(\d{1,6})(?: ?(?:out )?of (?:the )?(?:last |any )?([1-9]\d{0,5}))?"
    r" ?(?:trading )?(fixings?|closes?|days?|)",
    re.ASCII,
)
_DATE = re.compile(
    r"\d{1,4}([-/.])\d\d?\1\d{1,4}(?:[ t].*)?|.*\b(?:jan|feb|mar|apr|may|jun|jul"
    r"|aug|sep|oct|nov|dec)[a-z]*\b.*"
)
_GROUPED = r"[1-9]\d{0,2}(?:(?P<gap>[%s' ])(?:\d\d(?P=gap))*\d{3}(?:(?P=gap)\d{3})*)"
_WRITTEN_WITH = {
    mark: re.compile(rf"(?=\D?\d)(?:{_GROUPED % other}|\d*)(?:[{mark}]\d*)?(?:e[+-]?\d+)?")
    for mark, other in (".,", ",.")
}
_PLAIN = {
    decimal: re.compile(rf"-?[0-9]{{1,30}}(?:{fraction})?").fullmatch
    for decimal, fraction in {
        "": r"\.[0-9]+",
        ".": r"\.[0-9]+",
        ",": ",[0-9]+",
        UNCLEAR: "",
    }.items()
}
_TYPOGRAPHY = str.maketrans(
    "−–—’⁄％．，０１２３４５６７８９", "---'/%.,0123456789", "\u200b\u200e\u200f\ufeff"
)


@dataclass(frozen=True)
class Conventions:
    """What a value's text leaves open.

    `decimal` settles numbers such as 1,234 and 1.234, which can be read in two ways. It is "." or
    ",", or `UNCLEAR` to refuse both. Left empty, 1.234 is a decimal and 1,234 is refused.
    """

    days_per_year: int = DAYS_PER_YEAR
    decimal: str = ""

    def __post_init__(self) -> None:
        checked_count("days_per_year", self.days_per_year, 1, 366)
        if self.decimal not in ("", UNCLEAR):
            checked_choice("decimal", self.decimal, (".", ","))

    @property
    def day_note(self) -> str:
        return f"A day is taken as 1/{self.days_per_year} of a year."


USUAL = Conventions()


class Fixings(float):
    """A time given as a number of fixings. "15 of 30" is 15, `of` 30."""

    of: float = math.nan


class Percentage(float):
    """A number that a spreadsheet shows with a percent sign: 0.25, whatever its heading says."""


def _tidied(text: str) -> str:
    plain = text if text.isascii() else text.translate(_TYPOGRAPHY)
    return " ".join(plain.casefold().split()).removeprefix("'")


def is_empty(given: object) -> bool:
    """Whether `given` leaves a field to its default."""
    if isinstance(given, str):
        return len(given := given.strip()) <= _LONGEST and _tidied(given) in _EMPTY
    return given is None


def parse_field(name: str, given: object, conventions: Conventions = USUAL, unit: str = "") -> Any:
    """The checked value of the field `name`, from text or a number. None if it is empty.

    `unit` is that of a bare number, where a heading states one. A time that is given in `Fixings`
    becomes years only when its whole record is read.
    """
    if FIELDS[name].choices:
        return parse_word(name, given)
    if FIELDS[name].unit == "prices":
        return parse_prices(name, given, conventions)
    value = parse_number(name, given, conventions, unit)
    if value is None or isinstance(value, Fixings):
        return value
    return float(FIELDS[name].checked(value))


def parse_prices(name: str, given: object, conventions: Conventions) -> tuple[float, ...] | None:
    """Prices with spaces or semicolons between them, or a list."""
    if is_empty(given):
        return None
    cells: Any = [given]
    if isinstance(given, str):
        cells = re.split(r"[,;]?\s+|;", given.strip(" \t\r\n[]();,").removeprefix("'"))
        if len(cells) == 1 and re.search(r",\d{3}", given):  # one large price, or several?
            remedy = "Put spaces between the prices, and no commas between thousands."
            raise InvalidInputError(name, f"{name} is {reprlib.repr(given)}. {remedy}")
    elif isinstance(given, list | tuple | np.ndarray):
        cells = given
    prices: tuple[float, ...] | None = FIELDS[name].checked(
        [parse_number(name, cell, conventions, "") for cell in cells]
    )
    return prices


def parse_word(name: str, given: object) -> str | None:
    """Which of the field's choices is meant."""
    if is_empty(given):
        return None
    field = FIELDS[name]
    words = {squeezed(word): word for word in field.choices} | field.synonyms
    return (isinstance(given, str) and words.get(squeezed(given))) or str(field.checked(given))


def parse_number(name: str, given: object, conventions: Conventions, unit: str) -> float | None:
    """The number that is meant, not yet checked against its limits. It is never NaN."""
    if isinstance(given, str):
        if not unit and (plain := plain_number(given, conventions)) is not None:
            return plain
        if is_empty(given) or (name == "observations" and squeezed(given) == "continuous"):
            return None
        fixings = _in_fixings(name, given)
        return _from_text(name, given, conventions, unit) if fixings is None else fixings
    if given is None:
        return None
    if isinstance(given, datetime.date):
        raise _is_a_date(name, str(given)[:10])
    if not isinstance(given, float | numbers.Real | Decimal) or isinstance(given, bool):
        raise _not_a_number(name, given)
    try:
        value = float(given)
    except (OverflowError, ValueError):
        value = math.nan
    if math.isnan(value):
        raise FIELDS[name].limit.error(name, value)
    if isinstance(given, Percentage):
        return (
            value
            if FIELDS[name].unit in ("rate", "number")
            else _from_text(name, f"{value * 100:g}%", conventions, unit)
        )
    return value / units_in_one(name, unit, conventions)


def plain_number(text: str, conventions: Conventions) -> float | None:
    """The value of bare digits such as -0.25, which most cells hold. None for anything else."""
    return float(text.replace(",", ".")) if _PLAIN[conventions.decimal](text) else None


def units_in_one(name: str, unit: str, conventions: Conventions) -> float:
    """How many of `unit` make one year, or 100%. Zero if the field has no such unit."""
    if FIELDS[name].unit == "years":
        return conventions.days_per_year if unit in _DAYS else _PER_YEAR.get(unit, 0)
    return _PER_ONE.get(unit, 0) if FIELDS[name].unit in ("rate", "number") or not unit else 0


def counts_days(name: str, given: object, unit: str = "") -> bool:
    """Whether the value of `given` depends on the number of days in a year."""
    if FIELDS[name].unit != "years":
        return False
    if isinstance(given, str) and (unit or "d" in given.lower()):
        match = _quantity(name, given)
        return match is not None and (match[4] or unit) in _DAYS
    return given is not None and unit in _DAYS


def shows_decimal_mark(name: str, text: str, mark: str) -> bool:
    """Whether `text` can be read only with `mark` as its decimal mark."""
    match = _quantity(name, text)
    return match is not None and set(_readings(name, match[2])) == {mark}


def _in_fixings(name: str, given: str) -> Fixings | None:
    if FIELDS[name].unit != "years" or name == "maturity" or len(given) > _LONGEST:
        return None
    match = _FIXINGS.fullmatch(_tidied(given))
    if (
        match is None
        or not (match[2] or match[3] in _FIXING_WORDS)
        or (match[2] and name != "window")
    ):
        return None
    if match[2] and int(match[1]) > int(match[2]):
        raise InvalidInputError(
            name, f"{name} is {given.strip()!r}, more than all. Put the smaller number first."
        )
    fixings = Fixings(match[1])
    fixings.of = float(match[2] or "nan")
    return fixings


def _quantity(name: str, given: str) -> re.Match[str] | None:
    """The sign, the digits, any divisor and the unit."""
    if len(given := given.strip()) > _LONGEST:
        return None
    text = _tidied(given)
    if FIELDS[name].unit == "price":
        text = _CURRENCY.sub("", text)
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    return _QUANTITY.fullmatch(text)


def _from_text(name: str, given: str, conventions: Conventions, unit: str) -> float:
    match = _quantity(name, given)
    if match is None or not _readings(name, match[2]):
        if len(given) <= _LONGEST and _DATE.fullmatch(_tidied(given)):
            raise _is_a_date(name, given.strip())
        raise _not_a_number(name, given)
    sign, digits, divisor, own_unit = match.groups()
    top = _number(name, given, digits, conventions.decimal)
    bottom = _number(name, given, divisor, conventions.decimal) if divisor else Decimal(1)
    units = units_in_one(name, own_unit or unit, conventions)
    if not units or not bottom:
        raise _not_a_number(name, given)
    # In decimal arithmetic 2.9% is the same float as 0.029.
    value = float(top / (bottom * Decimal(units)))
    return -value if sign == "-" and value else value


def _readings(name: str, digits: str) -> dict[str, Decimal]:
    """The value of `digits` for each decimal mark with which they are well formed."""
    readings = {
        mark: Decimal(re.sub(rf"[^\de+\-{mark}]", "", digits).replace(",", "."))
        for mark, pattern in _WRITTEN_WITH.items()
        if pattern.fullmatch(digits)
    }
    if FIELDS[name].unit in ("rate", "number", "years"):  # these are seldom in the thousands
        return {mark: value for mark, value in readings.items() if mark in digits} or readings
    return readings


def _number(name: str, given: str, digits: str, decimal: str) -> Decimal:
    readings = _readings(name, digits)
    if not readings:
        raise _not_a_number(name, given)
    low, high = min(readings.values()), max(readings.values())
    if low == high or (not decimal and "." in digits):
        return low
    if decimal in readings:
        return readings[decimal]
    if FIELDS[name].unit == "count" and low % 1:
        return high
    raise InvalidInputError(
        name,
        f"{name} is {given.strip()!r}, which could be {high} or {low.normalize():f}: "
        f"{digits[-4]!r} can mark thousands or decimals. Write {high} or {low}0.",
    )


def _not_a_number(name: str, given: object) -> InvalidInputError:
    if FIELDS[name].unit == "years":
        remedy = "Give years, such as 0.25 or 1/12, or a time such as 10d, 2w, 1m or 1y."
    elif FIELDS[name].unit == "rate":
        remedy = "Give a decimal or a percentage, such as 0.05 or 5%."
    else:
        remedy = FIELDS[name].limit.remedy
    return InvalidInputError(name, f"{name} is {reprlib.repr(given)}, not a number. {remedy}")


def _is_a_date(name: str, shown: str) -> InvalidInputError:
    remedy = (
        "Give a length of time, such as 0.25 or 3m. A spreadsheet turns 1/12 into a date: type 1m."
        if FIELDS[name].unit == "years"
        else "Give a number, and check that a spreadsheet has not turned one into a date."
    )
    return InvalidInputError(name, f"{name} is {shown!r}, a date. {remedy}")
