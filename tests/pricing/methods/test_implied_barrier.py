import math

import pytest

from pricing import UnsupportedError, price, with_terms
from tests.reference import EXAMPLE

OPTION, MARKET = EXAMPLE.option, EXAMPLE.market


@pytest.mark.parametrize("knock", ["in", "out"])
@pytest.mark.parametrize(("direction", "barrier", "sign"), [("down", 90, -1), ("up", 110, 1)])
def test_it_is_a_plain_barrier_further_away(direction, barrier, sign, knock):
    option, _ = with_terms(OPTION, MARKET, direction=direction, barrier=barrier, knock=knock)
    shift = 0.25 * math.sqrt(math.pi / 24) * math.exp(-(0.275**2) / 24)
    plain = with_terms(option, MARKET, barrier=barrier * math.exp(sign * shift), window=0)
    assert price(option, MARKET, "implied_barrier").value == pytest.approx(price(*plain).value)


def test_it_improves_as_the_window_shrinks():
    trade = with_terms(OPTION, MARKET, window=[1e-2, 1e-3, 1e-4])
    misses = abs(price(*trade, "implied_barrier").value - price(*trade).value)
    assert misses[2] < misses[1] / 4 < misses[0] / 16


def test_it_is_labelled_and_has_no_error():
    quote = price(OPTION, MARKET, "implied_barrier")
    assert quote.error is None
    assert "rule of thumb" in quote.notes[0]


def test_it_takes_a_spot_on_the_barrier_but_not_beyond():
    assert price(*with_terms(OPTION, MARKET, spot=90), "implied_barrier").value > 0
    with pytest.raises(UnsupportedError, match="not beyond"):
        price(*with_terms(OPTION, MARKET, spot=89), "implied_barrier")
