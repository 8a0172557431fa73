"""What the control panel shows for a state: the props of its components, by id."""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from dash import html

from dashboard.components import controls
from dashboard.components.controls import PropsById, attributes, props_button, set_button
from dashboard.components.panel import choice_label, fold_id, has_slider, sections
from dashboard.components.words import in_page_words
from dashboard.state.advice import offer_for, other_unit
from dashboard.state.contract import WATCH, Parsed, Texts, is_level, model_of, opening
from dashboard.state.link import preset_of
from dashboard.state.number_text import link_text
from dashboard.state.relative import DATE_FIELDS
from dashboard.state.scales import (
    Scale,
    allowed_range,
    excluded_by,
    level_order,
    narrowed,
    slider_scale,
    value_of,
)
from pricing import Field
from pricing.book import CALENDAR_DAYS, DATED_FIELDS, parse_date
from pricing.words import counted, duration, level

_USUAL_CLOSES = 60


@dataclass(frozen=True)
class Change:
    """The reader's last change. With no `key`, a link or a preset has set every control.

    While only sliders are moved, they keep the ranges of the state `basis`, so that moving one
    slider never moves another.
    """

    key: str | None = None
    by_slider: bool = False
    basis: Parsed | None = None


def panel_props(state: Texts, parsed: Parsed, change: Change) -> PropsById:
    problems = worded_problems(parsed, change.key)
    props: PropsById = {"app-advice": {"children": _advice(parsed, change)}}
    if parsed.contract:
        props["app-presets"] = {"value": preset_of(parsed.contract)}
    for section, fields in sections().items():
        for field in fields:
            name = field.name
            props[f"control-{name}"] = {"hidden": name not in parsed.texts}
            if name not in parsed.texts:
                continue
            message = controls.problem(problems.get(name, ""))
            message += _remarks(name, parsed)
            if field.choices:
                word = link_text(parsed.values.get(name, parsed.texts[name]))
                props |= controls.choice_props(name, word, message)
            else:
                implied = name == "lookback" and parsed.implies_lookback
                text = parsed.texts[name] if implied else state.get(name, parsed.texts[name])
                props |= _number(parsed.fields[name], text, message, parsed)
                if name in parsed.values and has_slider(field):
                    _add_slider(props, name, parsed, change)
                if name in DATED_FIELDS:
                    props[f"control-{name}"] |= attributes(data_dated=str(name in parsed.relative))
                if name == "lookback":
                    props["box-lookback"]["disabled"] = implied
        if section:
            props |= _fold(section, fields, parsed, change)
    return props


def worded_problems(parsed: Parsed, changed: str | None) -> dict[str, str]:
    """Reword each problem with the panel's labels. Crossed levels are blamed on the one changed."""
    values, fields = parsed.values, parsed.fields
    order = level_order(values) if "kind" in values and parsed.problems else None
    if order and all(name in values for name in order) and values[order[0]] > values[order[1]]:
        name, other = order if changed == order[0] else order[::-1]
        found, wanted = ("above", "below") if name == order[0] else ("below", "above")
        crossed = (
            f"{fields[name].title} is {level(values[name])}, {found} the "
            f"{fields[other].title.lower()} at {level(values[other])}. Put it at or {wanted} that."
        )
        return {k: text for k, text in parsed.problems.items() if k not in order} | {name: crossed}
    return {name: in_page_words(text, fields) for name, text in parsed.problems.items()}


def _number(field: Field, text: str, message: list[Any], parsed: Parsed) -> PropsById:
    name = field.name
    if name not in DATE_FIELDS and (meant := other_unit(name, text, parsed)):
        message = [*message, set_button(f"Did you mean {meant}?", **{name: meant})]
    if name in parsed.in_fixings and name in parsed.problems:
        message = [*message, *_counting_remedy(name, parsed)]
    props = controls.number_props(name, text, _reading(field, text, parsed), message)
    if field.same_as:
        props[f"box-{name}"]["placeholder"] = "same"
    return props | {
        f"title-{name}": attributes(children=field.title, data_symbol=field.symbol),
        f"help-{name}": {"children": field.help},
    }


def _remarks(name: str, parsed: Parsed) -> list[Any]:
    """Return the remarks under a control: the model's summary, or how the dates were read."""
    if name == "model":
        model = model_of(parsed.values)
        fixings = " It needs fixings, which are set under Clock." * model.needs_fixings
        return [html.Span(model.summary + fixings, className="remark")]
    remarks = date_remarks(parsed) if name == "valuation_date" else []
    if remarks and "maturity" in parsed.relative and "observations" not in parsed.relative:
        remarks.append(set_button("Fix daily", observations="daily", **{WATCH: "fixings"}))
    return remarks


def date_remarks(parsed: Parsed) -> list[Any]:
    """Return the remark under the valuation date: how dates were read, or a prompt for the next."""
    name, relative = "valuation_date", parsed.relative
    if not parsed.contract or name not in relative:
        return []
    if "maturity" not in relative:
        life = timedelta(round(CALENDAR_DAYS * parsed.values["maturity"]))
        expiry = str(min(parse_date(name, relative[name]), date.max - life) + life)
        remark = html.Span("Maturity now takes a date.", className="remark")
        return [remark, set_button(f"Expire on {expiry}", maturity=expiry)]
    return [html.Span(in_page_words(" ".join(parsed.notes), parsed.fields), className="remark")]


def _counting_remedy(name: str, parsed: Parsed) -> list[Any]:
    """A button that makes the contract count closes as the box does."""
    if name == "window" and parsed.implies_lookback and parsed.values.get("kind") != "rolling":
        return [set_button(f"Count {parsed.texts[name].strip()}", kind="rolling")]
    if parsed.texts.get(WATCH) == "continuous":
        return [set_button("Use fixings", **{WATCH: "fixings"})]
    return []


def _add_slider(props: PropsById, name: str, parsed: Parsed, change: Change) -> None:
    basis = change.basis if change.basis and name in change.basis.values else parsed
    closes = _in_closes(name, parsed)
    if closes is None:
        scale = slider_scale(name, basis.values)
        if parsed.contract:
            scale = narrowed(scale, *allowed_range(name, parsed.values))
    else:
        scale = _scale_in_closes(name, parsed, _in_closes(name, basis) or closes)
    props[f"control-{name}"] |= attributes(data_suffix=scale.suffix)
    slider = {"min": scale.low, "max": scale.high, "step": scale.step}
    slider["disabled"] = scale.low >= scale.high or (name == "lookback" and parsed.implies_lookback)
    slider["value"] = scale.place(value_of(name, parsed.values)) if closes is None else closes
    props[f"slider-{name}"] = slider


def _in_closes(name: str, parsed: Parsed) -> float | None:
    """A time as a number of fixings, if it was given as one, or if a day is a fixing."""
    if name in parsed.in_fixings:
        return float(parsed.in_fixings[name])
    return _in_daily_fixings(name, parsed)


def _scale_in_closes(name: str, parsed: Parsed, closes: float) -> Scale:
    """Return a slider that moves by one close, and keeps its box's suffix, such as "of 30"."""
    given, values = parsed.in_fixings.get(name), parsed.values
    suffix = "d" if given is None else f" of {given.of:.0f}" if given.of > 0 else " closes"
    if parsed.contract and excluded_by(name, values):
        return Scale(0, 0, 1, suffix)
    if name in DATED_FIELDS:
        return Scale(0, max(values.get("observations") or 0, closes), 1, suffix)
    most = _in_closes("lookback", parsed) if name == "window" and "lookback" in values else None
    least = int(name == "lookback" or " of " in suffix)
    return Scale(least, math.ceil(max(most or max(_USUAL_CLOSES, 2 * closes), closes)), 1, suffix)


def _in_daily_fixings(name: str, parsed: Parsed) -> float | None:
    """Return a clock's time as a number of fixings if they are daily, and otherwise None."""
    values, relative = parsed.values, parsed.relative
    daily = relative.get("observations") == "daily" and parsed.contract is not None
    if not daily or parsed.fields[name].unit != "years" or name == "maturity":
        return None
    life = values.get("maturity")
    return round(value_of(name, values) / life * values["observations"], 6) if life else None


def _reading(field: Field, text: str, parsed: Parsed) -> str:
    """The value with its unit, so that a 10 meant as days is seen to be 10 years."""
    values = parsed.values
    value = values.get(field.name)
    if value is None:
        return ""
    if field.unit == "prices":
        return counted(len(value), "close")
    if not value and "kind" in values and excluded_by(field.name, values):
        return "does not apply"
    if field.name == "maturity" and field.name in parsed.relative:
        return counted(round(CALENDAR_DAYS * value), "day")
    if field.name == "observations" and field.name in parsed.relative:
        return f"{value:,} in all"
    if "maturity" in parsed.relative and (fixings := _in_daily_fixings(field.name, parsed)):
        return counted(fixings, "fixing") if fixings % 1 == 0 else duration(value)
    if field.unit == "years":
        return duration(value)
    if field.unit == "rate":
        return "a year" if "%" in text else f"{100 * value:.6g}% a year"
    if field.name == "observations":
        return f"{duration(values['maturity'] / value)} apart" if values.get("maturity") else ""
    ratio = value / values["spot"] if "spot" in values and is_level(field) else 0
    if field.name != "spot" and 1e-3 < ratio < 1e3:
        return f"{ratio:.1%} of spot"
    return "in currency" if field.unit == "price" else ""


def _fold(section: str, fields: list[Field], parsed: Parsed, change: Change) -> PropsById:
    """Return the props of a folding section.

    Its heading lists the terms in it, and it opens for a problem or for a term that differs from
    the opening example's.
    """
    usual = opening()
    shown = [field for field in fields if field.name in parsed.texts]
    summary, used = [], False
    for field in shown:
        name, text = field.name, parsed.texts[field.name]
        differs = parsed.values.get(name, text) != usual.values.get(
            name, usual.texts.get(name, "false" if field.is_flag else field.default)
        )
        used |= differs
        if name in model_of(parsed.values).usual or (name, text) == (WATCH, "fixings"):
            continue
        if field.unit in ("date", "calendar"):
            summary += [parsed.relative[name]] if name in parsed.relative else []
        elif name == "paid_at":
            summary.append(f"At {text}")
        elif field.is_flag:
            summary += [field.title] if differs else []
        elif field.choices:
            summary.append(choice_label(text))
        elif not has_slider(field) and differs:
            summary.append(field.title)
        elif differs:
            summary.append(f"{field.title} {text}")
    fold: dict[str, Any] = {"hidden": not shown}
    faulty = any(field.name in parsed.problems for field in shown)
    if change.key is None or faulty or (used and change.key == "kind"):
        fold["open"] = used or faulty
    id = fold_id(section)
    return {id: fold, f"{id}-summary": {"children": " · ".join(summary)}}


def _advice(parsed: Parsed, change: Change) -> list[Any] | None:
    offer = parsed.contract and not change.by_slider and offer_for(parsed.contract, change.key)
    if not offer:
        return None
    return [
        html.P(offer.finding),
        set_button(offer.button, **offer.changes),
        props_button("Leave it", "app-advice", {"children": None}),
    ]
