"""The manual describes today's product: its examples run and its links lead somewhere."""

import json
import re
import shlex
from pathlib import Path

import pytest

from dashboard.app import create_app
from docs.tables import DOCS, TABLES, current_text
from pricing import METHODS
from pricing.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def pages_with(language, text=""):
    found = [page for page in PAGES if any(text in block for block in blocks(page, language))]
    # A report prices each of its five-year tranches some dozens of times.
    slow = {"reports.md": pytest.mark.exhaustive}
    cases = [pytest.param(page, id=page.name, marks=slow.get(page.name, ())) for page in found]
    return pytest.mark.parametrize("page", cases)


@pages_with("python")
def test_python_examples_run(page, run_example):
    run_example("\n".join(blocks(page, "python")))


@pages_with("sh", "parisian example")
def test_command_examples_run(page, tmp_path, monkeypatch, capfdbinary):
    (script,) = (block for block in blocks(page, "sh") if "parisian example" in block)
    monkeypatch.chdir(tmp_path)
    for line in script.splitlines():
        command, _, redirected = line.partition(" > ")
        program, *arguments = shlex.split(command, comments=True)
        assert (program, main(arguments)) == ("parisian", 0)
        output = capfdbinary.readouterr().out
        if redirected:
            Path(redirected).write_bytes(output)
    assert [file for file in tmp_path.glob("*.xlsx") if file.stat().st_size > 0]


def test_the_api_example_gives_the_answer_shown():
    page = ROOT / "docs" / "api.md"
    body = shlex.split(blocks(page, "sh")[0])[-1]
    shown = json.loads(blocks(page, "json")[0])
    answer = create_app().server.test_client().post("/api/v1/price", json=json.loads(body)).json
    assert answer["price"] == pytest.approx(shown["price"], abs=1e-9)
    assert (answer["id"], answer["method"]) == (shown["id"], shown["method"])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), anchor


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"^\| \[.*\]\(docs/(.*)\)", PAGES[0].read_text("utf-8"), re.M))
    assert listed == {page.name for page in PAGES[1:]}


@pytest.mark.parametrize("page", TABLES)
def test_the_tables_follow_the_declarations(page):
    assert current_text(page) == (DOCS / page).read_text("utf-8"), "Run python -m docs.tables"


def test_every_method_has_a_section():
    assert set(METHODS) <= anchors(DOCS / "methods.md")
