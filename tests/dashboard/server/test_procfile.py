"""The Procfile's own command, under a small load."""

import json
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial

import pytest

from tests.browser.driver import NoChromium
from tests.dashboard.server.classroom import Action, Request, Script, arrive, hold_class
from tests.dashboard.server.recording import record
from tests.dashboard.server.servers import HOST, ROOT, eventually, procfile_server
from tests.pricing.book.books import RECORD

_BODY = json.dumps(RECORD | {"vol": 0.2512345}).encode()
_CHANGE = Action([Request("/api/v1/price", _BODY, brings_price=b'"price":')], marker="12345")
API_CLIENT = Script(Action([]), [_CHANGE])


@pytest.fixture(scope="module")
def server():
    settings = {"PARISIAN_LOG_LEVEL": "debug", "PARISIAN_WORK_SECONDS": "600"}
    with procfile_server(WEB_CONCURRENCY="", PARISIAN_UPLOAD_MB="0.2", **settings) as server:
        eventually(lambda: len(server.workers) == 2)
        yield server


def test_the_configuration_is_read_before_numpy_loads():
    program = "import sys, dashboard.cli, dashboard.gunicorn_config; exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], cwd=ROOT).returncode == 0


def test_hanging_up_stops_a_long_calculation(server):
    body = json.dumps(RECORD | {"method": "monte_carlo", "paths": 10**7})
    head = f"POST /api/v1/price HTTP/1.1\r\nHost: {HOST}\r\nContent-Length: {len(body)}\r\n\r\n"
    with socket.create_connection((HOST, server.port)) as connection:
        connection.sendall((head + body).encode())
    eventually(lambda: "Dropped slow work" in server.log.read_text())


def test_uploads_that_go_silent_hold_up_no_other(server):
    body = json.dumps(RECORD).encode().ljust(150_000)
    head = f"POST /api/v1/price HTTP/1.1\r\nHost: {HOST}\r\nContent-Length: {len(body)}\r\n\r\n"
    with ExitStack() as connections:
        for _ in range(8):  # So many make it all but certain that each worker has one.
            silent = connections.enter_context(socket.create_connection((HOST, server.port)))
            silent.sendall(head.encode() + body[:100_000])
        assert [server.ask("/api/v1/price", body)[0] for _ in range(4)] == [200] * 4
        silent.sendall(body[100_000:])
        assert b" 200 " in silent.recv(100)


@pytest.mark.exhaustive
def test_the_others_serve_on_when_a_worker_is_killed_in_mid_load(server):
    visitors, victim = 6, server.workers[0]
    hold = partial(hold_class, server.port, API_CLIENT, visitors=visitors, pause=0.1)
    with ThreadPoolExecutor(1) as thread:
        load = thread.submit(hold, seconds=3)
        eventually(lambda: server.log.read_text().count("price' 200") >= visitors)
        victim.kill()
    # Each visitor may lose the one request that was on its way to that worker.
    assert len(load.result().errors) <= visitors < load.result().answered
    eventually(lambda: victim not in server.workers and len(server.workers) == 2)
    after = hold(seconds=0.5)
    assert after.answered
    assert not after.errors


@pytest.mark.exhaustive
def test_a_visit_recorded_from_chromium_replays_without_errors(server):
    try:
        script = record(server.port, on_screen="#methods", parameters=["vol"])
    except NoChromium as missing:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(str(missing))
    arrivals = arrive(server.port, script, visitors=2, seconds=0)
    assert (arrivals.errors, arrivals.answered) == ([], 2 * len(script.arrival.requests))
    changes = hold_class(server.port, script, visitors=3, seconds=1, pause=0.5)
    assert changes.answered > len(changes.waits) >= 3
    assert not changes.errors


@pytest.mark.exhaustive
def test_a_host_s_own_variables_set_the_workers_but_log_no_address_or_query():
    host = {"GUNICORN_CMD_ARGS": "--access-logfile -", "WEB_CONCURRENCY": "1"}
    with procfile_server(**host) as server:
        assert server.ask("/?strike=secret")[0] == 200
        with socket.create_connection((HOST, server.port)) as connection:
            connection.sendall(b"GET /?strike=secret\r\n\r\n")
            assert b" 400 " in connection.recv(100)
        assert len(server.workers) == 1
        log = server.log.read_text()
    assert "GET '/' 200" in log
    assert "Invalid request" in log
    assert "secret" not in log
    assert [line for line in log.splitlines() if HOST in line and "Listening" not in line] == []
