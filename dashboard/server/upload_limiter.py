"""A bound on the uploads that one worker holds at once. Parsed, each is many times its size."""

import threading

from flask import Flask, g, request

from dashboard.server.guards import SMALL_BYTES, callback_bytes
from dashboard.server.work_queue import Busy

_MAX_WAIT_SECONDS = 1.0


def install(server: Flask, upload_bytes: int) -> None:
    """Admit one body of `upload_bytes`, or several that add up to it."""
    released = threading.Condition()
    held = 0

    @server.before_request
    def reserve() -> None:
        nonlocal held
        chunked = "Transfer-Encoding" in request.headers
        length = callback_bytes(upload_bytes) if chunked else request.content_length or 0
        if not SMALL_BYTES < length <= callback_bytes(upload_bytes):  # a longer one is never read
            return
        size = min(length, upload_bytes)
        with released:
            if not released.wait_for(lambda: held + size <= upload_bytes, _MAX_WAIT_SECONDS):
                raise Busy
            held += size
            g.reserved_bytes = size

    @server.teardown_request
    def release(_: BaseException | None) -> None:
        nonlocal held
        if size := g.pop("reserved_bytes", 0):
            with released:
                held -= size
                released.notify_all()
