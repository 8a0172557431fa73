import math

import numpy as np
import pytest

from pricing import KINDS, InvalidInputError, from_record, sample_path
from pricing.analytics import drawn_path

TERMS = {"kind": "consecutive", "right": "call", "knock": "out", "direction": "down", "spot": 100}
TERMS |= {"strike": 100, "barrier": 90, "window": 0.15, "maturity": 1, "rate": 0.05, "vol": 0.25}
# Below 90 from 0.1 to 0.2, and from 0.5 to 0.7.
TWO_DIPS = [0.1, 0.15, 0.2, 0.4, 0.6, 0.8], [90, 85, 90, 100, 80, 100]


def contract(**terms):
    return from_record(TERMS | terms)


def verdict(points=TWO_DIPS, **terms):
    return drawn_path(*contract(**terms), *points).verdict


@pytest.mark.parametrize(
    ("terms", "when"),
    [
        ({}, 0.65),
        ({"window": 0.1}, 0.2),
        ({"window": 0.21}, math.inf),
        ({"window": 0}, 0.1),
        ({"kind": "cumulative"}, 0.55),
        ({"kind": "cumulative", "elapsed": 0.1}, 0.15),
        ({"elapsed": 0.1}, 0.65),
        ({"spot": 85, "elapsed": 0.1}, 0.05),
        ({"spot": 85, "window": 0.15}, 0.65),
        ({"spot": 85, "elapsed": 0.2}, 0),
        ({"watch_from": 0.54}, 0.69),
        ({"kind": "hit_min", "barrier2": 82}, 0.58),
        ({"kind": "hit_max", "barrier2": 82}, 0.65),
        ({"kind": "hit_max", "barrier2": 79}, math.inf),
        ({"kind": "two_sided_min", "direction": None}, 0.35),
        ({"kind": "two_sided_max", "direction": None}, 0.65),
        ({"observations": 10, "window": 0.2}, 0.2),
        ({"observations": 10, "window": 0.3}, 0.7),
        ({"observations": 10, "window": 0.3, "recent": [95, 89]}, 0.2),
        ({"observations": 10, "window": 0.3, "kind": "rolling", "lookback": 0.4}, 0.7),
        ({"observations": 10, "window": 0.3, "kind": "rolling", "lookback": 0.5}, 0.5),
        ({"observations": 10, "window": 0.3, "kind": "average", "barrier": 88}, 0.7),
    ],
    ids=str,
)
def test_the_trigger_comes_when_it_does_on_paper(terms, when):
    assert verdict(**terms).trigger_time == pytest.approx(when)


def test_the_path_stays_flat_after_its_last_point_and_pays_on_it():
    assert verdict(([0.5], [112])).payoff == 12
    assert verdict(([2.0], [120])).payoff == 10
    assert verdict(([], []), strike=99).payoff == 1
    early = verdict(right="put", knock="in", paid_at="trigger")
    assert (early.trigger_price, early.paid_at_trigger) == pytest.approx((85, 15))
    assert verdict(rebate=2).payoff == 2


@pytest.mark.one_of_each
@pytest.mark.parametrize("start", [{}, {"recent": [93, 89, 88]}, {"watch_from": 0.2}], ids=str)
@pytest.mark.parametrize("kind", KINDS)
def test_the_closes_of_a_simulated_path_get_the_simulations_verdict(kind, start):
    terms = {"kind": kind, "observations": 40, "window": 0.1, "barrier": 95, "rebate": 1}
    terms |= {"hit_min": {"barrier2": 80}, "hit_max": {"barrier2": 85}}.get(kind, {})
    terms |= {"double_barrier": {"barrier2": 110}, "rolling": {"lookback": 0.2}}.get(kind, {})
    terms |= {"direction": None} if "two" in kind or "double" in kind else {}
    trade = contract(**terms, **start)
    for index in range(8):
        found = sample_path(*trade, seed=5, index=index)
        drawn = drawn_path(*trade, found.times[found.fixings], found.prices[found.fixings])
        pairs = zip(
            (found.verdict, *found.alternatives.values()),
            (drawn.verdict, *drawn.alternatives.values()),
            strict=True,
        )
        for theirs, ours in pairs:
            assert (ours.trigger_time, ours.payoff) == pytest.approx(
                (theirs.trigger_time, theirs.payoff)
            )
            for one, other in zip(theirs.clocks, ours.clocks, strict=True):
                assert other.stays == pytest.approx(one.stays)
                assert other.readings[-1] == pytest.approx(one.readings[-1])


@pytest.mark.parametrize("points", [([0.2, 0.1], [1, 1]), ([0.1], [0]), ([0.1], [np.nan])])
def test_points_that_are_no_path_are_refused(points):
    with pytest.raises(InvalidInputError, match="times must rise"):
        verdict(points)
