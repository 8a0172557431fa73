"""The papers' tables and figures, computed afresh. Each study is computed once and then kept."""

from pricing.papers import dassios_lim, tung
from pricing.papers.dassios_lim import SurvivalColumn
from pricing.papers.prices import (
    MATERIAL,
    Printed,
    estimate_opinions_seconds,
    furthest,
    printed_prices,
    second_opinions,
)
from pricing.papers.tung import THESIS_STEPS

__all__ = [
    "MATERIAL",
    "THESIS_STEPS",
    "Printed",
    "SurvivalColumn",
    "dassios_lim",
    "estimate_opinions_seconds",
    "furthest",
    "printed_prices",
    "second_opinions",
    "tung",
]
