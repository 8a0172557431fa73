import numpy as np
import pytest

from pricing import simulate, with_terms
from pricing.analytics import MOST_LINES, simulate_cloud
from tests.reference import EXAMPLE


@pytest.mark.parametrize("terms", [{}, {"observations": 12}, {"window": 0.001}], ids=str)
def test_the_lines_are_the_latest_of_the_simulations_paths(terms):
    trade = with_terms(EXAMPLE.option, EXAMPLE.market, knock="in", **terms)
    found, sample = simulate_cloud(*trade, paths=450, seed=3), simulate(*trade, paths=450, seed=3)
    assert found.prices[:, -1] == pytest.approx(sample.final_prices[-MOST_LINES:])
    assert found.prices[:, 0] == pytest.approx(95)
    assert found.times[[0, -1]] == pytest.approx([0, 1])


def test_a_knocked_out_line_ends_just_after_its_trigger():
    found = simulate_cloud(EXAMPLE.option, EXAMPLE.market, paths=50, seed=3)
    last = np.nanmax(np.where(np.isnan(found.prices), np.nan, found.times), axis=1)
    late = last - np.minimum(found.sample.trigger_times, 1)
    assert 0 <= late.min() <= late.max() <= np.diff(found.times).max()


def test_the_histogram_holds_every_path_once_and_has_about_the_samples_mean():
    found = simulate_cloud(EXAMPLE.option, EXAMPLE.market, paths=3000, seed=3)
    payoffs, counts = found.histogram()
    total = sum(counts.values())
    assert total.sum() == 3000
    assert payoffs @ total / 3000 == pytest.approx(found.sample.present_values.mean(), rel=0.03)
    assert counts[True, False][0] == np.isfinite(found.sample.trigger_times).sum()
    assert (True, True) not in counts


def test_a_line_that_ends_at_the_trigger_ends_on_the_price_that_is_paid():
    terms = {"paid_at": "trigger", "knock": "in", "observations": 252, "right": "put", "rate": 0}
    cloud = simulate_cloud(*with_terms(EXAMPLE.option, EXAMPLE.market, **terms), paths=20, seed=1)
    paid = cloud.sample.present_values > 0
    last = [row[np.isfinite(row)][-1] for row in cloud.prices[paid]]
    assert paid.any()
    assert last == pytest.approx(100 - cloud.sample.present_values[paid])
