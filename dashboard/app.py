"""The Dash app, put together."""

from pathlib import Path

from dash import Dash, html

from dashboard.lanes import register_lanes
from dashboard.pages import PAGES
from dashboard.server import install
from dashboard.settings import Settings, read_settings
from dashboard.shell import NAME, shell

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
_DESCRIPTION = "Exact prices for Parisian options, and pictures of why they are what they are."


def _assets() -> Path:
    """The wheel carries the assets inside the package; a checkout has them beside it."""
    package = Path(__file__).parent
    return package / "assets" if (package / "assets").is_dir() else package.parent / "assets"


def create_app(settings: Settings | None = None) -> Dash:
    """The app with every page, ready to serve. By default its settings are the environment's."""
    settings = settings or read_settings()
    app = Dash(
        __name__,
        title=NAME,
        requests_pathname_prefix=settings.prefix,
        update_title=None,
        assets_folder=str(_assets()),
        suppress_callback_exceptions=True,
        include_pages_meta=False,
        meta_tags=[{"name": "description", "content": _DESCRIPTION}],
    )
    app.index_string = _INDEX.replace("ICON", app.get_asset_url("icons/logo.svg"))
    app.layout = html.Div(shell())
    register_lanes(app)
    for page in PAGES:
        for register in page.registers:
            register(app)
    install(app, settings)
    return app
