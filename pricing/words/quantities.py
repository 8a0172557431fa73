"""Times, counts and levels as a person would say them."""

from typing import Any

from pricing.notation.values import DAYS_PER_YEAR

_TIME_UNITS = (("year", 1), ("month", 12), ("week", 52), ("trading day", DAYS_PER_YEAR))


def duration(years: float) -> str:
    """Write a time in words. Up to two years, it is in the largest unit that divides it."""
    if 0 < years <= 2:
        for unit, in_a_year in _TIME_UNITS:
            count = years * in_a_year
            if round(count) and abs(count - round(count)) < 1e-9:
                return counted(round(count), unit)
    if years < 0.25:
        return f"{years * DAYS_PER_YEAR:.3g} trading days"
    return f"{years:,.4g} years"


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}" + ("" if count == 1 else "s")


def level(value: Any) -> str:
    """Write a spot, strike or barrier as its owner would."""
    return f"{value:,.10g}"
