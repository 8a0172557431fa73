"""A damaged link, a lost connection and a busy server."""

import pytest

from tests.browser.driver import (
    go_to,
    pick,
    settle,
    shown_price,
    wait_until,
    without_failed_requests,
)

_CALLBACKS = "**/_dash-update-component*"


@pytest.mark.exhaustive
def test_a_damaged_link_keeps_what_it_can_and_says_what_it_dropped(visit):
    tab = visit("/?kind=cumulative&vol=20&%3Cimg%20src=x%3E=1&%3Cb%3E=1&present=1")
    assert shown_price(tab) == 9.5441
    notice = tab.inner_text("#app-notice")
    assert "vol is 20" in notice
    assert "'<b>'" in notice
    assert tab.get_attribute("#app-present", "aria-pressed") == "true"
    assert not tab.is_visible("#control-vol .help")


@pytest.mark.one_of_each
@pytest.mark.parametrize(
    ("failure", "says"),
    [(lambda route: route.abort(), "lost"), (lambda route: route.fulfill(status=503), "busy")],
    ids=["lost", "busy"],
)
def test_no_stale_price_is_shown_and_the_page_recovers_by_itself(visit, failure, says):
    tab = visit("/")
    tab.route(_CALLBACKS, failure)
    pick(tab, "#choice-kind", "cumulative")
    wait_until(tab, "() => lab.byId('app-banner').textContent")
    assert says in tab.inner_text("#app-banner")
    assert tab.text_content("#price") == "—"
    tab.unroute(_CALLBACKS)
    settle(tab)
    assert shown_price(tab) == 9.5441
    assert not tab.is_visible("#app-banner")
    tab.faults[:] = without_failed_requests(tab.faults)


@pytest.mark.exhaustive
def test_a_page_that_could_not_be_opened_is_opened_when_the_server_is_back(visit):
    tab = visit("/?kind=cumulative")
    tab.route(_CALLBACKS, lambda route: route.abort())
    go_to(tab, "Paths")
    wait_until(tab, "() => lab.byId('app-banner').textContent.includes('lost')")
    tab.unroute(_CALLBACKS)
    settle(tab)
    assert "in total" in tab.text_content("#paths-contract")
    assert not tab.is_visible("#app-banner")
    tab.faults[:] = without_failed_requests(tab.faults)
