"""One page of a priced book as a table, with the buttons that sort, filter and turn it."""

from typing import Any

from dash import Patch, dcc, html

from dashboard.components.controls import attributes, props_button
from pricing.book import OK

FIRST_VIEW = {"by": 0, "sign": 1, "refused": False, "first": 0, "size": 50}
"""The column to sort by and which way, whether to list only refused rows, and the page."""

_TONES = {OK: "good", "unsupported": "warn"}


def grid_parts(page: dict[str, Any]) -> dict[str, Any]:
    """`page` is from `lab.pageOfBook`: the `columns`, the `rows`, their `count` and the `view`."""
    view, columns, rows = page["view"], page["columns"], page["rows"][: FIRST_VIEW["size"]]

    def button(label: str, change: dict[str, Any], **named: Any) -> html.Button:
        patch = Patch()
        patch.update({"first": 0} | change)
        return props_button(label, "book-view", {"data": patch}, **named)

    head = []
    for at, (name, style) in enumerate(columns):
        sign = view["sign"] if at == view["by"] else 0
        order = attributes(aria_sort={0: "none", 1: "ascending", -1: "descending"}[sign])
        sort = button(name, {"by": at, "sign": -sign or 1}, className="")
        head.append(html.Th(sort, scope="col", className=style, **order))
    first, last, count = view["first"], view["first"] + len(rows), page["count"]
    pager = [
        html.Span(f"{first + 1:,}–{last:,} of {count:,}", id="book-range", role="status"),
        button("Previous", {"first": first - view["size"]}, id="book-previous", disabled=not first),
        button("Next", {"first": last}, id="book-next", disabled=last == count),
    ]
    pressed = attributes(id="book-refused", aria_pressed=str(view["refused"]).lower())
    return {
        "head": html.Tr(head),
        "rows": [_row(row, columns) for row in rows],
        "pager": pager if count > len(rows) else [],
        "filter": button("Refused rows only", {"refused": not view["refused"]}, **pressed),
    }


def _row(row: dict[str, Any], columns: list[list[str]]) -> html.Tr:
    cells: list[Any] = [str(text) for text in row["cells"]]
    if row["link"]:
        title = f"Open row {cells[0]} on the Price page"
        cells[0] = dcc.Link(cells[0], href=row["link"], title=title)
    return html.Tr([_cell(text, style) for text, (_, style) in zip(cells, columns, strict=True)])


def _cell(content: Any, style: str) -> html.Td:
    if style == "book-status":
        content = html.Span(content, className=f"badge {_TONES.get(content, 'bad')}")
    return html.Td(content, className=style)
