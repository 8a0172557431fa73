"""The link: the trade record, the pin and a page's own choices, as a query."""

import reprlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any
from urllib.parse import parse_qsl, urlencode

from dashboard.choices import Choice, PageChoice, Toggle
from dashboard.state.contract import Contract, Texts, opening
from dashboard.state.instruments import OPTION, Instrument
from dashboard.state.number_text import link_text
from dashboard.state.relative import DATE_FIELDS, REFERENCE
from pricing import InvalidInputError, Market, Option, to_record
from pricing.book import field_named

PIN = "pin"
DISPLAY: tuple[PageChoice[Any], ...] = (
    Choice("theme", "Theme", {"light": "Light", "dark": "Dark"}),
    Toggle("present", "Presentation"),
)
LONGEST_QUERY = 4000
_MOST_NOTES = 8


@dataclass(frozen=True)
class Opened:
    """What could be kept of a link, and a sentence for each part that was dropped."""

    state: dict[str, str]
    dropped: list[str]


def contract_query(option: Option, market: Market, dated: Texts | None = None) -> str:
    """The trade record as a query, in plain decimals that read back exactly, or with its dates."""
    record = {name: link_text(value) for name, value in to_record(option, market).items()}
    return urlencode({**record, **(dated or {})})


def query_of(contract: Contract) -> str:
    if contract.is_bond:
        return urlencode(contract.dated)
    return contract_query(contract.option, contract.market, contract.dated)


def read_pin(text: str, instrument: Instrument = OPTION) -> Contract | None:
    """The contract that the text of `pin` holds, or None if it is empty."""
    if not text:
        return None
    terms = dict(parse_qsl(text[:LONGEST_QUERY]))
    contract = instrument.read(terms).contract
    if contract is None or not terms or not terms.keys() <= _linked(instrument):
        raise InvalidInputError(PIN, "pin is not a contract. Pin it again.")
    return contract


def _linked(instrument: Instrument) -> set[str]:
    return {*instrument.schema.terms, *DATE_FIELDS}


def written_links(
    contract: Contract, state: Texts, choices: Sequence[PageChoice[Any]], panel: bool
) -> dict[str, str]:
    """The queries of the contract alone, of what every page shares, and of this page's view."""
    terms = query_of(contract)
    pin = urlencode({PIN: state[PIN]}) if state.get(PIN) else ""
    own = {
        c.key: state[c.key] for c in choices if state.get(c.key, c.default_text) != c.default_text
    }
    shared = [terms if panel or contract.dated or contract != opening().contract else "", pin]
    return {
        "contract": terms,
        "shared": "&".join(filter(None, shared)),
        "own": urlencode(own),
        "page": "&".join(filter(None, [*shared, urlencode(own)])),
    }


def open_link(
    query: str, choices: Sequence[PageChoice[Any]] = (), instrument: Instrument = OPTION
) -> Opened:
    """Read any query, however damaged. Terms that are absent or dropped come from the example."""
    dropped: list[str] = []
    if len(query) > LONGEST_QUERY:
        dropped.append(f"Everything after the first {LONGEST_QUERY:,} characters.")
        query = query[:LONGEST_QUERY].rpartition("&")[0]
    own = {choice.key: choice for choice in (*choices, *DISPLAY)}
    given = _by_key(query, [*own, PIN], instrument, dropped)
    terms = {key: text for key, text in given.items() if key not in (*own, PIN)}
    for key in sorted(terms.keys() - _linked(instrument) - {REFERENCE}):
        dropped.append(f"{key} is read only in a book.")
        del terms[key]
    state = instrument.texts_of_link(terms, dropped) | {c.key: c.default_text for c in choices}
    for key, text in given.items():
        try:
            if key in own and not own[key].spelled_out(text):
                own[key].read(text)
            if (key in own and key in state) or (key == PIN and read_pin(text, instrument)):
                state[key] = text
        except InvalidInputError as problem:
            dropped.append(problem.message)
    if len(dropped) > _MOST_NOTES:
        dropped[_MOST_NOTES:] = [f"And {len(dropped) - _MOST_NOTES} more."]
    return Opened(state, dropped)


def _by_key(
    query: str, own_keys: Sequence[str], instrument: Instrument, dropped: list[str]
) -> dict[str, str]:
    given: dict[str, str] = {}
    for name, text in parse_qsl(query, keep_blank_values=True):
        key = name if name in own_keys else field_named(name, instrument.schema)
        if key is None:
            dropped.append(f"{reprlib.repr(name)} is not a setting of this page.")
        elif given.setdefault(key, text) != text:
            dropped.append(f"{key} is given twice. The first value was kept.")
    return given


def preset_of(contract: Contract, instrument: Instrument = OPTION) -> str | None:
    """The key of the preset that is this contract, if one is."""
    return _preset_keys(instrument).get(contract)


@cache
def _preset_keys(instrument: Instrument) -> dict[Contract | None, str]:
    return {
        instrument.read(open_link(preset.query, (), instrument).state).contract: key
        for key, preset in instrument.presets.items()
    }
