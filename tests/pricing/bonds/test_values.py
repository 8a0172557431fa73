"""Both methods against the reference, QuantLib, an exact count and the identities."""

from dataclasses import replace

import numpy as np
import pytest

from pricing import (
    Consecutive,
    Convertible,
    Grid,
    Market,
    MonteCarlo,
    Option,
    Rolling,
    UnsupportedError,
    bond_value,
    compare,
    endings,
    greeks,
    parse_bond,
    price,
    solve,
    standings,
    term_values,
    trigger_probability,
    vanilla_price,
)
from pricing.analytics import ENDINGS, single_bond
from pricing.papers.reference import reference_rows
from tests.pricing.bonds.every_pattern import exact_value
from tests.quantlib import quantlib_convertible

ROWS = pytest.mark.parametrize("row", reference_rows("convertibles"), ids=lambda row: row["id"])
MARKET = Market(spot=10, rate=0.03, vol=0.35, spread=0.04)
PLAIN = Convertible(conversion_price=10, maturity=1.5, coupon="1% 2%", redemption=106)
CALLED = replace(PLAIN, call_window="15 of 30", call_barrier="130%")
WHOLE = replace(
    CALLED,
    put_window="20 closes",
    put_barrier="70%",
    put_price=103,
    reset_window="10 of 20",
    reset_barrier="85%",
    reset_probability=0.1,
)


@ROWS
def test_the_grid_matches_the_reference_within_its_error(row):
    quote = price(*parse_bond(row))
    miss = abs(quote.value - float(row["expected"])) - float(row["uncertainty"])
    assert quote.method == "grid"
    assert miss <= quote.error <= 0.02


@pytest.mark.exhaustive
@ROWS
def test_the_simulation_matches_the_reference(row):
    quote = price(*parse_bond(row), "monte_carlo")
    assert quote.error < 0.1
    assert abs(quote.value - float(row["expected"])) <= quote.error + 0.05


def test_a_few_paths_agree_with_the_grid_on_a_short_bond_with_every_clause():
    bond = replace(WHOLE, maturity=0.5, coupon="2%")
    grid, simulated = price(bond, MARKET), price(bond, MARKET, MonteCarlo(paths=8_000))
    assert abs(simulated.value - grid.value) <= simulated.error + 0.05 < 0.25


@ROWS
@pytest.mark.one_of_each("group")
@pytest.mark.parametrize("resolution", [1, 2])
def test_a_sketch_has_an_honest_error(row, resolution):
    quote = price(*parse_bond(row), Grid(resolution=resolution))
    assert abs(quote.value - float(row["expected"])) <= quote.error + float(row["uncertainty"])


@pytest.mark.one_of_each
@pytest.mark.parametrize(
    ("terms", "dividend"),
    [
        ({}, 0.0),
        ({}, 0.04),
        ({"put_dates": [3], "put_price": 105}, 0.02),
        ({"call_price": 110, "call_from": 2, "put_dates": [3], "put_price": 105}, 0.0),
    ],
)
@pytest.mark.parametrize("coupon", [0.0, 0.08])
def test_it_agrees_with_quantlib_where_the_contracts_coincide(terms, dividend, coupon):
    bond = Convertible(conversion_price=100, maturity=5, coupon=coupon, coupon_frequency=2, **terms)
    market = Market(spot=100, rate=0.05, vol=0.2, dividend=dividend)
    expected = quantlib_convertible(bond, market, steps=4000)
    assert price(bond, market).value == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize(
    "terms",
    [
        {"call_window": "3 of 6", "call_barrier": 1.15, "call_probability": 0.6},
        {"call_window": "3 of 5", "call_barrier": 1.1, "call_from": 0.1, "call_watch_from": 0.05},
        {"put_window": "3 of 5", "put_barrier": 0.9, "put_price": 108, "recent": "8 11 8.5"},
        {
            **{"call_window": "2 of 4", "call_barrier": 1.2, "put_window": 3, "put_barrier": 0.8},
            **{"reset_window": "2 of 4", "reset_barrier": 0.9, "reset_probability": 0.2},
        },
    ],
)
def test_it_agrees_with_a_count_of_every_pattern_of_closes(terms):
    bond = Convertible(conversion_price=10, maturity=0.25, redemption=103, **terms)
    market = replace(MARKET, spread=0.0)
    quote = price(bond, market)
    assert abs(quote.value - exact_value(single_bond(bond, market))) <= quote.error < 0.02


def test_with_no_conversion_it_is_the_bond():
    discount = MARKET.rate + MARKET.spread
    straight = 1 * np.exp(-discount * 0.5) + 106 * np.exp(-discount * 1.5)
    found = bond_value(replace(PLAIN, conversion_price=1e6), MARKET)
    assert (found.price, found.bond_floor) == pytest.approx((straight, straight), abs=1e-4)
    assert (found.accrued, found.clean_price) == pytest.approx((0.5, straight - 0.5))


def test_with_no_call_or_dividend_it_is_the_bond_and_a_call():
    never = Consecutive(direction="up", barrier=1e3, window=9)
    call = Option(right="call", strike=10.6, maturity=1.5, knock="out", trigger=never)
    shares = 10 * vanilla_price(call, Market(spot=10, rate=0.07, vol=0.35))
    found = bond_value(PLAIN, MARKET)
    assert found.price == pytest.approx(found.bond_floor + shares, abs=found.error)


@pytest.mark.one_of_each
@pytest.mark.parametrize("bond", [PLAIN, WHOLE, replace(PLAIN, call_price=104, put_dates=1)])
def test_the_endings_add_to_one_and_the_terms_to_the_price(bond):
    market = replace(MARKET, dividend=0.02)
    found, terms = endings(bond, market), term_values(bond, market)
    assert sum(getattr(found, name)[-1] for name in ENDINGS) == pytest.approx(1, abs=1e-5)
    assert min(np.diff(getattr(found, name)).min() for name in ENDINGS) > -1e-6
    total = terms.floor + terms.conversion + terms.call + terms.put + terms.reset
    assert total == pytest.approx(price(bond, market).value)
    assert terms.call <= 0 <= min(terms.conversion, terms.put, terms.reset)


def test_a_clause_triggers_as_the_same_clause_of_an_option_does():
    closes = (12.0, 13.0, 13.2, 12.9, 13.1, 13.3)
    market = replace(MARKET, spot=13.3, spread=0.0)
    call = standings(replace(CALLED, recent=closes), market)["call"]
    assert (call.count, call.level, call.closes_to_go) == (4, 13, 11)
    trigger = Rolling(direction="up", barrier=13, window=15 / 252, lookback=30 / 252, recent=closes)
    claim = Option(payoff="cash", knock="in", trigger=trigger, maturity=0.25, observations=63)
    assert call.in_three_months == pytest.approx(trigger_probability(claim, market), abs=0.005)


def test_a_full_window_is_a_call_today_and_one_that_was_full_has_lapsed():
    market = replace(MARKET, spot=12.0)
    due = price(replace(CALLED, recent=[14] * 15 + [12]), market)
    assert due.value == pytest.approx(120)
    assert "full today" in due.notes[0]
    lapsed = price(replace(CALLED, recent=[14] * 15 + [12] * 30), market)
    assert lapsed.value == pytest.approx(price(CALLED, market).value, abs=0.005)


def test_a_bare_count_is_the_latest_closes():
    market = replace(MARKET, spot=13.2)
    counted, listed = replace(CALLED, call_count=9), replace(CALLED, recent=[13.2] * 9)
    assert price(counted, market).value == pytest.approx(price(listed, market).value)
    call = standings(counted, market)["call"]
    assert call.in_three_months_if_oldest < call.in_three_months - 0.03


def test_the_greeks_are_the_price_s_differences():
    found = greeks(CALLED, MARKET)
    for name, term, step, scale in (
        ("delta", "spot", 0.05, 10),
        ("vega", "vol", 0.01, 1),
        ("rho", "rate", 0.003, 1),
        ("spread", "spread", 0.003, 1),
    ):
        moved = getattr(MARKET, term) + np.array([-step, step])
        low, high = price(CALLED, replace(MARKET, **{term: moved})).value
        assert getattr(found, name) == pytest.approx((high - low) / (2 * step * scale), rel=0.005)
    assert 0 < found.delta < 1


@pytest.mark.exhaustive
def test_the_implied_volatility_and_spread_give_the_price_back():
    value = price(CALLED, replace(MARKET, vol=0.5)).value
    assert bond_value(replace(CALLED, bond_price=value), MARKET).implied_vol == pytest.approx(
        0.5, abs=1e-3
    )
    value = price(PLAIN, MARKET).value
    assert solve(PLAIN, replace(MARKET, spread=0), "spread", value).roots == pytest.approx(
        [0.04], abs=1e-4
    )


@pytest.mark.exhaustive
def test_a_lookback_beyond_the_grid_is_simulated():
    bond = replace(CALLED, call_window="40 of 80", maturity=0.5)
    found = compare(bond, MARKET)
    assert isinstance(found["grid"], UnsupportedError)
    assert price(bond, MARKET).value == found["monte_carlo"].value
    seeded = [price(bond, MARKET, MonteCarlo(paths=2_000, seed=seed)).value for seed in (1, 1, 2)]
    assert seeded[0] == seeded[1] != seeded[2]
