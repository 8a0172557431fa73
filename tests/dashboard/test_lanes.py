"""The callbacks, through HTTP: whatever is sent, the reply is a result or a plain refusal."""

import pytest

from dashboard.app import create_app
from dashboard.lanes import LANES, callback_body
from dashboard.settings import Settings


@pytest.fixture(scope="module")
def post():
    client = create_app(Settings(log_level="error")).server.test_client()

    def posted(lane, request=None, **changes):
        body = callback_body(lane, "/", "quote", {})
        sent = body["inputs"][0]
        sent["value"] = sent["value"] | changes if request is None else request
        response = client.post("/_dash-update-component", json=body)
        return response.json["response"][f"lane-{lane}-reply"]["data"]

    return posted


def test_the_lead_reply_has_the_price_and_the_state_of_the_controls(post):
    reply = post("lead")
    assert reply["updates"]["price"] == {"props": {"children": "10.3685"}}
    assert reply["controls"]["fields"]["window"]["reading"] == "1 month"


def test_every_bad_control_gets_its_own_message_and_nothing_is_priced(post):
    reply = post("lead", state={"vol": "NaN", "spot": "-1", "target": "x"})
    fields = reply["controls"]["fields"]
    assert {key for key, field in fields.items() if field.get("message")} == {
        "vol",
        "spot",
        "target",
    }
    assert "updates" not in reply


@pytest.mark.parametrize("lane", LANES)
@pytest.mark.parametrize("request_", [7, "text", [], {"path": [], "state": 1, "query": 1}])
def test_a_request_of_the_wrong_shape_is_refused(post, lane, request_):
    assert "Reload the page" in post(lane, request_)["problem"]


@pytest.mark.parametrize(
    "change",
    [
        {"view": ["quote"]},
        {"view": "other"},
        {"step": 10**9},
        {"step": "0"},
        {"state": {"vol": 0.2}},
    ],
    ids=str,
)
def test_a_bad_part_of_a_request_is_named(post, change):
    assert post("lead", **change)["problem"].startswith(f"{next(iter(change))} is ")


def test_slow_work_never_runs_in_a_fast_lane(post):
    assert post("fast", view="methods") == {"deferred": True}
    assert post("fast", view="greek_values", state={"kind": "rolling"}) == {"deferred": True}


def test_an_unknown_path_opens_a_page_that_says_so(post):
    assert post("open", path="/nowhere", query="")["page"]["title"] == "No such page"
