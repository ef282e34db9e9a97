"""Writing a file so that an interruption leaves either the whole new content or the old content."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from assurance.errors import InputError

__all__ = ["refuse_inputs", "replacing", "write_atomically"]


def refuse_inputs(path: Path, inputs: Iterable[Path]) -> None:
    """An output must never take the place of a file that it was made from."""
    if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
        raise InputError.at(
            path, "the case reads this file, so it is not overwritten", "Choose another name."
        )


@contextmanager
def replacing(path: Path | str) -> Iterator[Path]:
    """A scratch path to write to, which takes the place of `path` only if the block succeeds."""
    target = Path(path).resolve()
    scratch = target.with_name(f".{uuid.uuid4().hex}{target.suffix}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        if target.is_file():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        cause = f"cannot be written: {error.strerror or error}"
        raise InputError.at(
            path, cause, "Choose another place, or close the program that holds it."
        ) from error
    finally:
        if os.path.exists(scratch):
            scratch.unlink()


def write_atomically(path: Path | str, content: str | bytes) -> None:
    """Write bytes, or text as UTF-8 with its line ends unchanged."""
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)
