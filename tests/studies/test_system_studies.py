"""Sensitivity, planning and export for a system. Each figure is held against a closed form or against edited files."""

import copy
import math

import openpyxl
import pytest

from assurance import InputError, assess, example_path, load_case
from assurance.assessment.system.result import assess_system
from assurance.studies import plan, sensitivity_study
from assurance.views import plan_plot, sensitivity_plot
from tests.assessment.test_elicited_only import complete
from tests.assessment.test_system import in_series, item
from tests.yaml_text import dump_yaml, load_yaml

EXAMPLE = example_path("pitch-control")
LIMIT = 0.006
BRAKES = {
    "system": {
        "items": {
            "wheel": "wheel.yaml",
            "park": {"case": "park.yaml", "share": 0.1},
            "command": "command.yaml",
            "watch": "watch.yaml",
        },
        "fails_if": {
            "any": [
                "wheel",
                "park",
                {
                    "primary": "command",
                    "monitor": "watch",
                    "credit": {"reason": "Built apart", "common_cause": 1e-3, "spurious": 1e-7},
                },
            ]
        },
        "unit": "flights",
        "conversions": {"hours": 0.5},
        "horizon": 1e5,
        "claims": [{"survival": 1 - LIMIT}],
    },
    "wheel": item(0.98, 2e6, unit="hours", unprobed=0.02),
    "park": item(0.97, 5e4, unit="flights", unprobed=0.0),
    "command": item(0.95, 2e5, unit="flights"),
    "watch": item(0.96, 3e5, unit="flights"),
}
PLACES = {
    "wheel.doubt": ("wheel", "prior", "p_nf"),
    "park.doubt": ("park", "prior", "p_nf"),
    "command.doubt": ("command", "prior", "p_nf"),
    "watch.doubt": ("watch", "prior", "p_nf"),
    "wheel.unprobed": ("wheel", "unprobed"),
    "park.unprobed": ("park", "unprobed"),
    "park.share": ("system", "items", "park", "share"),
    "conversion.hours": ("system", "conversions", "hours"),
    "redundancy.1.common_cause": ("system", "fails_if", "any", 2, "credit", "common_cause"),
    "redundancy.1.spurious": ("system", "fails_if", "any", 2, "credit", "spurious"),
}


@pytest.fixture
def judge(tmp_path):
    """Writes the files, with these values typed into them, and assesses the system."""

    def assessed(files, values=()):
        files = copy.deepcopy(files)
        for name, value in dict(values).items():
            *keys, last = PLACES[name]
            place = files
            for key in keys:
                place = place[key]
            place[last] = 1 - value if last == "p_nf" else value
        for name, content in files.items():
            (tmp_path / f"{name}.yaml").write_text(dump_yaml({"format": 1, "name": name} | content))
        return assess(load_case(tmp_path / "system.yaml"))

    return assessed


def series(claims=({"survival": 0.95},), **items):
    system = {"items": {name: f"{name}.yaml" for name in items}, "fails_if": {"any": list(items)}}
    return {"system": system | {"horizon": 1e6, "claims": list(claims)}, **items}


def test_each_end_of_the_tornado_is_the_assessment_of_the_edited_files(judge):
    bars = sensitivity_study(judge(BRAKES), "tornado").bars
    assert {each.parameter for each in bars} == set(PLACES)
    for bar in bars:
        for value, outcome in ((bar.low, bar.at_low), (bar.high, bar.at_high)):
            edited = judge(BRAKES, {bar.parameter: value})
            assert outcome.risk == pytest.approx(edited.risk, rel=1e-9), bar.parameter
            assert outcome.verdict == edited.verdict
    assert {end.verdict for bar in bars for end in (bar.at_low, bar.at_high)} == {
        "supported",
        "not_supported",
    }


@pytest.mark.slow
def test_at_each_flip_the_edited_files_just_meet_the_claim(judge):
    study = sensitivity_study(judge(BRAKES), "flips")
    flips = {each.judgement.name: each.nearest for each in study.flips}
    assert set(flips) == set(PLACES)
    for name, value in flips.items():
        assert judge(BRAKES, {name: value}).risk == pytest.approx(LIMIT, rel=1e-7), name
    doubts = {f"{name}.doubt": 1 - BRAKES[name]["prior"]["p_nf"] for name in BRAKES["system"]["items"]}
    grown = {name: doubt * study.factor.nearest for name, doubt in doubts.items()}
    assert judge(BRAKES, grown).risk == pytest.approx(LIMIT, rel=1e-7)


def test_a_stated_doubt_does_not_carry_the_shared_doubt_of_a_model_with_it(cli, tmp_path):
    cli("init", tmp_path / "pitch", "--example", "pitch-control")
    (bar,) = sensitivity_study(
        assess(load_case(tmp_path / "pitch")), "tornado", parameters="right.doubt"
    ).bars
    right = load_yaml((tmp_path / "pitch" / "right.yaml").read_text())
    for doubt, outcome in ((bar.low, bar.at_low), (bar.high, bar.at_high)):
        right["prior"]["p_nf"] = 1 - doubt
        (tmp_path / "pitch" / "right.yaml").write_text(dump_yaml(right))
        assert outcome.risk == pytest.approx(assess(load_case(tmp_path / "pitch")).risk, rel=1e-9)


def test_a_scenario_that_raises_a_defeater_is_not_supported(judge):
    files = copy.deepcopy(BRAKES)
    files["command"]["conversions"] = {"hours": 0.5}
    (bar,) = sensitivity_study(judge(files), "tornado", parameters="conversion.hours").bars
    assert (bar.at_high.claims_hold, bar.at_high.verdict) == (True, "not_supported")
    assert judge(files, {"conversion.hours": bar.high}).verdict == "not_supported"


def test_an_items_open_defeater_blocks_every_scenario(judge):
    assessment = judge(series(a=item(0.99), b=item(0.99, defeaters=[{"text": "Compiler fault"}])))
    outcomes = sensitivity_study(assessment, "sweep", parameters=["a.doubt"], samples=5).outcomes
    assert outcomes.claims_hold.any()
    assert not outcomes.supported.any()


def test_a_sweep_follows_the_closed_form(judge):
    study = sensitivity_study(
        judge(series(a=item(0.9), b=item(0.99))), "sweep", parameters={"a.doubt": (0.01, 0.5)}, samples=4
    )
    expected = [in_series([doubt, 0.01], [(doubt, 1e6, 1e6), (0.01, 1e6, 1e6)]) for doubt in study.axes[0]]
    assert study.risks == pytest.approx(expected, rel=1e-9)
    ((edge,),) = study.boundary
    assert in_series([edge, 0.01], [(edge, 1e6, 1e6), (0.01, 1e6, 1e6)]) == pytest.approx(0.05, rel=1e-7)
    assert sensitivity_plot(study).axes[0].get_xlabel() == "a.doubt"


def test_an_elicited_item_is_varied_on_its_elicited_only_figure(tmp_path):
    case = load_case(example_path("flight-control"))
    elicited = assess(complete(case))
    system = {"items": {"a": str(case.path)}, "fails_if": "a", "horizon": 1e5, "claims": [{"survival": 0.9}]}
    assessment = assess_system(load_case(system, folder=tmp_path), lambda _: elicited)
    (bar,) = sensitivity_study(assessment, "tornado", parameters="a.doubt").bars
    assert bar.value == pytest.approx(float(elicited.leading.derivation.prior.base.prior.doubt))
    assert bar.at_low.risk < assessment.risk < bar.at_high.risk


def test_a_study_of_evidence_points_to_the_items(cli):
    done = cli("sensitivity", EXAMPLE, "evidence")
    assert done.status == 2
    assert "one of its items" in done.err


def test_the_plan_of_a_series_follows_the_closed_form(judge):
    def risk(more, over):
        return in_series([0.1, 0.2], [(0.1, 1e6 + more, over), (0.2, 3e5 + more, over)])

    result = plan(judge(series(a=item(0.9), b=item(0.8, 3e5))), aircraft=[10, 100, 1000], utilisation=1e3)
    needed = result.needs[0].more_demands["worst_case"].value
    assert risk(needed, 1e6) <= 0.05 < risk(needed - 2, 1e6)
    assert risk(0, result.reach["worst_case"].demands.value) == pytest.approx(0.05, rel=1e-8)
    flown = 0
    for step in result.growth["worst_case"].steps:
        assert risk(flown, step.exposure) <= 0.05 < risk(flown, step.exposure + 2)
        flown += step.exposure
    course = result.schedule["worst_case"]
    assert [each.risk for each in course.steps] == pytest.approx(
        [risk(0, 1e4), risk(1e4, 1e5), risk(1.1e5, 1e6)]
    )
    assert course.steps[-1].cumulative_risk == pytest.approx(risk(0, 1.11e6))
    assert course.first_over_limit == "+3"
    assert result.demands_before_schedule["worst_case"].value == pytest.approx(needed - 1.1e5, abs=1)
    assert len(plan_plot(result).axes) == 2


def test_the_plan_says_what_one_item_alone_would_need(judge):
    a, b = plan(judge(series(a=item(0.99, 1e7), b=item(0.8, 3e5)))).items
    assert (a.more_demands.status, a.largest_doubt.status) == ("unreachable", "unreachable")
    assert (a.doubt, b.doubt) == pytest.approx((0.01, 0.2))
    for doubt, past in ((b.largest_doubt.value, 3e5), (0.2, 3e5 + b.more_demands.value)):
        assert 0.04998 < in_series([0.01, doubt], [(0.01, 1e7, 1e6), (doubt, past, 1e6)]) <= 0.05


def test_no_demands_meet_a_claim_below_the_unprobed_doubt(judge):
    result = plan(judge(series(a=item(0.8, unprobed=0.5), b=item(0.99))))
    assert result.needs[0].more_demands["worst_case"].status == "unreachable"


def fleet(tmp_path, name, *rows):
    lines = ["period,version,demands,failures,planned", *(",".join(map(str, row)) for row in rows)]
    (tmp_path / f"{name}.csv").write_text("\n".join(lines))
    return {"fleet": f"{name}.csv"}


@pytest.mark.parametrize(("flights", "followed"), [(2e4, [1e4, 2e4]), (3e4, None)])
def test_the_items_planned_periods_are_followed_if_they_agree(judge, tmp_path, flights, followed):
    def planned(name, later):
        rows = [(2024, "v1", 1e3, 0, "no"), (2040, "v1", 1e4, "", "yes"), (2041, "v1", later, "", "yes")]
        return item(**fleet(tmp_path, name, *rows))

    result = plan(judge(series(a=planned("a", 2e4), b=planned("b", flights))))
    if followed:
        assert [each.exposure for each in result.schedule["worst_case"].steps] == followed
    else:
        assert not result.schedule
        assert any("Give a schedule" in each for each in result.warnings)


def test_the_reach_counts_a_version_that_is_planned_beyond_the_horizon(judge, tmp_path):
    rows = [(2024, "v1", 1e6, 0, "no"), (2040, "v1", 1e6, "", "yes"), (2041, "v2", 1e6, "", "yes")]
    keys = fleet(tmp_path, "a", *rows) | {
        "tests": [],
        "version": "v1",
        "versions": {"v2": {"fresh_start": "Anew"}},
    }
    assessment = judge(series(a=item(0.9, **keys)))
    assert assessment.risk == pytest.approx((1 - math.sqrt(0.9)) / (1 + math.sqrt(0.9)), rel=1e-9)
    # The untried v2 may be faulty with a chance of 0.1, which is above the limit for any number of demands.
    assert plan(assessment).reach["worst_case"].demands.status == "unreachable"


def test_a_setback_needs_a_single_case(judge):
    with pytest.raises(InputError, match="needs a single case"):
        plan(judge(series(a=item(), b=item())), aircraft=[1], utilisation=1, failure_in=1)


@pytest.mark.slow
def test_the_commands_take_a_system(cli):
    assert cli("sensitivity", EXAMPLE, "tornado", "--json").json["today"]["verdict"] == "supported"
    assert list(cli("plan", EXAMPLE, "--json").json["reach"]) == ["worst_case"]


def test_a_system_exports_its_argument_and_its_tables(cli, tmp_path):
    for name in ("argument.yaml", "argument.svg", "tables.xlsx"):
        assert cli("export", EXAMPLE, "-o", tmp_path / name).status == 0
    elements = load_yaml((tmp_path / "argument.yaml").read_text())
    linked = {
        name
        for each in elements.values()
        for key in ("supportedBy", "inContextOf")
        for name in each.get(key, ())
    }
    assert linked == set(elements) - {"G_top"}
    assert {"G_item1", "G_item2", "G_item3"} <= linked
    assert "G_item3" in (tmp_path / "argument.svg").read_text()
    assert "items" in openpyxl.load_workbook(tmp_path / "tables.xlsx").sheetnames
    refused = cli("export", EXAMPLE, "-o", tmp_path / "network.bif")
    assert (refused.status, "no network" in refused.err) == (2, True)
