"""What the control panel shows for a convertible bond: the props of its components, by id."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dashboard.components import controls
from dashboard.components.controls import PropsById, attributes, set_button
from dashboard.components.panel import fold_id, has_slider, sections
from dashboard.components.panel_props import Change, date_remarks, worded_problems
from dashboard.state.bond import ON_THE_PAGE
from dashboard.state.bond_scales import bond_slider
from dashboard.state.contract import Parsed, Texts
from dashboard.state.instruments import BOND
from dashboard.state.link import preset_of
from dashboard.state.number_text import box_text, is_bare, read
from pricing import BOND_FIELDS, Field
from pricing.analytics import CLAUSES
from pricing.words import counted, duration, level, share

_USUAL_CLAUSES: dict[str, dict[str, str]] = {
    "call": {"call_window": "15 of 30", "call_barrier": "130%"},
    "put": {"put_window": "30 closes", "put_barrier": "70%"},
    "reset": {"reset_window": "15 of 30", "reset_barrier": "85%", "reset_probability": "10%"},
}
_PLACEHOLDERS = {"call_watch_from": "same", "redemption": "usual"}
_WITHOUT_A_WINDOW = {"call_price", "call_from", "call_probability", "put_dates", "put_price"}


def bond_panel_props(state: Texts, parsed: Parsed, change: Change) -> PropsById:
    problems = worded_problems(parsed, change.key)
    props: PropsById = {"app-advice": {"children": None}}
    if parsed.contract:
        props["app-presets"] = {"value": preset_of(parsed.contract, BOND)}
    for section, fields in sections(BOND).items():
        for field in fields:
            name = field.name
            text = state.get(name, parsed.texts[name])
            message = controls.problem(problems.get(name, "")) + _offers(field, text, parsed)
            props |= controls.number_props(name, text, _reading(field, parsed), message)
            is_wide = name in parsed.relative and field.unit == "years"
            props[f"control-{name}"] = attributes(data_dated=str(is_wide))
            props[f"control-{name}"]["hidden"] = not (name in problems or _applies(field, parsed))
            if has_slider(field):
                props[f"title-{name}"] = attributes(data_symbol=field.symbol)
                props[f"box-{name}"]["placeholder"] = _placeholder(field, parsed)
                _add_slider(props, name, parsed, change)
        if section not in ("", ON_THE_PAGE):
            fold = fold_id(section)
            props[f"{fold}-summary"] = {"children": _summary(section, fields, parsed)}
            if any(field.name in problems for field in fields):
                props[fold] = {"open": True}
    return props


def _applies(field: Field, parsed: Parsed) -> bool:
    """Whether to show a field. A clause's further terms need a window, or a value of their own."""
    clause, _, part = field.name.partition("_")
    if clause not in CLAUSES or part == "window" or field.name in _WITHOUT_A_WINDOW:
        return True
    is_given = parsed.texts[field.name].strip() != box_text(field.name, field.default)
    return is_given or bool(parsed.texts[f"{clause}_window"].strip())


def _placeholder(field: Field, parsed: Parsed) -> str:
    if field.name == "call_price" and parsed.values.get("call_window"):
        return "100"
    return _PLACEHOLDERS.get(field.name, "none")


def _add_slider(props: PropsById, name: str, parsed: Parsed, change: Change) -> None:
    basis = change.basis if change.basis and change.basis.contract else parsed
    if not basis.contract or name in parsed.problems:
        return
    scale, _ = bond_slider(name, basis.values)
    _, place = bond_slider(name, basis.values | parsed.values)
    props[f"control-{name}"] |= attributes(data_suffix=scale.suffix)
    ends = {"min": scale.low, "max": scale.high, "step": scale.step}
    props[f"slider-{name}"] = ends | {"value": place, "disabled": scale.low >= scale.high}


def _offers(field: Field, text: str, parsed: Parsed) -> list[Any]:
    """Buttons that add or remove a whole clause, or mend a value that was hardly meant."""
    name, value = field.name, parsed.values.get(field.name)
    if field.unit == "window":
        clause = name.removesuffix("_window")
        terms = [each for each in BOND_FIELDS.values() if each.name.startswith(clause)]
        if not (text.strip() or parsed.texts[f"{clause}_barrier"].strip()):
            return [set_button(f"Add a {clause} that counts closes", **_USUAL_CLAUSES[clause])]
        cleared = {each.name: box_text(each.name, each.default) for each in terms}
        return [set_button(f"Remove the {clause}", **cleared)]
    if field.unit in ("rate", "rates") and is_bare(text) and value and read(name, text):
        smallest = 0.011 if field.limit.high >= 0.9 and name != "spread" else 0.0025
        meant = box_text(name, read(name, text))
        if abs(value) < smallest:
            return [set_button(f"Did you mean {meant}?", **{name: meant})]
    return date_remarks(parsed) if name == "valuation_date" else []


def _reading(field: Field, parsed: Parsed) -> str:
    """The value in other terms, so that a slip in its unit can be seen."""
    name, values = field.name, parsed.values
    value, conversion = values.get(name), values.get("conversion_price")
    if value is None or field.unit in ("window", "count"):
        return ""
    if field.unit in ("prices", "times"):
        return counted(len(value), "close" if field.unit == "prices" else "date")
    if field.unit == "rates":
        return f"{len(value)} years" if np.ndim(value) else f"{share(value)} a year"
    if field.unit == "share":
        return f"{level(round(value * conversion, 8))} a share" if conversion else ""
    if field.unit == "years":
        return duration(value) if value else "today"
    if field.unit == "rate":
        unit = "a year" if name in ("vol", "rate", "dividend", "spread") else ""
        return unit if "%" in parsed.texts[name] else f"{share(value)} {unit}".strip()
    if name == "spot":
        return f"parity {100 * value / conversion:,.1f}" if conversion else ""
    return "a share" if name == "conversion_price" else "per 100 of face"


def _summary(section: str, fields: list[Field], parsed: Parsed) -> str:
    """Return the summary of a section's terms that its heading shows while it is folded."""
    values: Mapping[str, Any] = parsed.values
    clause = section.lower()
    if clause in CLAUSES:
        window, barrier = values.get(f"{clause}_window"), values.get(f"{clause}_barrier")
        parts = [f"{window} at {share(barrier)}"] if window and barrier else []
        if clause == "call" and not window and values.get("call_price"):
            parts.append(f"At {level(values['call_price'])}")
        if clause == "put" and values.get("put_dates"):
            parts.append(counted(len(values["put_dates"]), "date"))
        return " · ".join(parts) or "None"
    if section == BOND_FIELDS["coupon"].section:
        rates = np.atleast_1d(values.get("coupon", ()))
        return " to ".join(dict.fromkeys(map(share, rates[[0, -1]]))) if rates.any() else "None"
    return " · ".join(
        parsed.relative.get(name, "")
        if field.unit in ("date", "calendar")
        else f"{field.title} {parsed.texts[name]}"
        if has_slider(field)
        else field.title
        for field in fields
        if parsed.texts[name := field.name].strip() != box_text(name, field.default)
    )
