"""The first screen: the workshop's steps, who has done what, and the one thing to do next. It shows no answer."""

from typing import Any

import ipywidgets as widgets

from assurance.blocks import Block
from assurance.case.panels import PANEL_DEFEATERS
from assurance.views.controls import Button, column, html_of, notice, pane, row
from assurance.views.sitting import Sitting

__all__ = ["TAB_OF", "OverviewForm"]

TAB_OF = {
    "experts": "Experts",
    "briefing": "Briefing",
    "training": "Training",
    "answer": "Answer",
    "pool": "Compare and pool",
    "questionnaires": "Questionnaires",
}
_CONSENSUS = "To record a consensus, open Answer and choose 'The panel (consensus)' as the expert."


class OverviewForm:
    def __init__(self, sitting: Sitting, files: Any) -> None:
        """`files` are the fields that choose the record and the case."""
        self.sitting = sitting
        self.status, self.next, self.steps, self.people, self.model = (widgets.HTML() for _ in range(5))
        self.next.layout.flex = "1 1 400px"
        self.go = Button("", lambda: sitting.go_to(self._place), self.status, primary=True)
        tables = row(column(self.steps, flex="0 0 auto"), column(self.people, flex="1 1 380px"))
        self.widget = pane([row(self.next, self.go), self.status], [tables, files, self.model])
        self.refresh()

    def refresh(self) -> None:
        sitting, progress = self.sitting, self.sitting.progress()
        step = progress.next
        self._place = step.place
        self.next.value = notice(f"Next: {step.action}")
        self.go.description = f"Go to {TAB_OF.get(step.place)}"
        self.go.layout.display = None if step.place in TAB_OF else "none"
        rows = [
            (f"{number}. {each.title}", "◀ Next" if each == step else each.state.capitalize())
            for number, each in enumerate(progress.steps, start=1)
        ]
        self.steps.value = html_of(Block("The workshop", header=("Step", "State"), rows=rows))
        self.people.value = html_of(progress.who_has_done_what(), Block("", [_CONSENSUS]))
        remarks = sitting.case.remarks if sitting.case else ()
        cautions = [each.text for each in remarks if each.id.startswith(PANEL_DEFEATERS)]
        in_use = f"{sitting.in_use} {progress.agenda.progress(progress.record)}"
        self.model.value = html_of(Block("", [in_use])) + notice(cautions, "check")
