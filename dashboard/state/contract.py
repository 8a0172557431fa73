"""From the text in the control panel to a contract, or to what is wrong with each control."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from dashboard.state.number_text import box_text, read, rounded_text
from pricing import (
    FIELDS,
    METHODS,
    Field,
    InvalidInputError,
    Market,
    Option,
    covering,
    fields_of,
    from_record,
    is_analytic,
    single,
    to_record,
    with_terms,
)
from pricing.book import DAYS_PER_YEAR, Fixings, is_empty, parse_field, parse_record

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

_DECIDING = ("kind", "model", "payoff")  # which other fields apply
_LONGEST_CLOSES = 1_500  # characters, so that a link has room for a pin's too


@dataclass(frozen=True)
class Contract:
    option: Option
    market: Market

    @property
    def record(self) -> dict[str, Any]:
        return to_record(self.option, self.market)

    @property
    def scale(self) -> float:
        """The size of what is at stake, which sets the decimals of a price."""
        spot = float(self.market.spot)
        return 100.0 if self.option.payoff in ("digital", "cash") else spot


@dataclass
class Parsed:
    """The controls that apply, each with its text and with either its value or its problem."""

    fields: dict[str, Field] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)
    contract: Contract | None = None
    in_fixings: dict[str, Fixings] = field(default_factory=dict)
    """The times that were typed as "10 closes" or "15 of 30". Their `values` are in years."""

    @property
    def implies_lookback(self) -> bool:
        """Whether the window reads "15 of 30"."""
        return "window" in self.in_fixings and self.in_fixings["window"].of > 0


def panel_fields() -> dict[str, Field]:
    """The fields that have a control: all but the choices of one."""
    return {name: field for name, field in FIELDS.items() if len(field.choices) != 1}


def is_level(field: Field) -> bool:
    """Whether it is a price of the underlying, which unlike an amount of cash cannot be 0."""
    return field.unit == "price" and field.limit.low > 0


def is_quick(option: Option) -> bool:
    """Whether a formula gives a whole curve in milliseconds. A few formulas need an integral."""
    pays_early = option.paid_at == "trigger" or np.any(option.rebate)
    slow = np.any(option.trigger.watch_from) or (pays_early and option.trigger.kind == "cumulative")
    return is_analytic(option) and not slow


def read_contract(state: Texts) -> Parsed:
    """Numbers are read as in a link or a file."""
    parsed = Parsed()
    if "kind" not in state and getattr(read("window", state.get("window", "")), "of", 0) > 0:
        state = {**state, "kind": "rolling"}
    for name in _DECIDING:
        _read_field(parsed, FIELDS[name], state)
    kind = parsed.values.get("kind", EXAMPLE["kind"])
    used = fields_of(kind, *(parsed.values.get(n, FIELDS[n].default) for n in _DECIDING[1:]))
    if not used["observations"].required:
        parsed.texts[WATCH] = "fixings" if _has_fixings(state) else "continuous"
    for name, declared in used.items():
        if name == "lookback" and parsed.implies_lookback:
            state = {**state, name: f"{parsed.in_fixings['window'].of:.0f} closes"}
        if name not in parsed.fields and _applies(name, kind, parsed.texts):
            _read_field(parsed, declared, state)
    if not parsed.problems:
        try:
            parsed.contract = _contract(parsed)
        except InvalidInputError as problem:
            parsed.problems[problem.field] = problem.message
    return parsed


def _has_fixings(state: Texts) -> bool:
    """A link that counts closes, and does not say how many there are, means daily ones."""
    if WATCH in state:
        return state[WATCH] == "fixings"
    times = (name for name in state if name in FIELDS and FIELDS[name].unit == "years")
    return bool(state.get("observations") or not is_empty(state.get("recent"))) or any(
        isinstance(read(name, state[name]), Fixings) for name in times
    )


def _contract(parsed: Parsed) -> Contract:
    for name in parsed.in_fixings if "observations" not in parsed.values else ():
        raise InvalidInputError(
            name,
            f"{name} counts closes, but the clock is continuous. "
            "Set Monitoring to Fixings, or give a time such as 10d.",
        )
    if parsed.in_fixings:
        typed = {name: parsed.texts[name] for name in parsed.in_fixings}
        contract = Contract(*parse_record(parsed.values | typed))
        parsed.values |= {name: contract.record.get(name, 0.0) for name in typed}
    else:
        contract = Contract(*from_record(parsed.values))
    if contract.option.exercise == "american":
        trades = single(contract.option, contract.market).batch()
        if not covering(trades):
            gap = str(METHODS["tree"].gap(trades)).removeprefix("a trade with ")
            raise InvalidInputError(
                "exercise", f"exercise is American, which cannot have {gap}. Choose European."
            )
    return contract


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
    if name in ("observations", "recent"):
        return texts.get(WATCH) != "continuous"
    if name == "elapsed":
        return kind != "average"
    return name != "exercise" or any(kind in m.covers.get("american", ()) for m in METHODS.values())


def _read_field(parsed: Parsed, declared: Field, state: Texts) -> None:
    name = declared.name
    text = state.get(name, EXAMPLE.get(name))
    if text is None:
        text = _suggestion(declared, parsed)
    parsed.fields[name], parsed.texts[name] = declared, text
    try:
        value = parse_field(name, text)
        if value is None and not _may_be_empty(declared):
            raise _empty(declared)
        if isinstance(value, tuple) and len(box_text(name, value)) > _LONGEST_CLOSES:
            raise InvalidInputError(
                name, f"{name} has {len(value):,} prices, too many for a link. Give the latest."
            )
        (parsed.in_fixings if isinstance(value, Fixings) else parsed.values)[name] = value
    except InvalidInputError as problem:
        parsed.problems[name] = problem.message


def _may_be_empty(declared: Field) -> bool:
    """An emptied box never stands for a default, which the reader could not see."""
    return not declared.required and declared.default is None and declared.name != "observations"


def _empty(declared: Field) -> InvalidInputError:
    if declared.choices:
        return declared.missing()
    return InvalidInputError(declared.name, f"{declared.name} is empty. {declared.limit.remedy}")


def _suggestion(declared: Field, parsed: Parsed) -> str:
    """A sensible value for a field that the example does not have."""
    known = parsed.values
    if declared.name == "observations":
        return str(max(round(known.get("maturity", 1) * DAYS_PER_YEAR), 1))
    if declared.name == "lookback" and "window" in parsed.in_fixings:
        return f"{round(parsed.in_fixings['window'] * 1.5) or 1} closes"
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
