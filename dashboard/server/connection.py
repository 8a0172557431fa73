"""Control of the client's connection, which WSGI lacks, through gunicorn and waitress."""

import selectors
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from wsgiref.types import WSGIEnvironment

_DRAIN_SECONDS = 0.4
_CHUNK_BYTES = 64_000


def client_disconnected(environ: WSGIEnvironment) -> bool:
    """Whether the client has closed its connection. A proxy such as nginx passes that on."""
    if "waitress.client_disconnected" in environ:
        return environ["waitress.client_disconnected"]()
    connection = environ.get("gunicorn.socket")
    if type(connection) is not socket.socket:  # another server, or TLS, which allows no peeking
        return False
    try:
        with selectors.DefaultSelector() as selector:
            selector.register(connection, selectors.EVENT_READ)
            return bool(selector.select(0)) and not connection.recv(1, socket.MSG_PEEK)
    except OSError:
        return True


@contextmanager
def silent_for_at_most(seconds: float, environ: WSGIEnvironment) -> Iterator[None]:
    """Make reads of the body raise `TimeoutError` if the client sends nothing for `seconds`.

    Waitress needs no such limit, since it has the whole body before it starts a request.
    """
    connection = environ.get("gunicorn.socket")
    timeout = connection and connection.gettimeout()
    try:
        if connection:
            connection.settimeout(seconds)
        yield
    finally:
        if connection:
            connection.settimeout(timeout)


def drain_body(environ: WSGIEnvironment) -> None:
    """Read and discard the rest of a refused body, for a moment.

    A proxy that is cut off while it sends reports an error of its own, and the reason is lost.
    """
    deadline = time.monotonic() + _DRAIN_SECONDS
    if "gunicorn.socket" in environ:
        with suppress(OSError), silent_for_at_most(_DRAIN_SECONDS, environ):
            while time.monotonic() < deadline and environ["wsgi.input"].read(_CHUNK_BYTES):
                pass
