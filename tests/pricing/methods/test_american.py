from functools import cache

import numpy as np
import pytest
import QuantLib as ql

from pricing import METHODS, Pde, Tree, price
from pricing.book import parse_record
from pricing.papers.reference import reference_rows
from tests.contracts import contract, value
from tests.quantlib import MARKET, barrier_option, quantlib_price

TOLERANCE = 5e-5 * MARKET["spot"]
AMERICAN = MARKET | {"exercise": "american"}
each_method = pytest.mark.parametrize("method", ["tree", "pde"])
each_right = pytest.mark.parametrize("right", ["call", "put"])
each_kind = pytest.mark.parametrize("kind", ["consecutive", "cumulative"])


@cache
def american_vanilla(right, strike=100, **market):
    def engine(process):
        return ql.QdFpAmericanEngine(process, ql.QdFpAmericanEngine.highPrecisionScheme())

    return quantlib_price(ql.VanillaOption, engine, right, strike, True, MARKET | market)


@each_method
@each_right
@pytest.mark.parametrize(
    "terms",
    [{"window": 1.5}, {"knock": "in", "barrier": 110, "elapsed": 1}, {"barrier": 1e-3}],
    ids=["cannot trigger", "knocked in", "out of reach"],
)
def test_where_it_is_an_american_vanilla(method, right, terms):
    found = value(method=method, right=right, **AMERICAN | terms)
    assert found == pytest.approx(american_vanilla(right), abs=TOLERANCE)


@pytest.mark.parametrize(
    ("right", "knock", "direction", "level"),
    [("put", "out", "up", 115), ("call", "out", "down", 85), ("put", "in", "up", 115)],
)
def test_with_no_window_it_is_an_american_barrier_option(right, knock, direction, level):
    def engine(process):
        return ql.BinomialCRRBarrierEngine(process, 3000)

    expected = quantlib_price(barrier_option(direction, knock, level), engine, right, 100, True)
    terms = {"right": right, "knock": knock, "direction": direction, "barrier": level, "window": 0}
    for method in ("tree", "pde"):
        assert value(method=method, **AMERICAN | terms) == pytest.approx(expected, abs=TOLERANCE)


@pytest.mark.one_of_each("kind", "knock", "terms")
@each_kind
@pytest.mark.parametrize("knock", ["in", "out"])
@pytest.mark.parametrize(
    "terms",
    [{"right": "put"}, {"direction": "up", "barrier": 96, "window": 0.3, "elapsed": 0.1}],
    ids=["put", "call with a running clock"],
)
def test_tree_and_pde_agree_above_the_european_and_below_the_vanilla(kind, knock, terms):
    terms = MARKET | terms | {"knock": knock}
    tree, pde = (value(kind, method, exercise="american", **terms) for method in ("tree", "pde"))
    assert tree == pytest.approx(pde, abs=TOLERANCE)
    assert value(kind, **terms) + 0.01 < pde < american_vanilla(terms.get("right", "call"))


@each_kind
@pytest.mark.parametrize("observations", [None, 26])
def test_a_call_on_a_stock_with_no_dividend_is_not_exercised_once_knocked_in(kind, observations):
    terms = {"knock": "in", "observations": observations}
    found = value(kind, exercise="american", **terms)
    assert found == pytest.approx(value(kind, **terms), abs=TOLERANCE)


def test_in_and_out_add_up_to_more_than_the_vanilla():
    into, out = (value(right="put", knock=knock, **AMERICAN) for knock in ("in", "out"))
    assert into + out > american_vanilla("put") + 1


@each_kind
def test_with_fixings_the_tree_agrees_with_a_finer_one(kind):
    trade = contract(kind, right="put", observations=26, window=3 / 26, **AMERICAN)
    usual, finer = price(*trade), price(*trade, Tree(steps=9000))
    assert usual.method == "tree"
    assert usual.value == pytest.approx(finer.value, abs=TOLERANCE)


@pytest.mark.exhaustive
def test_a_window_too_short_to_step_through():
    terms = AMERICAN | {"right": "put", "direction": "up", "barrier": 115, "method": Pde(steps=60)}
    none, tiny, short = (value(window=window, **terms) for window in (0, 1e-6, 4e-6))
    assert short - none == pytest.approx(2 * (tiny - none), rel=0.01)
    assert tiny > none


@pytest.mark.parametrize(
    ("row", "method"),
    [
        pytest.param(row, method, id=f"{row['id']}-{method}")
        for row in reference_rows("american")
        for method in (["tree"] if row["observations"] else ["tree", "pde"])
    ],
)
def test_reference_prices(row, method):
    quote = price(*parse_record(row), method)
    gap = abs(quote.value - float(row["expected"])) - float(row["uncertainty"])
    assert gap <= METHODS[method].tolerance * float(row["spot"])
    assert gap <= quote.error


@pytest.mark.exhaustive
@each_method
@pytest.mark.parametrize(("deviations", "count"), [(12, 60), (5.2, 10)], ids=["far", "on the grid"])
def test_the_error_covers_the_gap_to_quantlib_at_any_volatility(method, deviations, count):
    random, covered = np.random.default_rng(0), 0
    for vol in np.geomspace(0.01, 1, count):
        right, side = str(random.choice(["call", "put"])), random.choice([-1, 1])
        rates = [random.uniform(0.02, 0.1), random.uniform(0, 0.04)]
        rate, dividend = rates if right == "put" else rates[::-1]
        market = {"spot": 100, "rate": rate, "dividend": dividend, "vol": vol}
        strike = 100 * np.exp(vol * random.uniform(-0.3, 0.3))
        drift = max(side * (rate - dividend) + vol**2 / 2, 0)
        level = 100 * np.exp(side * (deviations * vol + drift))
        terms = {"right": right, "strike": strike, "barrier": level, "exercise": "american"}
        quote = price(*contract(direction="up" if side > 0 else "down", **terms, **market), method)
        gap = abs(quote.value - american_vanilla(right, strike, **market))
        assert gap <= max(10 * quote.error, 1e-8)
        covered += gap <= max(quote.error, 1e-8)
    assert covered >= 0.95 * count


@pytest.mark.one_of_each
@each_kind
@pytest.mark.parametrize(("method", "observations"), [("pde", None), ("tree", None), ("tree", 26)])
def test_a_curve_on_one_grid_agrees_with_a_grid_for_each_spot(kind, method, observations):
    terms = AMERICAN | {"right": "put", "direction": "up", "barrier": 110, "elapsed": 0.04}
    terms |= {"observations": observations, "window": 4 / 26}
    spots = np.array([125.0, 80.0, 110.0, 111.0])
    curve = price(*contract(kind, **terms | {"spot": spots}), method)
    for spot, found, error in zip(spots, curve.value, curve.error, strict=True):
        alone = price(*contract(kind, **terms | {"spot": spot}), method)
        assert found == pytest.approx(alone.value, abs=min(error + alone.error, TOLERANCE))
