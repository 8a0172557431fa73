"""What the History page's controls show: suggested values, and ranges that suit the history."""

from collections.abc import Mapping
from typing import Any

from dashboard.components import attributes, set_button
from dashboard.components.controls import PropsById
from dashboard.pages.history import choices
from dashboard.pages.history.samples import SAMPLES
from dashboard.pages.history.study import REALISED_OVER, ClauseHistory
from dashboard.state.number_text import plain_text
from dashboard.state.scales import round_step, rounded_out
from pricing.book import price_text
from pricing.words import counted

_USUAL_CLOSES = 60


def control_props(chosen: Mapping[str, Any]) -> PropsById:
    props = {
        f"history-{key}": attributes(aria_pressed=str(chosen.get("sample") == key).lower())
        for key in SAMPLES
    }
    study = ClauseHistory.of(chosen)
    props["history-body"] = {"hidden": study is None}
    props["history-absent"] = {"hidden": study is not None}
    props["history-file"] = {"hidden": chosen.get("sample") != choices.OWN}
    if study is None:
        return props
    props["history-bond"] = {"hidden": study.references is None}
    props["history-body"] |= attributes(data_barrier=str(study.has_barrier))
    unsuggested = (choices.CONVERSION, *([] if study.has_barrier else [choices.LEVEL]))
    for choice in (*choices.OF_THE_CLAUSE, *choices.OF_THE_OUTLOOK):
        if choice.key in chosen and chosen[choice.key] is None and choice not in unsuggested:
            value = study[choice.key]
            part = "choice" if choice in (choices.CLAUSE, choices.SIDE, choices.MARKET) else "box"
            text = plain_text(value) if isinstance(value, float) else str(value)
            props[f"{part}-{choice.key}"] = {"value": text}
    averaged = study["clause"] == "average"
    props["title-needed"] = {"children": "Closes averaged" if averaged else choices.NEEDED.label}
    props["title-side"] = {"children": "The average is" if averaged else choices.SIDE.label}
    props["control-among"] = {"hidden": study["clause"] != "rolling"}
    props["control-level"] = attributes(data_suffix="%" if study.percent else "")
    return props | _sliders(study, chosen) | _readings(study)


def _sliders(study: ClauseHistory, chosen: Mapping[str, Any]) -> PropsById:
    low, high = float(study.closes.min()), float(study.closes.max())
    margin = max(0.1 * (high - low), 0.03 * high)
    step = round_step((high - low + 2 * margin) / 150)
    ends = {"level": (*rounded_out(max(low - margin, step), high + margin, step), step)}
    ends |= dict.fromkeys(("needed", "among"), (1, _USUAL_CLOSES, 1))
    values = {key: study[key] for key in ends}
    if study.percent:
        ends["level"], values["level"] = (30, 200, 1), study.percent
    for key in ("start", "today"):  # in days since 1970
        ends[key] = int(study.days[0].astype(int)), int(study.days[-1].astype(int)), 1
        values[key] = int(study.given.get(key, study[key]).astype(int))
    return {
        f"slider-{key}": {"min": first, "max": last, "step": step, "disabled": first == last}
        | ({"value": min(max(values[key], first), last)} if key in chosen else {})
        for key, (first, last, step) in ends.items()
    }


def _readings(study: ClauseHistory) -> PropsById:
    share = study["level"] / study.closes[study.now]
    level = price_text(study["level"], 6) if study.percent else f"{share:.1%} of spot"
    readings = {"level": level if study.has_barrier and share < 100 else ""}
    readings["conversion"] = "for a barrier in %"
    if study.references is not None:
        readings["conversion"] = f"{price_text(study.reference)} today"
    for key in ("start", "today"):
        moved = study.given.get(key, study[key]) != study[key]
        readings[key] = f"close of {study[key].item():%d %b}" if moved else ""
    measured = f"realised over {counted(min(study.now, REALISED_OVER), 'day')}"
    own = "own_vol" in study.given
    readings["own_vol"] = "% a year" if own else f"%, {measured if study.realised else 'assumed'}"
    props: PropsById = {f"reading-{key}": {"children": text} for key, text in readings.items()}
    if own and study.realised:
        back = set_button(f"Use the realised {study.realised:g}%", own_vol="")
        props["message-own_vol"] = {"children": [back]}
    return props
