"""The form in which one expert at a time answers, and sees at once what the answers mean."""

import asyncio
from dataclasses import dataclass

import ipywidgets as widgets

from assurance.blocks import as_html
from assurance.display import count
from assurance.elicitation.coherence import incoherences, oddities
from assurance.elicitation.distribution import fitted
from assurance.elicitation.question import Points, Question
from assurance.elicitation.record import Judgement, Wording, as_values, now, same_person
from assurance.errors import InputError
from assurance.formats.returned_answers import parse_answer
from assurance.studies.implications import implications
from assurance.views.answer_feedback import figure, fit_feedback, question_card, typical_note
from assurance.views.controls import Quiet, button, choice, column, entry, notice, reporting, row, set_options
from assurance.views.sitting import Sitting

__all__ = ["AnswerForm"]

_GROUPS = {
    "core": "Core round",
    "costs": "Cost of omissions",
    "rest": "All other parameters",
    "seeds": "Seed questions",
}
_PANEL = "\0"
"""Stands among the experts for the whole panel, which records a consensus."""
_SETTLE = 0.3
"""Seconds. A browser holds keystrokes back while the kernel is busy, so a click can overtake the last ones."""


@dataclass(frozen=True)
class _Typed:
    texts: tuple[str, ...] = ("", "", "")
    base: float | None = None
    rationale: str = ""


class AnswerForm:
    def __init__(self, sitting: Sitting) -> None:
        self.sitting, self.record = sitting, sitting.file.read()
        self.record.check(self.record.questions(sitting.model))
        self._added: list[str] = []
        self._drafts: dict[tuple[str, int, str], _Typed] = {}
        self._saving: asyncio.TimerHandle | None = None

        self.status, self.card, self.flags, self.fit, self.implied = (widgets.HTML() for _ in range(5))
        self.expert, self.group = choice("Expert", width="250px"), choice("Ask", width="230px")
        self.newcomer = entry("New expert", hint="type a name, then Enter", width="260px")
        self.round, self.base = choice("Round"), choice("Out of")
        self.list = widgets.Select(rows=12, layout={"width": "230px"})
        self.fields = [
            entry(label, width="175px", live=True) for label in ("Low (5%)", "Best (50%)", "High (95%)")
        ]
        self.rationale = widgets.Textarea(
            placeholder="Rationale: what do these numbers rest on?",
            continuous_update=False,
            layout={"width": "99%"},
        )
        self.save = button("Save and next", self._save_when_settled, self.status, primary=True)
        self.again = button("", self._ask_again, self.status)
        self._inputs = column(row(*self.fields), self.rationale, row(self.save, self.base, self.again))
        self.widget = column(
            row(self.expert, self.newcomer, self.round),
            row(
                column(self.group, self.list, widgets.HTML(typical_note(sitting.model))),
                column(self.card, self._inputs, self.status, self.flags, flex="1 1 480px"),
            ),
            row(column(self.fit, flex="1 1 380px"), column(self.implied, flex="1 1 380px")),
        )
        self._quiet = quiet = Quiet(self.status)
        quiet.watch(self._add_expert, self.newcomer)
        quiet.watch(self.refresh, self.expert, self.round, self.group)
        quiet.watch(self._open_question, self.list)
        quiet.watch(self._edited, *self.fields, self.base, self.rationale)
        self._resume()

    def refresh(self, round: int | None = None) -> None:
        """Take in what others have added to the record, and go to the first open question."""
        self.record = self.sitting.file.read()
        self.known = self.record.questions(self.sitting.model)
        names = dict.fromkeys(map(self.record.spelled, (*self.record.experts, *self._added)))
        people = [
            ("Choose, or add one", ""),
            *((name, name) for name in names),
            ("The panel (consensus)", _PANEL),
        ]
        groups = [
            (label, key) for key, label in _GROUPS.items() if any(q.group == key for q in self.known.values())
        ]
        rounds = [(str(number), number) for number in range(1, min(self.record.last_round, 999) + 2)]
        with self._quiet:
            set_options(self.expert, people, self.expert.value)
            set_options(self.group, groups, self.group.value)
            set_options(self.round, rounds, round or self.round.value)
        self.status.value = ""
        self._list_questions(next(iter(self._open()), None))

    def _resume(self) -> None:
        self.refresh(self.record.last_round)
        if last := next((each for each in reversed(self.record.answers) if not each.consensus), None):
            with self._quiet:
                self.expert.value, self.round.value = self.record.spelled(last.expert), min(last.round, 999)
                self.group.value = self.known[last.question].group
                if not (waiting := self._open()):
                    # The next to sit down may be someone else, who must not see these answers.
                    self.expert.value, self.group.value = "", "core"
                    self.round.index = len(self.round.options) - 2
            self.refresh()
            if waiting:
                self.status.value = notice(
                    f"Resumed where {last.expert} stopped. All saved answers are in the record."
                )

    def _add_expert(self) -> None:
        if name := self.record.spelled(self.newcomer.value):
            name = next((other for other in self._added if same_person(other) == same_person(name)), name)
            self._added.append(name)
            self.refresh()
            with self._quiet:
                self.expert.value, self.newcomer.value = name, ""
            self.refresh()

    @property
    def _question(self) -> Question:
        return self.known[self.list.value]

    def _own(self) -> dict[str, Judgement]:
        if self.expert.value == _PANEL:
            return self.record.agreed(self.round.value)
        return self.record.answers_of(self.expert.value, self.round.value)

    def _asked(self) -> list[str]:
        return [name for name, question in self.known.items() if question.group == self.group.value]

    def _open(self) -> list[str]:
        done = {name for name, answer in self._own().items() if answer.round == self.round.value}
        return [name for name in self._asked() if name not in done]

    def _slot(self, name: str) -> tuple[str, int, str]:
        return self.expert.value, self.round.value, name

    def _list_questions(self, wanted: str | None) -> None:
        waiting = self._open()
        marks = {name: "○" if name in waiting else "✓" for name in self._asked()}
        marks |= {name: "(unsaved)" for name in marks if self._slot(name) in self._drafts and name != wanted}
        labels = [(f"{mark} {self.known[name].title}", name) for name, mark in marks.items()]
        with self._quiet:
            set_options(self.list, labels, wanted)
            question = self._question
            typed = self._drafts.get(self._slot(question.name)) or self._saved(question)
            for field, text in zip(self.fields, typed.texts, strict=True):
                field.value = text
            self._offer_bases(typed.base)
            self.rationale.value = typed.rationale
        self._inputs.layout.display = None if self.expert.value else "none"
        self._respond()

    def _open_question(self) -> None:
        self.status.value = ""
        self._list_questions(self.list.value)

    def _saved(self, question: Question) -> _Typed:
        if answer := self._own().get(question.name):
            return _Typed(tuple(figure(point, 15) for point in answer.points), answer.of, answer.rationale)
        return _Typed(base=question.base)

    def _offer_bases(self, base: float | None) -> None:
        bases = sorted({base, *(10.0**power for power in range(2, 13))}) if base else []
        set_options(self.base, [(count(each), each) for each in bases], base)
        self.base.layout.display = None if base else "none"

    def _edited(self) -> None:
        typed = _Typed(tuple(field.value for field in self.fields), self.base.value, self.rationale.value)
        self._drafts[self._slot(self.list.value)] = typed
        if typed == self._saved(self._question):
            del self._drafts[self._slot(self.list.value)]
        self.status.value = ""
        self._respond()
        if self._saving:
            self._save_when_settled()

    def _read_fields(self) -> tuple[Points | None, str]:
        """The three numbers if they can be read, and what stands in the way of saving them."""
        numbers = []
        for field in self.fields:
            try:
                if field.value.strip():
                    numbers.append(parse_answer(field.value, self._question, self.base.value))
            except ValueError as error:
                return None, f"{field.description}: {error}."
        if len(numbers) < 3:
            return None, ""
        points = numbers[0], numbers[1], numbers[2]
        cause = self._question.objection(points, self.base.value)
        return points, f"{cause[:1].upper()}{cause[1:]}." if cause else ""

    def _respond(self) -> None:
        question, base, (points, cause) = self._question, self.base.value, self._read_fields()
        self.card.value = question_card(question, base, f"{self.list.index + 1} of {len(self.list.options)}")
        self.again.description = f"Ask again out of {count(10 * (base or 1))}"
        self.again.layout.display = None if points and question.is_certain(points, base) else "none"
        values = {
            name: each.values for name, each in self._own().items() if self.known[name].group != "seeds"
        }
        fit, implied, flags = "", "", list[str]()
        if points and not cause and question.group != "seeds":
            curve = question.fit(*points, of=base)
            values[question.name] = as_values(points, base)
            fit, flags = fit_feedback(question, base, points, curve), list(oddities(question, curve, base))
        if values:
            fits = {name: fitted(self.known[name].kind, *own) for name, own in values.items()}
            found = implications(self.sitting.model, fits, self.sitting.case, synthetic=self.record.synthetic)
            implied = as_html(found.blocks())
            flags += [*incoherences(self.known, values), *found.warnings]
        hint = ""
        if not self.expert.value:
            hint = "To begin, type a name under 'New expert' and press Enter, or choose an expert."
        elif not points and not cause:
            hint = "Settle low and high first: you would bet 19 to 1 against the truth lying beyond each."
        self.fit.value, self.implied.value = fit, implied
        self.flags.value = notice(hint) + notice(cause, "stop") + notice(flags, "check")

    def _ask_again(self) -> None:
        """Move to a base ten times larger, and clear the numbers that claimed certainty."""
        points, base = self._read_fields()[0], self.base.value
        if points:
            with self._quiet:
                for field, point in zip(self.fields, points, strict=True):
                    field.value = "" if point in (0, base) else figure(10 * point)
                self._offer_bases(10 * base)
            self._edited()

    def _save_when_settled(self) -> None:
        if self._saving:
            self._saving.cancel()
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:  # outside a kernel, nothing can be on its way
            self._save(self._slot(self.list.value))
        else:
            self._saving = loop.call_later(_SETTLE, self._save, self._slot(self.list.value))

    def _save(self, slot: tuple[str, int, str]) -> None:
        self._saving = None
        question, base, (points, cause) = self._question, self.base.value, self._read_fields()
        with reporting(self.status):
            if slot != self._slot(question.name):
                raise InputError.at("", "Not saved: you moved on before it was. Go back and save it again.")
            if not points or cause or not self.expert.value:
                raise InputError.at("", f"Not saved: {'see below.' if cause else 'give all three numbers.'}")
            agreed, wording = self.expert.value == _PANEL, Wording.of(question.wording(base))
            answer = Judgement(
                expert="The panel" if agreed else self.expert.value,
                round=self.round.value,
                question=question.name,
                low=points[0],
                best=points[1],
                high=points[2],
                of=base,
                time=now(),
                asked=wording.id,
                rationale=self.rationale.value.strip(),
                consensus=agreed,
                synthetic=self.record.synthetic,
            )
            self.record = self.sitting.file.add([answer], [wording])
            self._drafts.pop(slot, None)
            waiting, later = self._open(), self._asked()[self.list.index :]
            self._list_questions(
                next((name for name in (*later, *waiting) if name in waiting), question.name)
            )
            numbers = ", ".join(map(figure, points)) + (f" of {count(base)}" if base else "")
            said = f"Saved {question.title}: {numbers}{'' if answer.rationale else ', with no rationale'}."
            self.status.value = notice(
                said if waiting else f"{said} That was the last of these questions.", "done"
            )
            self.fields[0].focus()
