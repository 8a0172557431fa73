"""The callbacks of the controls, and of the tools around every page."""

from collections.abc import Sequence
from typing import Any

from dash import Dash, Input, Output, State

from dashboard.callbacks.exchange import in_browser
from dashboard.components.panel import panel_inputs
from dashboard.components.panel_props import worded_problems
from dashboard.page import Page
from dashboard.share import qr_code
from dashboard.state.inputs import checked_state, read_boxes
from dashboard.state.instruments import INSTRUMENTS
from dashboard.state.python_code import python_code
from pricing import checked_choice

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
    in_browser(app, "scannedLink", Output("app-link", "data"), Input("app-show-qr", "n_clicks"))
    app.callback(
        Output("app-qr-code", "children"), Input("app-link", "data"), prevent_initial_call=True
    )(lambda asked: qr_code(asked.get("link") if isinstance(asked, dict) else asked))

    in_browser(
        app, "controls", Output("app-controls", "data"), Input("app-show-python", "n_clicks")
    )
    app.callback(
        Output("app-code", "children"), Input("app-controls", "data"), prevent_initial_call=True
    )(_python_for)
    in_browser(app, "pin", Input("pin", "n_clicks"))


def _python_for(shown: Any) -> str:
    """The script for what is in the boxes now, or a comment on why there is none."""
    shown = shown if isinstance(shown, dict) else {}
    instrument = INSTRUMENTS[checked_choice("instrument", shown.get("instrument"), INSTRUMENTS)]
    parsed = read_boxes(checked_state(shown.get("state")), instrument)
    if parsed.contract is None:
        problem = " ".join(next(iter(worded_problems(parsed, None).values())).split())
        return f"# There is no contract to show. {problem}\n"
    return python_code(parsed.contract.held, parsed.contract.market, parsed.contract.dated)
