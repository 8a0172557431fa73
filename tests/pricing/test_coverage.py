"""No term is ignored: whatever a method has not declared, it refuses."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest

from pricing import (
    FIELDS,
    METHODS,
    Consecutive,
    Field,
    Laplace,
    Market,
    Option,
    Trigger,
    UnsupportedError,
    compare,
    fields_of,
    greeks,
    price,
    price_book,
    sample_path,
    simulate,
    solve,
    to_record,
    trigger_probability,
    vanilla_price,
)
from pricing.book import parse_record
from pricing.contracts.payoffs import PAYOFFS, Legs, Payoff
from pricing.contracts.triggers import TRIGGERS, ClockRule
from pricing.engine import inputs
from pricing.models import MODELS
from pricing.models.base import Model
from tests.contracts import contract

OPTION, MARKET = contract()
RECORD = to_record(OPTION, MARKET)
STYLES = [
    {},
    {"observations": 12},
    {"exercise": "american"},
    {"exercise": "american", "observations": 12},
]


@dataclass(frozen=True, kw_only=True, eq=False)
class Novel(Trigger):
    kind = "novel"
    clocks = (ClockRule("cumulative", side=-1.0),)


class Unit(Payoff):
    name = "unit"

    def legs(self, trades):
        return Legs(0.0, 1.0, trades.right, trades.strike)


@dataclass(frozen=True, kw_only=True, eq=False)
class Crashes(Model):
    name = "crashes"
    crash_rate: float


@pytest.fixture
def registered(monkeypatch):
    monkeypatch.setitem(TRIGGERS, "novel", Novel)
    monkeypatch.setitem(PAYOFFS, "unit", Unit())
    monkeypatch.setitem(MODELS, "crashes", Crashes)
    monkeypatch.setitem(
        FIELDS, "crash_rate", Field("crash_rate", "rate", "Crashes", "", required=True)
    )


NEW = [{"kind": "novel"}, {"payoff": "unit"}, {"model": "crashes", "crash_rate": 0.1}]
each_new = pytest.mark.parametrize("new", NEW, ids=["kind", "payoff", "model"])


@each_new
@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("settled", [{}, {"window": 0}, {"maturity": 0}])
def test_every_method_refuses_what_it_has_not_declared(registered, new, style, settled):
    trade = parse_record(RECORD | style | settled | new)
    outcomes = compare(*trade)
    assert outcomes.keys() == METHODS.keys()
    assert all(isinstance(outcome, UnsupportedError) for outcome in outcomes.values())
    if not style:
        with pytest.raises(UnsupportedError, match=next(iter(new.values()))):
            price(*trade)


@each_new
def test_so_do_the_studies_and_a_book(registered, new):
    trade = parse_record(RECORD | new)
    for study in (greeks, simulate, sample_path, lambda *trade: solve(*trade, "vol", 5)):
        with pytest.raises(UnsupportedError):
            study(*trade)
    if "payoff" not in new:
        with pytest.raises(UnsupportedError):
            trigger_probability(*trade)
    assert list(price_book(pd.DataFrame([RECORD, RECORD | new]))["status"]) == ["ok", "unsupported"]


def test_the_model_and_the_payoff_give_the_price_with_no_trigger(registered):
    call, put = (parse_record(RECORD | {"payoff": "unit", "right": r}) for r in ("call", "put"))
    assert vanilla_price(*call) + vanilla_price(*put) == pytest.approx(np.exp(-0.1))
    with pytest.raises(UnsupportedError, match="crashes has no formula"):
        vanilla_price(*parse_record(RECORD | NEW[2]))


def test_a_new_field_is_read_everywhere_and_priced_only_by_a_method_that_opts_in(monkeypatch):
    monkeypatch.setitem(
        FIELDS, "fee", Field("fee", "rate", "Fee", "", default=0.0, aliases=("cost",))
    )

    @dataclass(frozen=True, kw_only=True, eq=False)
    class WithFee(Option):
        fee: float = 0.0

    class Charging(Laplace):
        terms = {"fee": None}  # noqa: RUF012

    monkeypatch.setattr(inputs, "Option", WithFee)
    assert "fee" in fields_of("consecutive")
    assert to_record(*parse_record(RECORD)) == RECORD
    assert to_record(*parse_record(RECORD | {"Cost": "2%"})) == RECORD | {"fee": 0.02}
    book = pd.DataFrame([RECORD | {"fee": fee} for fee in (None, 0.02, 0)])
    assert list(price_book(book)["status"]) == ["ok", "unsupported", "ok"]
    assert set(price_book(book, Charging())["status"]) == {"ok"}


@pytest.mark.parametrize("part", ["option", "trigger", "market"])
def test_a_subclass_with_another_term_is_refused(part):
    def extended(given, base):
        @dataclass(frozen=True, kw_only=True)
        class Extended(base):
            borrow_cost: float = 0.02

        return Extended(**vars(given))

    option, market = {
        "option": (extended(OPTION, Option), MARKET),
        "trigger": (replace(OPTION, trigger=extended(OPTION.trigger, Consecutive)), MARKET),
        "market": (OPTION, extended(MARKET, Market)),
    }[part]
    for work in (price, greeks, vanilla_price, trigger_probability, simulate):
        with pytest.raises(UnsupportedError, match="borrow_cost"):
            work(option, market)
    assert all(isinstance(each, UnsupportedError) for each in compare(option, market).values())


def test_a_subclass_with_no_more_terms_is_priced_and_an_unregistered_kind_is_not():
    class Named(Market):
        pass

    assert price(OPTION, Named(**vars(MARKET))).value == price(OPTION, MARKET).value
    with pytest.raises(UnsupportedError, match="Novel"):
        price(replace(OPTION, trigger=Novel(barrier=90, window=0.1)), MARKET)


def test_a_users_own_column_with_the_name_of_a_later_field_stays_theirs():
    with pytest.warns(UserWarning, match="'model' is not read"):
        priced = price_book(pd.DataFrame([RECORD | {"model": "desk A"}]))
    assert (priced["status"][0], priced["model"][0]) == ("ok", "desk A")


def test_inputs_with_arrays_compare_and_hash_by_value():
    first, same, other = (replace(MARKET, spot=np.array([90.0, s])) for s in (95, 95, 96))
    assert first == same != other != MARKET
    assert len({first, same, other, MARKET}) == 3
    assert contract(window=np.array([0.1, 0.2])) == contract(window=np.array([0.1, 0.2]))
