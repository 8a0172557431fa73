"""How the server runs, for the Procfile and `parisian-dashboard` alike.

gunicorn reads the names that it knows: `--config python:dashboard.gunicorn_config`.
"""

import ctypes
import gc
import logging
import os
import platform
import sys

from dashboard.settings import read_settings

# Set before NumPy loads. The workers fill the cores, so a pool of threads in each would only fight.
for _library in ("OPENBLAS_NUM", "OMP_NUM", "MKL_NUM", "VECLIB_MAXIMUM"):
    os.environ.setdefault(f"{_library}_THREADS", "1")

# glibc would give each thread a heap of its own, and each would keep the most that it ever held.
_M_ARENA_MAX = -8
if platform.libc_ver()[0] == "glibc":
    ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)

_QUICK_THREADS = 24
_settings = read_settings()

workers = _settings.workers
worker_class = "gthread"
# Queued work holds a thread while it runs or waits. The rest are always left for quick requests.
threads = _settings.slow_slots + _settings.slow_queue + _QUICK_THREADS
preload_app = True
keepalive = 5
graceful_timeout = 5
limit_request_line = 8190
loglevel = _settings.log_level
control_socket_disable = True


def on_starting(server: object) -> None:
    """Keep visitors' addresses and queries out of the log, even if a host asks for them."""
    logging.getLogger("gunicorn.access").addFilter(lambda record: False)
    logging.getLogger("gunicorn.error").addFilter(_without_request)


def _without_request(record: logging.LogRecord) -> bool:
    for opening in ("Invalid request", "Error handling request"):
        if str(record.msg).startswith(opening):
            record.msg, record.args = opening, ()
    return True


def pre_fork(server: object, worker: object) -> None:
    """The garbage collector writes to each object, which would copy the workers' shared memory."""
    gc.freeze()


def post_fork(server: object, worker: object) -> None:
    """Let a worker's threads take turns ten times as often as Python's default.

    NumPy releases the GIL hundreds of times in a quick callback, and would wait up to 5 ms each
    time to get it back from a thread that does slow work.
    """
    sys.setswitchinterval(0.0005)
