"""Serving under a path, behind a proxy that passes the prefix on or one that strips it."""

from collections.abc import Iterable
from urllib.parse import quote
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.utils import redirect


def under_prefix(application: WSGIApplication, prefix: str) -> WSGIApplication:
    root = prefix.rstrip("/")

    def mounted(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if path == root:
            query = quote(environ.get("QUERY_STRING", ""), safe="%&=+/", encoding="latin-1")
            return redirect(f"{prefix}?{query}".rstrip("?"), 308)(environ, start_response)
        environ["SCRIPT_NAME"] = root
        environ["PATH_INFO"] = path.removeprefix(root) if path.startswith(prefix) else path
        return application(environ, start_response)

    return mounted if root else application
