"""The fixtures that several folders share."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from contextlib import chdir
from pathlib import Path

import pytest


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
