"""Attributes that programs written for release 1.0.0 read."""

import math
from dataclasses import FrozenInstanceError
from pathlib import Path

import pytest

from assurance import assess, example_path, load_case
from assurance.elicitation import ElicitationRecord

PRIOR = {"p_nf": 0.9, "beta": [1, 1000], "source": "A panel"}


def two_versions(**keys):
    tests = [
        {"name": "Old rig", "version": "1", "demands": 1000, "failures": 0},
        {"name": "New rig", "version": "2", "demands": 300, "failures": 0},
    ]
    versions = {"1": {"prior": PRIOR | {"p_nf": 0.8}}, "2": {"carry_over": 0.5}}
    return load_case(
        {"prior": PRIOR, "tests": tests, "versions": versions, "version": "2", "horizon": 100} | keys
    )


def test_each_version_starts_with_its_own_prior_and_its_own_tests():
    assessment = assess(two_versions())
    starts = {
        name: (each.start.prior.p_nf, each.start.demands, each.start.failures, each.carry_over)
        for name, each in assessment.versions.items()
    }
    assert starts == {"1": (0.8, 1000, 0, 0), "2": (0.9, 300, 0, 0.5)}
    assert assessment.case.uncertain.recorded(assessment.versions) == 300 + 0.5 * 1000


def test_a_versions_start_leaves_out_its_service():
    (version,) = assess(load_case(example_path("flight-control"))).versions.values()
    assert version.start.demands == 10_000


def test_a_versions_start_allows_for_a_fault_that_is_known_today():
    case = two_versions(
        versions={"1": {}, "2": {}},
        faults=[{"id": "PR-1", "found_in": "1", "fixed_in": "2"}],
        another_fault=0.5,
    )
    versions = assess(case).versions
    assert versions["1"].start.prior.p_nf == 0
    assert versions["2"].start.prior.p_nf == pytest.approx(0.9 * 0.5)


def test_the_source_of_a_case_with_a_level_is_its_development():
    case = load_case(example_path("flight-control"))
    assert case.source is case.development
    assert case.source.level == "A"


def test_the_source_of_a_stated_prior():
    source = two_versions().source
    assert (source.belief.p_nf, source.belief.doubt) == (0.9, 0.1)
    assert (source.fault_size.alpha, source.fault_size.beta) == (1, 1000)
    assert (source.illustrative, source.files, source.warnings) == (False, (), ())
    assert "A panel" in source.origin


def test_the_source_of_a_users_network():
    case = load_case(Path(__file__).parent / "format-1" / "stated" / "own.yaml")
    assert case.source.files == (case.path.parent / case.stated.network.file,)
    assert case.source.belief == assess(case).standing.prior


def test_the_uncertain_inputs_are_those_that_the_case_states_and_the_assessment_uses():
    uncertainty = {"detection": 0.5, "p_nf": {"low": 0.8, "high": 0.95}, "factors": {"New rig": 2}}
    case = two_versions(versions={"1": {}, "2": {}}).changed(uncertainty=uncertainty)
    inputs = case.uncertain
    (campaign,) = inputs.tests("2")
    assert (inputs.case, inputs.stated) == (case, case.stated.uncertainty)
    assert (inputs.detection, inputs.factor(campaign)) == ((0.5, 0.5, 0.5), (2, 2, 2))
    assert (inputs.earlier, inputs.parameters, list(inputs.faults())) == ((), [], [])
    assert inputs.own.prior.p_nf == 0.9
    assert inputs.log_odds.at(0.0) == pytest.approx(math.log(0.1 / 0.9))
    assert (inputs.size[0], inputs.size[1].at(0.0)) == pytest.approx((1, -math.log(1000)))
    assert inputs.cautious(inputs.own.prior, inputs.own.fault_size).prior.p_nf == pytest.approx(0.8)
    assert inputs.after_earlier(inputs.own.prior).p_nf == pytest.approx(0.8, abs=1e-3)
    assert inputs.credited(campaign) == inputs.thinnings["2"].demands == assess(case).standing.demands
    assert inputs.limit("2") == inputs.thinnings["2"].limit
    assert two_versions().uncertain.thinnings == {"1": None, "2": None}


def test_they_are_read_only():
    case = two_versions()
    assessment = assess(case)
    for owner, name in [
        (case, "source"),
        (case, "uncertain"),
        (case.source, "belief"),
        (case.uncertain, "detection"),
        (assessment, "versions"),
        (assessment.versions["1"], "start"),
    ]:
        with pytest.raises(FrozenInstanceError):
            setattr(owner, name, None)
    with pytest.raises(TypeError):
        assessment.versions["3"] = None


def test_the_faults_of_a_record_are_its_inconsistencies():
    assert list(ElicitationRecord(format=1).faults()) == []
    wordings = [{"id": "w", "text": "How many?"}, {"id": "w", "text": "How few?"}]
    (fault,) = ElicitationRecord(format=1, wordings=wordings).faults()
    assert (fault.where, fault.remedy) == (("wordings", 1), "")
    assert "'w'" in fault.cause
