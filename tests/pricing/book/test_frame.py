from dataclasses import dataclass
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pricing import FIELDS, KINDS, InvalidInputError, Laplace, greeks, price, price_book
from pricing.engine.inputs import flatten
from pricing.notation.values import Conventions
from pricing.record.batches.result_columns import GREEK_COLUMNS, RESULT_COLUMNS
from pricing.record.checking import check_table
from pricing.record.header.column_map import ColumnMap
from pricing.record.single import parse_record
from pricing.tables.table import Table
from tests.pricing.book.books import PRICE, RECORD


def book(*changes, **options):
    return pd.DataFrame([RECORD | change for change in changes], **options)


@pytest.mark.parametrize("options", [{}, {"dtype": str}, {"dtype_backend": "numpy_nullable"}])
def test_reference_prices_in_any_dtype(options):
    frame = pd.read_csv(files("pricing.papers.reference") / "prices.csv", **options)
    frame = frame[frame["observations"].isna()]
    priced = price_book(frame)
    pd.testing.assert_frame_equal(priced[frame.columns], frame)
    assert list(priced.columns) == [*frame.columns, *RESULT_COLUMNS]
    gap = (priced["price"] - frame["expected"].astype(float)) / frame["spot"].astype(float)
    assert (np.abs(gap.to_numpy(float)) < 1e-9).all()


def test_bad_rows_leave_the_others_priced_and_the_input_alone():
    changes = [{}, {"vol": 20, "spot": "x"}, {"kind": "cumulative"}, {"strike": [1]}, {}]
    frame = book(*changes, index=["e", "a", "a", "z", "b"]).astype({"right": "category"})
    before = frame.copy()
    priced = price_book(frame, "laplace")
    pd.testing.assert_frame_equal(frame, before)
    pd.testing.assert_frame_equal(priced[frame.columns], before)
    assert list(priced["status"]) == ["ok", "invalid", "unsupported", "invalid", "ok"]
    assert list(priced["price"]) == pytest.approx([PRICE, *[np.nan] * 3, PRICE], nan_ok=True)
    assert "spot is 'x'" in priced["message"].iloc[1]
    assert "Write 0.2 or 20%" in priced["message"].iloc[1]


def test_a_method_that_raises_fails_only_the_row_to_blame(caplog):
    @dataclass(frozen=True)
    class Brittle(Laplace):
        def evaluate(self, trades):
            if (trades.spot == 96).any():
                raise ZeroDivisionError
            return super().evaluate(trades)

    priced = price_book(book({}, {}, {"spot": 96}, {}, {}), Brittle())
    assert list(priced["status"]) == ["ok", "ok", "failed", "ok", "ok"]
    assert [record.exc_info[0] for record in caplog.records] == [ZeroDivisionError]


def test_a_column_named_like_a_result_is_kept_and_results_are_replaced():
    with pytest.warns(UserWarning, match="input_price"):
        priced = price_book(book({"price": 7.5}), greeks=True)
    again = price_book(priced.assign(spot=96, desk="x"))
    assert list(again.columns) == [*RECORD, "input_price", "desk", *RESULT_COLUMNS]
    assert again["input_price"][0] == 7.5
    assert again["price"][0] > priced["price"][0]


def test_a_misspelt_column_warns_and_marks_its_rows():
    with pytest.warns(UserWarning, match="'divdend' looks like dividend"):
        priced = price_book(book({"divdend": 0.03}))
    assert "divdend" in priced["message"][0]


def test_an_unused_field_and_the_day_count_are_noted():
    priced = price_book(book({"barrier2": 80}, {"window": "30d"}), days_per_year=360)
    assert list(priced["price"]) == pytest.approx([PRICE, PRICE])
    assert "barrier2 is ignored" in priced["message"][0]
    assert "1/360" in priced["message"][1]


def test_two_columns_for_a_field_fill_in_for_each_other_and_must_agree():
    priced = price_book(book({"vol": None, "Sigma": 0.25}, {"Sigma": 0.3}, {"Sigma": "high"}))
    assert priced["price"][0] == pytest.approx(PRICE)
    assert "given differently by 'vol' and 'Sigma'" in priced["message"][1]
    assert priced["message"][2].startswith("Column Sigma: vol is 'high'")


def test_greeks_are_the_packages_own():
    two = {"kind": "two_sided_min", "direction": None}
    changes = [{}, two, two | {"window2": 1 / 12}]
    priced = price_book(book({"vol": 9}, *changes), greeks=True)
    assert np.isnan(priced["delta"][0])
    for row, change in enumerate(changes, 1):
        expected = greeks(*parse_record(RECORD | change))
        for greek, column in GREEK_COLUMNS.items():
            assert priced[column][row] == pytest.approx(getattr(expected, greek), 1e-6, 1e-7)


def test_fixings_are_priced_as_one_trade_would_be():
    change = {"observations": 12, "window": "2m"}
    priced = price_book(book({}, change))
    assert priced["price"][1] == price(*parse_record(RECORD | change)).value


def test_empty_frames_and_wrong_arguments():
    assert list(price_book(book({}).iloc[:0]).columns) == [*RECORD, *RESULT_COLUMNS]
    assert list(price_book(pd.DataFrame({0: [1]}))["status"]) == ["invalid"]
    with pytest.raises(InvalidInputError, match="DataFrame"):
        price_book([RECORD])
    with pytest.raises(InvalidInputError, match="method is 'guess'"):
        price_book(book({}), "guess")


_CELLS = st.sampled_from(
    [None, "", "up", "american", 0, 1, 80, 120, 0.5, "2w", "5%", -1, True, "?"]
)
_RECORDS = st.builds(
    lambda kind, extra, changes: RECORD | {"kind": kind} | extra | changes,
    st.sampled_from(KINDS),
    st.sampled_from([{}, {"barrier2": 85}, {"barrier2": 99}, {"lookback": 0.2, "observations": 9}]),
    st.dictionaries(st.sampled_from(list(FIELDS)), _CELLS, max_size=2).filter(
        # Other terms under `kind` make it a product's name, which is judged by the whole column.
        lambda changes: changes.get("kind") not in ("up", "american")
    ),
)


@pytest.mark.exhaustive
@settings(derandomize=True, database=None, deadline=None, max_examples=100)
@given(st.lists(_RECORDS, min_size=1, max_size=8))
def test_a_column_is_read_as_each_of_its_records_would_be(records):
    columns = [[record.get(name) for record in records] for name in FIELDS]
    table = Table(list(FIELDS), columns, range(len(records)))
    checked = check_table(table, ColumnMap(table, Conventions(), own_columns=False))
    found = {row: b.trades.take([at]) for rows, b in checked.batches for at, row in enumerate(rows)}
    assert sorted([*found, *checked.problems]) == list(range(len(records)))
    for row, problem in checked.problems.items():
        with pytest.raises(InvalidInputError) as refusal:
            parse_record(records[row])
        assert str(refusal.value) == str(problem)
    for row, trade in found.items():
        alone = flatten(*parse_record(records[row]))[0]
        for name in ("style", *FIELDS):
            np.testing.assert_array_equal(getattr(trade, name), getattr(alone, name))
