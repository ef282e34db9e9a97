"""The settings of a command's own process. A program that imports the package keeps its own settings."""

import atexit
import gc
import os
from collections.abc import Sequence

__all__ = ["prepare"]


def prepare(arguments: Sequence[str]) -> None:
    # Imports make many objects and little garbage, so frequent collections would only cost time.
    if arguments and arguments[0] == "report":
        gc.set_threshold(1_000_000)
    else:
        gc.set_threshold(200_000)
    # Skip the collection at exit, when the operating system frees the memory anyway.
    atexit.register(gc.freeze)
    # Our matrices are so small that more BLAS threads would make them slower.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
