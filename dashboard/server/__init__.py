"""The limits, headers, queue and API that a public server needs. `install` adds them all."""

from dash import Dash
from flask import Response, jsonify

from dashboard.api import create_api
from dashboard.api.allowance import Allowance
from dashboard.server import delivery, errors, guards, headers, jobs, logs, upload_limiter
from dashboard.server.jobs import QUICK_SECONDS, claim_slot, gated, give_way, join_crowd, keep_place
from dashboard.server.prefix import under_prefix
from dashboard.server.work_queue import Busy
from dashboard.settings import Settings

__all__ = [
    "QUICK_SECONDS",
    "Busy",
    "claim_slot",
    "gated",
    "give_way",
    "install",
    "join_crowd",
    "keep_place",
]


def install(app: Dash, settings: Settings) -> None:
    """Add the server's hooks and routes. Call this after everything else has been registered.

    The app must have been made with `requests_pathname_prefix=settings.prefix`.
    """
    server, upload_bytes = app.server, round(settings.upload_mb * 1e6)
    logs.install(server, settings)
    headers.install(server, settings, app.csp_hashes())
    delivery.install(server, app.config.assets_folder)
    upload_limiter.install(server, upload_bytes)  # before the guards, which read the body
    guards.install(server, upload_bytes)
    errors.install(server)
    jobs.install(server, settings)
    allowance = Allowance(settings.work_seconds, settings.upload_rows, upload_bytes, gated)
    server.extensions["allowance"] = allowance  # for callbacks that price a book
    server.register_blueprint(create_api(allowance))
    server.add_url_rule("/healthz", view_func=_health)
    server.wsgi_app = under_prefix(server.wsgi_app, settings.prefix)


def _health() -> Response:
    return jsonify(status="ok")
