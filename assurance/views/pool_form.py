"""The form in which the panel's answers are compared and pooled, and the model is written."""

from typing import Any

import ipywidgets as widgets

from assurance.blocks import Block
from assurance.display import plural, some
from assurance.elicitation.pooling import Panel, pool, unnamed_warnings
from assurance.elicitation.record import Event, PoolChoice, now
from assurance.elicitation.rounds import heard_before
from assurance.elicitation.staleness import rule_behind
from assurance.errors import InputError
from assurance.formats.case_edit import change_case
from assurance.formats.elicitation.model_writer import relative, unanswered, write_elicited_model
from assurance.formats.elicitation.pool_choice import choice_of, rule_of
from assurance.formats.elicitation.typed_answer import as_printed
from assurance.formats.tables.numbers import cell_number
from assurance.shell import shell_path
from assurance.studies.agenda import level_for
from assurance.studies.panel_review import PanelReview, review_panel
from assurance.studies.progress import panel_of
from assurance.views.answer_feedback import chips_remark, distribution_chart, figure, pooled_without_names
from assurance.views.controls import (
    Button,
    Quiet,
    choice,
    column,
    entry,
    html_of,
    notice,
    pane,
    reporting,
    row,
    set_options,
)
from assurance.views.sitting import Sitting

__all__ = ["PoolForm"]

_METHODS = (
    ("Linear: keep every tail", "linear"),
    ("Logarithmic: keep what all share", "log"),
    ("The most pessimistic expert", "pessimistic"),
    ("The recorded consensus", "consensus"),
)
_WEIGHTS = (
    ("Equal", "equal"),
    ("Stated", "stated"),
    ("Cooke: global", "global"),
    ("Cooke: by item", "item"),
    ("Cooke: global, optimised", "global-optimised"),
    ("Cooke: by item, optimised", "item-optimised"),
)


_HOW_TO_AGREE = (
    "To record a consensus, press 'Record a consensus', and enter the range that the whole panel agrees on. "
    "Then choose 'The recorded consensus' here."
)


class PoolForm:
    """The fields show the record's choice of pool, and a change to them that can be pooled goes into the record."""

    def __init__(self, sitting: Sitting) -> None:
        self.sitting, self._meaning_shown = sitting, False
        self._panel: Panel | None = None
        self._stated: dict[str, Any] = {}
        self._shown_choice: PoolChoice | None = None
        self.status, self.progress, self.detail, self.review, self.meaning, self.written, self.warnings = (
            widgets.HTML() for _ in range(7)
        )
        self.method, self.weights = choice("Pool", _METHODS), choice("Weights", _WEIGHTS)
        self.round, self.question = choice("After round"), choice("Question")
        self.excalibur = entry("Excalibur seeds", hint="a .dtt file; blank for the record's", width="380px")
        self.output = entry("Model file", self._model_file(), width="240px")
        self.reveal = Button("Show everyone's answers", self._reveal, self.status, primary=True)
        self.write = Button("Only write the model", lambda: self._ask(False), self.written)
        self.use = Button(
            "Write it and use it in the case", lambda: self._ask(True), self.written, primary=True
        )
        self.confirm = Button("", lambda: self._write(self._repoint), self.written)
        self.confirm.button_style, self._repoint = "warning", False
        self.explain = Button("Show what this means for the verdict (recorded)", self._explain, self.status)
        self.agree = Button("Record a consensus", lambda: sitting.agree_on(self.question.value), self.status)
        self.use.layout.display = None if sitting.case else "none"
        self.names = widgets.Checkbox(description="Show names", indent=False, layout={"width": "auto"})
        self._extra = row()
        self._writing = row(self.output, self.use, self.write)
        self._choices = column(
            row(self.method, self.weights, self.round, self.names),
            self._extra,
            row(self._writing, self.agree),
            self.written,
            row(self.confirm),
        )
        self._results = column(
            self.warnings,
            self.question,
            self.detail,
            self.review,
            widgets.HTML(html_of(Block("", [_HOW_TO_AGREE]))),
            row(self.explain),
            self.meaning,
        )
        self._gate = column(row(self.reveal), self.progress)
        self.widget = pane([self._choices, self.status], [self._gate, self._results])
        self._quiet = Quiet(self.status)
        self._quiet.watch(self._choose, self.method, self.weights, self.round, self.excalibur)
        self._quiet.watch(self._pool, self.names)
        self._quiet.watch(self._show_question, self.question)
        self._quiet.watch(self._hide_confirmation, self.output)
        self.refresh()

    def _model_file(self) -> str:
        sitting = self.sitting
        if sitting.case and sitting.case.stated.model and panel_of(sitting.case, sitting.file.path):
            return sitting.case.stated.model
        record = sitting.file.read()
        if written := record.latest("written"):
            return written.text
        return "practice-model.yaml" if record.synthetic else "elicited.yaml"

    def refresh(self) -> None:
        """Show only who has answered how much."""
        self._gate.layout.display = None
        self._choices.layout.display = self._results.layout.display = "none"
        self.status.value = self.detail.value = self.review.value = self.meaning.value = (
            self.warnings.value
        ) = ""
        with self._quiet:
            self._meaning_shown = self.names.value = False
        self._hide_confirmation()
        progress = self.sitting.progress()
        record, lines = progress.record, []
        if record.standing() and record.revealed < record.last_round:
            lines.append(
                f"This ends round {record.last_round}: a number once seen pulls the next one toward it."
            )
            if progress.waiting_for:
                lines.append(f"Still to finish: {some(progress.waiting_for)}.")
        self.progress.value = notice(" ".join(lines), "check") + html_of(progress.who_has_done_what())
        self.reveal.allow(bool(record.standing() or record.agreed()))

    def _recorded_choice(self) -> PoolChoice:
        """The record's choice. With none, that of the case's model, which a command may have pooled."""
        sitting, record = self.sitting, self.sitting.file.read()
        if record.pool_choice:
            return record.pool_choice
        held = panel_of(sitting.case, sitting.file.path)
        if held and sitting.case and sitting.case.development:
            return choice_of(rule_behind(sitting.case.development.network.stated, record, held.source))
        return PoolChoice()

    def _reveal(self) -> None:
        self.sitting.reveal()
        record, recorded = self.sitting.file.read(), self._recorded_choice()
        rounds = [(str(number), number) for number in range(1, min(record.last_round, 999))]
        with self._quiet:
            set_options(self.round, [*rounds, (f"{record.last_round}, the latest", 0)], self.round.value or 0)
            # A choice that is half made, such as weights of which one is mistyped, stays on screen.
            if recorded != self._shown_choice:
                self.method.value, self.weights.value = recorded.method, recorded.weights
                set_options(self.round, self.round.options, recorded.round or 0)
                self.excalibur.value, self._shown_choice = recorded.excalibur, recorded
                for name, weight in recorded.stated.items():
                    self._weight_of(record.spelled(name)).value = figure(weight)
        self._gate.layout.display, self._choices.layout.display = "none", None
        self._pool()

    def _weight_of(self, expert: str) -> Any:
        if expert not in self._stated:
            self._stated[expert] = entry(expert, "1", width="200px")
            self._quiet.watch(self._choose, self._stated[expert])
        return self._stated[expert]

    def _choice(self) -> PoolChoice:
        """What the fields say. Those that do not apply are hidden."""
        self.weights.disabled = self.method.value == "pessimistic"
        scheme: Any = "equal" if self.weights.disabled else self.weights.value
        chosen = PoolChoice(method=self.method.value, weights=scheme, round=self.round.value or None)
        if scheme == "equal":
            self._extra.children = []
            return chosen
        if scheme != "stated":
            self._extra.children = [self.excalibur]
            return chosen.model_copy(update={"excalibur": self.excalibur.value.strip().strip('"')})
        fields = {name: self._weight_of(name) for name in self.sitting.file.read().experts}
        self._extra.children = list(fields.values())
        try:
            stated = {name: cell_number(as_printed(field.value)) for name, field in fields.items()}
        except ValueError as error:
            raise InputError.at("weights", str(error)) from None
        return chosen.model_copy(update={"stated": stated})

    def _choose(self) -> None:
        self._pool()
        if (chosen := self._choice()) != self._recorded_choice():
            self.sitting.log(kind="pool", pool=chosen)
        self._shown_choice = chosen

    def _pool(self) -> None:
        if (record := self.sitting.file.read()).revealed < record.last_round:
            self.refresh()
            raise InputError.at(
                "", f"Round {record.last_round} has begun, and its new answers are not shown yet."
            )
        self._panel, self.status.value = None, notice("Pooling…")
        self._hide_confirmation()
        try:
            rule = rule_of(self._choice(), self.sitting.file.path)
            if rule.method == "consensus" and not record.agreed():
                raise InputError.at("", f"The record holds no consensus yet. {_HOW_TO_AGREE}")
            panel = pool(record, self.sitting.model, rule)
            if lacking := unanswered(panel):
                raise InputError.at(
                    "", f"There is no figure yet: the model still needs {', '.join(lacking)}."
                )
            self._review(review_panel(panel, self.sitting.assessable))
        except InputError:
            # Hide the figures of the previous choice, or they would be read as this one's.
            self._results.layout.display = self._writing.layout.display = "none"
            raise
        self._writing.layout.display = None
        self._panel, self.status.value, self._results.layout.display = panel, "", None
        labels = [
            (each.question.title + (" (in conflict)" if each.conflict else ""), name)
            for name, each in panel.pooled.items()
        ]
        with self._quiet:
            set_options(self.question, labels, self.question.value)
        self._show_question()

    def _review(self, review: PanelReview) -> None:
        """Another round may follow, so the names and the verdict stay off the screen until they are asked for."""
        answers, shown = review.answers_blocks(), self._meaning_shown or self.sitting.shown
        warnings = list(review.panel.warnings if self.names.value else unnamed_warnings(review.panel))
        if hidden := len(review.panel.warnings) - len(warnings):
            warnings.append(f"Tick 'Show names' to read {plural(hidden, 'warning')} about single experts.")
        self.warnings.value = notice(warnings, "check")
        # Only the first block, the pooled answers, is free of names.
        self.review.value = html_of(*(answers if self.names.value else answers[:1]))
        self.meaning.value = html_of(*review.blocks()[len(answers) :]) if shown else ""
        self.explain.layout.display = "none" if shown else None

    def _explain(self) -> None:
        self.sitting.log(
            kind="shown", text=f"In the discussion of round {self.sitting.file.read().last_round}"
        )
        self._meaning_shown = True
        self._pool()

    def _show_question(self) -> None:
        assert self._panel
        pooled = self._panel.pooled[self.question.value]
        question = pooled.question
        if not self.names.value:
            heard = heard_before(
                self._panel.record, question, (self._panel.rule.round or self._panel.record.last_round) + 1
            )
            self.detail.value = html_of(Block("", [question.asked()])) + pooled_without_names(pooled, heard)
            return
        remarks = {
            name: chips_remark(question, answer.values, self._panel.record.chips_behind(question, answer))
            for name, answer in pooled.answers.items()
        }
        rows = [
            [
                name,
                str(answer.round),
                *(figure(value * (question.base or 1), 6) for value in answer.values),
                f"{pooled.weights[name]:.3f}",
                f"{answer.rationale} {remarks[name]}".strip(),
            ]
            for name, answer in pooled.answers.items()
        ]
        header = ["Expert", "Round", "Low", "Best", "High", "Weight", "Rationale"]
        chart = distribution_chart(question, question.base, pooled.distribution, pooled.beliefs)
        self.detail.value = (
            html_of(Block("", [question.asked()])) + chart + html_of(Block("", [], header, rows))
        )

    def _ask(self, repoint: bool) -> None:
        """Ask first if the model would drop a consensus, or the case would lose its model or gain a practice one."""
        assert self._panel
        sitting, output, record = self.sitting, self.sitting.path(self.output.value), self._panel.record
        named = sitting.template is not None and sitting.template.resolve() == output.resolve()
        gains_practice_model = record.synthetic and (repoint or named)
        loses_named_model = repoint and sitting.template is not None and not named
        reasons = []
        if record.agreed() and self._panel.rule.method != "consensus":
            reasons.append("The record holds a consensus, which this pool leaves out.")
            self.confirm.description = "Yes, write it without the consensus"
        if sitting.case and (gains_practice_model or loses_named_model):
            what = f"answers in {sitting.file.path.name}"
            if record.synthetic:
                what = "made-up answers of a practice panel"
            reasons.append(f"{sitting.in_use} It would then use the {what}.")
            self.confirm.description = f"Yes, change the model of {sitting.case.path.name}"
        if not reasons:
            self._write(repoint)
            return
        self.written.value = notice(" ".join(["Nothing is written yet.", *reasons]), "check")
        self.confirm.layout.display, self._repoint = None, repoint

    def _hide_confirmation(self) -> None:
        self.confirm.layout.display, self.written.value = "none", ""

    def _write(self, repoint: bool) -> None:
        assert self._panel
        sitting, output, panel = self.sitting, self.sitting.path(self.output.value), self._panel
        self._hide_confirmation()
        record = sitting.file.read()
        if (record.answers, record.experts, sitting.model) != (
            panel.record.answers,
            panel.record.experts,
            panel.model,
        ):
            with reporting(self.status):
                self._pool()
            raise InputError.at(
                "", "Nothing was written: the record has new answers. Look at the figures again."
            )
        model = write_elicited_model(
            self._panel, sitting.file.path, output, sitting.template, level_for(sitting.case)
        )
        chosen, log = self._choice(), []
        if chosen != self._recorded_choice():
            log.append(Event(time=now(), kind="pool", pool=chosen))
        log.append(Event(time=now(), kind="written", text=self.output.value.strip(), pool=chosen))
        sitting.file.add(log=log)
        left = f"{len(model.illustrative)} of its {plural(len(model.counted), 'parameter')} are illustrative"
        lines = [f"Wrote {output.name}: {left}."]
        if repoint and (case := sitting.case):
            change_case(case.path, {("model",): relative(output, case.path)})
            command = f"assurance report {shell_path(case.path.name, 'CASE')} -o report.pdf"
            lines.append(f"{case.path.name} now uses it. For the report, run: {command}")
        sitting.reload()
        self._pool()
        self.written.value = notice(lines, "done")
