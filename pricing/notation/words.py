"""The terms that words give: "Down-and-Out Call", "PDOC", "daily" or "向下敲出看涨"."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from pricing.notation.vocabulary import FILLERS, WORDS, spellings

LONGEST_NAME = 60


def normalized(name: object) -> str:
    """Return `name` without case, spaces or punctuation."""
    return _normalized(str(name)[:LONGEST_NAME])


@lru_cache(maxsize=1024)
def _normalized(text: str) -> str:
    return re.sub(r"[^\w%]|_", "", unicodedata.normalize("NFKC", text).casefold())


def words_of(name: object) -> list[str]:
    """Split a heading such as "strikePrice_usd (%)" into its words, in lower case."""
    text = unicodedata.normalize("NFKC", str(name)[:LONGEST_NAME])
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?=[天月年]数)", " ", text.replace("p.a", "pa"))
    return re.findall(r"[^\W_]+|%", text.casefold())


_MEANINGS: dict[str, tuple[str, str] | None] = {
    normalized(spelling): (field, word)
    for field, choices in WORDS.items()
    for word, listed in choices.items()
    for spelling in spellings(listed)
} | dict.fromkeys(map(normalized, spellings(FILLERS)))
_KNOWN = re.compile("|".join(sorted(_MEANINGS, key=len, reverse=True)))
# PDOC is a Parisian down-and-out call. The P of PDO is left out, since it may stand for put.
_CODE = re.compile(r"\b(?:(p)(?=[du][io][cp])|p|(c))?([du])(?: ?& ?|[-/]|an?|k)?([io])([cp]?)\b")
_LETTERS = {"d": "down", "u": "up", "i": "in", "o": "out", "c": "call", "p": "put", "": ""}


def terms_in(cell: object) -> Mapping[str, str]:
    """Return the choice that `cell` gives for each field. It is empty if any word is unknown."""
    return _terms_in(cell) if isinstance(cell, str) and len(cell) <= LONGEST_NAME else {}


@lru_cache(maxsize=1024)
def _terms_in(cell: str) -> dict[str, str]:
    spelled = _CODE.sub(_spelled_out, cell.casefold().replace("_", " "))
    text = normalized(re.sub(r"\bdk([io])\b", r"double k\1", spelled))
    parts = _KNOWN.findall(text)
    if "".join(parts) != text or cell.strip().casefold() in ("input", "output"):
        return {}
    meanings = {meaning for part in parts if (meaning := _MEANINGS[part])}
    if sum(field == "kind" for field, _ in meanings) > 1:
        meanings.discard(("kind", "parisian"))
    terms = dict(meanings)
    return terms if len(terms) == len(meanings) else {}


def _spelled_out(code: re.Match[str]) -> str:
    family, *letters = code.groups("")
    return " ".join(["parisian" * bool(family), *map(_LETTERS.__getitem__, letters)])
