import math

import numpy as np
import pytest

from pricing.analytics.dips import Dips


@pytest.mark.parametrize(("count", "length"), [(1, 1), (1, 20), (3, 5), (4, 12)])
def test_the_path_is_below_the_barrier_in_its_stays_and_nowhere_else(count, length):
    dips = Dips(count=count, length=length, horizon=60)
    times, prices = dips.path(barrier=90, high=95, low=83)
    inside = ((times[:, None] > dips.stays[:, 0]) & (times[:, None] < dips.stays[:, 1])).any(axis=1)
    assert np.array_equal(prices < 90, inside)
    assert prices.min() == pytest.approx(83)


@pytest.mark.parametrize(
    ("count", "length", "resets", "highest", "filled_at"),
    [
        (4, 3, True, 3, math.inf),
        (3, 3, False, 9, math.inf),
        (4, 3, False, 10, 48.4),
        (1, 10, True, 10, 35),  # a stay of exactly the window counts
        (2, 12, True, 10, 22),
    ],
)
def test_when_a_clock_fills(count, length, resets, highest, filled_at):
    clock = Dips(count=count, length=length, horizon=60).clock(10, resets=resets)
    assert clock.values.max() == highest
    assert clock.filled_at == pytest.approx(filled_at)
    assert clock.times[-1] == pytest.approx(min(filled_at, 60))
