"""A page to print and hand out, as one HTML file."""

from collections.abc import Sequence
from html import escape
from pathlib import Path

from assurance.blocks import Block, as_html
from assurance.errors import InputError
from assurance.formats.atomic import write_atomically

__all__ = ["write_handout"]

_MARK = b'<meta name="generator" content="bbn-assurance handout">'
_STYLE = """
body { font: 11pt/1.4 sans-serif; max-width: 46em; margin: 2em auto; padding: 0 1em; }
h4 { font-size: 12pt; margin: 1.2em 0 0.3em; break-after: avoid; }
h4:first-child { font-size: 17pt; }
p, ul { margin: 0.4em 0; }
table { border-collapse: collapse; width: 100%; font-size: 10pt; }
td, th { padding: 0.2em 0.8em 0.2em 0; border-bottom: 1px solid #ccc; vertical-align: top; }
tr { break-inside: avoid; }
"""


def write_handout(path: Path, blocks: Sequence[Block]) -> None:
    """Only an earlier handout is ever overwritten."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError.at(
            path, "a handout cannot be written in this form", "Use .html, and print it from a browser."
        )
    if path.is_file() and _MARK not in path.read_bytes()[:500]:
        raise InputError.at(path, "exists, and is not a handout", "Choose another name.")
    head = f'<meta charset="utf-8">{_MARK.decode()}<title>{escape(blocks[0].title)}</title><style>{_STYLE}</style>'
    write_atomically(
        path, f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>{as_html(blocks)}</body></html>\n'
    )
