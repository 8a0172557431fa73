"""A contract as the Python that prices it."""

from dataclasses import MISSING, fields, is_dataclass
from typing import Any

from dashboard.state.number_text import exact_text
from pricing import BlackScholes, Market, Option


def python_code(option: Option, market: Market) -> str:
    """A script that prints the price that the page shows."""
    model = [] if market.model == BlackScholes() else [market.model]
    names = sorted(type(part).__name__ for part in (option, option.trigger, market, *model))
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
    if is_dataclass(value):
        return f"{type(value).__name__}({', '.join(_terms(value))})"
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, tuple):
        return f"[{', '.join(map(_literal, value))}]"
    return exact_text(value).replace("/", " / ")
