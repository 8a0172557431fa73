import subprocess
import sys
from datetime import date

import numpy as np
import pytest
import QuantLib as ql

from pricing import InvalidInputError
from pricing.contracts.calendars import calendar_named

DAYS = np.arange("2015", "2027", dtype="datetime64[D]")


@pytest.mark.parametrize(
    ("name", "theirs"),
    [
        ("NYSE", ql.UnitedStates(ql.UnitedStates.NYSE)),
        ("TARGET", ql.TARGET()),
        ("Shanghai", ql.China(ql.China.SSE)),
        ("weekdays", ql.WeekendsOnly()),
    ],
)
def test_trading_days_are_quantlibs_from_2015_to_2026(name, theirs):
    is_open = [theirs.isBusinessDay(ql.Date(d.day, d.month, d.year)) for d in DAYS.tolist()]
    assert (calendar_named(name).trading_days(DAYS[0] - 1, DAYS) == np.cumsum(is_open)).all()


def test_an_expiry_on_a_holiday_moves_back():
    nyse = calendar_named("nyse")
    expiry = nyse.on_or_before(date(2027, 6, 18))
    assert expiry == np.datetime64("2027-06-17")
    assert nyse.trading_days(date(2026, 12, 18), expiry) == 123
    assert nyse.following(date(2026, 12, 23), 2).astype(str).tolist() == [
        "2026-12-24",
        "2026-12-28",
    ]


def test_a_market_has_several_names():
    assert {calendar_named(name) for name in ("NYSE", "xnys", "New York")} == {calendar_named("US")}
    assert calendar_named("ECB").name == "TARGET"
    with pytest.raises(InvalidInputError, match="Did you mean NYSE"):
        calendar_named("NYSSE")


def test_closed_days_are_added():
    for name in ("weekdays", "NYSE"):
        calendar = calendar_named(name, [date(2027, 3, 3)])
        assert calendar.trading_days(date(2027, 2, 28), date(2027, 3, 7)) == 4


def test_a_market_keeps_its_own_weekend():
    assert calendar_named("XSAU").is_open(["2025-01-10", "2025-01-12"]).tolist() == [False, True]


def test_estimated_and_unknown_years_are_named():
    shanghai = calendar_named("SSE")
    assert shanghai.caveat("2025-01-01", "2026-12-31") == ""
    assert "estimates" in shanghai.caveat("2026-01-01", "2060-01-01")
    assert "known from 2001" in shanghai.caveat("1995-01-01", "2002-01-01")
    assert shanghai.trading_days("1995-01-01", "1995-01-15") == 10
    assert calendar_named("NYSE").caveat("2026-01-01", "2060-01-01") == ""


def test_a_further_closed_day_must_be_a_date():
    with pytest.raises(InvalidInputError, match="closed holds something that is not a date"):
        calendar_named("NYSE", ["Monday"])


def test_holidays_is_imported_only_for_a_market():
    program = (
        "import sys; from pricing.contracts.calendars import calendar_named;"
        "calendar_named().trading_days('2026-01-01', '2027-01-01');"
        "assert 'holidays' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
