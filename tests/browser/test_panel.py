"""What the control panel makes of what people type, and what it shows."""

import pytest

from dashboard.state.presets import PRESETS
from tests.browser.driver import (
    choose,
    linked,
    pick,
    settle,
    shown_price,
    thumb,
    type_into,
    unfold,
    wait_until,
)

_CUT_OFF = """() => {
    const { right } = lab.byId("app-panel").getBoundingClientRect();
    const parts = "#app-panel :is(.control, .reading, .control-title, .segments label, summary)";
    return [...document.querySelectorAll(parts)]
        .filter((part) => part.checkVisibility())
        .filter((part) => part.scrollWidth > part.clientWidth + 1
            || part.getBoundingClientRect().right > right)
        .map((part) => part.textContent);
}"""


def panel_alone(visit, width=1440, height=900, **options):
    """The panel beside a hidden page, so that only the controls are answered."""
    tab = visit("/convergence", width=width, height=120, **options)
    tab.evaluate("() => (lab.byId('app-main').hidden = true)")
    tab.set_viewport_size({"width": width, "height": height})
    return tab


def shown_controls(tab):
    ids = tab.locator("#app-panel .control[id]:visible").evaluate_all("(c) => c.map((c) => c.id)")
    return {id.removeprefix("control-") for id in ids}


def test_it_opens_with_the_kind_the_spot_and_six_sliders_and_unfolds_what_is_used(visit):
    tab = panel_alone(visit)
    first = {"kind", "spot", "strike", "barrier", "window", "maturity", "rate", "vol"}
    assert shown_controls(tab) == first
    pick(tab, "#app-presets", "running")
    settle(tab)
    assert shown_controls(tab) == first | {"watch", "elapsed", "watch_from"}
    tab.evaluate(
        "() => { history.pushState(null, '', '?dividend=0.02&model=cev'); lab.navigate(); }"
    )
    tab.wait_for_selector("#box-elasticity")
    assert shown_controls(tab) == first | {"dividend", "model", "elasticity"}


@pytest.mark.exhaustive
def test_a_bare_number_is_a_percentage_in_a_box_and_a_doubtful_one_is_queried(visit):
    tab = panel_alone(visit)
    type_into(tab, "vol", "2")
    assert (linked(tab)["vol"], tab.text_content("#reading-vol")) == ("0.02", "2% a year")
    type_into(tab, "window", "10")
    assert (linked(tab)["window"], tab.text_content("#reading-window")) == ("10", "10 years")
    tab.get_by_role("button", name="Did you mean 10d?").click()
    settle(tab)
    assert tab.input_value("#box-window") == "10d"
    assert float(linked(tab)["window"]) == 10 / 252
    assert not tab.is_visible("#message-window")


@pytest.mark.exhaustive
def test_a_pause_in_typing_is_taken_and_a_slider_does_not_round_the_other_boxes(visit):
    tab = panel_alone(visit)
    tab.fill("#box-strike", "101.2345")
    wait_until(tab, "() => lab.state.strike === '101.2345'")
    tab.press(thumb("vol"), "ArrowRight")
    settle(tab)
    assert (tab.input_value("#box-vol"), tab.input_value("#box-strike")) == ("25.5%", "101.2345")
    assert (linked(tab)["strike"], float(linked(tab)["window"])) == ("101.2345", 1 / 12)


@pytest.mark.exhaustive
def test_the_levels_are_brought_along_on_request_and_back_undoes_it(visit):
    tab = visit("/", height=300)
    type_into(tab, "spot", "5000")
    assert linked(tab)["strike"] == "100"
    assert "far below the spot" in tab.inner_text("#app-advice")
    tab.get_by_role("button", name="Bring them along").click()
    settle(tab)
    assert shown_price(tab) / 5000 == pytest.approx(10.3685 / 95, rel=0.02)
    assert not tab.is_visible("#app-advice")
    tab.go_back()
    settle(tab)
    assert (tab.input_value("#box-spot"), tab.input_value("#box-strike")) == ("5000", "100")

    tab.click("#app-reset")
    settle(tab)
    choose(tab, "direction", "up")
    tab.get_by_role("button", name="Leave it").click()
    assert (tab.is_visible("#app-advice"), linked(tab)["barrier"]) == (False, "90")


@pytest.mark.exhaustive
def test_a_slow_result_shows_that_it_is_being_worked_on_and_not_the_last_price(visit):
    tab, held = visit("/?right=put", height=330), []
    european = shown_price(tab)
    unfold(tab, "exercise")
    tab.route("**/_dash-update-component*", lambda route: held.append(route))
    tab.click("#choice-exercise input[value=american]")
    tab.wait_for_selector("#price", state="hidden")
    sign = "() => getComputedStyle(lab.byId('price'), '::after')"
    assert tab.evaluate(f"{sign}.visibility") == "visible"
    assert tab.evaluate(f"{sign}.animationName") == "spin"
    while not held:
        tab.wait_for_timeout(20)
    held.pop().continue_()
    tab.wait_for_selector("#price")
    assert shown_price(tab) > european


@pytest.mark.exhaustive
def test_a_new_price_does_not_wait_for_the_last_contracts_refinement(visit):
    tab, held = visit("/?kind=rolling&window=8+of+16&observations=60", height=330), []

    def hold_slow_work(route):
        slow = route.request.post_data_json["inputs"][0]["value"]["queue"] == "slow"
        held.append(route) if slow and not held else route.continue_()

    tab.route("**/_dash-update-component*", hold_slow_work)
    tab.fill("#box-spot", "100")
    tab.press("#box-spot", "Enter")
    while not held:
        tab.wait_for_timeout(20)
    tab.fill("#box-spot", "150")
    tab.press("#box-spot", "Enter")
    wait_until(tab, "() => parseFloat(lab.byId('price').textContent) > 50")
    held[0].continue_()
    settle(tab)
    assert shown_price(tab) > 50


@pytest.mark.exhaustive
def test_a_model_and_dates_appear_when_unfolded_and_go_in_the_link_and_the_python(visit):
    tab = panel_alone(visit)
    assert not tab.locator("#choice-model, #box-jump_rate, #box-calendar").count()
    unfold(tab, "model")
    tab.wait_for_selector("#choice-model")
    choose(tab, "model", "merton")
    type_into(tab, "jump_rate", "0.37")
    assert (linked(tab)["model"], linked(tab)["jump_rate"]) == ("merton", "0.37")
    choose(tab, "model", "kou")
    assert tab.input_value("#box-jump_rate") == linked(tab)["jump_rate"] != "0.37"
    choose(tab, "model", "black_scholes")

    type_into(tab, "valuation_date", "18 Dec 2026")
    type_into(tab, "maturity", "2027-06-18")
    type_into(tab, "calendar", "nyse")
    tab.get_by_role("button", name="Fix daily").click()
    settle(tab)
    assert tab.text_content("#reading-maturity") == "181 days"
    assert linked(tab).items() >= {"maturity": "2027-06-18", "observations": "daily"}.items()
    assert not linked(tab).keys() & {"model", "jump_rate"}
    assert tab.evaluate(_CUT_OFF) == []
    tab.click("#app-show-python")
    tab.wait_for_selector("#app-code:has-text('2026-12-18')")


@pytest.mark.exhaustive
def test_presenting_outlasts_a_typed_address_and_keeps_what_the_teaching_plan_needs(visit, server):
    tab = visit("/book", width=1280, height=720)
    tab.click("#app-present")
    wait_until(tab, "() => lab.link().includes('present=1')")
    tab.goto(f"{server}/?spot=88&elapsed=3d&observations=12")
    settle(tab)
    assert linked(tab)["present"] == "1"
    for needed in ("#box-elapsed", "#box-observations", "#box-target", "#app-copy"):
        assert tab.is_visible(needed), needed
    tab.goto(f"{server}/book?present=0")  # a link switches it for the tab, as the button does
    tab.goto(f"{server}/book")
    settle(tab)
    assert "present" not in linked(tab)


@pytest.mark.exhaustive
def test_no_reading_or_button_is_cut_off(visit):
    tab = panel_alone(visit, width=1280, height=720)
    for preset in ("corridor", "up-and-out", "fx", "both-sides", "daily-closes"):
        tab.evaluate("(value) => dash_clientside.set_props('app-presets', {value})", preset)
        settle(tab)
        for key in ("right", "elapsed", "dividend"):
            unfold(tab, key)
        for _ in ("as usual", "presenting"):
            assert tab.evaluate(_CUT_OFF) == [], PRESETS[preset].title
            tab.evaluate("() => document.documentElement.toggleAttribute('data-present')")
