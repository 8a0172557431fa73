"""The `parisian` command."""

import argparse
import os
import shutil
import signal
import sys
import textwrap
import traceback
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from pricing import __version__
from pricing.book import EXAMPLE
from pricing.book.atomic import replacing
from pricing.book.job import BookJob
from pricing.book.reading import open_book
from pricing.book.values import DAYS_PER_YEAR, Conventions
from pricing.book.workers import worker_pool
from pricing.book.writing import WRITERS, write_csv
from pricing.contracts.triggers import KINDS
from pricing.errors import InvalidInputError
from pricing.methods import AUTO, METHODS

ALL_PRICED, SOME_REFUSED, NOT_RUN, INTERRUPTED, PIPE_CLOSED = 0, 1, 2, 130, 141
_STANDARD = "-"
_EXIT_STATUS = """exit status:
  0  every row is priced
  1  some rows are refused; the output is complete and gives each reason
  2  the arguments, the input or the output cannot be used
"""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="parisian", description="Price Parisian options.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    price = commands.add_parser(
        "price",
        help="price a file of trades",
        description="Add price, error, method, status and message to each row of a book.\n"
        "To start: parisian example > book.csv && parisian price book.csv",
        epilog=_EXIT_STATUS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    price.set_defaults(run=_price)
    add = price.add_argument
    add("file", metavar="FILE", nargs="?", default=_STANDARD, help="CSV, TSV or xlsx; - is stdin")
    add(
        "-m", "--method", metavar="NAME", default=AUTO, choices=(AUTO, *METHODS), help="%(choices)s"
    )
    add("-o", "--output", metavar="FILE", default=_STANDARD, help="a .csv, .json or .xlsx file")
    add("--format", choices=WRITERS, help="default: by the output's name, else csv")
    add("--greeks", action="store_true", help="add the Greeks and their errors")
    add("--trigger", action="store_true", help="add the chance and the median time of the trigger")
    add(
        "--days-per-year",
        metavar="N",
        type=int,
        default=DAYS_PER_YEAR,
        help="what 10d is a share of (default: %(default)s)",
    )
    add("--decimal", metavar="MARK", default="", choices=(".", ","), help=". or , as in 1,234")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1250")
    add("--sheet", metavar="NAME", help="of a workbook (default: the first with trades)")
    add("--verbatim", action="store_true", help="in CSV, put no ' before text such as =A1")
    commands.add_parser("methods", help="list the methods").set_defaults(run=_methods)
    commands.add_parser("example", help="print an example book").set_defaults(run=_example)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    try:
        with _stopping_cleanly():
            status: int = arguments.run(arguments)
    except KeyboardInterrupt:
        _say("parisian: interrupted.")
        return INTERRUPTED
    except BrokenPipeError:
        return PIPE_CLOSED
    except (InvalidInputError, OSError) as problem:
        _say(f"parisian: {problem}")
        return NOT_RUN
    except BrokenExecutor:
        _say("parisian: a worker was killed, perhaps for lack of memory. Try again.")
        return NOT_RUN
    except Exception:  # Python's own status would be 1, which promises a complete output
        _say(traceback.format_exc().rstrip())
        return NOT_RUN
    return status


@contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """Being told to stop removes unfinished files, as Ctrl-C does. `nohup` is respected."""
    with ExitStack() as stack:
        for name in ("SIGTERM", "SIGHUP", "SIGQUIT"):
            number = getattr(signal, name, None)
            if number and signal.getsignal(number) == signal.SIG_DFL:
                with suppress(ValueError):  # outside the main thread
                    before = signal.signal(number, signal.default_int_handler)
                    stack.callback(signal.signal, number, before)
        yield


def _say(*lines: str) -> None:
    if sys.stderr is None:
        return
    try:
        sys.stderr.writelines(f"{line}\n" for line in lines)
        sys.stderr.flush()
    except OSError:
        _discard(sys.stderr)


def _discard(stream: IO[str]) -> None:
    """Python flushes a standard stream once more as it exits, which must not fail again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _price(arguments: argparse.Namespace) -> int:
    conventions = Conventions(arguments.days_per_year, arguments.decimal)
    form = _format(arguments)
    write = partial(write_csv, verbatim=arguments.verbatim) if form == "csv" else WRITERS[form]
    with ExitStack() as stack:
        file = stack.enter_context(_input(arguments.file, arguments.output))
        source = open_book(file, encoding=arguments.encoding, sheet=arguments.sheet)
        job = BookJob(source, conventions, arguments.method, arguments.greeks, arguments.trigger)
        _say(*(f"Warning: {warning}" for warning in job.column_map.warnings))
        output = stack.enter_context(_output(arguments.output))
        progress = stack.enter_context(_progress(source.size))
        pool = stack.enter_context(worker_pool())
        write(output, job.names, job.rows(typed=form != "csv", progress=progress, pool=pool))
    _say(*job.summary())
    return SOME_REFUSED if job.refused else ALL_PRICED


def _format(arguments: argparse.Namespace) -> str:
    suffix = Path(arguments.output).suffix.lower().lstrip(".")
    if not arguments.format and suffix in ("xls", "xlsm", "ods", "tsv", "parquet"):
        raise InvalidInputError("output", f"cannot write .{suffix}. Use .csv, .json or .xlsx.")
    form = arguments.format or (suffix if suffix in WRITERS else "csv")
    if form == "xlsx" and arguments.output == _STANDARD and sys.stdout and sys.stdout.isatty():
        raise InvalidInputError("output", "a terminal cannot show xlsx. Give --output FILE.")
    return form


@contextmanager
def _input(name: str, output: str) -> Iterator[IO[bytes]]:
    """The book as a file that can be read twice."""
    with ExitStack() as stack:
        if name == _STANDARD and (sys.stdin is None or sys.stdin.isatty()):
            raise InvalidInputError("file", "no book was given. Name a file, or pipe one in.")
        with _naming("read", name):
            file = sys.stdin.buffer if name == _STANDARD else stack.enter_context(open(name, "rb"))
        if _is_same_file(file, output):
            raise InvalidInputError("output", "the output is the input. Choose another file.")
        if file.seekable():
            yield file
        else:
            copy = stack.enter_context(TemporaryFile())
            shutil.copyfileobj(file, copy)
            yield copy


def _is_same_file(file: IO[bytes], output: str) -> bool:
    try:
        target = os.stat(sys.stdout.fileno() if output == _STANDARD else output)
        return file.seekable() and os.path.samestat(os.fstat(file.fileno()), target)
    except (OSError, AttributeError):  # there is no such file yet, or no standard output
        return False


@contextmanager
def _output(name: str) -> Iterator[IO[bytes]]:
    if name != _STANDARD:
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
def _progress(rows: int) -> Iterator[Callable[[int], object]]:
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda _: None
        return
    from tqdm import tqdm

    with tqdm(total=rows, unit=" rows", unit_scale=rows > 9_999, leave=False, delay=0.5) as bar:
        yield bar.update


def _methods(_: argparse.Namespace) -> int:
    lines = [AUTO, "    The first method below that prices the trade."]
    for method in METHODS.values():
        accuracy = f", within {method.tolerance:.0e} of the spot" if method.tolerance else ""
        lines += ["", f"{method.name} ({method.family}{accuracy})"]
        covers = [
            f"{style.replace('_', ' with ')}: {', '.join(k for k in KINDS if k in kinds)}"
            for style, kinds in method.covers.items()
        ]
        condition = [f"needs: {method.condition}"] if method.condition else []
        for line in (method.summary, *covers, *condition):
            lines += textwrap.wrap(line, 80, initial_indent=" " * 4, subsequent_indent=" " * 6)
    return _print("\n".join([*lines, ""]).encode())


def _example(_: argparse.Namespace) -> int:
    return _print(EXAMPLE.read_bytes())


def _print(content: bytes) -> int:
    with _output(_STANDARD) as output:
        output.write(content)
    return ALL_PRICED


if __name__ == "__main__":
    sys.exit(main())
