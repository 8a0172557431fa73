"""Everything that the browser sends for a page, checked."""

from dataclasses import dataclass
from typing import Any

from dashboard.contract import Contract, Reading, State, read_contract
from dashboard.link import PIN, read_pin, written_links
from dashboard.page import Page
from dashboard.panel import panel_fields, preset_of
from dashboard.python_code import python_code
from pricing import InvalidInputError


@dataclass(frozen=True)
class Inputs:
    page: Page
    state: State
    reading: Reading
    pinned: Contract | None
    chosen: dict[str, Any]
    problems: dict[str, str]
    """What is wrong with each control, by its key."""

    def controls(self) -> dict[str, Any]:
        """What the browser needs to show the controls, and to write the link."""
        own = {
            c.key: c.shown(self.chosen[c.key])
            if c.key in self.chosen
            else {"message": self.problems[c.key]}
            for c in self.page.choices
        }
        suggested = {key: text for key, text in self.reading.texts.items() if key not in self.state}
        shown = {"fields": panel_fields(self.reading) | own, "suggested": suggested}
        contract = self.reading.contract
        if contract is None or self.problems:
            return shown | {"valid": False}
        return shown | {
            "valid": True,
            "links": written_links(contract, self.state, self.page.choices, self.page.panel),
            "preset": preset_of(contract),
            "python": python_code(contract.option, contract.market),
        }


def read_inputs(page: Page, state: State) -> Inputs:
    reading = read_contract(state)
    problems = dict(reading.problems)
    chosen, pinned = {}, None
    for choice in page.choices:
        try:
            chosen[choice.key] = choice.read(state.get(choice.key, choice.default_text))
        except InvalidInputError as problem:
            problems[choice.key] = problem.message
    try:
        pinned = read_pin(state.get(PIN, ""))
    except InvalidInputError as problem:
        problems[PIN] = problem.message
    return Inputs(page, state, reading, pinned, chosen, problems)
