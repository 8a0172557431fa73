import pytest
import QuantLib as ql

from pricing import Tree, price
from tests.contracts import contract, value
from tests.quantlib import MARKET, barrier_option, quantlib_price

TOLERANCE = 5e-5 * MARKET["spot"]
AMERICAN = MARKET | {"exercise": "american"}
each_method = pytest.mark.parametrize("method", ["tree", "pde"])
each_right = pytest.mark.parametrize("right", ["call", "put"])
each_kind = pytest.mark.parametrize("kind", ["consecutive", "cumulative"])


def american_vanilla(right):
    def engine(process):
        return ql.QdFpAmericanEngine(process, ql.QdFpAmericanEngine.highPrecisionScheme())

    return quantlib_price(ql.VanillaOption, engine, right, 100, american=True)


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


@each_method
@pytest.mark.parametrize(
    ("right", "knock", "direction", "level"),
    [("put", "out", "up", 115), ("call", "out", "down", 85), ("put", "in", "up", 115)],
)
def test_with_no_window_it_is_an_american_barrier_option(method, right, knock, direction, level):
    def engine(process):
        return ql.BinomialCRRBarrierEngine(process, 3000)

    expected = quantlib_price(barrier_option(direction, knock, level), engine, right, 100, True)
    terms = {"right": right, "knock": knock, "direction": direction, "barrier": level, "window": 0}
    assert value(method=method, **AMERICAN | terms) == pytest.approx(expected, abs=TOLERANCE)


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


def test_a_window_too_short_to_step_through():
    terms = AMERICAN | {"right": "put", "direction": "up", "barrier": 115}
    none, tiny, short = (value(window=window, **terms) for window in (0, 1e-6, 4e-6))
    assert short - none == pytest.approx(2 * (tiny - none), rel=0.01)
    assert tiny > none
