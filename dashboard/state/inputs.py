"""Everything that the browser sends of a page's state, checked."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dashboard.choices import PageChoice
from dashboard.state.contract import Contract, Parsed, Texts
from dashboard.state.instruments import OPTION, Instrument
from dashboard.state.link import LONGEST_QUERY, PIN, read_pin
from dashboard.state.number_text import from_box
from pricing import InvalidInputError

_MOST_KEYS = 100
# The reader's own closes, which no link holds, may be longer than a query.
_LONGEST = {"closes": 400_000}


@dataclass(frozen=True)
class Inputs:
    state: Texts
    parsed: Parsed
    pinned: Contract | None
    chosen: dict[str, Any]
    problems: dict[str, str]
    """What is wrong with each control, by its key."""
    spelled_out: Texts
    """The part of `state` that is to replace what the browser has."""


def checked_state(state: Any, name: str = "state") -> dict[str, str]:
    if (
        isinstance(state, dict)
        and len(state) <= _MOST_KEYS
        and all(
            isinstance(text, str) and len(text) <= _LONGEST.get(key, LONGEST_QUERY)
            for key, text in state.items()
        )
    ):
        return state
    raise InvalidInputError(name, f"{name} is not the text of the controls. Reload the page.")


def read_boxes(state: Texts, instrument: Instrument = OPTION) -> Parsed:
    return instrument.read({key: from_box(key, text) for key, text in state.items()})


def read_inputs(
    choices: Sequence[PageChoice[Any]], state: Texts, instrument: Instrument = OPTION
) -> Inputs:
    spelled_out: dict[str, str] = {}
    for choice in choices:
        spelled_out |= choice.spelled_out(state.get(choice.key, ""))
    state = {**state, **spelled_out}
    parsed = read_boxes(state, instrument)
    problems = dict(parsed.problems)
    chosen, pinned = {}, None
    for choice in choices:
        try:
            chosen[choice.key] = choice.read(state.get(choice.key, choice.default_text))
        except InvalidInputError as problem:
            problems[choice.key] = problem.message
    try:
        pinned = read_pin(state.get(PIN, ""), instrument)
    except InvalidInputError as problem:
        problems[PIN] = problem.message
    return Inputs(state, parsed, pinned, chosen, problems, spelled_out)
