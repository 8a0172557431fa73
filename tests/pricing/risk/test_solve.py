import numpy as np
import pytest

from pricing import InvalidInputError, solve
from tests.contracts import CONTINUOUS_KINDS, contract, value

HUMPED = {"direction": "up", "barrier": 120, "spot": 85, "rate": 0.02}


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
