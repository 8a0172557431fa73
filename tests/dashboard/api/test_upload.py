import pytest

from pricing import estimate_greeks_seconds, estimate_seconds
from pricing.book import EXAMPLE
from pricing.record.single import parse_record
from tests.pricing.book.books import PRICE, RECORD, as_csv, as_xlsx, grid_of, run

URL = "/_book/price"
BOOK = grid_of(RECORD | {"id": "007", "window": "21d"}, RECORD | {"vol": "=1+1", "divdend": 1})


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_the_grid_has_cells_as_given_and_terms_as_read(client, save):
    grid = client.post(URL, data=save([["Title"], *BOOK])).json
    assert grid["summary"] == "Priced 1 of 2 rows (1 invalid). A day is taken as 1/252 of a year."
    assert grid["lines"] == [3, 4]
    assert grid["results"]["price"] == [pytest.approx(PRICE), None]
    assert grid["results"]["message"][0] == ""
    assert "divdend" in grid["warnings"][0]
    assert {"name": "id", "field": None, "cells": ["007", ""]} in grid["given"]
    assert (grid["terms"]["window"][0], grid["terms"]["vol"]) == (1 / 12, [0.25, None])


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_a_download_is_a_book_again(client, form):
    rows, _ = run(client.post(f"{URL}?format={form}", data=as_csv(BOOK)).data)
    assert (rows[0]["id"], rows[0]["price"]) == ("007", pytest.approx(PRICE))
    assert rows[1]["vol"] == {"csv": "'=1+1", "xlsx": "=1+1"}[form]


@pytest.mark.parametrize(
    ("allowance", "content", "cause"),
    [
        ({"body_bytes": 100}, as_csv(BOOK), "too large"),
        ({"rows": 1}, as_csv(BOOK), "more than 1 rows"),
        ({"seconds": 1e-6}, as_xlsx(BOOK), "of work"),
        ({}, b"PK\x03\x04", "damaged"),
        ({}, b"", "empty"),
    ],
    ids=range(5),
)
def test_a_refused_file_is_told_why(serve, allowance, content, cause):
    response = serve(**allowance).post(URL, data=content)
    assert response.status_code in (413, 422)
    assert cause in response.json["message"]


def test_greeks_that_take_too_long_leave_the_rest(serve):
    rolling = RECORD | {"kind": "rolling", "observations": 50, "lookback": "2m"}
    cheap = estimate_seconds(*parse_record(rolling)) + estimate_greeks_seconds(
        *parse_record(RECORD)
    )
    client = serve(seconds=1.2 * cheap + 0.01)
    results = client.post(f"{URL}?greeks=1", data=as_csv(grid_of(RECORD, rolling))).json["results"]
    assert results["status"] == ["ok", "ok"]
    assert results["delta"][0] > 0
    assert results["delta"][1] is None
    assert "too long" in results["message"][1]


def test_trades_of_one_kind_with_different_payoffs_all_get_their_greeks(client):
    book = as_csv(grid_of(RECORD, RECORD | {"payoff": "digital"}))
    results = client.post(f"{URL}?greeks=1", data=book).json["results"]
    assert results["delta"][0] > results["delta"][1] > 0


def test_the_template_is_the_example_marked_as_utf8(client):
    assert client.get("/_book/example.csv").data == b"\xef\xbb\xbf" + EXAMPLE.read_bytes()
