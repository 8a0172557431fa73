"""A contract as the Python that prices it."""

import json
from dataclasses import MISSING, fields, is_dataclass
from typing import Any

from dashboard.state.contract import Texts
from dashboard.state.number_text import exact_text
from pricing import BlackScholes, Convertible, Market, Option, to_record


def python_code(held: Option | Convertible, market: Market, dated: Texts | None = None) -> str:
    """A script that prints the price that the page shows. Dates are read as a record's are."""
    if isinstance(held, Convertible):
        name, has_dates = "bond", "valuation_date" in (dated or {})
        opening = (
            _parsed(dict(dated or {}), name, "parse_bond") if has_dates else _built(held, market)
        )
    else:
        name, record = "option", to_record(held, market) | dict(dated or {})
        opening = _parsed(record, name, "parse_record") if dated else _built(held, market)
    return f"{opening}\n\nquote = price({name}, market)\nprint(quote.value)\n"


def _parsed(record: dict[str, Any], name: str, parser: str) -> str:
    terms = "".join(f'    "{key}": {_literal(value)},\n' for key, value in record.items())
    return (
        f"from pricing import {parser}, price\n\n"
        f"record = {{\n{terms}}}\n"
        f"{name}, market = {parser}(record)"
    )


def _built(held: Option | Convertible, market: Market) -> str:
    parts: list[Any] = [held, market, *([] if market.model == BlackScholes() else [market.model])]
    parts += [held.trigger] if isinstance(held, Option) else []
    names = sorted(type(part).__name__ for part in parts)
    terms = "".join(f"    {term},\n" for term in _terms(held))
    return (
        f"from pricing import {', '.join(names)}, price\n\n"
        f"{'option' if isinstance(held, Option) else 'bond'} = {type(held).__name__}(\n{terms})\n"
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
