"""`monte_carlo` and `exact_simulation`."""

from dataclasses import replace

import numpy as np
import pytest

from pricing import (
    DoubleBarrier,
    ExactSimulation,
    HitMax,
    HitMin,
    InvalidInputError,
    MonteCarlo,
    Rolling,
    TwoSidedMax,
    TwoSidedMin,
    UnsupportedError,
    estimate_seconds,
    price,
    vanilla_price,
    with_terms,
)
from tests.contracts import JUMPS, contract
from tests.prices import assert_simulation_finds
from tests.pricing.simulation.contracts import CONTINUOUS, EVERY, MARKET, WITH_FIXINGS
from tests.reference import BY_ID, ERROR_FLOOR, EXAMPLE, covered_rows

OPTION = EXAMPLE.option
both_methods = pytest.mark.parametrize("method", [MonteCarlo, ExactSimulation])


def standard_score(quote, expected, spot=100):
    return (quote.value - expected) / max(quote.error / 1.96, ERROR_FLOOR * spot)


@pytest.mark.one_of_each
@pytest.mark.parametrize(("method", "paths"), [(MonteCarlo, 4096), (ExactSimulation, 32_768)])
def test_reference_rows_are_within_four_standard_errors(method, paths):
    scores = {}
    for seed, row in enumerate(covered_rows(method())):
        quote = price(row.option, row.market, method(paths=paths, seed=seed))
        scores[row.id] = standard_score(quote, row.expected, row.market.spot)
    assert not {name: score for name, score in scores.items() if abs(score) > 4}
    assert np.mean(np.abs(list(scores.values())) < 1.96) > 0.92


@pytest.mark.parametrize(("method", "share"), [(MonteCarlo, 0.005), (ExactSimulation, 0.001)])
def test_the_example_at_default_settings(method, share):
    quote = price(OPTION, MARKET, method())
    assert abs(standard_score(quote, EXAMPLE.expected)) < 4
    assert quote.error < share * quote.value


@pytest.mark.one_of_each
@both_methods
def test_the_error_is_the_spread_over_seeds(method):
    quotes = [price(OPTION, MARKET, method(paths=4096, seed=seed)) for seed in range(100)]
    assert 0.75 < np.std([standard_score(quote, EXAMPLE.expected) for quote in quotes]) < 1.2


@pytest.mark.one_of_each
@pytest.mark.parametrize(
    "trigger",
    [
        DoubleBarrier(barrier=94, barrier2=96, window=0.3, window2=0.5),
        DoubleBarrier(barrier=88, barrier2=96, window=0, window2=0.6),
        DoubleBarrier(barrier=94, barrier2=130, window=0.3, window2=0),
        DoubleBarrier(barrier=80, barrier2=125, window=0),
        TwoSidedMin(barrier=90, window=0, window2=1.5),
        TwoSidedMax(barrier=90, window=0, window2=0.4),
        HitMin(direction="up", barrier=96, barrier2=120, window=0.3),
        HitMax(direction="up", barrier=94, barrier2=125, window=0.3, elapsed=0.1),
    ],
    ids=repr,
)
def test_close_levels_and_empty_windows_leave_no_bias_on_long_steps(trigger):
    option = replace(OPTION, trigger=trigger)
    expected = price(option, MARKET, "laplace").value
    assert abs(standard_score(price(option, MARKET, MonteCarlo()), expected)) < 4
    if isinstance(trigger, TwoSidedMin | TwoSidedMax):
        assert abs(standard_score(price(option, MARKET, ExactSimulation()), expected)) < 4


@both_methods
@pytest.mark.parametrize("kind", ["consecutive", "cumulative"])
def test_a_trigger_exactly_at_maturity_counts(method, kind):
    terms = {"spot": 80, "strike": 70, "knock": "in", "window": 0.3, "elapsed": 0.1}
    option, market = with_terms(CONTINUOUS[kind], MARKET, maturity=0.2, **terms)
    quote = price(option, market, method(paths=20_000))
    assert abs(standard_score(quote, price(option, market).value)) < 4
    assert quote.value > 1


@both_methods
@pytest.mark.parametrize("knock", ["in", "out"])
def test_a_run_that_saw_nothing_gives_a_bound(method, knock):
    option, market = with_terms(OPTION, MARKET, barrier=60, knock=knock)
    quote = price(option, market, method(paths=1000))
    assert abs(quote.value - price(option, market).value) < quote.error
    assert quote.error >= 3 / 1000 * vanilla_price(option, market)
    assert "bound" in quote.notes[0]


@pytest.mark.parametrize("terms", [{"rebate": 1}, JUMPS], ids=["rebate", "jumps"])
def test_a_knock_out_that_always_paid_is_said_to_have_seldom_triggered(terms):
    quote = price(*contract(barrier=10, **terms), MonteCarlo(paths=1000))
    assert "paths triggered" in quote.notes[0]


@both_methods
def test_a_cheap_knock_out_is_not_a_difference(method):
    row = BY_ID["R042"]
    for seed in range(10):
        quote = price(row.option, row.market, method(paths=2000, seed=seed))
        assert 0 <= quote.value < quote.error < 0.003 * vanilla_price(row.option, row.market)


@both_methods
def test_a_price_depends_on_its_seed_and_not_on_its_neighbours(method):
    alone = price(OPTION, MARKET, method(paths=3001, seed=1)).value
    together = price(OPTION, replace(MARKET, spot=[80, 95]), method(paths=3001, seed=1)).value
    assert together[1] == alone != price(OPTION, MARKET, method(paths=3001, seed=2)).value


@pytest.mark.one_of_each
@pytest.mark.parametrize("name", ["consecutive", "hit_max", "double_barrier", "rolling-fixings"])
def test_a_small_bump_meets_the_same_draws(name):
    option = EVERY[name]
    terms = vars(option) | vars(option.trigger) | vars(MARKET)
    methods = [MonteCarlo(paths=20_000)] + [ExactSimulation(paths=20_000)] * (name == "consecutive")
    for method in methods:
        base = price(option, MARKET, method)
        for field in ("spot", "vol", "rate", "barrier", "window", "maturity"):
            bumped = with_terms(option, MARKET, **{field: terms[field] * (1 + 1e-6)})
            assert abs(price(*bumped, method).value - base.value) < base.error / 30, field


@pytest.mark.parametrize("elapsed", [0, 0.04])
@pytest.mark.parametrize(("kind", "lookback"), [("consecutive", 1 / 12), ("cumulative", 1.04)])
def test_rolling_spans_consecutive_to_cumulative(kind, lookback, elapsed):
    option, market = with_terms(WITH_FIXINGS[kind], MARKET, elapsed=elapsed, spot=91)
    rolling = replace(option, trigger=Rolling(**vars(option.trigger), lookback=lookback))
    method = MonteCarlo(paths=10_000)
    assert price(rolling, market, method).value == price(option, market, method).value


@pytest.mark.one_of_each
@pytest.mark.parametrize("observations", [1, 2, 20_000])
@pytest.mark.parametrize("kind", WITH_FIXINGS)
def test_any_number_of_fixings_is_priced(kind, observations):
    option = replace(WITH_FIXINGS[kind], observations=observations)
    method = MonteCarlo(paths=200)
    quote = price(option, MARKET, method)
    assert estimate_seconds(option, MARKET, "monte_carlo") < 5
    if observations <= 2:
        exact = price(option, MARKET, "quadrature").value
        closer = price(option, MARKET, MonteCarlo(paths=200_000))
        assert abs(standard_score(closer, exact)) < 4
        assert closer.error <= max(0.025 * exact, 1e-3)
    elif kind in CONTINUOUS:
        continuous = price(CONTINUOUS[kind], MARKET).value
        assert_simulation_finds(continuous, option, MARKET, paths=200, within=0.1)
    else:
        # On the same paths, a rolling clause triggers after a cumulative one and before a
        # consecutive one.
        cumulative, consecutive = (
            price(replace(option, trigger=WITH_FIXINGS[other].trigger), MARKET, method).value
            for other in ("cumulative", "consecutive")
        )
        assert cumulative < quote.value < consecutive


@both_methods
@pytest.mark.parametrize(
    "settings", [{"paths": 10**9}, {"paths": 1}, {"paths": 1e4}, {"seed": -1}, {"seed": "1"}]
)
def test_absurd_settings_are_refused(method, settings):
    with pytest.raises(InvalidInputError, match=next(iter(settings))):
        method(**settings)


def test_absurd_work_is_refused():
    with pytest.raises(UnsupportedError, match="Use laplace"):
        price(*with_terms(OPTION, MARKET, window=1e-9), "monte_carlo")
    with pytest.raises(UnsupportedError, match="Set paths to at most 1,000,000"):
        price(replace(OPTION, observations=20_000), MARKET, MonteCarlo(paths=10**8))


def test_exact_simulation_takes_a_tiny_window_and_a_strong_drift():
    option, market = with_terms(OPTION, MARKET, window=1e-9, barrier=94.9, vol=0.02, maturity=30)
    quote = price(option, market, ExactSimulation(paths=50_000))
    assert abs(standard_score(quote, price(option, market).value)) < 4
    assert quote.error < 0.001 * quote.value
