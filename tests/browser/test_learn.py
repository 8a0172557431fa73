import pytest

from tests.browser.driver import choose, look_at, settle, type_into, wait_until

_IN_VIEW = """(id) => {
    const { top, bottom } = lab.byId(id).getBoundingClientRect();
    return top >= 0 && bottom <= innerHeight;
}"""


@pytest.mark.exhaustive
def test_a_student_on_a_phone_predicts_checks_and_shares_a_lesson(visit):
    tab = visit("/learn", width=390, height=844)
    assert tab.evaluate(_IN_VIEW, "spike-figure")
    assert "survives" in tab.inner_text("#spike-figure-says")
    assert not tab.inner_text("#spike-answer")

    choose(tab, "guess_spike", "deeper")
    type_into(tab, "dip_days", "12")
    look_at(tab, "#spike-answer")
    assert tab.inner_text("#spike-answer").startswith("Not quite")
    assert "is cancelled on day 34" in tab.inner_text("#spike-figure-says")

    shared = visit("/learn?" + tab.evaluate("() => lab.link()").partition("?")[2])
    for id in ("#spike-answer", "#spike-figure-says"):
        assert shared.inner_text(id) == tab.inner_text(id)


def test_a_control_s_help_leads_to_its_entry_in_the_glossary(visit):
    tab = visit("/")
    tab.click("#help-window")
    wait_until(tab, "() => document.querySelector('#window:target')")
    settle(tab)
    assert tab.evaluate(_IN_VIEW, "window")
