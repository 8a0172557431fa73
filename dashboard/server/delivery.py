"""Sending few bytes: answers are compressed, and a browser fetches each file once.

A file is identified by its content and never by its date, since a buildpack gives every file of
every release the same date.
"""

import hashlib
import mimetypes
import re
import threading
from pathlib import Path

from cachetools import LRUCache
from dash.fingerprint import check_fingerprint
from flask import Flask, Response, g, request
from flask_compress import Compress
from werkzeug.security import safe_join

_FILES = ("/assets/", "/_dash-component-suites/")
_ASSET_ADDRESS = re.compile(r'/assets/([^"?]+)(\?m=[\d.]+)?(?=")')
_CONDITIONS = ("HTTP_IF_NONE_MATCH", "HTTP_IF_MODIFIED_SINCE", "HTTP_IF_MATCH", "HTTP_RANGE")
_TYPES = mimetypes.MimeTypes()  # Python's own table. The Windows registry may call a script text.
_COMPRESSIBLE = [
    *(f"text/{form}" for form in ("html", "css", "csv", "javascript")),
    *("application/javascript", "application/json", "image/svg+xml"),
]
_NO_FILE = "no file"
_CACHE_BYTES = 16_000_000


def install(server: Flask, assets_folder: str) -> None:
    server.config.update(
        COMPRESS_ALGORITHM="gzip",
        COMPRESS_MIMETYPES=_COMPRESSIBLE,
        COMPRESS_LEVEL=5,
        COMPRESS_STREAMS=False,
        COMPRESS_EVALUATE_CONDITIONAL_REQUEST=False,
        COMPRESS_CACHE_BACKEND=_CompressedFiles,
        COMPRESS_CACHE_KEY=lambda _: g.get("file_digest", _NO_FILE),
    )
    Compress(server)  # Its hook is added first, so it runs after the one below.
    server.before_request(_withhold_conditions)

    @server.after_request
    def deliver(response: Response) -> Response:
        if request.path.startswith(_FILES) and response.status_code == 200:
            return _deliver_file(response)
        response.headers["Cache-Control"] = "no-store"
        if response.mimetype == "text/html" and response.is_sequence:
            response.set_data(_with_content_versions(response.get_data(True), assets_folder))
        return response


def _withhold_conditions() -> None:
    """Hide the conditional headers from Flask, which would answer them by the file's date."""
    if request.path.startswith(_FILES):
        g.cached_versions = request.if_none_match
        for header in _CONDITIONS:
            request.environ.pop(header, None)


def _deliver_file(response: Response) -> Response:
    response.direct_passthrough = False
    g.file_digest = digest = _digest(response.get_data())
    versioned = request.args.get("m") == digest or check_fingerprint(request.path)[1]
    response.headers["Cache-Control"] = "max-age=31536000, immutable" if versioned else "no-cache"
    if mimetype := _TYPES.guess_type(request.path)[0]:
        response.mimetype = mimetype
    response.set_etag(digest, weak=True)
    del response.headers["Last-Modified"], response.headers["Accept-Ranges"]
    if g.cached_versions.contains_weak(digest):
        response.status_code = 304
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


class _CompressedFiles:
    """The cache for Flask-Compress. It keeps files by their digests, and no other answers."""

    def __init__(self) -> None:
        self._files: LRUCache[str, bytes] = LRUCache(_CACHE_BYTES, getsizeof=len)
        self._lock = threading.Lock()

    def get(self, key: str) -> bytes | None:
        with self._lock:
            return self._files.get(key)

    def set(self, key: str, value: bytes) -> None:
        if not key.endswith(_NO_FILE):
            with self._lock:
                self._files[key] = value
