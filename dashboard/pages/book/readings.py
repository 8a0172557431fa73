"""How each column of a book was read, with the controls that change it and give missing terms."""

from typing import Any

from dash import dcc, html

from dashboard.components import attributes
from pricing.book import ANY_FIELD, BONDS, OPTIONS, units_of

AUTOMATIC, UNREAD = "auto", "none"
TERMS = {
    "valuation_date": "2026-12-18",
    "calendar": "NYSE",
    "kind": "cumulative",
    "right": "call",
    "knock": "out",
    "direction": "down",
    "spot": "95",
    "strike": "100",
    "barrier": "90",
    "window": "10d",
    "maturity": "1y",
    "rate": "5%",
    "dividend": "2%",
    "vol": "25%",
    "observations": "daily",
    "spread": "2%",
    "coupon": "0.5% 1% 2%",
    "redemption": "110",
    "call_window": "15 of 30",
}
"""The fields that can be given to every row, each with an example."""

MOST_MENUS = 80
_UNITS = ("days", "calendar days", "months", "%", "dmy", "mdy")
_HOW = {
    "named": "By its name",
    "guessed": "By its heading",
    "values": "By its values",
    "mapped": "Your choice",
    "suspect": "Looks like a term",
    "unread": "Kept as it is",
}


def readings_card() -> html.Details:
    summary = [html.H2("Columns"), html.Span(id="book-account", className="muted")]
    return html.Details(
        [
            html.Summary(summary),
            html.Div(id="book-columns", className="book-tiles"),
            html.H3("For every row that has none"),
            html.Div([_term_box(name) for name in TERMS], className="book-tiles"),
        ],
        id="book-readings",
        className="card",
        hidden=True,
    )


def _term_box(name: str) -> html.Div:
    box = dcc.Input(
        id=f"book-set-{name}",
        placeholder=f"such as {TERMS[name]}",
        maxLength=40,
        spellCheck=False,
    )
    title = ANY_FIELD[name].title
    label = html.Label(title, htmlFor=f"book-set-{name}", className="control-title")
    return html.Div([label, box], id=f"book-term-{name}", className="control")


def account(grid: dict[str, Any]) -> str:
    """Say how many columns of an `as_grid` result were read, and which terms are missing."""
    read = sum(bool(column["reading"]) for column in grid["readings"])
    text = f"{read} of {len(grid['readings'])} are read."
    return f"{text} None gives {', '.join(grid['missing'])}." if grid["missing"] else text


def needs_a_look(grid: dict[str, Any]) -> bool:
    usual = ("named", "unread")
    refused = "invalid" in grid["results"]["status"] and "ok" not in grid["results"]["status"]
    return refused or any(column["how"] not in usual for column in grid["readings"])


def column_tiles(grid: dict[str, Any], mapping: dict[str, str]) -> list[html.Div]:
    targets = [
        f"{name} ({unit})" if unit else name
        for name in (BONDS if grid["is_bonds"] else OPTIONS).fields
        for unit in ("", *(unit for unit in _UNITS if unit in units_of(name)))
    ]
    pairs = zip(grid["given"][:MOST_MENUS], grid["readings"], strict=False)
    return [
        _tile(at, given, read, mapping.get(read["key"], AUTOMATIC), targets)
        for at, (given, read) in enumerate(pairs)
    ]


def _tile(
    at: int, given: dict[str, Any], read: dict[str, Any], chosen: str, targets: list[str]
) -> html.Div:
    shown = read["reading"] or "Not read"
    options = {AUTOMATIC: "Automatic", UNREAD: "Leave unread"} | {name: name for name in targets}
    menu = dcc.Dropdown(
        [{"value": value, "label": label} for value, label in (options | {chosen: shown}).items()],
        chosen,
        id={"book-column": read["key"]},
        clearable=False,
        maxHeight=320,
    )
    sample = ", ".join([*dict.fromkeys(filter(None, given["cells"][:20]))][:3])
    name = given["name"] or "(no name)"
    return html.Div(
        [
            html.Span(name, id=f"book-column-{at}", title=name, className="control-title"),
            html.Span(sample[:80] or "Empty", className="muted"),
            menu,
            html.Span(_HOW[read["how"]], className="book-how"),
        ],
        className=f"control menu book-{read['how']}",
        role="group",
        **attributes(aria_labelledby=f"book-column-{at}"),
    )
