from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest

from pricing import InvalidInputError
from pricing.notation.dates import day_order, looks_like_date, parse_date, read_dates

SPELLINGS = """2027-06-18|2027/6/18|2027.06.18| 2027-06-18 |18/06/2027|6/18/2027|18.06.27|18-06-2027
|18 Jun 2027|18-Jun-27|18JUN2027|Jun 18, 2027|June 18th, 2027|Friday, 18 June 2027|2027-Jun-18
|18 juin 2027|18. Juni 2027|18 de junio de 2027|2027年6月18日|2027년 6월 18일|2027. 06. 18.|20270618
|46556|46556.67|2027-06-18T23:30:00-05:00|6/18/2027 4:00:00 PM|'2027-06-18|20270618 160000
|Fri Jun 18 2027 16:00:00 GMT-0400|1813276800|1813276800000|２０２７－０６－１８|2027/06/18(金)"""


@pytest.mark.parametrize(
    "given",
    [
        *SPELLINGS.replace("\n", "").split("|"),
        *(20270618, 46556.0, date(2027, 6, 18), datetime(2027, 6, 18, 16)),
        *(np.datetime64("2027-06-18T16:00"), pd.Timestamp("2027-06-18 23:00", tz="Asia/Tokyo")),
    ],
)
def test_any_ordinary_spelling(given):
    assert parse_date("expiry", given) == date(2027, 6, 18)


@pytest.mark.parametrize("cell", ["0.5", "6m", "1/12", "10/252", "46556", 46556, "", None, pd.NaT])
def test_a_time_is_no_date_and_no_fault(cell):
    dates = read_dates([cell], "maturity")
    assert np.isnat(dates.values[0])
    assert not dates.faults
    assert not looks_like_date(cell)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("03/04/2027", "ambiguous: 3 April 2027 or 4 March 2027"),
        *((cell, "looks like a date") for cell in ("Dec-27", "June 2027", "2027-06", "06/2027")),
        *((cell, "no date") for cell in ("2027-02-30", "31/31/2027", "31 June 2027")),
    ],
)
def test_a_fault_names_its_cause(cell, cause):
    assert looks_like_date(cell)
    with pytest.raises(InvalidInputError, match=cause):
        parse_date("expiry", cell)


@pytest.mark.parametrize(
    ("other", "meant"), [("13/04/2027", "2027-04-03"), ("4/13/27", "2027-03-04")]
)
def test_the_column_settles_day_and_month_and_says_so(other, meant):
    dates = read_dates(["03/04/2027", other], "expiry")
    assert dates.values.astype(str).tolist() == [meant, "2027-04-13"]
    assert "03/04/2027 is" in dates.notes[0]


def test_a_column_of_both_orders_settles_nothing():
    cells = ["03/04/2027", "13/04/2027", "04/13/2027", "04/04/2027"]
    assert day_order(cells) == day_order(cells[3:]) == ""
    assert list(read_dates(cells, "expiry").faults) == [0]


def test_full_stops_put_the_day_first_and_say_so():
    dates = read_dates(["03.04.2027"], "expiry")
    assert dates.notes == ["Dates are read as day/month/year: 03.04.2027 is 3 April 2027."]
