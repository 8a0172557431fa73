import math

import pytest

from pricing import (
    MonteCarlo,
    UnsupportedError,
    median_trigger_time,
    parse_record,
    trigger_probability,
    trigger_timing,
    with_terms,
)
from tests.pricing.book.books import RECORD

WEEKLY = RECORD | {"observations": 52, "window": "4 closes"}


@pytest.mark.parametrize(
    ("record", "method"),
    [
        (RECORD, "laplace"),
        (RECORD, MonteCarlo(paths=8192)),
        (WEEKLY, "conditional_simulation"),
        (WEEKLY, MonteCarlo(paths=2048)),
    ],
)
def test_each_method_agrees_with_the_best_within_its_errors(record, method):
    trade = parse_record(record)
    best, found = trigger_timing(*trade), trigger_timing(*trade, method)
    assert (best.chance, best.median) == pytest.approx(
        (trigger_probability(*trade), median_trigger_time(*trade))
    )
    assert abs(found.chance - best.chance) <= 1.5 * found.chance_error + best.chance_error
    assert abs(found.median - best.median) <= found.median_error + best.median_error + 1e-12
    assert found.median_error < 0.25 * found.median
    assert trigger_probability(*trade, method) == pytest.approx(
        found.chance, abs=found.chance_error
    )
    assert median_trigger_time(*trade, method) == found.median


def test_more_paths_narrow_the_median():
    few, many = (trigger_timing(*parse_record(RECORD), MonteCarlo(paths=n)) for n in (1024, 16384))
    assert 0 < many.median_error < few.median_error / 2


def test_it_broadcasts_over_triggers_that_are_past_open_and_impossible():
    trade = parse_record(RECORD | {"spot": 85})
    found = trigger_timing(*with_terms(*trade, elapsed=[1 / 12, 0, 0], maturity=[1, 1, 0.01]))
    assert [found.chance[0], found.median[0], found.chance[2]] == [1, 0, 0]
    assert 0 < found.chance[1] < 1
    assert math.isnan(found.median[2])


def test_a_method_that_cannot_give_it_says_which_can():
    with pytest.raises(UnsupportedError, match="Use laplace"):
        trigger_probability(*parse_record(RECORD), "pde")
