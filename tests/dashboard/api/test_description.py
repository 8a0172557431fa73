"""The OpenAPI description allows whatever the server prices, and whatever it answers."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from jsonschema import Draft202012Validator

from pricing import FIELDS
from pricing.book import BOOK_FIELDS, RISK_COLUMNS
from tests.dashboard.server.tutorial import tutorial_app
from tests.pricing.book.books import RECORD

URL = "/api/v1/price"


@pytest.fixture(scope="module")
def client():
    return tutorial_app().server.test_client()


@pytest.fixture(scope="module")
def description(client):
    return client.get("/api/v1/openapi.json").json


def validator(description, part):
    schema = part["content"]["application/json"]["schema"]
    return Draft202012Validator(schema | {"components": description["components"]})


def check_exchange(client, description, body, query="", **options):
    """Post `body`, and check the answer and any record that was priced against the schemas."""
    operation = description["paths"]["/price"]["post"]
    response = client.post(f"{URL}?{query}", json=body, **options)
    validator(description, operation["responses"][str(response.status_code)]).validate(
        response.json
    )
    if response.status_code == 200:
        validator(description, operation["requestBody"]).validate(body)
    return response


def test_the_schemas_are_sound_and_follow_the_fields(description):
    schemas = description["components"]["schemas"]
    for schema in schemas.values():
        Draft202012Validator.check_schema(schema)
    for name, field in (FIELDS | BOOK_FIELDS).items():
        described = schemas["Trade"]["properties"][name]
        assert all(text in described["description"] for text in (field.help, *field.aliases))
        assert described.get("default") == field.default
        assert (
            not field.choices or field.is_flag or described["anyOf"][0]["enum"] == [*field.choices]
        )


def test_the_schemas_refuse_the_wrong_shape(client, description):
    operation = description["paths"]["/price"]["post"]
    trade = validator(description, operation["requestBody"])
    for wrong in ({"spot": True}, {"right": 1}, {"own": [1]}):
        assert not trade.is_valid(RECORD | wrong)
    result = validator(description, operation["responses"]["200"])
    answer = client.post(f"{URL}?greeks=true", json=RECORD).json
    for wrong in ({"price": "1"}, {"delta": "1"}, {"status": "invalid"}):
        assert not result.is_valid(answer | wrong)


def _other_spellings():
    for name, field in FIELDS.items():
        if not field.required:
            yield RECORD | {name: None}
        if name in RECORD:
            others = {key: value for key, value in RECORD.items() if key != name}
            for alias in (name.upper(), *field.aliases, *field.loose_aliases):
                yield others | {alias: RECORD[name]}
    for change in (
        {"right": "Call", "knock": "Knock-Out", "kind": "Parisian", "exercise": "E"},
        {"spot": None, "S": "$95"},
        {"barrier2": True, "lookback": "none"},
        {"method": None, "steps": None},
        {"method": ""},
        {"delta": "river", "field": 7, "price": "high"},
    ):
        yield RECORD | change


def test_every_spelling_that_is_priced_fits_the_schema(client, description):
    answers = check_exchange(client, description, list(_other_spellings())).json
    assert [answer["message"] for answer in answers if answer["status"] != "ok"] == []


_KEYS = st.sampled_from(
    [*FIELDS, *BOOK_FIELDS, "S", "method", "seed", "field", "status", *RISK_COLUMNS[::5]]
)
_VALUES = st.sampled_from([None, True, 0, 1, 0.2, 90, "", "n/a", "2w", "Put", "UP", "laplace"])


@pytest.mark.exhaustive
@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(st.dictionaries(_KEYS, _VALUES, max_size=2), st.sampled_from(["", "greeks=true"]))
def test_any_record_and_its_answer_fit_the_schemas(client, description, change, query):
    response = check_exchange(client, description, RECORD | change, query)
    if response.status_code != 200:  # alone it gets a refusal, and in a list a result
        listed = description["paths"]["/price"]["post"]["responses"]["200"]
        validator(description, listed).validate(client.post(URL, json=[RECORD | change]).json)


@pytest.mark.parametrize(
    ("body", "headers", "code"),
    [
        ([1], {}, 400),
        (" " * 5_000_000, {}, 413),
        (RECORD, {"Content-Encoding": "gzip"}, 415),
        ({}, {}, 422),
    ],
    ids=range(4),
)
def test_every_refusal_is_declared(client, description, body, headers, code):
    assert check_exchange(client, description, body, headers=headers).status_code == code
