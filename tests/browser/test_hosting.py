"""The dashboard under a path prefix, behind a real nginx with two instances."""

from contextlib import ExitStack

import pytest

from tests.browser.driver import (
    choose,
    go_to,
    settle,
    shown_price,
    wait_until,
    without_failed_requests,
)
from tests.dashboard.server.nginx import PREFIX, find_nginx, proxy
from tests.dashboard.server.servers import HOST, procfile_server


@pytest.fixture(scope="module")
def site():
    program = find_nginx()
    with ExitStack() as stack:
        settings = {"PARISIAN_PREFIX": PREFIX, "PARISIAN_WORKERS": "1"}
        instances = [stack.enter_context(procfile_server(**settings)) for _ in range(2)]
        yield stack.enter_context(proxy(program, *(one.port for one in instances))), instances


@pytest.mark.exhaustive
def test_it_works_under_a_prefix_and_outlives_its_workers(site, visit):
    nginx, instances = site
    url = f"http://{HOST}:{nginx.port}{PREFIX.rstrip('/')}"
    tab = visit("/?kind=cumulative", url=url)
    assert shown_price(tab) == 9.5441
    assert all(f"{HOST}:{one.port}" in nginx.log.read_text() for one in instances)

    go_to(tab, "Book")
    tab.click("#book-example")
    wait_until(tab, "() => document.querySelector('#book-grid tbody tr')")
    assert tab.url.startswith(f"{url}/book")
    tab.go_back()
    wait_until(tab, "() => lab.byId('price')")
    settle(tab)
    assert not tab.faults

    for instance in instances:
        instance.workers[0].kill()
    choose(tab, "kind", "consecutive")
    assert shown_price(tab) == 10.3685
    tab.faults[:] = without_failed_requests(tab.faults)


def test_the_api_and_a_large_upload_pass_through(site):
    nginx, _ = site
    assert nginx.ask(f"{PREFIX}api/v1/methods")[0] == 200
    status, content = nginx.ask(f"{PREFIX}_book/price", b"x" * 5_500_000)
    assert status == 413
    assert b"The limit is 5 MB" in content
