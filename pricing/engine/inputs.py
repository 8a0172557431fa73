"""Converting an option and a market to a flat record or a batch of trades, and back."""

from collections.abc import Mapping
from dataclasses import fields, replace
from functools import cache
from typing import Any

import numpy as np

from pricing.contracts.bonds.convertible import Convertible
from pricing.contracts.bonds.fields import BOND_FIELDS
from pricing.contracts.fields import FIELDS, Field
from pricing.contracts.limits import checked_choice, common_shape
from pricing.contracts.option import STRIKE_FIELDS, Option
from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.trades import Trade, Trades
from pricing.contracts.triggers import TRIGGERS, Consecutive
from pricing.errors import InvalidInputError, UnsupportedError
from pricing.models import MODELS
from pricing.models.market import Market
from pricing.numerics.arrays import Floats, Numbers


def fields_of(
    kind: str, model: str = FIELDS["model"].default, payoff: str = FIELDS["payoff"].default
) -> dict[str, Field]:
    """The fields that apply to a kind, a model and a payoff, worded for that kind.

    Each argument is a word of the trade record. The result holds each `Field` by its name.
    """
    trigger = TRIGGERS[kind]
    names = {"kind"}.union(*map(_attributes, (trigger, Option, Market, MODELS[model])))
    if not PAYOFFS[payoff].has_strike:
        names -= set(STRIKE_FIELDS)
    used = {name: field for name, field in FIELDS.items() if name in names}
    for name, (title, help) in trigger.wording.items():
        used[name] = replace(used[name], title=title, help=help)
    if trigger.needs_fixings():
        used["observations"] = replace(used["observations"], required=True)
    return used


def to_record(option: Option | Convertible, market: Market) -> dict[str, Any]:
    """The contract's fields by name, without those that are empty or that a record leaves out.

    The result is a dict in years and decimals, from which `from_record` builds the option and the
    market again. `parse_bond` does that for a bond's record.
    """
    if isinstance(option, Convertible):
        terms = vars(option) | vars(market)
        return {name: terms[name] for name in BOND_FIELDS if terms[name] is not None}
    terms, record = _terms(option, market), {}
    for name, field in FIELDS.items():
        value = terms.get(name)
        if value is not None and (field.core or np.any(value != field.default)):
            record[name] = int(value) if field.unit == "count" and type(value) is float else value
    return record


def from_record(record: Mapping[str, Any]) -> tuple[Option, Market]:
    """Build a contract from a record of numbers and exact words. None stands for a default.

    Args:
        record: Fields by name, in years and decimals. For text such as "4%", use `parse_record`.

    Returns:
        The option and its market.

    Raises:
        InvalidInputError: A field is missing or wrong.
    """
    given = {name: value for name, value in record.items() if value is not None}
    kind = FIELDS["kind"].checked(given.pop("kind", None))
    model = FIELDS["model"].checked(given.pop("model", FIELDS["model"].default))
    used = fields_of(kind, model)
    for name in given:
        checked_choice("field", name, used)
    for name, field in used.items():
        if field.required and name not in (*given, *STRIKE_FIELDS, "kind", "observations"):
            raise field.missing()

    def made(cls: Any, **parts: Any) -> Any:
        return cls(**{name: given[name] for name in _attributes(cls) & given.keys()}, **parts)

    return made(Option, trigger=made(TRIGGERS[kind])), made(Market, model=made(MODELS[model]))


def with_terms(option: Option, market: Market, **terms: Any) -> tuple[Option, Market]:
    """The same trade with some fields of the trade record changed, wherever each one lives.

    It returns a new option and market, as in `price(*with_terms(option, market, vol=0.3))`. An
    unknown field or a bad value raises `InvalidInputError`.
    """
    parts = market, option, option.trigger, market.model
    known = [name for part in parts for name in vars(part) if name in FIELDS]
    for name in terms:
        checked_choice("field", name, known)

    def changed(part: Any, **inner: Any) -> Any:
        return replace(part, **inner | {name: terms[name] for name in terms if name in vars(part)})

    option = changed(option, trigger=changed(option.trigger))
    return option, changed(market, model=changed(market.model))


def plain_barrier(option: Option) -> Option:
    """The same option with no window: a touch does what an excursion did."""
    windows = {clock.window for clock in option.trigger.clocks}
    cleared: dict[str, Any] = {name: None if FIELDS[name].same_as else 0.0 for name in windows}
    return replace(option, trigger=replace(option.trigger, elapsed=0.0, **cleared))


def flatten(option: Option, market: Market) -> tuple[Trades, tuple[int, ...]]:
    """The trades that `option` and `market` broadcast to, and the shape of their results."""
    terms = _terms(option, market)
    shape = common_shape(terms)
    words = {name: terms.pop(name) for name in list(terms) if FIELDS[name].is_shared}
    table = np.empty((len(terms), *shape))
    for row, (name, value) in enumerate(terms.items()):
        table[row] = FIELDS[name].number(value)
    numbers = dict(zip(terms, table.reshape(len(table), table[0].size), strict=True))
    return Trades.of(words, numbers, discrete=option.observations is not None), shape


def single(option: Option, market: Market) -> Trade:
    """The one trade of `option` and `market`, for work that does not broadcast.

    It raises `InvalidInputError` if either holds an array.
    """
    trades, shape = flatten(option, market)
    if len(trades) != 1:
        raise InvalidInputError(
            "option",
            f"The inputs have shape {shape}, but this takes one trade. Give plain numbers.",
        )
    return trades[0]


def shaped(values: Floats, shape: tuple[int, ...]) -> Numbers:
    """Give a batch's flat results the shape of its inputs, or return a float for scalar inputs."""
    return values.reshape(shape) if shape else float(values[0])


@cache
def _attributes(cls: Any) -> frozenset[str]:
    return frozenset(attribute.name for attribute in fields(cls))


def _terms(option: Option, market: Market) -> dict[str, Any]:
    """Collect the terms by name, and refuse any that no method reads, as a subclass may add."""
    for name, given, wanted in (("option", option, Option), ("market", market, Market)):
        if not isinstance(given, wanted):
            found = type(given).__name__
            raise InvalidInputError(name, f"{name} is a {found}. Give {wanted.__name__}(...).")
    if np.any(market.spread):
        raise UnsupportedError("An option is priced with no credit risk. Leave spread out.")
    trigger, model = option.trigger, market.model
    names = {"kind": getattr(trigger, "kind", ""), "model": getattr(model, "name", "")}
    terms: dict[str, Any] = {}
    known: Any
    for part, known in (
        (option, Option),
        (trigger, TRIGGERS.get(names["kind"])),
        (market, Market),
        (model, MODELS.get(names["model"])),
    ):
        own = type(part).__name__
        if known is None or not isinstance(part, known):
            raise UnsupportedError(f"No method knows {own}. Use one of the package's classes.")
        read = _attributes(known)
        for name, value in vars(part).items():
            if name in read and name in FIELDS:
                terms[name] = value
            elif name not in ("trigger", "spread") and not name.startswith("_"):
                raise UnsupportedError(
                    f"{own} has the term {name}, which no method prices. Leave it out."
                )
    return terms | names


def without_trigger(option: Option) -> Option:
    """The vanilla with the same payoff and exercise: a knock-out whose clock can never fill."""
    level, window = option.trigger.barrier, 2 * option.maturity + 1
    never = Consecutive(direction="up", barrier=level, window=window)
    return replace(option, knock="out", trigger=never)
