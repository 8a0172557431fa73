"""Run `figures()` of every `bench_*` module, or of those named, and print a Markdown table."""

import argparse
import importlib
import math
import pkgutil
import sys

import benchmarks
from benchmarks.harness import Figure


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _target(figure: Figure) -> str:
    if figure.at_least is None:
        return "" if math.isinf(figure.at_most) else f"≤ {_number(figure.at_most)}"
    if math.isinf(figure.at_most):
        return f"≥ {_number(figure.at_least)}"
    return f"{_number(figure.at_least)} to {_number(figure.at_most)}"


def _row(figure: Figure) -> str:
    measured = f"{_number(figure.value)} {figure.unit}".strip()
    verdict = "**missed**" if not figure.met else "met" if _target(figure) else ""
    return f"| {figure.name} | {measured} | {_target(figure)} | {verdict} |"


def main() -> int:
    modules = (module.name for module in pkgutil.iter_modules(benchmarks.__path__))
    known = [name.removeprefix("bench_") for name in modules if name.startswith("bench_")]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"any of {', '.join(known)}")
    groups = parser.parse_args().groups or known
    if unknown := sorted(set(groups) - set(known)):
        parser.error(f"no group {', '.join(unknown)}. Choose from {', '.join(known)}.")
    missed = 0
    for group in groups:
        print(f"\n| {group.capitalize()} | Measured | Target | |\n|---|---|---|---|")
        for figure in importlib.import_module(f"benchmarks.bench_{group}").figures():
            print(_row(figure), flush=True)
            missed += not figure.met
    print(f"\n{missed} missed")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
