from dataclasses import replace

import numpy as np
import pytest

from pricing import (
    Average,
    ConditionalSimulation,
    Market,
    MarkovChain,
    Option,
    Rolling,
    estimate_seconds,
    median_trigger_time,
    method_within,
    price,
    trigger_probability,
)
from pricing.analytics import delta_and_gamma, is_simulated, overview

SPOTS = np.union1d(np.linspace(80, 140, 11), 101.3)
CLAUSE = Rolling(direction="up", barrier=120, window=20 / 52, lookback=30 / 52)
OPTION = Option(right="call", knock="out", strike=100, maturity=1, observations=52, trigger=CLAUSE)
AWARD = replace(OPTION, trigger=Average(direction="up", barrier=120, window=4 / 52))
MARKET = Market(spot=SPOTS, rate=0.04, vol=0.3)


def test_the_slopes_of_cubics_are_exact_on_an_uneven_grid():
    delta, gamma = delta_and_gamma(SPOTS, np.array([SPOTS**3, SPOTS**2]))
    assert delta == pytest.approx(np.array([3 * SPOTS**2, 2 * SPOTS]))
    assert gamma == pytest.approx(np.array([6 * SPOTS, 2 + 0 * SPOTS]))


def test_a_sketch_of_a_long_lookback_is_a_coarser_sweep_and_of_an_average_has_fewer_paths():
    assert is_simulated(AWARD, MARKET)
    assert not is_simulated(OPTION, MARKET)
    assert method_within(0, estimate_seconds, OPTION, MARKET, 1.0)[0] == MarkovChain(resolution=1)
    few, many = (method_within(s, estimate_seconds, AWARD, MARKET)[0] for s in (0.05, 0.1))
    assert isinstance(few, ConditionalSimulation)
    assert few.paths < many.paths


@pytest.mark.exhaustive
def test_one_set_of_paths_gives_todays_own_price_with_its_curve_and_its_law():
    today, at = replace(MARKET, spot=101.3), int(np.searchsorted(SPOTS, 101.3))
    found, alone = overview(AWARD, MARKET, "auto", at), price(AWARD, today)
    assert found.curve.value[at] == pytest.approx(alone.value, rel=1e-5)
    assert found.law.chance == pytest.approx(trigger_probability(AWARD, today), rel=1e-5)
    assert found.law.median == median_trigger_time(AWARD, today)
    others = price(AWARD, MARKET, ConditionalSimulation(seed=1))
    assert (
        np.abs(found.curve.value - others.value) <= 2 * (found.curve.error + others.error)
    ).all()
