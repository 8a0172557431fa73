"""Suspensions, weekdays and times as other vendors, and other languages, write them."""

import datetime
import io
from decimal import Decimal

import pyarrow
import pytest
from pyarrow import parquet

from pricing import InvalidInputError
from pricing.history import open_history

DAYS = [f"2024-03-0{day}" for day in range(4, 9)]
HALTED = [12.8, 13.2, 13.2, 13.2, 12.7]
CLOSES = [10.2, 10.6, 10.7]


def read(header, *columns, **options):
    rows = (";".join(map(str, row)) for row in zip(*columns, strict=False))
    return open_history(io.BytesIO("\n".join([header, *rows]).encode()), **options)


def days_of(history):
    return history.days.astype(str).tolist()


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("AAPL.Volume", [5, 6, 0, 0, 7]),
        ("PX_VOLUME", [5, 6, 0, 0, 7]),
        ("Stück", [5, 6, 0, 0, 7]),
        ("成交额", [5, 6, 0, 0, 7]),
        ("Volume;Total Volume;Turnover", ["5;5;5", "6;6;6", "0;0;0", "0;0;0", "7;7;7"]),
        ("Volume", [5, 6, "", "-", 7]),
        ("Vol.", ["5.1K", "6.2M", "0.00K", "0.00K", "7K"]),
        ("Status", ["Trading", "Trading", "Suspended", "Halt", "Trading"]),
        ("Status;Volume", ["ok;5", "ok;6", "ok;0", "ok;0", "ok;7"]),
        ("Suspended", "NNYYN"),
        ("Is trading", "YYNNY"),
        ("是否停牌", "否否是是否"),
    ],
)
def test_suspended_days_are_left_out(heading, cells):
    history = read(f"Date;Close;{heading}", DAYS, HALTED, cells)
    assert (history.closes.tolist(), history.suspended) == ([12.8, 13.2, 12.7], 2)


@pytest.mark.parametrize(
    ("header", "closes", "cells"),
    [
        ("Date;Close;Volume", HALTED, ["", "", "", "", 7]),
        ("Date;Close;Status", HALTED, [1, 1, 0, 0, 1]),
        ("Date;PRC;VOL", [12.8, 13.2, -13.2, -13.2, 12.7], [5, 6, 0, 0, 7]),
    ],
    ids=["before volumes were recorded", "a status of unknown meaning", "midpoints"],
)
def test_a_repeated_close_is_not_always_a_suspension(header, closes, cells):
    assert read(header, DAYS, closes, cells).closes.tolist() == HALTED


@pytest.mark.parametrize(
    "dates",
    [
        ["Mo, 04.03.2024", "Di, 05.03.2024", "Mi, 06.03.2024"],
        ["04.03.2024, Mo.", "05.03.2024, Di.", "06.03.2024, Mi."],
        ["Montag, 4. März 2024", "Dienstag, 5. März 2024", "Mittwoch, 6. März 2024"],
        ["lun. 4 mars 2024", "mar. 5 mars 2024", "mer. 6 mars 2024"],
        ["lunes, 4 de marzo de 2024", "martes, 5 de marzo de 2024", "miércoles, 6 mar 2024"],
        ["2024年3月4日 月曜日", "2024年3月5日 火曜日", "2024年3月6日 水曜日"],
        ["Mar 4 2024", "Mar 5 2024", "Mar 6 2024"],
        [(1_709_510_400 + 86_400 * day) * 10**6 for day in range(3)],
        [(1_709_510_400 + 86_400 * day) * 10**9 for day in range(3)],
    ],
    ids=lambda dates: str(dates[1]),
)
def test_dates_with_a_weekday_or_in_a_small_unit(dates):
    assert days_of(read("Date;Close", dates, CLOSES)) == DAYS[:3]


@pytest.mark.parametrize("old", ["(0.05)", "1O.2"])
def test_a_bad_close_before_the_start_is_not_used(old):
    columns = ["2005-03-01", *DAYS], [old, *CLOSES]
    history = read("Date;Close", *columns, start=datetime.date(2024, 3, 4))
    assert history.closes.tolist() == CLOSES
    with pytest.raises(InvalidInputError, match="Row 2: the close is"):
        read("Date;Close", *columns, start=datetime.date(2005, 3, 1))


def test_one_ticker_of_a_compustat_file():
    keys = ["1;AAA"] * 3 + ["2;BBB"] * 3
    history = read("gvkey;tic;datadate;prccd", keys, DAYS[:3] * 2, [5, 6, 7, *CLOSES], column="BBB")
    assert history.closes.tolist() == CLOSES


def test_parquet_with_decimal_closes():
    file, closes = io.BytesIO(), [Decimal(str(close)) for close in CLOSES]
    parquet.write_table(pyarrow.table({"date": DAYS[:3], "close": closes}), file)
    assert open_history(file).closes.tolist() == CLOSES
