"""The link: the trade record, the pin and a page's own choices, as a query."""

import reprlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, urlencode

from dashboard.choices import Choice, PageChoice, Toggle
from dashboard.state.contract import Contract, Parsed, Texts, opening, panel_fields, read_contract
from dashboard.state.number_text import box_text, link_text, read
from dashboard.state.relative import DATE_FIELDS, REFERENCE
from pricing import FIELDS, InvalidInputError, Market, Option, to_record
from pricing.book import field_named, is_empty, parse_field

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


def read_pin(text: str) -> Contract | None:
    """The contract that the text of `pin` holds, or None if it is empty."""
    if not text:
        return None
    terms = dict(parse_qsl(text[:LONGEST_QUERY]))
    contract = read_contract(terms).contract
    if contract is None or not terms or not terms.keys() <= {*FIELDS, *DATE_FIELDS}:
        raise InvalidInputError(PIN, "pin is not a contract. Pin it again.")
    return contract


def written_links(
    contract: Contract, state: Texts, choices: Sequence[PageChoice[Any]], panel: bool
) -> dict[str, str]:
    """The queries of the contract alone, of what every page shares, and of this page's view."""
    terms = contract_query(contract.option, contract.market, contract.dated)
    pin = urlencode({PIN: state[PIN]}) if state.get(PIN) else ""
    own = {
        c.key: state[c.key] for c in choices if state.get(c.key, c.default_text) != c.default_text
    }
    shared = [terms if panel or contract.dated or contract != opening().contract else "", pin]
    return {
        "contract": terms,
        "shared": "&".join(filter(None, shared)),
        "page": "&".join(filter(None, [*shared, urlencode(own)])),
    }


def open_link(query: str, choices: Sequence[PageChoice[Any]] = ()) -> Opened:
    """Read any query at all. What is absent or dropped is taken from the example."""
    dropped: list[str] = []
    if len(query) > LONGEST_QUERY:
        dropped.append(f"Everything after the first {LONGEST_QUERY:,} characters.")
        query = query[:LONGEST_QUERY].rpartition("&")[0]
    own = {choice.key: choice for choice in (*choices, *DISPLAY)}
    given = _by_key(query, [*own, PIN], dropped)
    terms = {key: text for key, text in given.items() if key not in (*own, PIN)}
    for key in terms.keys() - {*FIELDS, *DATE_FIELDS, REFERENCE}:
        dropped.append(f"{key} is read only in a book.")
        del terms[key]
    state = _contract_texts(terms, dropped) | {c.key: c.default_text for c in choices}
    for key, text in given.items():
        try:
            if key in own:
                own[key].read(text)
            if (key in own and key in state) or (key == PIN and read_pin(text)):
                state[key] = text
        except InvalidInputError as problem:
            dropped.append(problem.message)
    if len(dropped) > _MOST_NOTES:
        dropped[_MOST_NOTES:] = [f"And {len(dropped) - _MOST_NOTES} more."]
    return Opened(state, dropped)


def _by_key(query: str, own_keys: Sequence[str], dropped: list[str]) -> dict[str, str]:
    given: dict[str, str] = {}
    for name, text in parse_qsl(query, keep_blank_values=True):
        key = name if name in own_keys else field_named(name)
        if key is None:
            dropped.append(f"{reprlib.repr(name)} is not a setting of this page.")
        elif given.setdefault(key, text) != text:
            dropped.append(f"{key} is given twice. The first value was kept.")
    return given


def _contract_texts(terms: dict[str, str], dropped: list[str]) -> dict[str, str]:
    optional = [name for name, field in FIELDS.items() if not field.required]
    for name in (*optional, "direction", "barrier2", "lookback"):  # which only some kinds have
        if _says_nothing(name, terms.get(name)):
            terms.pop(name, None)
    while (parsed := read_contract(terms)).contract is None:
        blamed = parsed.problems.keys() & terms.keys()
        wrong = blamed or parsed.relative.keys() & terms.keys() or terms.keys()
        dropped.extend(parsed.problems.values())
        terms = {name: text for name, text in terms.items() if name not in wrong}
    dropped.extend(_unused(terms, parsed))
    exact = {n: box_text(n, v) for n, v in parsed.values.items() if n not in parsed.in_fixings}
    texts = parsed.texts | exact | dict(parsed.contract.dated)
    return {key: text for key, text in texts.items() if key in panel_fields() or key not in FIELDS}


def _unused(terms: Texts, parsed: Parsed) -> Iterator[str]:
    """A sentence for each term of the link that the contract does not have."""
    for name, text in terms.items():
        if name not in FIELDS:
            continue
        default = FIELDS[name].default
        at_default = default is not None and read(name, text) == default
        if name not in parsed.values and not is_empty(text) and not at_default:
            owner = parsed.values["payoff" if name in ("right", "strike") else "kind"]
            if FIELDS[name].section == FIELDS["model"].section:
                owner = parsed.values["model"]
            article = "an" if owner == "average" else "a"
            yield f"{name} does not apply to {article} {owner} contract."
        elif name == "lookback" and parsed.implies_lookback and text != parsed.texts[name]:
            yield f"lookback is taken from the window, {parsed.texts['window']}."


def _says_nothing(name: str, text: str | None) -> bool:
    try:
        return parse_field(name, text) is None
    except InvalidInputError:
        return False
