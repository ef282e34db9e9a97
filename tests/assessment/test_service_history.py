"""Faults found, versions, unprobed faults, bands and a change of profile, each through a whole case."""

import math

import numpy as np
import pandas
import pytest
from pgmpy.inference import VariableElimination

from assurance import InputError, worst_case
from tests.assessment.cases import PRIOR, assessed, fleet, indicators, level_a, open_ids, stated

TWO = fleet(("v1", 1e6, 0), ("v2", 1e4, 0))
FIXED = {"id": "PR-1", "found_in": "v1", "fixed_in": "v2"}


def numbers(row):
    return {
        key: [float(each) for each in text.split()] if " " in text else float(text)
        for key, text in row.items()
    }


def test_unprobed_faults_against_the_reference(reference):
    for row in map(numbers, reference("unprobed.csv")):
        tests = [{"demands": row["past"], "failures": 0}]
        case = stated(
            prior=PRIOR | {"p_nf": row["p_nf"]}, unprobed=row["unprobed"], tests=tests, horizon=row["future"]
        )
        assert assessed(case).worst_case.risk == pytest.approx(row["risk"], rel=1e-9)


def test_versions_against_the_reference(reference):
    for row in map(numbers, reference("versions.csv")):
        case = stated(
            prior=PRIOR | {"p_nf": row["p_nf"]},
            fleet=fleet(("v1", row["old_passes"], 0), ("v2", row["new_passes"], 0)),
            faults=[FIXED | {"id": f"PR-{n}"} for n in range(int(row["faults_found"]))],
            another_fault=row["another_fault"],
            versions={"v2": {"no_new_fault": row["no_new_fault"]}},
            horizon=row["future"],
        )
        assert assessed(case).worst_case.risk == pytest.approx(row["risk"], rel=1e-9)


def test_bands_against_the_reference(reference):
    for row in map(numbers, reference("bands.csv")):
        case = stated(
            prior={"p_nf": row["p_nf"], "bands": {"edges": row["edges"], "weights": row["weights"]}},
            tests=[{"demands": row["past"], "failures": int(row["failures"])}],
            claims=[{"survival": 0.9, "over": row["future"], "basis": "bands"}],
        )
        assert assessed(case).claims[0].risk == pytest.approx(row["risk"], rel=1e-7)


@pytest.mark.parametrize(("failures", "said"), [(0, False), (1, True)])
def test_it_says_when_the_answer_hangs_on_the_lowest_edge(failures, said):
    case = stated(
        prior={"p_nf": 0.5, "bands": {"edges": [1e-9, 1e-7, 1], "weights": [0.9, 0.1]}},
        tests=[{"demands": 1e7, "failures": failures}],
        claims=[{"survival": 0.9, "basis": "bands"}],
    )
    assert ("lowest-edge.1" in assessed(case).to_dict()["warning_ids"]) == said


def test_each_change_has_the_demands_since_it_was_made():
    changes = {"v2": {"no_new_fault": 0.9}, "v3": {"no_new_fault": 0.8}}
    case = stated(fleet=fleet(("v1", 1e6, 0), ("v2", 1e5, 0), ("v3", 1e4, 0)), versions=changes)
    parts = [worst_case(*each, 1e4).survival for each in ((0.99, 1.11e6), (0.9, 1.1e5), (0.8, 1e4))]
    assert assessed(case).worst_case.survival == pytest.approx(math.prod(parts), rel=1e-12)


def test_an_unfixed_fault_leaves_no_chance_of_being_fault_free_even_if_it_is_argued_away():
    case = stated(fleet=TWO, faults=[{"id": "PR-1", "found_in": "v1"}])
    assessment = assessed(case)
    assert (assessment.standing.prior.p_nf, assessment.worst_case.risk) == (0, 1)
    assert open_ids(assessment) == ["unfixed-fault.PR-1"]
    argued = [{"id": "unfixed-fault.PR-1", "status": "resolved", "resolution": "A restart each week"}]
    assert assessed(case | {"defeaters": argued}).verdict == "not_supported"


def test_each_fixed_fault_and_each_unexplained_failure_lowers_p_nf_once():
    case = stated(fleet=fleet(("v1", 1e6, 3), ("v2", 1e4, 0)), another_fault=0.5)
    for faults, count in (
        ([], 3),
        ([FIXED], 4),
        ([FIXED | {"failures": 1}], 3),
        ([FIXED | {"failures": 3}], 1),
    ):
        assert assessed(case | {"faults": faults}).standing.prior.p_nf == pytest.approx(0.99 * 0.5**count)


def test_p_nf_keeps_its_digits_after_a_thousand_faults():
    prior = assessed(
        stated(fleet=fleet(("v1", 1e6, 1000), ("v2", 1e4, 0)), another_fault=0.65)
    ).standing.prior
    assert prior.log_odds == pytest.approx(-math.log(0.99) - 1000 * math.log(0.35), rel=1e-12)


def test_a_period_is_predicted_from_the_faults_known_before_it():
    rows = fleet(("v1", 1e4, 0), ("v1", 1e4, 0), ("v1", 1e4, 0), ("v2", 1e4, 0))
    periods = assessed(stated(fleet=rows, faults=[FIXED | {"period": "P2"}], another_fault=0.5)).fleet
    equal = 1 - 2 * math.sqrt(0.99) / (1 + math.sqrt(0.99))
    assert [each.worst_case_risk for each in periods] == pytest.approx([0.01, equal, 1, 1 - 0.99 / 2])


@pytest.mark.parametrize("cluster", ["source_code", "high_level_requirements"])
def test_a_finding_in_a_cluster_updates_the_factors_as_pgmpy_does(cluster):
    """A better process leaves more of the blame to the difficulty. So each takes its worst over better evidence."""
    found = assessed(level_a(fleet=TWO, faults=[FIXED | {"cluster": cluster}]))
    best = indicators(lambda each: next(iter(each.states)))
    engines = [
        VariableElimination(
            assessed(level_a(fleet=TWO) | {group: best[group] for group in groups}).to_pgmpy()
        )
        for groups in ([], ["process"], ["difficulty"], ["process", "difficulty"])
    ]

    def chance(engine, name):
        return engine.query([name], {cluster: "faulty"}, show_progress=False).values[1]

    for name in found.evaluation.model.factors:
        worst = max(chance(engine, name) for engine in engines)
        assert found.to_dict()["factors"][name] == pytest.approx(worst, rel=1e-12)
    assert found.standing.prior.p_nf < assessed(level_a(fleet=TWO, faults=[FIXED])).standing.prior.p_nf


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"fixed_in": "v1"}, "must come after 'found_in'"),
        ({"fixed_in": "v9"}, "no test or fleet period is about version 'v9'"),
        ({"failures": 1}, "came before its fix"),
        ({"period": "P9"}, "no observed period is called 'P9'"),
        ({"introduced_in": "v2"}, "comes after 'found_in'"),
        ({"failures": 1, "set_aside": "Harmless"}, "cannot be set aside"),
        ({"cluster": "sauce_code"}, "source_code"),
    ],
)
def test_a_fault_that_does_not_fit_the_record_is_refused(fault, cause):
    with pytest.raises(InputError, match=rf"(?s)faults\[1\].*{cause}"):
        assessed(level_a(fleet=fleet(("v1", 1e6, 0), ("v2", 1e4, 1)), faults=[FIXED | fault]))


@pytest.mark.parametrize(
    ("status", "resolution", "fixed"),
    [
        ("Closed", "Fixed", True),
        ("In Progress", "", False),
        ("Closed", "Won't Fix", False),
        ("Closed", "", False),
    ],
)
def test_a_tracker_export_gives_what_the_list_gives(tmp_path, status, resolution, fixed):
    (export := tmp_path / "reports.csv").write_text(
        "Issue key,Summary,Affects Version/s,Fix Version/s,Safety relevant,Status,Resolution\n"
        f"PR-1,Counter overflows,v1,v2,,{status},{resolution}\nPR-2,A typo,v1,,no,Open,\nTotal,2 reports,,,,,\n"
    )
    read = assessed(stated(fleet=TWO, faults=str(export), another_fault=0.65))
    assert read.standing.prior.p_nf == pytest.approx(0.99 * 0.35 * fixed)
    assert open_ids(read) == ["unfixed-fault.PR-1"] * (not fixed)
    assert [(each.id, each.risk_without) for each in read.credits] == [("set-aside", 1)]


@pytest.mark.parametrize("basis", ["worst_case", "beta", "bands", "belief"])
def test_no_record_rules_out_the_unprobed_share(basis):
    case = stated(
        prior={"p_nf": 0.9, "bands": {"edges": [1e-9, 1e-7, 1], "weights": [0.9, 0.1]}},
        belief={"goal": 1e-7, "confidence": 0.9, "floor": 1e-9},
        tests=[{"demands": 1e13, "failures": 0}],
        claims=[{"pfd": 1e-5, "confidence": 0.9, "basis": basis}],
        unprobed=0.2,
    )
    assert assessed(case).claims[0].risk >= 0.02 / 0.92 * (1 - 1e-12)
    assert assessed(case | {"unprobed": 0}).claims[0].risk < 1e-30
    case["tests"][0]["failures"] = 1
    assert assessed(case).claims[0].risk >= 0.2


def test_the_unprobed_limit_is_the_share_at_which_a_claim_fails():
    # With every probed fault ruled out, the risk is sD / (P + sD).
    case = stated(tests=[{"demands": 1e9, "failures": 0}], claims=[{"pfd": 1e-5, "confidence": 0.999}])
    limit = assessed(case).outlook.unprobed_limit
    assert limit == pytest.approx(0.99 / 0.01 * 0.001 / 0.999, rel=1e-6)
    assert assessed(case | {"unprobed": limit}).verdict == "supported"


def test_a_change_of_profile_enters_the_headline():
    profile = pandas.DataFrame(
        {
            "category": ["Short", "Long"],
            "share": [0.9, 0.1],
            "tests": [9e4, 1e4],
            "failures": 0,
            "new_share": 0.5,
        }
    )
    case = stated(
        tests=[{"demands": 1e5, "failures": 0}],
        methods={"profile": {"file": profile, "confidence": 0.9}},
        horizon=2e4,
    )
    assert assessed(case).worst_case.survival == pytest.approx(2 * np.sqrt(0.99) / (1 + np.sqrt(0.99)))


@pytest.mark.parametrize("word", ["no", "false", "-", "n/a", "none"])
def test_a_no_sets_no_report_aside(word):
    assessment = assessed(stated(fleet=TWO, faults=[{"id": "PR-1", "found_in": "v1", "set_aside": word}]))
    assert (assessment.worst_case.risk, open_ids(assessment)) == (1, ["unfixed-fault.PR-1"])


@pytest.mark.parametrize(
    ("word", "raised"), [("Open", True), ("Reopened", True), ("In progress", True), ("Closed", False)]
)
def test_progress_under_a_misspelt_header_questions_a_fix(word, raised):
    assessment = assessed(stated(fleet=TWO, faults={"file": [FIXED | {"Stauts": word}]}))
    assert open_ids(assessment) == ["contradicted-status.faults.Stauts"] * raised
