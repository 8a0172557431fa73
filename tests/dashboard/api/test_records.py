import io
import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from werkzeug.exceptions import ServiceUnavailable

from dashboard.app import create_app
from pricing import (
    FIELDS,
    METHODS,
    MonteCarlo,
    greeks,
    median_trigger_time,
    parse_bond,
    price,
    trigger_probability,
)
from pricing.record.single import parse_record
from tests.pricing.bonds.test_lists import RECORD as BOND
from tests.pricing.book.books import PRICE, RECORD

URL = "/api/v1/price"


def with_text(pair):
    return json.dumps(RECORD)[:-1] + f", {pair}}}"


def test_one_record_on_the_dashboards_own_server():
    answer = create_app().server.test_client().post(URL, json=RECORD | {"id": "007"}).json
    quote = price(*parse_record(RECORD))
    results = {"price": quote.value, "error": quote.error, "method": "laplace", "status": "ok"}
    assert answer == RECORD | {"id": "007", "message": ""} | results


def test_a_list_keeps_its_order_and_each_record_its_own_fate(client):
    records = [
        RECORD | {"vol": math.nan},
        RECORD | {"method": "recursion"},
        RECORD | {"kind": "cumulative", "method": "laplace"},
        RECORD | {"divdend": 0.1},
        RECORD | {"dividend": None},
        {},
    ]
    found = client.post(URL, data=json.dumps(records)).json
    assert [one["status"] for one in found] == [
        "invalid",
        "ok",
        "unsupported",
        "ok",
        "ok",
        "invalid",
    ]
    assert (found[0]["field"], found[0]["vol"], found[5]["field"]) == ("vol", None, "kind")
    assert (found[1]["method"], found[1]["price"]) == ("recursion", pytest.approx(PRICE))
    assert "looks like dividend" in found[3]["message"]
    assert client.post(URL, json=found[3:5]).json == found[3:5]
    assert client.post(URL, json=[]).json == []


@pytest.mark.parametrize(
    ("own", "field"),
    [
        ({"method": "guess"}, "method"),
        ({"method": 5}, "method"),
        ({"method": "tree", "steps": -1}, "steps"),
        ({"method": "tree", "steps": "many"}, "steps"),
        ({"steps": 100}, "steps"),
    ],
)
def test_a_bad_method_or_setting_refuses_only_its_record(client, own, field):
    good, bad = client.post(URL, json=[RECORD, RECORD | own | {"id": 2}]).json
    assert good["price"] == pytest.approx(PRICE)
    assert (bad["id"], bad["status"], bad["field"], bad["price"]) == (2, "invalid", field, None)
    assert field in bad["message"]


def test_a_setting_of_true_is_not_taken_for_another_record_s_1(client):
    records = [RECORD | {"method": "monte_carlo", "paths": 1000, "seed": one} for one in (1, True)]
    assert [one["status"] for one in client.post(URL, json=records).json] == ["ok", "invalid"]


def test_a_record_s_own_keys_never_stand_in_for_results(client):
    own = RECORD | {"field": "oil", "input_field": "gas", "delta": "river"}
    good, bad = client.post(URL, json=[own, own | {"vol": 20}]).json
    assert own.items() <= good.items()
    assert client.post(URL, json=good).json == good
    assert (bad["field"], bad["input_field"], bad["input_input_field"]) == ("vol", "gas", "oil")
    assert client.post(URL, json=own | {"vol": 20}).json["field"] == "vol"
    with_greeks = client.post(f"{URL}?greeks=true", json=own).json
    assert (with_greeks["input_delta"], with_greeks["delta"] > 0) == ("river", True)


def test_dates_mappings_quantities_and_unread_keys(client):
    undated = {name: value for name, value in RECORD.items() if name != "maturity"}
    records = [undated | {"Fin": "2027-12-03", "Qty": -2, "my\nkey": 1}, RECORD | {"id": 7}]
    response = client.post(f"{URL}?valuation_date=2026-12-03&map=Fin=expiry", json=records)
    dated, plain = response.json
    assert (dated["position_value"], plain["price"]) == pytest.approx((-2 * PRICE, PRICE))
    assert "365 days" in dated["message"]
    assert response.headers["Parisian-Unread-Keys"] == "my%0Akey, id"
    assert "input_position_value" not in client.post(URL, json=[dated]).json[0]


def test_settings_greeks_and_the_day_count(client):
    contract = parse_record(RECORD)
    expected = price(*contract, MonteCarlo(paths=2000, seed=3)).value
    in_query = client.post(f"{URL}?method=monte_carlo&paths=2e3&seed=3", json=RECORD).json
    in_body = client.post(f"{URL}?method=monte_carlo&seed=3", json=RECORD | {"paths": 2000}).json
    assert in_query["price"] == in_body["price"] == expected
    answer = client.post(f"{URL}?greeks=1&days_per_year=360", json=RECORD | {"window": "30d"}).json
    assert answer["delta"] == pytest.approx(greeks(*contract).delta)


@pytest.mark.parametrize(
    ("query", "body", "code", "field"),
    [
        ("", with_text('"dividend": NaN'), 422, "dividend"),
        ("", with_text('"dividend": 1e999'), 422, "dividend"),
        ("", with_text('"dividend": true'), 422, "dividend"),
        ("", with_text('"dividend": [0]'), 422, "dividend"),
        ("", with_text('"vol": 0.3'), 422, "vol"),
        ("", with_text('"method": 5'), 422, "method"),
        ("", with_text('"paths": 1000'), 422, "paths"),
        ("method=monte_carlo&paths=many", None, 422, "paths"),
        ("method=guess", None, 422, "method"),
        ("metod=tree", None, 422, "metod"),
        ("greeks=1&greeks=0", None, 422, "greeks"),
        ("days_per_year=nan", None, 422, "days_per_year"),
        ("map=IV=vol", None, 422, "map"),
        ("set=vol", None, 422, "set"),
        ("valuation_date=soon", None, 422, "valuation_date"),
        ("strict=1", with_text('"elapsed": 8'), 422, "elapsed"),
        ("method=occupation", None, 422, None),
        ("", "{", 400, "body"),
        ("", b"\xff\xfe\xfd", 400, "body"),
        ("", "[1]", 400, "body"),
        ("", "[" * 50_000, 400, "body"),
        ("", "[" * 2_000_000, 400, "body"),
        ("", json.dumps([{}] * 20_001), 400, "body"),
        ("", json.dumps([{f"k{n}": 1} for n in range(600)]), 400, "body"),
        ("", " " * 5_000_001, 413, "body"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_refusal_names_the_field(client, query, body, code, field):
    response = client.post(f"{URL}?{query}", data=body or json.dumps(RECORD))
    assert (response.status_code, response.json["field"]) == (code, field)
    assert len(response.json["message"]) > 20


@pytest.mark.parametrize(
    ("query", "count", "field"),
    [
        ("method=monte_carlo&paths=1000000000", 1, {"paths", "work"}),
        ("method=monte_carlo", 5000, {"work"}),
        ("greeks=true", 20_000, {"work"}),
    ],
)
def test_too_much_work_is_refused_before_it_starts(client, monkeypatch, query, count, field):
    monkeypatch.delattr("dashboard.api.records.price_checked")
    response = client.post(f"{URL}?{query}", json=[RECORD] * count)
    assert response.status_code == 422
    assert response.json["field"] in field


def test_a_body_of_unstated_length_is_cut_off(serve):
    chunked = {"wsgi.input_terminated": True, "CONTENT_LENGTH": ""}
    body = io.BytesIO(b" " * 9000)
    response = serve(body_bytes=1000).post(URL, input_stream=body, environ_overrides=chunked)
    assert (response.status_code, body.tell()) == (413, 1001)


def test_a_busy_server_says_so_in_json(serve):
    def full(seconds, work):
        raise ServiceUnavailable("Busy.", retry_after=2)

    response = serve(schedule=full).post(URL, json=RECORD)
    assert (response.status_code, response.json["message"]) == (503, "Busy.")
    assert response.headers["Retry-After"] == "2"


def test_routes_under_a_prefix_match_their_description(serve):
    client = serve("/course/lab/")
    base = "/course/lab/api/v1"
    description = client.get(f"{base}/openapi.json").json
    schemas = description["components"]["schemas"]
    assert list(description["paths"]) == ["/price", "/methods"]
    assert set(FIELDS) <= schemas["Trade"]["properties"].keys()
    body = description["paths"]["/price"]["post"]["requestBody"]["content"]["application/json"]
    answer = client.post(f"{base}/price?greeks=true&trigger=true", json=body["example"]).json
    assert answer["price"] == price(*parse_record(body["example"])).value
    assert answer.keys() - body["example"].keys() == schemas["Result"]["properties"].keys() - {
        "field",
        "median_payment_time",
        "position_value",
    }
    assert [method["name"] for method in client.get(f"{base}/methods").json] == list(METHODS)
    assert client.get(f"{base}/price").headers["Allow"] == "POST"
    assert client.get(f"{base}/prices").status_code == 404


_SCALARS = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=6)
_KEYS = st.sampled_from([*FIELDS, "method", "seed", "price", "field", "", "\ud800"])
_JSON = st.recursive(
    _SCALARS, lambda own: st.lists(own) | st.dictionaries(_KEYS, own), max_leaves=5
)
_NEARLY = st.dictionaries(_KEYS, _SCALARS, max_size=2).map(lambda change: RECORD | change)


@pytest.mark.exhaustive
@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(_NEARLY | st.lists(_NEARLY, max_size=3) | _JSON)
def test_any_json_gets_results_or_a_refusal(serve, body):
    response = serve(seconds=0.05).post(URL, data=json.dumps(body))
    found = json.loads(response.data, parse_constant=pytest.fail)
    assert response.status_code in (200, 400, 422)
    for one in found if isinstance(found, list) else [found]:
        assert one["price"] >= 0 if one["status"] == "ok" else one["message"]


def test_a_clause_with_its_chance_and_median_time(client):
    record = RECORD | {"kind": "rolling", "window": "3 of 5", "observations": 24, "recent": "89 91"}
    answer, trade = client.post(f"{URL}?trigger=true", json=record).json, parse_record(record)
    assert answer["trigger_probability"] == pytest.approx(trigger_probability(*trade))
    assert answer["median_trigger_time"] == median_trigger_time(*trade)
    assert "median_trigger_time" not in client.post(URL, json=answer).json


def test_bonds_and_options_share_a_list(client):
    answers = client.post("/api/v1/price", json=[BOND, RECORD, BOND | {"method": "laplace"}]).json
    assert [each["status"] for each in answers] == ["ok", "ok", "unsupported"]
    assert answers[0]["price"] == price(*parse_bond(BOND)).value
    assert client.post("/api/v1/price", json=answers[0]).json == answers[0]
    coarse = client.post("/api/v1/price?method=grid&resolution=2", json=[BOND, RECORD]).json
    assert coarse[0]["error"] > answers[0]["error"]
    assert coarse[1]["status"] == "unsupported"
    refused = client.post("/api/v1/price", json=BOND | {"coupon": 2})
    assert (refused.status_code, refused.json["field"]) == (422, "coupon")


@pytest.mark.parametrize(
    "slip",
    [
        {"payoff": "digitl"},
        {"paid_at": "triger"},
        {"rebate": -1},
        {"model": "hestn"},
        {"recent": "91 9o 92", "observations": 252},
        {"recent": " ".join(["95"] * 5001), "observations": 252},
    ],
    ids=lambda slip: str(slip)[:30],
)
def test_an_attempt_at_a_term_is_refused_by_name(client, slip):
    answer = client.post(URL, json=RECORD | slip)
    assert (answer.status_code, answer.json["field"]) == (422, next(iter(slip)))


def test_a_label_of_the_users_own_still_passes(client):
    assert client.post(URL, json=RECORD | {"model": "v1"}).json["price"] == pytest.approx(PRICE)
