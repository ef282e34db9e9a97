"""Once a case has its core answers, its headline is the worse of the network and the sum over what has answers."""

import random

import numpy as np
import pytest

from assurance import assess, write_report
from assurance.case.variants import with_states
from assurance.studies import compare
from assurance.studies.sensitivity.chain import Chain
from tests.assessment.cases import MODEL, fleet, indicators, level_a, loaded, objectives
from tests.assessment.test_elicited_only import DOUBTS, complete, judged

BEST = indicators(lambda each: next(iter(each.states)))
FLOWN = [{"demands": 1e4, "failures": 0}]
THOUSANDTHS = dict.fromkeys(DOUBTS, 0.001)
# From each state of an objective, those that are worse in every way.
WORSE = {0: [1, 2, 3, 4, 5], 1: [3, 4, 5], 2: [3, 4, 5], 3: [4, 5], 4: [5], 5: []}


def elicited(changes=None, answers=None, **keys):
    """A project that is better than typical, so that the network alone gives less doubt than the experts."""
    case = loaded(level_a(tests=FLOWN, **keys) | BEST | {"objectives": objectives(changes)})
    return judged(case, THOUSANDTHS | (answers or {}), THOUSANDTHS | (answers or {}))


def test_a_failed_coverage_objective_does_not_raise_p_nf_in_the_summary_or_a_difference():
    before, after = elicited(), elicited({"A-7.5": "failed"})
    found = assess(after)
    assert found.standing.prior.doubt < 0.007
    root = 0.993**0.5  # with r = n, survival is 2√P / (1 + √P)
    expected = {"p_nf": 0.993, "risk": (1 - root) / (1 + root), "reading": "partly_elicited"}
    assert found.to_dict()["headline"] == pytest.approx(expected)
    assert found.to_dict()["elicited_only"]["p_nf"] is None
    assert "on illustrative parameters" in str(found).splitlines()[0]
    assert "p_nf is 0.993: the worse of" in " ".join(str(found).split())
    difference = compare(before, after)
    assert (difference.old.p_nf, difference.new.p_nf) == pytest.approx((0.993, 0.993))
    assert (difference.old.illustrative, difference.new.illustrative) == (False, True)


@pytest.mark.slow
def test_the_report_leads_with_the_same_figure(tmp_path):
    write_report(assess(elicited({"A-7.5": "failed"})), tmp_path / "report.html")
    text = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "It is 0.993 on the answers given so far" in text
    assert "rests on no illustrative value:" not in text


@pytest.mark.parametrize(
    ("answers", "added"),
    [
        ({"omission.A-3.3": 0.01}, 0.01),
        ({"omission.A-3.3": 0.01, "loss.failed": 2}, 1 - 0.99**2),
        ({"known_fault": 0.2}, 0.2),
        ({"catch.source_code": 0.5}, 0.999 - 0.999**2),
    ],
)
def test_an_answer_counts_while_others_are_missing(answers, added):
    found = assess(elicited({"A-3.3": "failed", "A-7.5": "open"}, answers))
    assert found.elicited_only.missing
    assert found.elicited_only.summed.today.prior.doubt == pytest.approx(0.007 + added, rel=1e-12)
    assert found.leading.standing.prior.doubt == pytest.approx(max(0.007 + added, found.standing.prior.doubt))


def test_a_missing_answer_cannot_rescue_a_claim_in_a_case_or_a_study():
    # Without a record the risk is the doubt: 0.007 on the answers, and less on the network.
    case = judged(loaded(level_a(claims=[{"survival": 0.9935}]) | BEST), DOUBTS, THOUSANDTHS)
    built = case.development
    row = built.states.copy()
    row[built.network.inputs.column["maturity"]] = 2
    found = assess(with_states(case, row))
    assert found.elicited_only.missing
    assert (found.claims[0].met, found.leading.claims[0].met, found.verdict) == (True, False, "not_supported")
    assert Chain.of(assess(case)).run(row[None])[0].verdict == "not_supported"


def test_a_margin_that_takes_the_network_below_a_complete_bound_leads():
    # The answers have no ranges, so only the network learns from the failures.
    systems = [{"name": name, "demands": 1e5, "failures": 1} for name in "ABC"]
    found = assess(complete(loaded(level_a(uncertainty={"earlier_systems": systems}) | BEST)))
    assert not found.elicited_only.missing
    bound = found.to_dict()["elicited_only"]["p_nf"]
    assert found.leading.standing.prior.p_nf == min(bound, found.standing.prior.p_nf) < bound
    assert found.leading.illustrative


def some_answers(draw):
    """The core answers, and a random share of the rest. Some are far from the illustrative values."""
    share = draw.choice([0, 0.3, 0.7, 0.97])
    names = [*DOUBTS, *(name for name in MODEL.parameter_names() if draw.random() < share)]
    small = [name for name in names if name.startswith(("doubt.", "omission."))]
    return names, {
        name: min(MODEL.parameters[name].value * 10 ** draw.uniform(-1, 0.5), 0.3) for name in small
    }


def figures(derivation):
    return np.array([derivation.today.prior.doubt, *map(derivation.in_scope.risk, derivation.claims)])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_worse_evidence_never_improves_the_headline(seed):
    draw = random.Random(seed)
    keys = {"claims": [{"survival": 0.99}, {"rate": 1e-6, "unless": 0.01}], "unprobed": 0.1, "tests": FLOWN}
    if seed % 3 == 1:
        keys["claims"] = [{"survival": 0.99, "basis": "bands"}, {"survival": 0.99, "basis": "beta"}]
    if seed % 4 == 2:
        keys["fleet"], keys["tests"] = fleet(("v1", 1e4, 0), ("v2", 1e4, 0)), None
        keys["faults"] = [{"id": "PR-1", "found_in": "v1", "fixed_in": "v2", "cluster": "source_code"}]
    case = judged(loaded(level_a(**keys) | BEST), *some_answers(draw))
    inputs, row = case.development.network.inputs, case.development.states.copy()
    before = assess(case)
    for _ in range(6):
        # Most objectives belong to a cluster, and one of those soon outweighs all else.
        names = [*MODEL.indicators, "A-7.5", "A-7.6", "A-1.1", "A-8.1", *draw.sample([*MODEL.objective], 3)]
        name = draw.choice(names)
        column, sizes = inputs.column[name], len(inputs.states[name])
        worse = WORSE[row[column]] if name in MODEL.objective else range(row[column] + 1, sizes)
        row[column] = draw.choice(worse or [row[column]])
        after = assess(with_states(case, row.copy()))
        headline = figures(after.leading.derivation)
        for floor in (before.leading.derivation, after.derivation):
            assert (headline >= (1 - 1e-9) * figures(floor)).all(), name
        assert bool(after.leading.illustrative) == bool(after.elicited_only.missing)
        before = after
