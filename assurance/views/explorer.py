"""The explorer in a notebook: the same page as the HTML file, with a kernel to assess and to save."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from assurance.assessment.run import assess, load_single_case
from assurance.assessment.single_case import refuse_a_system
from assurance.case.case import Case
from assurance.errors import InputError
from assurance.formats.digests import changed_files
from assurance.studies.exploration.blockers import shares_files
from assurance.studies.exploration.changes import (
    development_of,
    save_changes,
    state_names,
    states_of,
    supposed,
)
from assurance.views.explorer_data import has_file, outcome, page_data
from assurance.views.explorer_file import script, styles

__all__ = ["Explorer"]

_OUT_OF_DATE = "Other cells still show the case as it was. Run them again, from the one that loads it."


class _Widget(anywidget.AnyWidget):  # type: ignore[misc]
    _esm, _css = script("widget"), styles()
    data = traitlets.Dict().tag(sync=True)
    changes = traitlets.Dict().tag(sync=True)
    """Those that are not saved yet. The page sets them."""
    answer = traitlets.Dict().tag(sync=True)
    """The `outcome` of a full assessment, and the `changes` that it is for."""
    message = traitlets.Dict().tag(sync=True)
    """The reply to each request of the page."""
    place = traitlets.Unicode().tag(sync=True)
    """The case's file. Under this name the page keeps a save that no kernel answered."""


def _file_of(case: Case) -> Path | None:
    """Where it was when it was read, whatever the working folder is now."""
    named_alike = (file for file in case.digests if file.name == case.path.name)
    return next(named_alike, None) if has_file(case) else None


def _read_again(case: Case) -> Case:
    file = _file_of(case)
    return load_single_case(file) if file else case.changed()


class Explorer:
    """A case's network with its probabilities, in which a click changes the evidence.

    It shows itself when it is the last expression of a cell. Only its save button writes anything.

    Parameters
    ----------
    case : Case, Path or str
        A case that has a level, its file, or a folder that holds `case.yaml`. If a file of a `Case` has changed
        since it was loaded, it is read again.

    Attributes
    ----------
    widget
        The view as a Jupyter widget, to put inside another.

    Examples
    --------
    >>> import assurance, ipywidgets
    >>> explorer = assurance.views.Explorer(assurance.example_path("flight-control"))
    >>> tabs = ipywidgets.Tab([explorer.widget], titles=["Network"])
    """

    def __init__(self, case: Case | Path | str) -> None:
        refuse_a_system(case, "case")
        self.widget: Any = _Widget()
        if not isinstance(case, Case):
            case = load_single_case(case)
        # A case that was loaded before a save is no longer the case as saved.
        self._show(_read_again(case) if changed_files(case.digests) else case)
        self.widget.observe(self._assess, "changes")
        self.widget.on_msg(self._requested)

    def _repr_mimebundle_(self, **options: object) -> object:
        return self.widget._repr_mimebundle_(**options)

    def refresh(self) -> None:
        """Read the case's files again. An unsaved change is kept, unless the files have changed the same input."""
        self._show(_read_again(self._case))

    def _show(self, case: Case) -> None:
        built, assessment = development_of(case), assess(case)
        now, data, before = state_names(built), page_data(assessment), self.widget.changes
        kept = {
            name: [old, new]
            for name, (old, new) in before.items()
            if now.get(name) == old and new in states_of(built)[name]
        }
        lost = ", ".join(
            name for name, (_, new) in before.items() if name not in kept and now.get(name) != new
        )
        self._case, self._path = case, _file_of(case)
        # In memory a change would not reach the other case that reads the same file.
        self._can_assess = not shares_files(assessment)
        with self.widget.hold_sync():
            self.widget.place = str(self._path or "")
            self.widget.data, self.widget.answer, self.widget.changes = data, {}, kept
            self._say(
                f"The files have changed {lost}, so your change to it was dropped." if lost else "", True
            )
            if kept == before:
                self._assess()

    def _assess(self, _: object = None) -> None:
        if (changes := self.widget.changes) and self._can_assess:
            with self._reporting():
                self.widget.answer = {
                    "changes": changes,
                    "outcome": outcome(assess(supposed(self._case, changes)), self._case),
                }

    def _requested(self, _: object, request: dict[str, Any], buffers: object) -> None:
        with self._reporting():
            if request["do"] == "save" and self._path:
                text = save_changes(self._path, request["changes"], request["cited"])
                with self.widget.hold_sync():
                    self.refresh()
                    self._say(f"{text} {_OUT_OF_DATE}", False)
            else:
                self.refresh()

    def _say(self, text: str, problem: bool) -> None:
        # The number makes a repeated message a new value, so that it is sent again.
        number = self.widget.message.get("number", 0) + 1
        self.widget.message = {"text": text, "problem": problem, "number": number}

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """An error in a widget's callback would otherwise go unseen."""
        try:
            yield
        except InputError as error:
            self._say(str(error), True)
        except Exception as error:
            self._say(f"This failed for an unforeseen reason: {error!r}", True)
            raise
