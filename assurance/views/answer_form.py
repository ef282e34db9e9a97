"""The form in which one expert at a time answers, and sees at once what the answers mean."""

import asyncio
from collections.abc import Callable

import ipywidgets as widgets

from assurance.blocks import Block
from assurance.display import count
from assurance.elicitation.chips import belief_of
from assurance.elicitation.coherence import incoherences, oddities
from assurance.elicitation.distribution import Distribution
from assurance.elicitation.question import Points, Question
from assurance.elicitation.record import Abstention, Judgement, Wording, now, same_person
from assurance.elicitation.rounds import heard_before
from assurance.errors import InputError
from assurance.studies.agenda import Asked
from assurance.studies.implications import implications
from assurance.views.answer_feedback import (
    earlier_round,
    expert_total,
    figure,
    fit_feedback,
    individual_answers,
    model_value,
    question_card,
    typical_note,
)
from assurance.views.belief_entry import BeliefEntry, Typed
from assurance.views.controls import (
    Quiet,
    button,
    choice,
    column,
    entry,
    html_of,
    notice,
    reporting,
    row,
    set_options,
)
from assurance.views.sitting import Sitting

__all__ = ["AnswerForm"]

_SETS: dict[Asked, str] = {
    "needed": "What the case needs",
    "optional": "What would tighten it",
    "seeds": "Seed questions",
    "core": "Core round",
    "costs": "Cost of omissions",
    "rest": "All other parameters",
}
_PANEL = "\0"
"""The value of the entry in the list of experts that records the whole panel's consensus."""
_SETTLE = 0.3
"""Seconds. A browser holds keystrokes back while the kernel is busy, so a click can overtake the last ones."""


class AnswerForm:
    def __init__(self, sitting: Sitting) -> None:
        self.sitting, self.record = sitting, sitting.file.read()
        self._added: list[str] = []
        self._drafts: dict[tuple[str, int, str], Typed] = {}
        self._waiting: tuple[asyncio.TimerHandle, Callable[[], None]] | None = None
        self._revealed = 0

        self.status, self.card, self.flags, self.fit, self.implied, self.others = (
            widgets.HTML() for _ in range(6)
        )
        self._quiet = quiet = Quiet(self.status)
        self.expert, self.group = choice("Expert", width="250px"), choice("Ask", width="230px")
        self.newcomer = entry("New expert", hint="type a name, then Enter", width="260px")
        self.round = choice("Round")
        self.list = widgets.Select(rows=10, layout={"width": "230px"})
        self.entry = BeliefEntry(quiet, self.status, self._edited)
        self.save = button("Save and next", lambda: self._when_settled(self._save), self.status, primary=True)
        self.abstain = button("Abstain", lambda: self._when_settled(self._abstain), self.status)
        self.again = button("", self.entry.on_a_larger_base, self.status)
        self.reveal = button("Show the individual answers, and end the round", self._reveal, self.status)
        self._inputs = column(self.entry.widget, row(self.save, self.abstain, self.again, self.reveal))
        self.widget = column(
            row(self.expert, self.newcomer, self.round),
            row(
                column(self.group, self.list, widgets.HTML(typical_note(sitting.model))),
                column(self.card, self.others, self._inputs, self.status, self.flags, flex="1 1 480px"),
            ),
            row(column(self.fit, flex="1 1 380px"), column(self.implied, flex="1 1 380px")),
        )
        quiet.watch(self._add_expert, self.newcomer)
        quiet.watch(self.refresh, self.expert, self.round, self.group)
        quiet.watch(self._open_question, self.list)
        self._resume()

    def refresh(self) -> None:
        """Take in what others have added to the record, and go to the first open question."""
        self.record, self.agenda = self.sitting.file.read(), self.sitting.agenda()
        self.known, revealed = self.agenda.known, min(self.record.revealed, 999)
        names = dict.fromkeys(map(self.record.spelled, (*self.record.people, *self._added)))
        people = [
            ("Choose, or add one", ""),
            *((name, name) for name in names),
            ("The panel (consensus)", _PANEL),
        ]
        sets = [(label, key) for key, label in _SETS.items() if key in self.agenda.sets]
        ended, self._revealed = revealed > self._revealed, revealed
        with self._quiet:
            # Whoever sat here before the discussion may not be the next to answer.
            keep = not ended or self.expert.value == _PANEL
            set_options(self.expert, people, self.expert.value if keep else "")
            set_options(self.group, sets, self.group.value)
            rounds = [(str(number), number) for number in range(1, revealed + 2)]
            set_options(self.round, rounds, revealed + 1 if ended else self.round.value)
        message = ""
        if ended and self.expert.value != _PANEL:
            message = f"The panel has seen round {revealed}, so new answers go into round {revealed + 1}."
        self.status.value = notice(message)
        self._list_questions(next(iter(self._open()), None))

    def _resume(self) -> None:
        self.refresh()
        counted = (each for each in reversed(self.record.answers) if not (each.consensus or each.withdrawn))
        if (last := next(counted, None)) is None or last.round != self.round.value:
            return
        with self._quiet:
            self.expert.value, first = self.record.spelled(last.expert), self.group.value
            self.group.value = next(
                (key for key in _SETS if last.question in self.agenda.sets.get(key, ())), first
            )
            if not (waiting := self._open()):
                # The next to sit down may be someone else, who must not see these answers.
                self.expert.value, self.group.value = "", first
        self.refresh()
        if waiting:
            self.status.value = notice(
                f"Resumed where {self.expert.value} stopped. All saved answers are in the record."
            )

    def _add_expert(self) -> None:
        if name := self.record.spelled(self.newcomer.value):
            name = next((other for other in self._added if same_person(other) == same_person(name)), name)
            self._added.append(name)
            self.refresh()
            with self._quiet:
                self.expert.value, self.newcomer.value = name, ""
            self.refresh()

    def _reveal(self) -> None:
        self.sitting.reveal()
        self.refresh()

    @property
    def _question(self) -> Question:
        return self.known[self.list.value]

    @property
    def _round(self) -> int:
        """A consensus closes the last round, and does not open another."""
        return int(
            min(self.round.value, self.record.last_round) if self.expert.value == _PANEL else self.round.value
        )

    def _saved_answers(self) -> dict[str, Judgement]:
        if self.expert.value == _PANEL:
            return self.record.agreed(self._round)
        return self.record.answers_of(self.expert.value, self._round)

    def _abstained(self) -> dict[str, Abstention]:
        expert, abstentions = self.expert.value, self.record.abstained(self._round)
        return {name: by_expert[expert] for name, by_expert in abstentions.items() if expert in by_expert}

    def _asked(self) -> list[str]:
        return self.agenda.sets[self.group.value]

    def _open(self) -> list[str]:
        answered = {name for name, answer in self._saved_answers().items() if answer.round == self._round}
        abstained = self._abstained()
        return [name for name in self._asked() if name not in answered and name not in abstained]

    def _slot(self, name: str) -> tuple[str, int, str]:
        return self.expert.value, self._round, name

    def _list_questions(self, wanted: str | None) -> None:
        waiting, abstained = self._open(), self._abstained()
        marks = {}
        for name in self._asked():
            if self._slot(name) in self._drafts and name != wanted:
                marks[name] = "(unsaved)"
            elif name in waiting:
                marks[name] = "○"
            elif name in abstained:
                marks[name] = "–"
            else:
                marks[name] = "✓"
        with self._quiet:
            set_options(
                self.list,
                [(f"{mark} {self.known[name].title}", name) for name, mark in marks.items()],
                wanted,
            )
        question = self._question
        self.entry.show(question, self._drafts.get(self._slot(question.name)) or self._saved(question))
        self._inputs.layout.display = None if self.expert.value else "none"
        self._show_others(question)
        self._respond()

    def _show_others(self, question: Question) -> None:
        """Nobody is shown another's answer to a question before they have given their own."""
        agreeing = self.expert.value == _PANEL
        hidden = agreeing and bool(self.record.experts) and self.record.revealed < self.record.last_round
        self.abstain.layout.display = self.round.layout.display = "none" if agreeing else None
        self.reveal.layout.display = None if hidden else "none"
        if agreeing:
            self.others.value = "" if hidden else individual_answers(self.record, question)
            return
        heard = heard_before(self.record, question, self._round, self.expert.value)
        self.others.value = earlier_round(question, heard) if any(each.is_yours for each in heard) else ""

    def _open_question(self) -> None:
        self.status.value = ""
        self._list_questions(self.list.value)

    def _saved(self, question: Question) -> Typed:
        if answer := self._saved_answers().get(question.name):
            return Typed(tuple(figure(point, 15) for point in answer.points), answer.of, answer.rationale)
        abstention = self._abstained().get(question.name)
        return Typed(base=question.base, rationale=abstention.reason if abstention else "")

    def _edited(self) -> None:
        self._drafts[self._slot(self.list.value)] = self.entry.typed
        if self.entry.typed == self._saved(self._question):
            del self._drafts[self._slot(self.list.value)]
        self.status.value = ""
        self._respond()
        if self._waiting:
            self._when_settled(self._waiting[1])

    def _respond(self) -> None:
        question, base = self._question, self.entry.typed.base
        points, cause, entered = self.entry.read()
        self.card.value = question_card(question, base, f"{self.list.index + 1} of {len(self.list.options)}")
        self.again.description = f"Ask again out of {count(10 * (base or 1))}"
        self.again.layout.display = None if points and question.is_certain(points, base) else "none"
        answers = {
            name: each for name, each in self._saved_answers().items() if self.known[name].group != "seeds"
        }
        fit, flags = "", list[str]()
        if points and not cause and self.expert.value and question.group != "seeds":
            answers[question.name] = draft = self._answer(points, entered)
            chips = self.record.chips_behind(question, draft)
            curve = belief_of(question, draft.values, chips)
            fit = fit_feedback(question, base, points, curve, entered, chips)
            flags = list(oddities(question, curve, base))
        values = {name: each.values for name, each in answers.items()}
        blocks, warnings = self._implied(
            {name: self.record.belief(self.known[name], each) for name, each in answers.items()}
        )
        hint = ""
        if not self.expert.value:
            hint = "To begin, type a name under 'New expert' and press Enter, or choose an expert."
        elif not points and not cause:
            hint = self.entry.hint
        self.fit.value, self.implied.value = fit, html_of(*blocks) if blocks else ""
        flags += [*incoherences(self.known, values), *warnings]
        self.flags.value = notice(hint) + notice(cause, "stop") + notice(flags, "check")

    def _implied(self, fits: dict[str, Distribution]) -> tuple[list[Block], tuple[str, ...]]:
        """The network's figures hold the model's own values, so they are shown only if the facilitator says so."""
        blocks = expert_total([self.known[name] for name in self._asked()], fits)
        if not self.sitting.shown or self.sitting.model.missing:
            return blocks, ()
        implied = implications(
            self.sitting.model, fits, self.sitting.assessable, synthetic=self.record.synthetic
        )
        return [
            *blocks,
            *model_value(self.sitting.model, self._question),
            *implied.blocks(),
        ], implied.warnings

    def _when_settled(self, action: Callable[[], None]) -> None:
        slot = self._slot(self.list.value)

        def run() -> None:
            self._waiting = None
            with reporting(self.status):
                if slot != self._slot(self.list.value):
                    raise InputError.at(
                        "", "Not saved: you moved on before it was. Go back and save it again."
                    )
                action()

        if self._waiting:
            self._waiting[0].cancel()
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:  # outside a kernel there are no delayed keystrokes to wait for
            run()
        else:
            self._waiting = loop.call_later(_SETTLE, run), action

    def _answer(self, points: Points, entered: str) -> Judgement:
        """What saving would record."""
        question, typed, agreed = self._question, self.entry.typed, self.expert.value == _PANEL
        return Judgement(
            expert="The panel" if agreed else self.expert.value,
            round=self._round,
            question=question.name,
            low=points[0],
            best=points[1],
            high=points[2],
            of=typed.base,
            time=now(),
            asked=Wording.of(question.wording(typed.base)).id,
            rationale=typed.rationale.strip(),
            consensus=agreed,
            synthetic=self.record.synthetic,
            entered=entered,
            anchored=self.sitting.shown,
        )

    def _save(self) -> None:
        question, typed = self._question, self.entry.typed
        points, cause, entered = self.entry.read()
        if not points or cause or not self.expert.value:
            raise InputError.at("", f"Not saved: {'see below.' if cause else 'the answer is not complete.'}")
        answer = self._answer(points, entered)
        self.sitting.file.add([answer], [Wording.of(question.wording(typed.base))])
        numbers = ", ".join(map(figure, points)) + (f" of {count(typed.base)}" if typed.base else "")
        self._go_on(f"Saved {question.title}: {numbers}{'' if answer.rationale else ', with no rationale'}.")

    def _abstain(self) -> None:
        question, reason = self._question, self.entry.typed.rationale.strip()
        if not reason or self.expert.value in ("", _PANEL):
            raise InputError.at("", "To abstain, first write why in the box above.")
        had_answered = question.name in self._saved_answers()
        if had_answered and reason == self._saved_answers()[question.name].rationale:
            raise InputError.at("", "To abstain, first replace your answer's rationale with the reason.")
        abstention = Abstention(
            expert=self.expert.value, round=self._round, question=question.name, reason=reason, time=now()
        )
        self.sitting.file.add(abstentions=[abstention])
        message = f"You abstain on {question.title}."
        if had_answered:
            message += " Your earlier answer is withdrawn."
        self._go_on(message)

    def _go_on(self, message: str) -> None:
        self._drafts.pop(self._slot(self.list.value), None)
        self.record = self.sitting.file.read()
        waiting, later = self._open(), self._asked()[self.list.index :]
        self._list_questions(next((name for name in (*later, *waiting) if name in waiting), self.list.value))
        self.status.value = notice(
            message if waiting else f"{message} That was the last of these questions.", "done"
        )
        self.sitting.changed()
        self.entry.fields[0].focus()
