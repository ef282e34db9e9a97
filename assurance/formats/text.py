"""The one place that opens users' files and decodes their text.

A byte-order mark decides the encoding. Without one, UTF-16 and UTF-32 are known by their zero bytes, and
UTF-8 by being valid. Anything else is in some Windows code page, which the file cannot name, so the guess
comes with a warning.
"""

import codecs
import io
import re
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import BinaryIO

from assurance.errors import InputError
from assurance.threads import exclusive

__all__ = ["MEGABYTE", "TEXT_LIMIT", "Encoding", "detect_encoding", "opened", "read_bytes", "read_text"]

MEGABYTE = 1_000_000
TEXT_LIMIT = 50 * MEGABYTE

_CHUNK = 1 << 20
# The mark of UTF-32LE begins with that of UTF-16LE, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)]
_BINARY_STARTS = (b"PK\x03\x04", b"%PDF-", b"\x89PNG", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"\xff\xd8\xff")
_CONTROL = re.compile("[\x01-\x08\x0e-\x19]")
_SAVE_AS_UTF8 = "Save it as UTF-8."


@dataclass(frozen=True)
class Encoding:
    """How a file is encoded: enough to write it back the same way."""

    codec: str
    mark: bytes = b""


@contextmanager
def opened(path: Path, *, limit: int) -> Iterator[BinaryIO]:
    """An ordinary file of at most `limit` bytes, open for reading."""
    try:
        file_status = path.stat()
        if stat.S_ISDIR(file_status.st_mode):
            raise InputError.at(path, "this is a folder, not a file", "Name a file in it.")
        if not stat.S_ISREG(file_status.st_mode):
            raise InputError.at(path, "this is not an ordinary file", "Save its content to a file first.")
        if file_status.st_size > limit:
            cause = f"the file is too large: {_size(file_status.st_size)}, and the limit is {_size(limit)}"
            raise InputError.at(path, cause, "Check that it is the right file, or make it smaller.")
        stream = path.open("rb")
    except InputError:
        raise
    except (FileNotFoundError, NotADirectoryError):
        raise InputError.at(path, "the file does not exist", _near_name(path)) from None
    except (OSError, ValueError) as error:
        cause = f"the file cannot be read: {getattr(error, 'strerror', None) or error}"
        raise InputError.at(path, cause, "Check its name and permissions.") from error
    with stream:
        yield stream


def read_bytes(path: Path, *, limit: int = TEXT_LIMIT) -> bytes:
    """The content of a file of at most `limit` bytes."""
    with opened(path, limit=limit) as stream:
        return stream.read()


def read_text(
    path: Path,
    *,
    limit: int = TEXT_LIMIT,
    encoding: str | None = None,
    warn: Callable[[str], None] | None = None,
) -> str:
    """The text of a file, without a byte-order mark and with every line ending in a line feed."""
    data = read_bytes(path, limit=limit)
    detected = detect_encoding(io.BytesIO(data), path, encoding, warn)
    text = data[len(detected.mark) :].decode(detected.codec)
    return re.sub("\r\r\n|\r\n?", "\n", text.lstrip("\ufeff").removesuffix("\x1a"))


def detect_encoding(
    stream: BinaryIO, path: Path, stated: str | None = None, warn: Callable[[str], None] | None = None
) -> Encoding:
    """An encoding in which the whole stream is valid text. The stream is left just after any mark."""
    stream.seek(0)
    head = stream.read(4096)
    if head.startswith(_BINARY_STARTS):
        raise _not_text(path)
    mark = next((mark for mark in _MARKS if head.startswith(mark)), b"")
    codec = _MARKS.get(mark) or _stated_codec(stated, head, path) or _wide_codec(head)
    if not codec and b"\0" in head:
        raise _not_text(path)
    line = _first_bad_line(stream, len(mark), codec or "utf-8", path)
    if line and codec:
        raise InputError.at(f"{path}, line {line}", f"the text is not valid {codec}", _SAVE_AS_UTF8)
    if line:
        codec = _code_page(stream, path)
        if warn:
            warn(
                f"{path.name} is not UTF-8, and was read in the Windows code page {codec}. "
                "If letters look wrong, save it as UTF-8."
            )
    stream.seek(len(mark))
    return Encoding(codec or "utf-8", mark)


def _stated_codec(stated: str | None, head: bytes, path: Path) -> str | None:
    if stated is None:
        return None
    try:
        "a".encode(stated)
        name = codecs.lookup(stated).name
    except (LookupError, ValueError):
        remedy = "Use a name such as utf-8, utf-16 or cp1252."
        raise InputError.at(path, f"{stated!r} is not a known encoding", remedy) from None
    if name in ("utf-16", "utf-32"):
        return _wide_codec(head) or f"{name}-le"
    return name.removesuffix("-sig")


def _wide_codec(head: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark: the high bytes of digits, separators and Latin letters are zero."""
    if len(head) < 2 or b"\0" not in head:
        return None
    zeros = [head[start::4].count(0) / max(len(head[start::4]), 1) for start in range(4)]
    if zeros[3] == 1 and zeros[2] > 0.9 and zeros[0] < 0.5:
        return "utf-32-le"
    if zeros[0] == 1 and zeros[1] > 0.9 and zeros[3] < 0.5:
        return "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if max(even, odd) > 0.3 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _first_bad_line(stream: BinaryIO, start: int, codec: str, path: Path) -> int:
    """The line at which decoding fails, or 0."""
    stream.seek(start)
    decoder = codecs.getincrementaldecoder(codec)()
    line, first = 1, True
    while True:
        chunk = stream.read(_CHUNK)
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeError as error:
            return line + chunk.count(b"\n", 0, getattr(error, "start", 0))
        if "\0" in text or (first and len(_CONTROL.findall(text[:4096])) > 40):
            raise _not_text(path)
        if not chunk:
            return 0
        line, first = line + text.count("\n"), False


def _code_page(stream: BinaryIO, path: Path) -> str:
    stream.seek(0)
    sample = b""
    while len(sample) < 65536 and (chunk := stream.read(_CHUNK)):
        if not chunk.isascii():
            sample += b"\n".join(line for line in chunk.splitlines() if not line.isascii())[:65536]
    # Western text has its accents one or two at a time; statistical guessing is poor on so few of them.
    candidates = ["cp1252", "cp1250"]
    if sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample))) * 3 > len(re.findall(rb"[\x80-\xff]", sample)):
        with exclusive():
            from charset_normalizer import from_bytes

        candidates[:0] = [match.encoding for match in from_bytes(sample, cp_isolation=_CODE_PAGES)]
    for codec in candidates:
        if not _first_bad_line(stream, 0, codec, path):
            return codec
    raise InputError.at(path, "the file is not text in any encoding that could be recognised", _SAVE_AS_UTF8)


def _not_text(path: Path) -> InputError:
    return InputError.at(path, "the file is binary, not text", "Check that it is the right file.")


def _size(count: int) -> str:
    return f"{count / MEGABYTE:,.1f} MB".replace(".0 ", " ") if count >= MEGABYTE else f"{count:,} bytes"


def _near_name(path: Path) -> str:
    try:
        names = {entry.name.casefold(): entry.name for entry in path.parent.iterdir()}
    except OSError:
        names = {}
    near = get_close_matches(path.name.casefold(), names, n=1, cutoff=0.75)
    return f"Did you mean {names[near[0]]!r}?" if near else "Check its name and folder."
