"""Real servers on loopback, for the tests and the benchmark."""

import http.client
import json
import os
import socket
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[3]
HOST = "127.0.0.1"


@dataclass(frozen=True)
class Server:
    port: int
    process: psutil.Popen
    log: Path

    @property
    def workers(self):
        return self.process.children()

    def megabytes(self):
        """Summed over its processes, so that what they share is counted for each."""
        return sum(one.memory_info().rss for one in [self.process, *self.workers]) / 1e6

    @contextmanager
    def sampling_memory(self):
        """A list that gets its `megabytes` four times a second."""
        sizes, done = [], threading.Event()

        def sample():
            while not done.wait(0.25):
                sizes.append(self.megabytes())

        with ThreadPoolExecutor(1) as thread:
            sampling = thread.submit(sample)
            try:
                yield sizes
            finally:
                done.set()
        sampling.result()

    def cpu_seconds(self):
        return sum(sum(worker.cpu_times()[:2]) for worker in self.workers)

    def ask(self, path, body=None):
        """The status and the body of the answer. A `body` is posted, as JSON unless it is bytes."""
        content = body if body is None or isinstance(body, bytes) else json.dumps(body)
        with closing(http.client.HTTPConnection(HOST, self.port, timeout=60)) as connection:
            with suppress(BrokenPipeError, ConnectionResetError):  # refused before it was all sent
                verb = "GET" if body is None else "POST"
                connection.request(verb, path, content, {"Content-Type": "application/json"})
            response = connection.getresponse()
            return response.status, response.read()


def free_port():
    with socket.create_server((HOST, 0)) as listener:
        return listener.getsockname()[1]


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"Still false after {seconds} s: {condition}")
        time.sleep(0.05)


@contextmanager
def running(command, port, health="/healthz", cwd=ROOT, **environment):
    """A command that serves on `port`, once it answers. It is stopped on the way out."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        with log.open("a") as output:
            variables = {**os.environ, "PATH": path, "PORT": str(port), **environment}
            process = psutil.Popen(command, cwd=cwd, env=variables, stdout=output, stderr=output)
        server = Server(port, process, log)
        try:
            eventually(lambda: _answers(server, health))
            yield server
        finally:
            _stop(process)


def _answers(server, health):
    if server.process.poll() is not None:
        raise RuntimeError(f"The server stopped:\n{server.log.read_text()}")
    with suppress(ConnectionError):
        return server.ask(health)[0] == 200


def _stop(process):
    with suppress(psutil.NoSuchProcess):
        children = process.children()
        process.terminate()
        for stuck in psutil.wait_procs([process, *children], timeout=10)[1]:
            stuck.kill()


def procfile_server(cap_megabytes=None, **environment):
    """The Procfile's own line, kept on loopback. `cap_megabytes` limits each process's data."""
    line = (ROOT / "Procfile").read_text().removeprefix("web:").strip()
    assert "--bind 0.0.0.0:$PORT" in line
    cap = f"ulimit -d {cap_megabytes * 1000}; " if cap_megabytes else ""
    script = f"{cap}exec {line.replace('0.0.0.0', HOST)}"
    return running(["sh", "-c", script], free_port(), **environment)
