"""The server's reading of the controls, which comes back with the first request of each change."""

from typing import Any

from dashboard.components.bond_panel import bond_panel_props
from dashboard.components.controls import PropsById
from dashboard.components.panel import control_fields
from dashboard.components.panel_props import Change, panel_props
from dashboard.page import Page
from dashboard.state.inputs import Inputs
from dashboard.state.instruments import BOND, OPTION
from dashboard.state.link import PIN, written_links

_PANEL_PROPS = {OPTION: panel_props, BOND: bond_panel_props}


def form(page: Page, inputs: Inputs, change: Change) -> dict[str, Any]:
    """Return the controls' props, suggested text for absent keys, and the record and its links."""
    parsed, state = inputs.parsed, inputs.state
    props = _PANEL_PROPS[page.instrument](state, parsed, change) if page.panel else {}
    props |= choice_props(page, inputs)
    # The slider may have moved again since this request, so its value is not sent back.
    if change.by_slider:
        props.get(f"slider-{change.key}", {}).pop("value", None)
    absent = (parsed.texts.keys() & control_fields(page.instrument).keys()) - state.keys()
    absent |= {"lookback"} & parsed.texts.keys() if parsed.implies_lookback else set()
    suggested = {key: parsed.texts[key] for key in absent} | dict(inputs.spelled_out)
    shown = {"props": props, "suggested": suggested}
    if parsed.contract is None or PIN in inputs.problems:
        return shown | {"valid": False}
    linked = [
        choice for choice in page.choices if choice.linked and choice.key not in inputs.problems
    ]
    links = written_links(parsed.contract, state, linked, page.panel)
    record = None if parsed.contract.is_bond else parsed.contract.record
    return shown | {"valid": True, "contract": record, "links": links}


def choice_props(page: Page, inputs: Inputs) -> PropsById:
    props: PropsById = {}
    for choice in page.choices:
        text = inputs.state.get(choice.key, choice.default_text)
        props |= choice.props(text, inputs.problems.get(choice.key, ""))
    for id, further in page.control_props(inputs.chosen).items() if page.control_props else ():
        props[id] = props.get(id, {}) | further
    return props
