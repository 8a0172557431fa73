"""Taking a file, pricing it, and sending it back with its prices."""

import base64
import binascii
import re
from typing import Any

from dash import Dash, Input, Output, State, ctx, dcc, get_app, no_update
from dash.exceptions import PreventUpdate
from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import BadRequest

from dashboard.api.allowance import Allowance
from dashboard.api.options import read_query
from dashboard.api.upload import Upload, as_file, as_grid, priced_upload
from dashboard.callbacks.exchange import in_browser
from dashboard.choices import Choice, Toggle
from dashboard.components.words import method_title
from dashboard.pages.book.columns import book_table
from dashboard.pages.book.grid import FIRST_VIEW, grid_parts
from dashboard.server import Busy
from pricing import AUTO, METHODS, InvalidInputError, PricingError
from pricing.book import EXAMPLE, OK

METHOD = Choice(
    "method",
    "Method",
    {AUTO: "Best for each trade", **{name: method_title(name) for name in METHODS}},
    menu=True,
)
DAYS = Choice("days", "Days in a year", {days: days for days in ("252", "360", "365")})
GREEKS = Toggle("greeks", "Greeks")

_ASKED = [("book-file", "data"), *((f"choice-{c.key}", "value") for c in (METHOD, DAYS, GREEKS))]


def allowance() -> Allowance:
    return get_app().server.extensions.get("allowance", Allowance())


def register(app: Dash) -> None:
    in_browser(
        app,
        "takeFile",
        Output("book-file", "data"),
        *(Input(id, "contents") for id in ("book-drop", "book-choose")),
        *(State(id, "filename") for id in ("book-drop", "book-choose")),
        State("book-limit", "data"),
    )
    app.callback(
        Output("book-file", "data", allow_duplicate=True),
        Input("book-example", "n_clicks"),
        prevent_initial_call=True,
    )(_example)
    app.callback(
        output={
            "problem": Output("book-problem", "children"),
            "hidden": Output("book-results", "hidden"),
            "name": Output("book-name", "children"),
            "summary": Output("book-summary", "children"),
            "warnings": Output("book-warnings", "children"),
            "all_priced": Output("book-filter", "hidden"),
            "table": Output("book-table", "data"),
            "view": Output("book-view", "data"),
        },
        inputs=[Input(*each) for each in _ASKED],
    )(_price)
    in_browser(
        app,
        "pageOfBook",
        Output("book-page", "data"),
        *(Input(id, "data") for id in ("book-table", "book-view")),
    )
    app.callback(
        output={
            part: Output(f"book-{part}", "children") for part in ("head", "rows", "pager", "filter")
        },
        inputs=[Input("book-page", "data")],
        prevent_initial_call=True,
    )(_show)
    app.callback(
        Output("app-download", "data"),
        Output("book-problem", "children", allow_duplicate=True),
        *(Input(f"book-{form}", "n_clicks") for form in ("csv", "xlsx")),
        *(State(*each) for each in _ASKED),
        prevent_initial_call=True,
    )(_download)


def _example(clicks: Any) -> dict[str, str]:
    if not clicks:  # Dash also calls this when the page is drawn
        raise PreventUpdate
    return {"name": "example.csv", "contents": base64.b64encode(EXAMPLE.read_bytes()).decode()}


def _price(file: Any, *choices: Any) -> dict[str, Any]:
    if not file:
        raise PreventUpdate
    try:
        grid = as_grid(_priced(file, *choices))
    except (PricingError, Busy) as problem:
        nothing = dict.fromkeys(("name", "summary", "warnings", "all_priced", "table", "view"))
        return nothing | {"problem": _refusal(file, problem), "hidden": True}
    return {
        "problem": None,
        "hidden": False,
        "name": _name(file),
        "summary": grid["summary"],
        "warnings": "\n".join(grid["warnings"]),
        "all_priced": all(status == OK for status in grid["results"]["status"]),
        "table": book_table(grid),
        "view": FIRST_VIEW,
    }


def _show(page: Any) -> dict[str, Any]:
    try:
        return grid_parts(page)
    except (LookupError, TypeError, ValueError):
        raise BadRequest("book-page is not a page of a book. Reload the page.") from None


def _download(as_csv: Any, as_xlsx: Any, file: Any, *choices: Any) -> tuple[Any, str | None]:
    if not (as_csv or as_xlsx):
        raise PreventUpdate
    form = "xlsx" if ctx.triggered_id == "book-xlsx" else "csv"
    try:
        content = as_file(_priced(file, *choices), form, allowance())
    except (PricingError, Busy) as problem:
        return no_update, _refusal(file, problem)
    return dcc.send_bytes(
        content, re.sub(r"(\.\w+)?$", f"-priced.{form}", _name(file), count=1)
    ), None


def _name(file: Any) -> str:
    return str(file.get("name"))[:200] if isinstance(file, dict) else "The file"


def _priced(file: Any, method: Any, days: Any, greeks: Any) -> Upload:
    limit = allowance()
    contents = file.get("contents") if isinstance(file, dict) else ""
    try:
        content = base64.b64decode(str(contents).rpartition(",")[2], validate=True)
    except (binascii.Error, ValueError):
        raise InvalidInputError("file", "It cannot be read. Choose it again.") from None
    if contents is None or len(content) > limit.body_bytes:
        raise InvalidInputError("size", f"{_name(file)} is too large. {limit.too_large}")
    query = {
        "method": METHOD.read(str(method)),
        "days_per_year": DAYS.read(str(days)),
        "greeks": "1" if greeks else "0",
    }
    return priced_upload(content, read_query(MultiDict(query)), limit)


def _refusal(file: Any, problem: PricingError | Busy) -> str:
    if getattr(problem, "field", None) == "size":
        return str(problem)
    return f"{_name(file)} was not priced. {getattr(problem, 'description', problem)}"
