"""The tornado, sweeps and flips."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from assurance import InputError, assess, load_case
from assurance.assessment.prior import BasePrior
from assurance.network.evaluation import Network
from assurance.studies.sensitivity.one_at_a_time import flips, tornado
from assurance.studies.sensitivity.sweep import sweep


def test_tornado_bars_end_at_the_stated_points(with_gaps, reassess, agrees):
    bars, parameters = tornado(with_gaps).bars, with_gaps.evaluation.model.parameters
    assert {each.parameter: (each.low, each.high) for each in bars} == {
        name: (each.low, each.high) for name, each in parameters.items()
    }
    assert bars[0].swing == max(each.swing for each in bars)
    for bar in bars[:40:4]:
        agrees(bar.at_low, reassess(with_gaps, parameters={bar.parameter: bar.low}))
        agrees(bar.at_high, reassess(with_gaps, parameters={bar.parameter: bar.high}))


def test_a_parameter_without_a_range_is_named_as_left_out(supported):
    built = supported.case.development
    model = built.network.model
    fixed = model.parameters["doubt.argument"].model_copy(update={"low": None, "high": None})
    network = Network(model.model_copy(update={"parameters": model.parameters | {"doubt.argument": fixed}}))
    study = tornado(assess(replace(supported.case, development=replace(built, network=network))))
    assert "so the spread is understated: doubt.argument, unprobed." in study.warnings[-1]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["supported", "with_gaps"])
def test_the_claims_hold_at_a_flip_and_as_it_is_shown_but_not_beyond(name, request, reassess, holds):
    assessment = request.getfixturevalue(name)
    found = [each for each in flips(assessment).flips if each.nearest is not None]
    assert found
    for flip in found:
        own, today = flip.judgement, holds(assessment)
        toward_failing = 1 if (flip.nearest > own.value) == today else -1
        shown = float(re.search(r"[\d.]+(e-?\d+)?", flip.text(today))[0])
        assert shown == pytest.approx(flip.nearest, rel=0.01)
        for value, expected in (
            (flip.nearest * (1 - 1e-10 * toward_failing), True),
            (shown, True),
            (flip.nearest * (1 + 1e-7 * toward_failing), False),
        ):
            assert holds(reassess(assessment, parameters={own.name: value})) == expected, own.name


def test_where_no_flip_is_reported_there_is_none_on_a_finer_grid(with_gaps):
    study = flips(with_gaps)
    unflipped = [each.judgement for each in study.flips if each.nearest is None]
    assert len(unflipped) > 50
    for each in unflipped:
        values = each.kind.from_scale(np.linspace(-20, 20, 333))
        assert not study.chain.run(values={each.name: values}).claims_hold.any(), each.name


@pytest.mark.parametrize(("p_nf", "survival"), [(0.9, 0.95), (0.9, 0.99), (0.999999999, 0.9999999999999)])
def test_the_doubt_factor_has_its_closed_form(write, p_nf, survival):
    # For large r = n the worst survival is 2√P / (1 + √P), so the claim needs √P = s / (2 − s).
    keys = {"tests": [{"demands": 1e9, "failures": 0}], "claims": [{"survival": survival, "over": 1e9}]}
    assessment = assess(load_case(write(prior={"p_nf": p_nf, "beta": [1, 1000]}, **keys)))
    allowed = 4 * assessment.claims[0].claim.limit / (2 - survival) ** 2
    found = flips(assessment).to_dict()
    assert found["doubt_factor"] == pytest.approx(allowed / assessment.standing.prior.doubt, rel=1e-8)
    assert found["rows"][0]["flips_above" if survival == 0.95 else "flips_below"] == pytest.approx(
        allowed, rel=1e-8, abs=0
    )


def test_all_cluster_doubts_may_grow_by_the_factor(supported, reassess, holds):
    factor, parameters = flips(supported, ["leak"]).factor.nearest, supported.evaluation.model.parameters
    for scale, expected in ((1, True), (1.02, False)):
        grown = {name: each.value * factor * scale for name, each in parameters.items() if "doubt." in name}
        assert holds(reassess(supported, parameters=grown)) == expected


def test_the_fault_size_is_a_judgement_only_for_a_claim_on_the_beta_prior(variant, supported):
    with pytest.raises(InputError, match="no figure of this case rests on"):
        flips(supported, ["fault_size.shift"])
    keys = {"tests": [{"demands": 1e3, "failures": 0}], "horizon": 1e3}
    claim = {"survival": 1 - 0.5 * variant(**keys).posterior_risk, "basis": "beta"}
    assessment = variant(**keys, claims=[claim])
    (flip,) = flips(assessment, ["fault_size.shift"]).flips
    evaluation, claim = assessment.evaluation, assessment.claims[0].claim
    standing = assessment.derivation.standing(
        BasePrior(evaluation.prior, tuple(each.shifted(flip.nearest) for each in evaluation.sizes))
    )
    assert standing.risk(claim) == pytest.approx(claim.limit, rel=1e-8)


def test_a_stated_belief_is_a_judgement(write):
    keys = {
        "prior": {"p_nf": 0.5, "beta": [1, 1000]},
        "tests": [{"demands": 1e4, "failures": 0}],
        "belief": {"goal": 1e-6, "confidence": 0.99, "floor": 1e-9},
        "claims": [{"pfd": 1e-4, "confidence": 0.95, "basis": "belief"}],
    }
    (flip,) = flips(assess(load_case(write(**keys))), ["belief.confidence"]).flips
    # Zhao et al.: θ·L(goal) / (θ·L(goal) + (1 − θ)·L(pfd)) = 0.95.
    odds = 19 * math.exp(1e4 * (math.log1p(-1e-4) - math.log1p(-1e-6)))
    assert (flip.below, flip.above) == (pytest.approx(odds / (1 + odds)), None)


def test_a_one_way_sweep_finds_the_flip(supported, reassess, agrees):
    study = sweep(supported, {"doubt.argument": (1e-3, 0.1)}, samples=5)
    rows = study.rows()
    assert [rows[0]["values"], rows[-1]["values"]] == [{"doubt.argument": 1e-3}, {"doubt.argument": 0.1}]
    for index, row in enumerate(rows):
        agrees(study.outcomes[index], reassess(supported, parameters=row["values"]))
    (point,) = study.to_dict()["boundary"]
    assert reassess(supported, parameters=point).claims[0].risk == pytest.approx(0.004, rel=1e-9)
    assert "The claims hold up to" in str(study)


def test_the_boundary_of_a_two_way_sweep_is_where_the_claim_is_just_met(with_gaps, reassess, agrees):
    study = sweep(with_gaps, ["omission.A-5.6", "loss.partial"], samples=5)
    agrees(study.outcomes[7], reassess(with_gaps, parameters=study.rows()[7]["values"]))
    assert ((study.excess <= 0).ravel() == study.outcomes.claims_hold).all()
    boundary = study.to_dict()["boundary"]
    assert len(boundary) >= 5
    for point in boundary:
        assert 0.01 * (1 - 1e-9) < reassess(with_gaps, parameters=point).worst_case.risk <= 0.01 + 1e-16


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        (["doubt.argumnt"], "Did you mean 'doubt.argument'"),
        (["leak", "leak"], "named twice"),
        ([], "one or two"),
        ({"leak": (0.5, 0.1)}, "must rise"),
        ({"leak": (0.5, 1)}, "below 1"),
    ],
)
def test_a_bad_sweep_is_refused(supported, parameters, message):
    with pytest.raises(InputError, match=message):
        sweep(supported, parameters)


def test_flips_claims_no_more_than_its_search_found(with_gaps):
    study = flips(with_gaps)
    unflipped = [each.judgement.name for each in study.flips if each.nearest is None]
    for each, said in (
        (study, "found no such value"),
        (flips(with_gaps, unflipped), "found none"),
    ):
        text = " ".join(line for line in each.findings()[0].lines if not line.startswith("The verdict"))
        assert said in text
        assert "a bounded search in steps" in text
        assert "any value" not in text
