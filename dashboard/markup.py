"""The markup of controls. assets/core/controls.js finds it by these names and makes it work."""

from collections.abc import Mapping
from typing import Any

from dash import html


def attributes(**named: Any) -> dict[str, Any]:
    """Keyword arguments for the `data-*` and `aria-*` attributes of a component."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def number_control(
    key: str, name: str, title: Any = None, help: Any = "", slider: bool = True
) -> html.Div:
    """A slider and a box for the exact value.

    The script puts native inputs in the two slots. Dash's own slider has a box that rounds and
    clamps what is typed, and neither that box nor its thumb can be given a name.
    """
    return html.Div(
        [
            html.Label(title or name, htmlFor=f"box-{key}", className="control-title"),
            html.Span(className="reading"),
            html.Span(className="box-slot"),
            *([html.Span(className="slider-slot")] if slider else []),
            html.P(id=f"message-{key}", className="message", role="alert"),
            html.P(help, id=f"help-{key}", className="help"),
        ],
        id=f"control-{key}",
        className="control number" if slider else "control number no-slider",
        **attributes(data_key=key, data_name=name),
    )


def buttons_control(key: str, name: str, options: Mapping[str, str]) -> html.Div:
    """One button for each option, side by side."""
    buttons = [html.Button(text, value=value) for value, text in options.items()]
    group = html.Div(buttons, className="segments", role="group", **attributes(aria_label=name))
    return _wrapped(key, "buttons", html.Span(name, className="control-title"), group)


def menu_control(key: str, name: str, options: Mapping[str, str]) -> html.Div:
    menu = html.Select(
        [html.Option(text, value=value) for value, text in options.items()], id=f"menu-{key}"
    )
    title = html.Label(name, htmlFor=f"menu-{key}", className="control-title")
    return _wrapped(key, "menu", title, menu)


def switch_control(key: str, name: str) -> html.Div:
    return _wrapped(key, "toggle", html.Button(name, role="switch", className="switch"))


def _wrapped(key: str, kind: str, *children: Any) -> html.Div:
    return html.Div(
        [*children, html.P(className="message", role="alert")],
        id=f"control-{key}",
        className=f"control {kind}",
        **attributes(data_key=key),
    )
