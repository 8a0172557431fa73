"""The fields of the trade record: their names, their other names, and which kind uses which."""

import dataclasses
import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from pricing.market import Market
from pricing.option import Option
from pricing.triggers import TRIGGERS, Rolling

FIELDS = (
    "kind",
    "right",
    "knock",
    "direction",
    "spot",
    "strike",
    "barrier",
    "barrier2",
    "window",
    "window2",
    "elapsed",
    "maturity",
    "rate",
    "dividend",
    "vol",
    "observations",
    "lookback",
    "exercise",
)
LEVELS = ("spot", "strike", "barrier", "barrier2")
DURATIONS = ("window", "window2", "elapsed", "maturity", "lookback")
RATES = ("rate", "dividend", "vol")

ALIASES = {
    "kind": ("trigger_kind", "trigger_type"),
    "right": ("call_put", "put_call"),
    "knock": ("in_out", "knock_type"),
    "direction": ("up_down",),
    "spot": ("S", "S0", "spot_price"),
    "strike": ("K", "strike_price"),
    "barrier": ("L", "H", "barrier1", "barrier_level"),
    "barrier2": ("L2", "H2"),
    "window": ("D", "D1", "window1"),
    "window2": ("D2",),
    "elapsed": ("elapsed_time", "time_elapsed"),
    "maturity": ("T", "time_to_maturity", "time_to_expiry"),
    "rate": ("r", "interest_rate", "risk_free_rate"),
    "dividend": ("q", "div", "dividend_yield", "div_yield", "dividend_rate", "div_rate"),
    "vol": ("sigma", "σ", "volatility"),
    "observations": ("fixings", "obs"),
    "exercise": ("exercise_style", "exercise_type"),
}
LOOSE_ALIASES = {"right": ("type", "option_type"), "maturity": ("expiry", "tenor")}
"""Names that often head a user's own column, so they count only if nothing else gives the field."""

_DECLARED = {
    kind: {f.name: f for cls in (trigger, Option, Market) for f in dataclasses.fields(cls)}
    for kind, trigger in TRIGGERS.items()
}
USED = {
    kind: tuple(name for name in FIELDS if name == "kind" or name in declared)
    for kind, declared in _DECLARED.items()
}
"""The fields that each kind reads."""
DEFAULTS = {
    name: field.default
    for declared in _DECLARED.values()
    for name, field in declared.items()
    if field.default is not dataclasses.MISSING
}
"""What an empty field stands for. A field that is not here must be given."""
REQUIRED = {
    kind: tuple(
        name
        for name in used
        if name not in DEFAULTS or (kind, name) == (Rolling.kind, "observations")
    )
    for kind, used in USED.items()
}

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


def _by_alias(aliases: Mapping[str, tuple[str, ...]]) -> dict[str, str]:
    return {squeezed(alias): field for field, names in aliases.items() for alias in names}


_NAMES = {name: name for name in FIELDS} | _by_alias(ALIASES)
_LOOSE_NAMES = _by_alias(LOOSE_ALIASES)
_WORDS = [name for name in _NAMES if len(name) > 2]


def _heading(name: object, known: dict[str, str]) -> Heading | None:
    key = squeezed(name)
    if key in known:
        return Heading(known[key])
    if (match := _WITH_UNIT.fullmatch(key)) and (field := known.get(match[1])):
        in_time = match[2].endswith("s")
        if field in (DURATIONS if in_time else RATES):
            return Heading(field, match[2] if in_time else "%")
    return None


def field_named(name: object) -> str | None:
    """The field that `name` or an alias stands for, in any letter case."""
    return _NAMES.get(squeezed(name))


def headings(names: Iterable[object]) -> list[Heading | None]:
    """What each of a table's columns, or a record's keys, gives. None marks a user's own."""
    names = list(names)
    firm = [_heading(name, _NAMES) for name in names]
    given = {heading.field for heading in firm if heading}
    loose = {alias: field for alias, field in _LOOSE_NAMES.items() if field not in given}
    return [heading or _heading(name, loose) for heading, name in zip(firm, names, strict=True)]


def lookalikes(names: Iterable[object]) -> dict[str, str]:
    """A warning for each absent field that one of `names` seems to be a misspelling of."""
    names = list(names)
    found = headings(names)
    given = {heading.field for heading in found if heading}
    absent = [word for word in _WORDS if _NAMES[word] not in given]
    warnings = {}
    for name, heading in zip(names, found, strict=True):
        if heading is None and (word := _nearest(squeezed(name), absent)):
            field = _NAMES[word]
            warnings[field] = (
                f"The name {str(name)[:_LONGEST_NAME]!r} looks like {field} but is not read. "
                f"Rename it {field} if that is what it holds."
            )
    return warnings


def _nearest(key: str, words: list[str]) -> str | None:
    """A word that `key` is a slip of the keys from, or an absent default that `key` contains."""
    # A column such as window_id is no attempt at window2.
    words = [word for word in words if word[-1] != "2" or re.search("2|two|second", key)]
    close = difflib.get_close_matches(key, words, n=1, cutoff=0.8)
    slips = (word for word in words if sorted(word) == sorted(key))
    inside = (word for word in words if _NAMES[word] in DEFAULTS and len(word) > 5 and word in key)
    return next(iter([*close, *slips, *inside]), None)
