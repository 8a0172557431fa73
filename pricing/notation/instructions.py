"""What the user says about a book that its cells do not: columns' meanings, and missing terms."""

import reprlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from pricing.contracts.limits import one_of
from pricing.errors import InvalidInputError
from pricing.notation.headings import (
    UNIT_NAMED,
    Heading,
    field_named,
    schema_of,
    unit_in,
    units_of,
)
from pricing.notation.schema import OPTIONS, Schema
from pricing.notation.words import normalized

_UNREAD = ("", "none", "ignore", "skip")
_MOST_QUOTED = 20


class Remedies(NamedTuple):
    """What a message tells the user of one interface to write.

    `mapping` maps a {heading} to a {field}, `default` gives a {field} a value, and `today` gives
    the valuation date.
    """

    mapping: str
    default: str
    today: str


COMMAND = Remedies('--map "{heading}={field}"', "--set {field}=VALUE", "--valuation-date")


@dataclass(frozen=True)
class Instructions:
    """The user's instructions for reading one book.

    `mapping` goes from a heading, or "#3" for the third column, to a field such as "vol" or "window
    (days)", or to nothing to leave the column unread. `defaults` holds the value of a field in each
    row that has none. `strict` refuses a row that has a warning. `schema` says whether the rows are
    options or bonds.
    """

    mapping: Mapping[Any, str | None] = field(default_factory=dict)
    defaults: Mapping[str, Any] = field(default_factory=dict)
    strict: bool = False
    remedies: Remedies = COMMAND
    schema: Schema = OPTIONS

    def mapped(self, names: Sequence[Any]) -> dict[int, Heading | None]:
        """Return, by its place, what each column that `mapping` names is to be read as."""
        found: dict[int, Heading | None] = {}
        for heading, target in self.mapping.items():
            if not (places := places_named(heading, names)):
                raise InvalidInputError(
                    "map",
                    f"No column is headed {quoted([heading])}. Give the heading first and then "
                    f"the field. The headings are {quoted(names)}.",
                )
            found |= {at: _target(names[at], target or "", self.schema) for at in places}
        return found

    def within(self, names: Sequence[Any]) -> "Instructions":
        """Return a copy that maps only the headings among `names`."""
        kept = {name: to for name, to in self.mapping.items() if places_named(name, names)}
        return replace(self, mapping=kept)

    def for_headings(self, names: Sequence[Any]) -> "Instructions":
        """Return a copy with the schema that these headings call for."""
        targets = [str(to).partition("(")[0] for to in self.mapping.values() if to]
        return replace(self, schema=schema_of(names, [*targets, *self.defaults]))

    def default_cells(self) -> dict[str, Any]:
        """Return `defaults` keyed by the fields' own names, in place of any aliases."""
        return {_field("set", key, self.schema): cell for key, cell in self.defaults.items()}

    def how_to_map(self, heading: object, field: str) -> str:
        return self.remedies.mapping.format(heading=str(heading)[:60], field=field)

    def how_to_set(self, field: str) -> str:
        return self.remedies.default.format(field=field)


NO_INSTRUCTIONS = Instructions()


def assignments(option: str, texts: Iterable[str]) -> dict[str, str]:
    """Read texts such as "vol=25%" as a dict. Only the name may hold an equals sign."""
    found: dict[str, str] = {}
    for text in texts:
        name, sign, value = (part.strip() for part in text.rpartition("="))
        if not sign or not name:
            example = "Their heading=vol" if option == "map" else "vol=25%"
            raise InvalidInputError(option, f"{option} is {quoted([text])}. Write {example!r}.")
        if found.setdefault(name, value) != value:
            raise InvalidInputError(option, f"{option} has {quoted([name])} twice. Give it once.")
    return found


def places_named(heading: object, names: Sequence[Any]) -> list[int]:
    """Return the places of the columns that `heading` names.

    It is tried as an exact heading, then as a number such as "#3", and then without regard to case,
    spaces and punctuation.
    """
    text, key = str(heading).strip(), normalized(heading)
    return (
        [at for at, name in enumerate(names) if str(name).strip() == text]
        or [at for at in range(len(names)) if text == f"#{at + 1}"]
        or [at for at, name in enumerate(names) if key and normalized(name) == key]
    )


def quoted(names: Sequence[Any]) -> str:
    more = len(names) - _MOST_QUOTED
    shown = ", ".join(repr(str(name).strip()[:40]) for name in names[:_MOST_QUOTED])
    return f"{shown} and {more:,} more" if more > 0 else shown


def _target(name: object, target: str, schema: Schema) -> Heading | None:
    """Read a mapping's target. A unit that it does not state is taken from the heading `name`."""
    if normalized(target) in _UNREAD:
        return None
    named, _, stated = target.partition("(")
    field = _field("map", named, schema)
    unit = UNIT_NAMED.get(normalized(stated), stated.strip(" )")) or unit_in(name, field)
    if unit and unit not in units_of(field):
        choices = f"Choose {one_of(units_of(field))}" if units_of(field) else "Leave it out"
        raise InvalidInputError("map", f"{quoted([unit])} is no unit of {field}. {choices}.")
    if not unit and "%" in str(name) and field in schema.terms and not schema.terms[field].choices:
        raise InvalidInputError(
            "map", f"{quoted([name])} is in percent, which {field} cannot be. Convert its values."
        )
    return Heading(field, unit)


def _field(option: str, name: object, schema: Schema) -> str:
    if field := field_named(name, schema):
        return field
    raise InvalidInputError(
        option, f"{reprlib.repr(name)} is not a field. Choose from {', '.join(schema.fields)}."
    )
