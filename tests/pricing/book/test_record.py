import datetime
import math
import subprocess
import sys
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pricing import FIELDS, InvalidInputError, to_record
from pricing.book import parse_field, parse_record, read_record
from pricing.notation.values import UNCLEAR, Conventions
from pricing.papers.reference import reference_rows
from tests.pricing.book.books import RECORD

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=200)
NUMBER_LIKE = st.text("0123456789.,/%-+e dwmy'()$", max_size=10)
ANYTHING = st.one_of(
    NUMBER_LIKE,
    st.text(),
    st.floats(),
    st.integers(),
    st.booleans(),
    st.none(),
    st.lists(st.none()),
)


@pytest.mark.parametrize(
    ("name", "given", "value"),
    [
        ("vol", "20%", 0.2),
        ("rate", " 2.9 % ", 0.029),
        ("rate", "50bp", 0.005),
        ("rate", "−0,5%", -0.005),
        ("rate", "(0.01)", -0.01),
        ("rate", "'-1/100", -0.01),
        ("rate", "1E-05", 1e-5),
        ("rate", Decimal("0.05"), 0.05),
        ("vol", "0,45", 0.45),
        ("window", "1/12", 1 / 12),
        ("window", "10d", 10 / 252),
        ("window", "2W", 2 / 52),
        ("window", "1.5 months", 0.125),
        ("maturity", "1y", 1),
        ("maturity", "1,250", 1.25),
        ("spot", "1.105", 1.105),
        ("spot", "$1,234.50", 1234.5),
        ("spot", "1.234,5 €", 1234.5),
        ("spot", "1\u202f234,5", 1234.5),
        ("spot", "1'234.5", 1234.5),
        ("spot", "1,23,456.5", 123456.5),
        ("spot", "９５", 95),
        ("observations", "2,520", 2520),
        ("observations", "continuous", None),
        ("dividend", " n/a ", None),
        ("kind", "Two-Sided Min", "two_sided_min"),
        ("knock", "Knock-Out.", "out"),
        ("right", "Ｃａｌｌ", "call"),
    ],
)
def test_values_as_people_write_them(name, given, value):
    assert parse_field(name, given) == value


@pytest.mark.parametrize(
    ("name", "given", "cause"),
    [
        ("vol", "20", "Write 0.2 or 20%"),
        ("spot", "1,234", "could be 1234 or 1.234"),
        ("spot", "12,34,5", "not a number"),
        ("spot", "9 5", "not a number"),
        ("spot", "1_000", "not a number"),
        ("spot", "5m", "not a number"),
        ("barrier", "90%", "not a number"),
        ("window", "1/0", "not a number"),
        ("window", "1 1/2", "not a number"),
        ("window", "12-Jan", "a date"),
        ("maturity", "2027-06-18", "a date"),
        ("maturity", datetime.date(2027, 6, 18), "a date"),
        ("dividend", "#N/A", "not a number"),
        ("dividend", "nan", "not a number"),
        ("dividend", math.nan, "not a number"),
        ("spot", 10**400, "not a number"),
        ("spot", True, "not a number"),
        ("observations", "2.5", "whole number"),
        ("right", "straddle", "call or put"),
    ],
)
def test_refusals_name_the_field_and_the_cause(name, given, cause):
    with pytest.raises(InvalidInputError, match=cause) as refusal:
        parse_field(name, given)
    assert refusal.value.field == name


def test_conventions_settle_what_the_text_leaves_open():
    assert parse_field("window", "10d", Conventions(days_per_year=365)) == 10 / 365
    assert parse_field("spot", "1.234", Conventions(decimal=",")) == 1234
    assert parse_field("spot", "1,234", Conventions(decimal=",")) == 1.234
    assert parse_field("spot", "1,234", Conventions(decimal=".")) == 1234
    with pytest.raises(InvalidInputError, match="could be"):
        parse_field("spot", "1.234", Conventions(decimal=UNCLEAR))


@pytest.mark.exhaustive
def test_reference_rows_parse_and_round_trip():
    for row in reference_rows("prices"):
        contract = parse_record(row)
        assert contract == parse_record(to_record(*contract))


def test_aliases_in_any_case_and_with_units():
    words = {"Kind": "Parisian", "TYPE": "C", "knock": "KO", "Direction ": "below"}
    numbers = {"S": 95, "k": 100, "H": 90, "D (months)": 1, "T": "1y", "r": 0.1, "Sigma %": 25}
    assert parse_record(words | numbers) == parse_record(RECORD)


def test_a_field_given_twice_must_agree():
    assert parse_record(RECORD | {"sigma": "25%", "expiry": "2027-06-18"}) == parse_record(RECORD)
    with pytest.raises(InvalidInputError, match="'vol' and 'sigma'"):
        parse_record(RECORD | {"sigma": 0.3})


@pytest.mark.parametrize("name", RECORD)
def test_a_missing_field_is_named(name):
    with pytest.raises(InvalidInputError, match=f"{name} is missing"):
        parse_record(RECORD | {name: " "})


@pytest.mark.parametrize(
    ("name", "field"),
    [
        ("dividnd", "dividend"),
        ("Dividends", "dividend"),
        ("next dividend", "dividend"),
        ("elasped", "elapsed"),
        ("Excercise", "exercise"),
        ("observations left", "observations"),
        ("windw2", "window2"),
    ],
)
def test_misspelt_fields_are_noticed(name, field):
    [doubt] = read_record(RECORD | {name: 0.03}).doubts
    assert f"{name!r} looks like {field}" in doubt


def test_ordinary_columns_are_not_taken_for_fields():
    own = ["id", "group", "expected", "date", "trader", "desk", "notional", "window_id", "division"]
    assert not read_record(RECORD | dict.fromkeys(own, 7)).notes


@SEEDED
@given(st.sampled_from(list(FIELDS)), ANYTHING, st.sampled_from(["", ".", ",", UNCLEAR]))
def test_any_value_is_within_limits_or_refused(name, given, decimal):
    try:
        value = parse_field(name, given, Conventions(decimal=decimal))
    except InvalidInputError as refusal:
        value = refusal
    if isinstance(value, InvalidInputError):
        assert value.field == name
        assert len(value.message) < 300
    elif isinstance(value, float):
        assert FIELDS[name].limit.low <= value <= FIELDS[name].limit.high


@SEEDED
@given(st.floats(1e-300, 1e300), st.integers(1, 10**12))
def test_written_numbers_read_back_exactly(level, cents):
    assert parse_field("spot", repr(level)) == level
    grouped = f"{cents // 100:,}.{cents % 100:02}"
    for marks in (",.", ".,", " ,", "'."):
        assert parse_field("spot", grouped.translate(str.maketrans(",.", marks))) == cents / 100


def test_importing_the_package_leaves_pandas_out():
    code = "import sys, pricing.cli; print({'pandas', 'openpyxl', 'flask'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
