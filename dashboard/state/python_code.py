"""A contract as the Python that prices it."""

import json
from dataclasses import MISSING, fields, is_dataclass
from typing import Any

from dashboard.state.contract import Texts
from dashboard.state.number_text import exact_text
from pricing import BlackScholes, Market, Option, to_record


def python_code(option: Option, market: Market, dated: Texts | None = None) -> str:
    """A script that prints the price that the page shows. Dates are read as a record's are."""
    opening = (
        _from_dates(to_record(option, market) | dict(dated)) if dated else _built(option, market)
    )
    return f"{opening}\n\nquote = price(option, market)\nprint(quote.value)\n"


def _from_dates(record: dict[str, Any]) -> str:
    terms = "".join(f'    "{name}": {_literal(value)},\n' for name, value in record.items())
    return (
        "from pricing import parse_record, price\n\n"
        f"record = {{\n{terms}}}\n"
        "option, market = parse_record(record)"
    )


def _built(option: Option, market: Market) -> str:
    model = [] if market.model == BlackScholes() else [market.model]
    names = sorted(type(part).__name__ for part in (option, option.trigger, market, *model))
    terms = "".join(f"    {term},\n" for term in _terms(option))
    return (
        f"from pricing import {', '.join(names)}, price\n\n"
        f"option = Option(\n{terms})\n"
        f"market = {_literal(market)}"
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
        return json.dumps(value)
    if isinstance(value, bool):
        return repr(value)
    if isinstance(value, tuple):
        return f"[{', '.join(map(_literal, value))}]"
    return exact_text(value).replace("/", " / ")
