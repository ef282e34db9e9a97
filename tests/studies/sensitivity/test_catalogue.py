import pytest

from assurance import InputError, assess, load_case
from assurance.studies import sensitivity_study
from assurance.views import sensitivity_plot


@pytest.fixture
def stated(write):
    return lambda p_nf, **keys: assess(
        load_case(write(prior={"p_nf": p_nf, "beta": [1, 1000]}, horizon=100, **keys))
    )


@pytest.mark.parametrize(
    ("study", "options", "message"),
    [
        ("tornado", {"samples": 3}, "samples: the study 'tornado' does not use it"),
        ("uncertainty", {"sample": 30}, "Did you mean 'samples'"),
        ("uncertainty", {"samples": 30.5}, "whole number"),
        ("cheapest", {}, "costs: the study 'cheapest' needs it"),
    ],
)
def test_a_wrong_option_is_bad_input(with_gaps, study, options, message):
    with pytest.raises(InputError, match=message):
        sensitivity_study(with_gaps, study, **options)


def test_a_whole_number_may_be_a_float(with_gaps):
    study = sensitivity_study(with_gaps, "uncertainty", parameters="leak", samples=1e2)
    assert study.to_dict()["evaluations"] == 100


@pytest.mark.slow
def test_a_standard_study_says_where_its_plots_are(void):
    with pytest.raises(InputError, match="one of its parts"):
        sensitivity_plot(sensitivity_study(void))


@pytest.mark.parametrize("study", ["evidence", "unknowns", "tornado"])
def test_changes_that_move_nothing_are_not_ranked(variant, with_gaps, study):
    # A claim on the stated belief does not depend on the network.
    belief = {"goal": 1e-6, "confidence": 0.9, "floor": 1e-9}
    case = variant(belief=belief, claims=[{"pfd": 1e-4, "confidence": 0.99, "basis": "belief"}])
    (block,) = sensitivity_study(case, study, claim=1).findings()
    assert not block.rows
    assert "nothing to rank" in block.lines[-1]
    assert sensitivity_study(with_gaps, study).findings()[0].rows


@pytest.mark.parametrize("name", ["prior.doubt", "doubt_factor"])
def test_a_sweep_from_a_doubt_of_1_leaves_it(stated, name):
    rows = sensitivity_study(stated(0), "sweep", parameters=name, samples=3).rows()
    assert [row["doubt"] for row in rows] == pytest.approx([1 / 31, 1 / 2, 30 / 31])


def test_a_range_that_the_case_states_is_not_called_missing(variant):
    case = variant(
        uncertainty={"fault_size": {"low": 1e-6, "high": 0.1}}, claims=[{"survival": 0.9, "basis": "beta"}]
    )
    said = " ".join(sensitivity_study(case, "tornado", parameters="fault_size.shift").warnings)
    assert "the case's whole range" in said
    assert "No range is stated" not in said


def test_a_gap_that_lacks_only_a_price_for_independence_says_so(with_gaps, write):
    costs = write("costs", objectives={"A-7.8": 30})
    reason = sensitivity_study(with_gaps, "cheapest", costs=costs).to_dict()["for_verdict"]["reason"]
    assert reason.endswith("A-3.7 (its independence), A-5.6, A-6.4, A-7.8 (its independence)")


def test_a_sweep_of_a_belief_keeps_the_floor_under_the_goal(stated):
    claims = [{"pfd": 1e-4, "confidence": 0.99, "basis": "belief"}]
    case = stated(0.9, belief={"goal": 1e-6, "confidence": 0.9, "floor": 1e-6}, claims=claims)
    rows = sensitivity_study(case, "sweep", parameters="belief.goal", samples=3).rows()
    assert rows[1]["values"]["belief.goal"] == pytest.approx(2e-6)
    case = stated(0.9, belief={"goal": 1e-6, "confidence": 0.9, "floor": 1e-9}, claims=claims)
    spans = {"belief.goal": (1e-8, 1e-5), "belief.floor": (1e-10, 5e-7)}
    with pytest.raises(InputError, match="at or below the goal"):
        sensitivity_study(case, "sweep", parameters=spans, samples=2)
