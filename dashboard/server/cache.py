"""The results of recent slow work, so that a class on one link pays for them once."""

import hashlib
import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from cachetools import LRUCache

_ENTRY_BYTES = 400  # the key and the cache's own records
_UNPICKLABLE = (pickle.PicklingError, AttributeError, TypeError)


def key_of(work: Callable[[], Any]) -> bytes | None:
    """What identifies a `partial` of a function. A closure has no key, and is never cached."""
    try:
        return hashlib.sha256(pickle.dumps(work)).digest()
    except _UNPICKLABLE:
        return None


class ResultCache:
    """Results are kept pickled: their size is then known, and each reader has its own copy."""

    def __init__(self, most_bytes: float) -> None:
        self._kept = LRUCache[bytes, bytes](most_bytes, lambda kept: len(kept) + _ENTRY_BYTES)
        self._lock = threading.Lock()

    def get(self, key: bytes | None) -> Any:
        """The result, or None."""
        with self._lock:
            kept = self._kept.get(key) if key else None
        return None if kept is None else pickle.loads(kept)

    def put(self, key: bytes | None, result: Any) -> None:
        if key is None:
            return
        with suppress(*_UNPICKLABLE):
            kept = pickle.dumps(result)
            if 4 * (len(kept) + _ENTRY_BYTES) <= self._kept.maxsize:  # at most a quarter of it
                with self._lock:
                    self._kept[key] = kept
