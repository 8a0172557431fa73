"""Opening an address: its page, and the state that its query holds."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from dash import Dash, Input, Output, get_relative_path, html, no_update

from dashboard.callbacks.exchange import Reply, Request, in_browser, register_exchange
from dashboard.callbacks.form import form
from dashboard.callbacks.views import described
from dashboard.components import page_head, page_link
from dashboard.components.controls import PropsById, fill
from dashboard.components.panel import panel
from dashboard.components.panel_props import Change
from dashboard.components.shell import NAME, dropped_notice, exchange
from dashboard.page import Page
from dashboard.state.inputs import checked_state, read_inputs
from dashboard.state.instruments import OPTION
from dashboard.state.link import open_link
from pricing import InvalidInputError

NOT_FOUND = Page(
    path="/not-found",
    title="No such page",
    layout=lambda: page_head(
        "There is no page at this address", page_link("Go to the Price page", "/")
    ),
    panel=False,
)


def register(app: Dash, pages: Sequence[Page]) -> None:
    in_browser(app, "navigate", Input("url", "href"))
    outputs = [Output(f"app-{part}", "children") for part in ("page", "notice", "panel")]
    register_exchange(app, "open", outputs, partial(_open, pages))


def _open(pages: Sequence[Page], request: Request, reply: Reply) -> list[Any]:
    path, query = request.get("path"), request.get("query")
    if not isinstance(path, str) or not isinstance(query, str):
        raise InvalidInputError("query", "The address is not text. Reload the page.")
    by_path = {get_relative_path(page.path).rstrip("/"): page for page in pages}
    page = by_path.get(path.rstrip("/"), NOT_FOUND)
    instrument = page.instrument
    if not query:  # The reader's last contract of this kind comes along, if there is one.
        carried = checked_state(request.get("carried") or {}, "carried")
        parts = (instrument.name, *[page.id] * page.remembers)
        query = "&".join(filter(None, map(carried.get, parts)))
    link = open_link(query, page.choices, instrument)
    inputs = read_inputs(page.choices, link.state, instrument)
    fresh = request.get("shown") != page.id
    reply |= {"fresh": fresh, "state": link.state, "form": form(page, inputs, Change())}
    reply["page"] = {
        "id": page.id,
        "path": get_relative_path(page.path),
        "title": f"{page.title} · {NAME}",
        "panel": page.panel,
        "instrument": instrument.name,
        "cleared": [choice.key for choice in page.choices if choice.is_in_prices],
        "views": [described(page, name) for name in page.views],
    }
    controls: Any = no_update
    if page.panel and request.get("panel", OPTION.name) != instrument.name:
        controls = fill(panel(instrument), reply["form"]["props"]).children
    return [
        _content(page, reply["form"]["props"]) if fresh else no_update,
        dropped_notice(link.dropped),
        controls,
    ]


def _content(page: Page, props: PropsById) -> html.Div:
    layout = page.layout()
    stores = [store for name in page.views for store in exchange(f"{page.id}-{name}")]
    children = [*(layout if isinstance(layout, list | tuple) else [layout]), *stores]
    return fill(html.Div(children, id=page.id, className="page"), props)
