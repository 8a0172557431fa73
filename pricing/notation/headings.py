"""Which field a column's heading or a record's key gives, and in what unit."""

import difflib
import re
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from pricing.contracts.fields import LEVEL_FIELDS
from pricing.notation.schema import ANY_FIELD, BONDS, DATED, OPTIONS, Schema
from pricing.notation.vocabulary import HEADING_FILLERS, UNITS, spellings
from pricing.notation.words import LONGEST_NAME, normalized, words_of

UNIT_NAMED = {
    normalized(word): unit for unit, listed in UNITS.items() for word in spellings(listed)
}
TIME_UNITS = ("years", "months", "weeks", "days", "trading days", "calendar days")
LEVEL_UNITS = ("%", "% of spot", "% of strike")
DATE_ORDERS = ("dmy", "mdy")
PERCENT_UNITS = ("rate", "rates", "share", "number")
"""A field with one of these units is a decimal that may be written as a percentage."""

_WITH_UNIT = re.compile(r"(.+?)(?:in)?(years|yrs|months|weeks|days|%|pct|percent)")
_FILLERS = frozenset(spellings(HEADING_FILLERS))
_EXPIRY = ("expiry", "expirydate")


class Heading(NamedTuple):
    """The field that a column or key gives, and the unit of its bare numbers, as in "T (days)"."""

    field: str
    unit: str = ""


class _Names(NamedTuple):
    """A schema's headings, each keyed by its normalized spelling.

    `exact` gives the field of a name or an alias. `guessed` gives the fields that a heading may
    stand for, each with a rank. `timed` and `percent` give the field of each of the schema's
    `timed_headings` and `percent_headings`.
    """

    exact: dict[str, str]
    guessed: dict[str, dict[str, int]]
    timed: dict[str, str]
    percent: dict[str, str]


@lru_cache(maxsize=4)
def _names_of(schema: Schema, fields: tuple[str, ...]) -> _Names:
    names = _Names({}, {}, {}, {})
    for name in fields:
        field = schema.fields[name]
        exact = (name, *field.aliases)
        names.exact.update(dict.fromkeys(map(normalized, exact), name))
        others = spellings(schema.headings[name]) if name in schema.headings else []
        for rank, other in enumerate((*field.loose_aliases, *exact, *others)):
            names.guessed.setdefault(normalized(other), {}).setdefault(name, rank)
    for found, listing in (
        (names.timed, schema.timed_headings),
        (names.percent, schema.percent_headings),
    ):
        for name, listed in listing.items():
            found.update(dict.fromkeys(map(normalized, spellings(listed)), name))
    return names


def _names(schema: Schema) -> _Names:
    """Return the schema's headings. They are cached by its fields, which a program may add to."""
    return _names_of(schema, tuple(schema.fields))


def units_of(name: str) -> tuple[str, ...]:
    """Return the units that a heading can give this field."""
    unit = ANY_FIELD[name].unit
    orders = DATE_ORDERS if name in DATED or unit in ("date", "dates", "times") else ()
    if unit in ("years", "times"):
        return TIME_UNITS + ("fixings",) * (name != "maturity" and unit == "years") + orders
    if name == "observations":
        return ("frequency",)
    if name in LEVEL_FIELDS:
        return LEVEL_UNITS[:2] if name == "strike" else LEVEL_UNITS
    return ("%", "bp") if unit in PERCENT_UNITS else orders


def field_named(name: object, schema: Schema = OPTIONS) -> str | None:
    """Return the field whose name or alias is `name`, in any letter case, or None."""
    key = normalized(name)
    return "maturity" if key in _EXPIRY else _names(schema).exact.get(key)


def exact_headings(names: Iterable[object], schema: Schema) -> list[Heading | None]:
    """Return for each heading the field that it names exactly, perhaps with a unit, or None."""
    known, _, _, percent = _names(schema)

    def heading(key: str) -> Heading | None:
        if key in known:
            return Heading(known[key])
        if key in percent:
            return Heading(percent[key], "%")
        if (match := _WITH_UNIT.fullmatch(key)) and (field := known.get(match[1])):
            unit = UNIT_NAMED[match[2]]
            if unit in units_of(field) and field not in LEVEL_FIELDS:
                return Heading(field, unit)
        return None

    return [heading(normalized(name)) for name in names]


def guessed_headings(name: object, schema: Schema) -> dict[Heading, int]:
    """Return the fields that a heading may stand for, each with a rank.

    Among the headings of one field, a lower rank is likelier.
    """
    return _guessed(str(name)[:LONGEST_NAME], schema, tuple(schema.fields))


@lru_cache(maxsize=1024)
def _guessed(name: str, schema: Schema, fields: tuple[str, ...]) -> dict[Heading, int]:
    names = _names_of(schema, fields)
    words = ["days", "to", "expiry"] if normalized(name) == "dte" else words_of(name)
    for unit, rest in _without_unit(words):
        plain = "".join(word for word in rest if word not in _FILLERS)
        ranks = names.guessed.get("".join(rest)) or names.guessed.get(plain) or {}
        if not ranks and rest:  # a name and then its symbol, as in "Strike (K)"
            named, symbol = (names.guessed.get("".join(p), {}) for p in (rest[:-1], rest[-1:]))
            ranks = {field: rank for field, rank in named.items() if field in symbol}
        if unit in (*TIME_UNITS, "fixings") and plain in names.timed:
            ranks = {names.timed[plain]: len(names.guessed)}
        if unit in TIME_UNITS and plain in ("", "n"):  # the unit is the name, as in "Days"
            ranks = names.guessed.get("".join(words), {})
        found = {Heading(f, unit): r for f, r in ranks.items() if unit in ("", *units_of(f))}
        if found:
            return found
    return {}


def unit_in(name: object, field: str) -> str:
    """Return the unit of `field` that a heading states in any known language, or ""."""
    units = (unit for unit, _ in _without_unit(words_of(name)))
    return next((unit for unit in units if unit in units_of(field)), "")


def _without_unit(words: list[str]) -> Iterator[tuple[str, list[str]]]:
    """Yield each unit among `words`, the longest first, with the words that remain.

    The last item has no unit, and all the words.
    """
    for length in range(min(len(words), 4), 0, -1):
        for start in range(len(words) - length, -1, -1):
            key, rest = "".join(words[start : start + length]), words[start + length :]
            is_initial = len(key) == 1 and key.isascii() and key != "%"
            if key in UNIT_NAMED and not (is_initial and (rest or not start)):
                yield UNIT_NAMED[key], words[:start] + rest
    yield "", words


def fields_named(names: Iterable[object], schema: Schema) -> list[str | None]:
    """Return the likeliest field of each heading, judged without its column's values."""
    names = list(names)
    found = zip(exact_headings(names, schema), names, strict=True)
    headings = (exact or next(iter(guessed_headings(name, schema)), None) for exact, name in found)
    return [heading and heading.field for heading in headings]


def misspelt_field(name: object, absent: Collection[str], schema: Schema) -> str | None:
    """Return the absent field of whose name or alias `name` seems to be a misspelling."""
    key = normalized(name)
    fields = {word: field for word, field in _names(schema).exact.items() if field in absent}
    # A column such as window_id is no attempt at window2.
    words = [w for w in fields if len(w) > 3 and (w[-1] != "2" or re.search("2|two|second", key))]
    close = difflib.get_close_matches(key, words, n=1, cutoff=0.8)
    slips = (word for word in fields if len(word) > 2 and sorted(word) == sorted(key))
    return next((fields[word] for word in (*close, *slips)), None)


def schema_of(names: Iterable[object], given: Collection[str] = ()) -> Schema:
    """Return `BONDS` or `OPTIONS`, by these headings and the fields that the user has `given`.

    A bond has a conversion price. So may an option, but that also has a knock, or a barrier and a
    window.
    """
    names = [*names, *given]
    of_options = set(fields_named(names, OPTIONS))
    is_option = {"barrier", "window"} <= of_options or "knock" in of_options
    return BONDS if "conversion_price" in fields_named(names, BONDS) and not is_option else OPTIONS
