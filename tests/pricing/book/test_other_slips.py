"""Units in formats, sides, lot sizes and rounded times as other desks write them."""

import io
import tracemalloc
import zipfile

import numpy as np
import pandas as pd
import pyarrow
import pytest
from pyarrow import parquet

import pricing as pl
from pricing.book import Limits
from tests.pricing.book.books import PRICE, RECORD, as_csv, as_xlsx, grid_of, prices, run


def rows_of(*records):
    return run(as_csv(grid_of(*records)))[0]


def formatted(name, value, style):
    def show(sheet):
        sheet.cell(2, list(RECORD).index(name) + 1).number_format = style

    return as_xlsx(grid_of(RECORD | {name: value}), show)


def ods_with_maturity(value, shown):
    def row(cells):
        return f"<table:table-row>{''.join(cells)}</table:table-row>"

    def text(cell):
        return f"<table:table-cell><text:p>{cell}</text:p></table:table-cell>"

    cells = {name: text(cell) for name, cell in RECORD.items()}
    number = f'cell office:value-type="float" office:value="{value}">'
    cells["maturity"] = text(shown).replace("cell>", number, 1)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    table = f"<table:table>{row(map(text, RECORD))}{row(cells.values())}</table:table>"
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("content.xml", f"<office:body {spaces}>{table}</office:body>")
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "value", "style"),
    [
        ("maturity", 12, '[=1]0" month";0" months"'),
        ("maturity", 12, '0" month(s)"'),
        ("maturity", 12, '[$-409]00"M"'),
        ("maturity", 12, '[Blue]?0_ "M"'),
        ("maturity", 12, '0"ヶ月"'),
        ("maturity", 1, '#,##0.00_);\\(#,##0.00\\);"-"??_);@'),
        ("rate", 10, '0.0" % p.a."'),
        ("rate", 0.1, '0.0%" p.a."'),
        ("spot", 95, '0.00" kr"'),
        ("spot", 95, '"USD "#,##0.00'),
    ],
)
def test_a_cell_is_read_as_its_format_shows_it(name, value, style):
    assert prices(formatted(name, value, style)) == pytest.approx([PRICE])


@pytest.mark.parametrize("style", ['0"Q"', '"M"0', '[<12]0"M";0"Y"'])
def test_a_time_whose_format_has_an_unknown_unit_is_refused(style):
    [row], _ = run(formatted("maturity", 4, style))
    assert row["status"] == "invalid"
    assert row["message"].startswith("maturity is 4, which its cell's format shows with")


@pytest.mark.parametrize(
    ("value", "shown", "price"), [(12, "12 mois", PRICE), (1, "1.0E+00", PRICE), (4, "4Q", None)]
)
def test_an_ods_cell_is_read_as_it_is_shown(value, shown, price):
    assert prices(ods_with_maturity(value, shown)) == [pytest.approx(price)]


@pytest.mark.parametrize(
    ("heading", "sides"),
    [("Action", ("BOT", "SLD")), ("方向", "买卖"), ("Operación", ("Compra", "Venta"))],
)
def test_a_side_in_other_words_signs_the_quantity(heading, sides):
    rows = rows_of(*(RECORD | {"Qty": 2, heading: side} for side in sides))
    assert [row["position_value"] for row in rows] == pytest.approx([2 * PRICE, -2 * PRICE])


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Sens", "AV"),
        ("Geschäft", "KV"),
        ("Sign", "+-"),
        ("Account side", ("Long", "Short")),
        ("Point value", (100, 100)),
        ("Kontraktgröße", (100, 100)),
        ("Size", (100, 100)),
    ],
)
def test_a_column_that_may_change_a_position_is_named(heading, cells):
    first, _ = rows_of(*(RECORD | {"Contracts": 2, heading: cell} for cell in cells))
    assert first["message"].startswith("Check:")
    assert heading in first["message"]


def test_a_ticker_of_one_letter_is_no_side():
    rows = rows_of(*(RECORD | {"Contracts": 2, "Ticker": ticker} for ticker in "CV"))
    assert [row["message"] for row in rows] == ["", ""]


def test_a_company_called_total_may_leave_an_optional_term_empty():
    bare = {name: RECORD[name] for name in RECORD.keys() - {"kind", "right", "knock"}}
    grid = grid_of({"Issuer": "Total", "dividend": None} | bare, {"Issuer": "Total", "spot": 190})
    instructions = pl.book.Instructions(defaults={"right": "call", "knock": "out"})
    assert prices(as_csv(grid), instructions=instructions) == pytest.approx([PRICE])


@pytest.mark.parametrize(
    ("maturity", "fixings", "window", "counted"),
    [
        (0.0833, 21, 0.0396825, 10),
        (0.3333, 84, 0.25, 63),
        (0.4, 100, 0.0402, 10.05),
        (0.3333, 84, 0.0398, 0.0398 * 84 / 0.3333),
    ],
)
def test_a_rounded_maturity_adds_no_fixing_to_the_window(maturity, fixings, window, counted):
    terms = {"maturity": maturity, "observations": fixings, "window": window}
    option = pl.read_record(RECORD | terms).option
    assert option.trigger.window / maturity * fixings == pytest.approx(counted, abs=1e-9)


@pytest.mark.parametrize("tenor", ["P2Y3M", "2 ans et 3 mois", "2 Jahre und 3 Monate"])
def test_a_tenor_in_two_units(tenor):
    assert pl.parse_record(RECORD | {"maturity": tenor})[0].maturity == 2.25


@pytest.mark.parametrize(
    ("terms", "says"),
    [
        ({"payoff": "cash_or_nothng"}, "payoff is"),
        ({"barrier": "90%", "reference_price": -1}, "reference_price is -1"),
        ({"barrier": "90%", "reference_price": "1O0"}, "reference_price is '1O0'"),
        ({"closed_days": "2027-02-30", "maturity": "2027-06-18"}, "closed_days is"),
        ({"maturity": np.timedelta64(5)}, "maturity is"),
        (
            {"maturity": "2027-06-18", "valuation_date": np.timedelta64(5, "ns")},
            "valuation_date is",
        ),
    ],
)
def test_an_attempt_at_a_term_is_refused(terms, says):
    record = RECORD | {"valuation_date": "2026-12-18"} | terms
    frame = pd.DataFrame({name: pd.Series([cell], dtype=object) for name, cell in record.items()})
    priced = pl.price_book(frame).iloc[0]
    assert priced["status"] == "invalid"
    assert priced["message"].startswith(says)


@pytest.mark.parametrize("letter", ["x", b"x"])
def test_a_long_note_that_parquet_stores_once_is_refused_before_it_is_copied(letter):
    notes = pyarrow.DictionaryArray.from_arrays([0] * 200, [letter * 200_000])
    columns = {name: [cell] * 200 for name, cell in RECORD.items()} | {"note": notes}
    file = io.BytesIO()
    parquet.write_table(pyarrow.table(columns), file)
    tracemalloc.start()
    try:
        with pytest.raises(pl.InvalidInputError, match="million characters"):
            run(file.getvalue(), limits=Limits(1000, 40_000, 5_000_000, 60))
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()
