"""The form in which the panel's answers are compared and pooled, and the model is written."""

from typing import Any

import ipywidgets as widgets

from assurance.blocks import Block
from assurance.display import plural
from assurance.elicitation.pooling import Panel, Rule, pool
from assurance.elicitation.rounds import heard_before
from assurance.errors import InputError
from assurance.formats.atomic import write_atomically
from assurance.formats.case_edit import edited_case
from assurance.formats.elicitation.excalibur import read_excalibur
from assurance.formats.elicitation.model_writer import relative, unanswered, write_elicited_model
from assurance.formats.tables.numbers import cell_number
from assurance.shell import shell_path
from assurance.studies.agenda import level_for
from assurance.studies.panel_review import PanelReview, review_panel
from assurance.views.answer_feedback import chips_remark, distribution_chart, earlier_round, figure
from assurance.views.controls import Quiet, button, choice, column, entry, html_of, notice, row, set_options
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


class PoolForm:
    def __init__(self, sitting: Sitting) -> None:
        self.sitting, self._meaning_shown = sitting, False
        self._panel: Panel | None = None
        self._stated: dict[str, Any] = {}
        self.status, self.progress, self.detail, self.review, self.meaning, self.written = (
            widgets.HTML() for _ in range(6)
        )
        self.method, self.weights = choice("Pool", _METHODS), choice("Weights", _WEIGHTS)
        self.round, self.question = choice("After round"), choice("Question")
        self.excalibur = entry("Excalibur seeds", hint="a .dtt file; blank for the record's", width="380px")
        self.output = entry(
            "Model file", "practice-model.yaml" if sitting.file.read().synthetic else "elicited.yaml"
        )
        self.reveal = button("Show everyone's answers", self._reveal, self.status, primary=True)
        self.write = button("Only write the model", lambda: self._ask(False), self.written)
        self.use = button(
            "Write it and use it in the case", lambda: self._ask(True), self.written, primary=True
        )
        self.confirm = button("", lambda: self._write(self._repoint), self.written)
        self.confirm.button_style, self._repoint = "warning", False
        self.explain = button("Show what this means for the verdict (recorded)", self._explain, self.status)
        self.use.layout.display = None if sitting.case else "none"
        self.names = widgets.Checkbox(description="Show names", indent=False, layout={"width": "auto"})
        self._extra = row()
        self._choices = column(row(self.method, self.weights, self.round, self.names), self._extra)
        self._results = column(
            self.question,
            self.detail,
            self.review,
            row(self.explain),
            self.meaning,
            row(self.output, self.use, self.write),
            self.written,
            row(self.confirm),
        )
        self._gate = column(self.progress, row(self.reveal))
        self.widget = column(self._gate, self._choices, self.status, self._results)
        self._quiet = Quiet(self.status)
        self._quiet.watch(self._pool, self.method, self.weights, self.round, self.excalibur, self.names)
        self._quiet.watch(self._show_question, self.question)
        self._quiet.watch(self._hide_confirmation, self.output)
        self.refresh()

    def refresh(self) -> None:
        """Show only who has answered how much."""
        self._gate.layout.display = None
        self._choices.layout.display = self._results.layout.display = "none"
        self.status.value = self.detail.value = self.review.value = self.meaning.value = ""
        with self._quiet:
            self._meaning_shown = self.names.value = False
        self._hide_confirmation()
        record, sets = self.sitting.file.read(), self.sitting.agenda().sets
        first_set, abstained, rows = sets.get("needed") or sets["core"], record.abstained(), []
        for expert in record.people:
            answers = record.answers_of(expert)
            done = sum(name in answers for name in first_set)
            abstentions = sum(expert in each for each in abstained.values())
            last = max((answer.round for answer in answers.values()), default=0)
            rows.append(
                [
                    expert,
                    f"{done} of {len(first_set)}",
                    str(len(answers) - done),
                    str(abstentions),
                    str(last or ""),
                ]
            )
        line = "Show the answers only when everyone has given theirs: a number once seen pulls the next one toward it."
        header = [
            "Expert",
            "Needed" if "needed" in sets else "Core round",
            "Other answers",
            "Abstained",
            "Last round",
        ]
        self.progress.value = html_of(
            Block("Who has answered", [line if rows else "Nobody has yet."], header, rows)
        )
        self.reveal.disabled = not (record.standing() or record.agreed())

    def _reveal(self) -> None:
        self.sitting.reveal()
        last = self.sitting.file.read().last_round
        with self._quiet:
            set_options(self.round, [(str(number), number) for number in range(1, min(last, 999) + 1)], last)
        self._gate.layout.display, self._choices.layout.display = "none", None
        self._pool()

    def _rule(self) -> Rule:
        self.weights.disabled = self.method.value == "pessimistic"
        scheme: Any = "equal" if self.weights.disabled else self.weights.value
        if scheme != "stated":
            self._extra.children = [] if scheme == "equal" else [self.excalibur]
            study = None
            if scheme != "equal" and self.excalibur.value.strip():
                study = read_excalibur(self.sitting.path(self.excalibur.value))
            return Rule(self.method.value, scheme, self.round.value, study)
        experts = self.sitting.file.read().experts
        self._stated = {name: field for name, field in self._stated.items() if name in experts}
        for name in experts:
            if name not in self._stated:
                self._stated[name] = entry(name, "1", width="200px")
                self._quiet.watch(self._pool, self._stated[name])
        self._extra.children = list(self._stated.values())
        try:
            stated = {name: cell_number(field.value) for name, field in self._stated.items()}
        except ValueError as error:
            raise InputError.at("weights", str(error)) from None
        return Rule(self.method.value, stated, self.round.value)

    def _pool(self) -> None:
        self._panel, self.status.value = None, notice("Pooling…")
        self._hide_confirmation()
        try:
            panel = pool(self.sitting.file.read(), self.sitting.model, self._rule())
            if lacking := unanswered(panel):
                raise InputError.at(
                    "", f"There is no figure yet: the model still needs {', '.join(lacking)}."
                )
            self._review(review_panel(panel, self.sitting.assessable))
        except InputError:
            # Hide the figures of the previous choice, or they would be read as this one's.
            self._results.layout.display = "none"
            raise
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
        warnings = () if shown else review.panel.warnings
        if warnings and not self.names.value:
            count = plural(len(warnings), "warning")
            warnings = (f"Tick 'Show names' to read {count} about these answers.",)
        # Only the first block, the pooled answers, is free of names.
        visible = answers if self.names.value else answers[:1]
        self.review.value = html_of(*visible) + notice(warnings, "check")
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
            heard = heard_before(self._panel.record, question, self.round.value + 1)
            self.detail.value = html_of(Block("", [question.asked()])) + earlier_round(question, heard, "")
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
        """Ask first if the case would lose a model that it names, or gain one from a practice panel."""
        sitting, output = self.sitting, self.sitting.path(self.output.value)
        named = sitting.template is not None and sitting.template.resolve() == output.resolve()
        practice = sitting.file.read().synthetic
        gains_practice_model = practice and (repoint or named)
        loses_named_model = repoint and sitting.template is not None and not named
        if not sitting.case or not (gains_practice_model or loses_named_model):
            self._write(repoint)
            return
        what = "made-up answers of a practice panel" if practice else f"answers in {sitting.file.path.name}"
        self.written.value = notice(
            f"Nothing is written yet. {sitting.in_use} It would then use the {what}.", "check"
        )
        self.confirm.description = f"Yes, change the model of {sitting.case.path.name}"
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
            self._reveal()
            raise InputError.at(
                "", "Nothing was written: the record has new answers. Look at the figures again."
            )
        model = write_elicited_model(
            self._panel, sitting.file.path, output, sitting.template, level_for(sitting.case)
        )
        left = f"{len(model.illustrative)} of its {plural(len(model.counted), 'parameter')} are illustrative"
        lines = [f"Wrote {output.name}: {left}."]
        if repoint and (case := sitting.case):
            write_atomically(case.path, edited_case(case.path, {("model",): relative(output, case.path)}))
            command = f"assurance report {shell_path(case.path.name, 'CASE')} -o report.pdf"
            lines.append(f"{case.path.name} now uses it. For the report, run: {command}")
        sitting.reload()
        self.written.value = notice(lines, "done")
