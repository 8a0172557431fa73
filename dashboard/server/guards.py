"""Refusing a malformed request before Dash sees it, and keeping faults from a visitor."""

import json
import logging
import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NoReturn

from dash.exceptions import DependencyException
from flask import Flask, Response, jsonify, request
from werkzeug.exceptions import (
    BadRequest,
    HTTPException,
    InternalServerError,
    NotFound,
    RequestEntityTooLarge,
    UnsupportedMediaType,
)

CALLBACK_BYTES = 64_000
CALLBACK_DEPTH = 12

_CALLBACK_KEYS = {"output", "outputs", "inputs", "state", "changedPropIds", "parsedChangedPropsIds"}
_TOO_DEEP = f"The body is nested too deeply. The limit is {CALLBACK_DEPTH} levels."
_DISCARD_SECONDS = 0.4
_log = logging.getLogger(__name__)


def install(server: Flask, callbacks: Mapping[str, Any]) -> None:
    @server.before_request
    def check() -> None:
        if request.method != "POST":
            return
        if request.content_encoding not in (None, "identity"):
            raise UnsupportedMediaType("The body is compressed. Send it as it is.")
        if request.path == "/_dash-update-component":
            _check_callback(_json_body(), callbacks)

    server.after_request(_discard_unread)
    server.register_error_handler(HTTPException, _refusal)
    server.register_error_handler(DependencyException, lambda _: _refusal(NotFound()))
    server.register_error_handler(Exception, _fault)


def _discard_unread(response: Response) -> Response:
    """Take in a refused body for a moment. Hanging up on a proxy in mid-send loses the reason."""
    connection = request.environ.get("gunicorn.socket")
    if (
        response.status_code >= 400
        and connection
        and (request.content_length or 0) > CALLBACK_BYTES
    ):
        patience, deadline = connection.gettimeout(), time.monotonic() + _DISCARD_SECONDS
        with suppress(OSError):
            connection.settimeout(_DISCARD_SECONDS)
            while time.monotonic() < deadline and request.input_stream.read(CALLBACK_BYTES):
                pass
        connection.settimeout(patience)
    return response


def _json_body() -> Any:
    if not request.is_json:
        raise UnsupportedMediaType("The body is not JSON. Send it as application/json.")
    request.max_content_length = CALLBACK_BYTES + 1  # for a body of unstated length
    if (request.content_length or 0) > CALLBACK_BYTES or len(request.get_data()) > CALLBACK_BYTES:
        limit = f"{CALLBACK_BYTES // 1000} kB"
        raise RequestEntityTooLarge(f"The body is too large. The limit for a callback is {limit}.")
    try:
        body = json.loads(request.get_data(), parse_constant=_not_a_number)
        _check_parts(body, CALLBACK_DEPTH)
    except RecursionError:
        raise BadRequest(_TOO_DEEP) from None
    except ValueError as cause:
        raise BadRequest(f"The body is not JSON ({cause}).") from None
    return body


def _not_a_number(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a number")


def _check_parts(value: Any, levels: int) -> None:
    if isinstance(value, str):
        value.encode()  # half of a surrogate pair could not be sent back
    elif isinstance(value, (list, dict)):
        if not levels:
            raise BadRequest(_TOO_DEEP)
        for part in [*value, *value.values()] if isinstance(value, dict) else value:
            _check_parts(part, levels - 1)


def _check_callback(body: Any, callbacks: Mapping[str, Any]) -> None:
    """Dash takes the shape of a body on trust. The values are for the callback to check."""
    name = body.get("output") if isinstance(body, dict) else None
    if not isinstance(name, str) or name not in callbacks:
        raise BadRequest("output does not name a callback. Reload the page.")
    if not body.keys() <= _CALLBACK_KEYS:
        raise BadRequest("The body has keys that no callback takes. Reload the page.")
    spec = callbacks[name]
    outputs, changed = spec["output"], body.get("changedPropIds", [])
    fits = {
        "outputs": body.get("outputs")
        == ([one.to_dict() for one in outputs] if isinstance(outputs, list) else outputs.to_dict()),
        "inputs": _without_values(body.get("inputs")) == spec["inputs"],
        "state": _without_values(body.get("state", [])) == spec["state"],
        "changedPropIds": isinstance(changed, list) and all(isinstance(id, str) for id in changed),
    }
    for key, fit in fits.items():
        if not fit:
            raise BadRequest(f"{key} is not what this callback takes. Reload the page.")


def _without_values(given: Any) -> list[dict[str, Any]] | None:
    if not isinstance(given, list) or not all(isinstance(one, dict) for one in given):
        return None
    return [{key: part for key, part in one.items() if key != "value"} for one in given]


def _refusal(problem: HTTPException) -> Response:
    """In the shape of the API's refusals."""
    code = problem.code or 500
    status = "invalid" if code < 500 else "failed"
    response = jsonify(status=status, field=None, message=problem.description)
    response.status_code = code
    response.headers.extend(pair for pair in problem.get_headers() if pair[0] != "Content-Type")
    return response


def _fault(problem: Exception) -> Response:
    _log.error("%s %a failed", request.method, request.path, exc_info=problem)
    return _refusal(InternalServerError("The server failed. Its log has the cause."))
