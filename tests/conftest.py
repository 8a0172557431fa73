"""Choosing the cases that `make test` runs, and the fixtures that several folders share."""

import multiprocessing
import zlib
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir
from pathlib import Path

import pytest


@pytest.hookimpl(tryfirst=True)  # The marks must be in place before `-m` reads them.
def pytest_collection_modifyitems(items):
    """Mark as exhaustive the cases that a test marked `one_of_each` can do without."""
    cases_by_test = defaultdict(list)
    for item in items:
        if item.get_closest_marker("one_of_each") and not item.get_closest_marker("exhaustive"):
            cases_by_test[item.parent, item.originalname].append(item)
    for cases in cases_by_test.values():
        for case in _spare_cases(cases):
            case.add_marker(pytest.mark.exhaustive)


def _spare_cases(cases):
    """Take cases until each stratum has one, and return those that were not taken.

    Ties go by a checksum of the case's name, so every run takes the same cases, and tests that
    have the same parameters take different ones.
    """
    spare = sorted(cases, key=lambda case: zlib.crc32(case.name.encode()))
    strata = {case: _strata(case) for case in cases}
    missing = set().union(*strata.values())
    while missing:
        taken = max(spare, key=lambda case: len(strata[case] & missing))
        spare.remove(taken)
        missing -= strata[taken]
    return spare


def _strata(case):
    """Return the case's value of each name in its marker. With no names there is one stratum.

    A name is a parameter of the test, or a column of its parameter `row`.
    """
    parameters = case.callspec.params
    values = parameters.get("row", {}) | parameters
    names = case.get_closest_marker("one_of_each").args
    return {(name, repr(values[name])) for name in names} or {"any case"}


@pytest.fixture(scope="session")
def run_example():
    """A function that runs a program in the checkout's folder, and raises what the program raises.

    Each program has its own process, because examples may register models and pages. Where the
    processes can be forked, they share the slow imports.
    """
    if "forkserver" in multiprocessing.get_all_start_methods():
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(["pandas", "pricing"])
    else:
        context = multiprocessing.get_context("spawn")

    def run(program):
        with chdir(Path(__file__).parents[1]), ProcessPoolExecutor(1, context) as process:
            process.submit(exec, program, {"__name__": "__main__"}).result()

    return run
