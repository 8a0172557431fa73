"""The control panel that the pages share: its layout, and what it shows for a state."""

import json
from collections.abc import Mapping
from functools import cache
from typing import Any

from dash import html

from dashboard import markup
from dashboard.components import page_link
from dashboard.contract import PANEL_KEYS, WATCH, Contract, Reading, read_contract
from dashboard.link import open_link
from dashboard.markup import attributes
from dashboard.presets import PRESETS
from dashboard.scales import slider_scale
from dashboard.terms import DURATIONS, LEVELS, RATES, TERMS, term
from dashboard.words import KIND_TITLES, duration

_BUTTONS = {
    "right": ("Call or put", {"call": "Call", "put": "Put"}),
    "direction": ("Side on which the clock runs", {"down": "Down", "up": "Up"}),
    "knock": ("Knock out or in", {"out": "Out", "in": "In"}),
    WATCH: ("Monitoring", {"continuous": "Continuous", "fixings": "Fixings"}),
    "exercise": ("Exercise", {"european": "European", "american": "American"}),
}
# A second level that suited the old choice may be impossible under the new one.
_CLEARS = {"kind": ["barrier2"], "direction": ["barrier2"]}


def panel() -> html.Aside:
    def buttons(*keys: str) -> html.Div:
        controls = [markup.buttons_control(key, *_BUTTONS[key]) for key in keys]
        return html.Div(controls, className="panel-row")

    reset = html.Button("Reset", className="button", **attributes(data_action="reset"))
    contract = [
        html.Div([_preset_menu(), reset], className="panel-row"),
        markup.menu_control("kind", "What triggers it", KIND_TITLES),
        buttons("right", "direction", "knock"),
    ]
    sliders = [_number(name) for name in TERMS if name not in ("elapsed", "observations")]
    details = [buttons(WATCH, "exercise"), _number("observations"), _number("elapsed")]
    groups = [
        html.Div(contract, className="panel-group"),
        html.Div(sliders, className="panel-group sliders"),
        html.Div(details, className="panel-group detail"),
    ]
    dock = attributes(data_action="expand", aria_expanded="true")
    return html.Aside(
        [
            html.Button("Contract and market", id="app-dock", **dock),
            html.Div(groups, className="panel-scroll"),
        ],
        id="app-panel",
        **attributes(aria_label="Contract and market"),
    )


def _number(name: str) -> html.Div:
    words = TERMS[name]
    title = [html.Span(words.title, className="control-name"), html.Var(words.symbol)]
    help = page_link(html.Span(words.help), "/learn", anchor=words.anchor)
    return markup.number_control(name, words.name, title, help)


def _preset_menu() -> html.Select:
    groups: dict[str, list[html.Option]] = {}
    for key, preset in PRESETS.items():
        terms = dict.fromkeys(PANEL_KEYS) | open_link(preset.query).state
        option = html.Option(preset.title, value=key, **attributes(data_terms=json.dumps(terms)))
        groups.setdefault(preset.group, []).append(option)
    return html.Select(
        [
            html.Option("Choose a preset…", value="", disabled=True),
            *(html.Optgroup(options, label=group) for group, options in groups.items()),
        ],
        id="app-presets",
        **attributes(aria_label="Preset"),
    )


def preset_of(contract: Contract) -> str:
    """The key of the preset that is this contract, or "" if none is."""
    return _preset_keys().get(contract, "")


@cache
def _preset_keys() -> dict[Contract | None, str]:
    return {read_contract(open_link(p.query).state).contract: key for key, p in PRESETS.items()}


def panel_fields(reading: Reading) -> dict[str, dict[str, Any]]:
    """For each control: whether it is hidden, its problem, and what its text was read as."""
    return {
        key: _field(key, reading) if key in reading.texts else {"hidden": True}
        for key in PANEL_KEYS
    }


def _field(key: str, reading: Reading) -> dict[str, Any]:
    shown: dict[str, Any] = {"message": reading.problems.get(key, "")}
    if key not in TERMS:
        return shown | {"clears": _CLEARS.get(key, [])}
    words = term(key, reading.values.get("kind", ""))
    shown |= {"title": words.title, "symbol": words.symbol, "help": words.help}
    if key == "window2":
        shown["placeholder"] = "same"
    if key in reading.values:
        shown["reading"] = _meaning(key, reading.values)
        shown["slider"] = slider_scale(key, reading.values)
    return shown


def _meaning(name: str, values: Mapping[str, Any]) -> str:
    """The value with its unit, so that a 10 meant as days is seen to be 10 years."""
    value = values[name]
    if value is None:
        return ""
    if name in DURATIONS:
        return duration(value)
    if name in RATES:
        return "a year" if abs(value) < 0.2 or name == "vol" else f"{value:.0%} a year"
    if name == "observations":
        return f"{duration(values['maturity'] / value)} apart" if values.get("maturity") else ""
    if name in LEVELS[1:] and 1e-3 < (ratio := value / values.get("spot", value * 1e9)) < 1e3:
        return f"{ratio:.1%} of spot"
    return "in currency"
