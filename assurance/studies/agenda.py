"""What to put to a panel: the questions that a case needs, or a fixed set, each in the case's own terms."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from assurance.assessment.derivation import Derivation
from assurance.assessment.elicited_only import ElicitedOnly
from assurance.case.case import Case
from assurance.display import plural, some
from assurance.elicitation.question import OVERALL, Question, Scope, at_level
from assurance.elicitation.record import ElicitationRecord
from assurance.errors import InputError
from assurance.formats.elicitation.model_writer import lacking
from assurance.network.definition import Model

__all__ = ["SETS", "Agenda", "Asked", "agenda", "level_for", "scope_of"]

Asked: TypeAlias = Literal["needed", "optional", "core", "costs", "rest", "seeds"]

SETS: dict[str, tuple[Asked, ...]] = {
    "needed": ("needed", "seeds"),
    "optional": ("needed", "optional", "seeds"),
    "core": ("core", "seeds"),
    "costs": ("core", "costs", "seeds"),
    "all": ("needed", "core", "costs", "rest", "seeds"),
}
"""What a questionnaire holds, for each choice."""


def scope_of(case: Case | None) -> Scope:
    """What counts as a failure, and the fleet's life, which every question repeats.

    If the case states no life, it is the service so far plus the larger of the planned service and the horizon.
    """
    if case is None:
        return Scope()
    record = case.record
    flown = sum(each.exposure for each in record.periods if not each.planned)
    planned = sum(each.exposure for each in record.periods if each.planned)
    life = case.stated.fleet_life or float(f"{flown + max(planned, record.horizon):.2g}")
    return Scope(case.stated.failure, life, record.unit)


def level_for(case: Case | None) -> str | None:
    """The level that the case's experts are asked about: "" for every objective met, and None with no objectives."""
    return ElicitedOnly(Derivation(case)).level if case and case.development else None


@dataclass(frozen=True)
class Agenda:
    known: dict[str, Question]
    """Every question that the record may hold."""
    sets: dict[Asked, list[str]]
    """The question names in each set. Empty sets are left out. `needed` and `optional` are those of a case's
    elicited-only figure. For a model that lacks parameters, `needed` is those parameters."""

    def asked(self, *sets: Asked) -> list[Question]:
        names = dict.fromkeys(name for each in sets for name in self.sets.get(each, ()))
        return [self.known[name] for name in names]

    def left(self, record: ElicitationRecord) -> list[str]:
        """The needed questions that nobody has answered."""
        answered = {*record.standing(), *record.agreed()}
        return [
            name
            for name in self.sets.get("needed", ())
            if name not in answered and not name.startswith(OVERALL)
        ]

    def progress(self, record: ElicitationRecord) -> str:
        if "needed" not in self.sets:
            return ""
        if not (left := [self.known[name].title for name in self.left(record)]):
            return "Every question that the case needs has an answer."
        return f"The case still needs {plural(len(left), 'answer')}: {some(left, 8, '; ')}."


def agenda(model: Model, record: ElicitationRecord, case: Case | None = None) -> Agenda:
    known, sets = record.questions(model, scope_of(case)), dict[Asked, list[str]]()
    if (names := lacking(model)) and not (case and case.development):
        sets = {"needed": names}
    elif case:
        if not case.development:
            cause = "this case takes no prior from objectives, so the answers cannot change it"
            raise InputError.at(case.path, cause, "Leave the case out.")
        elicited_only = ElicitedOnly(Derivation(case))
        # Doubts that are elicited cause by cause tend to add up to too little, so the overall doubt is asked last.
        level = next((known[name].level for name in elicited_only.questions if known[name].level), "")
        sets = {
            "needed": [*elicited_only.questions, at_level(OVERALL, level)],
            "optional": elicited_only.optional,
        }
    groups: tuple[Asked, ...] = ("core", "costs", "rest", "seeds")
    sets |= {group: [name for name, each in known.items() if each.group == group] for group in groups}
    return Agenda(known, {group: names for group, names in sets.items() if names})
