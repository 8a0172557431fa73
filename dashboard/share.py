"""Sharing a link: the tags that preview it, and its QR code."""

import ipaddress
from collections.abc import Sequence
from html import escape
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

import segno
from dash import html

from dashboard.components.shell import NAME
from dashboard.page import Page
from dashboard.state.inputs import read_boxes
from dashboard.state.link import DISPLAY, open_link
from pricing import InvalidInputError

DESCRIPTION = "Exact prices for Parisian options, and pictures of why they are what they are."

_ONLY_HERE = (
    "Phones cannot reach this address: it means “this device”. Start the dashboard with "
    "--host 0.0.0.0, and open it here at this machine's address on the network."
)
_SAME_NETWORK = "This address is private, so phones must be on the same network as the server."
_LOCAL_ENDINGS = (".local", ".lan", ".internal", ".home.arpa")


def preview_tags(pages: Sequence[Page], path: str, query: str) -> str:
    """The tags that a chat or a search engine shows for an address."""
    page = next((each for each in pages if each.path == (path.rstrip("/") or "/")), None)
    title, description = f"{page.title} · {NAME}" if page else NAME, DESCRIPTION
    if page and page.panel and query:
        state = open_link(query, page.choices, page.instrument).state
        if contract := read_boxes(state, page.instrument).contract:
            title, description = contract.words
    named = [
        ('name="description"', description),
        ('property="og:site_name"', NAME),
        ('property="og:title"', title),
        ('property="og:description"', description),
        ('name="twitter:card"', "summary"),
    ]
    return "\n".join(f'<meta {name} content="{escape(text)}">' for name, text in named)


def qr_code(link: Any) -> list[Any]:
    """The code of a link as a phone should open it, and who can reach that address."""
    try:
        parts = urlsplit(link if isinstance(link, str) else "")
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise InvalidInputError("link", "link is not a web address. Reload the page.")
    display = {choice.key for choice in DISPLAY}
    kept = [pair for pair in parse_qsl(parts.query, True) if pair[0] not in display]
    try:
        code = segno.make_qr(parts._replace(query=urlencode(kept)).geturl())
    except segno.DataOverflowError:
        too_long = "This link is too long for a QR code. Unpin, or use Copy link."
        return [html.P(too_long, className="status")]
    return [
        html.P(_address_warning(parts.hostname), className="status"),
        html.Img(src=code.svg_data_uri(light="#fff", omitsize=True), alt="QR code of this view"),
        html.P(parts.netloc + parts.path.rstrip("/"), className="address"),
    ]


def _address_warning(host: str) -> str:
    """Return a warning if a phone may be unable to reach this host, or else ""."""
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        if host.rpartition(".")[2] == "localhost":
            return _ONLY_HERE
        return _SAME_NETWORK if "." not in host or host.endswith(_LOCAL_ENDINGS) else ""
    if address.is_loopback or address.is_unspecified:
        return _ONLY_HERE
    return "" if address.is_global else _SAME_NETWORK
