"""A clause typed in its holder's words."""

from tests.browser.driver import linked, look_at, settle, type_into


def test_a_clause_is_typed_as_it_is_written_and_shown_beside_the_shortcuts(visit):
    tab = visit("/?maturity=0.25&observations=63&payoff=share&knock=in&paid_at=trigger")
    assert not tab.is_visible("#box-strike")
    type_into(tab, "window", "3 of 5")
    tab.get_by_role("button", name="Count 3 of 5").click()
    settle(tab)
    type_into(tab, "recent", "91 89 88")
    assert tab.input_value("#box-lookback") == "5 closes"
    assert "the count stands at 2" in tab.text_content("#sentence")
    assert linked(tab).items() >= {"kind": "rolling", "recent": "91 89 88"}.items()
    assert tab.is_visible("#median")
    assert not tab.is_visible("#vanilla")
    look_at(tab, "#shortcuts")
    assert tab.locator("#shortcuts tbody th").all_text_contents()[1:] == [
        "One touch",
        "3 in a row",
    ]
