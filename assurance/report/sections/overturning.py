"""What would overturn a supported verdict."""

from collections.abc import Iterator

from assurance.assessment import Assessment
from assurance.assessment.future.projection import doubt_allowed
from assurance.report.document import Prose
from assurance.studies.planning.result import p_nf_needed_text

__all__ = ["before_margins", "overturning"]


def overturning(assessment: Assessment) -> list[Prose]:
    """Empty if the case is not supported. Its next steps say what would change that."""
    return list(_threats(assessment)) if assessment.verdict == "supported" else []


def before_margins(assessment: Assessment) -> str:
    """Words to follow a p_nf that a claim needs, or "" if the case's own p_nf is also the headline's.

    The needed p_nf is to be compared with the one before ranges and faults, which may be above the headline's.
    """
    base_prior = assessment.derivation.prior.base.prior
    if str(base_prior) == str(assessment.standing.prior):
        return ""
    return f" in place of {base_prior}, before ranges and faults"


def _threats(assessment: Assessment) -> Iterator[str]:
    bases = {each.claim.judged_on for each in assessment.claims}
    if not all(each.assumes_size for each in bases):
        whose = "any version in service" if assessment.case.record.whole_fleet else "this version"
        yield f"One failure of {whose}, in tests or service. It would void the worst-case bound."
    if any(each.assumes_size for each in bases):
        yield "Further failures, or a prior belief about the size of a fault that proves too hopeful."
    answers = [doubt_allowed(assessment.derivation, each.claim) for each in assessment.claims]
    if limits := [answer for answer in answers if answer.value is not None]:
        strictest = min(limits, key=lambda answer: answer.value or 0)
        yield f"A p_nf below {p_nf_needed_text(strictest)}{before_margins(assessment)}, with today's record."
    if assessment.evaluation:
        yield "A required objective found not to be met, or a fault found and left unresolved."
    yield "A change to the software or to how it is used, or any assumption shown to be false."
