import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest

from pricing import (
    METHODS,
    CalculationError,
    Laplace,
    Market,
    Option,
    Quote,
    Rolling,
    UnsupportedError,
    closes,
    compare,
    estimate_seconds,
    method_within,
    price,
    with_terms,
)
from pricing.methods.base import Estimates
from tests.contracts import CONTINUOUS_KINDS, contract, value


@dataclass(frozen=True)
class Fixed(Laplace):
    """A method that answers whatever it is told to."""

    answer: float = 0.0

    def evaluate(self, trades):
        return Estimates(np.full(len(trades), self.answer), np.full(len(trades), 0.01))


def test_the_example():
    quote = price(*contract())
    assert quote.value == pytest.approx(10.3684529487, abs=1e-9)
    assert (type(quote.value), quote.method, quote.notes) == (float, "laplace", ())
    assert 0 < quote.error < 1e-8


@pytest.mark.one_of_each
@pytest.mark.parametrize("kind", CONTINUOUS_KINDS)
def test_a_surface_equals_its_points_one_by_one(kind):
    spots, windows = np.array([78.0, 84, 86, 90, 95, 120]), np.array([0, 0.01, 0.3, 0.5, 2])
    surface = value(kind, spot=spots[:, None], window=windows)
    points = [[value(kind, spot=spot, window=window) for window in windows] for spot in spots]
    assert surface == pytest.approx(np.array(points), abs=1e-10)


def test_no_spots_give_no_prices():
    assert price(*with_terms(*contract(), spot=[])).value.shape == (0,)


@pytest.mark.parametrize("kind", CONTINUOUS_KINDS)
@pytest.mark.parametrize("dividend", [0.1, 0.1 - 0.25**2 / 2, 0.1 + 0.25**2 / 2])
def test_no_carry_or_no_drift_is_an_ordinary_point(kind, dividend):
    around = value(kind, dividend=dividend + np.array([-1e-6, 0, 1e-6]))
    assert around[1] == pytest.approx((around[0] + around[2]) / 2, abs=1e-8)


def test_compare_gives_a_quote_or_a_reason_for_every_method():
    outcomes = compare(*contract("two_sided_min", window=0.25))
    assert list(outcomes) == list(METHODS)
    assert "Use laplace" in str(outcomes["occupation"])
    quotes = [quote for quote in outcomes.values() if isinstance(quote, Quote)]
    families = {METHODS[quote.method].family for quote in quotes}
    assert families >= {"analytic", "asymptotic", "tree", "simulation"}
    for quote in quotes:
        assert quote.value == pytest.approx(quotes[0].value, abs=2.1 * quote.error + 1e-8)


def test_a_contract_that_no_method_prices():
    with pytest.raises(UnsupportedError, match="No method prices hit_min with American"):
        price(*contract("hit_min", exercise="american"))


@pytest.mark.parametrize("answer", [-0.02, 11.7, np.nan, np.inf])
def test_an_impossible_price_is_a_failure_and_is_not_clamped(answer):
    with pytest.raises(CalculationError, match="not a possible price"):
        price(*contract(), Fixed(answer))


def test_a_price_within_its_error_of_zero_is_zero():
    assert price(*contract(), Fixed(-0.005)).value == 0


def test_settled_trades_cost_nothing():
    assert (
        estimate_seconds(*contract(), "tree") > estimate_seconds(*contract(window=2), "tree") == 0
    )


def test_the_package_imports_no_web_or_table_library():
    loaded = "import sys, pricing; print(*{name.split('.')[0] for name in sys.modules})"
    names = subprocess.run([sys.executable, "-c", loaded], capture_output=True, check=True).stdout
    assert b"numpy" in names.split()
    assert not {b"dash", b"plotly", b"flask", b"pandas", b"dashboard"} & set(names.split())


def test_a_plan_never_takes_a_method_that_refuses_some_of_the_trades():
    clause = Rolling(direction="up", barrier=110, window=closes([1, 15, 30]), lookback=closes(30))
    option = Option(payoff="cash", knock="in", trigger=clause, maturity=0.5, observations=126)
    market = Market(spot=100, rate=0.03, vol=0.3)
    method, _ = method_within(0.0, estimate_seconds, option, market, patience=1.0)
    assert np.isfinite(price(option, market, method).value).all()
