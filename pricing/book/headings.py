"""Which field a column's heading or a record's key gives."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from pricing.contracts.fields import FIELDS

_LONGEST_NAME = 60
_WITH_UNIT = re.compile(r"(.+?)(?:in)?(years|yrs|months|weeks|days|%|pct|percent)")


class Heading(NamedTuple):
    """The field that a column or key gives, and the unit of its bare numbers, as in "T (days)"."""

    field: str
    unit: str = ""


def squeezed(name: object) -> str:
    """`name` without case, spaces or punctuation."""
    text = unicodedata.normalize("NFKC", str(name)[:_LONGEST_NAME]).casefold()
    return re.sub(r"[^\w%]|_", "", text)


@lru_cache(maxsize=2)
def _spellings(fields: tuple[str, ...]) -> tuple[dict[str, str], dict[str, str]]:
    """The field for each squeezed name or alias, and for each loose alias."""
    firm = {squeezed(alias): name for name in fields for alias in (name, *FIELDS[name].aliases)}
    return firm, {squeezed(alias): name for name in fields for alias in FIELDS[name].loose_aliases}


def _heading(name: object, known: dict[str, str]) -> Heading | None:
    key = squeezed(name)
    if key in known:
        return Heading(known[key])
    if (match := _WITH_UNIT.fullmatch(key)) and (field := known.get(match[1])):
        in_time = match[2].endswith("s")
        if FIELDS[field].unit in (("years",) if in_time else ("rate", "number")):
            return Heading(field, match[2] if in_time else "%")
    return None


def field_named(name: object) -> str | None:
    """The field that `name` or an alias stands for, in any letter case."""
    return _spellings(tuple(FIELDS))[0].get(squeezed(name))


def headings(names: Iterable[object]) -> list[Heading | None]:
    """What each of a table's columns, or a record's keys, gives. None marks a user's own."""
    names, (known, loose) = list(names), _spellings(tuple(FIELDS))
    firm = [_heading(name, known) for name in names]
    given = {heading.field for heading in firm if heading}
    loose = {alias: field for alias, field in loose.items() if field not in given}
    return [heading or _heading(name, loose) for heading, name in zip(firm, names, strict=True)]


def lookalikes(names: Iterable[object]) -> dict[str, str]:
    """A warning for each absent field that one of `names` seems to be a misspelling of."""
    names = list(names)
    found = headings(names)
    given = {heading.field for heading in found if heading}
    known = _spellings(tuple(FIELDS))[0]
    absent = {word: field for word, field in known.items() if len(word) > 2 and field not in given}
    warnings = {}
    for name, heading in zip(names, found, strict=True):
        if heading is None and (word := _nearest(squeezed(name), absent)):
            field = absent[word]
            warnings[field] = (
                f"The name {str(name)[:_LONGEST_NAME]!r} looks like {field} but is not read. "
                f"Rename it {field} if that is what it holds."
            )
    return warnings


def _nearest(key: str, fields: dict[str, str]) -> str | None:
    """A word that `key` misspells, or the name of an optional field that `key` contains."""
    # A column such as window_id is no attempt at window2.
    words = [word for word in fields if word[-1] != "2" or re.search("2|two|second", key)]
    close = difflib.get_close_matches(key, words, n=1, cutoff=0.8)
    slips = (word for word in words if sorted(word) == sorted(key))
    optional = (word for word in words if not FIELDS[fields[word]].required)
    inside = (word for word in optional if len(word) > 5 and word in key)
    return next(iter([*close, *slips, *inside]), None)
