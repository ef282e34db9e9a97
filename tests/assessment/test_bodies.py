"""Which body of code a fault lowers, what a version starts from, and where one that never flew is placed."""

import math
import random
import re
from itertools import product

import pytest
from scipy.optimize import minimize_scalar

from assurance import InputError, assess, load_case, write_report
from assurance.studies import back_test, plan
from tests.assessment.cases import PRIOR, assessed, fleet, level_a, open_ids, stated
from tests.assessment.test_bought import BOUGHT, bought


def risk(p_nf, past, future):
    """The worst case of one body, by a numerical search over the hazard."""

    def negative(log_hazard):
        passed = (1 - p_nf) * math.exp(-past * math.exp(log_hazard))
        return -passed * -math.expm1(-future * math.exp(log_hazard)) / (p_nf + passed)

    if not past or p_nf == 1:
        return 1 - p_nf
    start = math.log(math.log1p(future / past) / future)
    return -minimize_scalar(negative, bounds=(start - 1, start + 5), options={"xatol": 1e-9}).fun


def together(*risks):
    return 1 - math.prod(1 - each for each in risks)


def history(p_nfs, flown, faults, another_fault=0.65, future=1e4, **keys):
    """Each fault is the version that it was found in and the one that it came with, or None, counted from 1."""
    return stated(
        prior=PRIOR | {"p_nf": p_nfs[0]},
        fleet=fleet(*((f"v{number}", flights, 0) for number, flights in enumerate(flown, 1))),
        versions={f"v{number}": {"no_new_fault": each} for number, each in enumerate(p_nfs[1:], 2)},
        faults=[
            {"id": f"PR-{number}", "found_in": f"v{seen}", "fixed_in": f"v{seen + 1}"}
            | ({"introduced_in": f"v{origin}"} if origin else {})
            for number, (seen, origin) in enumerate(faults, 1)
        ],
        another_fault=another_fault,
        horizon=future,
        **keys,
    )


def worst_of_every_origin(p_nfs, flown, faults, another_fault, future):
    options = [
        [origin] if origin else [body for body in range(1, seen + 1) if p_nfs[body - 1] < 1]
        for seen, origin in faults
    ]
    counts = {tuple(origins.count(body + 1) for body in range(len(p_nfs))) for origins in product(*options)}
    return max(
        together(
            *(
                risk(p_nfs[body] * (1 - another_fault) ** k, sum(flown[body:]), future)
                for body, k in enumerate(ks)
            )
        )
        for ks in counts
    )


def test_attribution_against_the_reference(reference):
    for row in reference("attribution.csv"):
        p_nfs, flown = ([float(each) for each in row[key].split()] for key in ("p_nf", "flown"))
        pairs = (each.split(":") for each in row["faults"].split())
        faults = [(int(seen), None if origin == "?" else int(origin)) for seen, origin in pairs]
        case = history(p_nfs, flown, faults, float(row["another_fault"]), float(row["future"]))
        assert assessed(case).worst_case.risk == pytest.approx(float(row["risk"]), rel=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_faults_of_unknown_origin_against_a_list_of_every_origin(seed):
    draw = random.Random(seed)
    p_nfs = [draw.choice([0.3, 0.9, 0.99]), *(draw.choice([0.6, 0.95, 0.9999, 1]) for _ in range(4))]
    flown = [round(10 ** draw.uniform(2, 6)) for _ in p_nfs]
    faults = [(draw.randint(1, 4), draw.choice([None, None, None, 1])) for _ in range(5)]
    assessment = assessed(history(p_nfs, flown, faults, 0.3, 1e3))
    expected = worst_of_every_origin(p_nfs, flown, faults, 0.3, 1e3)
    assert assessment.worst_case.risk == pytest.approx(expected, rel=1e-8)
    bodies = assessment.to_dict()["bodies"]
    assert sorted(name for body in bodies for name in body["faults"]) == [f"PR-{n}" for n in range(1, 6)]
    assert together(*(risk(body["p_nf"], body["passes"], 1e3) for body in bodies)) == pytest.approx(expected)
    for place, body in enumerate(bodies, 1):
        assert body["p_nf"] == pytest.approx(p_nfs[place - 1] * 0.7 ** len(body["faults"]))
        assert all(place <= faults[int(name[3:]) - 1][0] for name in body["faults"])


def test_a_long_history_is_never_below_its_worst_origins():
    p_nfs, flown, faults = [0.99, 0.99, 0.99], [1e6, 1e5, 1e5], [(2, None)] * 40
    assessment = assessed(history(p_nfs, flown, faults, 0.05, 100))
    worst = max(
        together(
            risk(0.99 * 0.95 ** (40 - k), 1.2e6, 100), risk(0.99 * 0.95**k, 2e5, 100), risk(0.99, 1e5, 100)
        )
        for k in range(41)
    )
    assert worst <= assessment.worst_case.risk < 1.2 * worst
    assert assessment.charges.overcharged


@pytest.mark.parametrize("claim", [{"survival": 0.9}, {"pfd": 1e-4, "confidence": 0.9}])
@pytest.mark.parametrize("basis", ["worst_case", "beta", "bands"])
def test_leaving_out_an_origin_never_helps_a_claim(claim, basis):
    prior = {"p_nf": 0.9, "bands": {"edges": [1e-8, 1e-5, 1e-2], "weights": [0.5, 0.5]}, "source": "A test"}

    def claimed(origin):
        case = history([0.9, 0.99, 0.999, 0.99], [1e6, 1e4, 1e3, 1e4], [(3, origin)])
        return assessed(case | {"prior": prior, "claims": [claim | {"basis": basis}]}).claims[0].risk

    assert claimed(None) >= max(map(claimed, (1, 2, 3))) * (1 - 1e-12)


@pytest.mark.parametrize(
    ("name", "bodies"),
    [
        ("fault-in-a-change", [(0.99, 3_003_999), (0.97 * 0.35, 3999), (0.99, 2000)]),
        ("fault-of-unknown-origin", [(0.99, 3_004_000), (0.9999 * 0.35, 4000), (0.9999, 2000)]),
        ("version-never-flew", [(0.99, 1_001_500), (0.8, 1500), (0.999, 1000)]),
    ],
)
def test_the_cases_that_release_1_2_supported(name, bodies):
    assessment = bought(name)
    assert assessment.verdict == "not_supported"
    assert assessment.worst_case.risk == pytest.approx(
        together(*(risk(*each, 1e4) for each in bodies)), rel=1e-8
    )
    posterior = assessment.to_dict()["posterior"]
    assert posterior["p_nf"] + posterior["doubt"] == pytest.approx(1, abs=1e-15)


def test_a_failure_that_no_fault_explains_is_a_fault_of_unknown_origin():
    case = history([0.99, 0.99, 0.99], [3e6, 2000, 2000], [])
    case["fleet"][1]["failures"] = 1
    expected = together(risk(0.99, 3_003_999, 1e4), risk(0.99 * 0.35, 3999, 1e4), risk(0.99, 2000, 1e4))
    assert assessed(case).worst_case.risk == pytest.approx(expected, rel=1e-8)


@pytest.mark.slow
def test_the_printed_arithmetic_multiplies_out(tmp_path):
    case = history([0.99, 0.97, 0.99, 0.9], [3e6, 2000, 2000, 500], [(1, 1), (2, None), (3, 2), (3, None)])
    case["versions"]["v1"] = {"prior": PRIOR | {"p_nf": 0.8}}
    assessment = assessed(case)
    products = re.findall(r"([\d.]+) × ([\d.]+)(?:\^(\d+))? = ([\d.]+)", str(assessment))
    assert [float(each[0]) for each in products][:2] == [0.8, 0.97]
    for before, factor, power, after in products:
        assert float(before) * float(factor) ** int(power or 1) == pytest.approx(float(after), rel=1e-4)
    write_report(assessment, tmp_path / "report.html")
    text = re.sub(r"<[^>]+>|\s+", " ", (tmp_path / "report.html").read_text(encoding="utf-8"))
    lines = re.findall(r"P = ([\d.]+) before the faults +a = ([\d.]+) +k = (\d+) .*?\^k = ([\d.]+)", text)
    assert sum(int(each[2]) for each in lines) == 4
    for before, share, power, after in lines:
        assert float(before) * (1 - float(share)) ** int(power) == pytest.approx(float(after), rel=1e-6)
    assert "Charged to the change in v2: PR-2, PR-3" in text


def test_a_fault_cannot_come_from_a_change_that_brought_none():
    with pytest.raises(InputError, match=r"(?s)faults\[1\].*no_new_fault: 1"):
        assessed(history([0.99, 1, 0.99], [1e6, 1e3, 1e3], [(2, 2)]))


@pytest.mark.parametrize(("change", "origin"), [(0.999, 1), (1, None), (1, 1)])
def test_either_way_of_ruling_a_body_out_is_one_credit(change, origin):
    case = history([0.99, change, 0.999], [3e6, 2000, 2000], [(2, origin)], claims=[{"survival": 0.9}])
    assessment = assessed(case)
    (credit,) = (each for each in assessment.credits if each.id == "fault-origin")
    without = together(risk(0.99, 3_004_000, 1e4), risk(change * 0.35, 4000, 1e4), risk(0.999, 2000, 1e4))
    assert (assessment.verdict, credit.decisive) == ("supported", True)
    assert credit.risk_without == pytest.approx(without, rel=1e-8)


def test_an_origin_is_a_credit_only_if_it_helps():
    def credits(case):
        return {each.id: each.decisive for each in assessed(case).credits}

    assert "fault-origin" not in credits(history([0.99, 0.9, 0.99], [3e6, 2000, 2000], [(2, 2)]))
    later = stated(fleet=fleet(("v1", 1e7, 0), ("v2", 1e3, 0)), version="v1", another_fault=0.65)
    fault = {"id": "PR-1", "found_in": "v2"}
    suspected = assessed(later | {"faults": [fault]})
    assert open_ids(suspected) == ["later-fault.PR-1"]
    assert "supposing that version v1 does not hold fault PR-1" in suspected.headline
    assert credits(later | {"faults": [fault | {"introduced_in": "v2"}]})["fault-origin"] is True


@pytest.mark.parametrize("as_failure", [False, True])
def test_the_parent_of_a_flawless_change_holds_its_faults(as_failure):
    case = stated(
        fleet=fleet(("v1", 1e7, 0), ("v2", 1e3, int(as_failure))),
        version="v1",
        versions={"v2": {"no_new_fault": 1}},
        faults=[] if as_failure else [{"id": "PR-1", "found_in": "v2"}],
    )
    assert assessed(case).worst_case.risk == 1


THREE = fleet(("v1", 1e6, 0), ("v2", 1e4, 0), ("v3", 1e4, 0))


@pytest.mark.parametrize(
    ("versions", "p_nf", "credit"),
    [
        ({"v2": {"no_new_fault": 0.6}}, 0.99 * 0.6, None),
        ({"v2": {"no_new_fault": 0.6}, "v3": {"carry_over": 0.1}}, 0.99 * 0.6, None),
        ({"v1": {"prior": PRIOR | {"p_nf": 0.5}}}, 0.5, None),
        ({"v2": {"prior": PRIOR | {"p_nf": 0.5}}, "v3": {"carry_over": 1}}, 0.5, None),
        ({"v1": {"prior": PRIOR | {"p_nf": 0.5}}, "v3": {"no_new_fault": 0.9}}, 0.45, None),
        ({"v1": {"prior": PRIOR | {"p_nf": 0.5}}, "v2": {"prior": PRIOR}}, 0.99, "version-prior"),
        ({"v2": {"no_new_fault": 0.6}, "v3": {"fresh_start": "Verified again in full"}}, 0.99, "fresh-start"),
        ({"v2": {"no_new_fault": 0.6}, "v3": {"fresh_start": "no"}}, 0.99 * 0.6, None),
    ],
)
def test_a_version_starts_no_better_than_its_parent(versions, p_nf, credit):
    assessment = assessed(stated(fleet=THREE, versions=versions))
    assert assessment.standing.prior.p_nf == pytest.approx(p_nf)
    decisive = [each.id for each in assessment.credits if each.decisive]
    assert credit is None or credit in decisive


@pytest.mark.parametrize(("origin", "demands"), [("v1", 1_020_000), ("v2", 20_000), ("", 20_000)])
def test_nothing_is_carried_over_from_before_a_fault_can_have_come(origin, demands):
    case = stated(
        fleet=THREE,
        versions={"v2": {"carry_over": 1}, "v3": {"carry_over": 1}},
        faults=[{"id": "PR-1", "found_in": "v2", "fixed_in": "v3", "introduced_in": origin}],
        another_fault=0.65,
    )
    assessment = assessed(case)
    assert assessment.to_dict()["record"]["demands"] == demands
    assert assessment.worst_case.risk == pytest.approx(risk(0.99 * 0.35, demands, 1e4), rel=1e-8)


def with_rig(versions, tests=500):
    return stated(
        fleet=fleet(("v1", 1e6, 0), ("v3", 1000, 0)),
        tests=[{"name": "Rig", "version": "v2", "demands": tests, "failures": 0}],
        versions=versions,
    )


@pytest.mark.parametrize(
    ("case", "order", "said"),
    [
        (with_rig({"v3": {"no_new_fault": 0.999}}), "v1 v2 v3", True),
        (with_rig({"v3": {"no_new_fault": 0.999}}, tests=1e9), "v1 v3 v2", True),
        (with_rig({"v2": {"no_new_fault": 0.8}}), "v1 v2 v3", True),
        (with_rig({"v3": {"no_new_fault": 0.999}, "v2": {}}), "v1 v3 v2", False),
        (with_rig({"v2": {}, "v1": {"no_new_fault": 0.9}}), "v2 v1 v3", False),
        (with_rig({"v3": {"no_new_fault": 0.999}, "v2": {}, "v1": {}}), "v1 v2 v3", True),
        (with_rig({"v2": {"no_new_fault": 0.8}, "v3": {}}) | {"tests": []}, "v1 v2 v3", False),
        (with_rig({}), "v1 v3 v2", False),
    ],
)
def test_a_version_that_never_flew_is_placed_as_stated_or_at_its_worst(case, order, said):
    result = assessed(case).to_dict()
    assert [each["version"] for each in result["versions"]] == order.split()
    assert ("unplaced-version" in result["warning_ids"]) == said


def test_too_many_unplaced_versions_block_the_verdict():
    tests = [{"name": f"Rig {n}", "version": f"b{n}", "demands": 1e9, "failures": 0} for n in range(5)]
    assert open_ids(assessed(with_rig({"v3": {"no_new_fault": 0.999}}) | {"tests": tests})) == [
        "unplaced-versions"
    ]


def test_a_plan_charges_a_supposed_fault_to_the_worst_body():
    case = history([0.99, 0.999], [3e6, 1000], [])
    case["fleet"] = fleet(("v1", 3e6, 0), ("v2", 1000, 0), ("v2", 1000, None), ("v2", 1e4, None))
    setback = plan(assessed(case), fault_in=1, grounded=0, no_new_fault=0.999).setback
    expected = together(risk(0.99, 3_002_000, 1e4), risk(0.999 * 0.35, 2000, 1e4), 0.001)
    assert setback.resumed["worst_case"].steps[0].risk == pytest.approx(expected, rel=1e-8)


def test_the_back_test_charges_a_fault_to_its_change():
    periods = back_test(assess(load_case(BOUGHT / "fault-in-a-change"))).periods
    expected = together(risk(0.99, 3_001_999, 2000), risk(0.97 * 0.35, 1999, 2000), 0.01)
    assert periods[2].risks["worst_case"] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("key", ["another_fault", "unprobed", "no_new_fault"])
def test_a_typed_value_has_a_source_or_the_verdict_says_so(key):
    def judged(**given):
        values = {
            name: {"value": 0.5, "source": "Panel record"}
            for name in ("another_fault", "unprobed", "no_new_fault")
        }
        values[key] = {"value": 0.5, **given} if given else 0.5
        versions = {"v2": {"no_new_fault": values.pop("no_new_fault")}}
        return assessed(history([0.99, 0.5], [1e6, 1e6], [(1, None)]) | values | {"versions": versions})

    typed, blank, sourced, made_up = (
        judged(),
        judged(source=" "),
        judged(source="Memo 3"),
        judged(illustrative=True),
    )
    assert typed.worst_case.risk == sourced.worst_case.risk == made_up.worst_case.risk
    assert typed.qualifiers == blank.qualifiers == ["on a value with no source"]
    assert (sourced.qualifiers, made_up.qualifiers) == ([], ["on illustrative parameters"])
    assert any("Memo 3" in each.text for each in sourced.assumptions)


def test_a_typed_value_that_nothing_uses_needs_no_source():
    assert assessed(stated(another_fault=0.65, unprobed=0)).qualifiers == []
    assert assessed(level_a(unprobed=0.1)).qualifiers == ["on illustrative parameters"]
