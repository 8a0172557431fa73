"""A real nginx on loopback, with the configuration that docs/hosting.md gives."""

import os
import re
import shutil
import tempfile
import warnings
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.dashboard.server.servers import HOST, ROOT, free_port, running

PREFIX = "/parisian/"
_FRAME = """
daemon off;
master_process off;
pid nginx.pid;
error_log stderr;
events {{}}
http {{
    log_format upstreams $upstream_addr;
    access_log /dev/stdout upstreams;
    {temporary}
    {site}
}}
"""


def find_nginx():
    found = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if found:
        return found
    if os.environ.get("CI"):
        pytest.fail("No nginx found. Install it.")
    warnings.warn("THE NGINX TESTS DID NOT RUN. Install nginx to run them.", stacklevel=1)
    pytest.skip("No nginx found.")


@contextmanager
def proxy(program, first_port, second_port):
    manual = (ROOT / "docs" / "hosting.md").read_text(encoding="utf-8")
    [site] = re.findall(r"```nginx\n(.*?)```", manual, re.DOTALL)
    port = free_port()
    for documented, used in {
        f"{HOST}:8051;": f"{HOST}:{first_port};",
        f"{HOST}:8052;": f"{HOST}:{second_port};",
        "listen 80;": f"listen {HOST}:{port};",
    }.items():
        assert documented in site
        site = site.replace(documented, used)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary = " ".join(f"{kind}_temp_path {kind};" for kind in kinds)
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "nginx.conf")
        config.write_text(_FRAME.format(temporary=temporary, site=site))
        command = [program, "-p", folder, "-c", config, "-e", "stderr"]
        with running(command, port, health=f"{PREFIX}healthz") as server:
            yield server
