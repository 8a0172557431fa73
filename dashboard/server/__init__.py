"""What makes the app safe and quick to serve to strangers. `install` adds all of it."""

from dash import Dash
from flask import Response, jsonify

from dashboard.api import create_api
from dashboard.api.allowance import Allowance
from dashboard.server import delivery, gate, guards, headers, logs, room
from dashboard.server.gate import Busy, gated
from dashboard.server.prefix import under_prefix
from dashboard.settings import Settings

__all__ = ["Busy", "gated", "install"]


def install(app: Dash, settings: Settings) -> None:
    """Call it last, on an app made with `requests_pathname_prefix=settings.prefix`."""
    server = app.server
    logs.install(server, settings)
    headers.install(server, settings, app.csp_hashes())
    delivery.install(server)
    guards.install(server, app.callback_map)
    gate.install(server, settings)
    allowance = Allowance(
        seconds=settings.work_seconds,
        rows=settings.upload_rows,
        body_bytes=round(settings.upload_mb * 1e6),
        gate=gated,
    )
    room.install(server, allowance.body_bytes)
    server.register_blueprint(create_api(allowance))
    server.add_url_rule("/healthz", view_func=_health)
    server.wsgi_app = under_prefix(server.wsgi_app, settings.prefix)


def _health() -> Response:
    return jsonify(status="ok")
