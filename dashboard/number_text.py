"""Numbers as text that reads back as exactly the same number."""

from fractions import Fraction
from typing import Any

from dashboard.terms import DURATIONS, RATES
from pricing import InvalidInputError
from pricing.book import DAYS_PER_YEAR, parse_field


def plain_text(value: float) -> str:
    """The shortest such decimal."""
    return repr(float(value) + 0.0).removesuffix(".0")


def exact_text(value: float) -> str:
    """That decimal, or a fraction such as 1/12 where it runs on."""
    decimal = plain_text(value)
    if len(decimal) > 12:
        fraction = Fraction(value).limit_denominator(366)
        if fraction.denominator > 1 and float(fraction) == value:
            return str(fraction)
    return decimal


def box_text(name: str, value: Any) -> str:
    """A field's value as its control shows it, in the most familiar form that is exact."""
    if value is None or isinstance(value, str):
        return value or ""
    forms = []
    if name in RATES:
        forms = [f"{value * 100:.12g}%"]
    elif name in DURATIONS and "/" in (fraction := exact_text(value)):
        in_months = 12 % int(fraction.partition("/")[2]) == 0
        forms = [fraction] if in_months else [f"{value * DAYS_PER_YEAR:.0f}d", fraction]
    return next((text for text in forms if _reads_as(name, text, value)), plain_text(value))


def _reads_as(name: str, text: str, value: float) -> bool:
    try:
        return parse_field(name, text) == value
    except InvalidInputError:
        return False
