"""A bound on the uploads that one worker holds at once. Parsed, each is many times its size."""

import threading

from flask import Flask, g, request

from dashboard.server.gate import Busy

_SMALL_BYTES = 64_000
_PATIENCE_SECONDS = 1.0


def install(server: Flask, most_bytes: int) -> None:
    """There is room for one body of `most_bytes`, or for several that add up to it."""
    freed = threading.Condition()
    held = 0

    @server.before_request
    def take_room() -> None:
        nonlocal held
        size = most_bytes if "Transfer-Encoding" in request.headers else request.content_length or 0
        if not _SMALL_BYTES < size <= most_bytes:  # a longer one is refused unread
            return
        with freed:
            if not freed.wait_for(lambda: held + size <= most_bytes, _PATIENCE_SECONDS):
                raise Busy
            held += size
            g.room = size

    @server.teardown_request
    def give_room_back(_: BaseException | None) -> None:
        nonlocal held
        with freed:
            held -= g.pop("room", 0)
            freed.notify_all()
