import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from dashboard.server import gated, jobs, scheduler
from pricing import checkpoint
from tests.dashboard.server.servers import eventually
from tests.dashboard.server.test_jobs import asker, spin


@pytest.fixture
def endless_lease(monkeypatch):
    monkeypatch.setattr(scheduler, "LEASE_SECONDS", 60)


def test_turns_go_by_deadline(endless_lease):
    turns, order = scheduler.Scheduler(), []

    def take_turn(name, delay):
        turns.wait_for_turn(delay)
        order.append(name)
        turns.end_turn()

    turns.wait_for_turn()
    with ThreadPoolExecutor(3) as threads:
        for count, asked in enumerate([("patient", 600), ("first", 0), ("second", 0)], 1):
            threads.submit(take_turn, *asked)
            eventually(lambda count=count: len(turns._deadlines) == count)
        assert order == []
        turns.end_turn()
    assert order == ["first", "second", "patient"]


@pytest.mark.parametrize("estimate", [0, 0.05, 1, None])
def test_long_work_stands_still_while_a_short_request_runs(endless_lease, monkeypatch, estimate):
    monkeypatch.setattr(jobs, "GIVE_WAY_SECONDS", 600)
    ask, done, steps = asker(), threading.Event(), [0]

    def long():
        if estimate is None:
            jobs.give_way()
        while not done.is_set():
            steps[0] += 1
            checkpoint()

    def short():
        before = steps[0]
        spin(0.01)
        done.set()
        return steps[0] - before

    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(ask, partial(gated, estimate or 0, long))
        eventually(lambda: steps[0])
        assert ask(short) == 0
    assert running.exception() is None


def test_a_view_that_blocks_does_not_block_the_others():
    ask, together = asker(), threading.Barrier(3)
    with ThreadPoolExecutor(3) as threads:
        assert sorted(threads.map(ask, [partial(together.wait, 20)] * 3)) == [0, 1, 2]
