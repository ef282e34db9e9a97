"""Run the notebooks on the examples, and store them with outputs that a code host shows. `make notebooks` runs this.

Arguments pick notebooks by the start of their names. The same code and libraries give the same bytes.
"""

import base64
import html
import io
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
MOST_BYTES = 500_000

_VIEW, _STATE = (f"application/vnd.jupyter.widget-{part}+json" for part in ("view", "state"))
_STILL = "This view is interactive. Run the notebook in Jupyter to use it."


def refreshed(path: Path) -> str:
    """The text of the notebook once it has run in a folder with no case."""
    notebook = nbformat.read(path, as_version=4)
    kept = {"kernelspec": notebook.metadata.kernelspec, "language_info": {"name": "python"}}
    with tempfile.TemporaryDirectory() as scratch:
        (folder := Path(scratch, "notebooks")).mkdir()
        options = {"timeout": 600, "record_timing": False, "coalesce_streams": True}
        # With another backend, pyplot's figures would not be shown.
        environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
        NotebookClient(notebook, resources={"metadata": {"path": str(folder)}}, **options).execute(
            env=environment
        )
    widgets = notebook.metadata.get("widgets", {}).get(_STATE, {}).get("state", {})
    notebook.metadata = nbformat.from_dict(kept)
    for output in (output for cell in notebook.cells for output in cell.get("outputs", ())):
        if output.get("name") == "stderr":
            raise SystemExit(f"{path.name} wrote a warning:\n{output.text}")
        if "image/png" in output.get("data", {}):
            output.data["image/png"] = _smaller(output.data["image/png"])
        if view := output.get("data", {}).pop(_VIEW, None):
            output.data["text/plain"] = _STILL
            if len(output.data) == 1:
                shown = "\n".join(_still(view["model_id"], widgets))
                opening = f"\n<p><i>It opens like this:</i></p>\n<blockquote>{shown}</blockquote>" * bool(
                    shown
                )
                output.data["text/html"] = f"<p><i>{_STILL}</i></p>{opening}"
    text = nbformat.writes(notebook) + "\n"
    if len(text.encode()) >= MOST_BYTES:
        raise SystemExit(
            f"{path.name} would take {len(text.encode()):,} bytes, and the limit is {MOST_BYTES:,}."
        )
    if local := [
        each for each in (ROOT, sys.prefix, Path(tempfile.gettempdir(), "tmp")) if str(each) in text
    ]:
        raise SystemExit(f"{path.name} would show a path of this machine: {local[0]}")
    return text


def _smaller(png: str) -> str:
    """A plot has few colours, so with a palette it takes a third of the bytes."""
    image, buffer = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB"), io.BytesIO()
    image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        buffer, "png", optimize=True
    )
    return base64.b64encode(buffer.getvalue()).decode()


def _still(reference: str, widgets: dict[str, Any]) -> Iterator[str]:
    """What a widget shows when it opens, as plain HTML."""

    def state_of(name: str) -> Any:
        return widgets[name.removeprefix("IPY_MODEL_")]["state"]

    state = state_of(reference)
    if "layout" in state and state_of(state["layout"]).get("display") == "none":
        return
    label, children = html.escape(state.get("description", "")), state.get("children", [])
    if state["_model_name"] == "HTMLModel":
        yield f"<div>{re.sub(r'(?s)<style.*?</style>', '', state['value'])}</div>"
    elif state["_model_name"] == "TabModel":
        yield f"<p><b>Tabs:</b> {' · '.join(map(html.escape, state['titles']))}</p>"
        children = [children[state["selected_index"]]]
    elif label:
        yield f"<code>[{label}]</code>"
    for child in children:
        yield from _still(child, widgets)


if __name__ == "__main__":
    picked = [
        path
        for path in sorted(ROOT.glob("notebooks/*.ipynb"))
        if path.name.startswith(tuple(sys.argv[1:]) or "")
    ]
    if not picked:
        raise SystemExit(f"No notebook's name starts with {' or '.join(sys.argv[1:])}.")
    for path in picked:
        path.write_text(refreshed(path), encoding="utf-8", newline="\n")
        print(f"Wrote notebooks/{path.name}: {path.stat().st_size:,} bytes")
