"""Invented closes, in the layouts that vendors and spreadsheets write."""

import io
import json
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest

from pricing import HistoryWarning, InvalidInputError, read_history
from pricing.book import Limits
from pricing.history import open_history

DAYS = [day.date() for day in pd.bdate_range("2025-03-03", periods=24)]
CLOSES = [1200 + 7.25 * (n % 9) + n for n in range(len(DAYS))]


def text(head, row, newest_first=False, foot=""):
    """`row` is a format of the date `d`, close `c`, open `o`, high `h`, low `l` and number `n`."""
    rows = [
        row.format(d=d, c=c, o=c - 2, h=c + 3, l=c - 4, n=n, eu=f"{c:_.2f}".translate(_EUROPEAN),
                   serial=(d - date(1899, 12, 30)).days, unix=(d - date(1970, 1, 1)).days * 86400)
        for n, (d, c) in enumerate(zip(DAYS, CLOSES, strict=True))
    ]  # fmt: skip
    return "\n".join([head, *(rows[::-1] if newest_first else rows), foot]).strip("\n")


_EUROPEAN = str.maketrans("_.", ".,")
LAYOUTS = {
    "yahoo": text(
        "Date,Open,High,Low,Close,Adj Close,Volume",
        "{d},{o},{h},{l},{c},{l},900",
        foot="2025-04-04,null,null,null,null,null,null",
    ),
    "yfinance": text("Price,Close,High\nTicker,XY,XY\nDate,,", "{d} 00:00:00-04:00,{c},{h}"),
    "nasdaq": text("Date, Close/Last, Volume, Open", "{d:%m/%d/%Y}, ${c}, 900, ${o}", True),
    "investing": text(
        '\ufeff"Date","Price","Open","Change %"', '"{d:%m/%d/%Y}","{c:,}","{o:,}","1%"', True
    ),
    "fred": text("DATE,DEXXYZ\n2025-02-28,.", "{d},{c}"),
    "metatrader": text("", "{d:%Y.%m.%d},00:00,{o},{h},{l},{c},900"),
    "stooq": text(
        "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<CLOSE>", "XY.US,D,{d:%Y%m%d},000000,{o},{c}"
    ),
    "german": text("Datum;Eröffnung;Schluss", "{d:%d.%m.%Y} 17:30;1,5;{eu} €", True),
    "bloomberg": text(
        "Security,XY Equity\nStart Date,3/3/2025\nEnd Date,4/3/2025\n\nDate,PX_LAST,PX_VOLUME",
        "{d.month}/{d.day}/{d:%y},{c},900",
    ),
    "exchange": text("Symbol,Date,Prev Close,Last,Close", "XY,{d:%d-%b-%Y},{o},{l},{c}"),
    "titled": text(
        "Prices of XY\nExported,2025-04-05\nDay,Level", '"{d:%b %d, %Y}",{c}', foot="Source: us"
    ),
    "a web page": text(
        "Date\tClose*\tAdj Close**\tVolume", "{d:%b %d, %Y}\t{c:,}\t{l:,}\t4,155,300"
    ),
    "pandas": text(",when,XY", "{n},{d},{c}"),
    "quantmod": text("Index,XY.Open,XY.Close,XY.Adjusted", "{d},{o},{c},{l}"),
    "serials": text("Date\tClose", "{serial}\t{c}"),
    "unix": text("time,open,close", "{unix},{o},{c}"),
    "year first": text("Date,Close", "{d:%y/%m/%d},{c}"),
    "pasted": text("", "{d:%d %b %Y}   {c}"),
    "spaces": text("date close", "{d} {eu}"),
    "json": json.dumps(
        [{"date": str(d), "close": c, "volume": 9} for d, c in zip(DAYS, CLOSES, strict=True)]
    ),
}


def read(content, *column, **options):
    return read_history(io.StringIO(content), *column, **options)


def assert_right(closes):
    assert (list(closes.index.date), closes.tolist()) == (DAYS, CLOSES)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.filterwarnings("error::pricing.HistoryWarning")
def test_each_layout_gives_the_same_closes(layout):
    assert_right(read(LAYOUTS[layout]))


@pytest.mark.filterwarnings("ignore::pricing.HistoryWarning")
@pytest.mark.parametrize("encoding", ["gbk", "utf-8-sig", "utf-16"])
def test_a_chinese_file_with_a_suspended_day(tmp_path, encoding):
    head = "日期,股票代码,名称,收盘价,最高价,前收盘\n2025/4/4,'600000,某股份,0,0,1250"
    path = tmp_path / "closes.csv"
    path.write_text(text(head, "{d:%Y/%m/%d},'600000,某股份,{c},{h},{o}", True), encoding=encoding)
    closes = read_history(path)
    assert_right(closes)
    assert closes.name == "收盘价"
    assert "close of 0: 2025-04-04" in closes.attrs["notes"][-1]


def test_a_workbook_with_a_cover_sheet_and_series_side_by_side():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["About these prices"])
    sheet = book.create_sheet("Prices")
    sheet.append([None, "AB", None, None, "XY"])
    sheet.append(["Date", "PX_LAST", None, "Date", "PX_LAST"])
    for day, close in zip(DAYS, CLOSES, strict=True):
        sheet.append([day.replace(year=2020), 5.0, None, day, close])
    book.save(file)
    assert_right(read_history(file, "XY"))


@pytest.mark.parametrize(
    "content",
    [
        text("Date,AB,CD,XY,", "{d},{o},N/A,{c},", True),
        text("Price,Close,Close,Open,Open\nTicker,AB,XY,AB,XY\nDate,,,,", "{d},{h},{c},{l},{o}"),
        text("date,symbol,close", "{d},AB,{o}\n{d},XY,{c}"),
    ],
    ids=["a column each", "two header rows", "a row each"],
)
def test_with_several_series_it_asks_and_lists_them(content):
    with pytest.raises(InvalidInputError, match=r"Choose .*AB.*XY") as asked:
        read(content)
    assert asked.value.field == "column"
    assert_right(read(content, "xy"))
    with pytest.raises(InvalidInputError, match=r"'ZZ'.*Choose.*XY"):
        read(content, "ZZ")


def test_it_says_what_was_chosen_and_left_out():
    notes = " ".join(read(LAYOUTS["yahoo"]).attrs["notes"])
    assert all(part in notes for part in ("from 'Close'", "Adj Close", "2025-04-04"))
    assert read(LAYOUTS["yahoo"], "adj close").iloc[0] == read(LAYOUTS["yahoo"], 6).iloc[0] == 1196


@pytest.mark.parametrize(
    ("rows", "warning", "closes"),
    [
        ("2025-03-07,10\n2025-03-14,11\n2025-03-21,12", "not daily", [10, 11, 12]),
        ("2025-03-04,12\n2025-03-04,11\n2025-03-03,10", "repeated: 2025-03-04", [10, 12]),
        ("2025-03-03,400\n2025-03-04,101", "unadjusted split", [400, 101]),
        ("2025-03-03,10\n2025-03-05,12\n2025-03-04,11\n2025-03-06,13", "sorted", [10, 11, 12, 13]),
        ("2025-03-07,10\n2025-03-08,11", "weekend", [10, 11]),
        ("2025-03-03,10\n2025-03-04,11\n,12", "no date: row 4", [10, 11]),
    ],
)
def test_doubtful_data_is_read_with_a_warning(rows, warning, closes):
    with pytest.warns(HistoryWarning, match=warning):
        assert read(f"Date,Close\n{rows}").tolist() == closes


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Date,Close\n03/04/2025,10\n04/04/2025,11", "Row 2.*ambiguous.*dmy or mdy"),
        ('Date,Close\n2025-03-03,"1,200"\n2025-03-04,"1,210"', "could be 1200 or 1.2"),
        ("Date;Close\n2025-03-03;1.200\n2025-03-04;1.210", "could be 1200 or 1.2"),
        ("Date,Close\n2025-03-03,999.5\n2025-03-04,1,000.5", "Row 3 has 3 cells"),
        ("Date,Close\n2025-03-03,10\n2025-03-04,11\n2025-03-05,1O", "Row 4: the close is '1O'"),
        ("Date,Close\n2025-03-03,10\n2025-03-04,-3", "Row 3.*positive"),
        ("Date,Close\n2025-02-28,10\n2025-02-30,11", "Row 3.*no date"),
        ("Name,Close\nAB,10\nXY,11", "No row with a date"),
        ('[{"name": "AB", "close": 10}]', "No row with a date"),
        ("", "empty"),
    ],
)
def test_a_refusal_names_its_cause(content, cause):
    with pytest.raises(InvalidInputError, match=cause):
        read(content)


def test_options_settle_what_the_file_leaves_open():
    closes = read(
        'Date,Close\n03/04/2025,"1,200"\n04/04/2025,"1,210"', date_order="dmy", decimal="."
    )
    assert closes.to_dict() == {pd.Timestamp("2025-04-03"): 1200, pd.Timestamp("2025-04-04"): 1210}


def test_a_history_has_the_limits_of_a_book():
    with pytest.raises(InvalidInputError, match="more than 10 rows"):
        open_history(io.BytesIO(LAYOUTS["fred"].encode()), limits=Limits(10, 100, 10**6))


def test_dates_may_run_for_centuries():
    days = np.busday_offset("1600-01-03", np.arange(3), "forward")
    assert len(read("".join(f"{day},10\n" for day in days))) == 3
