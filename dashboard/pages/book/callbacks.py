"""Taking a file, pricing it, and sending it back with its prices."""

import base64
import re
from dataclasses import replace
from itertools import islice
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, no_update
from dash.exceptions import PreventUpdate
from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import BadRequest

from dashboard.api.options import EVERY_METHOD, read_query
from dashboard.api.upload import Upload, as_file, as_grid, priced_upload
from dashboard.callbacks.exchange import in_browser
from dashboard.callbacks.uploads import allowance, decoded
from dashboard.choices import Choice, Toggle
from dashboard.components.words import method_title
from dashboard.pages.book.columns import book_table, first_order
from dashboard.pages.book.grid import FIRST_VIEW, grid_parts, total_stats
from dashboard.pages.book.readings import (
    AUTOMATIC,
    MOST_MENUS,
    TERMS,
    account,
    column_tiles,
    needs_a_look,
)
from dashboard.server import Busy
from pricing import AUTO, InvalidInputError, PricingError
from pricing.book import BOND_EXAMPLE, EXAMPLE, Instructions, Remedies

METHOD = Choice(
    "method",
    "Method",
    {AUTO: "Best for each trade", **{name: method_title(name) for name in EVERY_METHOD}},
    menu=True,
)
DAYS = Choice("days", "Days in a year", {days: days for days in ("252", "360", "365")})
GREEKS = Toggle("greeks", "Greeks")
STRICT = Toggle("strict", "Refuse doubtful rows")
CHOICES = (METHOD, DAYS, GREEKS, STRICT)

_ASKED = {
    "file": ("book-file", "data"),
    "mapped": ("book-mapping", "data"),
    **{choice.key: (f"choice-{choice.key}", "value") for choice in CHOICES},
    "terms": ("book-terms", "data"),
}
_SHOWN = {
    "problem": ("book-problem", "children"),
    "hidden": ("book-results", "hidden"),
    "name": ("book-name", "children"),
    "summary": ("book-summary", "children"),
    "warnings": ("book-warnings", "children"),
    "totals": ("book-totals", "children"),
    "table": ("book-table", "data"),
    "view": ("book-view", "data"),
    "no_columns": ("book-readings", "hidden"),
    "unfolded": ("book-readings", "open"),
    "account": ("book-account", "children"),
    "columns": ("book-columns", "children"),
    **{f"has_{name}": (f"book-term-{name}", "hidden") for name in TERMS},
}
_EXAMPLES = {"book-example": EXAMPLE, "book-bonds": BOND_EXAMPLE}
_REMEDIES = Remedies(
    "“{field}” in the column's menu, under Columns", *["its box under Columns"] * 2
)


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
        [Input(id, "n_clicks") for id in _EXAMPLES],
        prevent_initial_call=True,
    )(_example)
    app.callback(
        output={key: Output(*prop) for key, prop in _SHOWN.items()},
        inputs={key: Input(*prop) for key, prop in _ASKED.items()},
    )(_price)
    app.callback(
        Output("book-mapping", "data"),
        Input({"book-column": ALL}, "value"),
        State({"book-column": ALL}, "id"),
        State("book-mapping", "data"),
        State("book-name", "children", allow_optional=True),  # it also runs as the page is left
        prevent_initial_call=True,
    )(_map_columns)
    in_browser(
        app, "showTerms", Input("book-file", "data"), State("book-terms", "data"), initial=True
    )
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
        output=[
            Output("app-download", "data"),
            Output("book-problem", "children", allow_duplicate=True),
        ],
        inputs={"clicks": [Input(f"book-{form}", "n_clicks") for form in ("csv", "xlsx")]},
        state={key: State(*prop) for key, prop in _ASKED.items()},
        prevent_initial_call=True,
    )(_download)


def _example(*clicks: Any) -> dict[str, Any]:
    if not any(clicks):  # Dash also calls this when the page is drawn
        raise PreventUpdate
    example = _EXAMPLES[ctx.triggered_id]
    contents = base64.b64encode(example.read_bytes()).decode()
    return {"name": example.name, "contents": contents, "choice": sum(filter(None, clicks))}


def _price(file: Any, **asked: Any) -> dict[str, Any]:
    if not file:
        raise PreventUpdate
    try:
        grid = as_grid(_priced(file, **asked))
    except (PricingError, Busy) as problem:
        refused = {"problem": _refusal(file, problem), "hidden": True, "table": None}
        field = getattr(problem, "field", None)
        to_mend = {"unfolded": True, f"has_{field}": False} if field in TERMS else {}
        return dict.fromkeys(_SHOWN, no_update) | refused | to_mend | {"no_columns": not to_mend}
    table = book_table(grid)
    return {
        "problem": None,
        "hidden": False,
        "name": _name(file),
        "summary": grid["summary"],
        "warnings": "\n".join(grid["warnings"]),
        "totals": total_stats(grid["totals"]),
        "table": table,
        "view": FIRST_VIEW | first_order(grid, table),
        "no_columns": False,
        "unfolded": needs_a_look(grid) or no_update,
        "account": account(grid),
        "columns": column_tiles(grid, _mapping(asked["mapped"], _name(file))),
        **{f"has_{name}": name not in grid["settable"] for name in TERMS},
    }


def _map_columns(values: Any, ids: Any, mapped: Any, name: Any) -> dict[str, Any]:
    """The choices in the columns' menus. They hold for the file of this name."""
    try:
        pairs = zip(ids, values, strict=True)
        mapping = {id["book-column"]: value for id, value in pairs if value != AUTOMATIC}
    except (LookupError, TypeError, ValueError):
        raise BadRequest("book-column is not a column's menu. Reload the page.") from None
    if not ids or mapping == _mapping(mapped, name):  # Dash also calls this when they are drawn
        raise PreventUpdate
    return {"name": name, "mapping": mapping}


def _mapping(mapped: Any, name: Any) -> dict[str, str]:
    """What a Store holds for the file of this name. It never applies to another file."""
    mapping = mapped.get("mapping") if isinstance(mapped, dict) else None
    if not isinstance(mapping, dict) or mapped.get("name") != name:
        return {}
    return {key: str(target) for key, target in islice(mapping.items(), MOST_MENUS)}


def _show(page: Any) -> dict[str, Any]:
    try:
        return grid_parts(page)
    except (LookupError, TypeError, ValueError):
        raise BadRequest("book-page is not a page of a book. Reload the page.") from None


def _download(clicks: Any, file: Any, **asked: Any) -> tuple[Any, str | None]:
    if not any(clicks):
        raise PreventUpdate
    form = "xlsx" if ctx.triggered_id == "book-xlsx" else "csv"
    try:
        content = as_file(_priced(file, **asked), form, allowance())
    except (PricingError, Busy) as problem:
        return no_update, _refusal(file, problem)
    return dcc.send_bytes(
        content, re.sub(r"(\.\w+)?$", f"-priced.{form}", _name(file), count=1)
    ), None


def _name(file: Any) -> str:
    return str(file.get("name"))[:200] if isinstance(file, dict) else "The file"


def _priced(
    file: Any, mapped: Any, method: Any, days: Any, greeks: Any, strict: Any, terms: Any
) -> Upload:
    limit = allowance()
    contents = file.get("contents") if isinstance(file, dict) else ""
    content = decoded(contents)
    if contents is None or len(content) > limit.body_bytes:
        raise InvalidInputError("size", f"{_name(file)} is too large. {limit.too_large}")
    query = {
        "method": METHOD.read(str(method)),
        "days_per_year": DAYS.read(str(days)),
        "greeks": "1" if greeks else "0",
    }
    given = _mapping(terms, _name(file))
    defaults = {name: text for name, text in given.items() if text and name in TERMS}
    instructions = Instructions(_mapping(mapped, _name(file)), defaults, bool(strict), _REMEDIES)
    options = replace(read_query(MultiDict(query)), instructions=instructions)
    return priced_upload(content, options, limit)


def _refusal(file: Any, problem: PricingError | Busy) -> str:
    if getattr(problem, "field", None) == "size":
        return str(problem)
    return f"{_name(file)} was not priced. {getattr(problem, 'description', problem)}"
