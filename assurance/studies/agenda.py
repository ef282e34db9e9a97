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
    """Unless the case states the fleet's life, it is all service so far and planned, and at least the horizon more."""
    if case is None:
        return Scope()
    record = case.record
    flown, planned = (
        sum(each.exposure for each in record.periods if each.planned == ahead) for ahead in (False, True)
    )
    life = case.stated.fleet_life or float(f"{flown + max(planned, record.horizon):.2g}")
    return Scope(case.stated.failure, life, record.unit)


def level_for(case: Case | None) -> str | None:
    """The level for which a case takes the experts' doubts, as `calibrated` wants it."""
    return ElicitedOnly(Derivation(case)).level if case and case.development else None


@dataclass(frozen=True)
class Agenda:
    known: dict[str, Question]
    """Every question that the record may hold."""
    sets: dict[Asked, list[str]]
    """The names in each set that is not empty. Only a case has `needed` and `optional` ones, except that
    a model which lacks parameters needs just those."""

    def asked(self, *sets: Asked) -> list[Question]:
        return [
            self.known[name]
            for name in dict.fromkeys(name for each in sets for name in self.sets.get(each, ()))
        ]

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
        own = ElicitedOnly(Derivation(case))
        # Split into causes, a doubt tends to come out too low, and the last question shows that.
        level = next((known[name].level for name in own.questions if known[name].level), "")
        sets = {"needed": [*own.questions, at_level(OVERALL, level)], "optional": own.optional}
    groups: tuple[Asked, ...] = ("core", "costs", "rest", "seeds")
    sets |= {group: [name for name, each in known.items() if each.group == group] for group in groups}
    return Agenda(known, {name: own for name, own in sets.items() if own})
