"""Every method that a case states, in the order of the summary."""

from collections.abc import Callable, Iterator
from pathlib import Path

from assurance.assessment.derivation import Derivation
from assurance.assessment.finding import Finding
from assurance.assessment.findings.corroboration import corroboration_finding
from assurance.assessment.findings.liability import liability_finding
from assurance.assessment.findings.monitor import monitor_finding
from assurance.assessment.findings.profile import profile_finding
from assurance.assessment.findings.self_checking import self_checking_finding
from assurance.assessment.findings.squeeze import squeeze_finding
from assurance.assessment.result import Assessment
from assurance.case.case import Case

__all__ = ["gather"]


def gather(derivation: Derivation, assess_other: Callable[[Path | Case], Assessment]) -> Iterator[Finding]:
    """`assess_other` assesses another case file, and refuses one that leads back here."""
    methods = derivation.case.stated.methods
    if methods.squeeze_play:
        yield squeeze_finding(derivation)
    if methods.corroboration:
        yield corroboration_finding(methods.corroboration, derivation)
    if methods.self_checking:
        yield self_checking_finding(methods.self_checking, derivation.case.record)
    if methods.profile:
        yield profile_finding(methods.profile, derivation)
    if methods.liability:
        yield liability_finding(methods.liability, derivation)
    if methods.monitor:
        yield monitor_finding(methods.monitor, derivation, assess_other)
