"""The `parisian-dashboard` command."""

import argparse
import errno
import os
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib.util import find_spec

from dashboard.settings import VARIABLES, SettingError, read_settings

_COMMAND = "parisian-dashboard"
_EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    if options.version:
        # This import is late, because NumPy's threads must be limited before NumPy loads.
        from pricing import __version__

        print(_COMMAND, __version__)
        return 0
    try:
        settings = read_settings()
        listener = _listen(options.host, options.port)
    except SettingError as problem:
        print(f"{_COMMAND}: {problem}", file=sys.stderr)
        return 2
    except (OSError, UnicodeError) as problem:
        print(f"{_COMMAND}: {_why_not(problem, options.host, options.port)}", file=sys.stderr)
        return 1
    address = _address(listener) + settings.prefix
    print(f"Parisian Lab is at {address} (Ctrl+C stops it)", flush=True)
    if options.open:  # the port is open already, so the browser waits for the first worker
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    with suppress(KeyboardInterrupt):
        (_gunicorn if _gunicorn_runs() else _waitress)(listener)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=_COMMAND,
        description="Serve the Parisian Lab dashboard and its JSON API.",
        epilog=f"Other settings are environment variables: {', '.join(VARIABLES)}.",
    )
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        help="the address to listen on (default: %(default)s; 0.0.0.0 lets other machines in)",
    )
    parser.add_argument(
        "--port", type=_port, default=8050, help="default: %(default)s; 0 takes any free port"
    )
    parser.add_argument("--open", action="store_true", help="open the dashboard in a browser")
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    return parser


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65_535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port. Give a number up to 65535.")
    return int(text)


def _listen(host: str, port: int) -> socket.socket:
    """Open the port here, since gunicorn would retry a taken one for 5 s and not say why."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    return socket.create_server((host, port), family=family, backlog=1024)


def _why_not(problem: Exception, host: str, port: int) -> str:
    code = getattr(problem, "errno", None)
    if code == errno.EADDRINUSE:
        return f"port {port} is in use. Stop what is using it, or choose another with --port."
    if code == errno.EACCES:
        return f"this user may not open port {port}. Choose one above 1023 with --port."
    return f"{host!r} is not an address of this machine. Give --host 127.0.0.1 or 0.0.0.0."


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = _EVERY_ADDRESS.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _gunicorn_runs() -> bool:
    return hasattr(os, "fork") and find_spec("gunicorn") is not None


def _gunicorn(listener: socket.socket) -> None:
    if not os.environ.get("WEB_CONCURRENCY", "").strip().isdigit():
        os.environ.pop("WEB_CONCURRENCY", None)  # gunicorn's import would fail on such a value.
    from gunicorn.app.wsgiapp import WSGIApplication

    class Application(WSGIApplication):
        def load_config(self) -> None:
            super().load_config()
            self.cfg.set("when_ready", _stopping_on_hang_up())

        def chdir(self) -> None:
            """Do nothing, or gunicorn would import a user's files from the current folder."""

    sys.argv[1:] = [
        "dashboard.wsgi:server",
        "--config=python:dashboard.gunicorn_config",
        f"--bind=fd://{listener.detach()}",
    ]
    Application(prog=_COMMAND).run()


def _stopping_on_hang_up() -> Callable[[object], None]:
    """Return a `when_ready` hook that makes a hang-up stop the server, unless it is ignored.

    A terminal that closes sends a hang-up, which gunicorn would otherwise take as a reload.
    """
    is_ignored = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN  # as under nohup

    def stop(*_: object) -> None:
        os.kill(os.getpid(), signal.SIGTERM)

    def when_ready(server: object) -> None:
        signal.signal(signal.SIGHUP, signal.SIG_IGN if is_ignored else stop)

    return when_ready


def _waitress(listener: socket.socket) -> None:
    from waitress import create_server

    from dashboard.gunicorn_config import threads
    from dashboard.wsgi import server

    # Reading ahead is how waitress learns that a visitor has stopped waiting.
    create_server(
        server,
        sockets=[listener],
        threads=threads,
        channel_request_lookahead=1,
        connection_limit=400,
    ).run()


if __name__ == "__main__":
    sys.exit(main())
