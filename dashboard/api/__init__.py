"""The JSON API, and the `/_book` routes, which take and give whole files."""

from flask import Blueprint, Response, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed, NotFound

from dashboard.api.allowance import Allowance
from dashboard.api.description import method_list, openapi
from dashboard.api.http import UNREAD_HEADER, json_response, listed_for_header, refusal, refusal_of
from dashboard.api.options import read_query
from dashboard.api.records import answers, decoded
from dashboard.api.upload import DOWNLOADS, as_file, as_grid, priced_upload
from pricing import PricingError, checked_choice
from pricing.book import EXAMPLE, OK

_ROUTES = "POST api/v1/price, GET api/v1/methods and GET api/v1/openapi.json"


def create_api(allowance: Allowance) -> Blueprint:
    api = Blueprint("api", __name__)

    @api.post("/api/v1/price")
    def price() -> Response:
        options = read_query(request.args)
        given = decoded(allowance.body(), allowance.limits)
        found, unread = answers(given if isinstance(given, list) else [given], options, allowance)
        if isinstance(given, list):
            response = json_response(found)
        elif (answer := found[0])["status"] == OK:
            response = json_response(answer)
        else:
            response = refusal_of(422, answer["status"], answer.get("field"), answer["message"])
        if unread:
            response.headers[UNREAD_HEADER] = listed_for_header(unread)
        return response

    @api.get("/api/v1/methods")
    def methods() -> Response:
        return json_response(method_list())

    @api.get("/api/v1/openapi.json")
    def description() -> Response:
        return json_response(openapi(allowance))

    @api.route("/api/<path:rest>", methods=["GET", "POST", "PUT", "PATCH", "DELETE"])
    def elsewhere(rest: str) -> Response:
        """Refuse a mistaken address, which Dash would otherwise answer with its page."""
        verb = {"v1/price": "POST", "v1/methods": "GET", "v1/openapi.json": "GET"}.get(rest)
        advice = f"The routes are {_ROUTES}."
        raise MethodNotAllowed([verb], advice) if verb else NotFound(advice)

    @api.post("/_book/price")
    def book() -> Response:
        options = read_query(request.args, also=["format"])
        form = checked_choice("format", request.args.get("format", "grid"), ("grid", *DOWNLOADS))
        upload = priced_upload(allowance.body(), options, allowance)
        if form == "grid":
            return json_response(as_grid(upload))
        return Response(as_file(upload, form, allowance), mimetype="application/octet-stream")

    @api.get("/_book/limits")
    def limits() -> Response:
        return json_response({"bytes": allowance.body_bytes, "advice": allowance.too_large})

    @api.get("/_book/example.csv")
    def example() -> Response:
        return Response(
            EXAMPLE.read_text(encoding="utf-8").encode("utf-8-sig"), mimetype="text/csv"
        )

    api.register_error_handler(PricingError, refusal)
    api.register_error_handler(HTTPException, refusal)
    return api
