"""One lock for all that threads cannot share: imports, and libraries that keep their state in the process.

Python breaks a circle of waiting imports by handing one thread a half-loaded module. So every import that is made
after start-up is made under this lock. There is only one lock, so that there is no order to get wrong.

Hold it round an import or a library's call only, and never round a cached property or a caller's callback. Those
may wait for another thread, which may be waiting for this lock.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

__all__ = ["exclusive"]

_lock = RLock()


@contextmanager
def exclusive() -> Iterator[None]:
    """Threads take turns in this block, or in the function that it decorates."""
    with _lock:
        yield


def _renew() -> None:
    """A forked process has none of the other threads, so a lock that one of them held would never be released."""
    global _lock
    _lock = RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew)
