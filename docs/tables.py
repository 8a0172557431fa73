"""Write the tables of methods and of fields from their declarations: python -m docs.tables."""

import re
from collections.abc import Iterable
from pathlib import Path

from pricing import BOND_FIELDS, FIELDS, KINDS, METHODS, Field, Method, fields_of
from pricing.book import BOOK_FIELDS
from pricing.contracts.limits import one_of

DOCS = Path(__file__).parent
_NOT_NUMBERS = {"date": "a date", "dates": "dates", "calendar": "a [market](dates.md#calendars)"}
_STYLES = {"american": "American", "american_fixings": "American with fixings"}


def _quoted(words: Iterable[str]) -> list[str]:
    return [f"`{word}`" for word in words]


def _kinds(kinds: frozenset[str]) -> str:
    lacking = [kind for kind in KINDS if kind not in kinds]
    if len(lacking) <= 2:
        return f"all but {' and '.join(_quoted(lacking))}" if lacking else "all"
    return ", ".join(_quoted(kind for kind in KINDS if kind in kinds))


def _method_row(method: Method) -> list[str]:
    styles: dict[str, list[str]] = {}
    for style, kinds in method.covers.items():
        styles.setdefault(_kinds(kinds), []).append(_STYLES.get(style, style))
    covers = "<br>".join(f"{', '.join(names)}: {kinds}" for kinds, names in styles.items())
    covers += f" ({method.condition})" if method.condition else ""
    rough = "none: a rule of thumb" if method.rule_of_thumb else "4 standard errors"
    tolerance = f"{method.tolerance:.0e}".replace("e-0", "e-") if method.tolerance else rough
    return [f"[`{method.name}`](#{method.name})", method.family, covers, tolerance]


def _field_row(field: Field) -> list[str]:
    kinds = frozenset(kind for kind in KINDS if field.name in fields_of(kind))
    models = [name for name in FIELDS["model"].choices if field.name in fields_of(KINDS[0], name)]
    users = _kinds(kinds) if kinds else ", ".join(_quoted(models)) or "all"
    values = one_of(_quoted(field.choices)) if field.choices else field.limit.remedy[5:-1]
    values = _NOT_NUMBERS.get(field.unit, values)
    default = str(field.default).lower() if field.is_flag else field.same_as or field.default
    shown = (
        "" if default is None else f"`{default}`" if isinstance(default, str) else f"{default:g}"
    )
    aliases = _quoted(field.aliases) + [f"`{alias}`\\*" for alias in field.loose_aliases]
    return [f"`{field.name}`", field.help, values, users, shown, ", ".join(aliases)]


def _bond_row(field: Field) -> list[str]:
    default = "needed" if field.required else field.same_as and f"`{field.same_as}`"
    default = default if field.default is None else f"{field.default:g}"
    return [f"`{field.name}`", field.help, default, ", ".join(_quoted(field.aliases))]


TABLES = {
    "convertibles.md": (
        ["Field", "Meaning", "Default", "Also called"],
        [*map(_bond_row, BOND_FIELDS.values())],
    ),
    "methods.md": (
        ["Method", "Family", "Covers", "Tolerance"],
        [*map(_method_row, METHODS.values())],
    ),
    "books.md": (
        ["Field", "Meaning", "Values", "Used by", "Default", "Also called"],
        [*map(_field_row, (FIELDS | BOOK_FIELDS).values())],
    ),
}


def current_text(page: str) -> str:
    """The page, with its table as the declarations now give it."""
    head, rows = TABLES[page]
    lines = [f"| {' | '.join(row)} |\n" for row in (head, *rows)]
    lines.insert(1, "|---" * len(head) + "|\n")
    old = re.compile(rf"^\| {head[0]} \|.*\n(?:\|.*\n)+", re.M)
    return old.sub(lambda _: "".join(lines), (DOCS / page).read_text("utf-8"), count=1)


if __name__ == "__main__":
    for name in TABLES:
        (DOCS / name).write_text(current_text(name), "utf-8")
