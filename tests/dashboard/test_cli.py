import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest

import pricing
from dashboard import cli
from tests.dashboard.server.servers import HOST, ROOT, eventually, free_port, running
from tests.pricing.book.books import PRICE, RECORD

_MAIN = "from dashboard.cli import main; raise SystemExit(main())"
_WITHOUT_GUNICORN = "import sys; sys.modules['gunicorn'] = None; "


@pytest.mark.one_of_each
@pytest.mark.parametrize(("preamble", "workers"), [("", 2), (_WITHOUT_GUNICORN, 0)])
def test_it_serves_from_any_folder_and_stops_quietly(preamble, workers, tmp_path):
    for name in ("pricing", "plotly", "gunicorn.conf"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('A file of the user ran.')")
    port, installed = free_port(), str(Path(cli.__file__).parents[1])
    program = preamble + _MAIN
    # With -P, Python leaves the current folder off its path, as it does for an installed command.
    command = [sys.executable, "-P", "-c", program, "--port", str(port)]
    with running(command, port, cwd=tmp_path, PYTHONPATH=installed) as server:
        assert server.ask("/_dash-layout")[0] == 200
        assert json.loads(server.ask("/api/v1/price", RECORD)[1])["price"] == pytest.approx(PRICE)
        eventually(lambda: len(server.workers) == workers)
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(20) == 0
        log = server.log.read_text()
    assert log.startswith(f"Parisian Lab is at http://{HOST}:{port}/ ")
    assert "Traceback" not in log


@pytest.mark.exhaustive
@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="Windows has no hang-up signal.")
def test_it_starts_with_an_empty_count_of_workers_and_stops_when_its_terminal_closes():
    port = free_port()
    # The tests may themselves run under nohup, whose setting a child would inherit.
    program = "import signal; signal.signal(signal.SIGHUP, signal.SIG_DFL); " + _MAIN
    command = [sys.executable, "-c", program, "--port", str(port)]
    with running(command, port, WEB_CONCURRENCY="") as server:
        eventually(lambda: len(server.workers) == 2)
        server.process.send_signal(signal.SIGHUP)
        assert server.process.wait(30) == 0
    socket.create_server((HOST, port)).close()


def test_version(capsys):
    assert cli.main(["--version"]) == 0
    assert capsys.readouterr().out == f"parisian-dashboard {pricing.__version__}\n"


def test_a_port_in_use_is_said_at_once(capsys):
    with socket.create_server((HOST, 0)) as taken:
        port = taken.getsockname()[1]
        assert cli.main(["--port", str(port)]) == 1
    assert f"port {port} is in use" in capsys.readouterr().err


def test_a_wrong_port_or_setting_is_said_without_a_traceback(capsys, monkeypatch):
    with pytest.raises(SystemExit):
        cli.main(["--port", "70000"])
    assert "up to 65535" in capsys.readouterr().err
    monkeypatch.setenv("PARISIAN_WORKERS", "many")
    assert cli.main([]) == 2
    assert "PARISIAN_WORKERS is 'many'" in capsys.readouterr().err


def test_open_shows_the_address_that_is_printed(tmp_path):
    opened, browser = tmp_path / "opened", tmp_path / "browser"
    opened.touch()
    browser.write_text(f'#!/bin/sh\necho "$1" > "{opened}"\n')
    browser.chmod(0o700)
    program = f"{_WITHOUT_GUNICORN}from dashboard.cli import main; main()"
    command = [sys.executable, "-c", program, "--port", "0", "--open"]
    environment = os.environ | {"BROWSER": str(browser), "PARISIAN_PREFIX": "lab"}
    with subprocess.Popen(command, cwd=ROOT, env=environment, stdout=subprocess.PIPE) as server:
        try:
            printed = server.stdout.readline().decode()
            eventually(opened.read_text)
        finally:
            server.kill()
    address = opened.read_text().strip()
    assert address.endswith("/lab/")
    assert address in printed
