"""Run-time checks in a case."""

from assurance.assessment.finding import Finding
from assurance.case.methods import StatedSelfChecking
from assurance.case.record import Record
from assurance.display import count, stated
from assurance.methods.self_checking import dependability
from assurance.remarks import Remark

__all__ = ["self_checking_finding"]


def self_checking_finding(method: StatedSelfChecking, record: Record) -> Finding:
    result = dependability(method.tests, method.checks, method.reach)
    often = "as often" if method.reach == 1 else f"{stated(method.reach)} times as often"
    assumption = (
        f"Self-checking: this version passed all {count(method.tests)} reliability tests. A wrong result "
        f"agrees with a check only if that check fails too, and checks fail independently, at most {often} "
        "as those tests. Neither adds to the record."
    )
    remarks = [Remark.assumption("checks-independent", assumption)]
    failures = record.failure_facts([record.version])
    if failures.number:
        text = "This version has failed. Self-checking holds only if the checks would have caught that."
        remarks.append(Remark.defeater("checks-and-failures", text, failures))
    return Finding("self_checking", result.to_dict(), result.blocks(), remarks)
