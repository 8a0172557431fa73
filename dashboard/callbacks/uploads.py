"""What the pages that take a file share: the server's limits, and the file's bytes."""

import base64
from typing import Any

from dash import get_app

from dashboard.api.allowance import Allowance
from pricing import InvalidInputError


def allowance() -> Allowance:
    return get_app().server.extensions.get("allowance", Allowance())


def decoded(contents: Any) -> bytes:
    """Decode a file's bytes from the `contents` of a `dcc.Upload`."""
    try:
        return base64.b64decode(str(contents).rpartition(",")[2], validate=True)
    except ValueError:
        raise InvalidInputError("file", "It cannot be read. Choose it again.") from None
