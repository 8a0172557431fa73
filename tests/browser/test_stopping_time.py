import pytest

from tests.browser.driver import choose, look_at, type_into


@pytest.mark.exhaustive
def test_the_standard_motion_gains_an_atom_away_from_the_barrier(visit):
    tab = visit("/stopping-time")
    assert not tab.is_visible("#box-start")
    choose(tab, "motion", "standard")
    assert tab.text_content("#time-atom") == "None"
    type_into(tab, "start", "1")
    assert tab.text_content("#time-atom") == "68.3%"
    assert "Atom 68.3%" in tab.text_content("#time-density")
    look_at(tab, "#standard-lede")
    assert "1 √window from the barrier" in tab.text_content("#standard-lede")


def test_the_race_appears_for_a_hit_contract(visit):
    tab = visit("/stopping-time?kind=hit_min&barrier2=80")
    look_at(tab, "#race-chance")
    assert tab.locator("#race-chance .scatterlayer .trace").count() == 2
    assert tab.locator("#race-chance .main-svg").first.bounding_box()["width"] > 300
    assert "The touch wins" in tab.text_content("#race-chance-says")
