import io

import openpyxl
import pytest

from pricing import price
from pricing.record.single import parse_record
from tests.browser.driver import choose, settle, wait_until
from tests.pricing.book.books import RECORD, as_csv, grid_of

MARKUP = "<img src=x onerror=alert(1)>"
TRADES = [
    {"id": "007"} | RECORD | {"window": "2m", "spot": "1.095,5"},
    {"id": MARKUP} | RECORD | {"window": "1m", "vol": "20"},
    *({"id": f"={n}"} | RECORD | {"window": "10d", "spot": 100 + n} for n in range(60)),
]
BOOK = as_csv(grid_of(*TRADES), delimiter=";").encode("utf-16")


def upload(tab, content, name="desk.csv"):
    tab.set_input_files(
        "#book-choose input", {"name": name, "mimeType": "text/csv", "buffer": content}
    )


def column(tab, name):
    settle(tab)
    names = tab.locator("#book-grid th").all_text_contents()
    return tab.locator(f"#book-grid td:nth-child({names.index(name) + 1})").all_text_contents()


def test_a_book_is_sorted_filtered_downloaded_and_opened(visit, tmp_path):
    tab = visit("/book")
    upload(tab, BOOK)
    tab.wait_for_selector("#book-grid tbody tr")
    assert tab.inner_text("#book-summary").startswith("Priced 61 of 62 rows (1 invalid).")

    tab.click("#book-refused")
    assert column(tab, "id") == [MARKUP]
    assert "Write 0.2 or 20%" in column(tab, "message")[0]
    tab.click("#book-refused")

    tab.click("#book-grid th button:text-is('window')")
    settle(tab)
    tab.click("#book-next")
    assert column(tab, "window")[-3:] == ["10d", "1m", "2m"]
    assert tab.inner_text("#book-range") == "51–62 of 62"
    assert len({len(cell.partition(".")[2]) for cell in column(tab, "price") if cell}) == 1

    with tab.expect_download() as download:
        tab.click("text=Download xlsx")
    download.value.save_as(tmp_path / download.value.suggested_filename)
    sheet = openpyxl.load_workbook(tmp_path / "desk-priced.xlsx", data_only=True).active
    assert [cell.value for cell in sheet["A"][:4]] == ["id", "007", MARKUP, "=0"]

    tab.click("#book-grid td:text-is('007')")
    tab.wait_for_selector("#price")
    settle(tab)
    shown = float(tab.inner_text("#price").replace(",", ""))
    assert shown == pytest.approx(price(*parse_record(TRADES[0])).value, abs=1e-3)
    tab.go_back()
    tab.wait_for_selector("#book-grid td:text-is('007')")


@pytest.mark.exhaustive
def test_a_choice_prices_the_book_again_and_a_bad_file_says_why(visit):
    tab = visit("/book", width=390)
    with tab.expect_download() as template:
        tab.click("#book-template")
    upload(tab, b"".join(template.value.path().read_bytes().splitlines(keepends=True)[:3]))
    tab.wait_for_selector("#book-grid td:text-is('10.368453')")
    choose(tab, "method", "occupation")
    tab.wait_for_selector("#book-grid .badge:text-is('unsupported')")
    assert tab.evaluate("document.documentElement.scrollWidth") <= 390

    upload(tab, b" " * 5_000_001, "big.csv")
    tab.wait_for_selector("#book-problem:has-text('big.csv is too large. The limit is 5 MB')")
    assert tab.is_hidden("#book-results")
    assert not tab.faults
    upload(tab, b"shopping,list\n")
    wait_until(tab, "() => lab.byId('book-problem').textContent.includes('No header')")


@pytest.mark.exhaustive
def test_columns_are_mapped_terms_are_set_and_doubtful_rows_are_marked(visit):
    own = {name: cell for name, cell in RECORD.items() if name not in ("spot", "maturity")}
    trade = own | {"Cours": 95, "Expiry": "2027-12-18", "Qty": -2}
    tab = visit("/book")
    upload(tab, as_csv(grid_of(trade, trade | {"window": 10, "Qty": 0})).encode())
    tab.wait_for_selector("#book-account:has-text('None gives spot')")

    tab.get_by_role("group", name="Cours").locator("button").first.click()
    tab.locator(".dash-dropdown-option", has_text="spot").click()
    tab.wait_for_selector("#book-grid th[data-reading='spot']")
    tab.fill("#book-set-valuation_date", "2026-12-18")
    tab.keyboard.press("Enter")
    tab.wait_for_selector("#book-summary:has-text('Priced 2 of 2 rows. 1 priced row is doubtful.')")
    assert tab.inner_text("#book-net") == "−20.7369"

    tab.click("#book-doubtful")
    assert column(tab, "status") == ["okdoubtful"]
    with tab.expect_download() as download:
        tab.click("#book-csv")
    assert "-20.7369" in download.value.path().read_text()


@pytest.mark.exhaustive
def test_a_file_dropped_anywhere_on_the_page_is_priced(visit):
    tab = visit("/book")
    files = tab.evaluate_handle(
        """(text) => {
            const files = new DataTransfer();
            files.items.add(new File([text], "dropped.csv"));
            return files;
        }""",
        as_csv(grid_of(RECORD)),
    )
    tab.dispatch_event("#book-guide", "drop", {"dataTransfer": files})
    tab.wait_for_selector("#book-name:text-is('dropped.csv')")
    assert column(tab, "status") == ["ok"]


def _choose(tab, name, *records):
    file = {"name": name, "mimeType": "text/csv", "buffer": as_csv(grid_of(*records)).encode()}
    tab.set_input_files("#book-choose input", file)


@pytest.mark.exhaustive
def test_subtotals_a_heat_map_and_the_report_or_the_command_for_it(visit):
    tab = visit("/book")
    rows = [{"instrument": name, "quantity": 100} | RECORD for name in ("<b>A", "B", "B")]
    _choose(tab, "deals.csv", *rows)
    tab.wait_for_selector("#book-heat .heatmaplayer image", state="attached")
    assert "<b>A1001,036.845" in tab.text_content("#book-subtotals")
    assert tab.text_content("#book-heat-says").startswith("Total: 3,110.536 today")
    with tab.expect_download() as download:
        tab.click("#book-report-xlsx")
    summary = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes()))["Summary"]
    assert [row[4] for row in summary.values if row[0] == "B"] == pytest.approx([2073.69059])

    _choose(tab, "my deals.csv", *rows * 100)
    tab.wait_for_selector("#book-name:text-is('my deals.csv')")
    tab.click("#book-report-xlsx")
    command = "parisian report 'my deals.csv' --output report.xlsx"
    tab.wait_for_selector(f'#book-report-problem:has-text("{command}")')


@pytest.mark.exhaustive
def test_the_same_file_can_be_chosen_again_and_a_set_term_stays_with_its_file(visit):
    tab = visit("/book")
    lacking = RECORD | {"vol": None}
    _choose(tab, "one.csv", lacking)
    tab.wait_for_selector("#book-name:text-is('one.csv')")
    box = tab.locator("#book-term-vol input")
    box.fill("25%")
    box.press("Enter")
    tab.wait_for_selector("#book-summary:has-text('Set for rows that have none: vol 25%')")
    tab.click("#book-example")
    tab.wait_for_selector("#book-name:text-is('example.csv')")
    assert "Set for rows" not in tab.text_content("#book-summary")
    _choose(tab, "one.csv", lacking)
    tab.wait_for_selector("#book-name:text-is('one.csv')")
