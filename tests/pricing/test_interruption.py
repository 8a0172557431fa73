import itertools

import pandas as pd
import pytest

from pricing import (
    METHODS,
    Interrupted,
    Pde,
    estimate_seconds,
    interruptible,
    price,
    price_book,
    simulate,
    to_record,
)
from pricing.book import ColumnMap, Table, check_table, cost_of_book
from tests.contracts import contract


def after(calls):
    counter = itertools.count()
    return interruptible(lambda: next(counter) >= calls)


@pytest.mark.parametrize("name", ["quadrature", "pde", "tree", "monte_carlo", "exact_simulation"])
def test_a_slow_method_can_be_stopped_part_way_through_one_trade(name):
    trade = contract(observations=None if "continuous" in METHODS[name].covers else 52)
    with pytest.raises(Interrupted), after(10):
        price(*trade, name)


def test_a_stop_passes_through_a_book_and_ends_with_its_block():
    book = pd.DataFrame([to_record(*contract(exercise="american"))])
    with pytest.raises(Interrupted), after(200):
        price_book(book)
    with pytest.raises(Interrupted), after(3):
        simulate(*contract())
    assert price(*contract()).value > 0


@pytest.mark.parametrize("period", [2, 3, 4, 10])
def test_refused_trades_in_a_pattern_do_not_hide_the_cost_of_the_others(period):
    method = Pde(steps=400)
    terms = {"exercise": "american", "right": "put", "window": 0.001}
    refused, priced = contract(**terms), contract(**terms | {"window": 0.2})
    assert estimate_seconds(*refused, method) == 0
    records = [to_record(*(refused if row % period == 0 else priced)) for row in range(240)]
    records = [record | {"strike": 100 + row / 100} for row, record in enumerate(records)]
    table = Table(list(records[0]), list(zip(*map(dict.values, records), strict=True)), range(240))
    expected = 240 * (1 - 1 / period) * estimate_seconds(*priced, method)
    found = cost_of_book(check_table(table, ColumnMap(table)), method)
    assert found == pytest.approx(expected, rel=0.35)
