import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import kstwobign, norm

from pricing.kernels.simulation.bridges import Bridges
from pricing.kernels.simulation.random_numbers import RandomStreams


def bridges(start, end, length=1.0, count=1):
    ones = np.ones(count)
    return Bridges(
        0 * ones, length * ones, start * ones, end * ones, RandomStreams.for_paths(0, 0, count)
    )


@pytest.mark.one_of_each
@pytest.mark.parametrize(("start", "end"), [(0.5, 0.3), (0.5, -1.0), (0.2, 0.0)])
def test_the_first_visit_has_the_law_of_a_first_passage(start, end):
    def density(s):
        return start / s * norm.pdf(start, scale=s**0.5) * norm.pdf(end, scale=(1 - s) ** 0.5)

    times = bridges(start, end, count=100_000).first_visit(0.0)
    for time in (0.1, 0.4, 0.8):
        expected = quad(density, 0, time)[0] / quad(density, 0, 1)[0]
        assert np.mean(times < time) == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize("length", [0.05, 0.5, 2.0, 5.9, 20.0])
@pytest.mark.parametrize(("start", "end"), [(0.3, 0.8), (0.9, 0.1), (0.5, 0.5)])
def test_the_chance_to_touch_one_level_and_avoid_another_matches_the_sine_series(
    start, end, length
):
    k = np.pi * np.arange(1, 200)
    inside = 2 * np.sum(np.sin(k * start) * np.sin(k * end) * np.exp(-(k**2) * length / 2))
    positive = norm.pdf(end - start, scale=length**0.5) - norm.pdf(end + start, scale=length**0.5)
    for side in (1, -1):
        chance = bridges(side * start, side * end, length).touch_chance_avoiding(side, 0.0)
        assert chance[0] == pytest.approx(1 - inside / positive, abs=1e-9)


def test_an_excursion_has_the_height_of_kuipers_law():
    k = np.arange(1, 50)
    expected = 2 * np.sum((4 * k**2 - 1) * np.exp(-2 * k**2))
    assert bridges(0, 0).touch_chance_avoiding(1.0, 0.0)[0] == pytest.approx(expected, abs=1e-7)


def test_two_touch_chances_combine_to_kolmogorovs_law():
    bridge = bridges(0, 0)
    neither = (1 - bridge.touch_chance(-0.7)) * (1 - bridge.touch_chance_avoiding(0.7, -0.7))
    assert neither[0] == pytest.approx(kstwobign.cdf(0.7), abs=1e-9)
