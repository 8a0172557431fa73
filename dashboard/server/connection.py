"""Two things that WSGI does not offer, done with what gunicorn and waitress add to it."""

import selectors
import socket
import time
from contextlib import suppress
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


def drain_body(environ: WSGIEnvironment) -> None:
    """Read and discard the rest of a refused body, for a moment.

    A proxy that is cut off while it sends reports an error of its own, and the reason is lost.
    """
    if connection := environ.get("gunicorn.socket"):
        timeout, deadline = connection.gettimeout(), time.monotonic() + _DRAIN_SECONDS
        with suppress(OSError):
            connection.settimeout(_DRAIN_SECONDS)
            while time.monotonic() < deadline and environ["wsgi.input"].read(_CHUNK_BYTES):
                pass
        connection.settimeout(timeout)
