"""Closes as vendors write them, and levels that follow a conversion price."""

import json
import sys

import numpy as np
import pandas as pd
import pytest

from pricing import Consecutive, InvalidInputError, Rolling, read_history, replay
from pricing.cli import main
from pricing.numerics.decimals import as_quoted

DAYS = ("2024-03-04", "2024-03-05", "2024-03-06", "2024-03-07", "2024-03-08")


def daily(header, *cells):
    return "\n".join([header, *(f"{day},{cell}" for day, cell in zip(DAYS, cells, strict=False))])


CHANGED = daily("date,close,转股价", "12.5,10", "13.1,", "12.35,9.5", "12.45,9.5")
SUSPENDED = daily("date,close,volume", "12.8,5", "13.2,6", "13.2,0", "13.2,0", "12.7,7")
BY_DATE = {day: {"4. close": close} for day, close in zip(DAYS, (10.2, 10.6, 10.7), strict=False)}


@pytest.fixture
def triggered_on(tmp_path, capfd):
    def run(content, clause, *flags):
        (path := tmp_path / "closes").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        direction, barrier, window = clause.split(maxsplit=2)
        terms = ["--direction", direction, "--barrier", barrier, "--window", window]
        status = main(["replay", str(path), *terms, *flags, "--format", "json"])
        output, run.said = capfd.readouterr()
        return json.loads(output)["triggered_on"] if not status else "refused"

    return run


@pytest.mark.parametrize(
    ("content", "clause", "flags", "expected"),
    [
        (CHANGED, "up 130% 3 of 4", "", DAYS[3]),
        (
            daily("date,close", 12.5, 13.1, 12.4, 12.45),
            "up 130% 3 of 4",
            "--reference-price 10",
            None,
        ),
        (
            daily("date,close", 12.5, 13.1, 12.4, 12.45),
            "up 130% 3 of 4",
            "--reference-price 10 --reference-price 2024-03-06=9.5",
            DAYS[3],
        ),
        (daily("date,close", 19.32, 19.32), "up 120% 2d", "--reference-price 16.10", DAYS[1]),
        (daily("date,close", 13), "up 130% 1d", "", "refused"),
        (daily("date,close", 6.9, 7, 6.95), "down 7 3d", "", DAYS[2]),
        (daily("date,close", 6.9, 7, 6.95), "down 7 3d", "--strictly", None),
        (daily("Date,Close", 17.1, 16.899999618530273), "up 16.90 2d", "", DAYS[1]),
        (daily("Date,Close", 32, 31.719999), "up 31.72 2d", "", DAYS[1]),
        (daily("Date,Close", 14, 12.9999999), "up 13 2d", "", None),
        (SUSPENDED, "up 13 3d", "", None),
        (SUSPENDED, "up 13 3d", "--count-suspended", DAYS[3]),
        (daily("date,close,tradestatus", "13,1", "13,0", "12,1"), "up 13 2d", "", None),
        (daily("date,close,volume", "13,0", "13,0"), "up 13 2d", "", DAYS[1]),
        (
            "时间\t收盘\t总手\r2024-03-04,一\t10.6\t1,200\r2024-03-05,二\t10.7\t1,500\r".encode(
                "gb18030"
            ),
            "up 10.5 2d",
            "",
            DAYS[1],
        ),
        ("time,close\n36685800,10.2\n36772200,10.6\n36858600,10.7", "up 10.5 2d", "", "1971-03-03"),
        ("time,close\n-630873000000,11\n-630786600000,11", "up 10.5 2d", "", "1950-01-05"),
        ("time,close\n1705010400,1.11\n1705269600,1.12", "up 1.1 2d", "", "2024-01-15"),
        (
            "time,close\n2024-01-11T17:00-05:00,1.11\n2024-01-14T17:00-05:00,1.12",
            "up 1.1 2d",
            "",
            "2024-01-15",
        ),
        ("date,close\n2024-01-11,1.11\n2024-01-14,1.12", "up 1.1 2d", "", "2024-01-14"),
        (daily("date,close", -1, 11, 11), "up 10.5 2d", "--start 2024-03-05", DAYS[2]),
        (daily("date,close", -1, 11, 11), "up 10.5 2d", "", "refused"),
        (daily("date,PRC", 10.2, -10.6, 10.7), "up 10.5 2d", "", DAYS[2]),
        (
            daily("date,PERMNO,TICKER,PRC", "1,AAA,11", "1,AAA,11") + "\n2024-03-04,2,B,9",
            "up 10.5 2d",
            "--column AAA",
            DAYS[1],
        ),
        (json.dumps({"Meta": {"Symbol": "A"}, "Series": BY_DATE}), "up 10.5 2d", "", DAYS[2]),
        (
            json.dumps({"Close": dict.fromkeys(DAYS, 11), "Open": dict.fromkeys(DAYS, 9)}),
            "up 10.5 2d",
            "",
            DAYS[1],
        ),
        (daily("日期,收盘", "１０．６０", "１０．７０"), "up 10.5 2d", "", DAYS[1]),
        (daily("Date,OPEN,ltp", "9,11", "9,11"), "up 10.5 2d", "", DAYS[1]),
    ],
)
def test_the_verdict(triggered_on, content, clause, flags, expected):
    assert triggered_on(content, clause, *flags.split()) == expected


def test_what_was_left_out_is_said_with_the_flag_that_keeps_it(triggered_on):
    triggered_on(SUSPENDED, "up 13 3d")
    assert "suspended: 2024-03-06, 2024-03-07" in triggered_on.said
    assert "--count-suspended" in triggered_on.said


def test_parquet_is_read_with_pyarrow_and_otherwise_names_it(triggered_on, monkeypatch):
    frame = pd.DataFrame({"Close": [10.2, 10.6, 10.7]}, pd.to_datetime(DAYS[:3]), dtype="float32")
    assert triggered_on(content := frame.to_parquet(), "up 10.6 2d") == DAYS[2]
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    assert triggered_on(content, "up 10.6 2d") == "refused"
    assert "pip install pyarrow" in triggered_on.said


def test_python_follows_a_conversion_price_too(tmp_path):
    (path := tmp_path / "closes.csv").write_text(CHANGED, encoding="utf-8")
    closes, clause = (
        read_history(path),
        Rolling(direction="up", barrier=1.3, window=3 / 252, lookback=4 / 252),
    )
    for prices in (read_history(path, "转股价"), {"2024-01-01": 10, "2024-03-06": 9.5}):
        assert str(replay(clause, closes, reference_price=prices).triggered_on) == DAYS[3]
    assert replay(clause, closes, reference_price=10).triggered_on is None
    with pytest.raises(InvalidInputError, match="none for the first close"):
        replay(clause, closes, reference_price={"2024-03-06": 9.5})


def test_every_price_in_cents_survives_single_precision():
    prices = np.arange(1, 2_000_000, 37) / 100
    noisy = prices.astype(np.float32).astype(float)
    for written in (prices, noisy, noisy.round(6)):
        assert np.array_equal(as_quoted(written), prices)
    tie = Consecutive(direction="up", barrier=13 * 1.3, window=2 / 252, recent=[np.float32(16.9)])
    assert replay(tie, [16.9]).triggered_on == 0
