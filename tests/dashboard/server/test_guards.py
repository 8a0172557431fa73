import gzip
import io
import json
import logging
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.app import create_app
from dashboard.lanes import LANES, callback_body
from dashboard.pages import PAGES
from dashboard.settings import Settings
from tests.dashboard.server.classroom import CALLBACKS, reply_in

BODY = callback_body("lead", "/", "quote", {})
ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8),
    lambda parts: st.lists(parts, max_size=3) | st.dictionaries(st.text(max_size=8), parts),
    max_leaves=6,
)


def post(client, body, **named):
    data = body if isinstance(body, bytes) else json.dumps(body)
    return client.post(CALLBACKS, **{"data": data, "content_type": "application/json"} | named)


def with_value(value, lane="lead"):
    body = callback_body(lane, "/", "quote", {})
    return body | {"inputs": [body["inputs"][0] | {"value": value}]}


@pytest.mark.parametrize(
    ("body", "code", "says"),
    [
        (b"", 400, "not JSON"),
        (b"\xff{", 400, "not JSON"),
        (b"9" * 9000, 400, "not JSON"),
        (b"[" * 60_000, 400, "nested too deeply"),
        (b"[" * 20 + b"]" * 20, 400, "nested too deeply"),
        (b" " * 100_000, 413, "64 kB"),
        (with_value(float("nan")), 400, "NaN is not a number"),
        (with_value("\ud800"), 400, "not JSON"),
        ([], 400, "output does not name a callback"),
        (BODY | {"output": "other.data"}, 400, "output does not name a callback"),
        (BODY | {"outputs": []}, 400, "outputs is not"),
        (BODY | {"inputs": []}, 400, "inputs is not"),
        (BODY | {"state": [1]}, 400, "state is not"),
        (BODY | {"changedPropIds": [{}]}, 400, "changedPropIds is not"),
        (BODY | {"streamCancel": {}}, 400, "keys that no callback takes"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_malformed_callback_is_refused_with_its_reason(client, body, code, says):
    answer = post(client, body)
    assert answer.status_code == code
    assert says in answer.json["message"]


def test_a_body_that_is_compressed_or_not_json_is_refused_unread(client):
    packed = gzip.compress(json.dumps(BODY).encode())
    assert post(client, packed, headers={"Content-Encoding": "gzip"}).status_code == 415
    assert post(client, BODY, content_type="text/plain").status_code == 415


def test_a_body_of_unstated_length_is_read_only_to_the_limit(client):
    stream = io.BytesIO(b" " * 1_000_000)
    chunked = {"wsgi.input": stream, "wsgi.input_terminated": True, "CONTENT_LENGTH": ""}
    answer = post(client, b"", environ_overrides=chunked, headers={"Transfer-Encoding": "chunked"})
    assert answer.status_code == 413
    assert stream.tell() < 100_000


@settings(derandomize=True, deadline=None, max_examples=80)
@given(st.sampled_from([*BODY, "state", "parsedChangedPropsIds"]), ANY_JSON)
def test_no_part_of_a_callback_s_body_can_cause_a_fault(client, key, value):
    assert post(client, BODY | {key: value}).status_code in (200, 400)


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


def test_the_bodies_held_at_once_add_up_to_no_more_than_the_largest_upload():
    server = create_app(Settings(upload_mb=0.25)).server
    inside, leave = threading.Semaphore(0), threading.Event()

    @server.post("/hold")
    def hold():
        inside.release()
        return str(leave.wait(20))

    def send():
        return server.test_client().post("/hold", data=b" " * 100_000).status_code

    with ThreadPoolExecutor(2) as threads:
        held = [threads.submit(send) for _ in range(2)]
        assert all(inside.acquire(timeout=20) for _ in held)
        assert send() == 503
        leave.set()
    assert [future.result() for future in held] + [send()] == [200] * 3
