"""What must hold for every trade, checked on seeded samples of the whole allowed range."""

from dataclasses import replace

import numpy as np
import pytest

from pricing import METHODS, price, vanilla_price, with_terms
from tests.contracts import CONTINUOUS_KINDS, contract, random_terms
from tests.prices import unclamped

OPPOSITE = {"call": "put", "put": "call", "up": "down", "down": "up"}


@pytest.fixture(params=[("call", "down"), ("put", "down"), ("call", "up")], ids="-".join)
def sides(request):
    return dict(zip(("right", "direction"), request.param, strict=True))


@pytest.fixture(params=CONTINUOUS_KINDS)
def kind(request):
    return request.param


def sample(kind, sides, seed, **words):
    return contract(kind, **sides, **words, **random_terms(kind, sides["direction"], seed=seed))


def assert_at_most(lower, upper):
    assert np.all(lower.value <= upper.value + lower.error + upper.error)


def assert_same(first, second, scale=1.0):
    gap = np.abs(first.value * scale - second.value)
    assert np.all(gap <= 2 * (first.error * scale + second.error))


@pytest.mark.one_of_each("kind", "sides")
def test_prices_lie_between_zero_and_the_vanilla(kind, sides):
    option, market = sample(kind, sides, 1)
    out = price(option, market)
    assert np.all((out.value >= 0) & (out.value <= vanilla_price(option, market)))
    for value, error, vanilla in unclamped(option, market, METHODS[out.method]):
        assert np.all((value >= -error) & (value <= vanilla + error))
    growth = np.exp(-np.minimum(np.minimum(market.rate, market.dividend), 0) * option.maturity)
    assert np.all(out.error <= 1e-9 * growth * np.maximum(market.spot, option.strike))


@pytest.mark.one_of_each("kind", "sides")
def test_a_knock_in_and_a_knock_out_by_independent_methods_add_up_to_the_vanilla(kind, sides):
    """The formulas give the knock-in, and the tree works backwards from the knock-out's payoff."""
    random = np.random.default_rng(3)
    terms = {"strike": random.uniform(85, 115, 2), "window": random.uniform(0.05, 0.2, 2)}
    if "hit" in kind and sides["direction"] == "up":
        terms["barrier2"] = 115
    option, market = contract(kind, **sides, **terms)
    out, into = price(option, market, "tree"), price(replace(option, knock="in"), market)
    assert out.value + into.value == pytest.approx(vanilla_price(option, market), abs=5e-5 * 95)


@pytest.mark.one_of_each
def test_put_call_symmetry(kind, sides):
    """Seen from the other currency a call is a put, the rates swap and every level inverts."""
    terms = random_terms(kind, sides["direction"], seed=2)
    terms["barrier"] = terms["barrier"] * 1.0001  # on the barrier, rounding would pick the side
    product = terms["spot"] * terms["strike"]
    mirrored = terms | {
        "spot": terms["strike"],
        "strike": terms["spot"],
        "rate": terms["dividend"],
        "dividend": terms["rate"],
    }
    if "barrier2" in terms:
        terms["barrier2"] = terms["barrier2"] * 1.0001
        mirrored["barrier2"] = product / terms["barrier2"]
    mirrored["barrier"] = product / terms["barrier"]
    if "window2" in terms:
        mirrored["window"], mirrored["window2"] = terms["window2"], terms["window"]
    if kind == "double_barrier":
        mirrored["barrier"], mirrored["barrier2"] = mirrored["barrier2"], mirrored["barrier"]
    opposite = {name: OPPOSITE[word] for name, word in sides.items()}
    assert_same(
        price(*contract(kind, **sides, **terms)), price(*contract(kind, **opposite, **mirrored))
    )


@pytest.mark.one_of_each
@pytest.mark.parametrize("scale", [2.0**-600, 2.0**600])
def test_scaling_every_level_scales_the_price(kind, scale):
    terms = random_terms(kind, "down", count=60, seed=3)
    levels = {"spot", "strike", "barrier", "barrier2"}
    scaled = {name: terms[name] * scale for name in levels & set(terms)}
    assert_same(price(*contract(kind, **terms)), price(*contract(kind, **terms | scaled)), scale)


@pytest.mark.one_of_each
def test_a_longer_window_makes_a_knock_out_dearer(kind, sides):
    option, market = sample(kind, sides, 4, knock="out")
    longer = with_terms(option, market, window=option.trigger.window * 1.2)
    assert_at_most(price(option, market), price(*longer))


def test_a_cumulative_knock_out_is_no_dearer_than_a_consecutive_one(sides):
    cumulative, consecutive = (
        price(*sample(kind, sides, 5, knock="out")) for kind in ("cumulative", "consecutive")
    )
    assert_at_most(cumulative, consecutive)


def test_a_window_past_maturity_leaves_the_vanilla(kind, sides):
    if kind == "hit_min":
        kind = "hit_max"  # a touch needs no window: see the plain barrier's tests
    terms = random_terms(kind, sides["direction"], seed=6)
    late = terms["maturity"] * 1.001 + terms["elapsed"]
    terms |= {name: late for name in ("window", "window2") if name in terms}
    option, market = contract(kind, **sides, **terms, knock="out")
    assert np.array_equal(price(option, market).value, vanilla_price(option, market))


def test_a_cumulative_knock_in_is_the_opposite_knock_out(sides):
    terms = random_terms("cumulative", "down", seed=7)
    share = np.linspace(0.01, 0.99, len(terms["spot"]))
    terms |= {"elapsed": 0 * share, "window": share * terms["maturity"], "right": sides["right"]}
    rest = terms | {"window": terms["maturity"] - terms["window"]}
    assert_same(
        price(*contract("cumulative", direction="down", knock="in", **terms)),
        price(*contract("cumulative", direction="up", knock="out", **rest)),
    )
