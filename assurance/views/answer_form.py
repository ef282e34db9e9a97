"""The form in which one expert at a time answers, and sees at once what the answers mean."""

import ipywidgets as widgets

from assurance.blocks import Block
from assurance.display import count
from assurance.elicitation.chips import belief_of
from assurance.elicitation.coherence import incoherences, oddities
from assurance.elicitation.distribution import Distribution
from assurance.elicitation.question import Points, Question
from assurance.elicitation.record import PANEL, Abstention, Judgement, Wording, now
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
    question_notes,
    typical_note,
)
from assurance.views.belief_entry import BeliefEntry, Typed
from assurance.views.controls import (
    Button,
    Quiet,
    choice,
    column,
    html_of,
    notice,
    pane,
    row,
    set_options,
)
from assurance.views.expert_choice import ExpertChoice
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


class AnswerForm:
    """It opens with nobody chosen. The record cannot know who sits at this screen, and two may share it."""

    def __init__(self, sitting: Sitting) -> None:
        self.sitting, self.record = sitting, sitting.file.read()
        self._drafts: dict[tuple[str, str], Typed] = {}
        """What is typed and not saved, by expert and question."""
        self._open_round, self._shows_values = 1, False

        self.card, self.notes, self.flags, self.fit, self.implied, self.others = (
            widgets.HTML() for _ in range(6)
        )
        # Its height is fixed, so that a message moves nothing under the pointer.
        self.status = widgets.HTML().add_class("status")
        self._quiet = quiet = Quiet(self.status)
        self.who = ExpertChoice(sitting, self.status, self._resume, with_panel=True)
        self.group, self.round = choice("Ask", width="200px"), widgets.Label()
        self.list = widgets.Select(rows=10, layout={"width": "200px"})
        self.entry = BeliefEntry(quiet, self.status, self._edited)
        fields = self.entry.fields
        self.save = Button("Save and next", self._save, self.status, True, fields, self._slot)
        self.abstain = Button("Abstain", self._abstain, self.status, False, fields, self._slot)
        self.again = Button("", self.entry.on_a_larger_base, self.status)
        self.reveal = Button("Show the individual answers, and end the round", self._reveal, self.status)
        self._inputs = column(self.entry.widget, row(self.again, self.reveal))
        questions = column(self.group, self.list, widgets.HTML(typical_note(sitting.model)), flex="0 0 206px")
        self.widget = pane(
            [row(*self.who.widgets, self.round, self.save, self.abstain), self.status, self.card],
            [
                row(questions, column(self.notes, self._inputs, self.flags, self.others, flex="1 1 480px")),
                row(column(self.fit, flex="1 1 380px"), column(self.implied, flex="1 1 380px")),
            ],
        )
        quiet.watch(self._open_set, self.group)
        quiet.watch(self._open_question, self.list)
        self.refresh()

    def refresh(self) -> None:
        """Take in what has been added to the record, and stay at the same question."""
        before = self._open_round
        self._read_record()
        if self._open_round > before and not self.who.is_the_panel:
            # Whoever sat here before the discussion may not be the next to answer.
            self.who.refresh("")
        self.status.value = notice(self._guidance())
        self._list_questions(self.list.value)

    def for_the_panel(self, question: str | None) -> None:
        """Open the question that the panel has just discussed, or else the one at which it stopped."""
        self.who.refresh(PANEL)
        self._resume()
        if holding := self._set_holding(question):
            with self._quiet:
                self.group.value = holding
            self._list_questions(question)

    def _set_holding(self, question: str | None) -> Asked | None:
        return next((key for key in _SETS if question in self.agenda.sets.get(key, ())), None)

    def _read_record(self) -> None:
        self.record, self.agenda = self.sitting.file.read(), self.sitting.agenda()
        self.known, self._open_round = self.agenda.known, self.record.open_round
        self._drafts = {
            (self.record.spelled(expert), name): typed for (expert, name), typed in self._drafts.items()
        }
        self.who.refresh(self.who.name)
        with self._quiet:
            sets = [(label, key) for key, label in _SETS.items() if key in self.agenda.sets]
            set_options(self.group, sets, self.group.value)

    def _resume(self) -> None:
        """Go to where the chosen expert stopped: the first open question of the set that they last answered in."""
        self._read_record()
        saved = self._saved_answers()
        own = (each for each in reversed(self.record.answers) if each is saved.get(each.question))
        last = next((each.question for each in own if each.round == self._round), None)
        with self._quiet:
            set_options(self.group, self.group.options, self._set_holding(last))
        self._open_set()

    def _open_set(self) -> None:
        self.status.value = notice(self._guidance())
        self._list_questions(next(iter(self._open()), None))

    def _guidance(self) -> str:
        if self.who.is_the_panel:
            return (
                "Enter the range that the whole panel agrees on, for any question that has one. "
                "To use it, choose 'The recorded consensus' under 'Compare and pool'."
            )
        if not self.who.name:
            return "Choose who is answering. Each expert goes on from where they stopped."
        if self._round > 1:
            return (
                f"The panel has seen round {self._round - 1}, so what you save goes into round {self._round}. "
                "The group's answers are below your own."
            )
        return ""

    def _reveal(self) -> None:
        self.sitting.reveal()
        self.refresh()

    @property
    def _question(self) -> Question:
        return self.known[self.list.value]

    @property
    def _round(self) -> int:
        """A consensus closes the last round, and does not open another."""
        return self.record.last_round if self.who.is_the_panel else self.record.open_round

    def _saved_answers(self) -> dict[str, Judgement]:
        if self.who.is_the_panel:
            return self.record.agreed(self._round)
        return self.record.answers_of(self.who.name, self._round)

    def _abstained(self) -> dict[str, Abstention]:
        expert, abstentions = self.who.name, self.record.abstained(self._round)
        return {name: by_expert[expert] for name, by_expert in abstentions.items() if expert in by_expert}

    def _asked(self) -> list[str]:
        return self.agenda.sets[self.group.value]

    def _open(self) -> list[str]:
        answered = {name for name, answer in self._saved_answers().items() if answer.round == self._round}
        abstained = self._abstained()
        return [name for name in self._asked() if name not in answered and name not in abstained]

    def _slot(self, name: str = "") -> tuple[str, str]:
        return self.who.name, name or self.list.value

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
        self._inputs.layout.display = None if self.who.name else "none"
        self.round.value = "" if self.who.is_the_panel else f"Round {self._round}"
        for each in (self.save, self.abstain):
            each.allow(bool(self.who.name))
        self.notes.value = question_notes(question)
        self._show_others(question)
        self._respond()

    def _show_others(self, question: Question) -> None:
        """Nobody is shown another's answer to a question before they have given their own."""
        agreeing = self.who.is_the_panel
        hidden = agreeing and bool(self.record.experts) and self.record.revealed < self.record.last_round
        self.abstain.layout.display = "none" if agreeing else None
        self.reveal.layout.display = None if hidden else "none"
        if agreeing:
            self.others.value = "" if hidden else individual_answers(self.record, question)
            return
        heard = heard_before(self.record, question, self._round, self.who.name)
        self.others.value = earlier_round(question, heard) if any(each.is_yours for each in heard) else ""

    def _open_question(self) -> None:
        self.status.value = notice(self._guidance())
        self._list_questions(self.list.value)

    def _saved(self, question: Question) -> Typed:
        if answer := self._saved_answers().get(question.name):
            return Typed.saved(question, answer)
        abstention = self._abstained().get(question.name)
        return Typed(base=question.base, rationale=abstention.reason if abstention else "")

    def _edited(self) -> None:
        self._drafts[self._slot()] = self.entry.typed
        if self.entry.typed == self._saved(self._question):
            del self._drafts[self._slot()]
        self.status.value = notice(self._guidance())
        self._respond()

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
        if points and not cause and self.who.name and question.group != "seeds":
            answers[question.name] = draft = self._answer(points, entered)
            chips = self.record.chips_behind(question, draft)
            curve = belief_of(question, draft.values, chips)
            fit = fit_feedback(question, base, points, curve, entered, chips)
            flags = list(oddities(question, curve, base))
        values = {name: each.values for name, each in answers.items()}
        blocks, warnings = self._implied(
            {name: self.record.belief(self.known[name], each) for name, each in answers.items()}
        )
        hint = self.entry.hint if self.who.name and not points and not cause else ""
        self.fit.value, self.implied.value = fit, html_of(*blocks) if blocks else ""
        flags += [*incoherences(self.known, values), *warnings]
        self.flags.value = notice(hint) + notice(cause, "stop") + notice(flags, "check")

    def _implied(self, fits: dict[str, Distribution]) -> tuple[list[Block], tuple[str, ...]]:
        """The network's figures hold the model's own values, so they are shown only if the facilitator says so."""
        blocks = expert_total([self.known[name] for name in self._asked()], fits)
        self._shows_values = self.sitting.shown
        if not self._shows_values or self.sitting.model.missing:
            return blocks, ()
        implied = implications(
            self.sitting.model, fits, self.sitting.assessable, synthetic=self.record.synthetic
        )
        return [
            *blocks,
            *model_value(self.sitting.model, self._question),
            *implied.blocks(),
        ], implied.warnings

    def _answer(self, points: Points, entered: str) -> Judgement:
        """What saving would record."""
        question, typed = self._question, self.entry.typed
        return Judgement(
            expert=self.who.name,
            round=self._round,
            question=question.name,
            low=points[0],
            best=points[1],
            high=points[2],
            of=typed.base,
            time=now(),
            asked=Wording.of(question.wording(typed.base)).id,
            rationale=typed.rationale.strip(),
            consensus=self.who.is_the_panel,
            synthetic=self.record.synthetic,
            entered=entered,
            anchored=self._shows_values,
        )

    def _save(self) -> None:
        question, typed = self._question, self.entry.typed
        points, cause, entered = self.entry.read()
        if not points or cause or not self.who.name:
            raise InputError.at("", f"Not saved. {cause or 'The answer is not complete.'}")
        # Another notebook may have ended the round since this question was shown.
        self.record = self.sitting.file.read()
        answer = self._answer(points, entered)
        self.sitting.file.add([answer], [Wording.of(question.wording(typed.base))])
        numbers = ", ".join(map(figure, points)) + (f" of {count(typed.base)}" if typed.base else "")
        message = f"Saved {question.title}: {numbers}{'' if answer.rationale else ', with no rationale'}."
        if self.record.open_round > self._open_round and not answer.consensus:
            message += (
                f" The panel has seen round {self.record.revealed}, so it went into round {answer.round}."
            )
        self._go_on(message)

    def _abstain(self) -> None:
        question, reason = self._question, self.entry.typed.rationale.strip()
        if not reason or not self.who.name or self.who.is_the_panel:
            raise InputError.at("", "To abstain, first write why in the box for the rationale.")
        self.record = self.sitting.file.read()
        had_answered = question.name in self._saved_answers()
        if had_answered and reason == self._saved_answers()[question.name].rationale:
            raise InputError.at("", "To abstain, first replace your answer's rationale with the reason.")
        abstention = Abstention(
            expert=self.who.name, round=self._round, question=question.name, reason=reason, time=now()
        )
        self.sitting.file.add(abstentions=[abstention])
        message = f"You abstain on {question.title}."
        if had_answered:
            message += " Your earlier answer is withdrawn."
        self._go_on(message)

    def _go_on(self, message: str) -> None:
        self._drafts.pop(self._slot(), None)
        self.record = self.sitting.file.read()
        self._open_round = self.record.open_round
        waiting, later = self._open(), self._asked()[self.list.index :]
        self._list_questions(next((name for name in (*later, *waiting) if name in waiting), self.list.value))
        self.status.value = notice(
            message if waiting else f"{message} That was the last of these questions.", "done"
        )
        self.entry.fields[0].focus()
