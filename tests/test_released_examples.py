"""The Python examples of each page of the first release's manual run unchanged."""

import subprocess
import sys
from pathlib import Path

import pytest

TESTS = Path(__file__).parent


@pytest.mark.parametrize(
    "page", sorted(TESTS.glob("released_examples/*.txt")), ids=lambda p: p.stem
)
def test_the_examples_run(page):
    command = [sys.executable, "-c", page.read_text("utf-8")]
    done = subprocess.run(command, cwd=TESTS.parent, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
