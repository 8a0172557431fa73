"""Controls for one key of the link, and the props with which they show its state.

The control of the key `vol` is `control-vol`. It holds `box-vol` and `slider-vol`, or for a choice
`choice-vol`, and `message-vol`.
"""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from dash import Input, dcc, html
from plotly.io.json import to_json_plotly

if TYPE_CHECKING:
    from dashboard.choices import Number

PropsById = dict[str, dict[str, Any]]


def attributes(**named: Any) -> dict[str, Any]:
    """Keyword arguments for the `data-*` and `aria-*` attributes of a component."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def number_control(key: str, title: str, help: Any = "", slider: bool = True) -> html.Div:
    """A box for the exact value, and a slider that follows it.

    `help` is a line of text, or a component of the class `help`. The slider's own box is off: it
    rounds and clamps what is typed.
    """
    moving = [
        dcc.Slider(0, 1, id=f"slider-{key}", marks=None, allow_direct_input=False),
        play_button(f"slider-{key}", f"Sweep: {title}", 6, className="play"),
    ]
    return html.Div(
        [
            html.Label(title, id=f"title-{key}", htmlFor=f"box-{key}", className="control-title"),
            html.Span(id=f"reading-{key}", className="reading"),
            dcc.Input(id=f"box-{key}", maxLength=40, spellCheck=False),
            *(moving if slider else []),
            _message(key),
            html.P(help, className="help") if help and isinstance(help, str) else help,
        ],
        id=f"control-{key}",
        className="control number" if slider else "control number no-slider",
    )


def list_control(key: str, title: str, help: Any, example: str, longest: int) -> html.Div:
    """A box of the full width, for text that no slider could set."""
    control = number_control(key, title, help, slider=False)
    box = {f"box-{key}": {"placeholder": f"such as {example}", "maxLength": longest}}
    return html.Div(
        fill(control, box).children, id=f"control-{key}", className="control number list"
    )


def play_button(
    slider: str, label: str, seconds: float, once: bool = False, **named: Any
) -> html.Button:
    """A button that runs a slider from end to end in `seconds`: back and forth, or `once`."""
    named |= attributes(aria_label=label, aria_pressed="false", data_play=1000 * seconds)
    named |= attributes(data_once="") if once else {}
    return html.Button(value=slider, title=label, **named)


def number_inputs(key: str, slider: bool = True) -> list[Input]:
    return [Input(f"box-{key}", "value"), *[Input(f"slider-{key}", "drag_value")] * slider]


def number_props(key: str, text: str, reading: str, message: Any) -> PropsById:
    return {
        f"box-{key}": {"value": text},
        f"reading-{key}": {"children": reading},
        f"message-{key}": {"children": message},
    }


def choice_control(
    key: str, title: str, options: Mapping[str, str], menu: bool = False, **named: Any
) -> html.Div:
    """A control that chooses one of `options` (value to label), by buttons or from a menu."""
    listed: Any = [{"value": value, "label": label} for value, label in options.items()]
    if menu:
        return _titled(key, "menu", title, dropdown(f"choice-{key}", listed), **named)
    buttons = dcc.RadioItems(listed, id=f"choice-{key}", className="segments")
    return _titled(key, "buttons", title, buttons, **named)


def dropdown(id: str, options: Any, **named: Any) -> dcc.Dropdown:
    return dcc.Dropdown(options, id=id, clearable=False, searchable=False, maxHeight=560, **named)


def switch_control(key: str, title: str) -> html.Div:
    """An on-off switch, whose value is `["1"]` when it is on and empty when it is off."""
    switch = dcc.Checklist([{"value": "1", "label": title}], id=f"choice-{key}", className="switch")
    return _titled(key, "toggle", title, switch)


def choice_inputs(key: str) -> list[Input]:
    return [Input(f"choice-{key}", "value")]


def choice_props(key: str, value: Any, message: Any) -> PropsById:
    return {f"choice-{key}": {"value": value}, f"message-{key}": {"children": message}}


def problem(text: str) -> list[Any]:
    """The content of a control's message, for a value that cannot be used."""
    return [html.Span(text, className="problem")] if text else []


def set_button(label: Any, /, **changes: str | None) -> html.Button:
    """A button that gives some keys of the link new text. Back undoes it."""
    return html.Button(label, className="button", **attributes(data_set=json.dumps(changes)))


def props_button(label: Any, target: str, props: dict[str, Any], **named: Any) -> html.Button:
    """A button that sets `props` on the component with the id `target`. A prop may be a Patch."""
    named = {"className": "button", **named, "data-props": to_json_plotly([target, props])}
    return html.Button(label, **named)


def add_button(label: Any, choice: "Number", amount: float) -> html.Button:
    """A button that adds `amount` to a number, up to its limit."""
    step = {"key": choice.key, "amount": amount, "low": choice.low, "high": choice.high}
    return html.Button(label, className="button", **attributes(data_add=json.dumps(step)))


def fill(layout: Any, props: PropsById) -> Any:
    """Set the props of the controls in `layout` and return it, so that it is first drawn right."""
    # These are the components' ids. Some controls start without their parts.
    present = list(layout)
    for id, given in props.items():
        if id not in present:
            continue
        component = layout[id]
        for name, value in given.items():
            setattr(component, name, value)
        if id.startswith("slider-") and "value" in given:
            # Otherwise drawing the slider would count as a move.
            component.drag_value = given["value"]
    return layout


def _message(key: str) -> html.P:
    return html.P(id=f"message-{key}", className="message", role="alert")


def _titled(key: str, style: str, title: str, control: Any, **named: Any) -> html.Div:
    heading = html.Span(title, id=f"title-{key}", className="control-title")
    children = [heading, control, _message(key)]
    return html.Div(children, id=f"control-{key}", className=f"control {style}", **named)
