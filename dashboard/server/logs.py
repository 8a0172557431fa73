"""A log on standard error, with no addresses of visitors and none of their trades."""

import logging
import time
import warnings

from flask import Flask, Response, g, request

from dashboard.settings import Settings
from pricing import InputWarning

_SLOW_SECONDS = 1.0
_LONGEST_PATH = 200
_log = logging.getLogger(__name__)


class SafeFormatter(logging.Formatter):
    """Indent all but a record's first line, so that no visitor's text can pass for a record."""

    def format(self, record: logging.LogRecord) -> str:
        lines = super().format(record).split("\n")
        return "\n    ".join(line if line.isprintable() else ascii(line) for line in lines)


# A page shows how it has read each box, so the log does not need these warnings.
warnings.filterwarnings("ignore", category=InputWarning, module="dashboard")


def install(server: Flask, settings: Settings) -> None:
    package = logging.getLogger("dashboard")
    package.setLevel(settings.log_level.upper())
    if not package.handlers:
        handler = logging.StreamHandler()
        layout = "[%(asctime)s] [%(process)d] [%(levelname)s] %(message)s"  # as gunicorn's own
        handler.setFormatter(SafeFormatter(layout, "%Y-%m-%d %H:%M:%S %z"))
        package.addHandler(handler)
    server.before_request(_start_clock)
    server.after_request(_log_request)


def _start_clock() -> None:
    g.started = time.perf_counter()


def _log_request(response: Response) -> Response:
    """Log a request. A drag sends many a second, so routine ones go to the debug level."""
    seconds = time.perf_counter() - g.get("started", time.perf_counter())
    notable = response.status_code >= 400 or seconds > _SLOW_SECONDS
    routine = not notable and response.mimetype != "text/html" and request.blueprint != "api"
    _log.log(
        logging.DEBUG if routine else logging.INFO,
        "%s %a %d %.0f ms",
        request.method,
        request.path[:_LONGEST_PATH],
        response.status_code,
        1e3 * seconds,
    )
    return response
