"""Inputs that look fine, and would give a wrong number if they were taken at their word."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

import pricing as pl
from pricing.book import Limits
from tests.pricing.book.books import PRICE, RECORD, as_csv, as_xlsx, grid_of, prices, run

DAILY = RECORD | {"rate": 0.05, "observations": 252, "window": "10d"}
DESK = {"Product": "Parisian DOC", "Spot": 95, "Strike": 100, "Barrier": 90, "Window (days)": 10}
DESK |= {"Tenor": "6M", "Vol": "25%", "Rate": "5%"}
HESTON = RECORD | {"model": "heston", "reversion": 0.3, "long_vol": 0.2, "vol_of_vol": 0.9}
HESTON |= {"spot": 100, "barrier": 92, "window": "2 fixings", "observations": 10, "vol": 0.2}


def book(*records):
    return as_csv(grid_of(*records))


def rows_of(*records):
    return run(book(*records))[0]


@pytest.mark.parametrize(
    ("reference", "level", "close"), [(16.1, "120%", 19.32), (13, "130%", 16.9)]
)
def test_a_close_on_a_percentage_level_is_a_tie(reference, level, close):
    claim = {"kind": "rolling", "window": "2 of 3", "direction": "up", "payoff": "cash"}
    claim |= {"knock": "in", "paid_at": "trigger", "rate": 0.02, "vol": 0.3, "maturity": "20d"}
    claim |= {"observations": "daily", "spot": close, "recent": f"{close} {close}"}
    assert prices(book(claim | {"barrier": level, "reference_price": reference})) == [1]


@pytest.mark.parametrize("window", ["0.0396825397", "0.039683", "0.0397", "0.4762m"])
def test_a_rounded_window_is_the_whole_closes_that_it_rounds_from(window):
    assert prices(book(DAILY | {"window": window})) == pytest.approx([7.2568], abs=5e-5)


def test_a_formula_that_was_never_computed_is_no_zero():
    file = io.BytesIO()
    pd.DataFrame([RECORD | {"dividend": "=0.01*2"}]).to_excel(
        file, index=False, engine="xlsxwriter"
    )
    [row], _ = run(file.getvalue())
    assert (row["status"], row["price"]) == ("invalid", None)


def test_a_unit_in_a_cells_format_is_read():
    def shown_in_months(sheet):
        sheet["I2"].number_format = '0"M"'

    content = as_xlsx(grid_of(RECORD | {"maturity": 12}), shown_in_months)
    assert prices(content) == pytest.approx([PRICE])


def test_a_strict_open_xml_workbook_is_read():
    strict = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(as_xlsx(grid_of(RECORD)))) as usual,
        zipfile.ZipFile(strict, "w") as out,
    ):
        for name in usual.namelist():
            part = usual.read(name)
            for space in (b"spreadsheetml", b"officeDocument"):
                old = b"http://schemas.openxmlformats.org/%s/2006/" % space
                part = part.replace(old, b"http://purl.oclc.org/ooxml/%s/" % space)
            out.writestr(name, part)
    assert prices(strict.getvalue()) == pytest.approx([PRICE])


def test_text_that_grows_when_it_is_unpacked_is_refused():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as workbook:
        sheet = workbook.add_worksheet()
        for at, row in enumerate(grid_of(*[RECORD | {"note": "x" * 31_500}] * 400)):
            sheet.write_row(at, 0, row)
    with pytest.raises(pl.InvalidInputError, match="million characters"):
        run(file.getvalue(), limits=Limits(1000, 40_000, 5_000_000, 60))


def test_each_euronext_market_has_its_own_holidays():
    dated = {"window": "10d", "maturity": None, "observations": "daily", "calendar": "XOSL"}
    dated |= {"valuation_date": "2026-12-18", "expiry": "2027-05-17"}
    assert prices(book(DAILY | dated)) == pytest.approx([4.3954], abs=5e-5)


def test_a_past_closure_is_no_fixing():
    dated = {"window": "2d", "maturity": None, "observations": "daily", "calendar": "NSE"}
    dated |= {"valuation_date": "2024-05-17", "expiry": "2024-05-22"}
    assert pl.parse_record(DAILY | dated)[0].observations == 2


def test_a_date_in_the_other_order_is_named_and_changes_no_other_row():
    dated = [
        DESK | {"Tenor": None, "As of": "12/18/2026", "Expiry": expiry}
        for expiry in ("03/04/2027", "18/06/2027")
    ]
    (good, _), said = run(book(*dated))
    assert "18/06/2027" in said
    assert good["price"] is None or good["price"] == rows_of(dated[0])[0]["price"]


def test_a_company_called_total_is_priced():
    rows = rows_of(*({"Issuer": name} | DESK for name in ("Total", "Acme")))
    assert [row["status"] for row in rows] == ["ok", "ok"]


@pytest.mark.parametrize(
    ("position", "held"),
    [
        ({"Qty": 100, "Way": "S"}, -100),
        ({"Qty": "(2,000)", "Ccy": "USD", "Spot": "95.5"}, -2000),
        ({"Lots": 10, "Lot Size": 100}, 1000),
    ],
)
def test_a_position_is_right_or_in_doubt(position, held):
    row, *_ = rows_of(
        DESK | position, DESK | position | {"Way": "B"} if "Way" in position else DESK | position
    )
    assert row["position_value"] == pytest.approx(held * row["price"]) or "Check:" in row["message"]


@pytest.mark.parametrize(
    ("given", "years"), [("2y3m", 2.25), ("1 year 6 months", 1.5), (np.timedelta64(73, "D"), 0.2)]
)
def test_a_tenor_in_other_forms(given, years):
    frame = pd.DataFrame([RECORD | {"maturity": given}, RECORD | {"maturity": years}])
    for found in (pl.price_book(frame), pl.price_book(frame[:1].infer_objects())):
        assert found["price"][0] == pytest.approx(pl.price_book(frame[1:])["price"][1])


def test_a_correlation_out_of_range_is_not_called_missing():
    [row] = rows_of(HESTON | {"correlation": -1})
    assert row["message"].startswith("correlation is -1")


@pytest.mark.exhaustive
def test_a_model_with_a_heavy_tail_is_simulated_to_a_useful_error():
    [row] = rows_of(HESTON | {"correlation": 0.9, "strike": 120, "maturity": 10, "rate": 0.02})
    assert abs(row["price"] - 16.58) < row["error"] + 0.05 < 0.5


def test_a_price_with_a_wide_error_says_so():
    option, market = pl.parse_record(RECORD)
    assert "error" in " ".join(pl.price(option, market, pl.MonteCarlo(paths=64)).notes)


@pytest.mark.parametrize(
    ("slip", "says"),
    [
        (lambda: pl.parse_record(RECORD | {"dividnd": 0.02}), "dividnd"),
        (lambda: pl.Market(spot=95, rate=pd.Series([0.03, 0.04], ["1y", "2y"]), vol=0.2), "curve"),
        (
            lambda: pl.Market(spot=95, rate=0, vol=0.2, dividend=[(0.25, 0.3), (0.5, 0.3)]),
            "schedule",
        ),
        (
            lambda: pl.Option(
                right="call",
                knock="out",
                strike=100,
                maturity=1,
                observations=252,
                trigger=pl.Rolling(direction="up", barrier=130, window=20, lookback=30),
            ),
            "closes",
        ),
    ],
)
def test_python_warns_of_what_is_plainly_meant_otherwise(slip, says):
    with pytest.warns(pl.InputWarning, match=says):
        slip()
