"""From the terms in an option's link to the text of its controls."""

from collections.abc import Iterator

from dashboard.state.contract import Parsed, Texts, panel_fields, read_contract
from dashboard.state.number_text import box_text, read
from pricing import FIELDS, InvalidInputError
from pricing.book import is_empty, parse_field


def texts_of_link(terms: dict[str, str], dropped: list[str]) -> dict[str, str]:
    """The text of each control. A term that is wrong is left out, and `dropped` says why."""
    optional = [name for name, field in FIELDS.items() if not field.required]
    # The three named fields are required, but only some kinds have them.
    for name in (*optional, "direction", "barrier2", "lookback"):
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
