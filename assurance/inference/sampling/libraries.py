"""Importing code that loads PyMC and ArviZ."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from assurance.threads import exclusive

__all__ = ["loading_pymc"]


@contextmanager
def loading_pymc() -> Iterator[None]:
    """On import, ArviZ 0.23 announces its successor, and PyTensor asks for a C compiler that we never use."""
    logger = logging.getLogger("pytensor.configdefaults")
    with exclusive():
        # `catch_warnings` would also hide the warnings of other threads.
        warnings.filterwarnings("ignore", r"\s*ArviZ is undergoing", FutureWarning)
        disabled, logger.disabled = logger.disabled, True
        try:
            # ArviZ notes the day in a scratch file, which another process that is starting can take away. That
            # process has then made the note, so the next import succeeds.
            with suppress(FileNotFoundError):
                import arviz  # noqa: F401
            yield
        finally:
            logger.disabled = disabled
