"""From the text in the control panel to a contract, or to what is wrong with each control."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from dashboard.state.number_text import box_text, rounded_text
from pricing import (
    FIELDS,
    METHODS,
    Field,
    InvalidInputError,
    Market,
    Option,
    fields_of,
    from_record,
    to_record,
    with_terms,
)
from pricing.book import DAYS_PER_YEAR, parse_field

Texts = Mapping[str, str]
"""The text of each control, by its key in the link."""

WATCH = "watch"
"""The panel's switch between a continuous clock and fixings. A link has `observations` instead."""


EXAMPLE = {
    "kind": "consecutive",
    "right": "call",
    "knock": "out",
    "direction": "down",
    "spot": "95",
    "strike": "100",
    "barrier": "90",
    "window": "1/12",
    "window2": "",
    "elapsed": "0",
    "maturity": "1",
    "rate": "10%",
    "dividend": "0%",
    "vol": "25%",
    "exercise": "european",
}
"""What stands for an absent key. Any other field takes its default, or a suggested value."""


@dataclass(frozen=True)
class Contract:
    option: Option
    market: Market

    @property
    def record(self) -> dict[str, Any]:
        return to_record(self.option, self.market)


@dataclass
class Parsed:
    """The controls that apply, each with its text and with either its value or its problem."""

    fields: dict[str, Field] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)
    contract: Contract | None = None


def panel_fields() -> dict[str, Field]:
    """The fields that have a control: all but the choices of one."""
    return {name: field for name, field in FIELDS.items() if len(field.choices) != 1}


def is_level(field: Field) -> bool:
    """Whether it is a price of the underlying, which unlike an amount of cash cannot be 0."""
    return field.unit == "price" and field.limit.low > 0


def read_contract(state: Texts) -> Parsed:
    """Numbers are read as in a link or a file."""
    parsed = Parsed()
    for name in ("kind", "model"):
        _read_field(parsed, FIELDS[name], state)
    kind = parsed.values.get("kind", EXAMPLE["kind"])
    used = fields_of(kind, parsed.values.get("model", FIELDS["model"].default))
    if not used["observations"].required:
        fixings = state[WATCH] == "fixings" if WATCH in state else state.get("observations")
        parsed.texts[WATCH] = "fixings" if fixings else "continuous"
    for name, declared in used.items():
        if name not in parsed.fields and _applies(name, kind, parsed.texts):
            _read_field(parsed, declared, state)
    if not parsed.problems:
        try:
            parsed.contract = Contract(*from_record(parsed.values))
        except InvalidInputError as problem:
            parsed.problems[problem.field] = problem.message
    return parsed


@cache
def opening() -> Parsed:
    """The controls as the dashboard opens."""
    return read_contract({})


def example(**terms: Any) -> Contract:
    """The contract that the dashboard opens on, with some terms changed."""
    usual = read_contract({"kind": terms.pop("kind", "consecutive")}).contract
    assert usual is not None
    return Contract(*with_terms(usual.option, usual.market, **terms))


def _applies(name: str, kind: str, texts: Texts) -> bool:
    if name == "observations":
        return texts.get(WATCH) != "continuous"
    return name != "exercise" or any(kind in m.covers.get("american", ()) for m in METHODS.values())


def _read_field(parsed: Parsed, declared: Field, state: Texts) -> None:
    name = declared.name
    text = state.get(name, EXAMPLE.get(name))
    if text is None:
        text = _suggestion(declared, parsed.values)
    parsed.fields[name], parsed.texts[name] = declared, text
    try:
        value = parse_field(name, text)
        if value is None and not _may_be_empty(declared):
            raise _empty(declared)
        parsed.values[name] = value
    except InvalidInputError as problem:
        parsed.problems[name] = problem.message


def _may_be_empty(declared: Field) -> bool:
    """An emptied box never stands for a default, which the reader could not see."""
    return not declared.required and declared.default is None and declared.name != "observations"


def _empty(declared: Field) -> InvalidInputError:
    if declared.choices:
        return declared.missing()
    return InvalidInputError(declared.name, f"{declared.name} is empty. {declared.limit.remedy}")


def _suggestion(declared: Field, known: Mapping[str, Any]) -> str:
    """A sensible value for a field that the example does not have."""
    if declared.name == "observations":
        return str(max(round(known.get("maturity", 1) * DAYS_PER_YEAR), 1))
    if declared.name == "lookback":
        return f"{max(round(min(known.get('window', 0), 50) * DAYS_PER_YEAR * 1.5), 1)}d"
    if not declared.required:
        return box_text(declared.name, declared.default)
    if declared.choices:
        return next(iter(declared.choices))
    if not is_level(declared):
        return box_text(declared.name, min(max(0.1, declared.limit.low), declared.limit.high))
    barrier, spot = known.get("barrier", 90.0), known.get("spot", 95.0)
    down = known.get("direction") == "down"
    return rounded_text(min(barrier, spot) * 0.85 if down else max(barrier, spot) * 1.15)
