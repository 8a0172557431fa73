"""A callback for each view of each page. assets/core/views.js decides when to call each.

A request has the `state`, the `step`, the `queue` that it was sent in, and `known`: the digests of
the outputs that the browser already has, which are not sent again. A request is `optional` if the
page has its headline number, so that a crowded server may put the request off.
"""

import hashlib
import math
import pickle
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import Any

from dash import Dash, Output, Patch, no_update, set_props
from flask import current_app
from plotly.graph_objects import Figure

from dashboard.callbacks.exchange import Reply, Request, register_exchange
from dashboard.callbacks.form import form
from dashboard.components import figure_output
from dashboard.components.panel import control_fields
from dashboard.components.panel_props import Change, worded_problems
from dashboard.page import (
    CONTRACT,
    FOLLOWING_SECONDS,
    SKETCH_SECONDS,
    Page,
    Props,
    Updates,
    View,
    ViewSpec,
)
from dashboard.server import QUICK_SECONDS, claim_slot, gated, give_way, join_crowd, keep_place
from dashboard.state.contract import Parsed
from dashboard.state.inputs import checked_state, read_boxes, read_inputs
from dashboard.state.instruments import Instrument
from dashboard.state.link import PIN
from pricing import InvalidInputError, checked_choice, checked_count

_MOST_SECONDS = {"lead": QUICK_SECONDS, "fast": FOLLOWING_SECONDS, "slow": math.inf}
_URGENT_IN_LEAD = 2 * SKETCH_SECONDS  # The check of the controls waits this long for a price.
_MOST_STEPS = 100


class _TooSlowForQueue(Exception):
    """The work is too slow for this queue, so the browser must ask again in a slower one."""


def register(app: Dash, pages: Sequence[Page]) -> None:
    register_exchange(app, "form", [], partial(_check_only, {page.id: page for page in pages}))
    taken: set[Output] = set()  # Pages may share a part, such as the price and its chart.
    for page in pages:
        for name, spec in page.views.items():
            outputs = [
                Output(each.component_id, each.component_property, allow_duplicate=each in taken)
                for each in spec.outputs
            ]
            taken.update(spec.outputs)
            register_exchange(app, f"{page.id}-{name}", outputs, partial(_answer, page, spec))


def described(page: Page, name: str) -> dict[str, Any]:
    """Describe a view for the browser, so that it can request the view at the right times."""
    spec = page.views[name]
    uses = None
    if spec.uses is not None:
        uses = [used.key for used in spec.uses if not isinstance(used, str)]
        uses += [*control_fields(page.instrument), PIN] if CONTRACT in spec.uses else []
    store, results = f"{page.id}-{name}-request", _results(spec.outputs)
    return {"name": name, "store": store, "slow": spec.slow, "uses": uses, "results": results}


def _check_only(pages: dict[str, Page], request: Request, reply: Reply) -> None:
    _checked_view(pages[checked_choice("page", request.get("page"), pages)], request, reply)


def _checked_view(page: Page, request: Request, reply: Reply) -> View:
    queue = checked_choice("queue", request.get("queue"), _MOST_SECONDS)
    crowded = join_crowd()
    if crowded and queue == "slow" and request.get("optional"):
        # One refinement runs at a time. Even planning the others would take time from the prices.
        claim_slot()
    if queue == "lead":
        keep_place()
    else:
        give_way()
    step = checked_count("step", request.get("step"), 0, _MOST_STEPS)
    inputs = read_inputs(page.choices, checked_state(request.get("state")), page.instrument)
    change = _change(request, page.instrument)
    if queue == "lead":
        reply["form"] = form(page, inputs, change)
    if inputs.parsed.contract is None or PIN in inputs.problems:
        key, text = next(iter(worded_problems(inputs.parsed, change.key).items()), (PIN, ""))
        text = text or inputs.problems[PIN]
        raise InvalidInputError(key, f"Nothing is {'priced' if page.panel else 'shown'}. {text}")
    gate, limit = partial(_gate, queue), current_app.extensions["allowance"].seconds
    contract = inputs.parsed.contract
    return View(contract, inputs.pinned, inputs.chosen, step, gate, limit, crowded, inputs.problems)


def _change(request: Request, instrument: Instrument) -> Change:
    key = request.get("changed")
    key = key if isinstance(key, str) else None
    if not request.get("slider"):
        return Change(key)
    basis = checked_state(request.get("basis"), "basis")
    return Change(key, True, _basis(instrument, *basis.items()))


@lru_cache(maxsize=128)
def _basis(instrument: Instrument, *texts: tuple[str, str]) -> Parsed:
    """Parse the state that sets the sliders' ranges. It is cached, since a drag repeats it."""
    return read_boxes(dict(texts), instrument)


def _gate(queue: str, seconds: float, work: Callable[[], Any], urgent: bool = False) -> Any:
    if seconds > max(_MOST_SECONDS[queue], _URGENT_IN_LEAD * urgent):
        raise _TooSlowForQueue
    return gated(seconds, work, urgent)


def _answer(page: Page, spec: ViewSpec, request: Request, reply: Reply) -> list[Any] | None:
    view = _checked_view(page, request, reply)
    steps = spec.steps_for(view)
    checked_count("step", view.step, 0, steps - 1)
    try:
        if (spec.slow or view.step) and request["queue"] != "slow":
            raise _TooSlowForQueue
        updates = spec.function(view)
    except _TooSlowForQueue:
        reply["deferred"] = True
        return None
    if page.panel and (spec.uses is None or CONTRACT in spec.uses):
        updates = updates and _with_terms(updates, view)
    written = dict(_as_outputs(updates or {}))
    reply |= {"more": updates is not None and view.step + 1 < steps, "written": _results(written)}
    changed = _changed(written, request.get("known"), reply)
    values = [changed.pop(output, no_update) for output in spec.outputs]
    for output, value in changed.items():
        target = output.to_dict()
        set_props(target["id"], {target["property"]: value})
    return values


def _with_terms(updates: Updates, view: View) -> Updates:
    """Add the contract's terms to each figure that has none, for its downloaded picture."""
    terms = {"terms": "\n".join(view.contract.words)}
    return {id: terms | new if type(new) is dict else new for id, new in updates.items()}


def _as_outputs(updates: Updates) -> Iterator[tuple[Output, Any]]:
    for id, content in updates.items():
        if isinstance(content, Props):
            yield from ((Output(id, name), value) for name, value in content.items())
        elif isinstance(content, dict) and content.get("append"):
            yield figure_output(id), _extension(content)
        elif isinstance(content, dict | Figure):
            yield figure_output(id), content
        else:
            yield Output(id, "children"), content


def _extension(more: dict[str, Any]) -> Patch:
    patch = Patch()
    patch["data"].extend(more["data"])
    if more["summary"] is not None:
        patch["summary"] = more["summary"]
    return patch


def _changed(written: dict[Output, Any], known: Any, reply: Reply) -> dict[Output, Any]:
    """Return the outputs that the browser does not have yet, and put their digests in `reply`."""
    known = known if isinstance(known, dict) else {}
    changed, digests = {}, {}
    for output, value in written.items():
        digest = None
        if not isinstance(value, Patch):
            digest = hashlib.blake2b(pickle.dumps(value), digest_size=8).hexdigest()
        if digest is None or known.get(str(output)) != digest:
            changed[output], digests[str(output)] = value, digest
    reply["digests"] = digests
    return changed


def _results(outputs: Any) -> list[str]:
    """Return the ids of the elements that can be out of date. A `hidden` prop does not count."""
    ids = (output.component_id for output in outputs if output.component_property != "hidden")
    return [id["id"] if isinstance(id, dict) else id for id in ids]
