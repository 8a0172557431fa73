import csv
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pricing import InvalidInputError
from pricing.notation.values import Conventions
from pricing.tables import reading
from pricing.tables.source import Limits
from tests.pricing.book.books import GRID, PRICE, RECORD, as_csv, grid_of, prices, run

CLEAN = as_csv(GRID)
HEAD, *BODY = CLEAN.splitlines(keepends=True)


@pytest.fixture(scope="module")
def expected():
    return [(row["id"], row["note"], row["price"]) for row in run(CLEAN)[0]]


def grouped(marks, **dialect):
    """The example with `marks` for thousands and decimals."""

    def written(cell):
        if not re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?", cell):
            return cell
        return f"{float(cell):,}".removesuffix(".0").translate(str.maketrans(",.", marks))

    return as_csv([map(written, row) for row in GRID], **dialect)


VARIANTS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": as_csv(GRID, delimiter="\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Windows code page": CLEAN.encode("cp1252"),
    "Windows line ends": as_csv(GRID, lineterminator="\r\n"),
    "old Mac line ends": as_csv(GRID, lineterminator="\r"),
    "all quoted": as_csv(GRID, quoting=csv.QUOTE_ALL),
    "spaces after commas": as_csv(GRID, delimiter="|", quoting=csv.QUOTE_ALL).replace("|", ", "),
    "semicolons": "sep=;\n" + as_csv(GRID, delimiter=";"),
    "thousands commas": grouped(",."),
    "decimal commas": grouped(".,", delimiter=";"),
    "decimal commas, quoted": grouped("\xa0,"),
    "capitals and spaces": as_csv(
        [row[0], *(f" {cell.upper()} " for cell in row[1:-1]), row[-1]] for row in GRID
    ),
    "title": "Desk book, spot and rate of Friday\n\nExported;today\n" + CLEAN,
    "empty rows": "\n".join([HEAD, "  ", *BODY, ",,,,", "\x1a"]),
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "trailing commas below the header": HEAD + "".join(BODY).replace("\n", ",\n"),
    "reversed columns": as_csv(row[::-1] for row in GRID),
    "joined files": "".join([HEAD, *BODY[:3], "\ufeff", HEAD, *BODY[3:]]),
    "total": CLEAN + "Total,,,,,7724.6\n",
    "comment and code fence": f"```csv\n{CLEAN}# checked, twice\n```",
    "row of dashes for units": HEAD + ",,,,,-,-,-\n" + "".join(BODY),
}


@pytest.mark.parametrize("content", VARIANTS.values(), ids=VARIANTS)
def test_a_file_as_people_save_it_gives_the_clean_result(content, expected):
    rows, said = run(content)
    assert [(row["id"], row["note"], row["price"]) for row in rows] == expected
    assert said.endswith("Priced 9 of 9 rows.")


def test_a_book_is_the_same_in_small_parts(monkeypatch, expected):
    monkeypatch.setattr(reading, "CELLS_AT_ONCE", 45)
    assert prices(VARIANTS["decimal commas"]) == pytest.approx([row[2] for row in expected])


def test_a_stray_byte_spoils_no_other_letter():
    rows, said = run(CLEAN.encode().replace(b"Index", b"Ind\xe9x"))
    assert (rows[2]["note"], rows[8]["note"]) == ("Indéx put", "Zürich desk")
    assert "Windows-1252" in said


def test_a_named_encoding():
    content = CLEAN.replace("Zürich", "上海").encode("gbk")
    assert run(content, encoding="gbk")[0][8]["note"] == "上海 desk"


@pytest.mark.parametrize(
    ("encoding", "name"), [("gbk", "到期日价格"), ("big5", "到期價"), ("cp932", "終値の日付")]
)
def test_an_east_asian_code_page_is_found(encoding, name):
    rows, said = run(CLEAN.replace("Zürich", name).encode(encoding))
    assert rows[8]["note"] == f"{name} desk"
    assert "not UTF-8" in said


def test_a_row_of_units_gives_bare_numbers_their_unit():
    units = {"window": "months", "rate": "%", "vol": "(%)", "spot": "USD"}
    rows, _ = run(
        as_csv(
            grid_of(dict.fromkeys(RECORD) | units, RECORD | {"window": 1, "rate": 10, "vol": 25})
        )
    )
    assert [row["price"] for row in rows] == pytest.approx([PRICE])
    assert rows[0]["window (months)"] == "1"


@pytest.mark.parametrize(("rate", "delimiter"), [("0,1", ","), ("10%", ";")])
def test_a_number_with_two_readings_names_its_row_and_column(rate, delimiter):
    vol = "0.25" if delimiter == "," else "25%"
    record = RECORD | {"window": "1m", "rate": rate, "vol": vol}
    content = as_csv(grid_of(record, record | {"spot": "95.000"}), delimiter=delimiter)
    rows, said = run(content)
    assert [row["status"] for row in rows] == ["ok", "invalid"]
    assert "Row 3: spot is '95.000', which could be 95000 or 95" in said
    assert prices(content, conventions=Conventions(decimal=".")) == pytest.approx([PRICE] * 2)


def test_an_unquoted_comma_does_not_shift_values_into_other_fields():
    content = as_csv(grid_of(RECORD | {"dividend": None}, RECORD | {"vol": "X"}))
    rows, said = run(content.replace("X", "1,0"))
    assert [row["status"] for row in rows] == ["ok", "invalid"]
    assert "Row 3: The row has 13 cells" in said


def test_a_quoted_line_break_is_text():
    assert run(as_csv(grid_of(RECORD | {"note": "a,\nb\n"})))[0][0]["note"] == "a,\nb\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("a,b\n1,2\n", "No header"),
        (b"\xd0\xcf\x11\xe0 and so on", "old xls"),
        (CLEAN.encode("utf-16")[:-1], "not utf-16"),
        (CLEAN.replace("Index put", '"Index put'), "Row 4 has a cell that runs on"),
        (CLEAN + "x" * 2**21, "million characters"),
        (CLEAN + "".join(BODY), "more than 10 rows"),
        (HEAD.strip() + ",x" * 100 + "\n" + "".join(BODY), "120 columns wide"),
    ],
    ids=range(8),
)
def test_a_file_that_cannot_be_read_says_why(content, cause):
    with pytest.raises(InvalidInputError, match=cause):
        run(content, limits=Limits(rows=10, cells=1000, unpacked=0))


_DAMAGE = (
    st.sampled_from([b'"', b",", b";", b"\n", b"\r", b"\0", b"\xff", b"\x0c", b""]) | st.binary()
)


@pytest.mark.exhaustive
@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(st.lists(st.tuples(st.integers(0, 320), st.integers(0, 9), _DAMAGE), max_size=4))
def test_a_damaged_file_is_priced_or_refused(edits):
    content = bytearray(as_csv(GRID[:3]).encode())
    for start, length, replacement in edits:
        content[start : start + length] = replacement
    try:
        rows, _ = run(bytes(content))
    except InvalidInputError:
        return
    assert all((row["price"] is None) == (row["status"] != "ok") for row in rows)
    assert all(row["message"] for row in rows if row["price"] is None)
