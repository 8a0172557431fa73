"""The JSON API, and the routes behind the Book page."""

import json
from typing import Any

from flask import Blueprint, Response, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed, NotFound

from dashboard.api.allowance import Allowance
from dashboard.api.description import method_list, openapi
from dashboard.api.options import read_query
from dashboard.api.records import answers, decoded
from dashboard.api.upload import DOWNLOADS, as_file, as_grid, priced_upload
from pricing import PricingError, checked_choice
from pricing.book import EXAMPLE, OK

_UNPROCESSABLE = 422
_ROUTES = "POST api/v1/price, GET api/v1/methods and GET api/v1/openapi.json"


def create_api(allowance: Allowance) -> Blueprint:
    api = Blueprint("api", __name__)

    @api.post("/api/v1/price")
    def price() -> Response:
        options = read_query(request.args)
        given = decoded(allowance.body(), allowance.limits)
        if isinstance(given, list):
            return _json(answers(given, options, allowance))
        [answer] = answers([given], options, allowance)
        if answer["status"] == OK:
            return _json(answer)
        return _refusal(_UNPROCESSABLE, answer["status"], answer.get("field"), answer["message"])

    @api.get("/api/v1/methods")
    def methods() -> Response:
        return _json(method_list())

    @api.get("/api/v1/openapi.json")
    def description() -> Response:
        return _json(openapi(allowance))

    @api.route("/api/<path:rest>", methods=["GET", "POST", "PUT", "PATCH", "DELETE"])
    def elsewhere(rest: str) -> Response:
        """Without this, Dash would answer a mistaken address with its page."""
        verb = {"v1/price": "POST", "v1/methods": "GET", "v1/openapi.json": "GET"}.get(rest)
        advice = f"The routes are {_ROUTES}."
        raise MethodNotAllowed([verb], advice) if verb else NotFound(advice)

    @api.post("/_book/price")
    def book() -> Response:
        options = read_query(request.args, also=["format"])
        form = checked_choice("format", request.args.get("format", "grid"), ("grid", *DOWNLOADS))
        upload = priced_upload(allowance.body(), options, allowance)
        if form == "grid":
            return _json(as_grid(upload))
        return Response(as_file(upload, form, allowance), mimetype="application/octet-stream")

    @api.get("/_book/limits")
    def limits() -> Response:
        return _json({"bytes": allowance.body_bytes, "advice": allowance.too_large})

    @api.get("/_book/example.csv")
    def example() -> Response:
        return Response(
            EXAMPLE.read_text(encoding="utf-8").encode("utf-8-sig"), mimetype="text/csv"
        )

    @api.errorhandler(PricingError)
    def refused(problem: PricingError) -> Response:
        field = getattr(problem, "field", None)
        return _refusal(_UNPROCESSABLE, problem.status, field, str(problem))

    @api.errorhandler(HTTPException)
    def malformed(problem: HTTPException) -> Response:
        code = problem.code or 500
        message = f"The body is too large. {allowance.too_large}" if code == 413 else None
        field = "body" if code in (400, 413) else None
        status = "invalid" if code < 500 else "failed"
        response = _refusal(code, status, field, message or problem.description or "")
        response.headers.extend(pair for pair in problem.get_headers() if pair[0] != "Content-Type")
        return response

    return api


def _refusal(code: int, status: str, field: str | None, message: str) -> Response:
    return _json({"status": status, "field": field, "message": message}, code)


def _json(content: Any, code: int = 200) -> Response:
    text = json.dumps(content, separators=(",", ":"), allow_nan=False)
    return Response(text + "\n", code, mimetype="application/json")
