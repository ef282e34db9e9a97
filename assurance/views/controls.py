"""The parts that the notebook's forms are made of. Users' text is always escaped, and errors show in place."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any, Literal

import ipywidgets as widgets

from assurance.blocks import Block, as_html
from assurance.errors import InputError

__all__ = [
    "Quiet",
    "button",
    "choice",
    "column",
    "entry",
    "html_of",
    "notice",
    "reporting",
    "row",
    "set_options",
]


def notice(texts: str | Iterable[str], tone: Literal["", "done", "check", "stop"] = "") -> str:
    lines = [texts] if isinstance(texts, str) else texts
    return "".join(f'<div class="note {tone} mathjax_ignore">{escape(line)}</div>' for line in lines if line)


def html_of(*blocks: Block) -> str:
    return as_html(blocks)


@contextmanager
def reporting(status: Any) -> Iterator[None]:
    """Show bad input in `status`. An error in a widget's callback would otherwise go unseen."""
    try:
        yield
    except InputError as error:
        status.value = notice(str(error).split("\n"), "stop")
    except Exception as error:
        status.value = notice(f"This failed for an unforeseen reason: {error!r}", "stop")
        raise


class Quiet:
    """Inside `with`, the watched fields call no action, so a form can set its own fields without reacting to them."""

    def __init__(self, status: Any) -> None:
        self._status, self._depth = status, 0

    def __enter__(self) -> None:
        self._depth += 1

    def __exit__(self, *_: object) -> None:
        self._depth -= 1

    def watch(self, action: Callable[[], None], *fields: Any, trait: str = "value") -> None:
        @reporting(self._status)
        def changed(_: object) -> None:
            if not self._depth:
                action()

        for field in fields:
            field.observe(changed, trait)


def button(label: str, action: Callable[[], None], status: Any, primary: bool = False) -> Any:
    made = widgets.Button(
        description=label, button_style="primary" if primary else "", layout={"width": "auto"}
    )
    made.on_click(reporting(status)(lambda _: action()))
    return made


def _labelled(label: str, width: str) -> dict[str, Any]:
    return {"description": label, "style": {"description_width": "initial"}, "layout": {"width": width}}


def choice(label: str, options: Sequence[Any] = (), width: str = "auto") -> Any:
    return widgets.Dropdown(options=options, **_labelled(label, width))


def entry(label: str, value: str = "", hint: str = "", width: str = "280px", live: bool = False) -> Any:
    """A text field. Numbers are typed as text too, since sliders and number fields fail at 1e-9."""
    return widgets.Text(value, placeholder=hint, continuous_update=live, **_labelled(label, width))


def set_options(field: Any, options: Sequence[tuple[str, Any]], wanted: Any) -> None:
    """New pairs of label and value, with `wanted` chosen if it is among them, and else the first."""
    if tuple(field.options) != tuple(options):
        field.options = tuple(options)
    values = [value for _, value in options]
    if wanted in values:
        field.index = values.index(wanted)
    else:
        field.index = 0 if values else None


def row(*children: Any) -> Any:
    return widgets.HBox(
        children, layout={"flex_flow": "row wrap", "align_items": "flex-start", "grid_gap": "2px 10px"}
    )


def column(*children: Any, flex: str = "0 1 auto") -> Any:
    return widgets.VBox(children, layout={"flex": flex, "min_width": "0"})
