"""A priced book as rows of text, each cell with its rank in its column, for the browser to hold."""

import math
import re
from functools import cache
from typing import Any
from urllib.parse import urlencode

from dash import get_relative_path

from dashboard.components.words import signed, significant
from dashboard.state.number_text import link_text
from pricing import FIELDS, fields_of
from pricing.book import ANY_FIELD, OK, POSITION_VALUE

Column = dict[str, Any]
"""A column of the table: its `name`, its `cells` as text and its `className`.

It also has `keys` if it is not sorted by its text, and `reading` if it is a column of the file
whose heading does not say how it was read.
"""

_fields_of = cache(fields_of)
_BOND_FORMS = {
    "call_chance": ".0%",
    "closes_to_go": ",.0f",
    "parity": ",.2f",
    "premium": ",.1%",
    "bond_floor": ",.2f",
    "yield": ".2%",
    "implied_vol": ".1%",
}
_FIGURE_SPACE = "\u2007"  # as wide as a digit


def book_table(grid: dict[str, Any]) -> dict[str, Any]:
    """Turn the result of `as_grid` into the columns and rows that the browser sorts and pages."""
    columns = _columns(grid)
    cells = zip(*(column["cells"] for column in columns), strict=True)
    ranks = zip(*(_ranks(column.get("keys") or column["cells"]) for column in columns), strict=True)
    doubtful = set(grid["doubtful"])
    rows = [
        {
            "cells": texts,
            "ranks": places,
            "refused": status != OK,
            "doubtful": row in doubtful,
            "alerts": grid["alerts"][row],
            "link": _bond_link(grid, row)
            if grid["is_bonds"]
            else None
            if status == "invalid"
            else _link(grid, row),
        }
        for row, (texts, places, status) in enumerate(
            zip(cells, ranks, grid["results"]["status"], strict=True)
        )
    ]
    head = [[column["name"], column["className"], column.get("reading")] for column in columns]
    marks = [mark for mark in ("refused", "doubtful") if any(row[mark] for row in rows)]
    return {"columns": head, "rows": rows, "marks": marks}


def first_order(grid: dict[str, Any], table: dict[str, Any]) -> dict[str, int]:
    """The column to sort by, and which way. Bonds that are nearest to a call come first."""
    if not grid["is_bonds"]:
        return {}
    has_chances = any(chance is not None for chance in grid["results"]["call_chance"])
    name, sign = ("call_chance", -1) if has_chances else ("closes_to_go", 1)
    return {
        "by": [style for _, style, _ in table["columns"]].index(f"num book-{name}"),
        "sign": sign,
    }


def _ranks(keys: list[Any]) -> list[int | None]:
    """Each key's place in order, with "row 9" before "row 10". An empty cell has none."""

    def natural(key: Any) -> Any:
        if not isinstance(key, str):
            return key
        return re.sub(r"\d+", lambda digits: digits[0].zfill(20), key.casefold())

    places = {key: place for place, key in enumerate(sorted({*keys} - {None, ""}, key=natural))}
    return [places.get(key) for key in keys]


def _columns(grid: dict[str, Any]) -> list[Column]:
    """Return the table's columns. Results come first, so that a narrow screen shows them."""
    results = dict(grid["results"])
    price, error, method, status, message = (
        results.pop(name) for name in ("price", "error", "method", "status", "message")
    )
    pairs = zip(grid["given"], grid["readings"], strict=True)
    given = [column | read for column, read in pairs if any(column["cells"])]
    label = [given.pop(0)] if given and given[0]["field"] is None else []
    # A row's alerts go with the row, so its cell holds the rest of its message.
    notes = [
        text.removeprefix(" ".join(alerts)).strip()
        for text, alerts in zip(message, grid["alerts"], strict=True)
    ]
    messages = [_column("message", notes, "book-message") | {"keys": message}] * any(message)
    refusals = grid["doubtful"] or any(word != OK for word in status)
    positions = []
    if (values := results.pop(POSITION_VALUE, None)) is not None:
        errors = [
            v and p and e and abs(v / p) * e for v, p, e in zip(values, price, error, strict=True)
        ]
        positions.append(_number(POSITION_VALUE, values, errors, 8))
    figures = [_figure(name, results.pop(name)) for name in _BOND_FORMS if name in results]
    greeks = [name for name in results if not name.endswith("_error")]
    return [
        _column("row", grid["lines"], "num"),
        *(_own(column, grid["terms"]) for column in label),
        _number("price", price, error, 8),
        _column("error", list(map(_error, error)), "num muted") | {"keys": error},
        *positions,
        *figures,
        _column("status", status, "book-status"),
        *(messages if refusals else []),
        _column("method", method),
        *(_number(name, results[name], results[f"{name}_error"], 5) for name in greeks),
        *(_own(column, grid["terms"]) for column in given),
        *([] if refusals else messages),
    ]


def _column(name: str, cells: list[Any], style: str = "") -> Column:
    return {"name": name or "(no name)", "cells": cells, "className": style}


def _own(given: dict[str, Any], terms: dict[str, list[Any]]) -> Column:
    """Return one of the file's columns. It sorts by the values read, so 10d comes before 1m."""
    read = terms.get(given["field"], [])
    reading = given["reading"] or "not read"
    told = {} if reading == given["name"].strip().lower() else {"reading": reading}
    if not any(isinstance(value, int | float) for value in read):
        return _column(given["name"], given["cells"]) | told
    return _column(given["name"], given["cells"], "num") | told | {"keys": read}


def _number(name: str, values: list[Any], errors: list[Any], digits: int) -> Column:
    cells = [_supported(value, error, digits) for value, error in zip(values, errors, strict=True)]
    return _column(name, _aligned(cells), f"num book-{name}") | {"keys": values}


def _figure(name: str, values: list[Any]) -> Column:
    form = _BOND_FORMS[name]
    cells = ["" if value is None else signed(value, form) for value in values]
    return _column(name, cells, f"num book-{name}") | {"keys": values}


def _aligned(numbers: list[str]) -> list[str]:
    """Pad numbers on the right, so that their decimal points line up."""
    tails = [len(number) - len(number.partition(".")[0]) for number in numbers]
    longest = max(tails, default=0)
    return [n and n + _FIGURE_SPACE * (longest - t) for n, t in zip(numbers, tails, strict=True)]


def _supported(value: float | None, error: float | None, most: int) -> str:
    if value is None:
        return ""
    if value and error:
        known = math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 2
        most = min(max(known, 1), most)
    return significant(value, most)


def _error(error: float | None) -> str:
    if not error:
        return "" if error is None else "0"
    return f"±{significant(error, 1 if error < 1e-3 else 2)}"


def _bond_link(grid: dict[str, Any], row: int) -> str | None:
    """Link a row to the Convertible page, which supplies a missing volatility or rate."""
    terms = grid["bonds"] and grid["bonds"][row]
    if not terms or "spot" not in terms:
        return None
    given = {n: link_text(v) for n, v in terms.items() if v != ANY_FIELD[n].default}
    written = grid["written"][row]
    if "convert_from" in written and terms["call_from"] == terms["convert_from"]:
        given["call_from"] = written["convert_from"]  # A vendor's list leaves it to be assumed.
    return f"{get_relative_path('/convertible')}?{urlencode(given | written)}"


def _link(grid: dict[str, Any], row: int) -> str:
    terms = grid["terms"]
    kind, model, payoff = (
        (name in terms and terms[name][row]) or FIELDS[name].default
        for name in ("kind", "model", "payoff")
    )
    used = (name for name in _fields_of(kind, model, payoff) if name in terms)
    record = {name: link_text(terms[name][row]) for name in used if terms[name][row] is not None}
    record |= {n: t for n, t in grid["written"][row].items() if n in record or n not in FIELDS}
    return f"{get_relative_path('/')}?{urlencode(record)}"
