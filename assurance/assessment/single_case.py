"""The check made by a study or a plot that takes no system."""

from assurance.assessment.figures import Assessed
from assurance.case.case import Case
from assurance.errors import InputError
from assurance.threads import exclusive

__all__ = ["refuse_a_system"]


def refuse_a_system(subject: object, argument: str = "assessment") -> None:
    """An error if this is a system, or the assessment of one."""
    if isinstance(subject, Case | Assessed):
        # A program that has only cases never loads the code for systems.
        return
    with exclusive():
        from assurance.assessment.system.result import SystemAssessment
        from assurance.case.system import System

    if isinstance(subject, System | SystemAssessment):
        cause = "this is a system, and a single case is needed here"
        raise InputError.at(argument, cause, "Use the case of one of its items.")
