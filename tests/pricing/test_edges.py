import math

import numpy as np
import pytest

from pricing import price, vanilla_price
from pricing.engine.edge_cases import ELAPSED_IGNORED
from tests.contracts import CONTINUOUS_KINDS, contract, value


def vanilla(**terms):
    return vanilla_price(*contract(**terms))


@pytest.mark.parametrize("kind", CONTINUOUS_KINDS)
def test_maturity_zero_is_the_payoff(kind):
    assert value(kind, maturity=0, spot=104) == pytest.approx(4, abs=1e-13)
    assert value(kind, maturity=0, spot=104, knock="in") == 0


@pytest.mark.parametrize("kind", ["consecutive", "cumulative"])
def test_a_trigger_exactly_at_maturity_counts_whatever_the_rounding(kind):
    terms = {"spot": 85, "right": "put"}
    never_back = value(direction="up", window=0, maturity=0.3, **terms)
    assert 0.4 - 0.1 > 0.3
    for window, elapsed in ((0.3, 0), (0.4, 0.1)):
        found = value(kind, knock="in", window=window, elapsed=elapsed, maturity=0.3, **terms)
        assert found == pytest.approx(never_back, abs=1e-9)
    assert value(kind, knock="in", window=0.3 + 1e-9, maturity=0.3, **terms) == 0


def test_elapsed_is_ignored_with_a_note_when_the_spot_is_not_beyond():
    quote = price(*contract(elapsed=0.5))
    assert quote.value == value()
    assert quote.notes == (ELAPSED_IGNORED,)


def test_a_cumulative_clock_keeps_its_time_wherever_the_spot_is():
    assert value("cumulative", window=0.3, elapsed=0.2) == pytest.approx(
        value("cumulative", window=0.1), abs=1e-12
    )
    assert value("cumulative", elapsed=1 / 12) == 0


@pytest.mark.parametrize("spot", [85, 90])
@pytest.mark.parametrize("kind", ["consecutive", "two_sided_min", "double_barrier", "hit_min"])
def test_a_full_running_clock_has_triggered(kind, spot):
    assert value(kind, spot=spot, elapsed=1 / 12, knock="in") == vanilla(spot=spot)


def test_a_clock_that_has_done_its_part_leaves_the_other_condition():
    assert value("two_sided_max", spot=85, elapsed=1, window2=0.2) == value(
        spot=85, direction="up", window=0.2
    )
    assert value("hit_max", spot=85, elapsed=1) == value(spot=85, barrier=80, window=0)


def test_a_spot_past_the_touch_level_has_touched_it():
    assert value("hit_min", spot=80) == 0
    assert value("hit_max", spot=79, elapsed=0.02) == value(spot=79, elapsed=0.02)


def test_the_price_is_continuous_as_a_running_clock_reaches_the_barrier():
    prices = value(spot=90 + np.array([-1e-9, 0, 1e-9]), elapsed=0.05)
    assert np.ptp(prices) < 1e-8


def test_fixings_settle_by_count():
    daily = {"observations": 10, "maturity": 10 / 252, "knock": "in"}
    assert value(window=11 / 252, **daily) == 0
    assert value(window=3 / 252, elapsed=3 / 252, **daily) == vanilla(maturity=10 / 252)
    assert value("rolling", window=5 / 252, lookback=4 / 252, **daily) == 0


@pytest.mark.parametrize("kind", CONTINUOUS_KINDS)
@pytest.mark.parametrize("maturity", [5e-324, 1e-300, 1e-12])
def test_an_instant_before_maturity(kind, maturity):
    found = value(
        kind, spot=104, maturity=maturity, window=maturity / 3, barrier=105 - 15 * ("hit" in kind)
    )
    assert math.isfinite(found)
    assert 0 <= found <= 4 + 1e-9
