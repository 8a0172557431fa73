"""One page of a priced book as a table, with the buttons that sort, filter and turn it."""

from typing import Any

from dash import Patch, dcc, html

from dashboard.components import stat
from dashboard.components.controls import attributes, props_button
from pricing.book import OK

FIRST_VIEW = {"by": 0, "sign": 1, "only": None, "first": 0, "size": 50}
"""The opening view: the sort column and direction, the filter, the first row and the page size."""

_SHORT_NOTE = 130
_TONES = {OK: "good", "unsupported": "warn"}


def grid_parts(page: dict[str, Any]) -> dict[str, Any]:
    """Build the table's head, rows, pager and filter buttons for one page of the book.

    `page` comes from `lab.pageOfBook`. It holds the `columns`, the `rows`, their `count`, the
    `view`, and the `marks` that some row of the book has.
    """
    view, columns, rows = page["view"], page["columns"], page["rows"][: FIRST_VIEW["size"]]

    def button(label: str, change: dict[str, Any], **named: Any) -> html.Button:
        patch = Patch()
        patch.update({"first": 0} | change)
        return props_button(label, "book-view", {"data": patch}, **named)

    head = []
    for at, (name, style, reading) in enumerate(columns):
        sign = view["sign"] if at == view["by"] else 0
        order = attributes(aria_sort={0: "none", 1: "ascending", -1: "descending"}[sign])
        read = attributes(data_reading=reading) if reading else {}
        sort = button(name, {"by": at, "sign": -sign or 1}, className="")
        head.append(html.Th(sort, scope="col", className=style, **order, **read))
    first, last, count = view["first"], view["first"] + len(rows), page["count"]
    pager = [
        html.Span(f"{first + 1:,}–{last:,} of {count:,}", id="book-range", role="status"),
        button("Previous", {"first": first - view["size"]}, id="book-previous", disabled=not first),
        button("Next", {"first": last}, id="book-next", disabled=last == count),
    ]
    filters = [
        button(
            f"{mark.title()} rows only",
            {"only": None if view["only"] == mark else mark},
            **attributes(id=f"book-{mark}", aria_pressed=str(view["only"] == mark).lower()),
        )
        for mark in ("refused", "doubtful")
        if mark in page["marks"]
    ]
    return {
        "head": html.Tr(head),
        "rows": [_row(row, columns) for row in rows],
        "pager": pager if count > len(rows) else [],
        "filter": filters,
    }


def _row(row: dict[str, Any], columns: list[list[str]]) -> html.Tr:
    cells: list[Any] = [str(text) for text in row["cells"]]
    if row["link"]:
        title = f"Open row {cells[0]}"
        cells[0] = dcc.Link(cells[0], href=row["link"], title=title)
    if row["alerts"]:  # On a phone the message's own column is far off the screen.
        cells[0] = [cells[0], html.P(str(row["alerts"][0]), className="book-reason")]
    return html.Tr(
        [_cell(text, style, row) for text, (_, style, _) in zip(cells, columns, strict=True)],
        className="doubtful" if row["doubtful"] else "",
    )


def _cell(content: Any, style: str, row: dict[str, Any]) -> html.Td:
    if style == "book-status":
        content = [html.Span(content, className=f"badge {_TONES.get(content, 'bad')}")]
        content += [html.Span("doubtful", className="badge warn")] * bool(row["doubtful"])
    elif style == "book-message":
        if len(content) > _SHORT_NOTE:
            content = html.Details([html.Summary("How it was read and priced"), content])
        alerts = [html.P(str(text)) for text in row["alerts"]]
        content = [*alerts, html.Div(content, className="muted")]
    return html.Td(content, className=style)


def total_stats(totals: dict[str, str] | None) -> list[html.Div]:
    """Show the book's net, long and short values, from the `totals` that `as_grid` gives."""
    if not totals:
        return []
    totals = {name: text.replace("-", "−") for name, text in totals.items()}
    note = ", ".join(filter(None, (totals["error"], totals["left_out"])))
    return [
        stat("Total position value", "book-net", note, value=totals["net"]),
        stat("Long", "book-long", value=totals["long"]),
        stat("Short", "book-short", value=totals["short"]),
    ]
