"""`trigger_from`, `paid_from` and `strictly`, against their definitions and on every way in."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pricing import (
    Consecutive,
    InvalidInputError,
    Market,
    Option,
    Rolling,
    compare,
    median_payment_time,
    median_trigger_time,
    parse_record,
    price,
    price_book,
    replay,
    trigger_probability,
)
from tests.pricing.definition import lognormal_closes, trigger_closes

MARKET = Market(spot=100, rate=0.05, vol=0.4, dividend=0.06)
CLOSES = 40
RECORD = {"kind": "rolling", "window": "3 of 5", "direction": "up", "barrier": 105}
RECORD |= {"payoff": "share", "knock": "in", "paid_at": "trigger"}
RECORD |= {"spot": 100, "rate": 0.05, "vol": 0.4, "dividend": 0.06}


def clause(window, lookback, **terms):
    terms |= {"direction": "up", "barrier": 104, "window": window / CLOSES}
    return (
        Consecutive(**terms) if window == lookback else Rolling(lookback=lookback / CLOSES, **terms)
    )


@pytest.mark.one_of_each
@pytest.mark.parametrize(("window", "lookback"), [(4, 4), (3, 5), (8, 16)])
@pytest.mark.parametrize(
    ("unwatched", "barred", "earliest", "recent"),
    [(0, 20, 0, ()), (0, 3, 0, (105, 103, 106, 107)), (17, 20, 0, ()), (0, 6, 25, ())],
)
def test_every_method_agrees_with_the_definition(
    window, lookback, unwatched, barred, earliest, recent
):
    closes = lognormal_closes(MARKET, 1.0, CLOSES, 100_000)
    known = np.array(recent) >= 104
    fired = trigger_closes(closes[:, 1:] >= 104, window, lookback, known, unwatched, barred)
    paid = np.maximum(fired, earliest)
    then = closes[np.arange(len(paid)), paid]
    flows = (fired > 0) * np.maximum(then - 100, 0) * np.exp(-MARKET.rate * paid / CLOSES)
    times = {"watch_from": unwatched / CLOSES, "trigger_from": barred / CLOSES}
    option = Option(
        **{"right": "call", "strike": 100, "knock": "in", "paid_at": "trigger", "maturity": 1},
        trigger=clause(window, lookback, recent=recent or None, **times),
        observations=CLOSES,
        paid_from=earliest / CLOSES,
    )
    quotes = [each for each in compare(option, MARKET).values() if hasattr(each, "value")]
    assert len(quotes) >= 3
    for quote in quotes:
        assert abs(quote.value - flows.mean()) <= 2 * quote.error + 3.5 * flows.std() / 100_000**0.5
        assert abs(quote.value - quotes[0].value) <= 2 * quote.error + quotes[0].error
    assert trigger_probability(option, MARKET) == pytest.approx(np.mean(fired > 0), abs=0.006)


def test_a_full_window_in_a_no_call_period_is_all_but_sure_to_trigger_when_it_ends():
    terms = {"window": "20 of 30", "barrier": 130, "spot": 200, "recent": "200 " * 30}
    terms |= {"maturity": 1, "observations": 252, "trigger_from": "10 closes"}
    trade = parse_record(RECORD | terms)
    assert trigger_probability(*trade) == pytest.approx(1, abs=1e-5)
    assert median_trigger_time(*trade) == pytest.approx(11 / 252)


def test_a_payment_after_maturity_waits_for_it():
    option, market = parse_record(RECORD | {"maturity": 0.5, "observations": 20, "paid_from": 2})
    at_maturity = price(replace(option, paid_at="maturity", paid_from=0), market).value
    assert price(option, market).value == pytest.approx(at_maturity * np.exp(-0.06 * 1.5))
    assert median_trigger_time(option, market) < median_payment_time(option, market) == 2


@pytest.mark.parametrize("name", ["trigger_from", "paid_from"])
def test_a_continuous_clock_is_refused_with_the_remedy(name):
    record = RECORD | {"kind": "consecutive", "window": 0.1, "maturity": 1, name: 0.5}
    with pytest.raises(InvalidInputError, match=f"{name} counts fixings. Give their number"):
        parse_record(record)


def test_a_date_includes_that_days_close():
    dated = {"valuation_date": "2027-01-04", "maturity": "2027-02-01", "observations": "daily"}
    sure = RECORD | dated | {"spot": 300, "trigger_from": "2027-01-18", "paid_from": "2027-01-25"}
    option, market = parse_record(sure)
    step = option.maturity / 20
    assert median_trigger_time(option, market) == pytest.approx(10 * step)
    assert median_payment_time(option, market) == pytest.approx(15 * step)


def test_a_book_reports_the_median_time_to_payment_and_can_be_priced_again():
    rows = [RECORD | {"maturity": 1, "observations": 40, "paid_from": t} for t in ("", "9m")]
    priced = price_book(pd.DataFrame(rows), trigger=True)
    assert priced["median_payment_time"].tolist() == [priced["median_trigger_time"][0], 0.75]
    assert price_book(priced, trigger=True).equals(priced)


@pytest.mark.parametrize(
    ("word", "triggered"), [("", True), ("no", True), ("TRUE", False), (1, False)]
)
def test_strictly_leaves_out_a_known_close_on_the_level(word, triggered):
    record = RECORD | {"maturity": 1, "observations": 40, "recent": "106 105 107", "strictly": word}
    option, market = parse_record(record)
    assert (trigger_probability(option, market) == 1) == triggered
    fresh = replace(option.trigger, recent=None, window=3 / 252, lookback=5 / 252)
    assert (replay(fresh, [106, 105, 107]).triggered_on is not None) == triggered
