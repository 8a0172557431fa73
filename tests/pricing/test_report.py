import io
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

from pricing import (
    InvalidInputError,
    Laplace,
    __version__,
    parse_record,
    price,
    price_bonds,
    price_book,
    report_book,
)
from pricing.book import BOND_EXAMPLE, EXAMPLE, TRANCHE_EXAMPLE
from pricing.cli import main
from tests.pricing.book.books import PRICE, RECORD, as_csv, grid_of, run

AWARD = {
    "kind": "rolling",
    "payoff": "share",
    "knock": "in",
    "paid_at": "trigger",
    "direction": "up",
    "spot": 10,
    "barrier": "115%",
    "window": "3 of 5",
    "maturity": "3m",
    "observations": "daily",
    "rate": "4%",
    "vol": "45%",
}
ROWS = [
    {"Deal": "=1+1", "Qty": 100} | AWARD,
    {"Deal": "=1+1", "Qty": 50} | AWARD | {"barrier": 12.5, "paid_from": "2m"},
    {"Deal": "Hedge", "Qty": -10} | RECORD,
    {"Deal": "Hedge", "Qty": 5} | RECORD | {"vol": "high"},
]
VALUES = [row["Qty"] * price(*parse_record(row)).value for row in ROWS[:3]]


@pytest.fixture(scope="module")
def report():
    return report_book(pd.DataFrame(ROWS), "Deal")


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / "book.csv").write_text(as_csv(grid_of(*ROWS)), encoding="utf-8")
    status = main(["report", f"{folder}/book.csv", "--by", "deal", "-o", f"{folder}/out.xlsx"])
    assert status == 1
    return (folder / "out.xlsx").read_bytes()


def test_subtotals_add_up_and_say_what_they_leave_out(report):
    summary = report.summary
    assert list(summary.index) == ["=1+1", "Hedge", "Total, leaving out 1 of 4 rows"]
    assert list(summary["Value"]) == pytest.approx([sum(VALUES[:2]), VALUES[2], sum(VALUES)])
    assert list(summary["Quantity"]) == [150, -10, 140]
    assert list(summary["Rows left out"]) == [0, 1, 1]
    doubt, flag = report.flags
    assert "Check: barrier is 115% of the spot" in doubt
    assert flag.startswith("Row 4 (Hedge). Refused")
    assert flag in str(report)


def test_each_tranche_is_said_in_words_and_checked_by_another_method(report):
    first, served, *_ = rows = report.tranches.to_dict("records")
    assert "above 11.5 on 3 of the last 5 fixings" in first["Terms"]
    assert [row["Methods agree"] for row in rows] == ["yes", "yes", "yes", "refused"]
    for row in rows[:3]:
        assert row["Second method"] != row["Method"]
        assert 0 < abs(row["Second value"] - row["Value each"]) < 2e-3 * row["Value each"]
    assert served["Median years to payment"] == pytest.approx(1 / 6)
    assert served["Median years to a trigger"] < 1 / 6


def test_a_disagreement_is_flagged_on_the_first_sheet(monkeypatch):
    right = Laplace.evaluate

    def wrong(self, trades):
        found = right(self, trades)
        found.value[:] *= 0.99
        return found

    monkeypatch.setattr(Laplace, "evaluate", wrong)
    report = report_book(pd.DataFrame([RECORD]))
    assert list(report.summary["Methods agree"]) == ["NO", "NO"]
    assert "The two methods disagree" in report.flags[0]


def test_the_grid_is_the_book_priced_in_each_market(report):
    grid = report.sensitivity.set_index(["Instrument", "Spot change", "Volatility change"])
    assert len(grid) == 3 * 7 * 5
    for spot, vol in ((0.0, 0.0), (-0.3, 0.1), (0.2, -0.05)):
        expected = 0.0
        for row in ROWS[:3]:
            option, market = parse_record(row)
            moved = replace(market, spot=market.spot * (1 + spot), vol=market.vol + vol)
            expected += row["Qty"] * price(option, moved).value
        assert grid["Value"]["Total", spot, vol] == pytest.approx(expected, rel=1e-7)


def test_the_workbook_keeps_text_as_text_and_says_how_it_was_made(written):
    workbook = openpyxl.load_workbook(io.BytesIO(written))
    assert workbook.sheetnames == ["Summary", "Tranches", "Sensitivity", "Inputs", "Method"]
    cells = [cell for sheet in workbook for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert "Refused" in str(list(workbook["Summary"].values))
    assert all(workbook[name].freeze_panes for name in ("Summary", "Tranches", "Inputs"))
    method = str(list(workbook["Method"].values))
    assert __version__ in method
    assert "seed 0" in method


@pytest.mark.parametrize("sheet", ["Inputs", None])
def test_the_inputs_priced_again_give_the_same_values(written, sheet):
    rows, said = run(written, sheet=sheet)
    assert [row["position_value"] for row in rows[:3]] == pytest.approx(VALUES, rel=1e-12)
    assert [rows[3]["status"], rows[3]["as given: vol"]] == ["invalid", "high"]
    assert "Check" not in said


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("example", "pricer"),
    [(EXAMPLE, price_book), (TRANCHE_EXAMPLE, price_book), (BOND_EXAMPLE, price_bonds)],
    ids=["options", "tranches", "bonds"],
)
def test_each_example_is_sound_and_can_be_priced_again(example, pricer, tmp_path):
    report = report_book(str(example))
    assert report.flags == []
    assert np.isfinite(report.sensitivity["Value"]).all()
    report.to_excel(tmp_path / "report.xlsx")
    again = pricer(pd.read_excel(tmp_path / "report.xlsx", "Inputs"))
    assert list(again["price"]) == pytest.approx(
        list(report.tranches["Value"] / again.get("quantity", 1))
    )


def test_an_empty_book_is_refused():
    with pytest.raises(InvalidInputError, match="no rows"):
        report_book(pd.DataFrame([RECORD])[:0])


def test_a_book_without_names_or_quantities_is_one_of_each():
    report = report_book(pd.DataFrame([RECORD] * 2), spot_changes=[0.1], vol_changes=[])
    assert report.summary["Value"]["The whole book"] == pytest.approx(2 * PRICE)
    assert list(report.sensitivity["Spot change"]) == [0, 0.1] * 2


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ({"by": "Desk"}, "by is 'Desk', which heads no column"),
        ({"spot_changes": [-1]}, "spot_changes cannot be used"),
        ({"vol_changes": [-0.25]}, "each above -25.00%"),
    ],
)
def test_a_bad_argument_is_named(arguments, says):
    with pytest.raises(InvalidInputError, match=says):
        report_book(pd.DataFrame([RECORD]), **arguments)
