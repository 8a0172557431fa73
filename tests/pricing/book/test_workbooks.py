import datetime
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pricing import InvalidInputError
from pricing.tables.source import Limits
from pricing.tables.writing import write_xlsx
from tests.pricing.book.books import GRID, PRICE, RECORD, as_csv, as_xlsx, grid_of, prices, run

SHEET = "xl/worksheets/sheet1.xml"
SMALL = Limits(rows=20, cells=2000, unpacked=2_000_000, seconds=5)
ONE = as_xlsx(grid_of(RECORD))


def repacked(content, part, change):
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return file.getvalue()


def replaced(old, new, part=SHEET):
    assert old in zipfile.ZipFile(io.BytesIO(ONE)).read(part)
    return repacked(ONE, part, lambda xml: xml.replace(old, new, 1))


def with_rows(xml):
    return replaced(b"</sheetData>", xml + b"</sheetData>")


def test_an_offset_table_on_a_later_sheet_with_numbers_as_text():
    def edit(sheet):
        sheet.parent.create_sheet("Notes", 0).append(["Read me"])
        sheet.insert_cols(1)

    assert prices(as_xlsx([["Book"], [], *GRID, ["Total"]], edit)) == prices(as_csv(GRID))


def test_one_sheet_is_read_and_the_others_are_named():
    def edit(sheet):
        other = sheet.parent.create_sheet("Second")
        for row in grid_of(RECORD, RECORD):
            other.append(row)

    content = as_xlsx(grid_of(RECORD), edit)
    assert "not 'Second'" in run(content)[1]
    assert prices(content, sheet="second") == pytest.approx([PRICE] * 2)
    with pytest.raises(InvalidInputError, match="Choose from Sheet, Second"):
        run(content, sheet="Third")


@pytest.mark.parametrize(
    ("name", "cell", "cause"),
    [
        ("dividend", "#N/A", "'#N/A', not a number"),
        ("dividend", "=1/50", "'=1/50', not a number"),
        ("window", datetime.datetime(2026, 1, 12), "turns 1/12 into a date"),
    ],
)
def test_what_a_spreadsheet_does_to_a_cell_is_never_a_default(name, cell, cause):
    assert cause in run(as_xlsx(grid_of(RECORD | {name: cell})))[1]


def test_cells_are_read_as_they_are_shown():
    def edit(sheet):
        sheet["A2"].number_format = "000"
        sheet["B2"].number_format = "0%"
        sheet.merge_cells("C2:C3")

    record = {"id": 7, "q (%)": 0.02, "elapsed": "1w"} | RECORD | {"spot": 88}
    rows, _ = run(as_xlsx(grid_of(record, record | {"q (%)": 2}), edit))
    plain = prices(as_csv(grid_of(RECORD | {"spot": 88, "q": 0.02, "elapsed": "1w"})))
    assert [row["price"] for row in rows] == pytest.approx(plain * 2)
    assert [row["id"] for row in rows] == ["007", 7]


@pytest.mark.parametrize("size", [b"A1:XFD1048576", b"A1:A1"])
def test_the_size_that_a_sheet_claims_is_ignored(size):
    assert prices(replaced(b"A1:K2", size), limits=SMALL) == pytest.approx([PRICE])


_ENTITY = b'<!DOCTYPE x [<!ENTITY a "aaaa">]><worksheet'
UNREADABLE = {
    "unpacks to 3 MB": lambda: with_rows(b" " * 3_000_000),
    "more than 20 rows": lambda: as_xlsx(grid_of(*[RECORD] * 21)),
    "16,384 columns": lambda: with_rows(b'<row r="3"><c r="XFD3"><v>1</v></c></row>'),
    "claims more than": lambda: with_rows(b'<row r="99999999999"><c><v>1</v></c></row>'),
    "too large": lambda: with_rows(b"<row>" + b"<c/>" * 50_000 + b"</row>"),
    "Save the trades": lambda: with_rows(
        b"<row><c r='ZZ3'><v>1</v></c></row>" + b"<row></row>" * 99
    ),
    "intricate": lambda: replaced(b"<fonts", b"<x/>" * 50_000 + b"<fonts", "xl/styles.xml"),
    "damaged": lambda: ONE[:-100],
    "not an xlsx": lambda: replaced(b"<worksheet", _ENTITY),
}


@pytest.mark.parametrize("cause", UNREADABLE)
def test_a_workbook_that_cannot_be_read_says_why(cause):
    with pytest.raises(InvalidInputError, match=cause):
        run(UNREADABLE[cause](), limits=SMALL)


def test_parsing_stops_when_its_time_is_spent():
    with pytest.raises(InvalidInputError, match="too large"):
        run(ONE, limits=Limits(20, 2000, 2_000_000, seconds=-1))


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(st.integers(300, 1800), st.integers(0, 12), st.sampled_from([b"", b"9", b"<v>", b"e999"]))
def test_a_damaged_sheet_is_priced_or_refused(start, length, text):
    content = repacked(ONE, SHEET, lambda xml: xml[:start] + text + xml[start + length :])
    try:
        rows, _ = run(content, limits=SMALL)
    except InvalidInputError:
        return
    assert all((row["price"] is None) == (row["status"] != "ok") for row in rows)


def test_written_text_stays_text():
    texts = ["=1+1", "+44 20", "-x", "@A1", "007", "{=A1}", "http://a.example", "<r><t>x</t></r>"]
    day, file = datetime.datetime(2026, 1, 12), io.BytesIO()
    write_xlsx(file, texts, [texts, [1.5, True, day]])
    head, first, second = openpyxl.load_workbook(file).active.rows
    assert [(cell.value, cell.data_type) for cell in head + first] == [(t, "s") for t in texts * 2]
    assert [cell.value for cell in second[:3]] == [1.5, True, day]
