"""The facilitator's desk: choose the files, brief the experts, then gather, compare and pool their answers."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from assurance.errors import InputError
from assurance.formats.elicitation.record_file import RecordFile, copy_synthetic_panel
from assurance.formats.text import read_text
from assurance.formats.yaml_file import MOST_BYTES
from assurance.views.answer_form import AnswerForm
from assurance.views.briefing_form import BriefingForm, TrainingForm
from assurance.views.controls import (
    Button,
    Quiet,
    choice,
    column,
    entry,
    notice,
    on_enter,
    reporting,
    row,
    set_options,
)
from assurance.views.explorer import Explorer
from assurance.views.overview_form import TAB_OF, OverviewForm
from assurance.views.people_form import PeopleForm
from assurance.views.pool_form import PoolForm
from assurance.views.questionnaire_form import QuestionnaireForm
from assurance.views.sitting import Sitting

__all__ = ["ElicitationForm"]

_RECORD, _PRACTICE, _CASE = "elicitation.yaml", "practice.yaml", "case.yaml"
_SYNTHETIC = (
    "This record is synthetic. Whatever you add to it stays illustrative: use another for a real panel."
)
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
.assurance .pane { height: max(380px, 100vh - 230px); }
/* JupyterLab scrolls a screen past its last cell, which would carry Save out of view. */
.jp-Notebook:has(.assurance) > .jp-WindowedPanel-outer::after { min-height: 0 !important; }
.assurance .pane .widget-box { overflow: visible; }
.assurance .pane .scrolls { flex: 1 1 0 !important; overflow: auto; }
.assurance .scrolls > * { flex-shrink: 0 !important; }
.assurance .status { height: 40px; overflow: auto; }
.assurance .status .note { margin: 0; padding: 1px 8px; }
.assurance .widget-tab-contents { padding: 8px !important; }
.assurance .bin .widget-html-content { text-align: center; font-size: 0.85em; line-height: 1.1; white-space: nowrap; }
.assurance .bin .widget-button { padding: 0; height: 20px; line-height: 20px; }
.assurance .stack { height: 74px; display: flex; flex-direction: column; justify-content: flex-end; overflow: hidden;
  border-bottom: 1px solid #888; }
.assurance .stack i { flex: 0 1 6px; min-height: 0; margin: 0 15% 1px; border-radius: 3px; background: #2f6fae; }
.assurance .lm-TabBar-tab { flex: 0 1 auto !important; }
</style>"""


class _CaseTab:
    """The case's evidence and verdict. They hold the model's own values, so opening them is recorded."""

    def __init__(self, sitting: Sitting) -> None:
        self.sitting, self.status = sitting, widgets.HTML()
        self.open = Button("Show the network and the verdict (recorded)", self._open, self.status)
        self.open.allow(bool(sitting.case))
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
    "Overview": OverviewForm,
    "Experts": PeopleForm,
    "Briefing": BriefingForm,
    "Training": TrainingForm,
    "Answer": AnswerForm,
    "Compare and pool": PoolForm,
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

    It shows itself when it is the last expression of a cell. The record holds the whole workshop, so a new form
    goes on where the last one stopped. Looking at a tab writes nothing.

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
        self._folder, self._status, self._heading = Path(folder), widgets.HTML(), widgets.HTML()
        self._record, self._case = choice("Record"), choice("Case")
        self._other = entry("New record", hint="a name, then Enter", width="230px", live=True)
        self._start = Button("Start", self._open_other, self._status, reads=[self._other])
        on_enter(self._other, self._start)
        self._practise = Button("Practise on a synthetic panel", self._start_practice, self._status)
        self._show = widgets.Checkbox(
            description="Show the model's values and the verdict while experts answer (recorded)",
            indent=False,
            layout={"width": "auto"},
        )
        self._files = column(
            row(self._practise, self._record, self._case, row(self._other, self._start)), self._show
        )
        # The tabs stay and only their content changes, since a browser shows none of a new set until one is clicked.
        self._tabs = widgets.Tab([column() for _ in _TABS], titles=list(_TABS))
        self._forms = dict[str, Any]()
        self._sitting: Sitting | None = None
        styles = widgets.HTML(_STYLES, layout={"display": "none"})
        self._widget = column(styles, self._heading, self._status, self._tabs).add_class("assurance")
        self._quiet = Quiet(self._status)
        self._quiet.watch(lambda: self._open(self._record.value), self._record)
        self._quiet.watch(lambda: self._open(self._record.value, self._case.value), self._case)
        self._quiet.watch(self._switch, self._show)
        self._quiet.watch(self._turned, self._tabs, trait="selected_index")

        # A practice record is never resumed unasked: real answers added to it would not count as elicited.
        practice = _yaml_files(self._folder, r"synthetic: (true|yes)")
        real = [name for name in _yaml_files(self._folder, "^answers:") if name not in practice]
        with reporting(self._status):
            self._open(real[0] if real else _RECORD)

    def _repr_mimebundle_(self, **options: object) -> object:
        return self._widget._repr_mimebundle_(**options)

    def _open(self, name: str, case: str | None = None) -> None:
        """Open a record with the case that it names. Another `case` is noted in the record."""
        names = sorted({name, _RECORD, *_yaml_files(self._folder, "^answers:")})
        cases = [(each, each) for each in _yaml_files(self._folder, r"^level\s*:")]
        self._sitting, self._forms = None, {}
        self._heading.value = self._status.value = ""
        for box in self._tabs.children:
            box.children = ()
        # If the files cannot be opened, others can still be chosen.
        self._tabs.children[0].children = [self._files]
        with self._quiet:
            set_options(self._record, [(each, each) for each in names], name)
            self._tabs.selected_index = 0
        file = RecordFile(self._folder / name)
        noted = file.read().latest("case")
        with self._quiet:
            set_options(self._case, [*cases, ("None", "")], noted.text if noted else _CASE)
            usual = self._case.value
            set_options(self._case, self._case.options, usual if case is None else case)
        self._sitting = Sitting.open(self._folder, file, self._case.value, self._go_to, self._agree_on)
        if self._case.value != usual:
            self._sitting.log(kind="case", text=self._case.value)
        if file.read().synthetic:
            self._heading.value = notice(_SYNTHETIC, "check")
        self._turned()
        if noted and case is None and noted.text != usual:
            self._status.value = notice(
                f"This record is for {noted.text}, which is not in the folder.", "check"
            )

    def _switch(self) -> None:
        if self._sitting and self._show.value != self._sitting.shown:
            self._sitting.log(kind="showing" if self._show.value else "hidden")

    def _open_other(self) -> None:
        if not (name := self._other.value.strip()):
            raise InputError.at("", "Type the new record's name first.")
        self._other.value = ""
        name = name if name.lower().endswith((".yaml", ".yml")) else f"{name}.yaml"
        self._open(name, None if (self._folder / name).exists() else self._case.value)

    def _start_practice(self) -> None:
        if not (self._folder / _PRACTICE).exists():
            copy_synthetic_panel(self._folder / _PRACTICE)
        self._open(_PRACTICE, self._case.value)

    def _go_to(self, place: str) -> None:
        self._tabs.selected_index = list(_TABS).index(TAB_OF[place])

    def _agree_on(self, question: str | None) -> None:
        self._go_to("answer")
        self._forms[TAB_OF["answer"]].for_the_panel(question)

    def _turned(self) -> None:
        """Each tab is made when it is first opened. The two that show results close again when they are left."""
        if self._sitting is None:
            return
        index = self._tabs.selected_index or 0
        title = list(_TABS)[index]
        self._status.value = ""
        self._sitting.reload()
        with self._quiet:
            self._show.value = self._sitting.shown
        for name in self._forms.keys() & {title, "Compare and pool", "Case evidence"}:
            self._forms[name].refresh()
        if title not in self._forms:
            self._forms[title] = (
                _TABS[title](self._sitting) if index else OverviewForm(self._sitting, self._files)
            )
            self._tabs.children[index].children = [self._forms[title].widget]
