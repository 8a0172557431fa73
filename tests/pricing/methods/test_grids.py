import numpy as np
import pytest

from pricing import (
    InvalidInputError,
    Pde,
    Quadrature,
    Tree,
    UnsupportedError,
    estimate_seconds,
    price,
)
from pricing.analytics.convergence import LADDERS, sawtooth, study
from tests.contracts import JUMPS, contract, value
from tests.reference import assert_matches_reference, covered_rows


@pytest.mark.exhaustive
@pytest.mark.parametrize("method", ["quadrature", "tree", "pde"])
def test_reference_prices(method):
    assert_matches_reference(method)


@pytest.mark.parametrize(
    "method", ["quadrature", "pde", pytest.param("tree", marks=pytest.mark.exhaustive)]
)
def test_a_reference_price_of_each_group_and_kind(method):
    """This is a test of its own, because the honesty of errors is judged over all its rows."""
    rows = {(row.group, row.option.trigger.kind): row for row in covered_rows(method)}
    assert_matches_reference(method, rows.values())


@pytest.mark.one_of_each
@pytest.mark.parametrize("kind", ["consecutive", "cumulative"])
@pytest.mark.parametrize(
    ("key", "sizes", "order"),
    [
        ("one_tree", (216, 432, 864, 1728), 1),
        ("one_mesh", (48, 96, 192), 2),
        ("tung", (215, 594, 1165), 0.5),  # each just enough for one more layer before the barrier
    ],
)
def test_orders_of_convergence(kind, key, sizes, order):
    trade = contract(kind)
    found = study(key, sizes, *trade, (price(*trade).value, 0.0))
    assert found.order == pytest.approx(order, abs=0.15)


@pytest.mark.exhaustive
def test_every_ladder_ends_nearer_than_it_began():
    for ladder in LADDERS:
        method = ladder.method(ladder.sizes[0])
        terms = {"observations": None if "continuous" in method.covers else 12}
        if ladder.key == "markov_chain":
            terms = {"kind": "rolling", "window": "8 of 16", "observations": 60}
        trade = contract(**terms | (JUMPS if method.family == "spectral" else {}))
        finest = {"finite_elements": 6, "fourier_series": 6, "markov_chain": 4}.get(ladder.key)
        best = price(*trade, ladder.method(finest) if finest else "auto")
        found = study(ladder.key, ladder.sizes[:3:2], *trade, (best.value, 0.0))
        assert found.errors[1] < found.errors[0], ladder.key


@pytest.mark.exhaustive
@pytest.mark.parametrize("kind", ["consecutive", "cumulative"])
def test_tungs_adjusted_tree_lies_between_its_bounds(kind):
    trees = sawtooth(*contract(kind))
    lower, adjusted, upper = (trees.prices[s] for s in ("tung_down", "tung", "tung_up"))
    whole = trees.steps % 12 == 0
    assert np.array_equal(lower[whole], upper[whole])
    assert np.all((lower < adjusted) & (adjusted < upper) | whole)


def test_tungs_error_is_honest():
    for kind in ("consecutive", "cumulative"):
        for terms in ({}, {"knock": "in", "direction": "up", "barrier": 110}, {"spot": 84}):
            quote = price(*contract(kind, **terms), Tree(steps=300, scheme="tung"))
            assert abs(quote.value - value(kind, **terms)) <= quote.error


def test_a_drift_that_would_make_a_probability_negative():
    steep = contract(vol=0.02, rate=0.3, spot=85, barrier=95, window=0.4)
    with pytest.raises(UnsupportedError, match="probability"):
        price(*steep, Tree(steps=100, scheme="tung"))
    adjusted = price(*steep, Tree(steps=100))
    assert abs(adjusted.value - price(*steep).value) <= adjusted.error


@pytest.mark.parametrize("kind", ["two_sided_min", "two_sided_max", "double_barrier"])
def test_the_tree_takes_one_window_of_zero(kind):
    terms = {"window": 0, "window2": 0.6, "knock": "in"}
    assert value(kind, "tree", **terms) == pytest.approx(value(kind, **terms), abs=5e-5 * 95)


@pytest.mark.one_of_each
@pytest.mark.parametrize("kind", ["consecutive", "cumulative"])
@pytest.mark.parametrize("terms", [{"elapsed": 2 / 52, "spot": 97}, {"window": 0}, {"spot": 80}])
def test_three_methods_agree_on_fixings(kind, terms):
    trade = contract(kind, observations=52, **terms)
    exact, tree, simulated = (price(*trade, name) for name in ("quadrature", "tree", "monte_carlo"))
    assert tree.value == pytest.approx(exact.value, abs=5e-5 * 95)
    assert abs(simulated.value - exact.value) <= 2 * simulated.error


def test_a_sweep_over_spot_equals_its_points():
    spots = np.array([1.0, 70, 90, 95, 140, 1e4])
    points = [value(observations=24, spot=spot) for spot in spots]
    assert value(observations=24, spot=spots) == pytest.approx(points, abs=1e-8)


def test_one_fixing_is_a_gap_option():
    assert value(observations=1, barrier=100) == pytest.approx(value(window=2), abs=1e-10)


def test_too_many_fixings_fall_to_simulation_and_are_costed_as_such():
    trade = contract(observations=20_000)
    with pytest.raises(UnsupportedError, match="Use conditional_simulation or monte_carlo"):
        price(*trade, "quadrature")
    assert estimate_seconds(*trade) == pytest.approx(
        estimate_seconds(*trade, "conditional_simulation")
    )


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        (Tree, {"steps": 10**6}),
        (Tree, {"scheme": "binomial"}),
        (Pde, {"extrapolate": "yes"}),
        (Quadrature, {"points": 2.5}),
    ],
)
def test_bad_settings_are_named(method, settings):
    with pytest.raises(InvalidInputError, match=next(iter(settings))):
        method(**settings)


def test_a_grid_that_would_take_too_long_is_refused():
    with pytest.raises(UnsupportedError, match="fewer steps"):
        price(*contract("cumulative"), Tree(steps=200_000))
