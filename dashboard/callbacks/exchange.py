"""Callbacks that take a script's request from one Store and put the reply in another.

The script then knows when a request has ended, so it can keep just one in flight
(assets/core/requests.js). Nothing in a request is trusted.
"""

import logging
from collections.abc import Callable, Sequence
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, no_update

from dashboard.components.words import in_page_words
from dashboard.server import Busy
from pricing import PricingError

Request = dict[str, Any]
Reply = dict[str, Any]
Answer = Callable[[Request, Reply], Sequence[Any] | None]
"""A handler that adds to the reply and returns the other outputs' values, or None to keep them."""

_FAULT = "The server could not work this out. Try other values, or press Reset."
_log = logging.getLogger(__name__)


def in_browser(app: Dash, function: str, *dependencies: Any, initial: bool = False) -> None:
    """Add a clientside callback, which is the function of that name in the scripts' `lab`."""
    app.clientside_callback(
        ClientsideFunction("lab", function), *dependencies, prevent_initial_call=not initial
    )


def register_exchange(app: Dash, name: str, outputs: Sequence[Output], answer: Answer) -> None:
    """Add a callback that answers the Store `{name}-request` in the Store `{name}-reply`.

    A reply is sent even if `answer` raises, and then holds the `problem` in plain words.
    """

    @app.callback(
        [Output(f"{name}-reply", "data"), *outputs],
        Input(f"{name}-request", "data"),
        prevent_initial_call=True,
    )
    def respond(request: Any) -> list[Any]:
        request = request if isinstance(request, dict) else {}
        reply: Reply = {"id": request.get("id")}
        values = None
        try:
            values = answer(request, reply)
        except PricingError as problem:
            reply["problem"] = in_page_words(str(problem))
        except Busy:
            reply |= {"problem": "The server is busy.", "retry": True, "busy": True}
        except Exception:
            _log.exception("The callback %s failed", name)
            reply["problem"] = _FAULT
        return [reply, *(values or [no_update] * len(outputs))]
