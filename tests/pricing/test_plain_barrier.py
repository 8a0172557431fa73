"""The limits in which a contract is a plain barrier option, against QuantLib's formulas."""

import itertools

import pytest
import QuantLib as ql

from pricing import plain_barrier, price
from tests.contracts import contract, value

MARKET = {"spot": 100, "rate": -0.01, "dividend": 0.03, "vol": 0.3}
CASES = list(itertools.product(["call", "put"], ["in", "out"], [85, 115], [80, 100, 125]))


def quantlib_price(make, engine, right, strike):
    today, days = ql.Settings.instance().evaluationDate, ql.Actual365Fixed()

    def curve(rate):
        return ql.YieldTermStructureHandle(ql.FlatForward(today, rate, days))

    vol = ql.BlackConstantVol(today, ql.NullCalendar(), MARKET["vol"], days)
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(MARKET["spot"])),
        curve(MARKET["dividend"]),
        curve(MARKET["rate"]),
        ql.BlackVolTermStructureHandle(vol),
    )
    payoff = ql.PlainVanillaPayoff(getattr(ql.Option, right.title()), strike)
    option = make(payoff, ql.EuropeanExercise(today + 365))
    option.setPricingEngine(engine(process))
    return option.NPV()


@pytest.mark.parametrize(("right", "knock", "level", "strike"), CASES)
def test_single_barrier_limits(right, knock, level, strike):
    direction = "up" if level > 100 else "down"
    style = getattr(ql.Barrier, direction.title() + knock.title())
    expected = quantlib_price(
        lambda *terms: ql.BarrierOption(style, level, 0.0, *terms),
        ql.AnalyticBarrierEngine,
        right,
        strike,
    )
    terms = MARKET | {"right": right, "knock": knock, "direction": direction, "strike": strike}
    for kind in ("consecutive", "cumulative"):
        for window in (0, 1e-22):
            assert value(kind, barrier=level, window=window, **terms) == pytest.approx(
                expected, abs=1e-8
            )
    touch = terms | {"barrier": 100, "barrier2": level}
    assert value("hit_min", window=1.5, **touch) == pytest.approx(expected, abs=1e-10)
    assert value("hit_min", window=1 - 1e-14, **touch) == pytest.approx(expected, abs=1e-6)
    assert value("hit_max", window=0, **touch) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("right", ["call", "put"])
def test_a_double_barrier_with_no_windows(right):
    expected = quantlib_price(
        lambda *terms: ql.DoubleBarrierOption(ql.DoubleBarrier.KnockOut, 70, 140, 0.0, *terms),
        ql.AnalyticDoubleBarrierEngine,
        right,
        100,
    )
    option, market = contract(
        "double_barrier", right=right, barrier=70, barrier2=140, window2=0.3, **MARKET
    )
    assert price(plain_barrier(option), market).value == pytest.approx(expected, abs=1e-9)
