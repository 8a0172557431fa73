"""What the pages make of any request, and of a busy server."""

import logging
from contextlib import ExitStack

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.app import create_app
from dashboard.page import SKETCH_SECONDS, View
from dashboard.pages import PAGES
from dashboard.pages.price import page
from dashboard.pages.price.quote import quote
from dashboard.server.crowd import Crowd
from dashboard.settings import Settings
from dashboard.state.contract import read_contract
from dashboard.state.inputs import read_inputs
from dashboard.state.link import open_link
from dashboard.state.presets import CLAUSES, PRESETS
from tests.dashboard.callbacks import answer_in, view_body
from tests.dashboard.server.test_guards import ANY_JSON, post
from tests.dashboard.server.test_jobs import occupied


@pytest.fixture(scope="module")
def client():
    return create_app(Settings()).server.test_client()


def reply_in(content):
    return answer_in(content)[0]


@pytest.mark.one_of_each
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.path)
def test_every_choice_of_every_page_is_checked(client, page, caplog):
    view = next(iter(page.views), "")
    for key in ("vol", "observations", *(choice.key for choice in page.choices)):
        for text in ("nan", "1e999", "<b>"):
            answer = post(client, view_body(view, {key: text}, "slow", page.id))
            reply = reply_in(answer.data)
            # A view that does not read the choice goes on, and the control says what is wrong.
            form = reply_in(post(client, view_body(view, {key: text}, "lead", page.id)).data)[
                "form"
            ]
            assert "problem" in reply or "problem" in str(form["props"][f"message-{key}"])
    assert not [record for record in caplog.records if record.levelno >= logging.ERROR]


@settings(derandomize=True, deadline=None, max_examples=80)
@given(st.sampled_from(["queue", "step", "state", "known", "changed", "slider", "basis"]), ANY_JSON)
def test_no_value_in_a_request_can_cause_a_fault(client, key, value):
    request = {"state": {}, "slider": True, "basis": {}, key: value}
    answer = post(client, view_body("quote", **request))
    assert answer.status_code == 400 or "could not" not in reply_in(answer.data).get("problem", "")


def test_a_busy_server_says_so_to_the_page_but_still_prices():
    server = create_app(Settings(slow_queue=0)).server

    def answer(state, **request):
        return answer_in(post(server.test_client(), view_body("quote", state, **request)).data)

    with occupied(server):
        assert "price" in answer({})[1]
        assert "price" in answer({"kind": "average"})[1]
        slow, _ = answer({"kind": "average"}, queue="slow", step=1)
    assert slow["retry"]
    assert "busy" in slow["problem"]


@pytest.mark.parametrize("preset", [key for key in PRESETS if PRESETS[key].group == CLAUSES])
@pytest.mark.parametrize("crowded", [False, True])
def test_a_clauses_first_work_is_its_price_and_follows_a_slider(preset, crowded):
    asked = []

    def gate(seconds, work, urgent=False):
        asked.append((seconds, urgent))
        return work()

    inputs = read_inputs(page.choices, open_link(PRESETS[preset].query).state)
    updates = quote(View(inputs.parsed.contract, None, inputs.chosen, gate=gate, crowded=crowded))
    assert "±" in updates["price-note"]
    assert all(urgent and seconds <= SKETCH_SECONDS for seconds, urgent in asked)
    assert len(asked) == (1 if crowded else 3)
    assert ("chance" in updates) == (preset == "share-award")


def test_a_worker_is_crowded_while_it_has_more_requests_than_a_page_can_send():
    crowd, found = Crowd(), []
    with ExitStack() as requests:
        for _ in range(5):
            requests.enter_context(crowd.counting())
            found.append(crowd.is_crowded)
    assert found == [False] * 4 + [True]


def test_work_is_planned_within_a_low_limit():
    def asked_of_server(limit):
        clause = read_contract({"kind": "average", "window": "20 closes"}).contract
        view = View(clause, gate=lambda seconds, work: seconds, limit=limit)
        return view.price_within(3.5, clause.option, clause.market)

    assert asked_of_server(0.3) < 0.3 < asked_of_server(5)
