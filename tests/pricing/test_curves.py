import numpy as np
import pytest

from pricing import (
    ConditionalSimulation,
    Market,
    Option,
    Rolling,
    estimate_seconds,
    greeks,
    price,
    with_terms,
)
from pricing.analytics import delta_and_gamma, is_simulated, smooth_method_within, smoothing_width

SPOTS = np.union1d(np.linspace(80, 140, 31), 101.3)
CLAUSE = Rolling(direction="up", barrier=120, window=3 / 52, lookback=5 / 52)
OPTION = Option(right="call", knock="out", strike=100, maturity=1, observations=52, trigger=CLAUSE)
MARKET = Market(spot=SPOTS, rate=0.04, vol=0.3)


def test_the_slopes_of_cubics_are_exact_on_an_uneven_grid():
    delta, gamma = delta_and_gamma(SPOTS, np.array([SPOTS**3, SPOTS**2]))
    assert delta == pytest.approx(np.array([3 * SPOTS**2, 2 * SPOTS]))
    assert gamma == pytest.approx(np.array([6 * SPOTS, 2 + 0 * SPOTS]))


def test_smoothing_brings_the_slopes_of_a_simulated_curve_nearer_the_greeks_by_quadrature():
    simulated = price(OPTION, MARKET, ConditionalSimulation(paths=4096, replicates=4)).value
    found = greeks(OPTION, MARKET, only=("delta", "gamma"))
    exact = np.array([found.delta, found.gamma])
    raw, smoothed = (
        np.abs(delta_and_gamma(SPOTS, simulated, width) - exact).max(axis=1)
        for width in (0.0, smoothing_width(*with_terms(OPTION, MARKET, spot=100)))
    )
    assert (smoothed < 0.7 * raw).all()
    assert smoothed[0] < 0.05 * np.abs(found.delta).max()


def test_a_long_lookback_keeps_conditional_paths_however_short_the_time():
    long = with_terms(OPTION, MARKET, window=20 / 52, lookback=30 / 52)
    assert is_simulated(*long)
    assert not is_simulated(OPTION, MARKET)
    few, many = (smooth_method_within(s, estimate_seconds, *long)[0] for s in (0.0, 1.0))
    assert isinstance(few, ConditionalSimulation)
    assert few.paths < many.paths
    assert smooth_method_within(1.0, estimate_seconds, OPTION, MARKET)[0] == "auto"
