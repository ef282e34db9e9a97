"""Reading a network file, whose format is known by its content, and writing one."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from assurance.errors import InputError
from assurance.formats.networks.bif import bif_text, read_bif
from assurance.formats.networks.draft import Draft
from assurance.formats.networks.drawing import Drawing
from assurance.formats.networks.hugin import net_text, read_net
from assurance.formats.networks.xdsl import read_xdsl, xdsl_text
from assurance.formats.networks.xmlbif import read_xmlbif, xmlbif_text
from assurance.formats.text import MEGABYTE
from assurance.formats.tool_file import read_tool_file
from assurance.network.tables import Node

__all__ = ["ILLUSTRATIVE", "OPEN_INPUTS", "WRITERS", "NetworkFile", "read_network"]

MOST_BYTES = 20 * MEGABYTE

# These sentences go into exported files, and are looked for when such a file comes back.
ILLUSTRATIVE = "It rests on illustrative parameters, not elicited or measured ones."
OPEN_INPUTS = "Its inputs are uniform placeholders: observe every one of them."

WRITERS: dict[str, Callable[[Drawing], str]] = {
    ".xdsl": xdsl_text,
    ".net": net_text,
    ".bif": bif_text,
    ".xml": xmlbif_text,
    ".xmlbif": xmlbif_text,
}

_FIRST_WORD = re.compile(r"(?:\s|(?:%|//)[^\n]*|/\*.*?\*/)*+(\w*)", re.DOTALL)


@dataclass(frozen=True)
class NetworkFile:
    nodes: list[Node]
    """Parents first."""
    illustrative: bool
    open_inputs: bool
    warnings: tuple[str, ...]


def read_network(path: Path) -> NetworkFile:
    file, draft = read_tool_file(path, MOST_BYTES), Draft(path)
    root = file.xml_root() if file.is_xml else None
    first = match[1] if (match := _FIRST_WORD.match(file.text)) else ""
    if root is not None and root.tag == "smile":
        read_xdsl(root, draft)
    elif root is not None and root.tag.upper() == "BIF":
        read_xmlbif(root, draft)
    elif first in ("network", "variable", "probability"):
        read_bif(file, draft)
    elif first in ("net", "class", "node", "discrete", "continuous"):
        read_net(file, draft)
    else:
        remedy = "Save it as GeNIe XDSL, Hugin NET, BIF or XMLBIF."
        raise InputError.at(path, "this is not a network in a format that can be read", remedy)
    nodes = draft.nodes()
    warnings = (*file.warnings, *draft.warnings)
    return NetworkFile(nodes, ILLUSTRATIVE in file.text, OPEN_INPUTS in file.text, warnings)
