from dataclasses import replace

import numpy as np
import pytest

from pricing import (
    Cumulative,
    HitMin,
    Rolling,
    median_trigger_time,
    standard_law,
    trigger_law,
    with_terms,
)
from pricing.analytics.laws import studies
from tests.reference import EXAMPLE

OPTION, MARKET = EXAMPLE.option, EXAMPLE.market
BEYOND = {"direction": "down", "barrier": 98, "window": 1 / 12, "elapsed": 0.025}


@pytest.mark.parametrize("two_sided", [True, False])
@pytest.mark.parametrize("start", [0.0, 0.6, -0.6])
def test_inversion_and_recursion_give_one_standard_law(two_sided, start):
    trade = studies.brownian_trade(two_sided, start, 8)
    times = studies.law_times(*trade, 8, 40)
    inverted = trigger_law(*trade, times)
    stepped = standard_law(times, two_sided=two_sided, start=start)
    assert inverted.survival == pytest.approx(stepped.survival, abs=1e-8)
    assert np.ravel(inverted.atoms) == pytest.approx(np.ravel(stepped.atoms), abs=1e-8)


def test_the_times_hold_the_maturity_and_both_sides_of_an_atom():
    trade = with_terms(OPTION, MARKET, **BEYOND)
    law = trigger_law(*trade, studies.law_times(*trade, 1.2, 50))
    ((time, mass),) = law.atoms
    at = law.times.tolist().index(time)
    assert 1.0 in law.times
    assert law.survival[at - 1] - law.survival[at] == pytest.approx(mass)


@pytest.mark.one_of_each
@pytest.mark.parametrize(
    "trigger", [OPTION.trigger, Cumulative(**BEYOND), HitMin(barrier2=85, **BEYOND)]
)
def test_the_histogram_scatters_about_the_exact_law(trigger):
    found = studies.histogram(replace(OPTION, trigger=trigger), MARKET, 1.2, 60_000)
    assert (np.abs(found.simulated - found.exact) <= 2 * found.half_width + 1e-6).all()
    assert len(found.atoms) == (trigger is not OPTION.trigger)
    for _, exact, simulated in found.atoms:
        assert simulated == pytest.approx(exact, abs=0.007)


def test_with_one_fixing_the_law_is_the_chance_of_ending_beyond():
    trigger = Rolling(
        direction="down", barrier=95 * np.exp(0.1 - 0.25**2 / 2), window=1, lookback=1
    )
    law = studies.fixing_law(replace(OPTION, trigger=trigger, observations=1), MARKET)
    assert law.times.tolist() == [0, 1]
    assert law.survival == pytest.approx([1, 0.5], abs=1e-8)


def test_many_fixings_are_grouped_and_take_fewer_paths():
    option = replace(OPTION, observations=261)
    paths, _ = studies.affordable_paths(option, MARKET, 1.0)
    assert paths < studies.affordable_paths(replace(OPTION, observations=12), MARKET, 1.0)[0]
    law = studies.fixing_law(option, MARKET)
    assert law.median == pytest.approx(median_trigger_time(option, MARKET))
    assert (law.stride, law.times[-1]) == (2, 1.0)


@pytest.mark.parametrize(
    ("survival", "median"), [([1, 0.75, 0.25], 1.5), ([1, 0.9, 0.6], None), ([0, 0, 0], 0)]
)
def test_the_median(survival, median):
    assert studies.median_time(np.arange(3.0), np.array(survival)) == median
