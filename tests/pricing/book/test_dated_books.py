import datetime

import pandas as pd
import pytest

from pricing import InvalidInputError, price, price_book, to_record
from pricing.book import Conventions, parse_record, read_record
from pricing.tables import reading
from tests.pricing.book.books import RECORD, as_csv, as_xlsx, grid_of, run

UNDATED = {name: cell for name, cell in RECORD.items() if name != "maturity"}
UNDATED |= {"window": "10d", "rate": 0.05}
DATED = UNDATED | {
    "valuation_date": "2026-12-18",
    "expiry": "2027-06-18",
    "observations": "daily",
    "calendar": "NYSE",
}
PRICE = 5.0053651962


def terms(record):
    return to_record(*parse_record(record))


def test_an_expiry_on_a_holiday():
    option, market, [note], doubts = read_record(DATED)
    assert price(option, market).value == pytest.approx(PRICE, abs=1e-7)
    assert all(part in note for part in ("2027-06-17", "181 days", "123 fixings", "NYSE"))
    assert not doubts


@pytest.mark.parametrize(
    ("change", "days", "fixings"),
    [
        ({"calendar": None}, 182, 130),
        ({"closed_days": "2027-01-04, 2027-06-17"}, 180, 121),
        ({"observations": "weekly", "window": "2w"}, 181, 26),
        ({"observations": "monthly", "window": "2m"}, 181, 6),
        ({"observations": None}, 181, None),
        ({"calendar": None, "expiry": "2027-12-18"}, 364, 260),
        ({"calendar": None, "expiry": "2027-12-18", "observations": None}, 365, None),
        ({"expiry": "2026-12-20"}, 0, 1),
        ({"T": 0.5}, 181, 123),
        ({"Tenor": "2y", "observations": None}, 181, None),
    ],
)
def test_days_and_fixings(change, days, fixings):
    found = terms(DATED | change)
    assert (found["maturity"], found.get("observations")) == (days / 365, fixings)


@pytest.mark.parametrize(
    ("often", "window"), [("daily", "3d"), ("weekly", "3w"), ("monthly", "3m")]
)
@pytest.mark.parametrize("dates", [{"expiry": "2027-07-02"}, {"expiry": 0.55}])
def test_a_window_in_the_unit_of_the_fixings_counts_them(often, window, dates):
    found = terms(DATED | dates | {"observations": often, "window": window})
    assert found["window"] * found["observations"] / found["maturity"] == pytest.approx(3)


def test_a_dated_start_leaves_out_the_trading_days_up_to_it():
    step = 181 / 365 / 123
    assert terms(DATED | {"watch_from": "2027-01-04"})["watch_from"] == pytest.approx(9 * step)
    assert "watch_from" not in terms(DATED | {"watch_from": "2026-06-01"})
    continuous = DATED | {"observations": None, "watch_from": "2027-01-04"}
    assert terms(continuous)["watch_from"] == 17 / 365


def test_a_time_beside_a_date_stands():
    assert terms(UNDATED | {"Maturity": "03/04/2027", "T": 1})["maturity"] == 1
    option, _, _, [doubt] = read_record(DATED | {"T": 1, "observations": None})
    assert option.maturity == 1
    assert "the dates are 0.4986 years apart" in doubt


def test_a_market_that_is_not_read_as_the_calendar_is_a_doubt():
    [doubt] = read_record(DATED | {"calendar": None, "Exchange": "NYSE"}).doubts
    assert "use the key calendar" in doubt
    assert not read_record(DATED | {"Exchange": "NYSE"}).doubts


def test_later_years_in_shanghai_are_said_to_be_estimates():
    assert "estimates" in read_record(DATED | {"calendar": "SSE", "expiry": "2040-06-18"}).notes[0]


@pytest.mark.parametrize(
    ("change", "field", "cause"),
    [
        ({"valuation_date": None}, "valuation_date", "is missing, but maturity is a date"),
        ({"valuation_date": "soon"}, "valuation_date", "not a date"),
        ({"expiry": "2026-12-17"}, "maturity", "before valuation_date"),
        ({"expiry": "2099-12-17"}, "maturity", "more than 50 years"),
        ({"expiry": "2027-02-30"}, "maturity", "no date"),
        ({"expiry": "03/04/2027"}, "maturity", "ambiguous"),
        ({"calendar": "NYES"}, "calendar", "Did you mean"),
        ({"closed_days": "2027-01-04 Easter"}, "closed_days", "'Easter', not a date"),
    ],
)
def test_a_bad_date_names_its_field(change, field, cause):
    with pytest.raises(InvalidInputError, match=cause) as refusal:
        parse_record(DATED | change)
    assert refusal.value.field == field


@pytest.mark.parametrize(
    ("today", "expiry", "save"),
    [
        ("18/12/2026", "18/06/2027", as_csv),
        ("12/18/26", "6/18/27", as_csv),
        ("18.12.2026", "18-Jun-27", as_csv),
        ("Dec 18, 2026", "2027年6月18日", as_csv),
        (20261218, 46556, as_csv),
        (datetime.datetime(2026, 12, 18, 17), datetime.date(2027, 6, 18), as_xlsx),
    ],
)
def test_any_spelling_of_the_dates_gives_the_price(today, expiry, save):
    record = UNDATED | {"As of": today, "Expiry Date": expiry, "Monitoring": "Daily"}
    [row], _ = run(save([["Book"], *grid_of(record | {"Calendar": "xnys"})]))
    assert row["price"] == pytest.approx(PRICE, abs=1e-7)


def test_day_and_month_are_settled_by_the_column_in_every_part_of_a_book(monkeypatch):
    def expiries(*cells, **options):
        content = as_csv(grid_of(*(DATED | {"expiry": cell, "observations": ""} for cell in cells)))
        return [row["message"] for row in run(content, **options)[0]]

    monkeypatch.setattr(reading, "CELLS_AT_ONCE", 2 * len(DATED))
    day_first = expiries("03/05/2027", "13/05/2027", "04/05/2027")
    assert "day/month/year. From 2026-12-18 to 2027-05-03" in day_first[0]
    assert "to 2027-05-04" in day_first[2]
    assert "to 2027-03-05" in expiries("03/05/2027", "05/13/2027")[0]
    assert "ambiguous" in expiries("03/05/2027", "04/05/2027")[0]
    assert "to 2027-03-05" in expiries("03/05/2027", conventions=Conventions(date_order="mdy"))[0]


def test_a_frame_of_timestamps_and_one_valuation_date():
    record = UNDATED | {"Date": pd.Timestamp("2020-01-02"), "expiry": pd.Timestamp("2027-06-18")}
    defaults = {"calendar": "NYSE", "observations": "daily"}
    today = datetime.date(2026, 12, 18)
    book = price_book(pd.DataFrame([record]), valuation_date=today, defaults=defaults, strict=True)
    assert book["price"][0] == pytest.approx(PRICE, abs=1e-7)
