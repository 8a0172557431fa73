"""The registry of pages, in the order of the menu. Each module here exposes a `page`."""

from importlib import import_module

from dashboard.page import Page

_MODULES = (
    "price",
    "convertible",
    "history",
    "book",
    "paths",
    "hedge",
    "surface",
    "stopping_time",
    "convergence",
    "papers",
    "learn",
)
PAGES: tuple[Page, ...] = tuple(import_module(f"{__name__}.{name}").page for name in _MODULES)

GROUPS = {
    "Your trades": {
        "/history": "Where the count stands, from a file of closes",
        "/book": "Price a file of trades",
    },
    "Explore": {
        "/paths": "Watch the clock on a path, or draw one",
        "/hedge": "Replay a hedge, beside a plain barrier's",
        "/surface": "The price or a Greek over two terms",
        "/stopping-time": "When the trigger comes",
    },
    "Check": {
        "/convergence": "Each method's error against its work",
        "/papers": "Published tables, computed afresh",
    },
}
"""The menu's headings, with what each page under them is for. Any other page stands alone."""
