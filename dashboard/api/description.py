"""The API's description of itself, built from the methods and the fields of `pricing`."""

from typing import Any

from dashboard.api.allowance import Allowance
from dashboard.api.http import UNREAD_HEADER
from dashboard.api.options import BOOK_TERMS, EVERY_METHOD, SETTINGS, SWITCHES, settings_of
from pricing import AUTO, BOND_METHODS, FIELDS, KINDS, METHODS, Field, fields_of
from pricing.book import (
    BOND_FIGURES,
    BONDS,
    BOOK_FIELDS,
    CHECK,
    DAYS_PER_YEAR,
    PAYMENT_TIME,
    POSITION_VALUE,
    RISK_COLUMNS,
    TRIGGER_COLUMNS,
    units_of,
)

Json = dict[str, Any]

_EXAMPLE = {
    "id": "007",
    "kind": "cumulative",
    "right": "put",
    "knock": "in",
    "direction": "up",
    "spot": 100,
    "strike": 100,
    "barrier": 105,
    "window": "2w",
    "maturity": 0.5,
    "rate": 0.04,
    "vol": "20%",
}
_TEXT, _NUMBER = {"type": "string"}, {"type": ["number", "null"]}
_SCALAR = {"type": ["string", "number", "boolean", "null"]}
_UNITS = {
    "years": "In years. Text such as 1/12, 10d, 2w, 1m or 1y will do.",
    "rate": "A decimal for a year. Text such as 20% will do.",
    "rates": "Decimals or percentages, with spaces between them.",
    "times": "Times or dates, with spaces between them.",
    "share": "A decimal, or text such as 130%.",
    "number": "A plain number.",
    "date": "Such as 2026-12-18.",
    "dates": "Such as 2027-01-04, with spaces between them.",
    "calendar": "weekdays, or a market such as NYSE, TARGET or SSE.",
}
_FORMS = {
    "dmy": "With valuation_date, a date will do too.",
    "% of spot": "Text such as 90% is a share of reference_price, or without one of the spot.",
}
_REFUSALS = {
    "400": "The body is not JSON, or is not one flat record or a list of them.",
    "413": "The body is too large.",
    "415": "The body is compressed.",
    "422": "A value is invalid, the trade cannot be priced, or it needs too much work.",
    "500": "The server failed.",
    "503": "The server is busy. Try again.",
}


def method_list() -> list[Json]:
    return [
        {
            "name": method.name,
            "family": method.family,
            "summary": method.summary,
            "tolerance": method.tolerance,
            "covers": {
                style: [kind for kind in KINDS if kind in kinds]
                for style, kinds in method.covers.items()
            },
            "condition": method.condition,
            "settings": settings_of(method),
        }
        for method in METHODS.values()
    ]


def openapi(allowance: Allowance) -> Json:
    methods = {"type": "array", "items": {"type": "object", "required": [*method_list()[0]]}}
    listing = {"200": _response("The methods, in the order that auto prefers them.", methods)}
    return {
        "openapi": "3.1.0",
        "info": {"title": "Parisian Lab", "version": "1"},
        "servers": [{"url": "."}],  # The routes are beside this document, under any prefix.
        "paths": {
            "/price": {"post": _price(allowance)},
            "/methods": {
                "get": {"operationId": "methods", "summary": "List methods", "responses": listing}
            },
        },
        "components": {
            "schemas": {
                "Trade": _trade(),
                "Bond": _bond(),
                "Result": _result(),
                "Refusal": _refusal(),
            }
        },
    }


def _named(schema: str) -> Json:
    return {"$ref": f"#/components/schemas/{schema}"}


def _one_or_many(schema: Json, most: int) -> Json:
    return {"oneOf": [schema, {"type": "array", "items": schema, "maxItems": most}]}


def _response(description: str, schema: Json) -> Json:
    return {"description": description, "content": {"application/json": {"schema": schema}}}


def _price(allowance: Allowance) -> Json:
    query = {
        "method": {"enum": [AUTO, *EVERY_METHOD, ""], "default": AUTO},
        **{key: {"type": ["boolean", "integer", "string"], "default": False} for key in SWITCHES},
        **{key: {**_TEXT, "description": _description(BOOK_FIELDS[key])} for key in BOOK_TERMS},
        "date_order": {"enum": ["dmy", "mdy", ""], "description": "Of a date such as 03/04/2027."},
        "map": _repeated("KEY=FIELD reads a key as that field. KEY= leaves it unread."),
        "set": _repeated("FIELD=VALUE gives that value to each record that has none."),
        "days_per_year": {"type": "integer", "default": DAYS_PER_YEAR},
        **_settings(),
    }
    record = {"anyOf": [_named("Trade"), _named("Bond")]}
    body = {"schema": _one_or_many(record, allowance.rows), "example": _EXAMPLE}
    priced = "The result. For a list, one result a record, in order, each with its own status."
    unread = "The keys that gave no field, percent-encoded, with commas between them."
    headers = {UNREAD_HEADER: {"description": unread, "schema": _TEXT}}
    return {
        "operationId": "price",
        "summary": "Price one trade record or a list",
        "parameters": [{"name": key, "in": "query", "schema": own} for key, own in query.items()],
        "requestBody": {"required": True, "content": {"application/json": body}},
        "responses": {
            "200": _response(priced, _one_or_many(_named("Result"), allowance.rows))
            | {"headers": headers},
            **{code: _response(text, _named("Refusal")) for code, text in _REFUSALS.items()},
        },
    }


def _repeated(description: str) -> Json:
    return {"type": "array", "items": _TEXT, "description": description}


def _settings() -> Json:
    def takers(key: str) -> str:
        return ", ".join(
            name for name, method in EVERY_METHOD.items() if key in settings_of(method)
        )

    return {key: {**_SCALAR, "description": f"A setting of {takers(key)}."} for key in SETTINGS}


def _trade() -> Json:
    """Describe an option's record. No key is `required`, since an alias may give any field."""
    method = _one_of([AUTO, *METHODS], ["string", "null"])
    return {
        "type": "object",
        "description": "A trade record. A field's name or alias may be in any letter case, and may "
        "state a unit, as in 'T (days)'. Other keys come back unchanged.",
        "properties": {name: _field(field) for name, field in (FIELDS | BOOK_FIELDS).items()}
        | {"method": method, **_settings()},
        "additionalProperties": _SCALAR,
    }


def _bond() -> Json:
    def described(field: Field) -> Json:
        notes = (field.help, "Required." * field.required, _UNITS.get(field.unit, ""))
        default = {} if field.default is None else {"default": field.default}
        return {
            "title": field.title,
            **_SCALAR,
            **default,
            "description": " ".join(filter(None, notes)),
        }

    conversion = BONDS.fields["conversion_price"]
    return {
        "type": "object",
        "description": "A convertible bond, which is a record with a conversion price and no "
        f"knock. Its methods are {' and '.join(BOND_METHODS)}. Amounts are per 100 of face.",
        "anyOf": [{"required": [name]} for name in (conversion.name, *conversion.aliases)],
        "properties": {name: described(field) for name, field in BONDS.fields.items()},
        "additionalProperties": _SCALAR,
    }


def _kinds_using(field: Field) -> list[str]:
    return [kind for kind in KINDS if field.name in fields_of(kind)]


def _description(field: Field) -> str:
    kinds = _kinds_using(field)
    models = [m for m in FIELDS["model"].choices if field.name in fields_of(KINDS[0], m)]
    users = kinds if len(kinds) < len(KINDS) else []
    synonyms = ", ".join(f"{other} for {word}" for other, word in field.synonyms.items())
    is_number = field.unit in ("price", "prices", "years", "rate", "number", "count")
    notes = [
        field.help,
        "Required." if field.required and field.name != "kind" else "",
        "Without it, consecutive is assumed." if field.name == "kind" else "",
        f"Used by {', '.join(users or models)}." if users or (models and not kinds) else "",
        "Any letter case will do." if field.choices else field.limit.remedy * is_number,
        f"Also read: {synonyms}." if synonyms else "",
        _UNITS.get(field.unit, ""),
        *(text for unit, text in _FORMS.items() if is_number and unit in units_of(field.name)),
        "Or write daily, weekly or monthly." if field.name == "observations" else "",
        f"Empty means the same as {field.same_as}." if field.same_as else "",
        f"Also called {', '.join(field.aliases)}." if field.aliases else "",
    ]
    return " ".join(filter(None, notes))


def _field(field: Field) -> Json:
    types = ["string", "null"] if field.choices else ["number", "string", "null"]
    if len(_kinds_using(field)) < len(KINDS) or not field.core:  # It may be unread.
        types = _SCALAR["type"]
    is_word = field.choices and not field.is_flag
    schema = _one_of([*field.choices], types) if is_word else {"type": types}
    default = {} if field.default is None else {"default": field.default}
    return {"title": field.title, **schema, **default, "description": _description(field)}


def _one_of(words: list[str], types: list[str]) -> Json:
    """Return a schema that offers a client the usual words, and also allows other spellings."""
    return {"anyOf": [{"enum": words}, {"type": types}]}


def _result() -> Json:
    error = "A simulation's 95% half-width, another method's estimate, or null."
    always = {
        "price": _NUMBER,
        "error": {**_NUMBER, "description": error},
        "method": _TEXT,
        "status": {"enum": ["ok", "invalid", "unsupported", "failed"]},
        "message": {**_TEXT, "description": f"Each warning about a value starts with {CHECK!r}."},
    }
    # Where the server does not add one of these keys, a record's own comes back under its name.
    blame = {"field": {**_SCALAR, "description": "If the status is invalid, the field to blame."}}
    law = {**_SCALAR, "description": "With trigger=true, a number or null."}
    figure = {**_SCALAR, "description": "Of a bond, a number or null."}
    greek = {**_SCALAR, "description": "With greeks=true, a number or null."}
    return {
        "type": "object",
        "description": "The record as it was sent, and its results.",
        "required": [*always],
        "properties": always
        | blame
        | dict.fromkeys(RISK_COLUMNS, greek)
        | dict.fromkeys((*TRIGGER_COLUMNS, PAYMENT_TIME), law)
        | {POSITION_VALUE: {**_SCALAR, "description": "With a quantity, that times the price."}},
        "allOf": [{"properties": dict.fromkeys(BOND_FIGURES, figure)}],
        "if": {"properties": {"status": {"const": "invalid"}}},
        "then": {"required": ["field"], "properties": {"field": _TEXT}},
        "anyOf": [
            {"properties": dict.fromkeys(RISK_COLUMNS, _NUMBER)},
            {"not": {"required": [*RISK_COLUMNS]}},
        ],
    }


def _refusal() -> Json:
    properties = {"status": _TEXT, "field": {"type": ["string", "null"]}, "message": _TEXT}
    return {"type": "object", "required": [*properties], "properties": properties}
