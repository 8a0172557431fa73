"""The Book page's report: subtotals by instrument, a heat map, and the workbook to download."""

import io
import math
import re
import shlex
from dataclasses import replace
from html import escape
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.exceptions import PreventUpdate

from dashboard.api.options import Options
from dashboard.api.upload import Upload, checked_upload
from dashboard.callbacks.exchange import in_browser
from dashboard.callbacks.uploads import allowance
from dashboard.components import card, columns, figure_card, figure_output, table, toolbar
from dashboard.components.words import amount
from dashboard.figures import parts as fig
from dashboard.pages.book.request import ASKED, file_name, read_request
from dashboard.server import Busy
from pricing import Floats, InvalidInputError, PricingError
from pricing.analytics import best_within
from pricing.book import DAYS_PER_YEAR, as_text
from pricing.report import (
    CHECK_SECONDS,
    ReportPlan,
    Subtotal,
    instruments_of,
    place_of,
    scenario_labels,
    write_report,
)

BY = {"by": ("book-by", "value")}
SHOWN = {
    "no_report": ("book-report", "hidden"),
    "headings": ("book-by", "options"),
    "by_default": ("book-by", "placeholder"),
    "subtotals": ("book-subtotals", "children"),
    "grouped": ("book-grouped", "data"),
    "no_grids": ("book-heat-slot", "hidden"),
    "report_problem": ("book-report-problem", "children"),
}
_MOST_LISTED = 100
_LIGHTER = (1, 1 / 3, 1 / 10, 1 / 30)  # The shares of the usual effort that are tried in turn.
_SHADES = [[0, fig.faint(fig.OPTION, 0.04)], [1, fig.faint(fig.OPTION, 0.5)]]


def report_card() -> html.Section:
    def menu(id: str, label: str, **named: Any) -> html.Label:
        title = html.Span(label, className="control-title")
        return html.Label([title, dcc.Dropdown(id=id, **named)], className="control menu")

    download = html.Button("Download the report", id="book-report-xlsx", className="button primary")
    which = menu("book-heat-of", "Instrument", clearable=False, searchable=False)
    chart = figure_card("book-heat", "Value by spot and volatility", which)
    section = card(
        "Report",
        toolbar(menu("book-by", "Subtotals by", options=[]), download),
        html.P(id="book-report-problem", className="status", role="alert"),
        columns(html.Div(id="book-subtotals"), html.Div(chart, id="book-heat-slot", hidden=True)),
        dcc.Store(id="book-grouped"),
        dcc.Store(id="book-heats"),
        id="book-report",
        note="A workbook for an auditor: subtotals, a second method, sensitivities and the inputs.",
    )
    section.hidden = True  # type: ignore[attr-defined]
    return section


def register(app: Dash) -> None:
    # Dash adds a callback's inputs to its dict of states, so each gets a copy.
    asked = {key: State(*prop) for key, prop in (ASKED | BY).items()}
    app.callback(
        output=[
            Output("book-heats", "data"),
            Output("book-heat-of", "options"),
            Output("book-heat-of", "value"),
        ],
        inputs={"grouped": Input("book-grouped", "data")},
        state=dict(asked),
        prevent_initial_call=True,
    )(_heat_maps)
    in_browser(
        app,
        "pickHeatMap",
        figure_output("book-heat"),
        Input("book-heats", "data"),
        Input("book-heat-of", "value"),
    )
    app.callback(
        output=[
            Output("app-download", "data", allow_duplicate=True),
            Output("book-report-problem", "children", allow_duplicate=True),
        ],
        inputs={"clicks": Input("book-report-xlsx", "n_clicks")},
        state=dict(asked),
        running=[(Output("book-report-xlsx", "children"), "Working…", "Download the report")],
        prevent_initial_call=True,
    )(_download)


def subtotals(upload: Upload, by: Any) -> dict[str, Any]:
    """The values of `SHOWN` for a priced book."""
    names = upload.table.names
    by, headings = _known(by, names), _headings(names)
    usual, is_grouped = place_of(None, names), place_of(by, names) is not None
    found = instruments_of(upload.table, upload.book, upload.priced, by) if is_grouped else []
    return {
        "no_report": False,
        "headings": headings,
        "by_default": "Choose a column" if usual is None else as_text(names[usual]),
        "subtotals": _subtotal_table(found) if found else None,
        "grouped": len(found),
        "no_grids": not found,
        "report_problem": None,
    }


def _headings(names: Any) -> list[str]:
    """Return the headings that are neither empty nor repeated."""
    texts = [as_text(name).strip() for name in names]
    return [text for text in texts if text and texts.count(text) == 1]


def _known(by: Any, names: Any) -> str | None:
    """Return `by` if it is a heading of this file. The menu may still hold the previous file's."""
    return by if by in _headings(names) else None


def _subtotal_table(instruments: list[Subtotal]) -> list[Any]:
    *groups, total = instruments
    size = max(abs(each.value) for each in instruments) or 1.0

    def row(each: Subtotal) -> list[str]:
        name = each.name
        if each.left_out:
            name += f", leaving out {each.left_out:,} of {len(each.rows):,} rows"
        if not each.counted:
            return [name, "", "", ""]
        value, shown = (_money(figure, size, each.error) for figure in (each.value, each.error))
        return [name, f"{each.quantity:,.10g}", value, f"± {shown}" if shown.strip("0.") else ""]

    rows = [row(each) for each in (*groups[:_MOST_LISTED], total)]
    head = ["Instrument", "Quantity", "Value", "Error"]
    more = f"The total includes {len(groups) - _MOST_LISTED:,} more instruments."
    return [
        table(head, rows, label="Subtotals", numeric=(1, 2, 3)),
        html.P(more, className="note") if len(groups) > _MOST_LISTED else None,
    ]


def _money(value: float, size: float, error: float) -> str:
    """An amount of about that `size`, down to the second digit of its error."""
    if not error > 0:
        return amount(value if value == value else 0.0, size)
    return amount(round(value, 1 - math.floor(math.log10(error))), size, error)


def _heat_maps(grouped: Any, file: Any, by: Any, **asked: Any) -> tuple[Any, Any, Any]:
    if not (grouped and file):
        raise PreventUpdate
    try:
        plan, seconds = _plan(file, by, asked, checks=False)
        grids = allowance().run(seconds, plan.grids)
    except (PricingError, Busy) as problem:
        return [fig.message("") | {"summary": _why(problem)}], [], 0
    shown = [
        (each, grid) for each, grid in zip(plan.instruments, grids, strict=True) if each.counted
    ]
    if not shown:
        return [fig.message("No row has a value.")], [], 0
    options = [{"label": each.name, "value": at} for at, (each, _) in enumerate(shown)]
    return [_heat_map(plan, *pair) for pair in shown], options, len(shown) - 1


def _heat_map(plan: ReportPlan, instrument: Subtotal, grid: Floats) -> fig.Figure:
    (values, errors), size = grid, abs(instrument.value) or 1.0
    spots, vols = scenario_labels(plan, instrument.counted)
    error = max((each for each in errors.flat if each == each), default=0.0)
    trace = {
        "type": "heatmap",
        "name": escape(instrument.name),
        "x": [label.replace(" (", "<br>(").replace(" points", "") for label in vols],
        "y": spots,
        "z": fig.array(values),
        "texttemplate": "%{z:,.3s}" if size >= 1e4 else "%{z:,.4r}",
        "textfont": {"color": fig.INK},
        "hovertemplate": "Spot %{y}<br>Volatility %{x}<br>%{z:,.5r}<extra></extra>",
        "colorscale": _SHADES,
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    plain = {"type": "category", "showgrid": False, "showline": False, "fixedrange": True}
    summary = (
        f"{instrument.name}: {_money(instrument.value, size, instrument.error)} today. "
        f"The largest error in the grid is {_money(error, size, error)}."
    )
    x, y = fig.axis("Volatility (change in points)") | plain, fig.axis("Spot") | plain
    return fig.figure([trace], summary=summary, x=x | {"tickangle": 0}, y=y)


def _download(clicks: Any, file: Any, by: Any, **asked: Any) -> tuple[Any, str | None]:
    if not clicks:
        raise PreventUpdate
    content = io.BytesIO()
    try:
        plan, seconds = _plan(file, by, asked, checks=True)
        allowance().run(seconds, lambda: write_report(content, plan.run()))
    except (PricingError, Busy) as problem:
        return no_update, _why(problem)
    name = re.sub(r"(\.\w+)?$", "-report.xlsx", file_name(file), count=1)
    return dcc.send_bytes(content.getvalue(), name), None


def _plan(file: Any, by: Any, asked: dict[str, Any], checks: bool) -> tuple[ReportPlan, float]:
    """The most thorough plan that the server has time for, and its cost. Nothing is priced yet."""
    limit = allowance()
    content, options = read_request(file, **asked | {"greeks": False})
    book_table, column_map, book, source = checked_upload(content, options, limit)
    usual = ReportPlan(
        book_table,
        column_map,
        book,
        _known(by, book_table.names),
        method=options.method,
        source=file_name(file),
        warnings=source.warnings + column_map.warnings,
    )
    plans = (replace(usual, check_seconds=share * CHECK_SECONDS) for share in _LIGHTER)
    costed = ((plan, plan.seconds(limit.seconds, checks=checks)) for plan in plans)
    if (best := best_within(limit.seconds, costed))[1] <= limit.seconds:
        return best
    raise InvalidInputError(
        "work",
        f"This needs more than the {limit.seconds:g} s of work that the server gives one request. "
        f"On your own machine, run: {_command(usual, options)}",
    )


def _command(plan: ReportPlan, options: Options) -> str:
    """The command that reads the file as the page does."""
    instructions, days = options.instructions, options.conventions.days_per_year
    words = ["parisian", "report", f"./{plan.source}" if plan.source[:1] == "-" else plan.source]
    words += [f"--by={plan.by}"] * (plan.by is not None)
    words += [f"--map={heading}={to}" for heading, to in instructions.mapping.items()]
    words += [f"--set={name}={text}" for name, text in instructions.defaults.items()]
    words += ["--strict"] * instructions.strict + [f"--days-per-year={days}"] * (
        days != DAYS_PER_YEAR
    )
    return shlex.join([*words, "--output", "report.xlsx"])


def _why(problem: PricingError | Busy) -> str:
    return str(getattr(problem, "description", problem))
