"""The work queue, the CPU limit and the cache, as a request meets them."""

import math
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

import pytest
from flask import Flask, request

from dashboard.server import Busy, gated, jobs
from dashboard.server.cache import ResultCache
from dashboard.settings import Settings
from pricing import InvalidInputError, UnsupportedError, checkpoint
from tests.dashboard.server.servers import eventually
from tests.dashboard.server.tutorial import tutorial_app
from tests.pricing.book.books import RECORD

SLOW = 0.1
calls = []


def counted(number):
    calls.append(number)
    return [number]


def spin(cpu_seconds):
    end = time.thread_time() + cpu_seconds
    while time.thread_time() < end:
        checkpoint()
    return "finished"


class Endless:
    """Work that goes on, using next to no CPU, until it is released or stopped."""

    def __init__(self):
        self.begun, self.released = threading.Event(), threading.Event()

    def __call__(self):
        self.begun.set()
        while not self.released.wait(0.01):
            checkpoint()
        return "finished"


def asker_for(server):
    """A function that runs `view` as a request's view, and returns or raises what that does."""
    server.add_url_rule("/view", "view", lambda: request.environ["view"]())

    def ask(view, **environ):
        with server.test_request_context("/view", environ_overrides={"view": view, **environ}):
            return server.preprocess_request()

    return ask


def asker(**settings):
    server = Flask(__name__)
    jobs.install(server, Settings(**settings))
    calls.clear()
    return asker_for(server)


def slow(work, *arguments):
    return partial(gated, SLOW, partial(work, *arguments))


@contextmanager
def occupying(ask, **environ):
    """Hold one slot. Gives the future of the request that holds it."""
    endless = Endless()
    with ThreadPoolExecutor(1) as thread:
        try:
            running = thread.submit(ask, slow(endless), **environ)
            assert endless.begun.wait(20)
            yield running
        finally:
            endless.released.set()


def occupied(server):
    """Hold one slot of an app that has not served a request yet."""
    return occupying(asker_for(server))


@pytest.mark.parametrize("seconds", [5.1, math.inf, math.nan])
def test_too_much_work_is_refused_before_it_starts(seconds):
    with pytest.raises(InvalidInputError, match="gives one request 5 s"):
        asker()(partial(gated, seconds, partial(counted, 1)))
    assert not calls


def test_a_result_is_cached_and_each_reader_has_a_copy():
    ask = asker()
    ask(slow(counted, 1)).append("changed")
    assert [ask(slow(counted, number)) for number in (1, 2, 1)] == [[1], [2], [1]]
    assert [ask(slow(lambda: counted(3))) for _ in range(2)] == [[3], [3]]
    assert calls == [1, 2, 3, 3]


def test_the_cache_forgets_the_least_recent_and_keeps_nothing_huge():
    cache = ResultCache(10_000)
    for key in range(1, 21):
        cache.put(bytes([key]), "x" * 1500)
    cache.put(b"huge", "x" * 5000)
    assert [key for key in range(1, 21) if cache.get(bytes([key]))] == [16, 17, 18, 19, 20]
    assert cache.get(b"huge") is None


def test_a_refusal_by_the_work_passes_through_and_frees_its_slot():
    def refuse():
        raise UnsupportedError("no")

    ask = asker(slow_queue=0)
    with pytest.raises(UnsupportedError):
        ask(slow(refuse))
    assert ask(slow(list)) == []


def test_a_request_needs_one_slot_for_all_its_slow_work():
    assert asker(slow_queue=0)(slow(lambda: slow(counted, 1)() + slow(counted, 2)())) == [1, 2]


def test_a_full_queue_is_busy_while_quick_work_goes_on():
    ask = asker(slow_queue=2)
    with ThreadPoolExecutor(3) as threads, occupying(ask) as first:
        others = [threads.submit(ask, slow(counted, 1)) for _ in range(3)]
        eventually(lambda: any(other.done() for other in others))
        assert ask(partial(gated, 0.01, partial(counted, 2))) == [2]
    assert first.result() == "finished"
    assert [type(other.exception()) for other in others].count(Busy) == 1
    assert calls == [2, 1]  # the two that waited shared one calculation


@pytest.mark.exhaustive  # It waits as long as a visitor would.
def test_waiting_has_an_end():
    ask = asker()
    with occupying(ask), pytest.raises(Busy):
        ask(slow(counted, 1))
    assert not calls


def test_work_that_nobody_waits_for_is_dropped_or_stopped():
    ask = asker()
    ours, theirs = socket.socketpair()
    with ours, theirs, occupying(ask, **{"gunicorn.socket": ours}) as running:
        with pytest.raises(Busy):
            ask(slow(counted, 1), **{"waitress.client_disconnected": lambda: True})
        theirs.close()
        assert isinstance(running.exception(20), Busy)
    assert ask(slow(counted, 2)) == [2]
    assert calls == [2]


@pytest.mark.parametrize(
    "view",
    [slow(spin, 30), partial(gated, 0, partial(spin, 30)), partial(spin, 30)],
    ids=["queued", "estimated as quick", "never estimated"],
)
def test_any_work_far_past_the_limit_is_stopped(view):
    with pytest.raises(InvalidInputError, match="longer than was estimated"):
        asker(work_seconds=SLOW)(view)


def test_work_that_only_looked_quick_has_to_queue(monkeypatch):
    monkeypatch.setattr(jobs, "UNQUEUED_SECONDS", 0.02)
    ask = asker(slow_queue=0)
    with occupying(ask), pytest.raises(Busy):
        ask(partial(spin, 30))
    assert ask(partial(spin, 0.05)) == "finished"


def test_each_job_is_charged_only_its_own_cpu():
    ask, together = asker(slow_slots=4, work_seconds=0.2), threading.Barrier(4)

    def work():
        together.wait(20)
        return spin(0.19)

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(ask, [partial(gated, 0.19, work)] * 4)) == ["finished"] * 4


def test_work_is_stopped_only_at_a_checkpoint():
    def work():
        end = time.thread_time() + 4 * SLOW
        while time.thread_time() < end:
            pass
        counted("past the limit")
        checkpoint()
        counted("past the checkpoint")

    with pytest.raises(InvalidInputError):
        asker(work_seconds=SLOW)(slow(work))
    assert calls == ["past the limit"]


def test_a_busy_server_says_so_to_the_api_but_still_prices():
    server = tutorial_app(Settings(slow_queue=0)).server
    client = server.test_client()
    with occupied(server):
        assert client.post("/api/v1/price", json=RECORD).status_code == 200
        book = client.get("/_book/example.csv").data
        answer = client.post("/_book/price?method=monte_carlo&paths=100000", data=book)
    assert (answer.status_code, answer.headers["Retry-After"]) == (503, "1")


@pytest.mark.parametrize(("misjudged", "says"), [(False, "needs more"), (True, "takes longer")])
def test_a_list_cannot_hide_its_work_behind_refused_trades(monkeypatch, misjudged, says):
    put = {"kind": "consecutive", "right": "put", "knock": "out", "direction": "up"}
    put |= {"exercise": "american", "spot": 100.1, "strike": 110, "barrier": 100, "maturity": 1}
    put |= {"rate": 0.05, "dividend": 0.04, "vol": 0.25}
    big = put | {"window": 0.001, "elapsed": 0.0009999}
    mid = put | {"window": "2w", "elapsed": "1w"}
    trades = [big, mid] * 12
    if misjudged:
        monkeypatch.setattr("dashboard.api.records.cost_of_book", lambda *_, **__: 0.0)
        # Equal trades share one mesh, which a fast machine finishes before it is stopped.
        trades[1::2] = [mid | {"vol": 0.25 + at / 100} for at in range(12)]
    client = tutorial_app(Settings(work_seconds=0.5)).server.test_client()
    answer = client.post("/api/v1/price?method=pde", json=trades)
    assert (answer.status_code, answer.json["field"]) == (422, "work")
    assert says in answer.json["message"]


def test_a_pages_secondary_work_is_given_up_once_it_has_stalled(monkeypatch):
    monkeypatch.setattr(jobs, "STALLED_SECONDS", -1.0)
    server = Flask(__name__)
    jobs.install(server, Settings())
    ask = asker_for(server)

    def of_a_page(urgent):
        jobs.join_crowd()
        return jobs.gated(0.01, checkpoint, urgent) or "done"

    assert ask(lambda: of_a_page(True)) == "done"
    assert ask(lambda: checkpoint() or "done") == "done"
    with pytest.raises(Busy):
        ask(lambda: of_a_page(False))


def test_a_request_that_claims_a_slot_is_refused_at_once_while_another_has_it():
    ask = asker()
    with occupying(ask), pytest.raises(Busy):
        ask(jobs.claim_slot)
    assert ask(lambda: jobs.claim_slot() or "done") == "done"


def test_a_request_that_keeps_its_place_is_never_given_up_as_stalled(monkeypatch):
    monkeypatch.setattr(jobs, "STALLED_SECONDS", -1.0)

    def price():
        jobs.join_crowd()
        jobs.keep_place()
        return checkpoint() or "done"

    assert asker()(price) == "done"
