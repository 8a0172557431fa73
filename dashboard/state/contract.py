"""From the text in the control panel to a contract, or to what is wrong with each control."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from dashboard.state.number_text import box_text, read, rounded_text
from dashboard.state.relative import DATE_FIELDS, REFERENCE, relative_text
from pricing import (
    FIELDS,
    METHODS,
    Convertible,
    Field,
    InvalidInputError,
    Market,
    Option,
    covering,
    fields_of,
    from_record,
    single,
    to_record,
    with_terms,
)
from pricing.book import DAYS_PER_YEAR, LEVEL_FIELDS, Fixings, is_empty, parse_field, read_record
from pricing.words import bond_market_terms, bond_sentence, market_terms, sentence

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
"""The text for each key that a state lacks. Any other field takes its default or a suggestion."""

_DECIDING = ("kind", "model", "payoff")  # These fields decide which others apply.
_WITH_FIXINGS = ("observations", "recent", "trigger_from", "paid_from", "strictly")
# This many characters leave a link room for a pinned contract's closes too.
_LONGEST_CLOSES = 1_500


@dataclass(frozen=True)
class Contract:
    """What the controls describe: the `option` or the `bond` that is `held`, and its market."""

    held: Option | Convertible
    market: Market
    dated: Texts = field(default_factory=dict, compare=False)
    """The text of each term that the link keeps as it was written, such as a date or "daily"."""

    @property
    def option(self) -> Option:
        assert isinstance(self.held, Option)
        return self.held

    @property
    def bond(self) -> Convertible:
        assert isinstance(self.held, Convertible)
        return self.held

    @property
    def is_bond(self) -> bool:
        return isinstance(self.held, Convertible)

    @property
    def record(self) -> dict[str, Any]:
        """The terms by name, without those that are empty."""
        return to_record(self.held, self.market)

    @property
    def words(self) -> tuple[str, str]:
        """The contract as a sentence, and the market's numbers that the sentence leaves out."""
        held, market = self.held, self.market
        if isinstance(held, Convertible):
            return bond_sentence(held, market, self.dated), bond_market_terms(held, market)
        return sentence(held, market, self.dated), market_terms(market)

    @property
    def scale(self) -> float:
        """The size of what is at stake, which sets the decimals of a price."""
        is_cash = self.is_bond or self.option.payoff in ("digital", "cash")
        return 100.0 if is_cash else float(self.market.spot)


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

    relative: dict[str, str] = field(default_factory=dict)
    """The dates, and other text that gets its value from the rest of the record."""
    notes: tuple[str, ...] = ()
    """Notes on how the dates were turned into times."""

    @property
    def implies_lookback(self) -> bool:
        """Whether the window is written like "15 of 30", which also gives the lookback."""
        return "window" in self.in_fixings and self.in_fixings["window"].of > 0


def panel_fields() -> dict[str, Field]:
    """Return the fields that have a control, which is all but those with a single choice."""
    return {name: f for name, f in FIELDS.items() if len(f.choices) != 1} | DATE_FIELDS


def is_level(field: Field) -> bool:
    """Whether a field is a price of the underlying, which unlike an amount of cash cannot be 0."""
    return field.unit == "price" and field.limit.low > 0


def fits_a_link(closes: tuple[float, ...]) -> bool:
    return len(box_text("recent", closes)) <= _LONGEST_CLOSES


def check_fits_a_link(name: str, closes: tuple[float, ...]) -> None:
    if not fits_a_link(closes):
        raise InvalidInputError(
            name, f"{name} has {len(closes):,} prices, too many for a link. Give the latest."
        )


def model_of(record: Mapping[str, Any]) -> Any:
    """The class of the record's model."""
    return FIELDS["model"].choices[record.get("model", FIELDS["model"].default)]


def read_contract(state: Texts) -> Parsed:
    """Read the controls' text as an option and its market. Numbers are read as in a file."""
    parsed = Parsed()
    if "kind" not in state and getattr(read("window", state.get("window", "")), "of", 0) > 0:
        state = {**state, "kind": "rolling"}
    for name in _DECIDING:
        _read_field(parsed, FIELDS[name], state)
    kind = parsed.values.get("kind", EXAMPLE["kind"])
    used = fields_of(kind, *(parsed.values.get(n, FIELDS[n].default) for n in _DECIDING[1:]))
    if not (used["observations"].required or model_of(parsed.values).needs_fixings):
        parsed.texts[WATCH] = "fixings" if _has_fixings(state) else "continuous"
    for name, declared in used.items():
        if name == "lookback" and parsed.implies_lookback:
            state = {**state, name: f"{parsed.in_fixings['window'].of:.0f} closes"}
        if name not in parsed.fields and _applies(name, kind, parsed.texts):
            _read_field(parsed, declared, state)
    for declared in DATE_FIELDS.values():
        _read_field(parsed, declared, state)
    if not parsed.problems:
        try:
            parsed.contract = _contract(parsed, state)
        except InvalidInputError as problem:
            parsed.problems[problem.field] = problem.message
    return parsed


def _has_fixings(state: Texts) -> bool:
    """Whether the state has fixings. A link that counts closes has them even if it gives none."""
    if WATCH in state:
        return state[WATCH] == "fixings"
    times = (name for name in state if name in FIELDS and FIELDS[name].unit == "years")
    late = (name for name in ("trigger_from", "paid_from") if not is_empty(state.get(name)))
    return (
        bool(state.get("observations") or not is_empty(state.get("recent")))
        or any(read(name, state[name]) != 0 for name in late)
        or any(isinstance(read(name, state[name]), Fixings) for name in times)
    )


def _contract(parsed: Parsed, state: Texts) -> Contract:
    for name in parsed.in_fixings if "observations" not in parsed.texts else ():
        raise InvalidInputError(
            name,
            f"{name} counts closes, but the clock is continuous. "
            "Set Monitoring to Fixings, or give a time such as 10d.",
        )
    if parsed.in_fixings or parsed.relative:
        contract = _read_whole(parsed, state)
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


def _read_whole(parsed: Parsed, state: Texts) -> Contract:
    """Build the contract with the record parser, for text that depends on other fields."""
    dated = {name: text for name, text in parsed.relative.items() if name not in LEVEL_FIELDS}
    times = [name for name, declared in parsed.fields.items() if declared.unit == "years"]
    typed = {name: parsed.texts[name].strip() for name in times if name in parsed.in_fixings}
    if dated:  # With dates or daily fixings, the parser must see 10d as written: it is ten fixings.
        typed |= {name: parsed.texts[name].strip() for name in times if parsed.values.get(name)}
    dated = typed | dated
    typed |= parsed.relative
    reference = {REFERENCE: state[REFERENCE]} if REFERENCE in state else {}
    option, market, notes, _ = read_record(parsed.values | typed | reference)
    record = to_record(option, market)
    parsed.values |= {name: record.get(name, 0.0) for name in typed if name in FIELDS}
    parsed.notes = notes if "valuation_date" in dated else ()
    return Contract(option, market, dated)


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
    if name in _WITH_FIXINGS:
        return texts.get(WATCH) != "continuous"
    if name == "elapsed":
        return kind != "average"
    american = (m.covers.get("american_fixings", ()) for m in METHODS.values())
    return name != "exercise" or any(kind in kinds for kinds in american)


def _read_field(parsed: Parsed, declared: Field, state: Texts) -> None:
    name = declared.name
    text = state.get(name, EXAMPLE.get(name))
    if text is None:
        text = _suggestion(declared, parsed)
    parsed.fields[name], parsed.texts[name] = declared, text
    try:
        if (relative := relative_text(name, text)) is not None:
            parsed.relative |= {name: relative} if relative not in ("", declared.default) else {}
            return
        value = parse_field(name, text)
        if value is None and not _may_be_empty(declared):
            raise _empty(declared)
        if isinstance(value, tuple):
            check_fits_a_link(name, value)
        (parsed.in_fixings if isinstance(value, Fixings) else parsed.values)[name] = value
    except InvalidInputError as problem:
        parsed.problems[name] = problem.message


def _may_be_empty(declared: Field) -> bool:
    """Whether a box may be empty. An empty box never stands for a default, which is unseen."""
    return not declared.required and declared.default is None and declared.name != "observations"


def _empty(declared: Field) -> InvalidInputError:
    if declared.choices:
        return declared.missing()
    return InvalidInputError(declared.name, f"{declared.name} is empty. {declared.limit.remedy}")


def _suggestion(declared: Field, parsed: Parsed) -> str:
    """A sensible value for a field that the example does not have."""
    known = parsed.values
    if declared.name in DATE_FIELDS:
        return declared.default or ""
    if declared.name in model_of(known).usual:
        typical = getattr(model_of(known).typical(known.get("vol", 0.25)), declared.name)
        return box_text(declared.name, float(rounded_text(typical)))
    if declared.name == "observations":
        return "daily"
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
