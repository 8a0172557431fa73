"""The pieces that pages are laid out from. Their styles are in assets/core."""

from dashboard.components.cards import (
    card,
    columns,
    page_head,
    page_link,
    stage,
    stat,
    stats,
    status,
    swatch,
    table,
    toolbar,
)
from dashboard.components.controls import add_button, attributes, set_button
from dashboard.components.graphs import figure_card, figure_output

__all__ = [
    "add_button",
    "attributes",
    "card",
    "columns",
    "figure_card",
    "figure_output",
    "page_head",
    "page_link",
    "set_button",
    "stage",
    "stat",
    "stats",
    "status",
    "swatch",
    "table",
    "toolbar",
]
