"""The callbacks of the controls, and of the tools around every page."""

from collections.abc import Sequence
from typing import Any

from dash import Dash, Input, Output, State

from dashboard.callbacks.exchange import in_browser
from dashboard.components.panel import panel_inputs
from dashboard.page import Page
from dashboard.share import qr_code
from dashboard.state.inputs import checked_state
from dashboard.state.python_code import python_code
from pricing import InvalidInputError
from pricing.book import parse_record

_BUTTONS = {
    "app-reset": "reset",
    "app-copy": "copyLink",
    "app-present": "present",
    "app-theme": "switchTheme",
}


def register(app: Dash, pages: Sequence[Page]) -> None:
    own = [each for page in pages for choice in page.choices for each in choice.inputs()]
    for each in dict.fromkeys([*panel_inputs(), *own]):
        in_browser(app, "control", each)
    in_browser(app, "choosePreset", Input("app-presets", "value"), State("presets", "data"))
    for id, function in _BUTTONS.items():
        in_browser(app, function, Input(id, "n_clicks"))
    in_browser(app, "copyCode", Input("app-copy-code", "n_clicks"), State("app-code", "children"))
    in_browser(app, "link", Output("app-link", "data"), Input("app-show-qr", "n_clicks"))
    app.callback(
        Output("app-qr-code", "children"), Input("app-link", "data"), prevent_initial_call=True
    )(qr_code)

    @app.callback(
        Output("app-code", "children"),
        Input("app-show-python", "n_clicks"),
        State("contract", "data"),
        State("contract-dates", "data"),
        prevent_initial_call=True,
    )
    def show_python(_: Any, record: Any, dated: Any) -> str:
        if not isinstance(record, dict):
            raise InvalidInputError("contract", "contract is not a trade record. Reload the page.")
        return python_code(*parse_record(record), checked_state(dated or {}, "contract-dates"))
