"""JSON, ods and xls."""

import datetime
import io
import json
import zipfile

import pytest
import xlwt

from pricing import InvalidInputError
from pricing.tables.source import Limits
from tests.pricing.book.books import PRICE, RECORD, prices, run

SMALL = Limits(rows=20, cells=2000, unpacked=2_000_000, seconds=5)
ONE = json.dumps(RECORD)


@pytest.mark.parametrize(
    "text",
    [f"[{ONE}, {ONE}]", f"\ufeff{ONE}\n{ONE}\n", f'{{"trades": [{ONE}, {ONE}]}}'],
    ids=["list", "lines", "wrapped"],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_json(text, encoding):
    assert prices(text.encode(encoding)) == pytest.approx([PRICE] * 2)


def test_json_objects_may_differ_in_their_keys():
    rows, _ = run(json.dumps([RECORD, RECORD | {"observations": 12, "recent": [91, 89]}]))
    assert [(row["status"], row["observations"]) for row in rows] == [("ok", None), ("ok", 12)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"[{ONE}", "cut short"),
        (f"[{ONE}, {{oops}}]", "not valid JSON"),
        (f"[{ONE}, 3]", "holds 3, not an object"),
        ('{"spot": {"0": 95}, "vol": {"0": 0.2}}', "objects within objects"),
        ('{"vol": 0.2, "vol": 0.3}', "'vol' twice"),
        ("[]", "empty"),
        (f"[{', '.join([ONE] * 21)}]", "more than 20 rows"),
        ('{"a": ' + "[" * 99, "too many parts"),
    ],
    ids=range(8),
)
def test_json_that_cannot_be_read_says_why(text, cause):
    with pytest.raises(InvalidInputError, match=cause):
        run(text, limits=SMALL)


def cell(text="", repeats=1, **office):
    named = "".join(f' office:{key.replace("_", "-")}="{value}"' for key, value in office.items())
    opening = f'<table:table-cell table:number-columns-repeated="{repeats}"{named}>'
    return f"{opening}<text:p>{text}</text:p></table:table-cell>"


def row(*cells, repeats=1):
    opening = f'<table:table-row table:number-rows-repeated="{repeats}">'
    return f"{opening}{''.join(cells)}</table:table-row>"


def as_ods(*rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    sheet = f'<table:table table:name="Book">{"".join(rows)}</table:table>'
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        content = f"<office:document-content {spaces}>{sheet}</office:document-content>"
        archive.writestr("content.xml", content)
    return file.getvalue()


TERMS = {name: value for name, value in RECORD.items() if name not in ("vol", "maturity")}
HEADER = [*TERMS, "vol (%)", "expiry", "as of"]
ODS_HEADER = row(*map(cell, HEADER))
ODS_CELLS = [
    *map(cell, TERMS.values()),
    cell("25%", value_type="percentage", value=0.25),
    cell("18/12/27", value_type="date", date_value="2027-12-18"),
    cell("20261218", value_type="float", value=20261218),
]


def test_ods_cells_are_read_as_they_are_shown_and_empty_repeats_cost_nothing():
    padding = cell(repeats=16_000)
    content = as_ods(ODS_HEADER, row(*ODS_CELLS, padding, repeats=2), row(padding, repeats=10**6))
    assert prices(content, limits=SMALL) == pytest.approx([PRICE] * 2)


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        (row(*ODS_CELLS, repeats=10**9), "more than 20 rows"),
        (row(cell("x", repeats=10**9)), "columns wide"),
        (row(*[cell()] * 2_000), "too large"),
        ("<table:table-row>", "not an ods workbook"),
    ],
    ids=range(4),
)
def test_an_ods_beyond_the_limits_is_refused(last, cause):
    with pytest.raises(InvalidInputError, match=cause):
        run(as_ods(ODS_HEADER, last), limits=SMALL)


def test_xls_is_read_only_where_time_is_not_limited():
    workbook, file = xlwt.Workbook(), io.BytesIO()
    sheet = workbook.add_sheet("Book")
    dates = [(datetime.date(year, 12, 18), "yyyy-mm-dd") for year in (2027, 2026)]
    cells = [*((value, "General") for value in TERMS.values()), (0.25, "0%"), *dates]
    for at, (name, (value, style)) in enumerate(zip(HEADER, cells, strict=True)):
        sheet.write(1, at, name)
        sheet.write(2, at, value, xlwt.easyxf(num_format_str=style))
    workbook.save(file)
    assert prices(file.getvalue()) == pytest.approx([PRICE])
    with pytest.raises(InvalidInputError, match="old xls workbook"):
        run(file.getvalue(), limits=SMALL)
