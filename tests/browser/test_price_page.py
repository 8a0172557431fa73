"""The Price page and the controls, driven as a reader drives them."""

import csv
import io
import subprocess
import sys
from pathlib import Path

import pytest

from pricing import METHODS, greeks, price
from pricing.record.single import parse_record
from tests.browser.driver import (
    ROOT,
    choose,
    linked,
    look_at,
    look_everywhere,
    pick,
    settle,
    shown_price,
    thumb,
    type_into,
    unfold,
    wait_until,
)

EXAMPLE_PRICE = 10.3685


def package_price(record):
    return pytest.approx(price(*parse_record(record)).value, abs=5.1e-5)


def _queue(request):
    return request.post_data_json["inputs"][0]["value"]["queue"]


def grab(tab, key, share):
    """Press the mouse on a slider's track, and keep it down."""
    slider = tab.locator(f"#slider-{key}")
    slider.scroll_into_view_if_needed()
    box = slider.bounding_box()
    tab.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
    tab.mouse.down()
    return box


def test_each_slider_moves_the_price_to_the_packages_value(visit):
    tab = visit("/")
    assert shown_price(tab) == EXAMPLE_PRICE
    shares = {
        "rate": 0.4,
        "vol": 0.35,
        "barrier": 0.35,
        "strike": 0.6,
        "window": 0.2,
        "maturity": 0.5,
    }
    for key, share in shares.items():
        before, was = shown_price(tab), linked(tab)
        grab(tab, key, share)
        wait_until(tab, f"() => Number(lab.byId('price').textContent) !== {before}")
        wait_until(tab, "() => !lab.byId('price').dataset.stale")
        now = linked(tab)
        assert [name for name in now if now[name] != was[name]] == [key]
        assert shown_price(tab) == package_price(now)
        tab.mouse.up()


@pytest.mark.exhaustive
def test_a_drag_keeps_one_request_in_flight_and_holds_slow_work_until_release(visit):
    tab = visit("/", fresh=True)
    look_everywhere(tab)
    entries = tab.evaluate("() => history.length")
    events = []
    tab.on("request", lambda request: events.append((_queue(request), 1)))
    tab.on("response", lambda reply: events.append((_queue(reply.request), -1)))
    box = grab(tab, "vol", 0.3)
    tab.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + 10, steps=25)
    wait_until(tab, "() => !lab.byId('price').dataset.stale")
    assert shown_price(tab) == package_price(linked(tab))
    assert tab.get_attribute("#methods", "data-stale")
    assert not any("slow" in queue for queue, _ in events)
    lead = [change for queue, change in events if "lead" in queue]
    assert max(sum(lead[: at + 1]) for at in range(len(lead))) == 1
    tab.mouse.up()
    settle(tab)
    assert tab.locator("[data-stale]:visible").count() == 0
    assert tab.evaluate("() => history.length") == entries


@pytest.mark.exhaustive
def test_a_change_is_one_request_and_cards_below_wait_until_they_are_seen(visit):
    tab = visit("/", fresh=True)
    answers = []
    tab.on("response", answers.append)
    type_into(tab, "vol", "30%")
    tab.wait_for_timeout(300)  # slow views start once the controls have been still for a while
    [answer] = answers
    assert "price" in answer.json()["response"]
    assert "sentence" not in answer.json()["response"]  # which the volatility does not change
    assert tab.text_content("#greeks") == ""
    look_at(tab, "#greeks")
    delta = greeks(*parse_record(linked(tab))).delta
    assert float(tab.text_content("#greek-delta")) == pytest.approx(
        delta, abs=5.1e-5
    )  # four digits are shown


@pytest.mark.exhaustive
def test_four_families_price_a_two_sided_contract(visit):
    tab = visit("/?kind=two_sided_min&knock=in&spot=86&strike=95&rate=0.05&vol=0.2")
    look_at(tab, "#methods")
    rows = [row.locator("td").all_text_contents() for row in tab.locator("#methods tbody tr").all()]
    assert len(rows) + tab.locator("#methods details li").count() == len(METHODS)
    priced = {family: float(value) for family, value, *others in rows if others}
    assert priced.keys() >= {"analytic", "asymptotic", "tree", "simulation"}
    assert list(priced.values()) == pytest.approx([shown_price(tab)] * len(priced), abs=0.02)


@pytest.mark.exhaustive
def test_typed_values_are_exact_and_bad_ones_are_explained_beside_their_control(visit):
    tab = visit("/")
    for text, message in [("", "empty"), ("2000", "2000%"), ("<b>x</b>", "<b>x</b>")]:
        type_into(tab, "vol", text)
        assert message in tab.inner_text("#message-vol")
        assert tab.text_content("#price") == "—"
        assert tab.input_value("#box-vol") == text
    type_into(tab, "vol", "0,237")
    assert linked(tab)["vol"] == "0.237"
    assert tab.get_attribute(thumb("vol"), "aria-valuenow") == "23.7"
    assert shown_price(tab) == package_price(linked(tab))
    assert not tab.is_visible("#message-vol")
    assert not tab.is_visible("#app-banner")


@pytest.mark.exhaustive
def test_only_the_controls_that_apply_are_shown(visit):
    tab = visit("/surface?style=heat&x=spot&y=spot")
    optional = ("direction", "barrier2", "window2", "lookback", "observations", "exercise")
    for kind, wanted in [
        ("double_barrier", {"barrier2", "window2"}),
        ("hit_min", {"direction", "barrier2"}),
        ("rolling", {"direction", "lookback", "observations", "exercise"}),
        ("cumulative", {"direction", "exercise"}),
    ]:
        choose(tab, "kind", kind)
        for key in optional:
            unfold(tab, key)
        assert {key for key in optional if tab.is_visible(f"#control-{key}")} == wanted
        assert not tab.is_visible("#app-banner")


@pytest.mark.exhaustive
def test_the_python_shown_prints_the_price_shown(visit):
    tab = visit(
        "/?kind=hit_max&right=put&barrier2=81.5&window=10d&dividend=1.5%25&spot=89&elapsed=3d"
    )
    tab.get_by_role("button", name="Show as Python").click()
    settle(tab)
    code = tab.inner_text("#app-code")
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True)
    assert float(run.stdout) == pytest.approx(shown_price(tab), abs=5e-5)


@pytest.mark.exhaustive
def test_pin_presets_and_reset_can_be_undone_with_back(visit):
    tab = visit("/")
    tab.get_by_role("button", name="Pin to compare").click()
    settle(tab)
    pick(tab, "#app-presets", "parasian")
    settle(tab)
    assert (tab.text_content("#pinned"), tab.text_content("#difference")) == ("10.3685", "−0.8244")
    assert "Pinned" in tab.evaluate(
        "() => lab.props('price-figure').figure.data.map((t) => t.name)"
    )
    assert tab.is_visible("#difference-figure")
    tab.get_by_role("button", name="Reset", exact=True).click()
    settle(tab)
    assert (shown_price(tab), tab.is_visible("#pinned")) == (EXAMPLE_PRICE, False)
    for move, wanted in [
        (tab.go_back, 9.5441),
        (tab.go_back, EXAMPLE_PRICE),
        (tab.go_forward, 9.5441),
    ]:
        move()
        settle(tab)
        assert (shown_price(tab), tab.is_visible("#pinned")) == (wanted, True)


@pytest.mark.exhaustive
def test_a_figure_downloads_as_a_picture_and_as_exact_data(visit):
    tab = visit("/?target=11")

    def download(kind):
        with tab.expect_download() as started:
            tab.get_by_role("button", name=kind).first.click()
        return Path(started.value.path()).read_bytes()

    assert download("PNG").startswith(b"\x89PNG")
    assert b"This option" in download("SVG")
    head, *rows = csv.reader(io.StringIO(download("CSV").decode("utf-8-sig")))
    assert head == ["Series", "Spot price (currency)", "Price (currency)"]
    curve = {float(spot): float(value) for name, spot, value in rows if name == "This option"}
    assert curve[95] == pytest.approx(10.3684529487, abs=1e-8)

    look_at(tab, "#roots")
    tab.locator("#roots button").first.click()
    look_at(tab, "#price")
    assert shown_price(tab) == 11


@pytest.mark.exhaustive
def test_on_a_phone_the_price_and_chart_stay_in_view_while_a_slider_moves(visit):
    tab = visit("/", width=360, height=640)
    tab.locator("#methods").scroll_into_view_if_needed()
    tab.focus(thumb("vol"))
    tab.keyboard.press("ArrowRight")
    wait_until(tab, f"() => Number(lab.byId('price').textContent) !== {EXAMPLE_PRICE}")
    dock = tab.locator("#app-panel").bounding_box()["y"]
    for shown in ("#price", "#price-figure"):
        box = tab.locator(shown).bounding_box()
        assert 0 <= box["y"] < box["y"] + box["height"] <= dock
    assert dock < tab.locator("#slider-vol").bounding_box()["y"] < 640


@pytest.mark.exhaustive
def test_a_zoom_survives_an_update_until_it_is_reset(visit):
    tab = visit("/")
    span = "() => document.querySelector('#price-figure .js-plotly-plot').layout.xaxis.range"
    whole = tab.evaluate(span)
    tab.mouse.move(700, 520)
    tab.mouse.down()
    tab.mouse.move(1200, 680, steps=3)
    tab.mouse.up()
    settle(tab)
    zoomed = tab.evaluate(span)
    assert whole[0] < zoomed[0] < zoomed[1] < whole[1]
    type_into(tab, "vol", "30")
    assert tab.evaluate(span) == zoomed
    tab.get_by_role("button", name="Reset zoom").click()
    settle(tab)
    assert tab.evaluate(span) == whole
