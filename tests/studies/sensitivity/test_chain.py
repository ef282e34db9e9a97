import json
from itertools import compress

import numpy as np
import pytest

from assurance import InputError, assess, load_case
from assurance.case.variants import with_states, with_tests
from assurance.network.gaps import find_gaps
from assurance.network.inputs import FAILED
from assurance.shipped import shipped
from assurance.studies.sensitivity.catalogue import standard_study
from assurance.studies.sensitivity.chain import Chain


def test_gaps_of_a_batch_follow_the_rule_as_written(with_gaps):
    built = with_gaps.case.development
    model, sizes = built.network.model, built.network.wiring.sizes
    states = np.random.default_rng(1).integers(sizes, size=(60, len(sizes))).astype(np.int8)
    assert (states == FAILED).any()
    for row, flags in zip(states, find_gaps(built.network.inputs, states, built.requirements), strict=True):
        evidence = with_states(with_gaps.case, row).development.evidence
        waived = model.waived(evidence.absent)
        expected = [
            name
            for name, letter in built.requirements.items()
            if (own := evidence.compliance(name)).status == "failed"
            or (
                letter != "-"
                and name not in waived
                and (own.status != "satisfied" or (letter == "I" and not own.independent))
            )
        ]
        assert list(compress(model.objective, flags)) == expected


def test_today_is_the_assessment(supported, with_gaps, void, agrees):
    for assessment in (supported, with_gaps, void):
        agrees(Chain.of(assessment).today, assessment)


def test_an_open_defeater_blocks_the_verdict_and_not_the_claims(variant, reassess):
    gaps = dict.fromkeys(["A-3.7", "A-5.6", "A-6.4", "A-7.8"], "satisfied_independently")
    keys = {"claims": [{"survival": 0.5}]}
    assert Chain.of(reassess(variant(**keys), gaps)).today.verdict == "supported"
    today = Chain.of(reassess(variant(**keys, defeaters=[{"text": "Compiler fault"}]), gaps)).today
    assert (today.claims_hold, today.gaps, today.verdict) == (True, 0, "not_supported")


@pytest.mark.slow
def test_a_void_bound_turns_the_study_to_the_claims_that_outlive_it(void):
    study = standard_study(void)
    assert study.to_dict()["watches"] == [2, 3]
    assert study.chain.today.risk == void.claims[1].risk
    assert "the watched claims (2, 3) hold" in " ".join(str(study).split())
    assert study.chain.today.verdict == "not_supported"


def test_further_tests_get_no_more_credit_than_the_gentlest_so_far(variant):
    rig = {"name": "Rig", "demands": 1e5, "failures": 0, "factor": 0.1}
    more = assess(with_tests(variant(tests=[rig]).case, 4e5))
    stated = variant(tests=[rig, rig | {"name": "More", "demands": 4e5}])
    assert more.worst_case.risk == stated.worst_case.risk


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "skipped"),
    [
        ({"level": "D"}, {"flips"}),
        ({"level": "A", "tests": [{"demands": 100, "failures": 2}], "claims": [{"survival": 0.9}]}, set()),
        ({"level": "A", "tests": [{"demands": 100, "failures": 2}]}, {"flips"}),
        (
            {"prior": {"p_nf": 0, "beta": [1, 1000]}, "claims": [{"survival": 0.9}]},
            {"evidence", "unknowns", "tornado", "uncertainty"},
        ),
        (
            {"prior": {"p_nf": 0.9, "beta": [1, 1000]}},
            {"evidence", "unknowns", "tornado", "uncertainty", "flips"},
        ),
    ],
)
def test_the_standard_study_of_an_odd_case_gives_figures_or_reasons(write, keys, skipped):
    study = standard_study(assess(load_case(write(**keys))))
    assert set(json.loads(json.dumps(study.to_dict(), allow_nan=False))["skipped"]) == skipped
    assert ("Left out" in str(study)) == bool(skipped)
    assert ("diagnosis" in study.studies) == ("tests" in keys)


def test_the_standard_study_never_varies(supported):
    assert standard_study(supported).to_dict() == standard_study(supported).to_dict()


def test_a_claim_that_is_not_there_is_refused(supported):
    with pytest.raises(InputError, match="no claim 3"):
        Chain.of(supported, 3)


@pytest.mark.parametrize("size", [3, 4])
def test_a_change_between_two_others_can_be_varied_alone(size):
    """A batch with as many scenarios as the version has layers must not be taken for one scenario."""
    case = load_case(shipped("data") / "whole-life")
    chances = [0.5, 0.9, 0.99, 0.999][:size]
    found = Chain.of(assess(case)).run(values={"no_new_fault.v2": chances}).worst_case_risk
    alone = [
        assess(case.changed(versions={"v2": {"no_new_fault": each}})).worst_case.risk for each in chances
    ]
    assert found == pytest.approx(alone, rel=1e-9)
