"""The Python examples of each page of every released manual run unchanged.

Which method `auto` takes is a result and not a promise, so assertions about that are left out.
"""

from pathlib import Path

import pytest

EXAMPLES = Path(__file__).with_name("released_examples")
PAGES = sorted(EXAMPLES.glob("*/*.txt"))


@pytest.mark.parametrize(("release", "page"), [(page.parent.name, page.stem) for page in PAGES])
def test_the_examples_run(release, page, run_example):
    run_example((EXAMPLES / release / f"{page}.txt").read_text("utf-8"))
