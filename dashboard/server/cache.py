"""A cache of recent slow work, so that a class of students on one link computes it once."""

import hashlib
import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from cachetools import LRUCache

_ENTRY_BYTES = 400  # This allows for an entry's key and the cache's own records.
_UNPICKLABLE = (pickle.PicklingError, AttributeError, TypeError)


def key_of(work: Callable[[], Any]) -> bytes | None:
    """Return the cache key of a `partial` of a function, or None for a closure, which has none."""
    try:
        return hashlib.sha256(pickle.dumps(work)).digest()
    except _UNPICKLABLE:
        return None


class ResultCache:
    """An LRU cache that pickles results, so their size is known and each reader gets a copy."""

    def __init__(self, most_bytes: float) -> None:
        self._kept = LRUCache[bytes, bytes](most_bytes, lambda kept: len(kept) + _ENTRY_BYTES)
        self._lock = threading.Lock()

    def get(self, key: bytes | None) -> Any:
        """Return the cached result, or None if there is none."""
        with self._lock:
            kept = self._kept.get(key) if key else None
        return None if kept is None else pickle.loads(kept)

    def put(self, key: bytes | None, result: Any) -> None:
        if key is None:
            return
        with suppress(*_UNPICKLABLE):
            kept = pickle.dumps(result)
            # One result may take at most a quarter of the cache.
            if 4 * (len(kept) + _ENTRY_BYTES) <= self._kept.maxsize:
                with self._lock:
                    self._kept[key] = kept
