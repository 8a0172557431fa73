"""How the server runs, for the Procfile and `parisian-dashboard` alike.

gunicorn reads the names that it knows: `--config python:dashboard.gunicorn_config`.
"""

import ctypes
import gc
import os
import platform

from dashboard.settings import read_settings

# Set before NumPy loads. The workers fill the cores, so a pool of threads in each would only fight.
for _library in ("OPENBLAS_NUM", "OMP_NUM", "MKL_NUM", "VECLIB_MAXIMUM"):
    os.environ.setdefault(f"{_library}_THREADS", "1")

# glibc would give each thread a heap of its own, and each would keep the most that it ever held.
_M_ARENA_MAX = -8
if platform.libc_ver()[0] == "glibc":
    ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)

_FAST_THREADS = 12
_settings = read_settings()

workers = _settings.workers
worker_class = "gthread"
# Slow work holds a thread while it runs or waits, and so can never hold them all.
threads = _settings.slow_slots + _settings.slow_queue + _FAST_THREADS
preload_app = True
keepalive = 5
graceful_timeout = 5
limit_request_line = 8190
loglevel = _settings.log_level
control_socket_disable = True


def pre_fork(server: object, worker: object) -> None:
    """The collector writes to what it visits, which would copy memory that the workers share."""
    gc.freeze()
