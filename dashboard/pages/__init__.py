"""The registry of pages, in the order of the menu. Each module here exposes a `page`."""

from importlib import import_module

from dashboard.page import Page

_MODULES = (
    "price",
    "stopping_time",
    "surface",
    "paths",
    "convergence",
    "papers",
    "book",
    "learn",
)
PAGES: tuple[Page, ...] = tuple(import_module(f"{__name__}.{name}").page for name in _MODULES)
