"""Sending few bytes: answers are compressed, and a browser fetches each file once."""

import gzip
import hashlib
import threading

from cachetools import LRUCache, cached
from dash.fingerprint import check_fingerprint
from flask import Flask, Response, request

_FILES = ("/assets/", "/_dash-component-suites/")
_TEXT = ("text/", "application/json", "application/javascript", "image/svg")
_LEAST_BYTES = 500
_BUNDLE_BYTES = 16_000_000


def install(server: Flask) -> None:
    server.after_request(_deliver)


def _deliver(response: Response) -> Response:
    if not request.path.startswith(_FILES) or response.status_code >= 400:
        response.headers["Cache-Control"] = "no-store"
        if _compressible(response):
            _send_compressed(response, gzip.compress(response.get_data(), compresslevel=3))
        return response
    versioned = "m" in request.args or check_fingerprint(request.path)[1]
    response.headers["Cache-Control"] = "max-age=31536000, immutable" if versioned else "no-cache"
    if response.status_code == 200:
        response.direct_passthrough = False
        content = response.get_data()
        digest = hashlib.sha256(content).hexdigest()[:32]
        response.set_etag(digest, weak=True)  # of the content, so every instance has the same
        if _compressible(response):
            _send_compressed(response, _compressed_file(digest, content))
        response.make_conditional(request)
    return response


def _compressible(response: Response) -> bool:
    response.vary.add("Accept-Encoding")
    return (
        request.accept_encodings["gzip"] > 0
        and (response.mimetype or "").startswith(_TEXT)
        and (response.content_length or 0) >= _LEAST_BYTES
    )


def _send_compressed(response: Response, content: bytes) -> None:
    response.set_data(content)
    response.content_encoding = "gzip"


# With a condition, a class that arrives together waits for one compression of plotly.js.
@cached(
    LRUCache(_BUNDLE_BYTES, getsizeof=len),
    key=lambda digest, _: digest,
    condition=threading.Condition(),
)
def _compressed_file(digest: str, content: bytes) -> bytes:
    return gzip.compress(content, compresslevel=9, mtime=0)
