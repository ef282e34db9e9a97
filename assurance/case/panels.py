"""The records that a case's model was pooled from, and what they have to say about it."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from assurance.display import plural, some, up
from assurance.errors import InputError
from assurance.network.bound import level_to_ask
from assurance.network.definition import ARGUMENT, Model
from assurance.network.evaluation import Network
from assurance.network.evidence import Evidence
from assurance.network.parameters import Origin
from assurance.remarks import Remark, remark_id
from assurance.shell import shell_path
from assurance.threads import exclusive

if TYPE_CHECKING:
    from assurance.elicitation.record import ElicitationRecord

__all__ = ["PANEL_DEFEATERS", "PanelRecord", "below_the_whole", "check_panels"]

PANEL_DEFEATERS = ("stale-model", "answers-left-out", "causes-below-the-whole")
"""Those about the model as it was last pooled."""
_NO_CREDIT = ("linear pool, equal weights", "the most pessimistic expert")


@dataclass(frozen=True)
class PanelRecord:
    source: str
    """Its file, as the model names it."""
    path: Path
    record: "ElicitationRecord"
    parameters: tuple[str, ...]
    """Those of the model that follow from it."""

    def departures(self, model: Model) -> list[str]:
        """Where the model is not the plain average of all that was answered."""
        record, pools = self.record, dict.fromkeys(model.origins[name].pool for name in self.parameters)
        found = [f"it takes the {each}" for each in pools if each not in _NO_CREDIT]
        if withdrawn := sum(bool(each.withdrawn) for each in record.answers):
            found.append(f"{plural(withdrawn, 'answer')} withdrawn")
        if merged := len(self._as_given().people) - len(record.people):
            found.append(f"{plural(merged, 'expert')} merged with another")
        return found if self.parameters else []

    def pooled_plainly(self, model: Model) -> Model:
        """The model from a linear pool with equal weights, with nothing withdrawn and nobody merged."""
        with exclusive():
            from assurance.elicitation import calibrated, pool

        numbers, panel = dict[str, Origin](), pool(self._as_given(), model)
        levels = {name: getattr(model.origins[name], "level", "") for name in self.parameters}
        for level in set(levels.values()):
            again = calibrated(panel, self.source, level).origins
            numbers |= {name: again[name] for name in levels if levels[name] == level and name in again}
        return model.with_numbers(numbers)

    def _as_given(self) -> "ElicitationRecord":
        answers = [each.model_copy(update={"withdrawn": ""}) for each in self.record.answers]
        return type(self.record).model_validate({**dict(self.record), "answers": answers, "log": ()})


def check_panels(
    network: Network, evidence: Evidence, level: str, path: Path, failure: str
) -> tuple[Model, list[PanelRecord], list[Remark]]:
    """The model with every value that its record no longer gives marked illustrative; the records; their defeaters."""
    model, sources = network.model, dict[str, dict[str, Origin]]()
    for name, number in model.origins.items():
        if number.names_a_record:
            sources.setdefault(number.source, {})[name] = number
    if not sources:
        return model, [], []
    with exclusive():
        from assurance.elicitation.staleness import staleness
        from assurance.formats.record_file import read_record

    asked = level_to_ask(network.wiring, network.inputs.encode(evidence), level)
    panels, remarks, stale = [], [], dict[str, Origin]()
    for source, named in sources.items():
        files = f"{shell_path(source, 'RECORD')} --case CASE -o {shell_path(path.name, 'MODEL')}"
        again = f"Pool the record again, with 'assurance elicit pool {files}'."
        numbers = {name: each for name, each in named.items() if each.origin != "illustrative"}
        try:
            record = read_record(path.parent / source)
        except InputError as error:
            if not numbers:
                continue
            text = (
                f"{path.name} says that {some(list(numbers), 3)} came from the record {source!r}, but nothing can "
                f"check that ({error.problems[0].cause}). Put the record where the model's 'source' says."
            )
            remarks.append(Remark.defeater(remark_id("record-unread", Path(source).name), text))
            continue
        if not numbers:
            # A practice panel claims nothing, so there is nothing to check.
            panels.append(PanelRecord(source, path.parent / source, record, ()))
            continue
        found, subject = staleness(model, record, numbers, asked), Path(source).name
        if found.stale:
            text = (
                f"{path.name} is stale: the record {source} does not give its {some(found.stale, 4)}. {again}"
            )
            remarks.append(
                Remark("defeater", remark_id("stale-model", subject), text, open=True, resolvable=False)
            )
            stale |= {
                name: numbers[name].made_up(f"STALE: {source} does not give this value.")
                for name in found.stale
            }
        if found.behind:
            text = f"The record {source} has answers that {path.name} leaves out: {some(found.behind, 4)}. {again}"
            text += " If one is a consensus, use '--method consensus'. If its expert has no weight, ask the others."
            remarks.append(Remark.defeater(remark_id("answers-left-out", subject), text))
        if record.unread:
            text = (
                f"The answers in {some(record.unread, 3)} could not be read, and are missing from {source}."
            )
            remarks.append(
                Remark.defeater(
                    remark_id("questionnaire-unread", subject), f"{text} Read them, and pool again."
                )
            )
        kept = tuple(name for name in numbers if name not in stale)
        panels.append(PanelRecord(source, path.parent / source, record, kept))
        remarks += (*_other_failures(panels[-1], failure), *below_the_whole(record, subject, model, evidence))
    return model.with_numbers(stale), panels, remarks


def _other_failures(panel: PanelRecord, failure: str) -> Iterator[Remark]:
    """Answers about a narrow kind of failure say too little about another kind."""
    with exclusive():
        from assurance.elicitation.question import failure_asked

    record, own = panel.record, " ".join(failure.split()).rstrip(".")
    answers = [
        *(each for given in record.standing().values() for each in given.values()),
        *record.agreed().values(),
    ]
    used = {each.asked for each in answers if each.question.partition("@")[0] in panel.parameters}
    asked = dict.fromkeys(failure_asked(each.text) for each in record.wordings if each.id in used)
    if others := [repr(each) for each in asked if each and each.casefold() != own.casefold()]:
        stated = f"counts {own!r} as a failure" if own else "does not say what a failure is"
        text = f"The experts were asked about {some(others, 3)}, but the case {stated}."
        yield Remark.defeater(remark_id("asked-about-another-failure", panel.path.name), text)


def below_the_whole(
    record: "ElicitationRecord", name: str, model: Model, evidence: Evidence
) -> Iterator[Remark]:
    """The figure is built from the causes, and must not hide that the same people fear much more from all together."""
    with exclusive():
        from assurance.elicitation.coherence import MOST_BEYOND_CAUSES
        from assurance.elicitation.distribution import fitted
        from assurance.elicitation.question import OVERALL

    gone = {cluster for feature in evidence.absent for cluster in model.features[feature].clusters}
    causes = [model.parameters[f"doubt.{each}"] for each in (*model.clusters, ARGUMENT) if each not in gone]
    if any(each.origin == "illustrative" for each in causes):
        return
    order = ["", *model.levels]
    levels, total = (
        order[: 1 + max(order.index(each.level) for each in causes)],
        sum(each.value for each in causes),
    )
    for key, question in record.questions(model).items():
        if question.parameter != OVERALL or question.level not in levels:
            continue
        answers = (
            [record.agreed()[key]] if key in record.agreed() else record.standing().get(key, {}).values()
        )
        means = [fitted(question.kind, *each.values).value for each in answers]
        if means and (whole := sum(means) / len(means)) > MOST_BEYOND_CAUSES * total:
            text = (
                f"Asked about all causes together, the experts give a doubt of {up(whole)}. The figure uses their "
                f"answers for each cause, which add up to only {up(total)}. Ask them again."
            )
            yield Remark.defeater(remark_id("causes-below-the-whole", name), text)
            return
