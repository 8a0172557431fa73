"""The limits in which a contract is a plain barrier option, against QuantLib's formulas."""

import itertools

import pytest
import QuantLib as ql

from pricing import plain_barrier, price
from tests.contracts import contract, value
from tests.quantlib import MARKET, barrier_option, quantlib_price

CASES = list(itertools.product(["call", "put"], ["in", "out"], [85, 115], [80, 100, 125]))


@pytest.mark.parametrize(("right", "knock", "level", "strike"), CASES)
def test_single_barrier_limits(right, knock, level, strike):
    direction = "up" if level > 100 else "down"
    expected = quantlib_price(
        barrier_option(direction, knock, level),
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
