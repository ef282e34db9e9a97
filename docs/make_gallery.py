"""Draw the pictures of docs/gallery.md by running its examples.

`make pictures` runs this, to renew docs/gallery/. A code host and the site both show those files.
"""

import ast
import contextlib
import io
import re
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from PIL import Image

PAGE = Path(__file__).with_name("gallery.md")

_FILE = re.compile(r'^```\w+ title="([^"\n]+)"\n(.*?)^```$', re.MULTILINE | re.DOTALL)
_CODE = re.compile(r"^```python\n(.*?)^```$", re.MULTILINE | re.DOTALL)
_PICTURE = re.compile(r"!\[[^\]]*\]\(gallery/([^)]+)\)")
_DOTS_PER_INCH = 130


class Example(NamedTuple):
    """A third-level section of the page. The last line of its code gives its picture."""

    title: str
    picture: str
    code: str


def examples(text: str) -> list[Example]:
    found = []
    for section in re.split(r"^### ", text, flags=re.MULTILINE)[1:]:
        title = section.partition("\n")[0]
        pictures, blocks = _PICTURE.findall(section), _CODE.findall(section)
        if len(pictures) != 1 or len(blocks) != 1:
            raise ValueError(f"The gallery's section {title!r} needs one picture and one block of Python.")
        found.append(Example(title, pictures[0], blocks[0]))
    return found


def draw(text: str, folder: Path) -> None:
    """Make the pictures of this page the only files in the folder. If an example fails, nothing is changed."""
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for name, content in _FILE.findall(text):
            Path(name).write_text(content, encoding="utf-8")
        pictures = {example.picture: _picture(example) for example in examples(text)}
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.iterdir():
        old.unlink()
    for name, content in pictures.items():
        (folder / name).write_bytes(content)


def _picture(example: Example) -> bytes:
    print(f"Drawing {example.picture}", flush=True)
    result = _last_value(example)
    if result is None:
        raise ValueError(f"The gallery's example {example.title!r} has nothing to show.")
    if example.picture.endswith(".svg"):
        return _standing_alone(result).encode()
    drawn, smaller = io.BytesIO(), io.BytesIO()
    result.savefig(drawn, format="png", dpi=_DOTS_PER_INCH)
    # A plot has few colours, so with a palette it takes a third of the bytes.
    image = Image.open(drawn).convert("RGB")
    image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        smaller, "png", optimize=True
    )
    return smaller.getvalue()


def _standing_alone(svg: str) -> str:
    """Inside HTML, an SVG takes its namespace and its background from the page. A file needs its own."""
    svg = re.sub(r"^<svg (?!xmlns)", '<svg xmlns="http://www.w3.org/2000/svg" ', svg)
    return svg.replace(">", "><style>:root { background: white; }</style>", 1)


def _last_value(example: Example) -> Any:
    """Run the code as a notebook would run a cell."""
    *statements, last = ast.parse(example.code).body
    if not isinstance(last, ast.Expr):
        return None
    names = {"__name__": "example"}
    exec(compile(ast.Module(statements, []), example.title, "exec"), names)
    return eval(compile(ast.Expression(last.value), example.title, "eval"), names)


if __name__ == "__main__":
    draw(PAGE.read_text(encoding="utf-8"), PAGE.with_suffix(""))
