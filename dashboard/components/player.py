"""A player that uncovers figures from left to right (assets/core/player.js).

Its view writes `{name}-script` with the `figures` that it plays, the `end` of their time axis, and
a line of `commentary` for each notch. A trace is uncovered as time passes, and an annotation once
the time in its `name` has come. What is known beforehand is a shape, or an annotation with no name.
"""

from typing import Any

from dash import Dash, Input, Output, dcc, html

from dashboard.callbacks.exchange import in_browser
from dashboard.components.controls import play_button

NOTCHES = 252
"""The steps of its slider."""


def player(name: str, *buttons: Any) -> html.Div:
    """An `add_button` among the `buttons` plays the next script as soon as it comes."""
    slider = f"{name}-scrub"
    play = play_button(
        slider, f"Play the {name}", 9, once=True, id=f"{name}-play", className="button primary"
    )
    scrubber = [
        html.Span("Time along the path", id=f"title-{slider}", className="control-title"),
        dcc.Slider(
            0,
            NOTCHES,
            1,
            value=NOTCHES,
            drag_value=NOTCHES,
            id=slider,
            marks=None,
            allow_direct_input=False,
        ),
        html.P(id=f"{name}-commentary", className="reading"),
    ]
    parts = [play, html.Div(scrubber, className="control"), *buttons, dcc.Store(f"{name}-script")]
    return html.Div(parts, id=f"{name}-player", className="player")


def register_player(app: Dash, name: str) -> None:
    place, script = Input(f"{name}-scrub", "drag_value"), Input(f"{name}-script", "data")
    in_browser(app, "scrub", Output(f"{name}-commentary", "children"), place, script)
