"""Asking a view's callback over HTTP as Dash's renderer does, to test speed and bad input."""

import json
from functools import cache

from dashboard.app import create_app
from dashboard.settings import Settings

CALLBACKS = "/_dash-update-component"


@cache
def _callbacks():
    return create_app(Settings()).callback_map


def exchange_body(name, request):
    """What the browser posts once a script has written `request` into `{name}-request`."""
    [(output, spec)] = (
        item for item in _callbacks().items() if item[0].startswith(f"..{name}-reply.data")
    )
    return {
        "output": output,
        "outputs": [
            {"id": each.component_id, "property": each.component_property}
            for each in spec["output"]
        ],
        "inputs": [{"id": f"{name}-request", "property": "data", "value": request}],
        "changedPropIds": [f"{name}-request.data"],
    }


def view_body(view, state, queue="lead", page="page-home", **request):
    """With no `view` it only checks the controls."""
    request = {"queue": queue, "state": state, "step": 0, "page": page, **request}
    return exchange_body(f"{page}-{view}" if view else "form", request)


def answer_in(content):
    """A response's reply, and the new props of the other outputs by id."""
    outputs = json.loads(content)["response"]
    [name] = (id for id in outputs if id.endswith("-reply"))
    return outputs.pop(name)["data"], outputs
