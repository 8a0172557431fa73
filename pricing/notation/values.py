"""One value of the trade record as people write it: 20%, 1/12, 10d, 1.234,50 or "Knock-Out"."""

import datetime
import math
import numbers
import re
import reprlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from pricing.contracts.fields import LEVEL_FIELDS
from pricing.contracts.limits import checked_choice, checked_count
from pricing.contracts.trades import TRADING_DAYS
from pricing.errors import InvalidInputError
from pricing.notation.dates import looks_like_date
from pricing.notation.headings import (
    DATE_ORDERS,
    LEVEL_UNITS,
    PERCENT_UNITS,
    TIME_UNITS,
    UNIT_NAMED,
    units_of,
)
from pricing.notation.schema import ANY_FIELD, DATED
from pricing.notation.words import normalized, terms_in
from pricing.numerics.arrays import Floats

DAYS_PER_YEAR = TRADING_DAYS
UNCLEAR = "unclear"
_LONGEST = 80
_EMPTY = frozenset({"", "-", "na", "n/a", "null", "none"})

DAY_UNITS = ("days", "trading days")
FREQUENCIES = {"continuous": 0, "daily": TRADING_DAYS, "weekly": 52, "monthly": 12, "quarterly": 4}
"""The number of fixings in a year that each word stands for."""
FREQUENCY_WORDS: dict[float, str] = {per_year: word for word, per_year in FREQUENCIES.items()}
CALENDAR_DAYS = 365
_IN_ONE = {"calendar days": CALENDAR_DAYS, "weeks": 52, "months": 12, "%": 100, "bp": 10_000}
_PARTS_OF_A_YEAR = frozenset({1, 2, 3, 4, 6, 8, 12, 52, 100, *range(240, 367)})

_CURRENCY = re.compile(r"^(?:[$€£¥₹]|usd|eur|gbp|chf|jpy) ?| ?(?:[$€£¥₹]|usd|eur|gbp|chf|jpy)$")
_DIGITS = r"[\d.,](?:[\d.,' ]*\d)?\.?(?:e[+-]?\d{1,3})?"
_QUANTITY = re.compile(rf"([+-]?) ?({_DIGITS})(?: ?/ ?({_DIGITS}))?[ -]?(\D*)", re.ASCII)
_CLAUSE = re.compile(
    r"(\d{1,6}) ?(/|(?:out )?of|in|sur|von) ?(?:the )?(?:last |any )?([1-9]\d{0,5})"
    r" ?(?:consecutive )?(\D*)",
    re.ASCII,
)
_IN_A_ROW = re.compile(r"(\d{1,6})(?:\.0+)? ?(?:consecutive )?(\D*?)(?: ?in a row)?", re.ASCII)
_PART = r"(\d{1,4}) ?([^\W\d]{1,9})"
_AND = r",? ?(?:(?:and|et|und|y|e) )?"
_TENOR = re.compile(rf"p?{_PART}{_AND}{_PART}(?:{_AND}{_PART})?")  # ISO 8601 starts with P.
_PROGRESS = re.compile(r"(\d{1,4}) ?/ ?(\d{1,4}) ?[|｜] ?(\d{1,4})", re.ASCII)
_CLOSES = ("", "fixings", *DAY_UNITS)
_LONGEST_LIST = 500
_GROUPED = r"[1-9]\d{0,2}(?:(?P<gap>[%s' ])(?:\d\d(?P=gap))*\d{3}(?:(?P=gap)\d{3})*)"
_WRITTEN_WITH = {
    mark: re.compile(rf"(?=\D?\d)(?:{_GROUPED % other}|\d*)(?:[{mark}]\d*)?(?:e[+-]?\d+)?")
    for mark, other in (".,", ",.")
}
_BARE = {
    decimal: rf"-?[0-9]{{1,30}}(?:{fraction})?"
    for decimal, fraction in {
        "": r"\.[0-9]+",
        ".": r"\.[0-9]+",
        ",": ",[0-9]+",
        UNCLEAR: "",
    }.items()
}
_PLAIN = {decimal: re.compile(bare).fullmatch for decimal, bare in _BARE.items()}
_PLAIN_LINES = {
    decimal: re.compile(rf"(?:(?:{bare})?\n)*+").fullmatch for decimal, bare in _BARE.items()
}
_TYPOGRAPHY = str.maketrans(
    "−–—’⁄％．，０１２３４５６７８９", "---'/%.,0123456789", "\u200b\u200e\u200f\ufeff"
)


@dataclass(frozen=True)
class Conventions:
    """How to read what a value's text leaves open.

    `decimal` settles numbers such as 1,234 and 1.234, which can be read in two ways. It is "." or
    ",", or `UNCLEAR` to refuse both. Left empty, 1.234 is a decimal and 1,234 is refused.
    `date_order` settles 03/04/2027: "dmy", "mdy", or empty to follow the book's other dates.
    """

    days_per_year: int = DAYS_PER_YEAR
    decimal: str = ""
    date_order: str = ""

    def __post_init__(self) -> None:
        checked_count("days_per_year", self.days_per_year, 1, 366)
        if self.decimal not in ("", UNCLEAR):
            checked_choice("decimal", self.decimal, (".", ","))
        if self.date_order:
            checked_choice("date_order", self.date_order, DATE_ORDERS)

    @property
    def day_note(self) -> str:
        return f"A day is taken as 1/{self.days_per_year} of a year."


USUAL = Conventions()


class Fixings(float):
    """A time given as a number of fixings. For "15 of 30" the value is 15, and `of` is 30."""

    of: float = math.nan


class Percentage(float):
    """A number that a spreadsheet shows with a percent sign. 25% is 0.25 under any heading."""


class Labelled(float):
    """A number that a spreadsheet shows with a `label` that is no known unit, as in 2Q or 95 kr.

    A time with such a label is refused, since the label may be its unit.
    """

    label: str = ""


def _tidied(text: str) -> str:
    plain = text if text.isascii() else text.translate(_TYPOGRAPHY)
    return " ".join(plain.casefold().split()).removeprefix("'")


def is_empty(given: object) -> bool:
    """Whether `given` leaves a field to its default."""
    if isinstance(given, str):
        return len(given := given.strip()) <= _LONGEST and _tidied(given) in _EMPTY
    return given is None


def parse_field(name: str, given: object, conventions: Conventions = USUAL, unit: str = "") -> Any:
    """Read text or a number as the checked value of the field `name`. Empty text gives None.

    `unit` is the unit of a bare number, where a heading states one. A time in `Fixings` is returned
    as such, since it becomes years only when its whole record is read. A date, a level in percent
    and a word such as daily also need the whole record, and are refused here.
    """
    if ANY_FIELD[name].choices:
        return parse_word(name, given)
    if ANY_FIELD[name].unit == "prices":
        return parse_prices(name, given, conventions)
    if ANY_FIELD[name].unit == "window":
        return parse_window(name, given)
    if ANY_FIELD[name].unit in ("rates", "times"):
        return ANY_FIELD[name].checked(parse_list(name, given, conventions, unit))
    value = parse_number(name, given, conventions, unit)
    if value is None or isinstance(value, Fixings):
        return value
    return _within_limits(name, value, given)


def _within_limits(name: str, value: float, given: object) -> float:
    limit = ANY_FIELD[name].limit
    if not limit.accepts(np.array(value)):
        raise limit.error(name, value, isinstance(given, Percentage) or "%" in str(given))
    return float(value)


def parse_amount(text: str) -> float:
    """Read a plain number as people type one, such as 9.5, 9,5, $9.50 or 5,000.

    A comma before three digits marks thousands. Empty text gives NaN.
    """
    value = parse_number("rebate", text, Conventions(decimal="."), "")
    return math.nan if value is None else value


def parse_prices(name: str, given: object, conventions: Conventions) -> tuple[float, ...] | None:
    """Read a list of prices, or text with spaces or semicolons between them."""
    if is_empty(given):
        return None
    cells: Any = [given]
    if isinstance(given, str):
        cells = re.split(r"[,;]?\s+|;", given.strip(" \t\r\n[]();,").removeprefix("'"))
        if len(cells) == 1 and re.search(r",\d{3}", given):  # It could be one price or several.
            remedy = "Put spaces between the prices, and no commas between thousands."
            raise InvalidInputError(name, f"{name} is {reprlib.repr(given)}. {remedy}")
    elif isinstance(given, list | tuple | np.ndarray):
        cells = given
    prices: tuple[float, ...] | None = ANY_FIELD[name].checked(
        [parse_number(name, cell, conventions, "") for cell in cells]
    )
    return prices


def list_items(given: object) -> list[Any]:
    """Split text such as "0.3% 0.5%", "1y; 2y" or "2027-06-18, 2029-06-18" into its items."""
    if isinstance(given, list | tuple | np.ndarray):
        return list(given)
    if not isinstance(given, str) or (";" not in given and looks_like_date(given)):
        return [given]
    text = re.sub(r"(?<=\d) (?=%)", "", given.translate(_TYPOGRAPHY)).strip(" \t\r\n[]();,")
    between = r";" if ";" in text else r"(?<=%)[\s,/、]*|[,、]?\s+|、|(?<=-\d\d),"
    return [part for part in re.split(between, text.removeprefix("'")) if part.strip()]


def parse_list(name: str, given: object, conventions: Conventions, unit: str) -> tuple[float, ...]:
    """Read several rates or times, and check each against the field's limits."""
    items = [] if is_empty(given) else list_items(given)
    if len(items) > _LONGEST_LIST:
        raise InvalidInputError(name, f"{name} is too long. Give up to {_LONGEST_LIST} values.")
    numbers = [parse_number(name, item, conventions, unit) for item in items]
    if None in numbers or any(isinstance(number, Fixings) for number in numbers):
        raise _not_a_number(name, given)
    return tuple(
        _within_limits(name, n or 0.0, item) for n, item in zip(numbers, items, strict=True)
    )


def progress_in(given: object) -> re.Match[str] | None:
    """Match a vendor's "9/15 | 30". The groups are the count, the window and the lookback."""
    is_text = isinstance(given, str) and len(given) <= _LONGEST
    return _PROGRESS.fullmatch(_tidied(str(given))) if is_text else None


def parse_window(name: str, given: object) -> str | None:
    """Read a bond's window, and return it in its usual words: "15 of 30" or "20 closes"."""
    if is_empty(given):
        return None
    text = _tidied(given) if isinstance(given, str) and len(given) <= _LONGEST else ""
    if match := progress_in(text):
        given = match[2], match[3]
    elif (match := _CLAUSE.fullmatch(text)) and unit_named(match[4]) in _CLOSES:
        given = match[1], match[3]
    elif (match := _IN_A_ROW.fullmatch(text)) and unit_named(match[2]) in _CLOSES:
        given = match[1]
    return str(ANY_FIELD[name].checked(given))


def parse_word(name: str, given: object) -> str | None:
    """Return the choice of the field that `given` means, or None if it is empty."""
    if is_empty(given):
        return None
    if word := exact_word(name, given) or terms_in(given).get(name):
        return ANY_FIELD[name].synonyms.get(word, word)
    return str(ANY_FIELD[name].checked(given))


def exact_word(name: str, given: object) -> str | None:
    """Return the choice of which `given` is the name or a synonym, or None."""
    field = ANY_FIELD[name]
    words = {normalized(word): word for word in field.choices} | field.synonyms
    if field.is_flag and isinstance(given, numbers.Real | np.bool_) and given in (0, 1):
        return "true" if given else "false"
    return words.get(normalized(given)) if isinstance(given, str) else None


def parse_number(name: str, given: object, conventions: Conventions, unit: str) -> float | None:
    """Read a number without checking its limits. It is None if empty, and is never NaN."""
    value, unit = parse_measure(name, given, conventions, unit)
    if unit == "frequency" and not value:
        return None
    if unit == "frequency" or (unit in LEVEL_UNITS and name in LEVEL_FIELDS):
        raise _not_a_number(name, given)
    return value


def parse_measure(
    name: str, given: object, conventions: Conventions, unit: str
) -> tuple[float | None, str]:
    """Read a number, and return it with the unit in which it was written.

    A time is returned in years or `Fixings`, and a rate as a decimal. A level in percent stays in
    percent, and a "frequency" is the number of fixings in a year.
    """
    plain = plain_number(given, conventions) if isinstance(given, str) and not unit else None
    if plain is not None:
        return plain, ""
    if is_empty(given):
        return None, ""
    if isinstance(given, str):
        return _from_text(name, given, conventions, unit)
    if isinstance(given, np.timedelta64 | datetime.timedelta):
        return _from_duration(name, given)
    if not isinstance(given, float | numbers.Real | Decimal) or isinstance(given, bool):
        raise _not_a_number(name, given)
    if isinstance(given, Labelled) and ANY_FIELD[name].unit in ("years", "times"):
        raise InvalidInputError(
            name,
            f"{name} is {given:g}, which its cell's format shows with {given.label!r}. "
            "Type the time with its unit, such as 10d, 2w, 1m or 1y.",
        )
    try:
        value = float(given)
    except (OverflowError, ValueError):
        value = math.nan
    if math.isnan(value):
        raise ANY_FIELD[name].limit.error(name, value)
    if not isinstance(given, Percentage):
        number = value / units_in_one(name, unit, conventions)
        return Fixings(number) if unit == "fixings" else number, unit
    if ANY_FIELD[name].unit in PERCENT_UNITS:
        return value, "%"
    return _from_text(name, f"{value * 100:.12g}%", replace(conventions, decimal="."), unit)


def _from_duration(name: str, given: Any) -> tuple[float | None, str]:
    """Read a timedelta as years. Its days are calendar days, as in a difference of dates."""
    if ANY_FIELD[name].unit != "years":
        raise _not_a_number(name, given)
    if isinstance(given, datetime.timedelta):
        return given / datetime.timedelta(CALENDAR_DAYS), "calendar days"
    if np.isnat(given):
        return None, ""
    if (unit := np.datetime_data(given.dtype)[0]) == "generic":
        raise _not_a_number(name, given)
    in_months = unit in ("Y", "M")
    year = np.timedelta64(12, "M") if in_months else np.timedelta64(CALENDAR_DAYS, "D")
    return float(given / year), "months" if in_months else "calendar days"


def plain_number(text: str, conventions: Conventions) -> float | None:
    """Read bare digits such as -0.25, which most cells hold. Anything else gives None."""
    return float(text.replace(",", ".")) if _PLAIN[conventions.decimal](text) else None


def plain_numbers(cells: Sequence[Any], conventions: Conventions) -> Floats | None:
    """Read a whole column of bare digits at once, with NaN for "". Any other cell gives None."""
    try:
        text = "\n".join(cells) + "\n"
    except TypeError:
        return None
    if text.count("\n") != len(cells) or not _PLAIN_LINES[conventions.decimal](text):
        return None
    return np.array([float(line or "nan") for line in text.replace(",", ".").splitlines()])


def units_in_one(name: str, unit: str, conventions: Conventions) -> float:
    """Return how many of `unit` make one year, or 100%."""
    if unit in DAY_UNITS:
        return conventions.days_per_year
    return 1 if name in LEVEL_FIELDS else _IN_ONE.get(unit, 1)


def shows_decimal_mark(name: str, text: str, mark: str) -> bool:
    """Whether `text` can be read only with `mark` as its decimal mark."""
    match = _quantity(name, text)
    return match is not None and set(_readings(name, match[2])) == {mark}


def _clause(name: str, given: str, unit: str) -> Fixings | None:
    """Read a window such as "15 of 30". With a slash, as in 15/30, it needs a unit of days."""
    match = _CLAUSE.fullmatch(_tidied(given)) if len(given) <= _LONGEST else None
    if match is None or name != "window":
        return None
    count, of = int(match[1]), int(match[3])
    unit = unit_named(match[4]) if match[4] else unit if match[2] == "/" else "fixings"
    if unit not in (*DAY_UNITS, "fixings") or (match[2] == "/" and not 1 < count <= of):
        return None
    if count > of:
        raise InvalidInputError(
            name, f"{name} is {given.strip()!r}, more than all. Put the smaller number first."
        )
    fixings = Fixings(count)
    fixings.of = float(of)
    return fixings


def unit_named(text: str) -> str:
    """Return the unit that lower-case text names, "unknown" for other text, or "" for no text."""
    return UNIT_NAMED.get(re.sub(r"[ .()]", "", text), "unknown") if text else ""


def _quantity(name: str, given: str) -> re.Match[str] | None:
    """Match a number's text. The groups are the sign, the digits, any divisor and the unit."""
    if len(given := given.strip()) > _LONGEST:
        return None
    text = _tidied(given)
    if ANY_FIELD[name].unit == "price":
        text = _CURRENCY.sub("", text)
    if text.startswith("(") and text.endswith(")"):  # Accountants write a minus as brackets.
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    return _QUANTITY.fullmatch(text)


def _from_text(
    name: str, given: str, conventions: Conventions, unit: str
) -> tuple[float | None, str]:
    if name == "observations" and (word := terms_in(given).get(name)) in FREQUENCIES:
        return FREQUENCIES[word], "frequency"
    if name == "strike" and normalized(given) == "atm":
        return 100.0, "%"
    if name.endswith("_count") and "/" in given:
        if progress := progress_in(given):
            return float(progress[1]), ""
        raise InvalidInputError(
            name,
            f"{name} is {reprlib.repr(given)}. Give the count alone, such as 9, or with its "
            "window, as 9/15 | 30.",
        )
    if (clause := _clause(name, given, unit)) is not None:
        return clause, "fixings"
    if (years := _sum_of_times(name, given, conventions)) is not None:
        return years, "years"
    match = _quantity(name, given)
    if match is None or not _readings(name, match[2]):
        raise _not_a_number(name, given)
    sign, digits, divisor, own_unit = match.groups()
    own_unit = unit_named(own_unit)
    if not (own_unit == "%" and unit in LEVEL_UNITS):  # The heading may say "% of strike".
        unit = own_unit or unit
    top = _number(name, given, digits, conventions.decimal)
    bottom = _number(name, given, divisor, conventions.decimal) if divisor else Decimal(1)
    if not bottom or unit in DATE_ORDERS or unit not in ("", *units_of(name)):
        raise _not_a_number(name, given)
    if divisor and digits.isdigit() and divisor.isdigit() and not own_unit:
        _check_fraction(name, digits, divisor, unit)
    number = -top / bottom if sign == "-" and top else top / bottom
    # In decimal arithmetic 2.9% is the same float as 0.029.
    value = float(number / Decimal(units_in_one(name, unit, conventions)))
    return Fixings(value) if unit == "fixings" else value, unit


def _sum_of_times(name: str, given: str, conventions: Conventions) -> float | None:
    """Return the years in a tenor such as 2y3m, or None if `given` is no such tenor.

    The longest unit must come first, and days are calendar days.
    """
    is_time = ANY_FIELD[name].unit in ("years", "times") and len(given) <= _LONGEST
    if not (is_time and (parts := _TENOR.fullmatch(_tidied(given)))) or looks_like_date(given):
        return None
    units = [unit_named(unit) for unit in parts.groups()[1::2] if unit]
    units = ["calendar days" if unit == "days" else unit for unit in units]
    if not set(units) <= set(TIME_UNITS):
        return None
    in_a_year = [units_in_one(name, unit, conventions) for unit in units]
    if in_a_year != sorted(set(in_a_year)):
        return None
    counts = map(int, filter(None, parts.groups()[::2]))
    return float(sum(map(Fraction, counts, map(int, in_a_year))))


def _check_fraction(name: str, top: str, bottom: str, unit: str) -> None:
    """Refuse what is more likely a date or a clause than a part of a year: 12/27 or 15/30."""
    first, second = int(top), int(bottom)
    halves = second in (24, 48) and first % 2 and top[0] != "0"
    if second in _PARTS_OF_A_YEAR or halves or not first:
        return
    shown, years = f"{name} is '{top}/{bottom}'", f"{first / second:.6g}"
    if name == "window" and not unit and 1 < first <= second and 10 <= second < 240:
        raise InvalidInputError(
            name,
            f"{shown}: {years} of a year, or {first} of {second} days? Write {years}y, or write "
            f"'{first} of {second}' with kind rolling and observations daily.",
        )
    if name in DATED and first <= 12 and (12 < second < 100 or 1990 < second < 2200):
        raise InvalidInputError(
            name,
            f"{shown}, which looks like a date. Write a whole date such as 2027-12-17, or "
            f"{years}y for the fraction of a year.",
        )


def _readings(name: str, digits: str) -> dict[str, Decimal]:
    """Return the value of `digits` for each decimal mark with which they are well formed."""
    readings = {
        mark: Decimal(re.sub(rf"[^\de+\-{mark}]", "", digits).replace(",", "."))
        for mark, pattern in _WRITTEN_WITH.items()
        if pattern.fullmatch(digits)
    }
    # A rate or a time is seldom in the thousands, so a mark in one is a decimal mark.
    if ANY_FIELD[name].unit in (*PERCENT_UNITS, "years", "times"):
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
    if ANY_FIELD[name].unit == "count" and (low % 1 or digits.endswith(",000")):
        return high
    raise InvalidInputError(
        name,
        f"{name} is {given.strip()!r}, which could be {high} or {low.normalize():f}: "
        f"{digits[-4]!r} can mark thousands or decimals. Write {high} or {low}0.",
    )


def _not_a_number(name: str, given: object) -> InvalidInputError:
    field = ANY_FIELD[name]
    if looks_like_date(given):
        remedy = (
            "Give a length of time, such as 0.25 or 3m. "
            "A spreadsheet turns 1/12 into a date: type 1m."
            if field.unit == "years"
            else "Give a number, and check that a spreadsheet has not turned one into a date."
        )
        shown = str(given).strip().removesuffix(" 00:00:00")
        return InvalidInputError(name, f"{name} is {shown!r}, a date. {remedy}")
    if field.unit in ("years", "times"):
        remedy = "Give years, such as 0.25 or 1/12, or a time such as 10d, 2w, 1m or 1y."
    elif field.unit in ("rate", "rates"):
        remedy = "Give a decimal or a percentage, such as 0.05 or 5%."
    elif name == "observations":
        remedy = "Give a whole number of fixings, or daily, weekly, monthly or continuous."
    else:
        remedy = field.limit.remedy
    return InvalidInputError(name, f"{name} is {reprlib.repr(given)}, not a number. {remedy}")
