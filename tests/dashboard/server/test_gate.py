import importlib
import socket
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from flask import Flask

from dashboard.app import create_app
from dashboard.lanes import callback_body
from dashboard.server import Busy, gate, gated
from dashboard.server.cache import ResultCache
from dashboard.settings import Settings
from pricing import InvalidInputError, UnsupportedError
from tests.dashboard.server.classroom import CALLBACKS, reply_in
from tests.dashboard.server.servers import eventually

SLOW = 0.1
calls = []


def counted(number):
    calls.append(number)
    return [number]


class Endless:
    """Work that goes on until it is let go or stopped."""

    def __init__(self):
        self.begun, self.let_go, self.ended = (threading.Event() for _ in range(3))

    def __call__(self):
        self.begun.set()
        try:
            while not self.let_go.is_set():
                pass
            return "finished"
        finally:
            self.ended.set()


def asking(server, seconds, work, **environ):
    with server.test_request_context(environ_overrides=environ):
        return gated(seconds, work)


def asker(**settings):
    server = Flask(__name__)
    gate.install(server, Settings(**settings))
    calls.clear()
    return partial(asking, server)


@pytest.fixture
def endless():
    work = Endless()
    yield work
    work.let_go.set()


@pytest.fixture
def background():
    threads = ThreadPoolExecutor(4)
    yield threads.submit
    threads.shutdown(wait=False)


@pytest.mark.parametrize("seconds", [5.1, float("inf"), float("nan")])
def test_too_much_work_is_refused_before_it_starts(seconds):
    with pytest.raises(InvalidInputError, match="gives one request 5 s"):
        asker()(seconds, partial(counted, 1))
    assert not calls


def test_a_result_is_cached_and_each_reader_has_a_copy():
    ask = asker()
    ask(SLOW, partial(counted, 1)).append("changed")
    assert [ask(SLOW, partial(counted, number)) for number in (1, 2, 1)] == [[1], [2], [1]]
    assert [ask(SLOW, lambda: counted(3)) for _ in range(2)] == [[3], [3]]
    assert calls == [1, 2, 3, 3]


def test_the_cache_forgets_the_least_recent_and_keeps_nothing_huge():
    cache = ResultCache(10_000)
    for key in range(1, 21):
        cache.put(bytes([key]), "x" * 1500)
    cache.put(b"huge", "x" * 5000)
    assert [key for key in range(1, 21) if cache.get(bytes([key]))] == [16, 17, 18, 19, 20]
    assert cache.get(b"huge") is None


def test_a_refusal_by_the_work_passes_through_and_frees_its_place():
    def refuse():
        raise UnsupportedError("no")

    ask = asker(slow_queue=0)
    with pytest.raises(UnsupportedError):
        ask(SLOW, refuse)
    assert ask(SLOW, list) == []


def test_a_full_queue_is_busy_while_quick_work_goes_on(endless, background):
    ask = asker(slow_queue=2)
    first = background(ask, SLOW, endless)
    assert endless.begun.wait(20)
    others = [background(ask, SLOW, partial(counted, 1)) for _ in range(3)]
    eventually(lambda: any(other.done() for other in others))
    assert ask(0.01, partial(counted, 2)) == [2]
    endless.let_go.set()
    assert first.result() == "finished"
    assert [type(other.exception()) for other in others].count(Busy) == 1
    assert calls == [2, 1]  # the two that waited shared one calculation


def test_waiting_has_an_end(endless, background, monkeypatch):
    monkeypatch.setattr(gate, "_PATIENCE_SECONDS", 0)
    ask = asker()
    background(ask, SLOW, endless)
    assert endless.begun.wait(20)
    with pytest.raises(Busy):
        ask(SLOW, partial(counted, 1))
    assert not calls


def test_work_that_nobody_waits_for_is_dropped_or_stopped(endless, background):
    ask = asker()
    ours, theirs = socket.socketpair()
    with ours, theirs:
        running = background(ask, SLOW, endless, **{"gunicorn.socket": ours})
        assert endless.begun.wait(20)
        with pytest.raises(Busy):
            ask(SLOW, partial(counted, 1), **{"waitress.client_disconnected": lambda: True})
        theirs.close()
        assert isinstance(running.exception(20), Busy)
    assert endless.ended.wait(20)
    assert ask(SLOW, partial(counted, 2)) == [2]
    assert calls == [2]


def test_work_far_past_its_estimate_is_stopped(endless):
    with pytest.raises(InvalidInputError, match="longer than was estimated"):
        asker(work_seconds=SLOW)(SLOW, endless)
    assert endless.ended.wait(20)


def test_work_is_not_stopped_in_the_middle_of_an_import(endless, tmp_path, monkeypatch):
    spin = "import time\nend = time.process_time() + 0.5\nwhile time.process_time() < end: pass"
    (tmp_path / "slow_to_import.py").write_text(spin)
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(InvalidInputError):
        asker(work_seconds=SLOW)(
            SLOW, lambda: (importlib.import_module("slow_to_import"), endless())
        )
    assert endless.ended.wait(20)
    assert sys.modules.pop("slow_to_import")


def test_a_busy_server_says_so_to_the_page_and_the_api_but_still_prices(endless, background):
    server = create_app(Settings(slow_queue=0)).server
    background(asking, server, SLOW, endless)
    assert endless.begun.wait(20)
    client = server.test_client()

    def reply(lane, view, state):
        return reply_in(client.post(CALLBACKS, json=callback_body(lane, "/", view, state)).data)

    assert "price" in reply("lead", "quote", {})["updates"]
    slow = reply("slow", "slow_quote", {"kind": "rolling"})
    assert slow["retry"]
    assert "busy" in slow["problem"]
    book = client.get("/_book/example.csv").data
    answer = client.post("/_book/price?method=monte_carlo&paths=100000", data=book)
    assert (answer.status_code, answer.headers["Retry-After"]) == (503, "1")
