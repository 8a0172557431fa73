"""What the page asks for: the file that the browser holds, and how to read and price it."""

from dataclasses import replace
from itertools import islice
from typing import Any

from werkzeug.datastructures import MultiDict

from dashboard.api.options import EVERY_METHOD, Options, read_query
from dashboard.callbacks.uploads import allowance, decoded
from dashboard.choices import Choice, Toggle
from dashboard.components.words import method_title
from dashboard.pages.book.readings import MOST_MENUS, TERMS
from dashboard.server import Busy
from pricing import AUTO, InvalidInputError, PricingError
from pricing.book import Instructions, Remedies

METHOD = Choice(
    "method",
    "Method",
    {AUTO: "Best for each trade", **{name: method_title(name) for name in EVERY_METHOD}},
    menu=True,
)
DAYS = Choice("days", "Days in a year", {days: days for days in ("252", "360", "365")})
GREEKS = Toggle("greeks", "Greeks")
STRICT = Toggle("strict", "Refuse doubtful rows")
CHOICES = (METHOD, DAYS, GREEKS, STRICT)

ASKED = {
    "file": ("book-file", "data"),
    "mapped": ("book-mapping", "data"),
    **{choice.key: (f"choice-{choice.key}", "value") for choice in CHOICES},
    "terms": ("book-terms", "data"),
}
_REMEDIES = Remedies(
    "“{field}” in the column's menu, under Columns", *["its box under Columns"] * 2
)


def mapping_for(mapped: Any, name: Any) -> dict[str, str]:
    """Return the mapping in a Store's data if it was made for the file `name`, or else {}."""
    mapping = mapped.get("mapping") if isinstance(mapped, dict) else None
    if not isinstance(mapping, dict) or mapped.get("name") != name:
        return {}
    return {key: str(target) for key, target in islice(mapping.items(), MOST_MENUS)}


def file_name(file: Any) -> str:
    return str(file.get("name"))[:200] if isinstance(file, dict) else "The file"


def read_request(
    file: Any, mapped: Any, method: Any, days: Any, greeks: Any, strict: Any, terms: Any
) -> tuple[bytes, Options]:
    """The file's content, and its options. The arguments are the values of `ASKED`."""
    limit = allowance()
    contents = file.get("contents") if isinstance(file, dict) else ""
    content = decoded(contents)
    if contents is None or len(content) > limit.body_bytes:
        raise InvalidInputError("size", f"{file_name(file)} is too large. {limit.too_large}")
    query = {
        "method": METHOD.read(str(method)),
        "days_per_year": DAYS.read(str(days)),
        "greeks": "1" if greeks else "0",
    }
    given = mapping_for(terms, file_name(file))
    defaults = {name: text for name, text in given.items() if text and name in TERMS}
    instructions = Instructions(
        mapping_for(mapped, file_name(file)), defaults, bool(strict), _REMEDIES
    )
    return content, replace(read_query(MultiDict(query)), instructions=instructions)


def refusal(file: Any, problem: PricingError | Busy) -> str:
    if getattr(problem, "field", None) == "size":
        return str(problem)
    return f"{file_name(file)} was not priced. {getattr(problem, 'description', problem)}"
