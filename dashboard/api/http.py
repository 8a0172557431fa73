"""Reading a request's body, and writing a JSON answer or refusal."""

import json
from typing import Any
from urllib.parse import quote

from flask import Response, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from pricing import PricingError

UNREAD_HEADER = "Parisian-Unread-Keys"
_LONGEST_HEADER = 2_000


def read_body(limit: int, advice: str) -> bytes:
    """Return the request's body. A body of over `limit` bytes is refused before it is all read."""
    request.max_content_length = limit + 1  # A body of unstated length is cut off here.
    if (request.content_length or 0) > limit or len(request.get_data()) > limit:
        raise RequestEntityTooLarge(f"The body is too large. {advice}")
    return request.get_data()


def json_response(content: Any, code: int = 200) -> Response:
    text = json.dumps(content, separators=(",", ":"), allow_nan=False)
    return Response(text + "\n", code, mimetype="application/json")


def listed_for_header(texts: list[str]) -> str:
    """Join as many of a user's texts as fit in a header, percent-encoded, with commas between."""
    listed = ", ".join(quote(text[:40], safe="", errors="replace") for text in texts)
    return listed if len(listed) <= _LONGEST_HEADER else listed[:_LONGEST_HEADER].rpartition(",")[0]


def refusal(problem: PricingError | HTTPException) -> Response:
    if isinstance(problem, PricingError):
        return refusal_of(422, problem.status, getattr(problem, "field", None), str(problem))
    code = problem.code or 500
    status = "invalid" if code < 500 else "failed"
    response = refusal_of(code, status, "body" if code in (400, 413) else None, problem.description)
    response.headers.extend(pair for pair in problem.get_headers() if pair[0] != "Content-Type")
    return response


def refusal_of(code: int, status: str, field: str | None, message: str | None) -> Response:
    return json_response({"status": status, "field": field, "message": message}, code)
