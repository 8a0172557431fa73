"""The API's account of itself, built from the registry and the trade record's own tables."""

from typing import Any

from dashboard.api.allowance import Allowance
from dashboard.api.options import SETTINGS, settings_of
from pricing import AUTO, FIELDS, KINDS, METHODS, fields_of
from pricing.book import DAYS_PER_YEAR, RISK_COLUMNS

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
_METHOD = {"enum": [AUTO, *METHODS]}
_REFUSALS = {
    "400": "The body is not JSON, or is not one flat record or a list of them.",
    "413": "The body is too large.",
    "422": "A value is invalid, the trade cannot be priced, or it needs too much work.",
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
        "servers": [{"url": "."}],  # beside this document, under any path prefix
        "paths": {
            "/price": {"post": _price(allowance)},
            "/methods": {
                "get": {"operationId": "methods", "summary": "List methods", "responses": listing}
            },
        },
        "components": {"schemas": {"Trade": _trade(), "Result": _result(), "Refusal": _refusal()}},
    }


def _named(schema: str) -> Json:
    return {"$ref": f"#/components/schemas/{schema}"}


def _one_or_many(schema: str, most: int) -> Json:
    return {"oneOf": [_named(schema), {"type": "array", "items": _named(schema), "maxItems": most}]}


def _response(description: str, schema: Json) -> Json:
    return {"description": description, "content": {"application/json": {"schema": schema}}}


def _price(allowance: Allowance) -> Json:
    query = {
        "method": _METHOD | {"default": AUTO},
        "greeks": {"type": "boolean", "default": False},
        "days_per_year": {"type": "integer", "default": DAYS_PER_YEAR},
        **_settings(),
    }
    body = {"schema": _one_or_many("Trade", allowance.rows), "example": _EXAMPLE}
    priced = "The result. For a list, one result a record, in order, each with its own status."
    return {
        "operationId": "price",
        "summary": "Price one trade record or a list",
        "parameters": [{"name": key, "in": "query", "schema": own} for key, own in query.items()],
        "requestBody": {"required": True, "content": {"application/json": body}},
        "responses": {
            "200": _response(priced, _one_or_many("Result", allowance.rows)),
            **{code: _response(text, _named("Refusal")) for code, text in _REFUSALS.items()},
        },
    }


def _settings() -> Json:
    def takers(key: str) -> str:
        return ", ".join(name for name, method in METHODS.items() if key in settings_of(method))

    kinds = ["number", "string", "boolean"]
    return {key: {"type": kinds, "description": f"A setting of {takers(key)}."} for key in SETTINGS}


def _trade() -> Json:
    return {
        "type": "object",
        "description": "A trade record. Other keys come back unchanged.",
        "required": [
            name
            for name, field in FIELDS.items()
            if field.required and all(name in fields_of(kind) for kind in KINDS)
        ],
        "properties": {**{name: _field(name) for name in FIELDS}, "method": _METHOD, **_settings()},
        "additionalProperties": {"type": ["string", "number", "boolean", "null"]},
    }


def _field(name: str) -> Json:
    field, users = FIELDS[name], [kind for kind in KINDS if name in fields_of(kind)]
    notes = [
        "" if field.choices else field.limit.remedy,
        "Text such as 1/12, 10d, 2w, 1m or 1y will do." if field.unit == "years" else "",
        "Annual and continuously compounded; 20% will do." if field.unit == "rate" else "",
        f"Used by {', '.join(users)}." if len(users) < len(KINDS) else "",
        f"Also called {', '.join(field.aliases)}." if field.aliases else "",
    ]
    kind = {"enum": [*field.choices]} if field.choices else {"type": ["number", "string", "null"]}
    return {**kind, "description": " ".join(filter(None, notes))}


def _result() -> Json:
    error = "A simulation's 95% half-width, another method's estimate, or null."
    always = {
        "price": _NUMBER,
        "error": {**_NUMBER, "description": error},
        "method": _TEXT,
        "status": {"enum": ["ok", "invalid", "unsupported", "failed"]},
        "message": _TEXT,
    }
    sometimes = {"field": _TEXT, **dict.fromkeys(RISK_COLUMNS, _NUMBER)}
    return {"type": "object", "required": [*always], "properties": always | sometimes}


def _refusal() -> Json:
    properties = {"status": _TEXT, "field": {"type": ["string", "null"]}, "message": _TEXT}
    return {"type": "object", "required": [*properties], "properties": properties}
