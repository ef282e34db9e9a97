"""The chain for either kind of assessment."""

from assurance.assessment import Assessment
from assurance.assessment.system.result import SystemAssessment
from assurance.studies.sensitivity.chain import Chain
from assurance.studies.sensitivity.subject_chain import SubjectChain
from assurance.studies.sensitivity.system_chain import SystemChain

__all__ = ["chain_of"]


def chain_of(assessment: Assessment | SystemAssessment, claim: int | None = None) -> SubjectChain:
    if isinstance(assessment, SystemAssessment):
        return SystemChain.of(assessment, claim)
    return Chain.of(assessment, claim)
