"""The layout of the control panel, built from the declarations of the trade record's fields."""

from itertools import groupby
from typing import Any

from dash import Input, dcc, html

from dashboard.components import controls
from dashboard.components.cards import page_link
from dashboard.components.controls import attributes
from dashboard.components.words import KIND_TITLES
from dashboard.state.contract import WATCH, opening, panel_fields
from dashboard.state.link import LONGEST_QUERY, open_link
from dashboard.state.presets import PRESETS
from pricing import FIELDS, Field

_UNITS_IN_ORDER = ("choice", "price", "count", "years", "rate", "prices")
_WITHOUT_SLIDER = {
    "prices": "128 131 130.5",
    "date": "2026-12-18",
    "calendar": "NYSE",
    "dates": "2027-01-04 2027-03-01",
}
"""By unit, an example of what its box holds."""
_TITLES = KIND_TITLES | {"false": "No", "true": "Yes"}
_MOST_BUTTONS = 3
_SELDOM_OPENED = ("Dates", "Model")  # the last folds
_GLOSSARY = {
    "barrier2": "touch-level",
    "window2": "window",
    "vol": "volatility",
    "observations": "fixings",
}
# A second level that suited the old choice may be impossible under the new one.
_CLEARS = {"kind": "barrier2", "direction": "barrier2"}


def control_fields() -> dict[str, Field]:
    """What each control of the panel sets, in the panel's order. `watch` is no field of a trade."""
    fields = panel_fields()
    watch = Field(
        WATCH,
        "choice",
        "Monitoring",
        "When the price is checked.",
        section=fields["observations"].section,
        choices=dict.fromkeys(("continuous", "fixings")),
    )

    def place(field: Field) -> int:
        if field.section in _SELDOM_OPENED:
            return len(_UNITS_IN_ORDER) + 1 + _SELDOM_OPENED.index(field.section)
        return (*_UNITS_IN_ORDER, field.unit).index(field.unit)

    return {field.name: field for field in sorted([*fields.values(), watch], key=place)}


def sections() -> dict[str, list[Field]]:
    """The controls under each heading. Those under "" are always in view."""
    grouped: dict[str, list[Field]] = {"": []}
    for field in control_fields().values():
        grouped.setdefault(field.section, []).append(field)
    return grouped


def fold_id(section: str) -> str:
    return "fold-" + "".join(letter for letter in section.lower() if letter.isalnum())


def glossary_anchor(name: str) -> str:
    return _GLOSSARY.get(name, name)


def choice_label(word: str) -> str:
    model_title = getattr(FIELDS["model"].choices.get(word), "title", "")
    return model_title or _TITLES.get(word, word.replace("_", " ").capitalize())


def has_slider(field: Field) -> bool:
    return not field.choices and field.unit not in _WITHOUT_SLIDER


def panel() -> html.Aside:
    grouped = sections()
    always = grouped.pop("")
    reset = html.Button("Reset", id="app-reset", className="button")
    head = [
        html.Div([_preset_menu(), reset], className="panel-row"),
        *(_control(field) for field in always if field.choices),
    ]
    sliders = [_control(field) for field in always if not field.choices]
    groups = [
        html.Div(head, className="panel-group"),
        html.Div(sliders, className="panel-group sliders"),
        *(_fold(section, fields) for section, fields in grouped.items()),
    ]
    scroll = html.Div(groups, className="panel-scroll")
    return html.Aside(
        [
            html.Button("Contract and market", id="app-dock", **attributes(aria_expanded="true")),
            scroll,
            dcc.Store(id="panel-parts", data=_take_parts(scroll)),
            dcc.Store(id="contract-dates"),
            dcc.Store(id="presets", data=_preset_states()),
        ],
        id="app-panel",
        **attributes(aria_label="Contract and market"),
    )


def _take_parts(layout: Any) -> dict[str, Any]:
    """Empty the controls that most readers never see. assets/core/panel.js refills them."""
    parts = {}
    for name, field in control_fields().items():
        if name not in opening().texts or field.section in _SELDOM_OPENED:
            control = layout[f"control-{name}"]
            parts[control.id], control.children = control.children, None
    return parts


def panel_inputs() -> list[Input]:
    return [
        each
        for name, field in control_fields().items()
        for each in (
            controls.choice_inputs(name)
            if field.choices
            else controls.number_inputs(name, slider=has_slider(field))
        )
    ]


def _fold(section: str, fields: list[Field]) -> html.Details:
    id = fold_id(section)
    summary = html.Summary([section, html.Span(id=f"{id}-summary", className="muted")])
    body = html.Div([_control(field) for field in fields], className="panel-group")
    return html.Details([summary, body], id=id, className="fold")


def _control(field: Field) -> html.Div:
    name = field.name
    if not field.choices:
        help = page_link(
            field.help, "/learn", None, glossary_anchor(name), id=f"help-{name}", className="help"
        )
        if example := _WITHOUT_SLIDER.get(field.unit):
            return controls.list_control(name, field.title, help, example, LONGEST_QUERY)
        return controls.number_control(name, field.title, help)
    options = {word: choice_label(word) for word in field.choices}
    title = "What triggers it" if name == "kind" else field.title
    # Each model starts from parameters of its own.
    parameters = (each for model in FIELDS["model"].choices.values() for each in model.usual)
    clears = " ".join(parameters) if name == "model" else _CLEARS.get(name)
    named = attributes(data_clears=clears) if clears else {}
    return controls.choice_control(name, title, options, len(options) > _MOST_BUTTONS, **named)


def _preset_menu() -> html.Div:
    options: list[Any] = []
    for group, presets in groupby(PRESETS.items(), lambda item: item[1].group):
        options.append({"value": group, "label": group, "disabled": True})
        options += [{"value": key, "label": preset.title} for key, preset in presets]
    title = html.Span("Preset", id="title-presets", className="control-title")
    menu = controls.dropdown("app-presets", options, placeholder="Choose a preset…")
    return html.Div([title, menu], className="control menu")


def _preset_states() -> dict[str, dict[str, str | None]]:
    cleared = dict.fromkeys(control_fields())
    return {key: cleared | open_link(preset.query).state for key, preset in PRESETS.items()}
