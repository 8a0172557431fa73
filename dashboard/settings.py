"""The server's settings. The field `work_seconds` is the variable `PARISIAN_WORK_SECONDS`.

This module loads no NumPy, so that a server can read it before it limits NumPy's threads.
"""

import difflib
import math
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

_STEM = "PARISIAN_"
_HOST_WORKERS = "WEB_CONCURRENCY"  # what Procfile hosts set to suit the size of the machine
_LEVELS = ("debug", "info", "warning", "error")
_SEGMENT = re.compile(r"[\w~-][\w.~-]*", re.ASCII)
_ORIGIN = re.compile(r"\*|https?://(\*\.)?[a-z\d-]+(\.[a-z\d-]+)*(:\d{1,5})?", re.ASCII)


class SettingError(ValueError):
    """An environment variable is wrong. The message names it and the remedy."""


def _prefix(text: str) -> str:
    segments = [segment for segment in text.split("/") if segment]
    if not all(map(_SEGMENT.fullmatch, segments)):
        raise ValueError("Give a path of letters, digits and dashes, such as /parisian/.")
    return "/".join(["", *segments, ""])


def _origins(text: str) -> tuple[str, ...]:
    origins = tuple(origin.rstrip("/") for origin in text.lower().replace(",", " ").split())
    if not all(map(_ORIGIN.fullmatch, origins)):
        raise ValueError("Give origins with no path, such as https://courses.example.edu, or *.")
    return origins


def _level(text: str) -> str:
    if text.lower() not in _LEVELS:
        raise ValueError(f"Choose one of {', '.join(_LEVELS)}.")
    return text.lower()


def _between(kind: type[float], low: float, high: float) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            number = "a whole number" if kind is int else "a number"
            raise ValueError(f"Give {number} from {low:,} to {high:,}.")
        return value

    return read


def _setting(default: Any, read: Callable[[str], Any]) -> Any:
    return field(default=default, metadata={"read": read})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The settings that docs/hosting.md describes. The slots, queue and cache are per worker."""

    prefix: str = _setting("/", _prefix)
    embed: tuple[str, ...] = _setting((), _origins)
    workers: int = _setting(2, _between(int, 1, 64))
    work_seconds: float = _setting(5.0, _between(float, 0.1, 600))
    slow_slots: int = _setting(1, _between(int, 1, 16))
    slow_queue: int = _setting(6, _between(int, 0, 100))
    cache_mb: float = _setting(16.0, _between(float, 0, 4096))
    upload_mb: float = _setting(5.0, _between(float, 0.01, 100))
    upload_rows: int = _setting(20_000, _between(int, 1, 1_000_000))
    log_level: str = _setting("info", _level)


VARIABLES = {_STEM + setting.name.upper(): setting for setting in fields(Settings)}


def read_settings(environment: Mapping[str, str] = os.environ) -> Settings:
    """The settings that the environment gives. An empty variable takes its default."""
    for name in environment:
        if name.startswith(_STEM) and name not in VARIABLES:
            _refuse_misspelling(name)
    sources = {setting: name for name, setting in VARIABLES.items()}
    if not environment.get("PARISIAN_WORKERS", "").strip():
        sources[VARIABLES["PARISIAN_WORKERS"]] = _HOST_WORKERS
    values = {}
    for setting, name in sources.items():
        if text := environment.get(name, "").strip():
            try:
                values[setting.name] = setting.metadata["read"](text)
            except ValueError as remedy:
                raise SettingError(f"{name} is {text!r}. {remedy}") from None
    return Settings(**values)


def _refuse_misspelling(name: str) -> None:
    """Raise `SettingError` if `name` is close to the name of a setting.

    Other names pass, since a platform may set its own, such as PARISIAN_SERVICE_HOST.
    """
    known = [variable.removeprefix(_STEM) for variable in VARIABLES]
    for meant in difflib.get_close_matches(name.removeprefix(_STEM), known, n=1, cutoff=0.75):
        raise SettingError(f"{name} is not a setting. Did you mean {_STEM}{meant}?")
