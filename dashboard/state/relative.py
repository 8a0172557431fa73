"""Text that has a value only beside the rest of the record: a date, "daily" or "90%"."""

from pricing import calendar_named
from pricing.book import (
    BOOK_FIELDS,
    DATED,
    LEVEL_FIELDS,
    is_empty,
    list_items,
    looks_like_date,
    parse_date,
)

DATE_FIELDS = {name: field for name, field in BOOK_FIELDS.items() if field.section == "Dates"}
"""The fields about dates. The panel has a control for each, though no contract has them."""

REFERENCE = "reference_price"
"""The key with which a link gives the price that its levels in percent are shares of."""


def relative_text(name: str, text: str) -> str | None:
    """Return the standard spelling of text that depends on other fields, or else None."""
    if name in DATE_FIELDS and is_empty(text):
        return ""
    if name == "valuation_date" or (name in DATED and looks_like_date(text)):
        return str(parse_date(name, text))
    if name == "calendar":
        return calendar_named(text).name
    is_word = name == "observations" and text.replace(" ", "").isalpha()
    if is_word and not is_empty(text) and text.strip().lower() != "continuous":
        return text.strip().lower()
    is_share = name in LEVEL_FIELDS and text.strip().endswith("%")
    has_dates = name == "put_dates" and any(map(looks_like_date, list_items(text)))
    return text.strip() if is_share or has_dates or name == "closed_days" else None
