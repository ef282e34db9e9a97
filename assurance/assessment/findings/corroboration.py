"""Cukic's hypothesis test on the case's record, beside the estimates that need no prior."""

from dataclasses import replace

from assurance.assessment.derivation import Derivation
from assurance.assessment.finding import Finding
from assurance.case.methods import StatedCorroboration
from assurance.display import stated
from assurance.inference.bases import BETA
from assurance.inference.claims import PfdClaim
from assurance.inference.fault_freeness import complement
from assurance.inference.surprise import SURPRISE, at_least
from assurance.methods.corroboration import corroborate, fault_free_count
from assurance.methods.estimation import estimate_pfd
from assurance.methods.hypothesis import Hypothesis
from assurance.remarks import Remark

__all__ = ["corroboration_finding"]


def corroboration_finding(method: StatedCorroboration, derivation: Derivation) -> Finding:
    standing = derivation.today
    prior_h0 = method.prior_h0
    if prior_h0 is None:
        # From the prior alone: the record enters through the Bayes factor, and must not count twice.
        doubt = float(standing.untried().risk(PfdClaim(method.pfd, method.confidence, BETA.name)))
        prior_h0 = max(complement(max(doubt, 1e-15)), 1e-100)
    hypothesis = Hypothesis(prior_h0, method.below, method.above, method.delta)
    failures = int(standing.failures)
    result = corroborate(method.pfd, method.confidence, failures, hypothesis, float(standing.plain_demands))
    # Here the belief in fault-freeness is known, and is not P(H0).
    from_p_nf = fault_free_count(standing.prior, method.pfd, method.confidence, failures)
    result = replace(result, fault_free_tests=from_p_nf)

    figures = {"pfd": method.pfd, "confidence": method.confidence, "prior_h0": prior_h0, **result.to_dict()}
    estimate = estimate_pfd(float(standing.plain_demands), method.confidence, failures)
    figures |= {"nelson": estimate.nelson, "laplace": estimate.laplace, "classical_bound": estimate.bound}
    remarks = []
    if method.prior_h0:
        text = f"Corroboration: P(H0) = {stated(prior_h0)} was judged without sight of the tests and service."
        remarks.append(Remark.assumption("corroboration-prior", text))
    if result.decision == "accept" and figures["worst_case_more"]:
        text = (
            "Corroboration accepts only through the shape of its prior above the limit. The worst case "
            f"there needs {figures['worst_case_more']:,} more tests."
        )
        remarks.append(Remark.warning("corroboration-shape", text))
    claimed = any(isinstance(each, PfdClaim) and each.pfd <= method.pfd for each in derivation.claims)
    if claimed and failures and at_least(failures, float(standing.demands), method.pfd) < SURPRISE:
        text = (
            "Corroboration: the record has too many failures for a pfd "
            f"of {stated(method.pfd)}, and a claim says that it is no more."
        )
        record = derivation.case.record
        remarks.append(
            Remark.defeater("corroboration-contradicts", text, record.failure_facts([record.version]))
        )
    return Finding("corroboration", figures, (*result.blocks(), *estimate.blocks()), remarks)
