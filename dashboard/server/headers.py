"""The content security policy, and the other headers that limit what a browser may do."""

from collections.abc import Sequence

from flask import Flask, Response

from dashboard.settings import Settings


def install(server: Flask, settings: Settings, script_hashes: Sequence[str]) -> None:
    headers = {
        "Content-Security-Policy": _policy(settings.embed, script_hashes),
        "Cross-Origin-Opener-Policy": "same-origin",
        "Permissions-Policy": "camera=(), geolocation=(), microphone=(), payment=()",
        "Referrer-Policy": "no-referrer",  # a link holds someone's trade
        "X-Content-Type-Options": "nosniff",
    }
    if not settings.embed:
        headers["X-Frame-Options"] = "DENY"

    @server.after_request
    def secure(response: Response) -> Response:
        response.headers.update(headers)
        return response


def _policy(embed: Sequence[str], script_hashes: Sequence[str]) -> str:
    sources = {
        "default-src": ["'self'"],
        "script-src": ["'self'", *script_hashes],
        "style-src": ["'self'", "'unsafe-inline'"],  # Dash and Plotly write their own styles
        "img-src": ["'self'", "data:", "blob:"],  # heat maps, and a figure on its way to a PNG
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'none'"],
        "frame-ancestors": embed or ["'none'"],
    }
    return "; ".join(" ".join([directive, *allowed]) for directive, allowed in sources.items())
