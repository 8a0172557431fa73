"""Numbers as text that reads back as exactly the same number, and text as a box reads it."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

from pricing import InvalidInputError
from pricing.book import ANY_FIELD, DAYS_PER_YEAR, parse_field

_IN_PERCENT = ("rate", "rates", "share")
_BARE = re.compile(r"\s*[-+−]?\s*[\d.,]+(e[-+]?\d+)?\s*", re.IGNORECASE)


def plain_text(value: float) -> str:
    """Return the shortest decimal that reads back as exactly `value`."""
    return repr(float(value) + 0.0).removesuffix(".0")


def link_text(value: Any) -> str:
    """A field's value as a link has it: a word, a decimal, or decimals with spaces between."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple):
        return " ".join(map(plain_text, value))
    return value if isinstance(value, str) else plain_text(value)


def rounded_text(value: float, digits: int = 3) -> str:
    """A round number near `value`, for a suggestion."""
    return f"{float(f'{value:.{digits}g}'):.12g}"


def exact_text(value: float) -> str:
    """Return the shortest exact decimal, or a fraction such as 1/12 if the decimal is long."""
    decimal = plain_text(value)
    if len(decimal) > 12:
        fraction = Fraction(value).limit_denominator(366)
        if fraction.denominator > 1 and float(fraction) == value:
            return str(fraction)
    return decimal


def box_text(name: str, value: Any) -> str:
    """A field's value as its control shows it, in the most familiar form that is exact."""
    unit = ANY_FIELD[name].unit
    if isinstance(value, tuple) and unit == "rates":
        return " ".join(box_text(name, each) for each in value)
    if value is None or isinstance(value, str | tuple | bool):
        return link_text("" if value is None else value)
    if unit in _IN_PERCENT:
        percent = Decimal(plain_text(value)).scaleb(2)
        return f"{percent:{'f' if percent.adjusted() > -7 else 'e'}}%"
    forms = []
    if unit == "years" and "/" in (fraction := exact_text(value)):
        in_months = 12 % int(fraction.partition("/")[2]) == 0
        forms = [fraction] if in_months else [f"{value * DAYS_PER_YEAR:.0f}d", fraction]
    return next((text for text in forms if read(name, text) == value), plain_text(value))


def is_bare(text: str) -> bool:
    """Whether the text is a number with no unit."""
    return bool(_BARE.fullmatch(text))


def from_box(name: str, text: str) -> str:
    """Convert a box's text to a link's. In a percent box a bare number is a percentage.

    A number that is valid only as a decimal, such as a volatility of 0.25, stays a decimal.
    """
    if name not in ANY_FIELD or ANY_FIELD[name].unit not in _IN_PERCENT or not is_bare(text):
        return text
    percentage = f"{text.strip()}%"
    return text if read(name, percentage) is None and read(name, text) is not None else percentage


def read(name: str, text: str) -> Any:
    """The field's value, or None if the text gives none."""
    try:
        return parse_field(name, text)
    except InvalidInputError:
        return None
