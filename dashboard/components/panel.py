"""The layout of the control panel, built from the declarations of the trade record's fields."""

from functools import cache
from itertools import groupby
from typing import Any

from dash import Input, dcc, html

from dashboard.components import controls
from dashboard.components.cards import page_link
from dashboard.components.controls import attributes
from dashboard.components.words import KIND_TITLES
from dashboard.state.bond import ON_THE_PAGE
from dashboard.state.contract import WATCH, opening
from dashboard.state.instruments import BOND, INSTRUMENTS, OPTION, Instrument
from dashboard.state.link import LONGEST_QUERY, open_link
from pricing import FIELDS, Field

_UNITS_IN_ORDER = ("choice", "price", "count", "years", "rate", "prices")
_WITHOUT_SLIDER = {
    "prices": "128 131 130.5",
    "date": "2026-12-18",
    "calendar": "NYSE",
    "dates": "2027-01-04 2027-03-01",
    "rates": "0.5% 1% 2%",
    "times": "3 4.5",
}
"""The units whose fields have no slider, each with an example for its box."""
_TITLES = KIND_TITLES | {"false": "No", "true": "Yes"}
_BOND_SECTIONS = (
    "",
    "Call",
    "Put",
    "Reset",
    "Coupons",
    "Default",
    "Market",
    "Dates",
    ON_THE_PAGE,
)
_MOST_BUTTONS = 3
_SELDOM_OPENED = ("Dates", "Model")  # These sections come last in the panel.
_GLOSSARY = {
    "barrier2": "touch-level",
    "window2": "window",
    "vol": "volatility",
    "observations": "fixings",
}
# A second level that suited the old choice may be impossible under the new one.
_CLEARS = {"kind": "barrier2", "direction": "barrier2"}


def control_fields(instrument: Instrument = OPTION) -> dict[str, Field]:
    """What each control of the panel sets, in the panel's order. `watch` is no field of a trade."""
    fields = instrument.fields()
    if instrument is BOND:
        order = sorted(fields.values(), key=lambda field: _BOND_SECTIONS.index(field.section))
        return {field.name: field for field in order}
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


def sections(instrument: Instrument = OPTION) -> dict[str, list[Field]]:
    """Group the controls' fields by heading. The fields under "" are always in view."""
    grouped: dict[str, list[Field]] = {"": []}
    for field in control_fields(instrument).values():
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
    is_a_box = field.default == "daily" or field.section == ON_THE_PAGE
    return not (field.choices or field.unit in _WITHOUT_SLIDER or is_a_box)


def panel(instrument: Instrument = OPTION) -> html.Aside:
    grouped = sections(instrument)
    always = grouped.pop("")
    grouped.pop(ON_THE_PAGE, None)
    reset = html.Button("Reset", id="app-reset", className="button")
    head = [
        html.Div([_preset_menu(instrument), reset], className="panel-row"),
        *(_control(field, instrument) for field in always if field.choices),
    ]
    sliders = [_control(field, instrument) for field in always if not field.choices]
    groups = [
        html.Div(head, className="panel-group"),
        html.Div(sliders, className="panel-group sliders"),
        *(_fold(section, fields, instrument) for section, fields in grouped.items()),
    ]
    scroll = html.Div(groups, id=f"panel-{instrument.name}", className="panel-scroll")
    return html.Aside(
        [
            html.Button("Contract and market", id="app-dock", **attributes(aria_expanded="true")),
            scroll,
            dcc.Store(id="panel-parts", data=_take_parts(scroll, instrument)),
            dcc.Store(id="presets", data=_preset_states(instrument)),
        ],
        id="app-panel",
        **attributes(aria_label="Contract and market"),
    )


def _take_parts(layout: Any, instrument: Instrument) -> dict[str, Any]:
    """Empty the controls that most readers never see. assets/core/panel.js refills them."""
    parts = {}
    for name, field in control_fields(instrument).items():
        is_seldom = name not in opening().texts or field.section in _SELDOM_OPENED
        if field.section not in ("", ON_THE_PAGE) if instrument is BOND else is_seldom:
            control = layout[f"control-{name}"]
            parts[control.id], control.children = control.children, None
    return parts


def panel_inputs() -> list[Input]:
    return [
        each
        for instrument in INSTRUMENTS.values()
        for name, field in control_fields(instrument).items()
        for each in (
            controls.choice_inputs(name)
            if field.choices
            else controls.number_inputs(name, slider=has_slider(field))
        )
    ]


def _fold(section: str, fields: list[Field], instrument: Instrument) -> html.Details:
    id = fold_id(section)
    summary = html.Summary([section, html.Span(id=f"{id}-summary", className="muted")])
    body = html.Div([_control(field, instrument) for field in fields], className="panel-group")
    return html.Details([summary, body], id=id, className="fold")


def _control(field: Field, instrument: Instrument) -> html.Div:
    name = field.name
    if not field.choices:
        help: Any = field.help
        if instrument is OPTION:
            anchor = glossary_anchor(name)
            help = page_link(help, "/learn", None, anchor, id=f"help-{name}", className="help")
        if example := _WITHOUT_SLIDER.get(field.unit):
            return controls.list_control(name, field.title, help, example, LONGEST_QUERY)
        return controls.number_control(name, field.title, help, has_slider(field))
    options = {word: choice_label(word) for word in field.choices}
    title = "What triggers it" if name == "kind" else field.title
    # Each model starts from parameters of its own.
    parameters = (each for model in FIELDS["model"].choices.values() for each in model.usual)
    clears = " ".join(parameters) if name == "model" else _CLEARS.get(name)
    named = attributes(data_clears=clears) if clears else {}
    return controls.choice_control(name, title, options, len(options) > _MOST_BUTTONS, **named)


def _preset_menu(instrument: Instrument) -> html.Div:
    options: list[Any] = []
    for group, presets in groupby(instrument.presets.items(), lambda item: item[1].group):
        options.append({"value": group, "label": group, "disabled": True})
        options += [{"value": key, "label": preset.title} for key, preset in presets]
    title = html.Span("Preset", id="title-presets", className="control-title")
    menu = controls.dropdown("app-presets", options, placeholder="Choose a preset…")
    return html.Div([title, menu], className="control menu")


@cache
def _preset_states(instrument: Instrument) -> dict[str, dict[str, str | None]]:
    cleared = dict.fromkeys(control_fields(instrument))
    return {
        key: cleared | open_link(preset.query, (), instrument).state
        for key, preset in instrument.presets.items()
    }
