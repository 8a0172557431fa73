from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr

from pricing import (
    Consecutive,
    HitMax,
    InvalidInputError,
    Market,
    Rolling,
    TwoSidedMin,
    UnsupportedError,
    price,
    sample_path,
    simulate,
    with_terms,
)
from tests.pricing.simulation.contracts import CONTINUOUS, EVERY, MARKET, WITH_FIXINGS

OPTION = CONTINUOUS["consecutive"]
DRIFTLESS = Market(spot=90, rate=0.5, vol=1.0)


@pytest.mark.parametrize(
    ("trigger", "survival"),
    [
        (Consecutive(direction="down", barrier=90, window=1), 1 - 1 / np.pi),
        (TwoSidedMin(barrier=90, window=1), 1 - 2 / np.pi),
    ],
)
def test_trigger_times_have_the_known_survival_at_two_windows(trigger, survival):
    sample = simulate(
        replace(OPTION, trigger=trigger), DRIFTLESS, paths=100_000, horizon=3, steps=1
    )
    assert sample.trigger_times.min() > 1
    assert np.mean(sample.trigger_times > 2) == pytest.approx(survival, abs=0.006)


def test_a_hit_kind_gives_both_times_to_the_horizon():
    option = replace(OPTION, trigger=HitMax(direction="down", barrier=90, barrier2=60, window=0.5))
    sample = simulate(option, DRIFTLESS, paths=50_000, horizon=2, steps=16)
    assert np.array_equal(sample.trigger_times, np.maximum(sample.stay_times, sample.touch_times))
    assert np.mean(sample.stay_times <= 1) == pytest.approx(1 / np.pi, abs=0.008)
    for time in (1 / 8, 3 / 8, 2):
        reflected = 2 * ndtr(np.log(60 / 90) / time**0.5)
        assert np.mean(sample.touch_times <= time) == pytest.approx(reflected, abs=0.008)


@pytest.mark.parametrize("kind", CONTINUOUS)
def test_the_running_average_settles_on_the_analytic_price(kind):
    sample = simulate(CONTINUOUS[kind], MARKET, paths=40_000, steps=8)
    means, half_widths = sample.running_average()
    assert np.isnan(half_widths[0])
    assert half_widths[-1] == pytest.approx(1.96 * sample.present_values.std() / 200, rel=1e-3)
    assert abs(means[-1] - price(CONTINUOUS[kind], MARKET).value) < 2 * half_widths[-1]


def counted_by_hand(beyond, need, lookback, banked):
    """The number of the first fixing at which `need` of the last `lookback` are beyond."""
    history = [True] * banked
    for number, fixing in enumerate(beyond, start=1):
        history.append(fixing)
        if sum(history[-lookback:]) >= need:
            return number
    return np.inf


@pytest.mark.parametrize("banked", [0, 2, 4])
@pytest.mark.parametrize("kind", WITH_FIXINGS)
def test_fixings_are_counted_as_the_contract_says(kind, banked):
    option, market = with_terms(WITH_FIXINGS[kind], MARKET, spot=89.5, elapsed=banked / 50)
    t = option.trigger
    need = int(np.ceil(t.window * 50 - 1e-9))
    lookback = {"rolling": 10, "cumulative": 99}.get(kind, need)
    for index in range(12):
        path = sample_path(option, market, index=index)
        closes = path.prices[path.fixings]
        numbers = [counted_by_hand(closes < t.barrier, need, lookback, banked)]
        if kind.startswith("hit"):
            numbers.append(counted_by_hand(closes <= t.barrier2, 1, 1, 0))
        elif hasattr(t, "window2"):
            above = round(t.window2 * 50)
            upper = getattr(t, "barrier2", t.barrier)
            numbers.append(counted_by_hand(closes > upper, above, above, 0))
        expected = max(numbers) if kind.endswith("max") else min(numbers)
        assert path.verdict.trigger_time == pytest.approx(expected / 50)


def test_banked_fixings_leave_a_rolling_lookback_oldest_first():
    trigger = Rolling(direction="down", barrier=1, window=0.1, lookback=0.12, elapsed=0.08)
    path = sample_path(replace(OPTION, trigger=trigger, observations=50), MARKET)
    (clock,) = path.verdict.clocks
    between_fixings = np.interp(np.arange(8) + 0.5, clock.times * 50, clock.readings * 50)
    assert between_fixings == pytest.approx([4, 4, 4, 3, 2, 1, 0, 0])


@pytest.mark.parametrize("name", EVERY)
def test_a_drawn_path_is_one_of_the_sample_and_shows_its_verdict(name):
    sample = simulate(EVERY[name], MARKET, paths=200, seed=5)
    for index in range(0, 200, 25):
        path = sample_path(EVERY[name], MARKET, seed=5, index=index)
        assert path.prices[-1] == pytest.approx(sample.final_prices[index])
        assert path.verdict.trigger_time == pytest.approx(sample.trigger_times[index])
        assert path.verdict.payoff * np.exp(-0.1) == pytest.approx(sample.present_values[index])
        for clock in path.verdict.clocks:
            assert (np.diff(clock.times) >= 0).all()
            assert clock.readings.max() <= clock.window + 1e-12
            assert clock.times[-1] == min(clock.filled_at, 1.0)
            for begin, end in clock.stays if path.fixings is None else ():
                during = path.prices[(path.times >= begin) & (path.times <= end)]
                assert (
                    (during - clock.barrier) * (1 if clock.direction == "up" else -1) >= 0
                ).all()


@pytest.mark.parametrize("name", ["consecutive", "consecutive-fixings"])
def test_a_plain_barrier_acts_first_and_a_consecutive_clock_last(name):
    for index in range(30):
        verdicts = sample_path(EVERY[name], MARKET, index=index).alternatives
        times = [verdicts[key].trigger_time for key in ("plain", "cumulative", "consecutive")]
        assert times[0] <= times[1] <= times[2] + 1e-12


@pytest.mark.parametrize("terms", [{"barrier": 99}, {"window": 0.3}, {"window": 1e-4}])
def test_moving_the_barrier_or_the_window_keeps_the_path(terms):
    before = sample_path(OPTION, MARKET, seed=2)
    after = sample_path(*with_terms(OPTION, MARKET, **terms), seed=2)
    grid = np.linspace(0, 1, 513)
    assert np.interp(grid, after.times, after.prices) == pytest.approx(
        np.interp(grid, before.times, before.prices)
    )


@pytest.mark.parametrize("name", ["consecutive", "cumulative", "hit_min", "rolling-fixings"])
def test_a_full_clock_has_triggered_today(name):
    option, market = with_terms(EVERY[name], MARKET, spot=89, elapsed=0.1)
    assert not simulate(option, market, paths=5).trigger_times.any()
    assert sample_path(option, market).verdict.trigger_time == 0


def test_what_cannot_be_simulated_is_refused():
    with pytest.raises(InvalidInputError, match="maturity"):
        simulate(replace(OPTION, maturity=0), MARKET)
    with pytest.raises(InvalidInputError, match="horizon"):
        simulate(OPTION, MARKET, horizon=np.nan)
    with pytest.raises(InvalidInputError, match="paths"):
        simulate(OPTION, MARKET, paths=10**9)
    with pytest.raises(UnsupportedError, match="Lengthen the window"):
        sample_path(*with_terms(OPTION, MARKET, window=1e-9))
