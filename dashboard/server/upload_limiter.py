"""A limit on the uploads that a worker holds at once, since parsing multiplies their size."""

import shutil
import threading
from tempfile import SpooledTemporaryFile

from flask import Flask, g, request

from dashboard.server.connection import silent_for_at_most
from dashboard.server.guards import SMALL_BYTES, callback_bytes
from dashboard.server.work_queue import Busy

_MAX_WAIT_SECONDS, _SILENT_SECONDS = 1.0, 20.0


def install(server: Flask, upload_bytes: int) -> None:
    """Admit one body of `upload_bytes`, or several that add up to it."""
    released = threading.Condition()
    held = 0

    @server.before_request
    def reserve() -> None:
        nonlocal held
        chunked = "Transfer-Encoding" in request.headers
        length = callback_bytes(upload_bytes) if chunked else request.content_length or 0
        # A small body needs no reservation, and one over the limit is never read.
        if not SMALL_BYTES < length <= callback_bytes(upload_bytes):
            return
        size = min(_spool_body(), upload_bytes)
        with released:
            if not released.wait_for(lambda: held + size <= upload_bytes, _MAX_WAIT_SECONDS):
                raise Busy
            held += size
            g.reserved_bytes = size

    @server.teardown_request
    def release(_: BaseException | None) -> None:
        nonlocal held
        if spool := g.pop("spool", None):
            spool.close()
        if size := g.pop("reserved_bytes", 0):
            with released:
                held -= size
                released.notify_all()


def _spool_body() -> int:
    """Receive the body into a file, and return its size. A slow sender then holds no memory."""
    g.spool = spool = SpooledTemporaryFile(SMALL_BYTES)  # noqa: SIM115 - the teardown closes it
    with silent_for_at_most(_SILENT_SECONDS, request.environ):
        shutil.copyfileobj(request.stream, spool)
    size = spool.tell()
    spool.seek(0)
    request.stream = spool
    return size
