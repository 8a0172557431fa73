"""How a request wants its trades priced: the query, and a record's own choice of method."""

import reprlib
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any

from werkzeug.datastructures import MultiDict

from pricing import AUTO, METHODS, AnyMethod, Grid, InvalidInputError, checked_choice, resolve
from pricing.book import DAYS_PER_YEAR, Conventions, Instructions, Remedies, assignments


def settings_of(method: Any) -> dict[str, Any]:
    return {field.name: getattr(method, field.name) for field in fields(method)}


EVERY_METHOD: dict[str, Any] = {**METHODS, Grid.name: Grid()}
"""The methods of options and of bonds, by name. monte_carlo values both."""
SETTINGS = tuple(
    dict.fromkeys(name for method in EVERY_METHOD.values() for name in settings_of(method))
)
METHOD_KEYS = ("method", *SETTINGS)
_SWITCH = {"true": True, "1": True, "false": False, "0": False}
SWITCHES = ("greeks", "trigger", "strict")
BOOK_TERMS = ("valuation_date", "calendar")
_REPEATABLE = ("map", "set")
_MOST_REPEATS = 100
_REMEDIES = Remedies(
    "map={heading}={field} in the query", "set={field}=VALUE in the query", "the query"
)


@dataclass(frozen=True)
class Options:
    method: AnyMethod
    greeks: bool
    conventions: Conventions
    trigger: bool
    instructions: Instructions


def read_query(query: MultiDict[str, str], also: Collection[str] = ()) -> Options:
    once = (*METHOD_KEYS, *SWITCHES, *BOOK_TERMS, "days_per_year", "date_order", *also)
    for key, texts in query.lists():
        if len(texts) > (1 if key in once else _MOST_REPEATS if key in _REPEATABLE else 0):
            fault = "is given too often" if key in (*once, *_REPEATABLE) else "is not a parameter"
            raise InvalidInputError(
                key[:40],
                f"{reprlib.repr(key)} {fault}. Give any of {', '.join(once)}, once, "
                f"or map or set up to {_MOST_REPEATS} times.",
            )
    greeks, trigger, strict = (
        _SWITCH[checked_choice(key, query.get(key, "false").lower(), _SWITCH)] for key in SWITCHES
    )
    days = _typed(query.get("days_per_year", DAYS_PER_YEAR))
    conventions = Conventions(days, date_order=query.get("date_order", ""))
    terms = [*query.getlist("set"), *(f"{key}={query[key]}" for key in BOOK_TERMS if key in query)]
    mapping, defaults = assignments("map", query.getlist("map")), assignments("set", terms)
    instructions = Instructions(mapping, defaults, strict, _REMEDIES)
    return Options(chosen_method(query, AUTO), greeks, conventions, trigger, instructions)


def chosen_method(given: Mapping[str, Any], default: AnyMethod) -> AnyMethod:
    """Return the method and settings that the keys of `given` ask for, or else `default`."""
    name = given.get("method")
    method: Any = default if name in (None, "") else name
    if not isinstance(method, Grid):
        method = Grid() if method == Grid.name else resolve(method)
    settings = {key: _typed(given[key]) for key in SETTINGS if given.get(key) not in (None, "")}
    for key in settings:
        if method is None or key not in settings_of(method):
            takers = " or ".join(name for name, m in EVERY_METHOD.items() if key in settings_of(m))
            own = method.name if method else AUTO
            raise InvalidInputError(key, f"{key} is no setting of {own}. Set method to {takers}.")
    if settings:
        return replace(method, **settings)
    return method or AUTO


def _typed(given: Any) -> Any:
    """Turn a setting into a number or a boolean. A query holds only text, and JSON may say 1e6."""
    if isinstance(given, str):
        if given in ("true", "false"):
            return _SWITCH[given]
        with suppress(ValueError):
            return int(given) if given.isdigit() else _typed(float(given))
    return int(given) if isinstance(given, float) and given.is_integer() else given
