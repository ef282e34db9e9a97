"""Checking a learned model against its inputs and against the case that names it."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from assurance.case.learned import Learned
from assurance.case.record import Record
from assurance.case.schema import CaseFile
from assurance.display import plural, some, up
from assurance.display import stated as as_stated
from assurance.errors import Problems
from assurance.formats.learned_file import LearnedFile, same_number
from assurance.formats.past_projects import project_key, same_service
from assurance.formats.yaml_file import YamlFile
from assurance.network.definition import Model
from assurance.network.evaluation import Network
from assurance.network.multiplied import is_hazard, with_multiplier
from assurance.network.parameters import Origin, Parameter
from assurance.remarks import Facts, Remark
from assurance.sentences import ParameterNames, Sentence

__all__ = ["learned_network", "refuse_repeats", "repeated_service"]

_LEAST_PROBED = 0.01


def learned_network(
    file: LearnedFile, before: Network, stated: CaseFile
) -> tuple[Network, Learned, list[Remark]]:
    """The network `before` with the learned values, and what there is to say about them."""
    name, numbers = file.layer.path.name, file.in_use
    if stale := some(list(file.changes()), 4, "; "):
        numbers = _without_gains(numbers, before.model, f"STALE: {name} no longer follows from its inputs.")
        text = f"{name} is stale: {stale}. Run 'assurance learn' again. Until then, none of its gains counts."
        remarks = [Remark("defeater", "stale-learned-model", text, open=True, resolvable=False)]
    else:
        remarks = [*_assumptions(file), *_later_changes(file)]
        own = stated.values().get("unprobed")
        unprobed = own.value if own else before.values.get("unprobed", 0.0)
        if unprobed > file.record.unprobed and any(map(is_hazard, numbers)):
            numbers, remark = _with_unprobed(file, before, unprobed)
            remarks.append(remark)
    learned = Learned(name, file.record, numbers, before.stated, stale)
    return Network(before.stated.with_numbers(numbers)), learned, remarks


def _without_gains(numbers: Mapping[str, Origin], before: Model, why: str) -> dict[str, Origin]:
    """The worse of each learned value and the starting one, marked as illustrative."""
    worse = {}
    for name, number in numbers.items():
        start = before.origins.get(name, number)
        is_loss = (
            isinstance(number, Parameter) and isinstance(start, Parameter) and number.value > start.value
        )
        worse[name] = (number if is_loss and name != "no_new_fault" else start).made_up(why)
    return worse


def _with_unprobed(file: LearnedFile, before: Network, unprobed: float) -> tuple[dict[str, Origin], Remark]:
    """Past service measured only probed faults. If those are a smaller share, there are more in all."""
    factor = 1 / max((1 - unprobed) / (1 - file.record.unprobed), _LEAST_PROBED)
    learned, numbers = Network(before.model.with_numbers(file.in_use)), dict(file.in_use)
    for name in filter(is_hazard, file.in_use):
        raised, start = with_multiplier(learned, name, factor), before.model.parameters[name]
        note = f"{raised.rationale} Its hazard is multiplied by {up(factor)} for this case's unprobed share."
        # Projects that had no fault cannot make a value worse than it started.
        keeps_start = not file.record.faults and raised.value > start.value
        numbers[name] = start if keeps_start else raised.model_copy(update={"rationale": note})
    text = (
        f"The model was learned with an unprobed share of {as_stated(file.record.unprobed)}, and this case has "
        f"{as_stated(unprobed)}. So each learned hazard is multiplied by up to {up(factor)}. For a closer figure, "
        f"learn again with '--unprobed {as_stated(unprobed)}'."
    )
    return numbers, Remark.assumption("learned-unprobed", text)


def _assumptions(file: LearnedFile) -> Iterator[Remark]:
    record, name = file.record, file.layer.path.name
    yield Remark.assumption(
        "no-project-left-out",
        f"{name} was learned from {plural(len(record.projects), 'past project')}. No project was left out of them, "
        "all their faults that could cause this kind of failure were reported, and this software was made "
        "as they were.",
    )
    yield Remark.assumption(
        "faults-too-small",
        f"A share of {up(record.too_small)} of faults were too small to show in any past project's service. That "
        "share is the starting model's, and was not measured.",
    )
    if record.notes:
        yield Remark.assumption("learned-notes", f"In learning {name}: {' '.join(record.notes)}")
    if record.disagreement:
        yield Remark.warning("learned-disagreement", record.disagreement)


def _later_changes(file: LearnedFile) -> Iterator[Remark]:
    """A model that extends the learned one may raise a doubt freely. Any other change may undo what was learned."""
    learned, final, changed = file.layer.model.origins, file.top.model.origins, []
    for name in (*file.layer.model.parameter_names(), "another_fault"):
        old, new = learned.get(name), final.get(name)
        if isinstance(old, Parameter) and isinstance(new, Parameter) and not same_number(old, new):
            if is_hazard(name) or name == "another_fault":
                harmless = new.value >= old.value and new.level == old.level
            else:
                harmless = new.value == old.value
            if not harmless:
                changed.append(name)
    if changed:
        text = Sentence(
            f"{file.top.path.name} changes ",
            ParameterNames(changed, 4),
            f" after {file.layer.path.name} was learned, so the model may no longer fit the past projects. Put the "
            "changes into the starting model, and learn again.",
        )
        yield Remark.defeater("changed-after-learning", text, Facts.named(changed))


def refuse_repeats(file: LearnedFile, stated: CaseFile, written: YamlFile, path: Path) -> None:
    """No project's record may count twice."""
    past, problems = {project_key(each.name) for each in file.record.projects}, Problems()
    model = file.layer.path.name
    is_input = path.is_file() and any(each.is_file() and each.samefile(path) for each in file.inputs)
    if is_input or project_key(stated.name) in past:
        cause = f"this software is among the past projects of {model}, so its record would count twice"
        remedy = "Learn a model without it. If that project is other software, give the two different names."
        problems.add(written.place("model"), cause, remedy)
    if repeated := [
        each.name for each in stated.uncertainty.earlier_systems if project_key(each.name) in past
    ]:
        cause = f"{model} was learned from {some(repeated, 4)} already, whose record would count twice"
        problems.add(written.place("uncertainty", "earlier_systems"), cause, "Remove those systems here.")
    problems.raise_if_any()


def repeated_service(file: LearnedFile, stated: CaseFile, record: Record) -> Iterator[Remark]:
    """A past project that may be this software, or an earlier system, under another name."""
    totals = [each.demands for each in stated.uncertainty.earlier_systems]
    tested, flown = sum(each.demands for each in record.campaigns), 0.0
    for period in record.observed:
        # The past project's record may have ended with any of the case's periods.
        flown += period.exposure
        totals += [flown, flown + tested]
    totals.append(tested)
    same = [
        each.name
        for each in file.record.projects
        if any(same_service(each.demands, total) for total in totals)
    ]
    if same:
        text = (
            f"The service of the past project {some(same, 4)} equals that of this software or of an earlier system. "
            "If they are one, its record counts twice. Learn a model without it."
        )
        yield Remark.defeater("past-project-repeated", text, Facts.named(same))
