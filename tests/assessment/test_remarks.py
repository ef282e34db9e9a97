"""Defeaters, credits and the outlook. Each expected risk is that of a case that does not make the choice."""

import math
from datetime import date
from itertools import pairwise

import pytest

from assurance import assess, example_path, load_case
from assurance.shipped import shipped
from tests.assessment.cases import PRIOR, assessed, fleet, indicators, level_a, objectives, open_ids, stated

RIG = {"name": "Rig", "demands": 1e4, "failures": 0}
TWO = fleet(("v1", 1e6, 0), ("v2", 1e4, 0))
FAILED = fleet(("v1", 1e6, 2), ("v2", 1e4, 0))
FIXED = {"id": "PR-1", "found_in": "v1", "fixed_in": "v2"}
ONE_EACH = [FIXED | {"id": name, "failures": 1} for name in ("PR-1", "PR-2")]
BEST = {
    key: {name: each["state"] for name, each in own.items()}
    for key, own in indicators(lambda each: next(iter(each.states))).items()
}
EARLIER = {
    "p_nf": {"low": 0.9, "high": 0.999},
    "earlier_systems": [{"name": "S", "demands": 1e8, "failures": 0}],
}

CREDITS = {
    "factor": (stated(tests=[RIG | {"factor": 1e6}]), {"tests": [RIG]}),
    "added-up": (
        stated(fleet=fleet(*(("", n * 1e4, 0) for n in range(1, 5)))),
        {"fleet": fleet(("", 4e4, 0))},
    ),
    "carry-over": (stated(fleet=TWO, versions={"v2": {"carry_over": 0.99}}), {"versions": {}}),
    "no-new-fault": (stated(fleet=TWO, versions={"v2": {"no_new_fault": 0.9999}}), {"versions": {}}),
    "prior-after-failure": (stated(fleet=TWO, faults=[FIXED]), {"another_fault": 0.65}),
    "another-fault": (level_a(fleet=TWO, faults=[FIXED], another_fault=0.1), {"another_fault": None}),
    "set-aside": (level_a(fleet=TWO, faults=[FIXED | {"set_aside": "Cosmetic"}]), {"faults": [FIXED]}),
    "one-fault-several-failures": (
        level_a(fleet=FAILED, faults=[FIXED | {"failures": 2}]),
        {"faults": ONE_EACH},
    ),
    "fix-not-recorded": (
        stated(fleet=FAILED, another_fault=0.65),
        {"faults": [{"id": "PR-1", "found_in": "v2"}]},
    ),
    "conversion.hours": (
        stated(tests=[RIG | {"unit": "hours"}], unit="flights", conversions={"hours": 50}),
        {"tests": [], "conversions": {}},
    ),
    "absent.parameter_data": (level_a(absent=["parameter_data"]), {"absent": []}),
    "indicators-without-evidence": (level_a(**BEST), indicators(lambda each: each.typical)),
    "earlier-systems": (
        stated(uncertainty=EARLIER | {"earlier_systems_in_headline": True}),
        {"uncertainty": EARLIER},
    ),
    "floor": (
        stated(tests=[RIG], methods={"squeeze_play": {"sensitivity": 0.01, "confidence": 0.99}}),
        {"methods": {}},
    ),
}


@pytest.mark.parametrize("name", CREDITS)
def test_a_credit_has_the_risk_without_it_and_is_decisive_if_the_verdict_would_turn(name):
    case, undone = CREDITS[name]
    own, without = (float(assessed(each).worst_case.risk) for each in (case, case | undone))
    assert own < without
    for limit in (math.sqrt(own * without), *[(1 + without) / 2] * (without < 1)):
        assessment = assessed(case | {"claims": [{"survival": 1 - limit}]})
        (credit,) = assessment.credits
        assert (assessment.verdict, credit.id, credit.decisive) == ("supported", name, limit < without)
        assert credit.risk_without == pytest.approx(without, rel=1e-9)


def test_two_credits_that_hide_each_other_are_priced_together():
    case = stated(
        fleet=TWO,
        tests=[RIG | {"factor": 100, "version": "v2"}],
        versions={"v2": {"carry_over": 1}},
        claims=[{"survival": 0.9999}],
    )
    assessment = assessed(case)
    assert [(each.id, each.decisive) for each in assessment.credits] == [
        ("carry-over", False),
        ("factor", False),
        ("all-credits", True),
    ]
    assert "hanging on its credits together" in " ".join(str(assessment).split())


def test_carry_over_is_shown_with_what_no_new_fault_would_give():
    (credit,) = assessed(CREDITS["carry-over"][0]).credits
    other = assessed(stated(fleet=TWO, versions={"v2": {"no_new_fault": 0.99}})).worst_case.risk
    assert other <= float(credit.text.split()[-1].rstrip(".")) <= 1.01 * other


def test_a_basis_other_than_the_worst_case_is_a_credit():
    case = stated(tests=[RIG | {"demands": 1e5}], claims=[{"survival": 0.9999, "basis": "beta"}])
    assert [(each.id, each.decisive) for each in assessed(case).credits] == [("basis.beta", True)]


def test_a_prior_with_no_source_looks_no_cleaner_than_an_illustrative_one():
    assessment = assessed(stated(prior=PRIOR | {"source": ""}))
    assert [(each.id, each.risk_without, each.decisive) for each in assessment.credits] == [
        ("prior-without-source", None, True)
    ]
    assert "no source" in str(assessment).splitlines()[0]


def test_an_easing_needs_a_reason_and_is_then_a_credit():
    case = level_a(objectives=objectives({"A-3.5": None}), claims=[{"survival": 0.9}])
    assert open_ids(assessed(case | {"required": {"A-3.5": "-"}})) == ["eased-without-reason"]
    argued = assessed(case | {"required": {"A-3.5": {"mark": "-", "reason": "Issue paper 4"}}})
    assert (argued.verdict, [(each.id, each.decisive) for each in argued.credits]) == (
        "supported",
        [("eased", True)],
    )


def test_a_written_reason_does_not_close_a_gap():
    answer = [{"id": "gap.A-3.5", "status": "resolved", "resolution": "Trust us"}]
    assessment = assessed(level_a(objectives=objectives({"A-3.5": None}), defeaters=answer))
    assert open_ids(assessment) == ["gap.A-3.5"]


def test_a_resolution_of_nothing_is_pointed_out():
    answer = [{"id": "unfixed-failure.v9", "status": "resolved", "resolution": "Hardware"}]
    assessment = assessed(level_a(fleet=FAILED, defeaters=answer))
    assert open_ids(assessment) == ["unfixed-failure.v1"]
    assert "Did you mean 'unfixed-failure.v1'?" in " ".join(assessment.warnings)


@pytest.mark.parametrize(("demands", "raised"), [(25, True), (26, False)])
def test_a_record_refutes_the_prior_below_a_chance_of_one_in_forty(demands, raised):
    # Under Beta(1, 1000), a failure within r demands has the chance r / (r + 1000).
    case = stated(
        tests=[{"demands": demands, "failures": 1}], claims=[{"survival": 0.5, "over": 1, "basis": "beta"}]
    )
    assert open_ids(assessed(case)) == ["record-refutes-prior.beta"] * raised


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (stated(fleet=FAILED), ["versions-failed"]),
        (stated(fleet=FAILED, prior=PRIOR | {"p_nf": 0.97}), []),
        (stated(fleet=FAILED, another_fault=0.65), []),
        (level_a(fleet=FAILED, faults=ONE_EACH), []),
        (level_a(fleet=TWO, version="v1", faults=[{"id": "PR-1", "found_in": "v2"}]), ["later-fault.PR-1"]),
        (
            level_a(
                belief={"goal": 1e-7, "confidence": 0.9999, "floor": 1e-9},
                claims=[{"pfd": 1e-5, "confidence": 0.9, "basis": "belief"}],
            ),
            ["belief-beyond-network"],
        ),
    ],
)
def test_the_defeaters_that_a_case_raises(case, expected):
    assert open_ids(assessed(case)) == expected


@pytest.mark.parametrize(
    ("older", "expected"),
    [
        ({}, ["changes-failed"]),
        ({"introduced_in": "v1"}, []),
        ({"introduced_in": "v2", "failures": 0}, ["unfixed-failure.v2", "changes-failed"]),
    ],
)
def test_a_change_that_failed_refutes_its_no_new_fault_unless_the_fault_is_older(older, expected):
    case = level_a(
        fleet=fleet(("v1", 1e4, 0), ("v2", 1e4, 1), ("v3", 1e4, 0)),
        faults=[{"id": "PR-1", "found_in": "v2", "fixed_in": "v3", "failures": 1} | older],
        versions={name: {"no_new_fault": 0.999} for name in ("v2", "v3")},
    )
    assert open_ids(assessed(case)) == expected


@pytest.mark.parametrize(("found", "expected"), [({}, ["fix-before-failure.PR-1"]), ({"period": "P1"}, [])])
def test_a_fix_that_flew_before_its_fault_showed_is_questioned(found, expected):
    rows = fleet(("v1", 1e4, 0), ("v2", 1e6, 0), ("v1", 1e4, 1))
    assert (
        open_ids(assessed(level_a(fleet=rows, version="v2", faults=[FIXED | {"failures": 1} | found])))
        == expected
    )


def test_old_code_that_keeps_failing_refutes_the_size_that_a_claim_assumes():
    names = [f"v{n}" for n in range(9)]
    case = stated(
        prior=PRIOR | {"beta": [1, 1e6]},
        another_fault=0.65,
        fleet=fleet(*((name, 1e6, int(name != "v8")) for name in names)),
        versions={name: {"no_new_fault": 0.9999} for name in names[1:]},
        faults=[
            {"id": old, "introduced_in": "v0", "found_in": old, "fixed_in": new, "failures": 1}
            for old, new in pairwise(names)
        ],
        claims=[{"survival": 0.95, "basis": "beta"}],
    )
    assert open_ids(assessed(case)) == ["predictions-failed.beta"]


def test_cited_evidence_that_has_changed_blocks_and_deleting_it_does_not_help(tmp_path):
    (cited := tmp_path / "review.txt").write_text("Edited")
    case = stated(assumptions=[{"text": "Reviewed", "evidence": f"review.txt sha256:{'0' * 64}"}])
    assert open_ids(assess(load_case(case, folder=tmp_path))) == ["evidence-changed.review.txt"]
    cited.unlink()
    assert open_ids(assess(load_case(case, folder=tmp_path))) == ["evidence-not-found"]


@pytest.mark.parametrize(
    ("option", "credit"),
    [({"ignore": ["Status"]}, "ignore.faults"), ({"columns": {"text": "Status"}}, "columns.faults.Status")],
)
def test_hiding_a_column_that_bears_on_the_case_is_a_decisive_credit(option, credit):
    table = [FIXED | {"Status": "Open"}]
    assert assessed(level_a(fleet=TWO, faults={"file": table})).worst_case.risk == 1
    hidden = assessed(level_a(fleet=TWO, faults={"file": table} | option, claims=[{"survival": 0.5}]))
    assert [(each.id, each.decisive) for each in hidden.credits] == [(credit, True)]


def test_a_table_of_tests_takes_a_factor_as_the_list_does():
    tests = [RIG | {"factor": 0.01}]
    assert (
        assessed(stated(tests={"file": tests})).worst_case.risk
        == assessed(stated(tests=tests)).worst_case.risk
    )


def test_a_conversion_that_shrinks_the_horizon_is_priced_on_the_whole_one():
    case = stated(
        tests=[RIG], fleet=fleet(("", 1e6, None)), horizon=None, unit="hours", claims=[{"survival": 0.999}]
    )
    (credit,) = assessed(case | {"conversions": {"flights": 1e-4}}).credits
    assert credit.decisive
    assert credit.risk_without == pytest.approx(
        assessed(case | {"conversions": {"flights": 1}}).worst_case.risk
    )


def test_old_code_is_no_better_than_its_own_version_was_said_to_be():
    versions = {"v1": {"prior": PRIOR | {"p_nf": 0.3}}, "v2": {"no_new_fault": 0.9}}
    assert assessed(stated(fleet=TWO, versions=versions)).standing.prior.p_nf == pytest.approx(0.27)


@pytest.mark.parametrize(
    ("given", "edited", "keys"),
    [
        ("value: 0.004, low: 0.000565,", "value: 0.001, low: 0.000565,", {}),
        ("low: 0.000565, high: 0.0087", "low: 0.0039, high: 0.0041", {"uncertainty": {"p_nf": "model"}}),
    ],
)
def test_an_easier_model_is_priced_against_the_shipped_one(tmp_path, given, edited, keys):
    (model := tmp_path / "model.yaml").write_text(
        (shipped("models") / "do178c.yaml").read_text().replace(given, edited)
    )
    (credit,) = assessed(level_a(model=str(model), **keys)).credits
    assert (credit.id, credit.risk_without) == (
        "easier-model",
        pytest.approx(assessed(level_a(**keys)).worst_case.risk),
    )


@pytest.mark.parametrize(("years", "raised"), [((0, 0), False), ((1, 1), True), ((0, 14), True)])
def test_evidence_from_the_future(years, raised):
    label = "-".join(dict.fromkeys(str(date.today().year + each) for each in years))
    assert (
        open_ids(assessed(stated(fleet=[{"period": label, "flights": 1e6, "failures": 0}])))
        == ["future-evidence"] * raised
    )


def test_a_fleet_that_grows_ever_faster_is_only_assumed_not_to_be_a_running_total():
    assessment = assessed(stated(fleet=fleet(*(("", 10**n, 0) for n in range(2, 6)))))
    assert (assessment.credits, assessment.warnings) == ((), ())
    assert "not-a-running-total.fleet" in [each.id for each in assessment.assumptions]


def test_the_outlook_in_closed_form():
    case = level_a(
        fleet=fleet(("v1", 1e4, 0), ("v1", 100, None), ("v1", 9900, None)),
        horizon=100,
        claims=[{"survival": 0.999}],
    )
    assessment = assessed(case)
    outlook, root = assessment.outlook, math.sqrt(assessment.standing.prior.p_nf)
    assert outlook.schedule == pytest.approx(1 - 2 * root / (1 + root))
    assert outlook.lifetime == pytest.approx(1 - root**2)
    assert outlook.per_demand == pytest.approx((1 / root**2 - 1) / math.e / 1e4, rel=0.01)
    assert (assessment.verdict, outlook.first_over_limit.period) == ("supported", "P3")
    assert (outlook.customary.per_hour, outlook.customary.ours_per_hour) == (1e-9, None)
    converted = assessed(case | {"conversions": {"hours": 0.5}}).outlook
    assert converted.customary.ours_per_hour == pytest.approx(outlook.per_demand / 2, rel=1e-3)


def test_an_honest_case_is_neither_blocked_nor_buried():
    assessment = assess(load_case(example_path("flight-control")))
    assert (assessment.verdict, assessment.defeaters, assessment.credits) == ("supported", (), ())
    assert assessment.to_dict()["warning_ids"] == ["illustrative"]
