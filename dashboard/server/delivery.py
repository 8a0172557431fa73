"""Sending few bytes: answers are compressed, and a browser fetches each file once.

A file is identified by its content and never by its date, since a buildpack gives every file of
every release the same date.
"""

import gzip
import hashlib
import mimetypes
import re
import threading
from pathlib import Path

from cachetools import LRUCache, cached
from dash.fingerprint import check_fingerprint
from flask import Flask, Response, g, request
from werkzeug.security import safe_join

_FILES = ("/assets/", "/_dash-component-suites/")
_ASSET_ADDRESS = re.compile(r'/assets/([^"?]+)(\?m=[\d.]+)?(?=")')
_CONDITIONS = ("HTTP_IF_NONE_MATCH", "HTTP_IF_MODIFIED_SINCE", "HTTP_IF_MATCH", "HTTP_RANGE")
_TYPES = mimetypes.MimeTypes()  # Python's own table. The Windows registry may call a script text.
_COMPRESSIBLE = ("text/", "application/json", "application/javascript", "image/svg")
_MIN_COMPRESSED_BYTES = 500
_CACHE_BYTES = 16_000_000


def install(server: Flask, assets_folder: str) -> None:
    server.before_request(_withhold_conditions)

    @server.after_request
    def deliver(response: Response) -> Response:
        response.vary.add("Accept-Encoding")
        if request.path.startswith(_FILES) and response.status_code == 200:
            return _deliver_file(response)
        response.headers["Cache-Control"] = "no-store"
        if response.mimetype == "text/html" and response.is_sequence:
            response.set_data(_with_content_versions(response.get_data(True), assets_folder))
        if _compressible(response) and response.is_sequence:
            _set_compressed(response, gzip.compress(response.get_data(), compresslevel=3))
        return response


def _withhold_conditions() -> None:
    """Hide the conditional headers from Flask, which would answer them by the file's date."""
    if request.path.startswith(_FILES):
        g.cached_versions = request.if_none_match
        for header in _CONDITIONS:
            request.environ.pop(header, None)


def _deliver_file(response: Response) -> Response:
    response.direct_passthrough = False
    content = response.get_data()
    digest = _digest(content)
    versioned = request.args.get("m") == digest or check_fingerprint(request.path)[1]
    response.headers["Cache-Control"] = "max-age=31536000, immutable" if versioned else "no-cache"
    if mimetype := _TYPES.guess_type(request.path)[0]:
        response.mimetype = mimetype
    response.set_etag(digest, weak=True)
    del response.headers["Last-Modified"], response.headers["Accept-Ranges"]
    if g.cached_versions.contains_weak(digest):
        response.status_code = 304
    elif _compressible(response):
        _set_compressed(response, _compressed_file(digest, content))
    return response


def _with_content_versions(page: str, assets_folder: str) -> str:
    """Put a digest of each asset's content in its address, where Dash would put its date."""

    def versioned(address: re.Match[str]) -> str:
        path = safe_join(assets_folder, address[1])
        if path is None or not Path(path).is_file():
            return address[0]
        return f"/assets/{address[1]}?m={_digest(Path(path).read_bytes())}"

    return _ASSET_ADDRESS.sub(versioned, page)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def _compressible(response: Response) -> bool:
    return (
        (response.content_length or 0) >= _MIN_COMPRESSED_BYTES
        and (response.mimetype or "").startswith(_COMPRESSIBLE)
        and request.accept_encodings["gzip"] > 0
    )


def _set_compressed(response: Response, content: bytes) -> None:
    response.set_data(content)
    response.content_encoding = "gzip"


# With a condition, visitors who arrive together wait for one compression of plotly.js.
@cached(
    LRUCache(_CACHE_BYTES, getsizeof=len),
    key=lambda digest, _: digest,
    condition=threading.Condition(),
)
def _compressed_file(digest: str, content: bytes) -> bytes:
    return gzip.compress(content, compresslevel=9, mtime=0)
