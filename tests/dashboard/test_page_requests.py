"""What the pages make of any request, and of a busy server."""

import json
import logging

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.app import create_app
from dashboard.lanes import LANES, callback_body
from dashboard.pages import PAGES
from dashboard.settings import Settings
from tests.dashboard.server.test_guards import ANY_JSON, post
from tests.dashboard.server.test_jobs import occupied

BODY = callback_body("lead", "/", "quote", {})


@pytest.fixture(scope="module")
def client():
    return create_app(Settings()).server.test_client()


def reply_in(content):
    [reply] = json.loads(content)["response"].values()
    return reply["data"]


def with_value(value, lane="lead"):
    body = callback_body(lane, "/", "quote", {})
    return body | {"inputs": [body["inputs"][0] | {"value": value}]}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.path)
def test_every_choice_of_every_page_is_checked(client, page, caplog):
    view = next(iter(page.views), "")
    for key in ("vol", "observations", *(choice.key for choice in page.choices)):
        for text in ("nan", "1e999", "<b>"):
            answer = post(client, callback_body("slow", page.path, view, {key: text}))
            assert key in reply_in(answer.data)["problem"]
    assert not [record for record in caplog.records if record.levelno >= logging.ERROR]


@settings(derandomize=True, deadline=None, max_examples=80)
@given(st.sampled_from(LANES), st.sampled_from(["path", "view", "step", "state"]), ANY_JSON)
def test_no_value_in_a_lane_can_cause_a_fault(client, lane, key, value):
    answer = post(client, with_value(BODY["inputs"][0]["value"] | {key: value}, lane))
    assert answer.status_code == 400 or "could not" not in reply_in(answer.data).get("problem", "")


def test_a_busy_server_says_so_to_the_page_but_still_prices():
    server = create_app(Settings(slow_queue=0)).server

    def reply(lane, view, state):
        return reply_in(post(server.test_client(), callback_body(lane, "/", view, state)).data)

    with occupied(server):
        assert "price" in reply("lead", "quote", {})["updates"]
        slow = reply("slow", "slow_quote", {"kind": "rolling"})
    assert slow["retry"]
    assert "busy" in slow["problem"]
