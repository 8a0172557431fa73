"""From a file of closes to a price."""

import numpy as np
import pytest

from dashboard.state.inputs import read_boxes
from dashboard.state.link import open_link
from pricing import price
from tests.browser.checks import defects
from tests.browser.driver import linked, settle, shown_price, thumb, type_into

DAYS = np.busday_offset("2026-12-18", np.arange(-39, 1))
CLOSES = [120.0] * 28 + [130.0 + n for n in range(12)]
ROWS = [f"{day.item():%m/%d/%Y},${close},900" for day, close in zip(DAYS, CLOSES, strict=True)]
DOWNLOAD = "\n".join(["Date,Close/Last,Volume", *reversed(ROWS)])

_SEND = """([type, text]) => {
    const data = new DataTransfer();
    if (type === "drop") data.items.add(new File([text], "dropped.csv"));
    else data.setData("text", text);
    const options = { dataTransfer: data, clipboardData: data, bubbles: true, cancelable: true };
    lab.byId("history-verdict").dispatchEvent(
        new (type === "drop" ? DragEvent : ClipboardEvent)(type, options));
}"""


def says(tab, text):
    tab.wait_for_selector(f"#history-state:has-text('{text}')")
    settle(tab)


def test_a_file_a_barrier_and_a_click_give_a_price_and_back_finds_the_file_again(visit):
    tab = visit("/history")
    file = {"name": "xy.csv", "mimeType": "text/csv", "buffer": DOWNLOAD.encode()}
    tab.set_input_files("#history-choose input", file)
    says(tab, "barrier")
    type_into(tab, "level", "130")
    assert tab.text_content("#history-state") == (
        "12 of the last 30 closes are at or above 130. "
        "The earliest trigger is 3 closes away, on 23 December."
    )
    assert linked(tab) == {"sample": "own", "level": "130", "market": "weekdays"}
    assert defects(tab, "main") == []

    tab.set_viewport_size({"width": 1440, "height": 420})  # the price, but not its slow curves
    tab.get_by_role("link", name="Price from here").click()
    tab.wait_for_selector("#price:not([data-stale]):not(:text-is('—'))")
    link = linked(tab)
    assert (link["spot"], link["valuation_date"]) == ("141", "2026-12-18")
    assert [float(close) for close in link["recent"].split()] == CLOSES[-30:]
    contract = read_boxes(open_link(tab.url.partition("?")[2]).state).contract
    assert abs(shown_price(tab) - price(contract.option, contract.market).value) < 0.1
    tab.go_back()
    says(tab, "12 of the last 30 closes are at or above 130")


@pytest.mark.exhaustive
def test_a_sample_is_in_the_link_and_a_slider_changes_the_verdict(visit):
    tab = visit("/history?sample=franc", height=700)
    says(tab, "The last 5 closes in a row")
    tab.press(thumb("today"), "ArrowRight")
    says(tab, "The last 6 closes in a row")
    assert linked(tab) == {"sample": "franc", "today": "2015-01-22"}
    tab.press(thumb("level"), "Home")
    says(tab, "The last close is not")
    assert tab.text_content("#history-trigger") == "None"
    tab.get_by_role("button", name="Dollar parity").click()
    says(tab, "12 of the last 30")
    assert (linked(tab), tab.input_value("#box-level")) == ({}, "1")

    tab.evaluate(_SEND, ["paste", "Date\tAB\tXY\n2026-12-17\t5\t7\n2026-12-18\t6\t8"])
    tab.get_by_role("button", name="XY").click()
    type_into(tab, "level", "7.5")
    says(tab, "1 of the 2 closes so far is at or above 7.50")
    tab.evaluate(_SEND, ["drop", DOWNLOAD])
    tab.wait_for_selector("#history-file:has-text('dropped.csv')")
    settle(tab)
    tab.reload()
    tab.wait_for_selector("#history-absent")
