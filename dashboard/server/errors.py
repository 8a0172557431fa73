"""Answering an exception: a refusal says why, and a fault's traceback goes only to the log."""

import logging
import sys
import traceback
from itertools import dropwhile

from dash.exceptions import DependencyException
from flask import Flask, Response, request
from werkzeug.exceptions import BadRequest, HTTPException, InternalServerError, NotFound

from dashboard.api.http import refusal
from dashboard.server.connection import drain_body
from dashboard.server.guards import SMALL_BYTES
from pricing import PricingError

_FRAMEWORK = {"dash", "flask", "werkzeug", *sys.stdlib_module_names}
_log = logging.getLogger(__name__)


def install(server: Flask) -> None:
    server.register_error_handler(HTTPException, refusal)
    server.register_error_handler(PricingError, refusal)
    server.register_error_handler(DependencyException, lambda _: refusal(NotFound()))
    server.register_error_handler(Exception, _unexpected)
    server.after_request(_drain_refused)


def _unexpected(problem: Exception) -> Response:
    # Dash does not validate a callback's request, so a malformed one can raise any exception.
    if request.method == "POST" and _raised_by_dash(problem):
        _log.warning("Dash could not match a request with a callback: %.500r", problem)
        return refusal(BadRequest("The request does not fit any callback. Reload the page."))
    _log.error("%s %a failed", request.method, request.path, exc_info=problem)
    return refusal(InternalServerError("The server failed. Its log has the cause."))


def _raised_by_dash(problem: Exception) -> bool:
    """Whether Dash's own code raised `problem`, rather than a callback that Dash had called."""
    frames = (frame for frame, _ in traceback.walk_tb(problem.__traceback__))
    packages = (frame.f_globals.get("__name__", "").partition(".")[0] for frame in frames)
    from_dash_on = set(dropwhile(lambda package: package != "dash", packages))
    return bool(from_dash_on) and from_dash_on <= _FRAMEWORK


def _drain_refused(response: Response) -> Response:
    if response.status_code >= 400 and (request.content_length or 0) > SMALL_BYTES:
        drain_body(request.environ)
    return response
