"""From the text of a bond's controls to the bond, and from its link to that text.

A bond's link holds its terms as they were written, so "daily" and "15 of 30" keep their meaning.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any
from urllib.parse import parse_qsl

from dashboard.state.contract import Contract, Parsed, Texts, check_fits_a_link
from dashboard.state.number_text import box_text
from dashboard.state.presets import BOND_PRESETS
from dashboard.state.relative import DATE_FIELDS, relative_text
from pricing import BOND_FIELDS, Field, InvalidInputError
from pricing.book import Fixings, is_empty, parse_field, read_bond

ON_THE_PAGE = "On the page"
"""The section of a field whose control stands beside its results, and not in the panel."""

_DAILY = "daily"
_EXAMPLE = dict(parse_qsl(next(iter(BOND_PRESETS.values())).query))


@cache
def bond_fields() -> dict[str, Field]:
    """The fields that have a control."""
    closes = replace(BOND_FIELDS["observations"], default=_DAILY)
    quoted = replace(BOND_FIELDS["bond_price"], section=ON_THE_PAGE)
    return BOND_FIELDS | {"observations": closes, "bond_price": quoted} | DATE_FIELDS


def read_bond_texts(state: Texts) -> Parsed:
    """A state with no conversion price is the opening bond, with whatever terms it changes."""
    parsed = Parsed(fields=bond_fields())
    state = state if "conversion_price" in state else {**_EXAMPLE, **state}
    for name, field in parsed.fields.items():
        parsed.texts[name] = state.get(name, _EXAMPLE[name] if field.required else _usual(field))
        try:
            _read_field(parsed, field)
        except InvalidInputError as problem:
            parsed.problems[name] = problem.message
    if not parsed.problems:
        try:
            parsed.contract = _contract(parsed)
        except InvalidInputError as problem:
            parsed.problems[problem.field] = problem.message
    return parsed


def texts_of_link(terms: dict[str, str], dropped: list[str]) -> dict[str, str]:
    """The text of each control. A term that is wrong is left out, and `dropped` says why."""
    terms = {name: text for name, text in terms.items() if _says_something(name, text)}
    while (parsed := read_bond_texts(terms)).contract is None:
        dropped.extend(parsed.problems.values())
        blamed = parsed.problems.keys() & terms.keys()
        clauses = tuple(name.partition("_")[0] for name in parsed.problems)
        related = {name for name in terms if name.startswith(clauses)}
        wrong = blamed or related or parsed.relative.keys() & terms.keys() or terms.keys()
        terms = {name: text for name, text in terms.items() if name not in wrong}
    return {name: _usual(field) for name, field in parsed.fields.items()} | dict(
        parsed.contract.dated
    )


def _written_terms(parsed: Parsed) -> dict[str, str]:
    """The text of each term that is not at its default."""
    texts = parsed.texts | _exact_texts(parsed) | parsed.relative
    return {
        name: text.strip()
        for name, text in texts.items()
        if text.strip() != _usual(parsed.fields[name]) and not is_empty(text)
    }


def _usual(field: Field) -> str:
    return box_text(field.name, field.default)


def _says_something(name: str, text: str) -> bool:
    """Whether to keep a link's term. An empty term is dropped if its field has a default."""
    return not is_empty(text) or bond_fields()[name].default is None


def _exact_texts(parsed: Parsed) -> dict[str, str]:
    """Return each value as its box shows it, such as 30% for a link's volatility of 0.3."""
    is_dated = "maturity" in parsed.relative
    return {
        name: box_text(name, value)
        for name, value in parsed.values.items()
        if value is not None and not (is_dated and parsed.fields[name].unit in ("years", "times"))
    }


def _read_field(parsed: Parsed, field: Field) -> None:
    name, text = field.name, parsed.texts[field.name]
    if (relative := relative_text(name, text)) is not None:
        parsed.relative |= {name: relative} if relative not in ("", field.default) else {}
        return
    value = parse_field(name, text)
    if value is None and (field.required or field.default is not None):
        raise InvalidInputError(name, f"{name} is empty. {field.limit.remedy}")
    if name == "recent" and value:
        check_fits_a_link(name, value)
    (parsed.in_fixings if isinstance(value, Fixings) else parsed.values)[name] = value


def _contract(parsed: Parsed) -> Contract:
    written = _written_terms(parsed)
    bond, market, notes = read_bond(written)
    contract = Contract(bond, market, written)
    record: Mapping[str, Any] = contract.record
    parsed.values |= {name: record.get(name) for name in BOND_FIELDS if name not in parsed.values}
    parsed.notes = notes if parsed.relative else ()
    return contract
