"""The facilitator's desk: choose the files, brief the experts, then gather, compare and pool their answers."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from assurance.case.panels import PANEL_DEFEATERS
from assurance.errors import InputError
from assurance.formats.elicitation.record_file import copy_synthetic_panel
from assurance.formats.text import read_text
from assurance.formats.yaml_file import MOST_BYTES
from assurance.views.answer_form import AnswerForm
from assurance.views.briefing_form import BriefingForm, TrainingForm
from assurance.views.controls import Quiet, button, choice, column, entry, notice, reporting, row, set_options
from assurance.views.explorer import Explorer
from assurance.views.people_form import PeopleForm
from assurance.views.pool_form import PoolForm
from assurance.views.questionnaire_form import QuestionnaireForm
from assurance.views.sitting import Sitting

__all__ = ["ElicitationForm"]

_RECORD, _PRACTICE = "elicitation.yaml", "practice.yaml"
_STYLES = """<style>
.assurance .widget-html-content { line-height: 1.4; min-width: 0; overflow-wrap: anywhere; }
.assurance .widget-html-content p, .assurance .widget-html-content ul { margin: 4px 0; }
.assurance h3, .assurance h4 { margin: 8px 0 4px; }
.assurance table { border-collapse: collapse; }
.assurance td, .assurance th { padding: 2px 14px 2px 0; overflow-wrap: normal;
  border-bottom: 1px solid var(--jp-border-color2, #ddd); }
.assurance td:first-child { min-width: 5em; }
.assurance .note { margin: 4px 0; padding: 4px 8px; border-left: 4px solid #2f6fae; background: #2f6fae18; }
.assurance .note.done { border-color: #2e7d4f; background: #2e7d4f18; }
.assurance .note.check { border-color: #c98a00; background: #c98a0020; }
.assurance .note.stop { border-color: #b3402a; background: #b3402a18; }
.assurance .bin .widget-html-content { text-align: center; font-size: 0.85em; line-height: 1.1; }
.assurance .bin .widget-button { padding: 0; height: 22px; line-height: 22px; }
.assurance .stack { min-height: 60px; display: flex; flex-direction: column; justify-content: flex-end;
  border-bottom: 1px solid #888; }
.assurance .stack i { height: 7px; margin: 0 15% 1px; border-radius: 3px; background: #2f6fae; }
.assurance .lm-TabBar-tab { flex: 0 1 auto !important; }
</style>"""


class _CaseTab:
    """The case's evidence and verdict. They hold the model's own values, so opening them is recorded."""

    def __init__(self, sitting: Sitting) -> None:
        self.sitting, self.status = sitting, widgets.HTML()
        self.open = button("Show the network and the verdict (recorded)", self._open, self.status)
        self.open.disabled = not sitting.case
        self.view: Explorer | None = None
        self.widget = column()
        self.refresh()

    def refresh(self) -> None:
        line = "This shows the model's own values and the verdict, which would pull the experts' answers toward them."
        self.status.value = notice(line if self.sitting.case else "Choose a case first.")
        self.widget.children = [self.status, row(self.open)]

    def _open(self) -> None:
        assert self.sitting.case
        # The same view comes back, with the changes that are not saved yet.
        if self.view:
            self.view.refresh()
        self.view = self.view or Explorer(self.sitting.case.path)
        self.sitting.log(kind="shown", text="In the view of the case")
        self.widget.children = [self.view.widget]


_TABS: dict[str, Any] = {
    "Briefing": BriefingForm,
    "Training": TrainingForm,
    "Answer": AnswerForm,
    "Compare and pool": PoolForm,
    "Experts": PeopleForm,
    "Questionnaires": QuestionnaireForm,
    "Case evidence": _CaseTab,
}


def _yaml_files(folder: Path, pattern: str) -> list[str]:
    """The names of the YAML files in a folder that hold this pattern, the newest first."""
    matching = []
    for path in (*folder.glob("[!.]*.yaml"), *folder.glob("[!.]*.yml")):
        with suppress(InputError):
            if re.search(pattern, read_text(path, limit=MOST_BYTES), re.MULTILINE):
                matching.append(path)
    return [path.name for path in sorted(matching, key=lambda path: -path.stat().st_mtime)]


class ElicitationForm:
    """A notebook form for briefing experts, for gathering and pooling their answers, and for editing a case's evidence.

    It shows itself when it is the last expression of a cell. Only its buttons write anything.

    Parameters
    ----------
    folder : Path or str
        The folder that holds the cases and the elicitation records. By default, the current one.

    Examples
    --------
    >>> import os, tempfile
    >>> from assurance.views import ElicitationForm
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     form = ElicitationForm(folder)
    ...     os.listdir(folder)
    []
    """

    def __init__(self, folder: Path | str = ".") -> None:
        self._folder, self._status = Path(folder), widgets.HTML()
        self._record, self._case = choice("Record"), choice("Case")
        self._other = entry("New record", hint="type a name, then Enter", width="250px")
        self._practise = button("Practise on a synthetic panel", self._start_practice, self._status)
        self._show = widgets.Checkbox(
            description="Show the model's values and the verdict while experts answer (recorded)",
            indent=False,
            layout={"width": "auto"},
        )
        # The tabs stay and only their content changes, since a browser shows none of a new set until one is clicked.
        self._tabs = widgets.Tab([column() for _ in _TABS], titles=list(_TABS))
        self._heading, self._forms = widgets.HTML(), dict[str, Any]()
        self._sitting: Sitting | None = None
        styles = widgets.HTML(_STYLES, layout={"display": "none"})
        top = row(self._record, self._other, self._case, self._practise)
        self._widget = column(styles, top, self._show, self._heading, self._status, self._tabs).add_class(
            "assurance"
        )
        self._quiet = Quiet(self._status)
        self._quiet.watch(lambda: self._open(self._record.value), self._record, self._case)
        self._quiet.watch(self._open_other, self._other)
        self._quiet.watch(self._switch, self._show)
        self._quiet.watch(self._turned, self._tabs, trait="selected_index")

        cases = [(name, name) for name in _yaml_files(self._folder, r"^level\s*:")]
        with self._quiet:
            set_options(self._case, [*cases, ("None", "")], "case.yaml")
        # A practice record is never resumed unasked: real answers added to it would not count as elicited.
        practice = _yaml_files(self._folder, r"synthetic: (true|yes)")
        real = [name for name in _yaml_files(self._folder, "^answers:") if name not in practice]
        with reporting(self._status):
            self._open(real[0] if real else _RECORD)

    def _repr_mimebundle_(self, **options: object) -> object:
        return self._widget._repr_mimebundle_(**options)

    def _open(self, name: str) -> None:
        names = sorted({name, _RECORD, *_yaml_files(self._folder, "^answers:")})
        with self._quiet:
            set_options(self._record, [(each, each) for each in names], name)
            if self._sitting and self._sitting.shown:
                self._sitting.log(kind="hidden")
            self._show.value, self._sitting, self._forms = False, None, {}
        self._heading.value = self._status.value = ""
        for box in self._tabs.children:
            box.children = ()
        self._sitting = Sitting.open(self._folder, name, self._case.value, self._describe)
        with self._quiet:
            self._tabs.selected_index = list(_TABS).index(
                "Answer" if self._sitting.file.read().answers else "Briefing"
            )
        self._turned()

    def _describe(self) -> None:
        """Say in the heading which model is in use and what is left to do, without showing any of its values."""
        if (sitting := self._sitting) is None:
            return
        record, remarks = sitting.file.read(), sitting.case.remarks if sitting.case else ()
        cautions = [each.text for each in remarks if each.id.startswith(PANEL_DEFEATERS)]
        if record.synthetic:
            cautions.append(
                "This record is synthetic. Whatever you add to it stays illustrative: use another for a real panel."
            )
        self._heading.value = notice(f"{sitting.in_use} {sitting.agenda().progress(record)}") + notice(
            cautions, "check"
        )

    def _switch(self) -> None:
        if self._sitting:
            if self._show.value:
                self._sitting.log(kind="shown", text="While experts answer")
            else:
                self._sitting.log(kind="hidden", text="")
            self._sitting.shown = self._show.value
            self._turned()

    def _open_other(self) -> None:
        if name := self._other.value.strip():
            with self._quiet:
                self._other.value = ""
            self._open(name if name.lower().endswith((".yaml", ".yml")) else f"{name}.yaml")

    def _start_practice(self) -> None:
        if not (self._folder / _PRACTICE).exists():
            copy_synthetic_panel(self._folder / _PRACTICE)
        self._open(_PRACTICE)

    def _turned(self) -> None:
        """Each tab is made when it is first opened. The two that show results close again when they are left."""
        if self._sitting is None:
            return
        index = self._tabs.selected_index or 0
        title = list(_TABS)[index]
        self._status.value = ""
        self._sitting.reload()
        for name in self._forms.keys() & {title, "Compare and pool", "Case evidence"}:
            self._forms[name].refresh()
        if title not in self._forms:
            self._forms[title] = _TABS[title](self._sitting)
            self._tabs.children[index].children = [self._forms[title].widget]
