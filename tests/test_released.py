"""What has been released keeps working. Add to released.json; never take from it."""

import csv
import dataclasses
import inspect
import json
import re
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pytest

import pricing
from dashboard import cli as dashboard_cli
from dashboard.app import create_app
from dashboard.pages import PAGES
from dashboard.settings import VARIABLES
from dashboard.state.contract import read_contract
from dashboard.state.link import DISPLAY, PIN, contract_query, open_link
from pricing import FIELDS
from pricing import cli as pricing_cli
from pricing.book import BOOK_FIELDS

RELEASED = json.loads(Path(__file__).with_name("released.json").read_text("utf-8"))
COMMANDS = {
    "parisian": (pricing_cli.main, []),
    "parisian price": (pricing_cli.main, ["price"]),
    "parisian replay": (pricing_cli.main, ["replay"]),
    "parisian-dashboard": (dashboard_cli.main, []),
}


@pytest.mark.parametrize(("name", "released"), RELEASED["python"].items())
def test_names_and_their_arguments(name, released):
    public = getattr(pricing, name)
    if released is None:
        assert name in pricing.__all__
        return
    parameters = list(inspect.signature(public).parameters.values())
    names = [parameter.name for parameter in parameters]
    if dataclasses.is_dataclass(public):
        assert set(released) <= set(names)
    else:
        assert names[: len(released)] == released
        assert all(new.default is not new.empty for new in parameters[len(released) :])


@pytest.mark.parametrize(("command", "released"), RELEASED["commands"].items())
def test_commands_and_flags(command, released, capsys):
    main, arguments = COMMANDS[command]
    with suppress(SystemExit):
        main([*arguments, "--help"])
    assert set(released) <= set(re.findall(r"[\w-]+", capsys.readouterr().out))


def test_words():
    assert set(RELEASED["methods"]) <= set(pricing.METHODS)
    assert set(RELEASED["kinds"]) <= set(pricing.KINDS)
    assert set(RELEASED["fields"]) <= set(FIELDS)
    for field, aliases in RELEASED["aliases"].items():
        assert set(aliases) <= set(FIELDS[field].aliases)
    for field, choices in RELEASED["choices"].items():
        assert set(choices) <= set(FIELDS[field].choices)
    for field, aliases in RELEASED["book_fields"].items():
        assert set(aliases) <= set(BOOK_FIELDS[field].aliases)
    assert set(RELEASED["settings"]) <= set(VARIABLES)


def test_routes():
    client = create_app().server.test_client()
    for route in RELEASED["routes"]:
        verb, path = route.split()
        assert (
            client.open(path, method=verb, json=[] if verb == "POST" else None).status_code == 200
        )


def test_pages_and_the_keys_of_their_links():
    shared = {PIN, *(choice.key for choice in DISPLAY)}
    keys = {page.path: shared | {choice.key for choice in page.choices} for page in PAGES}
    for path, released in RELEASED["pages"].items():
        assert set(released) <= keys[path], path


@pytest.mark.parametrize(("query", "expected"), RELEASED["links"].items())
def test_a_stored_link_opens_whole_and_gives_its_price(query, expected):
    opened = open_link(query)
    assert opened.dropped == []
    contract = read_contract(opened.state).contract
    assert pricing.price(contract.option, contract.market).value == pytest.approx(
        expected, abs=1e-7
    )


def assert_as_released(value, error, released):
    """Check a price against its released value and error. Another method may have found it."""
    released_value, released_error = released
    assert value == pytest.approx(released_value, abs=max(2 * (error + released_error), 1e-7))
    assert error <= max(10 * released_error, 1e-7)


@pytest.mark.parametrize("address", RELEASED["addresses"])
def test_a_stored_address_opens_whole_on_its_page_and_gives_its_price(address):
    path, _, query = address.partition("?")
    (page,) = (page for page in PAGES if page.path == path)
    opened = open_link(query, page.choices)
    assert opened.dropped == []
    contract = read_contract(opened.state).contract
    quote = pricing.price(contract.option, contract.market)
    assert_as_released(quote.value, quote.error, RELEASED["addresses"][address])


def test_links_are_written_in_the_released_form():
    query = next(iter(RELEASED["links"]))
    contract = read_contract(open_link(query).state).contract
    assert contract_query(contract.option, contract.market) == query


def test_a_stored_book_gives_its_prices():
    book = pd.DataFrame(RELEASED["book"])
    priced = pricing.price_book(book)
    assert list(priced) == [*book, "price", "error", "method", "status", "message"]
    assert list(priced["price"]) == pytest.approx(list(book["expected"]), abs=1e-7)


@pytest.mark.parametrize("name", RELEASED["books"])
def test_a_stored_file_gives_its_prices(name, tmp_path):
    book, priced = Path(__file__).with_name("released_examples") / name, tmp_path / "priced.csv"
    assert pricing_cli.main(["price", str(book), "--output", str(priced)]) == 0
    rows = list(csv.DictReader(priced.read_text("utf-8-sig").splitlines()))
    assert [row["id"] for row in rows] == list(RELEASED["books"][name])
    for row, released in zip(rows, RELEASED["books"][name].values(), strict=True):
        assert_as_released(float(row["price"]), float(row["error"]), released)
