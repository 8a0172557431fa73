"""The Procfile's own command, under a small load."""

import json
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.harness import EXAMPLE, MARKET
from pricing import to_record
from tests.dashboard.server.classroom import hold_class
from tests.dashboard.server.servers import HOST, ROOT, eventually, procfile_server


@pytest.fixture(scope="module")
def server():
    with procfile_server(PARISIAN_LOG_LEVEL="debug", PARISIAN_WORK_SECONDS="600") as server:
        eventually(lambda: len(server.workers) == 2)
        yield server


def test_the_configuration_is_read_before_numpy_loads():
    program = "import sys, dashboard.cli, dashboard.gunicorn_config; exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], cwd=ROOT).returncode == 0


def test_hanging_up_stops_a_long_calculation(server):
    record = to_record(EXAMPLE, MARKET) | {"method": "monte_carlo", "paths": 10**7}
    body = json.dumps(record)
    head = f"POST /api/v1/price HTTP/1.1\r\nHost: {HOST}\r\nContent-Length: {len(body)}\r\n\r\n"
    with socket.create_connection((HOST, server.port)) as connection:
        connection.sendall((head + body).encode())
    eventually(lambda: "Dropped slow work" in server.log.read_text())


def test_the_others_serve_on_when_a_worker_is_killed_in_mid_load(server):
    visitors, victim = 6, server.workers[0]
    with ThreadPoolExecutor(1) as thread:
        load = thread.submit(
            hold_class, server.port, visitors=visitors, changes=48, seconds=60, pause=0.25
        )
        eventually(lambda: server.log.read_text().count("update-component' 200") > 30)
        victim.kill()
    # Each visitor may lose the one request that was on its way to that worker.
    assert len(load.result().errors) <= visitors
    assert len(load.result().changes) >= 48
    eventually(lambda: victim not in server.workers and len(server.workers) == 2)
    assert not hold_class(server.port, visitors=visitors, changes=6, seconds=60, pause=0).errors
