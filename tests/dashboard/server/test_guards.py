import base64
import gzip
import io
import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.settings import Settings
from tests.dashboard.server.tutorial import CALLBACKS, callback_body, tutorial_app

BODY = callback_body("echo", 1)
ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8),
    lambda parts: st.lists(parts, max_size=3) | st.dictionaries(st.text(max_size=8), parts),
    max_leaves=6,
)


@pytest.fixture(scope="module")
def client():
    return tutorial_app().server.test_client()


def post(client, body, **named):
    data = body if isinstance(body, bytes) else json.dumps(body)
    return client.post(CALLBACKS, **{"data": data, "content_type": "application/json"} | named)


def result(answer):
    [output] = answer.json["response"].values()
    return output["children"]


def upload(size):
    contents = "data:text/csv;base64," + base64.b64encode(bytes(size)).decode()
    return callback_body("size", contents, "upload", "contents")


def test_a_pattern_matching_callback_passes(client):
    terms = [{"id": {"term": n}, "property": "value", "value": n} for n in (1, 2, 4)]
    body = callback_body("total", None) | {"inputs": [terms], "changedPropIds": []}
    assert result(post(client, body)) == 7


@pytest.mark.parametrize("size", [1_000_000, 5_000_000])
def test_an_upload_passes_up_to_the_limit(client, size):
    assert result(post(client, upload(size))) == size


def test_a_large_figure_and_a_deep_layout_pass(client):
    layout = "é😀"
    for _ in range(25):
        layout = {"type": "Div", "props": {"children": [layout]}}
    for value in (layout, {"data": [{"x": [0.5] * 100_000}]}):
        assert result(post(client, callback_body("echo", value))) == value


@pytest.mark.parametrize(
    ("body", "code", "says"),
    [
        (b"", 400, "not JSON"),
        (b"\xff{", 400, "not JSON"),
        (b"9" * 9000, 400, "not JSON"),
        (b"[" * 60_000, 400, "nested too deeply"),
        (b"[" * 101 + b"]" * 101, 400, "nested too deeply"),
        (b"[" + b"{}," * 1_000_000 + b"0]", 413, "500,000 parts"),
        (upload(5_200_000), 413, "The limit for a file is 5 MB"),
        (callback_body("echo", float("nan")), 400, "not a number"),
        (callback_body("echo", "\ud800"), 400, "valid Unicode"),
        ([], 400, "Reload the page"),
        (BODY | {"output": "other.data"}, 400, "Reload the page"),
        (BODY | {"outputs": []}, 400, "Reload the page"),
        (BODY | {"inputs": []}, 400, "Reload the page"),
        (BODY | {"state": [1]}, 400, "Reload the page"),
        (BODY | {"changedPropIds": [{}]}, 400, "Reload the page"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_malformed_callback_is_refused_with_its_reason(client, body, code, says):
    answer = post(client, body)
    assert answer.status_code == code
    assert says in answer.json["message"]


def test_a_callback_s_own_fault_is_not_blamed_on_the_request(client, caplog):
    assert post(client, callback_body("inverse", 0)).status_code == 500
    assert "ZeroDivisionError" in caplog.text


def test_a_body_that_is_compressed_or_not_json_is_refused_unread(client):
    packed = gzip.compress(json.dumps(BODY).encode())
    assert post(client, packed, headers={"Content-Encoding": "gzip"}).status_code == 415
    assert post(client, BODY, content_type="text/plain").status_code == 415


def test_a_body_of_unstated_length_is_read_only_to_the_limit():
    client = tutorial_app(Settings(upload_mb=0.03)).server.test_client()
    stream = io.BytesIO(b" " * 1_000_000)
    chunked = {"wsgi.input": stream, "wsgi.input_terminated": True, "CONTENT_LENGTH": ""}
    answer = post(client, b"", environ_overrides=chunked, headers={"Transfer-Encoding": "chunked"})
    assert answer.status_code == 413
    assert stream.tell() < 200_000


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.sampled_from([*BODY, "state", "parsedChangedPropsIds", "streamCancel"]), ANY_JSON)
def test_no_part_of_a_callback_s_body_can_cause_a_fault(client, key, value):
    assert post(client, BODY | {key: value}).status_code in (200, 400, 403)


def test_the_bodies_held_at_once_add_up_to_no_more_than_the_largest_upload():
    server = tutorial_app(Settings(upload_mb=0.25)).server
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
