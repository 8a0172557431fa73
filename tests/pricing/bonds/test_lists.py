"""A bond's record, and lists of bonds as vendors give them."""

import csv
import io

import pandas as pd
import pytest

from pricing import (
    Convertible,
    InvalidInputError,
    Market,
    Merton,
    UnsupportedError,
    parse_bond,
    price,
    price_bonds,
)
from pricing.cli import main

RECORD = {
    "spot": 12,
    "conversion_price": 10,
    "maturity": "1y",
    "coupon": "1%",
    "call_window": "15 of 30",
    "call_barrier": "130%",
    "rate": "2%",
    "vol": "30%",
}
VENDOR_LIST = """\
代码,名称,现价,转股起始日,到期日,转股价,强赎触发比,强赎触发价,正股价,强赎天计数
1,甲,138.20,2023-06-12,2027-12-06,12.40,130,16.120,16.75,9/15 | 30
2,乙,171.02,2022-10-10,2027-04-01,8.10,120,9.720,13.86,23/20 | 30
3,丙,124.90,2027-03-22,2028-09-15,31.55,130,41.015,30.02,
"""


def listed(**defaults):
    frame = pd.read_csv(io.StringIO(VENDOR_LIST))
    return price_bonds(frame, valuation_date="2026-12-18", defaults=defaults)


@pytest.mark.parametrize(
    ("change", "field", "remedy"),
    [
        ({"put_window": "30 closes", "put_barrier": "140%"}, "put_barrier", "Lower it"),
        ({"redemption": 1.15}, "redemption", "per 100"),
        ({"coupon": 2}, "coupon", "2%"),
        ({"coupon": "1% 2%", "maturity": 5}, "coupon", "one for each year"),
        ({"call_barrier": None}, "call_barrier", "130%"),
        ({"call_window": "30 of 15"}, "call_window", "smaller number first"),
        ({"call_count": 3, "recent": "13 13"}, "call_count", "Leave one"),
        ({"put_dates": "3y"}, "put_dates", "up to the maturity"),
        ({"maturity": "2030-01-01"}, "valuation_date", "Give the day"),
    ],
)
def test_a_bad_term_is_named_with_its_remedy(change, field, remedy):
    with pytest.raises(InvalidInputError, match=remedy) as caught:
        parse_bond(RECORD | change)
    assert caught.value.field == field


def test_a_record_is_the_bond_that_python_builds():
    bond = Convertible(
        conversion_price=10, maturity=1, coupon=0.01, call_window="15 of 30", call_barrier=1.3
    )
    assert parse_bond(RECORD) == (bond, Market(spot=12, rate=0.02, vol=0.3))
    with pytest.raises(UnsupportedError, match="Black-Scholes"):
        price(bond, Market(spot=12, rate=0.02, vol=0.3, model=Merton.typical(0.3)))


def test_a_date_includes_its_own_close():
    dates = {"valuation_date": "2026-12-18", "maturity": "2027-12-17", "put_dates": "2026-12-22"}
    bond, _ = parse_bond(RECORD | dates | {"call_from": "2026-12-23"})
    in_closes = bond.observations / bond.maturity
    assert bond.put_dates[0] * in_closes == pytest.approx(2)
    assert 2 <= bond.call_from * in_closes < 3


def test_without_a_volatility_a_row_has_its_parity_premium_and_closes_to_go():
    found = listed()
    assert list(found["status"]) == ["invalid"] * 3
    assert found["parity"][0] == pytest.approx(100 * 16.75 / 12.4)
    assert found["premium"][0] == pytest.approx(138.2 / found["parity"][0] - 1)
    assert list(found["closes_to_go"]) == [6, 0, 80]
    assert "vol and rate are missing" in found["message"][0]


def test_a_vendor_s_list_is_priced_as_its_terms_are():
    found = listed(vol="35%", rate="2%")
    assert all("Check: No coupon" in message for message in found["message"])
    record = {"spot": 16.75, "conversion_price": 12.4, "call_count": 9, "vol": 0.35, "coupon": None}
    dates = {"valuation_date": "2026-12-18", "maturity": "2027-12-06"}
    assert found["price"][0] == price(*parse_bond(RECORD | record | dates)).value
    assert found["price"][1] == pytest.approx(found["parity"][1])
    assert list(found["call_chance"].round(1)) == [0.9, 1, 0]
    assert "If they are the oldest" in found["message"][0]


@pytest.mark.exhaustive
def test_the_command_prices_its_own_example(tmp_path, capfd):
    assert main(["example", "--bonds"]) == 0
    (path := tmp_path / "bonds.csv").write_text(capfd.readouterr().out)
    assert main(["bonds", str(path), "--strict"]) == 0
    rows = list(csv.DictReader(io.StringIO(capfd.readouterr().out)))
    assert {row["status"] for row in rows} == {"ok"}
    assert float(rows[0]["price"]) == price(*parse_bond(rows[0])).value
    assert main(["price", str(path)]) == 2
    assert "parisian bonds" in capfd.readouterr().err
