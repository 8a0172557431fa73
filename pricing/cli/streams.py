"""What the commands share: their input, output, messages and exit statuses."""

import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from pricing.errors import InvalidInputError
from pricing.tables.atomic import replacing
from pricing.tables.source import can_rewind

DONE, SOME_REFUSED, NOT_RUN, INTERRUPTED, PIPE_CLOSED = 0, 1, 2, 130, 141
STANDARD = "-"


def say(*lines: str) -> None:
    if sys.stderr is None:
        return
    try:
        sys.stderr.writelines(f"{line}\n" for line in lines)
        sys.stderr.flush()
    except OSError:
        _discard(sys.stderr)


def _discard(stream: IO[str]) -> None:
    """Send a broken stream to the null device, since Python flushes it again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def opened_input(name: str, output: str = STANDARD, what: str = "book") -> Iterator[IO[bytes]]:
    """Open the input as a file that can be read twice. A pipe is copied to a temporary file."""
    with ExitStack() as stack:
        if name == STANDARD and (sys.stdin is None or sys.stdin.isatty()):
            raise InvalidInputError("file", f"no {what} was given. Name a file, or pipe one in.")
        with _naming("read", name):
            file = sys.stdin.buffer if name == STANDARD else stack.enter_context(open(name, "rb"))
        if _is_same_file(file, output):
            raise InvalidInputError("output", "the output is the input. Choose another file.")
        if can_rewind(file):
            yield file
        else:
            copy = stack.enter_context(TemporaryFile())
            shutil.copyfileobj(file, copy)
            yield copy


def _is_same_file(file: IO[bytes], output: str) -> bool:
    try:
        target = os.stat(sys.stdout.fileno() if output == STANDARD else output)
        return can_rewind(file) and os.path.samestat(os.fstat(file.fileno()), target)
    except (OSError, AttributeError):  # There is no such file yet, or no standard output.
        return False


@contextmanager
def opened_output(name: str) -> Iterator[IO[bytes]]:
    if name != STANDARD:
        with _naming("write", name), replacing(Path(name)) as file:
            yield file
        return
    if sys.stdout is None:
        raise InvalidInputError("output", "standard output is closed. Give --output FILE.")
    with _naming("write", "standard output"):
        try:
            yield sys.stdout.buffer
            sys.stdout.flush()
        except OSError:
            _discard(sys.stdout)
            raise


@contextmanager
def _naming(verb: str, name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as cause:
        raise InvalidInputError("file", f"cannot {verb} {name}: {cause.strerror}.") from None


@contextmanager
def progress_bar(total: int, unit: str = " rows") -> Iterator[Callable[[int], object]]:
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda _: None
        return
    from tqdm import tqdm

    with tqdm(total=total, unit=unit, unit_scale=total > 9_999, leave=False, delay=0.5) as bar:
        yield bar.update
