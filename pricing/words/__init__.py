"""Contracts in plain words, for the pages and the report."""

from pricing.words.bonds import bond_market_terms, bond_sentence, share
from pricing.words.options import all_terms, market_terms, sentence
from pricing.words.quantities import counted, duration, level

__all__ = [
    "all_terms",
    "bond_market_terms",
    "bond_sentence",
    "counted",
    "duration",
    "level",
    "market_terms",
    "sentence",
    "share",
]
