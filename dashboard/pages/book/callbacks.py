"""Taking a file, pricing it, and sending it back with its prices."""

import base64
import re
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, no_update
from dash.exceptions import PreventUpdate
from werkzeug.exceptions import BadRequest

from dashboard.api.upload import as_file, as_grid, priced_upload
from dashboard.callbacks.exchange import in_browser
from dashboard.callbacks.uploads import allowance
from dashboard.pages.book import report
from dashboard.pages.book.columns import book_table, first_order
from dashboard.pages.book.grid import FIRST_VIEW, grid_parts, total_stats
from dashboard.pages.book.readings import (
    AUTOMATIC,
    TERMS,
    account,
    column_tiles,
    needs_a_look,
)
from dashboard.pages.book.request import ASKED, file_name, mapping_for, read_request, refusal
from dashboard.server import Busy
from pricing import PricingError
from pricing.book import BOND_EXAMPLE, EXAMPLE, TRANCHE_EXAMPLE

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
    **report.SHOWN,
}
_EXAMPLES = {"book-example": EXAMPLE, "book-bonds": BOND_EXAMPLE, "book-tranches": TRANCHE_EXAMPLE}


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
        inputs={key: Input(*prop) for key, prop in (ASKED | report.BY).items()},
    )(_price)
    app.callback(
        Output("book-mapping", "data"),
        Input({"book-column": ALL}, "value"),
        State({"book-column": ALL}, "id"),
        State("book-mapping", "data"),
        # The callback also runs as the page is left, when this component has gone.
        State("book-name", "children", allow_optional=True),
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
        state={key: State(*prop) for key, prop in ASKED.items()},
        prevent_initial_call=True,
    )(_download)
    report.register(app)


def _example(*clicks: Any) -> dict[str, Any]:
    if not any(clicks):  # Dash also calls this when the page is drawn
        raise PreventUpdate
    example = _EXAMPLES[ctx.triggered_id]
    contents = base64.b64encode(example.read_bytes()).decode()
    return {"name": example.name, "contents": contents, "choice": sum(filter(None, clicks))}


def _price(file: Any, by: Any, **asked: Any) -> dict[str, Any]:
    if not file:
        raise PreventUpdate
    try:
        upload = priced_upload(*read_request(file, **asked), allowance())
    except (PricingError, Busy) as problem:
        refused = {"problem": refusal(file, problem), "hidden": True, "table": None}
        refused |= {"no_report": True, "grouped": None}
        field = getattr(problem, "field", None)
        to_mend = {"unfolded": True, f"has_{field}": False} if field in TERMS else {}
        return dict.fromkeys(_SHOWN, no_update) | refused | to_mend | {"no_columns": not to_mend}
    grid = as_grid(upload)
    table = book_table(grid)
    return {
        "problem": None,
        "hidden": False,
        "name": file_name(file),
        "summary": grid["summary"],
        "warnings": "\n".join(grid["warnings"]),
        "totals": total_stats(grid["totals"]),
        "table": table,
        "view": FIRST_VIEW | first_order(grid, table),
        "no_columns": False,
        "unfolded": needs_a_look(grid) or no_update,
        "account": account(grid),
        "columns": column_tiles(grid, mapping_for(asked["mapped"], file_name(file))),
        **{f"has_{name}": name not in grid["settable"] for name in TERMS},
        **report.subtotals(upload, by),
    }


def _map_columns(values: Any, ids: Any, mapped: Any, name: Any) -> dict[str, Any]:
    """Store the choices in the columns' menus, with the name of the file that they apply to."""
    try:
        pairs = zip(ids, values, strict=True)
        mapping = {id["book-column"]: value for id, value in pairs if value != AUTOMATIC}
    except (LookupError, TypeError, ValueError):
        raise BadRequest("book-column is not a column's menu. Reload the page.") from None
    if not ids or mapping == mapping_for(mapped, name):  # Dash also calls this when they are drawn
        raise PreventUpdate
    return {"name": name, "mapping": mapping}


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
        content = as_file(
            priced_upload(*read_request(file, **asked), allowance()), form, allowance()
        )
    except (PricingError, Busy) as problem:
        return no_update, refusal(file, problem)
    return dcc.send_bytes(
        content, re.sub(r"(\.\w+)?$", f"-priced.{form}", file_name(file), count=1)
    ), None
