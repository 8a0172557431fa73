import numpy as np
import pytest

from pricing import (
    METHODS,
    ConditionalSimulation,
    ExactSimulation,
    FiniteElements,
    InvalidInputError,
    MonteCarlo,
    Pde,
    Tree,
    UnsupportedError,
    price,
    solve,
)
from tests.contracts import CONTINUOUS_KINDS, JUMPS, contract, value

HUMPED = {"direction": "up", "barrier": 120, "spot": 85, "rate": 0.02}


@pytest.mark.one_of_each
@pytest.mark.parametrize(("field", "true"), [("vol", 0.31), ("barrier", 88.0), ("window", 0.21)])
@pytest.mark.parametrize("kind", CONTINUOUS_KINDS)
def test_it_recovers_the_input(kind, field, true):
    target = value(kind, **{field: true})
    roots = solve(*contract(kind), field, target).roots
    assert any(root == pytest.approx(true, rel=1e-6) for root in roots)
    assert value(kind, **{field: np.array(roots)}) == pytest.approx(target, abs=1e-8)


def test_both_roots_are_found_even_just_under_the_peak():
    peak = solve(*contract(**HUMPED), "vol", 100)
    assert peak.roots == ()
    assert f"to {peak.highest:.6g} are possible" in peak.message
    for target in (peak.highest / 2, peak.highest - 1e-6):
        roots = solve(*contract(**HUMPED), "vol", target).roots
        assert len(roots) == 2
        assert value(vol=np.array(roots), **HUMPED) == pytest.approx(target, abs=1e-9)


def test_a_jump_past_the_target_is_no_root():
    terms = {"spot": 70, "right": "put"}
    target = (value(window=1, **terms) + value(window=1.1, **terms)) / 2
    found = solve(*contract(**terms), "window", target)
    assert found.roots == ()
    assert "jumps past it near window = 1" in found.message


def test_with_fixings_the_window_is_a_whole_number_of_them():
    target = value(observations=26, window=7 / 26)
    assert solve(*contract(observations=26), "window", target).roots == pytest.approx([7 / 26])
    assert solve(*contract(observations=26), "window", target + 1e-3).roots == ()


@pytest.mark.parametrize(("field", "target"), [("spot", 1), ("vol", -1), ("vol", np.nan)])
def test_refusals(field, target):
    with pytest.raises(InvalidInputError):
        solve(*contract(), field, target)


def test_the_target_may_be_any_kind_of_number():
    assert solve(*contract(), "vol", np.int64(9)) == solve(*contract(), "vol", 9.0)


@pytest.mark.parametrize(
    ("method", "field", "true"), [("recursion", "window", 0.002), ("moving_window", "vol", 0.04)]
)
def test_what_a_method_refuses_is_left_out_of_the_search(method, field, true):
    terms = {"maturity": 4, "spot": 90, "strike": 130}
    found = solve(*contract(**terms), field, value(**terms, **{field: true}), method)
    assert any(root == pytest.approx(true, rel=1e-5) for root in found.roots)
    assert "left out what the method refuses" in found.message


def test_a_method_that_refuses_every_point_says_why():
    with pytest.raises(UnsupportedError, match="occupation does not price"):
        solve(*contract(), "vol", 5, "occupation")


_QUICK = {
    "pde": Pde(steps=36),
    "tree": Tree(steps=300),
    "monte_carlo": MonteCarlo(paths=4096),
    "exact_simulation": ExactSimulation(paths=8192),
}
# Their prices are smooth in the terms at any setting, so a root must still be exact.
_SMOOTH = {
    "conditional_simulation": ConditionalSimulation(paths=1024, replicates=2),
    "finite_elements": FiniteElements(resolution=1),
}


@pytest.mark.one_of_each
@pytest.mark.parametrize("field", ["vol", "barrier", "window"])
@pytest.mark.parametrize(
    ("name", "style"), [(name, style) for name in METHODS for style in METHODS[name].covers]
)
def test_every_method_and_style_finds_the_input_that_made_a_price(name, style, field):
    random = np.random.default_rng(list(f"{name} {style} {field}".encode()))
    method = (_QUICK | _SMOOTH).get(name, METHODS[name])
    model = JUMPS if method.family == "spectral" else {}
    for _ in range(1 if name in _QUICK or model else 3):
        kind = random.choice(
            sorted(method.covers[style] & {"consecutive", "cumulative"} or method.covers[style])
        )
        terms = {
            "knock": str(random.choice(["in", "out"])),
            "exercise": "american" if "american" in style else "european",
            "observations": 12 if "fixings" in style else None,
            "vol": random.uniform(0.2, 0.4),
            "barrier": random.uniform(86, 93),
            "window": random.integers(2, 4) / 12,
            **model,
        }
        if name == "markov_chain":
            terms |= {"observations": 24, "window": 6 / 24, "lookback": 18 / 24}
        elif kind == "rolling":
            terms["lookback"] = 7 / 12
        quote = price(*contract(str(kind), **terms), method)
        other = {"vol": 0.6, "barrier": 70, "window": 0.5}[field]
        roots = solve(
            *contract(str(kind), **terms | {field: other}), field, quote.value, method
        ).roots
        closeness = 0.02 if name in _QUICK else 1e-6
        assert any(root == pytest.approx(terms[field], rel=closeness) for root in roots), terms
