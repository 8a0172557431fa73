from tests.browser.checks import violations
from tests.browser.driver import look_at, type_into


def test_each_method_adds_a_line_and_a_plain_barrier_says_why_it_has_none(visit, hurried):
    tab = visit("/convergence?kind=cumulative", url=hurried)
    assert "Tree, extrapolated" in tab.locator("#by-size .legendtext").all_text_contents()
    look_at(tab, "#orders")
    assert violations(tab, "#orders") == []
    type_into(tab, "window", "0")
    assert "plain barrier option" in tab.text_content("#orders-not-run")
