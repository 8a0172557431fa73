"""The Dash app, put together."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from dash import Dash
from flask import request

from dashboard.callbacks import register_callbacks
from dashboard.components.shell import NAME, shell
from dashboard.page import Page
from dashboard.pages import GROUPS, PAGES
from dashboard.server import install
from dashboard.settings import Settings, read_settings
from dashboard.share import preview_tags

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" type="image/svg+xml" href="ICON">
{%css%}
</head>
<body>
<noscript>Parisian Lab needs JavaScript.</noscript>
{%app_entry%}
{%config%}
{%scripts%}
{%renderer%}
</body>
</html>"""


class _PreviewedDash(Dash):
    """A chat previews a link without running its scripts, so each address has its own tags."""

    pages: Sequence[Page] = ()

    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]
        tags = preview_tags(self.pages, request.path, request.query_string.decode(errors="replace"))
        return super().interpolate_index(**parts | {"metas": f"{parts['metas']}\n{tags}"})


def assets_folder() -> Path:
    """The wheel carries the assets inside the package; a checkout has them beside it."""
    package = Path(__file__).parent
    return package / "assets" if (package / "assets").is_dir() else package.parent / "assets"


def create_app(settings: Settings | None = None, pages: Sequence[Page] = PAGES) -> Dash:
    """The app, ready to serve. By default its settings are the environment's."""
    settings = settings or read_settings()
    app = _PreviewedDash(
        __name__,
        title=NAME,
        requests_pathname_prefix=settings.prefix,
        update_title=None,
        assets_folder=str(assets_folder()),
        suppress_callback_exceptions=True,
        include_pages_meta=False,
        hooks={"callback_resolved": "lab.resolved"},
    )
    app.pages = pages
    # Written in, because a browser asks for the icon again each time that the address is rewritten.
    icon = quote((assets_folder() / "icons" / "logo.svg").read_text(encoding="utf-8"))
    app.index_string = _INDEX.replace("ICON", f"data:image/svg+xml,{icon}")
    app.layout = shell(pages, GROUPS)
    register_callbacks(app, pages)
    install(app, settings)
    return app
