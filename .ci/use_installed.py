"""Use the commands installed beside this interpreter, as a new user would."""

import csv
import re
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

COMMANDS = Path(sys.executable).parent
BOOK = """\
kind,right,knock,direction,spot,strike,barrier,window,maturity,rate,vol
consecutive,call,out,down,95,100,90,1/12,1,0.1,0.25
"""


def fetch(url: str) -> str:
    with build_opener(ProxyHandler({})).open(url, timeout=10) as answer:
        return answer.read().decode()


def check_pricing() -> None:
    Path("book.csv").write_text(BOOK)
    printed = subprocess.check_output([COMMANDS / "parisian", "price", "book.csv"], text=True)
    (row,) = csv.DictReader(printed.splitlines())
    assert abs(float(row["price"]) - 10.3684529487) < 1e-8, row


def first_page(url: str) -> str:
    for _ in range(120):
        try:
            return fetch(url)
        except OSError:
            time.sleep(0.5)
    raise SystemExit("parisian-dashboard did not answer within a minute.")


def check_dashboard() -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    url = f"http://127.0.0.1:{port}"
    with subprocess.Popen([COMMANDS / "parisian-dashboard", "--port", str(port)]) as server:
        try:
            assets = re.findall(r'"(/assets/[^"]+\.(?:css|js))[?"]', first_page(url))
            assert {Path(asset).suffix for asset in assets} == {".css", ".js"}, assets
            for asset in assets:
                assert not fetch(url + asset).lstrip().startswith("<"), asset
        finally:
            server.terminate()


check_pricing()
check_dashboard()
print("The installed commands work.")
