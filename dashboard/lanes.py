"""The four callbacks that carry every page's traffic (see assets/core/lanes.js).

A visitor has at most one request in flight in each lane. Nothing in a request is trusted.
"""

import logging
import math
import reprlib
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output

from dashboard.contract import PANEL_KEYS
from dashboard.inputs import Inputs, read_inputs
from dashboard.link import LONGEST_QUERY, PIN, open_link
from dashboard.page import CONTRACT, FOLLOWING_SECONDS, Page, Props, TooSlowToFollow, View, ViewSpec
from dashboard.pages import PAGES
from dashboard.server import Busy, gated
from dashboard.server.gate import QUICK_SECONDS
from dashboard.shell import NOT_FOUND, dropped_notice
from pricing import InvalidInputError, PricingError, checked_count

LANES = ("open", "lead", "fast", "slow")
Reply = dict[str, Any]

_MOST_SECONDS = {"lead": QUICK_SECONDS, "fast": FOLLOWING_SECONDS}
_MOST_KEYS = 100
_FAULT = "The server could not work this out. Try other values, or press Reset."
_log = logging.getLogger(__name__)


def register_lanes(app: Dash) -> None:
    for lane in LANES:

        @app.callback(
            Output(f"lane-{lane}-reply", "data"),
            Input(f"lane-{lane}-request", "data"),
            prevent_initial_call=True,
        )
        def serve(request: Any, lane: str = lane) -> Reply:
            return answer(lane, request)

    app.clientside_callback(ClientsideFunction("lab", "start"), Input("app-page", "id"))


def callback_body(
    lane: str, path: str, view: str, state: Mapping[str, str], step: int = 0
) -> dict[str, Any]:
    """What a browser posts to `_dash-update-component` for a view, for tests of load and speed."""
    request = {"path": path, "view": view, "step": step, "state": dict(state)}
    return {
        "output": f"lane-{lane}-reply.data",
        "outputs": {"id": f"lane-{lane}-reply", "property": "data"},
        "inputs": [{"id": f"lane-{lane}-request", "property": "data", "value": request}],
        "changedPropIds": [f"lane-{lane}-request.data"],
    }


def answer(lane: str, request: Any) -> Reply:
    """The reply to any request at all: its results, or a `problem` in plain words."""
    request = request if isinstance(request, dict) else {}
    reply: Reply = {}
    try:
        page = next((page for page in PAGES if page.path == request.get("path")), NOT_FOUND)
        if lane == "open":
            return _opened(page, request.get("query"))
        inputs = read_inputs(page, _checked_state(request.get("state")))
        if lane == "lead":
            reply["controls"] = inputs.controls()
        return reply | _viewed(lane, inputs, request.get("view"), request.get("step"))
    except TooSlowToFollow:
        return reply | {"deferred": True}
    except PricingError as problem:
        return reply | {"problem": str(problem)}
    except Busy as busy:
        return reply | {"problem": busy.description, "retry": True}
    except Exception:
        _log.exception("A request in the %s lane failed", lane)
        return reply | {"problem": _FAULT}


def _checked_state(state: Any) -> dict[str, str]:
    if (
        isinstance(state, dict)
        and len(state) <= _MOST_KEYS
        and all(isinstance(text, str) and len(text) <= LONGEST_QUERY for text in state.values())
    ):
        return state
    raise InvalidInputError("state", "state is not the text of the controls. Reload the page.")


def _opened(page: Page, query: Any) -> Reply:
    if not isinstance(query, str):
        raise InvalidInputError("query", "query is not text. Reload the page.")
    link = open_link(query, page.choices)
    views = [
        {"name": name, "slow": spec.slow, "steps": spec.steps, "uses": _keys_used(spec)}
        for name, spec in page.views.items()
    ]
    return {
        "page": {"path": page.path, "title": page.title, "panel": page.panel, "views": views},
        "layout": page.layout(),
        "state": link.state,
        "notice": dropped_notice(link.dropped),
        "controls": read_inputs(page, link.state).controls(),
    }


def _keys_used(spec: ViewSpec) -> list[str] | None:
    if spec.uses is None:
        return None
    keys = [used.key for used in spec.uses if not isinstance(used, str)]
    return [*keys, *PANEL_KEYS, PIN] if CONTRACT in spec.uses else keys


def _viewed(lane: str, inputs: Inputs, name: Any, step: Any) -> Reply:
    contract = inputs.reading.contract
    if contract is None or inputs.problems:
        return {"problem": f"Nothing is priced while {next(iter(inputs.problems.values()))}"}
    if name == "":
        return {}
    spec = inputs.page.views.get(name) if isinstance(name, str) else None
    if spec is None:
        raise InvalidInputError("view", f"view is {reprlib.repr(name)}. Reload the page.")
    if spec.slow and lane != "slow":
        raise TooSlowToFollow
    step = checked_count("step", step, 0, spec.steps - 1)
    gate = partial(_gate, lane)
    updates = spec.function(View(contract, inputs.pinned, inputs.chosen, step, gate))
    if updates is None:
        return {}
    return {"updates": {id: _wrapped(content) for id, content in updates.items()}}


def _gate(lane: str, seconds: float, work: Callable[[], Any]) -> Any:
    if seconds > _MOST_SECONDS.get(lane, math.inf):
        raise TooSlowToFollow
    return gated(seconds, work)


def _wrapped(content: Any) -> dict[str, Any]:
    if isinstance(content, Props):
        return {"props": dict(content)}
    return {"figure": content} if isinstance(content, dict) else {"props": {"children": content}}
