import pytest

from dashboard.state.presets import BOND_PRESETS
from tests.browser.checks import defects
from tests.browser.driver import (
    go_to,
    linked,
    look_everywhere,
    settle,
    shown_price,
    thumb,
    type_into,
    unfold,
)


def test_a_bond_is_changed_by_hand_and_each_instrument_keeps_its_own_terms(visit):
    tab = visit("/?vol=0.31")
    go_to(tab, "Convertible")
    tab.wait_for_selector("#bond-figure")
    settle(tab)
    type_into(tab, "maturity", "1")
    unfold(tab, "call_window")
    tab.press(thumb("call_window"), "ArrowRight")
    settle(tab)
    assert linked(tab)["call_window"] == "16 of 30"
    tab.click("#app-show-python")
    tab.wait_for_selector("#app-code:has-text('16 of 30')")
    names = {}
    exec(tab.inner_text("#app-code"), names)
    assert shown_price(tab) == round(names["quote"].value, 2)
    tab.keyboard.press("Escape")

    go_to(tab, "Price")
    tab.wait_for_selector("#price-figure")
    settle(tab)
    assert tab.input_value("#box-vol") == "31%"
    tab.go_back()
    tab.wait_for_selector("#bond-figure")
    settle(tab)
    assert tab.input_value("#box-maturity") == "1"


@pytest.mark.exhaustive
@pytest.mark.parametrize("width", [1440, 390])
@pytest.mark.parametrize("preset", BOND_PRESETS)
def test_each_preset_is_drawn_cleanly(visit, preset, width):
    tab = visit(f"/convertible?{BOND_PRESETS[preset].query}", width=width)
    look_everywhere(tab)
    assert defects(tab) == []
