"""Opening a file that another tool wrote: perhaps gzipped, perhaps XML, and never trusted."""

import gzip
import hashlib
import io
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from assurance.errors import InputError
from assurance.formats.text import MEGABYTE, detect_encoding, read_bytes

__all__ = ["ToolFile", "read_tool_file"]

MOST_DEPTH = 100

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!utf|us-ascii)([\w-]+)""", re.IGNORECASE)
_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*>")


@dataclass(frozen=True)
class ToolFile:
    path: Path
    text: str
    sha256: str
    """Of the bytes that were read, before unpacking."""
    warnings: tuple[str, ...]

    @property
    def is_xml(self) -> bool:
        return bool(re.match(r"\s*<", self.text))

    def xml_events(self) -> Iterator[tuple[str, Element]]:
        """The "start" and "end" of each element, with namespaces dropped from its tag."""
        # The text is decoded already, so the declaration could only mislead.
        body = _DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), self.text)
        depth = 0
        try:
            for event, element in iterparse(io.BytesIO(body.encode()), ("start", "end")):
                element.tag = element.tag.rpartition("}")[2]
                depth += 1 if event == "start" else -1
                if depth > MOST_DEPTH:
                    raise InputError.at(self.path, f"elements are nested more than {MOST_DEPTH} deep")
                yield event, element
        except DefusedXmlException:
            cause = "the file declares XML entities, which are never expanded"
            raise InputError.at(self.path, cause, "Write out their text and remove them.") from None
        except ParseError as error:
            cause = f"the XML is cut short or damaged: {ErrorString(error.code)}"
            place = f"{self.path}, line {error.position[0]}"
            raise InputError.at(place, cause, "Have the tool write it again.") from None

    def xml_root(self) -> Element:
        events = self.xml_events()
        _, root = next(events)
        for _ in events:
            pass
        return root


def read_tool_file(path: Path, limit: int) -> ToolFile:
    """`limit` is in bytes, and holds both before and after unpacking."""
    data = read_bytes(path, limit=limit)
    digest = hashlib.sha256(data).hexdigest()
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError.at(path, "the gzip file is cut short or damaged", "Pack it again.") from None
        if len(data) > limit:
            raise InputError.at(path, f"unpacked, the file is over the limit of {limit // MEGABYTE} MB")
    warnings: list[str] = []
    declared = _DECLARED.match(data)
    encoding = detect_encoding(
        io.BytesIO(data), path, declared[1].decode() if declared else None, warnings.append
    )
    text = data[len(encoding.mark) :].decode(encoding.codec).lstrip("\ufeff").removesuffix("\x1a")
    if not text.strip():
        raise InputError.at(path, "the file is empty", "Check that the tool finished.")
    return ToolFile(path, re.sub("\r\r\n|\r\n?", "\n", text), digest, tuple(warnings))
