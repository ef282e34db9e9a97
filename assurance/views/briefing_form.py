"""The two tabs that come before any answer: the briefing, and the training questions."""

import ipywidgets as widgets

from assurance.blocks import Block
from assurance.display import count
from assurance.elicitation.briefing import briefing
from assurance.elicitation.record import Seed
from assurance.elicitation.training import TRAINING, training_feedback
from assurance.errors import InputError
from assurance.formats.atomic import write_atomically
from assurance.formats.case_edit import edited_case
from assurance.formats.elicitation.handout import write_handout
from assurance.formats.elicitation.returned_answers import parse_answer, parse_whole
from assurance.studies.agenda import scope_of
from assurance.views.controls import button, column, entry, html_of, notice, row
from assurance.views.sitting import Sitting

__all__ = ["BriefingForm", "TrainingForm"]


class BriefingForm:
    def __init__(self, sitting: Sitting) -> None:
        self.sitting, self.status, self.text = sitting, widgets.HTML(), widgets.HTML()
        self.failure, self.life = entry("A failure is", width="440px"), entry("", width="300px")
        self.state = button("Save to the case", self._state, self.status)
        self.note = widgets.Textarea(
            placeholder="Your own evidence or instructions, with their source", layout={"width": "560px"}
        )
        self.add = button("Add to the briefing", self._add, self.status)
        self.output = entry("Handout", "briefing.html")
        self.write = button("Write the handout", self._write, self.status, primary=True)
        scope = row(self.failure, self.life, self.state)
        scope.layout.display = None if sitting.case else "none"
        self.widget = column(
            scope, row(self.note, self.add), row(self.output, self.write), self.status, self.text
        )
        self.refresh()

    def refresh(self) -> None:
        case, scope = self.sitting.case, scope_of(self.sitting.case)
        self.failure.value, self.life.description = scope.failure, f"A fleet's life, in {scope.unit}"
        self.life.placeholder = count(scope.life) if scope.life else ""
        self.life.value = count(case.stated.fleet_life) if case and case.stated.fleet_life else ""
        self.text.value = html_of(*self._blocks())
        unsaid = (
            "The case does not say what counts as a failure. Agree on that first: every question repeats it."
        )
        self.status.value = notice(unsaid if case and not scope.failure else "", "check")

    def _blocks(self) -> list[Block]:
        return briefing(self.sitting.model, scope_of(self.sitting.case), self.sitting.file.read())

    def _state(self) -> None:
        assert self.sitting.case
        path, typed = self.sitting.case.path, self.life.value.strip()
        try:
            life = str(int(parse_whole(typed))) if typed else None
        except ValueError as error:
            raise InputError.at("A fleet's life", str(error)) from None
        changes: dict[tuple[str, ...], str | None] = {
            ("failure",): self.failure.value.strip() or None,
            ("fleet_life",): life,
        }
        write_atomically(path, edited_case(path, changes))
        self.sitting.reload()
        self.refresh()
        self.status.value += notice(f"Saved to {path.name}.", "done")

    def _add(self) -> None:
        if not (text := self.note.value.strip()):
            raise InputError.at("", "Type the note first.")
        self.sitting.log(kind="briefing", text=text)
        self.note.value, self.text.value = "", html_of(*self._blocks())
        self.status.value = notice("Added at the foot of the briefing, and kept in the record.", "done")

    def _write(self) -> None:
        write_handout(path := self.sitting.path(self.output.value), self._blocks())
        self.status.value = notice(f"Wrote {path.name}. Open it in a browser to print it.", "done")


class TrainingForm:
    def __init__(self, sitting: Sitting) -> None:
        self.sitting, self.status, self.feedback = sitting, widgets.HTML(), widgets.HTML()
        self.name = entry("Your name", hint="optional: puts your score in the record", width="380px")
        self.ranges = [
            [entry(label, width="150px", live=True) for label in ("Low", "High")] for _ in TRAINING
        ]
        self.check = button("Show the true values", self._check, self.status, primary=True)
        self.clear = button("Clear for the next expert", self.refresh, self.status)
        about = (
            "For each question, give a range that you are 90% sure holds the truth. Do not look anything up or work it "
            "out exactly. This is practice, and changes nobody's weight."
        )
        rows = [
            row(column(widgets.HTML(html_of(Block("", [each.text]))), flex="1 1 400px"), *fields)
            for each, fields in zip(TRAINING, self.ranges, strict=True)
        ]
        self.widget = column(
            widgets.HTML(html_of(Block("", [about]))),
            *rows,
            row(self.name, self.check, self.clear),
            self.status,
            self.feedback,
        )

    def refresh(self) -> None:
        for field in (
            self.name,
            self.status,
            self.feedback,
            *(field for pair in self.ranges for field in pair),
        ):
            field.value = ""

    def _check(self) -> None:
        ranges, plain = [], Seed(name="training", text="A number", truth=1).question
        for number, fields in enumerate(self.ranges, start=1):
            try:
                if not all(field.value.strip() for field in fields):
                    raise ValueError("give both low and high")
                low, high = (parse_answer(field.value, plain, None) for field in fields)
                if low > high:
                    raise ValueError("low must not be above high")
            except ValueError as error:
                raise InputError.at(f"Question {number}", str(error)) from None
            ranges.append((low, high))
        # Only the first try is recorded, since the true values are on screen after it.
        first, block = not self.feedback.value, training_feedback(ranges)
        if first and self.name.value.strip():
            self.sitting.log(kind="training", expert=self.name.value.strip(), text=block.lines[0])
        self.status.value, self.feedback.value = "", html_of(block)
