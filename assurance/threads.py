"""The two locks for what threads cannot share. Never take one of them while you hold the other.

`exclusive` is for imports, and for short calls to libraries that keep their state in the process. Python breaks a
circle of waiting imports by handing one thread a half-loaded module, so every import that is made after start-up is
made under this lock. Any call may need it, so never hold it while compiling or sampling.

`using_pymc` is for the calls to PyMC and ArviZ that compile code. They change settings and caches of the whole process
as they work. Only a thread that itself builds or samples a PyMC model ever waits for this lock.

Never hold either round a cached property or a caller's callback. Those may wait for another thread, which may be
waiting for the lock.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

__all__ = ["exclusive", "using_pymc"]

_lock = RLock()
_pymc_lock = RLock()


@contextmanager
def exclusive() -> Iterator[None]:
    """Threads take turns in this block, or in the function that it decorates."""
    with _lock:
        yield


@contextmanager
def using_pymc() -> Iterator[None]:
    """Threads that use PyMC take turns in this block. All other threads carry on."""
    with _pymc_lock:
        yield


def _renew() -> None:
    """A forked process has none of the other threads, so a lock that one of them held would never be released."""
    global _lock, _pymc_lock
    _lock, _pymc_lock = RLock(), RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew)
