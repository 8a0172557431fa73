"""JSON files: a list of flat objects, one object, or one object a line."""

import json
import re
import reprlib
from collections.abc import Iterator
from typing import Any

from pricing.errors import InvalidInputError
from pricing.notation.dates import looks_like_date
from pricing.numerics.interruption import checkpoint
from pricing.tables.source import BookFile, Limits, bad_file

OPENING = re.compile(r'(?:(?:```|//).*\n)*\s*(?:\[\s*[{\]]|\{\s*")')
"""The start of a JSON file.

It allows a comment or a code fence first, so that such a file is refused as JSON and not as CSV.
"""
_UNIX = re.compile(r"-?\d{8,13}")
_BETWEEN = re.compile(r"\s*,?\s*")
_SHAPE = "Give a list with one flat object for each row."


def read_json(text: str, limits: Limits) -> BookFile:
    """Read JSON as a table whose header is the keys, in the order in which they first appear."""
    # Brackets are counted first, because megabytes of them would parse to a hundred times that.
    if text.count("{") + text.count("[") > 3 * limits.rows or text.count(",") > limits.cells:
        raise bad_file(f"The file has too many parts. Give at most {limits.rows:,} flat objects.")
    keys: dict[str, Any] = {}
    size = 0
    for size, record in enumerate(_records(text), 1):
        keys |= record
        limits.check(size, len(keys))
    if not keys:
        raise bad_file(f"The file is empty. {_SHAPE}")
    rows = (
        (number, [record.get(key) for key in keys])
        for number, record in enumerate(_records(text), 1)
    )
    return BookFile(list(keys), rows, size)


def _records(text: str) -> Iterator[dict[str, Any]]:
    for value in _values(text):
        if not isinstance(value, dict):
            raise bad_file(f"The JSON holds {reprlib.repr(value)}, not an object. {_SHAPE}")
        inner = [each for each in value.values() if _is_list_of_objects(each)]
        if len(inner) == len(value) == 1:  # as in {"trades": [...]}
            yield from inner[0]
        elif rows := _by_date(value):
            yield from rows
        elif inner or any(isinstance(each, dict) for each in value.values()):
            raise bad_file(f"The JSON has objects within objects. {_SHAPE}")
        else:
            yield value


def _by_date(value: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the rows of an object whose keys are dates, or of such objects under headings."""
    rows: dict[str, dict[str, Any]] = {}
    for heading, series in [("close", value)] if _is_keyed_by_date(value) else value.items():
        for date, cells in series.items() if _is_keyed_by_date(series) else ():
            cells = cells if isinstance(cells, dict) else {heading: cells}
            if any(isinstance(cell, dict | list) for cell in cells.values()):
                return []
            rows.setdefault(date, {"date": date}).update(cells)
    return list(rows.values())


def _is_keyed_by_date(value: Any) -> bool:
    """Whether the value is an object whose keys are dates, or Unix times as pandas writes them."""
    keys = value if isinstance(value, dict) else ()
    return bool(keys) and all(looks_like_date(key) or _UNIX.fullmatch(key) for key in keys)


def _is_list_of_objects(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def _values(text: str) -> Iterator[Any]:
    """Yield the top-level values one at a time, so that only the text is held whole."""
    decode = json.JSONDecoder(object_pairs_hook=_without_repeats).raw_decode
    at, end = len(text) - len(text.lstrip()), len(text.rstrip())
    if text[at] == "[":
        if text[end - 1] != "]":
            raise bad_file("The JSON is cut short: its list does not end with ].")
        at, end = at + 1, end - 1
    while (gap := _BETWEEN.match(text, at)) and gap.end() < end:
        checkpoint()
        try:
            value, at = decode(text, gap.end())
        except InvalidInputError:
            raise
        except ValueError as cause:
            raise bad_file(f"The file is not valid JSON ({cause}). {_SHAPE}") from None
        except RecursionError:
            raise bad_file(f"The JSON is nested too deeply. {_SHAPE}") from None
        yield value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record:
            raise bad_file(f"An object has the key {reprlib.repr(key)} twice. Remove one.")
        record[key] = value
    return record
