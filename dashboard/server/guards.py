"""Limits on a request's body, checked before Dash parses it. They apply to any callback."""

import math
import re
from typing import Any

from flask import Flask, request
from werkzeug.exceptions import BadRequest, RequestEntityTooLarge, UnsupportedMediaType

from dashboard.api.http import read_body

MAX_DEPTH = 100
MAX_PARTS = 500_000
SMALL_BYTES = 64_000
"""The size of body that is enough for any callback that carries no file."""

_SURROGATE = re.compile("[\ud800-\udfff]")
_TOO_DEEP = f"The body is nested too deeply. The limit is {MAX_DEPTH} levels."


def callback_bytes(upload_bytes: int) -> int:
    """The largest body of a callback. `dcc.Upload` sends its file in base64."""
    return math.ceil(upload_bytes * 4 / 3) + 2 * SMALL_BYTES


def install(server: Flask, upload_bytes: int) -> None:
    limit = server.config["MAX_CONTENT_LENGTH"] = callback_bytes(upload_bytes)

    @server.before_request
    def check_body() -> None:
        if request.method != "POST":
            return
        if request.content_encoding not in (None, "identity"):
            raise UnsupportedMediaType("The body is compressed. Send it as it is.")
        if request.is_json and request.blueprint != "api":  # the API has limits of its own
            advice = f"The limit for a file is {upload_bytes / 1e6:.3g} MB. Send a smaller one."
            _check_json(read_body(limit, advice))


def _check_json(body: bytes) -> None:
    # Count the parts before parsing, as megabytes of brackets parse to many times their size.
    if sum(map(body.count, b"{[,")) > MAX_PARTS:
        raise RequestEntityTooLarge(f"The body has over {MAX_PARTS:,} parts. Send less at once.")
    try:
        parsed = request.get_json()  # Flask caches the parsed body for Dash.
    except RecursionError:
        raise BadRequest(_TOO_DEEP) from None
    except BadRequest:
        raise BadRequest("The body is not JSON. Reload the page.") from None
    _check_value(parsed, MAX_DEPTH)


def _check_value(value: Any, levels: int) -> None:
    if isinstance(value, list | dict):
        if not levels:
            raise BadRequest(_TOO_DEEP)
        for part in [*value, *value.values()] if isinstance(value, dict) else value:
            _check_value(part, levels - 1)
    elif isinstance(value, float) and not math.isfinite(value):
        raise BadRequest(f"The body holds {value}, which is not a number. Send null instead.")
    elif isinstance(value, str) and not value.isascii() and _SURROGATE.search(value):
        raise BadRequest("The body holds half of a surrogate pair. Send valid Unicode.")
