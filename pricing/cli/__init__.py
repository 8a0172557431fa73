"""The `parisian` command. Each module of `_COMMANDS` adds its subcommands with `register`."""

import argparse
import signal
import traceback
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, contextmanager, suppress

from pricing import __version__
from pricing.cli import listings, price, replay, report
from pricing.cli.streams import INTERRUPTED, NOT_RUN, PIPE_CLOSED, say
from pricing.errors import InvalidInputError

_COMMANDS = (price, report, replay, listings)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="parisian", description="Price Parisian options.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in _COMMANDS:
        module.register(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    try:
        with _stopping_cleanly():
            status: int = arguments.run(arguments)
    except KeyboardInterrupt:
        say("parisian: interrupted.")
        return INTERRUPTED
    except BrokenPipeError:
        return PIPE_CLOSED
    except (InvalidInputError, OSError) as problem:
        say(f"parisian: {problem}")
        return NOT_RUN
    except BrokenExecutor:
        say("parisian: a worker was killed, perhaps for lack of memory. Try again.")
        return NOT_RUN
    except Exception:  # Python's own status would be 1, which promises a complete output
        say(traceback.format_exc().rstrip())
        return NOT_RUN
    return status


@contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """Treat a signal to stop as Ctrl-C, so that unfinished files are removed.

    A signal that is being ignored, as under `nohup`, stays ignored.
    """
    with ExitStack() as stack:
        for name in ("SIGTERM", "SIGHUP", "SIGQUIT"):
            number = getattr(signal, name, None)
            if number and signal.getsignal(number) == signal.SIG_DFL:
                with suppress(ValueError):  # Only the main thread may set a handler.
                    before = signal.signal(number, signal.default_int_handler)
                    stack.callback(signal.signal, number, before)
        yield
