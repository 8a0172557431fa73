import numpy as np
import pytest

from pricing import (
    InvalidInputError,
    UnsupportedError,
    joint_transform,
    race,
    simulate,
    trigger_law,
)
from tests.contracts import contract

STARTS = {
    "off the barrier": {"spot": 93, "barrier2": 82},
    "running": {"spot": 87, "barrier2": 82, "elapsed": 0.03},
    "up, far touch": {"direction": "up", "barrier": 95, "barrier2": 112},
}


@pytest.fixture(params=STARTS.values(), ids=STARTS)
def trade(request):
    return contract("hit_min", **request.param)


def assert_is_mean_of(expected, draws):
    assert abs(expected - draws.mean()) <= 4 * draws.std() / np.sqrt(len(draws))


@pytest.mark.one_of_each
def test_the_race_against_simulation(trade):
    sample = simulate(*trade, paths=20_000, steps=256, horizon=2)
    touch, stay = sample.touch_times, sample.stay_times
    result = race(*trade, [1.0])
    assert_is_mean_of(result.touch_first_by[0], (touch < stay) & (touch <= 1))
    assert_is_mean_of(result.stay_first_by[0], (stay < touch) & (stay <= 1))
    transform = joint_transform(*trade, touch_rate=5, stay_rate=4)
    weights = np.exp(-5 * touch - 4 * stay)
    assert_is_mean_of(transform.touch_first, weights * (touch < stay))
    assert_is_mean_of(transform.stay_first, weights * (stay < touch))


def test_the_two_causes_make_up_the_trigger(trade):
    times = np.linspace(0, 2, 15)
    result, law = race(*trade, times), trigger_law(*trade, times)
    assert result.touch_first + result.stay_first == pytest.approx(law.density, abs=1e-9)
    assert result.touch_first_by + result.stay_first_by == pytest.approx(
        1 - law.survival, abs=1e-10
    )
    late = race(*trade, [5000.0])
    assert result.chance_touch_first == pytest.approx(late.touch_first_by[0], abs=1e-9)
    assert result.chance_stay_first == pytest.approx(late.stay_first_by[0], abs=1e-9)


def test_without_drift_one_of_them_comes_first():
    trade = contract("hit_min", spot=87, barrier2=82, rate=0.125, vol=0.5)
    result = race(*trade, [1.0])
    assert result.chance_touch_first + result.chance_stay_first == pytest.approx(1, abs=1e-10)
    chances = (result.chance_touch_first, result.chance_stay_first)
    assert joint_transform(*trade, 0, 0) == pytest.approx(chances, abs=1e-9)


def test_the_double_transform_has_the_first_passage_as_a_margin():
    trade = contract("hit_min", spot=87, barrier2=82, rate=0.125, vol=0.5, elapsed=0.05)
    passage = np.exp(-np.sqrt(2 * 3) * np.log(87 / 82) / 0.5)
    assert sum(joint_transform(*trade, 3, 0)) == pytest.approx(passage, abs=1e-9)


def test_refusals():
    with pytest.raises(UnsupportedError, match="no touch level"):
        race(*contract(), [1])
    with pytest.raises(UnsupportedError, match="already decide"):
        race(*contract("hit_max", spot=79), [1])
    with pytest.raises(InvalidInputError, match="stay_rate"):
        joint_transform(*contract("hit_min"), 1, -1)
