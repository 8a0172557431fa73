"""`recursion`, `moving_window` and `asymptotic`, against the reference and against `laplace`."""

import numpy as np
import pytest

from pricing import (
    METHODS,
    Asymptotic,
    InvalidInputError,
    Market,
    Option,
    TwoSidedMin,
    UnsupportedError,
    estimate_seconds,
    price,
    with_terms,
)
from pricing.contracts.triggers import TRIGGERS
from pricing.methods.renewal.scaled_trade import ScaledTrade
from tests.reference import BY_ID, ERROR_FLOOR, EXAMPLE, assert_matches_reference

NAMES = ["recursion", "moving_window", "asymptotic"]
PAIRS = [(name, kind) for name in NAMES for kind in sorted(METHODS[name].covers["continuous"])]


def awkward_trade(random, kind, whole_range):
    """A random trade, often with a level close to another or a maturity close to a kink."""

    def spread(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    def close_to(value):
        return value * (1 + random.choice([-1, 0, 1]) * spread(1e-9, 0.03))

    if whole_range:
        maturity, vol = spread(1e-3, 45), spread(0.01, 3)
        rate, dividend = random.uniform(-0.25, 0.5, 2)
    else:
        maturity, vol = random.uniform(0.1, 3), random.uniform(0.1, 0.6)
        rate, dividend = random.uniform(-0.01, 0.1, 2)
    barrier, strike = 100 * np.exp(0.5 * vol * np.sqrt(maturity) * random.normal(size=2))
    barrier = close_to(100.0) if random.random() < 0.25 else barrier
    strike = close_to(barrier) if random.random() < 0.25 else strike
    window = maturity * spread(0.003, 1)
    elapsed = window * random.choice([0, random.random()])
    if random.random() < 0.3:
        maturity = min(close_to(window * random.integers(1, 4) - elapsed), 50)
    terms = {"barrier": barrier, "window": window, "elapsed": elapsed}
    if kind == "consecutive":
        terms["direction"] = str(random.choice(["up", "down"]))
    option = Option(
        right=str(random.choice(["call", "put"])),
        knock=str(random.choice(["in", "out"])),
        strike=strike,
        maturity=maturity,
        trigger=TRIGGERS[kind](**terms),
    )
    return option, Market(spot=100, rate=rate, dividend=dividend, vol=vol)


@pytest.mark.parametrize("name", NAMES)
def test_reference_prices(name):
    assert_matches_reference(name, wide_may_slip=name == "moving_window")


@pytest.mark.one_of_each
@pytest.mark.parametrize(("name", "kind"), PAIRS)
def test_awkward_ordinary_trades_are_within_tolerance(name, kind):
    random = np.random.default_rng(1)
    for _ in range(60):
        trade = awkward_trade(random, kind, whole_range=False)
        quote, exact = price(*trade, name), price(*trade, "laplace")
        allowed = min(METHODS[name].tolerance * 100, quote.error + exact.error + ERROR_FLOOR * 100)
        assert quote.value == pytest.approx(exact.value, abs=allowed), trade


@pytest.mark.one_of_each
@pytest.mark.parametrize(("name", "kind"), PAIRS)
def test_the_error_is_honest_over_the_whole_range(name, kind):
    random, compared = np.random.default_rng(2), 0
    for _ in range(60):
        trade = awkward_trade(random, kind, whole_range=True)
        try:
            quote = price(*trade, name)
        except UnsupportedError:
            continue
        exact = price(*trade, "laplace")
        allowed = quote.error + exact.error + ERROR_FLOOR * 100
        assert quote.value == pytest.approx(exact.value, abs=allowed), trade
        compared += 1
    assert compared >= 45


def test_each_further_window_brings_the_asymptotic_price_closer():
    row = BY_ID["R024"]
    quotes = [price(row.option, row.market, Asymptotic(windows=n)) for n in (2, 3, 4, 5)]
    errors = np.array([quote.error for quote in quotes])
    assert (errors[:-1] > 10 * errors[1:]).all()
    assert all(abs(quote.value - row.expected) <= quote.error for quote in quotes)


@pytest.mark.parametrize("windows", [1, 8, 3.5])
def test_the_asymptotic_setting_is_checked(windows):
    with pytest.raises(InvalidInputError, match="windows"):
        Asymptotic(windows=windows)


@pytest.mark.parametrize("name", ["recursion", "asymptotic"])
def test_unequal_windows_are_refused(name):
    trigger = TwoSidedMin(barrier=90, window=0.1, window2=0.2)
    option = Option(right="call", knock="in", strike=95, maturity=1, trigger=trigger)
    with pytest.raises(UnsupportedError, match="equal windows"):
        price(option, EXAMPLE.market, name)


@pytest.mark.parametrize("name", ["recursion", "moving_window"])
def test_too_short_a_window_is_refused(name):
    with pytest.raises(UnsupportedError, match="million windows"):
        price(*with_terms(EXAMPLE.option, EXAMPLE.market, window=1e-7), name)


def test_moving_window_counts_the_error_of_the_unbroken_excursion(monkeypatch):
    monkeypatch.setattr(ScaledTrade, "unbroken_excursion", lambda _: (0.0, 1e-3))
    quote = price(*with_terms(EXAMPLE.option, EXAMPLE.market, spot=85), "moving_window")
    assert quote.error == pytest.approx(85e-3)


def test_moving_window_refuses_a_drift_that_it_cannot_follow():
    with pytest.raises(UnsupportedError, match="drift"):
        price(*with_terms(EXAMPLE.option, EXAMPLE.market, vol=0.01, rate=0.3), "moving_window")


@pytest.mark.parametrize("name", ["recursion", "moving_window"])
def test_an_array_of_spots_gives_an_array(name):
    trade = with_terms(EXAMPLE.option, EXAMPLE.market, spot=np.array([80.0, 90.0, 95.0]))
    assert price(*trade, name).value == pytest.approx(price(*trade, "laplace").value, abs=1e-7)
    assert estimate_seconds(*trade, name) > 2 * estimate_seconds(
        EXAMPLE.option, EXAMPLE.market, name
    )
