import numpy as np
import pytest
from numpy.polynomial import Chebyshev
from scipy.special import ndtr

from pricing import GREEK_UNITS, InvalidInputError, MonteCarlo, greeks
from tests.contracts import CONTINUOUS_KINDS, contract, value

EXAMPLE = {"vol": 0.25, "rate": 0.1, "window": 1 / 12, "barrier": 90}


def slope(prices, at, low, high, order=1):
    """A derivative by another route: from the Chebyshev interpolant over a smooth range."""
    return Chebyshev.interpolate(prices, 14, [low, high]).deriv(order)(at)


def test_with_no_trigger_they_are_black_scholes():
    found = greeks(*contract(window=2))
    d1 = (np.log(0.95) + 0.1) / 0.25 + 0.125
    density, cash = np.exp(-d1 * d1 / 2) / np.sqrt(2 * np.pi), 100 * np.exp(-0.1) * ndtr(d1 - 0.25)
    expected = {
        "delta": ndtr(d1),
        "gamma": density / (95 * 0.25),
        "vega": 95 * density,
        "theta": -95 * density * 0.125 - 0.1 * cash,
        "rho": cash,
        "window": 0,
        "barrier": 0,
    }
    assert {name: getattr(found, name) for name in GREEK_UNITS} == pytest.approx(expected, 1e-7)


@pytest.mark.one_of_each("kind", "spot")
@pytest.mark.parametrize("spot", [86, 90 - 1e-7, 90, 90 + 1e-7, 96])
@pytest.mark.parametrize("kind", CONTINUOUS_KINDS)
def test_next_to_the_barrier_and_on_it_with_a_running_clock(kind, spot):
    terms = EXAMPLE | {"spot": spot, "window": 0.27, "elapsed": 0.11, "strike": 92}
    found = greeks(*contract(kind, **terms))

    def along(field):
        return lambda x: value(kind, **terms | {field: x})

    beyond = spot <= 90
    spots = (85, 90) if beyond else (90, 97)
    barriers = (spot, spot + 5) if beyond else (spot - 7, spot)
    running = beyond or kind.startswith("two_sided")
    expected = {
        "delta": slope(along("spot"), spot, *spots),
        "gamma": slope(along("spot"), spot, *spots, order=2),
        "vega": slope(along("vol"), 0.25, 0.2, 0.3),
        "rho": slope(along("rate"), 0.1, 0.05, 0.15),
        "window": slope(along("window"), 0.27, 0.265, 0.275),
        "barrier": slope(along("barrier"), 90, *barriers),
        "theta": slope(
            lambda s: value(kind, **terms | {"maturity": 1 - s, "elapsed": 0.11 + running * s}),
            0,
            -0.01,
            0.01,
        ),
    }
    for name, wanted in expected.items():
        assert getattr(found, name) == pytest.approx(wanted, rel=1e-5, abs=1e-8), name


def test_they_broadcast_and_can_be_chosen():
    spots = np.array([[85.0], [95.0]])
    found = greeks(*contract(spot=spots, vol=np.array([0.2, 0.25, 0.3])), only=("gamma",))
    assert found.gamma.shape == found.errors["gamma"].shape == (2, 3)
    assert found.gamma[1, 1] == pytest.approx(greeks(*contract()).gamma, rel=1e-6)
    assert found.vega is None
    with pytest.raises(InvalidInputError, match="vanna"):
        greeks(*contract(), only=["vanna"])


def test_a_second_window_follows_only_if_it_was_left_out():
    tied = greeks(*contract("two_sided_min", window=0.3), only=["window"]).window
    own = greeks(*contract("two_sided_min", window=0.3, window2=0.3), only=["window"]).window
    expected = slope(lambda x: value("two_sided_min", window=x, window2=0.3), 0.3, 0.29, 0.31)
    assert own == pytest.approx(expected, rel=1e-5)
    assert tied > 2 * own


@pytest.mark.parametrize("terms", [{"maturity": 0}, {"window": 0}, {"window": 1, "spot": 85}])
def test_degenerate_terms_still_have_greeks(terms):
    found = greeks(*contract(**terms))
    assert np.isfinite([getattr(found, name) for name in GREEK_UNITS]).all()


@pytest.mark.one_of_each
@pytest.mark.parametrize("terms", [{"spot": 88, "elapsed": 0.02}, {"observations": 24}])
def test_a_simulation_carries_an_error_that_covers_the_truth(terms):
    exact = greeks(*contract(**terms))
    simulated = greeks(*contract(**terms), MonteCarlo(paths=20_000))
    for name in GREEK_UNITS:
        assert abs(getattr(simulated, name) - getattr(exact, name)) <= 2 * simulated.errors[name]
    assert simulated.errors["delta"] < 0.1 * exact.delta


def test_with_fixings_the_window_moves_by_one_of_them():
    step = value(observations=12, window=3 / 12) - value(observations=12, window=2 / 12)
    found = greeks(*contract(observations=12, window=2 / 12), only=["window"])
    assert found.window == pytest.approx(12 * step, rel=1e-9)


def test_an_american_put_that_is_exercised_at_once():
    trade = contract(right="put", spot=60, barrier=40, exercise="american")
    found = greeks(*trade, only=["delta", "theta"])
    assert (found.delta, found.theta) == pytest.approx((-1, 0), abs=1e-3)


@pytest.mark.parametrize(("spot", "delta"), [(110, 1), (95, 0)])
def test_at_maturity_they_are_the_payoffs(spot, delta):
    found = greeks(*contract(spot=spot, maturity=0))
    assert (found.delta, found.gamma, found.vega, found.window) == (delta, 0, 0, 0)
    assert found.theta == pytest.approx(-0.1 * 100 * delta)
    assert found.notes == ()


@pytest.mark.parametrize(
    "terms", [{"spot": 100}, {"spot": 90, "right": "put", "window": 0}], ids=["strike", "barrier"]
)
def test_at_maturity_there_is_no_delta_on_a_kink_or_a_jump(terms):
    found = greeks(*contract(maturity=0, **terms))
    assert np.isnan([found.delta, found.gamma, found.errors["gamma"]]).all()
    assert found.rho == 0
    assert "there is no delta, gamma" in found.notes[0]


@pytest.mark.parametrize("maturity", [1, 0])
@pytest.mark.parametrize(
    ("terms", "delta"), [({"paid_at": "trigger", "right": "put"}, -1), ({"rebate": 3}, 0)]
)
def test_what_a_past_trigger_pays_today_does_not_age(terms, delta, maturity):
    found = greeks(*contract(spot=85, elapsed=0.5, maturity=maturity, **terms))
    assert (found.delta, found.theta) == pytest.approx((delta, 0), abs=1e-9)


def test_at_maturity_a_rebate_earns_interest_and_makes_the_barrier_a_jump():
    terms = {"maturity": 0, "knock": "in", "rebate": 3, "window": 0}
    assert greeks(*contract(**terms)).theta == pytest.approx(0.1 * 3)
    assert np.isnan(greeks(*contract(spot=90, **terms)).delta)


def test_a_window_of_zero_says_that_its_slope_is_infinite():
    assert "infinite" in greeks(*contract(window=0)).notes[0]
    assert greeks(*contract(window=0), only="delta").notes == greeks(*contract()).notes == ()


def test_a_rule_of_thumb_gives_no_errors():
    found = greeks(*contract(), "implied_barrier")
    assert 0 < found.delta < 2
    assert set(found.errors.values()) == {None}


@pytest.mark.one_of_each
@pytest.mark.parametrize("method", ["pde", "tree"])
@pytest.mark.parametrize("kind", ["consecutive", "cumulative"])
def test_american_greeks_cover_those_of_a_call_that_is_never_exercised_early(kind, method):
    exact = greeks(*contract(kind, knock="in"))
    found = greeks(*contract(kind, knock="in", exercise="american"), method)
    for name, error in found.errors.items():
        assert getattr(found, name) == pytest.approx(getattr(exact, name), abs=error), name
        assert getattr(found, name) == pytest.approx(getattr(exact, name), rel=0.01), name
