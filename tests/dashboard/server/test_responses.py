"""What every answer carries: its headers, its compression, its prefix and its line in the log."""

import base64
import gzip
import hashlib
import logging
import mimetypes
import os
import re

import pytest

from dashboard.app import create_app
from dashboard.server.logs import SafeFormatter
from dashboard.settings import Settings
from tests.dashboard.server.tutorial import tutorial_app

_GZIP = {"Accept-Encoding": "gzip, deflate"}
_PLOTLY = "/_dash-component-suites/plotly/package_data/plotly.min.js"


def files_of(page):
    return re.findall(r'(?:src|href)="(?!data:)([^"]+)"', page.text)


@pytest.mark.parametrize(
    "path", ["/", "/healthz", "/assets/icons/logo.svg", "/assets/no", "/api/v1/no"]
)
def test_every_answer_has_the_security_headers(client, path):
    headers = client.get(path).headers
    assert "default-src 'self'" in headers["Content-Security-Policy"]
    assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]
    assert headers["X-Frame-Options"] == "DENY"
    assert headers["X-Content-Type-Options"] == "nosniff"
    assert "Set-Cookie" not in headers


def test_the_only_inline_script_allowed_is_the_page_s_own(client):
    page = client.get("/")
    [script] = re.findall(r'type="application/javascript">(.*?)</script>', page.text)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    assert f"script-src 'self' 'sha256-{digest}';" in page.headers["Content-Security-Policy"]


def test_embedding_is_a_setting():
    app = create_app(Settings(embed=("https://course.test",)))
    headers = app.server.test_client().get("/").headers
    assert headers["Content-Security-Policy"].endswith("frame-ancestors https://course.test")
    assert "X-Frame-Options" not in headers


def test_a_second_visit_needs_no_file_again(client):
    page = client.get("/")
    assert page.headers["Cache-Control"] == "no-store"
    for path in [*files_of(page), _PLOTLY]:
        first = client.get(path, headers=_GZIP)
        assert first.status_code == 200
        if "immutable" not in first.headers["Cache-Control"]:
            assert path == _PLOTLY  # Dash fetches it by an address with no version
            again = client.get(path, headers=_GZIP | {"If-None-Match": first.headers["ETag"]})
            assert (again.status_code, again.data) == (304, b"")


def test_a_changed_file_gets_a_new_address_even_if_its_date_is_the_same(tmp_path):
    def release(text):
        script = tmp_path / "page.js"
        script.write_text(text)
        os.utime(script, (315_532_801, 315_532_801))
        client = tutorial_app(assets_folder=str(tmp_path)).server.test_client()
        [address] = [path for path in files_of(client.get("/")) if "page.js" in path]
        return client, address

    client, old = release("let a;")
    first = client.get(old)
    assert "immutable" in first.headers["Cache-Control"]
    assert release("let a;")[1] == old
    client, new = release("let b;")
    assert new != old
    for condition in (
        {"If-None-Match": first.headers["ETag"]},
        {"If-Modified-Since": "Tue, 01 Jan 1980 00:00:01 GMT"},
    ):
        stale = client.get(old, headers=condition)
        assert (stale.text, stale.headers["Cache-Control"]) == ("let b;", "no-cache")


@pytest.mark.parametrize("path", ["/assets/icons/logo.svg", _PLOTLY])
def test_every_answer_for_a_file_has_the_same_validator(client, path):
    first = client.get(path).headers
    later = {"If-Modified-Since": "Fri, 01 Jan 2100 00:00:00 GMT"}
    for condition, code in [
        (later, 200),
        (later | {"If-None-Match": first["ETag"]}, 304),
        ({"If-None-Match": "*"}, 304),
        ({"Range": "bytes=0-9"}, 200),
    ]:
        again = client.get(path, headers=condition)
        assert again.status_code == code
        for name in ("ETag", "Vary", "Cache-Control"):
            assert again.headers[name] == first[name]


def test_a_file_s_type_does_not_depend_on_the_machine_s_registry(client, monkeypatch):
    mimetypes.init()
    for ending in (".js", ".css", ".svg"):
        monkeypatch.setitem(mimetypes.types_map, ending, "text/plain")
    paths = [*files_of(client.get("/")), "/assets/icons/logo.svg"]
    types = {client.get(path).mimetype.split("/")[1] for path in paths}
    assert types == {"javascript", "css", "svg+xml"}


def test_a_bundle_is_compressed_once_and_only_for_those_who_ask(client, monkeypatch):
    plain, packed = client.get(_PLOTLY), client.get(_PLOTLY, headers=_GZIP)
    assert "Content-Encoding" not in plain.headers
    assert gzip.decompress(packed.data) == plain.data
    assert packed.headers["Vary"] == "Accept-Encoding"
    monkeypatch.delattr(gzip, "compress")
    assert client.get(_PLOTLY, headers=_GZIP).data == packed.data


def test_a_prefix_works_whether_or_not_the_proxy_strips_it():
    client = create_app(Settings(prefix="/course/lab/")).server.test_client()
    assert all(path.startswith("/course/lab/") for path in files_of(client.get("/course/lab/")))
    for path in ("/course/lab/healthz", "/healthz"):
        assert client.get(path).json == {"status": "ok"}
    assert client.get("/course/lab/api/v1/methods").is_json
    assert client.get("/course/lab?vol=20%25").location == "/course/lab/?vol=20%25"


@pytest.mark.parametrize("path", ["/assets/../pyproject.toml", "/_dash-component-suites/os/x.js"])
def test_a_file_that_is_not_the_page_s_is_not_found(client, path):
    assert client.get(path).status_code == 404


def test_a_fault_reaches_the_log_and_not_the_visitor(caplog):
    server = create_app(Settings()).server
    server.debug = True
    server.add_url_rule("/fault", view_func=lambda: 1 / 0)
    answer = server.test_client().get("/fault")
    assert answer.status_code == 500
    assert answer.json["message"] == "The server failed. Its log has the cause."
    assert "ZeroDivisionError" in caplog.text


def test_the_log_holds_no_trade_and_no_forged_line(client, caplog):
    with caplog.at_level(logging.INFO, "dashboard"):
        client.get("/x%0A[2030] [1] [INFO] forged%1B[2J?strike=123.5")
        logging.getLogger("dashboard").error("failed", exc_info=ValueError("a\n[2030] b\r\x1b"))
    request, fault = (SafeFormatter().format(record) for record in caplog.records)
    assert request.startswith("GET '/x\\n[2030]")
    assert request.isprintable()
    assert "123.5" not in request
    assert all(line.startswith(" ") and line.isprintable() for line in fault.split("\n")[1:])
