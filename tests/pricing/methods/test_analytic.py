import numpy as np
import pytest

from pricing import price
from pricing.kernels.transform import bands
from tests.contracts import CONTINUOUS_KINDS, contract, random_terms, value
from tests.reference import assert_matches_reference


@pytest.mark.parametrize("method", ["laplace", "occupation"])
def test_reference_prices_in_every_group(method):
    assert_matches_reference(method, wide_may_slip=False)


@pytest.mark.one_of_each
@pytest.mark.parametrize("kind", [kind for kind in CONTINUOUS_KINDS if kind != "cumulative"])
def test_the_contour_and_the_line_agree_within_their_errors(kind, monkeypatch):
    trades = contract(kind, **random_terms(kind, "down", count=80, seed=8))
    contour = price(*trades)
    monkeypatch.setattr(bands, "GENTLE_DRIFT", 0.0)
    line = price(*trades)
    assert np.all(np.abs(contour.value - line.value) <= contour.error + line.error)


@pytest.mark.parametrize("spot", [86, 90, 95])
def test_maturities_at_and_next_to_multiples_of_the_window(spot):
    maturity = np.ravel(np.arange(1, 10)[:, None] / 12 + [-1e-7, 0, 1e-7, 1e-3])
    terms = {"spot": spot, "right": "put", "maturity": maturity}
    assert value(**terms) == pytest.approx(value(method="recursion", **terms), abs=1e-7)


@pytest.mark.parametrize("spot", [86, 95])
def test_the_kinds_reduce_to_one_another(spot):
    terms = {"spot": spot, "elapsed": 0.02}
    plain = pytest.approx(value(**terms), abs=1e-9)
    assert value("hit_min", barrier2=1e-3, **terms) == plain
    assert value("double_barrier", barrier2=1e5, **terms) == plain
    assert value("two_sided_min", window2=5, **terms) == plain
    assert value("hit_max", barrier2=1e-3, knock="in", **terms) == pytest.approx(0, abs=1e-9)
    two_sided = value("two_sided_min", window=0.3, window2=0.4, **terms)
    for upper in (90, 90 + 1e-10):
        found = value("double_barrier", barrier2=upper, window=0.3, window2=0.4, **terms)
        assert found == pytest.approx(two_sided, abs=1e-9)


def test_images_and_sines_meet_where_the_strip_turns_narrow():
    edge = 90 * np.exp(-4 * 0.25 * np.sqrt(1 / 12))
    prices = value("hit_min", spot=75, strike=72, barrier2=edge * (1 + np.array([-1, 1]) * 1e-12))
    assert prices[0] == pytest.approx(prices[1], abs=1e-10)
