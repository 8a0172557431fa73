"""How a request wants its trades priced: the query, and a record's own choice of method."""

import reprlib
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any

from werkzeug.datastructures import MultiDict

from pricing import AUTO, METHODS, InvalidInputError, Method, checked_choice, resolve
from pricing.book import DAYS_PER_YEAR, Conventions


def settings_of(method: Any) -> dict[str, Any]:
    return {field.name: getattr(method, field.name) for field in fields(method)}


SETTINGS = tuple(dict.fromkeys(name for method in METHODS.values() for name in settings_of(method)))
METHOD_KEYS = ("method", *SETTINGS)
_SWITCH = {"true": True, "1": True, "false": False, "0": False}


@dataclass(frozen=True)
class Options:
    method: str | Method
    greeks: bool
    conventions: Conventions
    trigger: bool = False


def read_query(query: MultiDict[str, str], also: Collection[str] = ()) -> Options:
    known = (*METHOD_KEYS, "greeks", "trigger", "days_per_year", *also)
    for key, texts in query.lists():
        if key not in known or len(texts) > 1:
            fault = "is given twice" if key in known else "is not a parameter"
            raise InvalidInputError(
                key[:40], f"{reprlib.repr(key)} {fault}. Give any of {', '.join(known)}, once."
            )
    greeks, trigger = (
        _SWITCH[checked_choice(key, query.get(key, "false").lower(), _SWITCH)]
        for key in ("greeks", "trigger")
    )
    days = _typed(query.get("days_per_year", DAYS_PER_YEAR))
    return Options(chosen_method(query, AUTO), greeks, Conventions(days), trigger)


def chosen_method(given: Mapping[str, Any], default: str | Method) -> str | Method:
    """The method and settings that the keys of `given` ask for, or else `default`."""
    name = given.get("method")
    method: Any = resolve(default if name in (None, "") else name)
    settings = {key: _typed(given[key]) for key in SETTINGS if given.get(key) not in (None, "")}
    for key in settings:
        if method is None or key not in settings_of(method):
            takers = " or ".join(name for name, m in METHODS.items() if key in settings_of(m))
            own = method.name if method else AUTO
            raise InvalidInputError(key, f"{key} is no setting of {own}. Set method to {takers}.")
    if settings:
        return replace(method, **settings)
    return method or AUTO


def _typed(given: Any) -> Any:
    """A query holds only text, and JSON may spell a whole number 1e6."""
    if isinstance(given, str):
        if given in ("true", "false"):
            return _SWITCH[given]
        with suppress(ValueError):
            return int(given) if given.isdigit() else _typed(float(given))
    return int(given) if isinstance(given, float) and given.is_integer() else given
