import pytest

from tests.browser.driver import look_at, look_everywhere, settle, slow_down, type_into, wait_until

SCRUBBER = "#path-scrub [role=slider]"
VISIBLE_LABELS = """() => [...document.querySelectorAll("#path-figure .annotation")]
    .filter((label) => getComputedStyle(label).opacity === "1").map((label) => label.textContent)"""


def scrub(tab, notch):
    tab.evaluate("(value) => dash_clientside.set_props('path-scrub', {value})", notch)
    settle(tab)


@pytest.mark.exhaustive
def test_play_pause_and_scrub_need_no_server(visit):
    tab = visit("/paths?seed=124", width=390, height=844)
    requests = []
    tab.on("request", lambda request: requests.append(request.url))
    slow_down(tab, "path-play")
    tab.click("#path-play")
    wait_until(tab, f"() => Number(document.querySelector('{SCRUBBER}').ariaValueNow) % 252 > 1")
    tab.click("#path-play")
    settle(tab)
    paused = tab.get_attribute(SCRUBBER, "aria-valuenow")
    tab.wait_for_timeout(200)
    assert tab.get_attribute(SCRUBBER, "aria-valuenow") == paused != "252"

    scrub(tab, 100)
    told = tab.get_attribute(SCRUBBER, "aria-valuetext")
    assert told == "Day 100: price 89.23, clock 5.8 of 21 days"
    assert tab.evaluate(VISIBLE_LABELS) == []
    scrub(tab, 130)
    assert tab.evaluate(VISIBLE_LABELS) == ["Knocked out on day 128"]
    tab.press(SCRUBBER, "End")
    settle(tab)
    assert "Pays nothing" in tab.evaluate(VISIBLE_LABELS)
    assert tab.is_visible("#path-figure-says")
    assert not requests


def test_the_window_changes_the_verdict_and_keeps_the_path_and_the_playhead(visit):
    tab = visit("/paths")
    scrub(tab, 130)
    price = tab.get_attribute(SCRUBBER, "aria-valuetext").split(",")[0]
    type_into(tab, "window", "2m")
    assert tab.get_attribute(SCRUBBER, "aria-valuetext").startswith(f"{price}, clock")
    assert tab.evaluate(VISIBLE_LABELS) == []
    assert "pays 18.69" in tab.text_content("#path-figure-says")


@pytest.mark.exhaustive
def test_more_paths_narrow_the_interval_and_the_link_keeps_them(visit, server):
    tab = visit("/paths?seed=7")
    look_everywhere(tab)
    first = tab.text_content("#paths-mean")
    tab.click("#path-player >> text=One more path")
    settle(tab)
    tab.click("text=A thousand more")
    settle(tab)
    assert tab.text_content("#path-title") == "Path 1,011"
    later = tab.text_content("#paths-mean")
    assert float(later.split("±")[1]) < float(first.split("±")[1]) / 4
    wait_until(tab, "() => location.search.includes('paths=1011')")
    assert "seed=7" in tab.url
    again = visit(tab.url.removeprefix(server))
    look_at(again, "#paths-mean")
    assert again.text_content("#paths-mean") == later
