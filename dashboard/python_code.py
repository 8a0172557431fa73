"""A contract as the Python that prices it."""

from dataclasses import MISSING, fields
from typing import Any

from dashboard.number_text import exact_text
from pricing import Market, Option, Trigger


def python_code(option: Option, market: Market) -> str:
    """A script that prints the price that the page shows."""
    names = sorted(["Market", "Option", type(option.trigger).__name__])
    terms = "".join(f"    {term},\n" for term in _terms(option))
    return (
        f"from pricing import {', '.join(names)}, price\n\n"
        f"option = Option(\n{terms})\n"
        f"market = {_literal(market)}\n\n"
        "quote = price(option, market)\n"
        "print(quote.value)\n"
    )


def _terms(part: Any) -> list[str]:
    given = ((field, getattr(part, field.name)) for field in fields(part))
    return [
        f"{field.name}={_literal(value)}"
        for field, value in given
        if field.default is MISSING or value != field.default
    ]


def _literal(value: Any) -> str:
    if isinstance(value, Trigger | Market):
        return f"{type(value).__name__}({', '.join(_terms(value))})"
    if isinstance(value, str):
        return f'"{value}"'
    return exact_text(value).replace("/", " / ")
