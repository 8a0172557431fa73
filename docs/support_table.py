"""Rewrite the support table of methods.md from the registry: python -m docs.support_table"""

import re
from pathlib import Path

from pricing import KINDS, METHODS, Method

PAGE = Path(__file__).with_name("methods.md")
_TABLE = re.compile(r"^\| Method \| Family \|.*?\n\n", re.MULTILINE | re.DOTALL)


def _kinds(covered: frozenset[str]) -> str:
    missing = [f"`{kind}`" for kind in KINDS if kind not in covered]
    if len(missing) > 2:
        return ", ".join(f"`{kind}`" for kind in KINDS if kind in covered)
    return f"all but {' and '.join(missing)}" if missing else "all"


def _row(method: Method) -> str:
    styles: dict[str, list[str]] = {}
    for style, kinds in method.covers.items():
        name = style.replace("_", " with ").replace("american", "American")
        styles.setdefault(_kinds(kinds), []).append(name)
    covers = "<br>".join(f"{', '.join(names)}: {kinds}" for kinds, names in styles.items())
    condition = f" ({method.condition})" if method.condition else ""
    unbounded = "none: a rule of thumb" if method.rule_of_thumb else "4 standard errors"
    tolerance = f"{method.tolerance:.0e}".replace("e-0", "e-") if method.tolerance else unbounded
    name = f"[`{method.name}`](#{method.name})"
    return f"| {name} | {method.family} | {covers}{condition} | {tolerance} |"


def with_current_table(page: str) -> str:
    head = ["| Method | Family | Covers | Tolerance |", "|---|---|---|---|"]
    return _TABLE.sub("\n".join([*head, *map(_row, METHODS.values())]) + "\n\n", page)


if __name__ == "__main__":
    PAGE.write_text(with_current_table(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
