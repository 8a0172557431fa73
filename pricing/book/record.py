"""The trade record: the flat set of names in a row of a file, a link or an API call."""

import dataclasses
import reprlib
from collections.abc import Mapping
from typing import Any

from pricing.book.fields import FIELDS, REQUIRED, USED, headings
from pricing.book.values import OPTIONS, USUAL, Conventions, parse_field
from pricing.errors import InvalidInputError
from pricing.market import Market
from pricing.option import Option, rolling_without_fixings
from pricing.triggers import TRIGGERS

__all__ = ["parse_field", "parse_record", "to_record"]


def parse_record(
    record: Mapping[str, object], conventions: Conventions = USUAL
) -> tuple[Option, Market]:
    """The contract that `record` describes, or `InvalidInputError` for its first bad field.

    Keys that are not fields, and fields that the kind does not use, are not read.
    """
    found = list(zip(headings(record), record.items(), strict=True))

    def read(field: str, required: bool) -> Any:
        given = {
            key: value
            for heading, (key, cell) in found
            if heading and heading.field == field
            if (value := parse_field(field, cell, conventions, heading.unit)) is not None
        }
        if len(set(given.values())) > 1:
            raise given_twice(field, list(given))
        if required and not given:
            raise missing(field)
        return next(iter(given.values()), None)

    kind = read("kind", required=True)
    terms = {field: read(field, field in REQUIRED[kind]) for field in USED[kind]}

    def own(cls: Any) -> dict[str, Any]:
        names = (field.name for field in dataclasses.fields(cls))
        return {name: terms[name] for name in names if terms.get(name) is not None}

    trigger = TRIGGERS[kind]
    return Option(trigger=trigger(**own(trigger)), **own(Option)), Market(**own(Market))


def to_record(option: Option, market: Market) -> dict[str, Any]:
    """The record that `parse_record` reads back as this contract, without its empty fields."""
    terms = {"kind": option.trigger.kind, **vars(option), **vars(option.trigger), **vars(market)}
    if isinstance(option.observations, float):
        terms["observations"] = int(option.observations)
    return {name: terms[name] for name in FIELDS if terms.get(name) is not None}


def missing(field: str) -> InvalidInputError:
    """The error for a required field that is empty or absent."""
    if field == "observations":
        return rolling_without_fixings()
    remedy = "Give a value"
    if field in OPTIONS:
        *others, last = OPTIONS[field]
        remedy = f"Choose {', '.join(others)} or {last}"
    return InvalidInputError(field, f"{field} is missing. {remedy}.")


def given_twice(field: str, names: list[Any]) -> InvalidInputError:
    """The error for a field that several columns or keys give differently."""
    shown = " and ".join(reprlib.repr(name) for name in names[:2])
    return InvalidInputError(
        field, f"{field} is given differently by {shown}. Rename or remove one of them."
    )
