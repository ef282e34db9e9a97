"""Each answer is put back into an assessment of a case that holds it."""

import math

import pytest

import assurance
from assurance.assessment.future.projection import Projection
from assurance.errors import InputError
from assurance.inference.claims import SurvivalClaim
from assurance.inference.period import Period
from assurance.inference.standing import Standing
from assurance.shipped import shipped
from assurance.studies.planning.calendar_time import periods_in_a_year, periods_to_fly
from assurance.studies.planning.plan import plan
from assurance.views.growth_chart import plan_plot

BASES = ["worst_case", "beta"]
EQUAL = 2 * math.sqrt(0.9) / (1 + math.sqrt(0.9))  # survival for r = n, in closed form


@pytest.fixture
def assessed(tmp_path):
    def assess(*claims, p_nf=0.9, demands=1e4, failures=0, fleet=None, more="", beta=1000):
        text = f"format: 1\nprior: {{p_nf: {p_nf!r}, beta: [0.5, {beta}]}}\n{more}\nhorizon: 1\n"
        text += f"tests: [{{demands: {demands:.17e}, failures: {failures}}}]\nclaims: [{', '.join(claims)}]\n"
        if fleet:
            (tmp_path / "fleet.csv").write_text(fleet)
            text += "fleet: fleet.csv\n"
        (tmp_path / "case.yaml").write_text(text)
        return assurance.assess(assurance.load_case(tmp_path))

    return assess


def survival(level, over, basis):
    return f"{{survival: {level!r}, over: {over:.17e}, basis: {basis}}}"


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize("claim", ["survival: 0.99, over: 1e5", "pfd: 1e-5, confidence: 0.99"])
def test_the_demands_and_the_p_nf_needed_are_just_enough(assessed, claim, basis):
    claim = f"{{{claim}, basis: {basis}}}"
    (need,) = plan(assessed(claim)).needs
    more, doubt = need.more_demands[basis].value, need.largest_doubt[basis].value
    assert assessed(claim, demands=1e4 + more).verdict == "supported"
    assert assessed(claim, demands=1e4 + more - 1).verdict == "not_supported"
    assert assessed(claim, p_nf=1 - doubt * (1 - 1e-9)).verdict == "supported"
    assert assessed(claim, p_nf=1 - doubt * (1 + 1e-9)).verdict == "not_supported"


def test_closed_forms(assessed):
    found = plan(assessed("{pfd: 1e-5, confidence: 0.99}", f"{{survival: {EQUAL}, over: 1e4}}"))
    assert found.needs[0].more_demands["worst_case"].value == math.ceil(
        math.log(9 / 99) / math.log1p(-1e-5) - 1e4
    )
    assert found.needs[1].largest_doubt["worst_case"].value == pytest.approx(0.1, rel=1e-9)
    assert found.reach["worst_case"].demands.value == pytest.approx(1e4, rel=1e-9)
    sizes = [step.exposure for step in found.growth["worst_case"].steps]
    assert sizes == pytest.approx([1e4 * 2**step for step in range(6)], rel=2e-4)


@pytest.mark.parametrize("basis", BASES)
def test_reach_and_growth_are_as_large_as_they_may_be(assessed, basis):
    found = plan(assessed(), confidence=0.995, periods=3)
    reach = found.reach[basis].demands.value
    assert assessed(survival(0.995, reach, basis)).verdict == "supported"
    assert assessed(survival(0.995, reach * (1 + 1e-9), basis)).verdict == "not_supported"
    flown = 0
    assert len(found.growth[basis].steps) == 3
    for step in found.growth[basis].steps:
        assert assessed(survival(0.995, step.exposure, basis), demands=1e4 + flown).verdict == "supported"
        assert (
            assessed(survival(0.995, step.exposure + 1, basis), demands=1e4 + flown).verdict
            == "not_supported"
        )
        flown += step.exposure
        assert step.cumulative_risk == assessed(survival(0.995, flown, basis)).claims[0].risk


def test_unlimited_and_unreachable(assessed):
    easy = plan(assessed("{survival: 0.9, over: 1e9}"))
    assert [each.demands.status for each in easy.reach.values()] == ["unlimited"] * 2
    assert (easy.growth["worst_case"].end.status, easy.needs[0].more_demands["worst_case"].value) == (
        "unlimited",
        0,
    )
    failed = plan(assessed("{survival: 0.9, over: 1e5}", "{survival: 0.9, over: 1}", failures=1))
    need = failed.needs[0]
    assert [need.more_demands[basis].status for basis in BASES] == ["unreachable", "found"]
    assert [need.largest_doubt[basis].status for basis in BASES] == ["unreachable"] * 2
    assert failed.needs[1].largest_doubt["beta"].status == "unlimited"
    assert failed.reach["worst_case"].demands.status == "unreachable"
    assert plan(assessed(demands=0)).reach["worst_case"].demands.status == "unreachable"


def test_no_search_returns_its_cap(assessed):
    (need,) = plan(assessed("{pfd: 1e-40, confidence: 0.99}")).needs
    assert (need.more_demands["worst_case"].status, need.more_demands["worst_case"].value) == (
        "out_of_range",
        None,
    )


def test_the_published_mileages_under_a_stated_belief(assessed):
    belief = "belief: {goal: 1.09e-10, confidence: 0.9, floor: 1e-15}"
    clean = plan(
        assessed("{pfd: 1.09e-8, confidence: 0.95}", "{pfd: 1e-10, confidence: 0.95}", demands=0, more=belief)
    )
    assert clean.needs[0].more_demands["belief"].value == 69_244_222
    assert clean.needs[1].more_demands["belief"].status == "unreachable"
    failed = plan(assessed("{pfd: 4.12e-9, confidence: 0.95}", demands=1, failures=1, more=belief))
    assert failed.needs[0].more_demands["belief"].value == pytest.approx(3.878e9, abs=5e5)


FLEET = "period,flights,failures,planned\n2030-01,2000,,yes\n2030-02,9000,,yes\n2030-03,90000,,yes\n2030-04,1e5,,yes\n"


def test_a_schedule_outruns_the_evidence_where_the_assessment_says(assessed):
    assessment = assessed(fleet=FLEET)
    found = plan(assessment, confidence=EQUAL)
    path = found.schedule["worst_case"]
    assert path.first_over_limit == "2030-03"
    assert [step.risk for step in path.steps] == pytest.approx(
        [each.worst_case_risk for each in assessment.fleet]
    )
    assert path.steps[-1].cumulative_risk == pytest.approx(assessment.fleet[-1].cumulative_risk)
    # r must equal n = 90,000 by then, and would be 21,000.
    assert found.demands_before_schedule["worst_case"].value == pytest.approx(69_000, abs=1)
    assert found.reach["worst_case"].periods == pytest.approx(1 + 8 / 9)
    assert found.reach["worst_case"].years == pytest.approx((1 + 8 / 9) / 12)


def test_a_failure_a_grounding_and_a_fix(assessed):
    setback = plan(
        assessed(fleet=FLEET), confidence=EQUAL, failure_in="2030-01", retest=500, fixed_p_nf=0.8
    ).setback
    assert (setback.grounded, setback.lost_exposure) == (("2030-02",), 9000)
    fixed = assessed(
        p_nf=0.8, demands=500, fleet="period,flights,failures,planned\n3,90000,,yes\n4,1e5,,yes\n"
    )
    resumed = setback.resumed["worst_case"]
    assert [step.risk for step in resumed.steps] == pytest.approx(
        [each.worst_case_risk for each in fixed.fleet]
    )
    unfixed = assessed(survival(0.9, 9000, "beta"), demands=12000, failures=1)
    assert setback.unfixed_beta_risk == pytest.approx(unfixed.claims[0].risk)
    same = plan(assessed(fleet=FLEET), confidence=EQUAL, failure_in=1, retest=500).setback
    assert same.retest_needed["worst_case"].value == pytest.approx(90_000, abs=1)


@pytest.mark.parametrize(
    ("labels", "per_year"),
    [
        ("2020 2021", 1),
        ("2020-Q1", 4),
        ("2020-02", 12),
        ("2020-01-01 2020-02-01", 12),
        ("2020-01-01", None),
        ("1 2", None),
    ],
)
def test_the_length_of_a_period(labels, per_year):
    assert periods_in_a_year([Period(label, 1) for label in labels.split()]) == per_year


def test_time_goes_on_at_the_last_rate():
    assert [periods_to_fly(70, [10, 20]), periods_to_fly(70, [10, 0]), periods_to_fly(70, [])] == [
        4,
        None,
        None,
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"confidence": 1}, "confidence: .*below 1"),
        ({"aircraft": [1, 2]}, "needs a utilisation"),
        ({"failure_in": 1}, "no schedule"),
        ({"aircraft": [1], "utilisation": 5, "failure_in": 2}, "not a scheduled period"),
    ],
)
def test_bad_options(assessed, options, message):
    with pytest.raises(InputError, match=message):
        plan(assessed(), **options)


def test_the_command_reads_a_schedule(cli, assessed, tmp_path):
    assessed()
    (tmp_path / "s.csv").write_text("Year;Aircraft;Utilization\n2030;10;\n2031;40;600,5\n")
    arguments = ("plan", tmp_path, "--schedule", tmp_path / "s.csv", "--confidence", "95%")
    steps = cli(*arguments, "--utilisation", "1,000", "--json").json["schedule"]["worst_case"]["steps"]
    assert [step["exposure"] for step in steps] == [10_000, 24_020]
    assert steps[0]["risk"] == pytest.approx(1 - EQUAL)
    assert "no utilisation" in cli(*arguments).err
    assert "without --failure-in" in cli("plan", tmp_path, "--retest", "5").err


@pytest.mark.slow
@pytest.mark.parametrize("example", ["flight-control", "a320", "waymo"])
def test_the_examples_show_cumulative_risk_beside_each_period(example):
    found = plan(assurance.assess(assurance.load_case(shipped("data") / example)), periods=2)
    tables = [block.header for block in found.blocks() if block.rows and block.header[0] == "Period"]
    assert tables
    assert all("Cumulative" in header for header in tables)
    assert plan_plot(found).to_bytes().startswith(b"\x89PNG")


def test_the_plot_rings_a_period_that_is_under_the_fastest_growth_but_over_the_limit(assessed):
    # At this confidence a period may be as large as the record before it: 1e4 and then 2e4 at the fastest.
    found = plan(assessed(), confidence=EQUAL, aircraft=[1, 15], utilisation=1000, periods=2)
    (rings,) = plan_plot(found).axes[0].collections
    assert rings.get_offsets().tolist() == [[2, 15000]]


@pytest.mark.slow
@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize("more", ["", "unprobed: 0.01", "uncertainty: {detection: 0.5}"])
def test_a_schedule_in_batches_is_the_schedule_period_by_period(assessed, basis, more):
    view = Projection(assessed(demands=30, more=more, beta=2).standing, basis)
    sizes = [0.0, 3.5, 900.25, 40.0, 2e5, 1e4, 3e6 + 0.5, 5.0]
    schedule = [Period(str(number), size) for number, size in enumerate(sizes)]
    pairs = [(sum(sizes[:number]), size) for number, size in enumerate(sizes)]
    # Imperfect tests are too few for the Beta posterior at first, and not by the end.
    assert [view.today.after(flown).conjugate for flown in (0, sum(sizes))] == ["detection" not in more, True]
    risks = [view.today.after(flown).risk_over(size, basis) for flown, size in pairs]
    assert [step.risk for step in view.follow(schedule, 0.99).steps] == pytest.approx(risks, rel=1e-11, abs=0)
    needs = [view.demands_needed(SurvivalClaim(0.99, size)).value - flown for flown, size in pairs]
    assert view.demands_before(schedule, 0.99).value == math.ceil(max(needs))


def test_a_long_schedule_is_not_searched_period_by_period(assessed, monkeypatch):
    view, calls, risk_over = Projection(assessed().standing, "worst_case"), [], Standing.risk_over
    monkeypatch.setattr(Standing, "risk_over", lambda *given: calls.append(1) or risk_over(*given))
    schedule = [Period(str(number), 1000 * 1.01**number) for number in range(2000)]
    view.follow(schedule, 0.9999)
    assert view.demands_before(schedule, 0.9999).value > 0
    assert len(calls) < len(schedule) / 2
