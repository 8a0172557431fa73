"""From the text in the control panel to a contract, or to what is wrong with each control."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pricing import (
    FIELDS,
    METHODS,
    InvalidInputError,
    Market,
    Option,
    fields_of,
    from_record,
    to_record,
    with_terms,
)
from pricing.book import DAYS_PER_YEAR, parse_field

State = Mapping[str, str]
"""The text of each control, by its key in the link."""

WATCH = "watch"
"""The panel's switch between a continuous clock and fixings. A link has `observations` instead."""

PANEL_KEYS = (*(name for name, field in FIELDS.items() if len(field.choices) != 1), WATCH)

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
"""What stands for a key that is absent. The fields not here are suggested to suit the others."""


@dataclass(frozen=True)
class Contract:
    option: Option
    market: Market

    @property
    def record(self) -> dict[str, Any]:
        return to_record(self.option, self.market)


@dataclass
class Reading:
    """The controls that apply, each with its text and with either its value or its problem."""

    texts: dict[str, str] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)
    contract: Contract | None = None


def read_contract(state: State) -> Reading:
    reading = Reading()
    _read_field(reading, "kind", state)
    kind = reading.values.get("kind", EXAMPLE["kind"])
    if kind != "rolling":
        fixings = state[WATCH] == "fixings" if WATCH in state else state.get("observations")
        reading.texts[WATCH] = "fixings" if fixings else "continuous"
    for name in fields_of(kind):
        if name != "kind" and name in PANEL_KEYS and _applies(name, kind, reading.texts):
            _read_field(reading, name, state)
    if not reading.problems:
        try:
            reading.contract = Contract(*from_record(reading.values))
        except InvalidInputError as problem:
            reading.problems[problem.field] = problem.message
    return reading


def example(**terms: Any) -> Contract:
    """The contract that the dashboard opens on, with some terms changed."""
    opening = read_contract({"kind": terms.pop("kind", "consecutive")}).contract
    assert opening is not None
    return Contract(*with_terms(opening.option, opening.market, **terms))


def _applies(name: str, kind: str, texts: State) -> bool:
    if name == "observations":
        return texts.get(WATCH) != "continuous"
    return name != "exercise" or any(kind in m.covers.get("american", ()) for m in METHODS.values())


def _read_field(reading: Reading, name: str, state: State) -> None:
    text = state.get(name, EXAMPLE.get(name))
    if text is None:
        text = _suggestion(name, reading.values)
    reading.texts[name] = text
    try:
        value = parse_field(name, text)
        if value is None and name != "window2":
            raise _empty(name)
        reading.values[name] = value
    except InvalidInputError as problem:
        reading.problems[name] = problem.message


def _empty(name: str) -> InvalidInputError:
    if not FIELDS[name].choices:
        return InvalidInputError(name, f"{name} is empty. {FIELDS[name].limit.remedy}")
    return FIELDS[name].missing()


def _suggestion(name: str, known: Mapping[str, Any]) -> str:
    """A sensible value for a field that the example does not have."""
    if name == "observations":
        return str(max(round(known.get("maturity", 1) * DAYS_PER_YEAR), 1))
    if name == "lookback":
        return f"{max(round(min(known.get('window', 0), 50) * DAYS_PER_YEAR * 1.5), 1)}d"
    barrier, spot = known.get("barrier", 90.0), known.get("spot", 95.0)
    if known.get("direction") == "down":
        return f"{float(f'{min(barrier, spot) * 0.85:.3g}'):.12g}"
    return f"{float(f'{max(barrier, spot) * 1.15:.3g}'):.12g}"
