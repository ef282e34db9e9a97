"""The figure that rests on no illustrative value, against the network itself with all else drawn at random."""

import numpy as np
import pytest

from assurance import assess
from assurance.case.variants import redeveloped, with_states
from assurance.network.bound import SummedBound
from assurance.network.bridge import check_against_pgmpy
from assurance.network.evaluation import Network
from assurance.network.inputs import compliant
from assurance.network.parameters import Answer, Parameter, kind_of
from assurance.studies import compare
from assurance.studies.sensitivity.chain import Chain
from assurance.studies.sensitivity.one_at_a_time import flips
from tests.assessment.cases import MODEL, fleet, generated, indicators, level_a, loaded, objectives, open_ids

DOUBTS = [f"doubt.{name}" for name in (*MODEL.clusters, "argument")]
SAID = {"origin": "elicited", "by": "A, B", "date": "2025-01-31", "rationale": "A test"}


def judged(case, names, values=None, **fields):
    """The case with these questions answered: by `values`, or else as the shipped model has them."""
    model, numbers = case.development.network.model, {}
    for question in names:
        name, _, level = question.partition("@")
        if name == "fault_size":
            numbers[name] = model.fault_size.model_copy(update=SAID)
        else:
            value = (values or {}).get(name) or MODEL.parameters[name].value
            numbers[name] = Parameter(value=value, level=level, **SAID | fields)
    return redeveloped(case, network=Network(model.with_numbers(numbers)))


def complete(case, **given):
    return judged(case, assess(case).elicited_only.missing, **given)


def anything(name, draw, size=None):
    """From all that a parameter may be, and often from very near either limit."""
    kind = kind_of(name)
    reach = np.where(draw.random(size) < 0.5, 3.0, 9.0)
    return kind.from_scale(draw.uniform(-reach, reach, size))


def at_level(level, **keys):
    rows = [
        {"objective": name, "status": "satisfied", "independent": "yes" if row.independent else "no"}
        for name, row in compliant(MODEL, level).objectives.items()
    ]
    return loaded(level_a(**keys) | {"level": level, "objectives": rows} | keys)


def test_a_case_like_the_reference_needs_the_seven_doubts_and_gets_their_sum():
    case = loaded(level_a(tests=[{"demands": 1e4, "failures": 0}]))
    before = assess(case).to_dict()["elicited_only"]
    assert (before["p_nf"], before["risk"], before["verdict"]) == (None, None, None)
    assert sorted(before["missing"]) == sorted(DOUBTS)
    assert before["missing"][:2] == ["doubt.argument", "doubt.high_level_requirements"]
    assert assess(judged(case, DOUBTS[1:])).to_dict()["elicited_only"]["risk"] is None

    after = assess(judged(case, DOUBTS, dict.fromkeys(DOUBTS, 0.002))).to_dict()["elicited_only"]
    root = 0.986**0.5  # with r = n, survival is 2√P / (1 + √P)
    assert (after["p_nf"], after["risk"]) == pytest.approx((0.986, (1 - root) / (1 + root)), rel=1e-12)
    assert (after["verdict"], after["missing"], after["experts"]) == ("supported", [], 2)


@pytest.mark.parametrize("level", "BCD")
@pytest.mark.parametrize(
    ("state", "most"), [(lambda each: each.typical, 7), (lambda each: [*each.states][-1], 15)]
)
def test_a_compliant_case_of_a_lower_level_needs_few_questions(level, state, most):
    case = at_level(level, **indicators(state))
    missing = assess(case).elicited_only.missing
    assert (len(missing), f"doubt.architecture@{level}" in missing) == (most, True)
    assert assess(judged(case, missing)).leading.illustrative == ()


def test_answers_about_every_objective_met_do_not_stand_for_a_lower_level():
    found = assess(judged(at_level("C"), DOUBTS))
    assert sorted(found.elicited_only.missing) == sorted(f"{name}@C" for name in DOUBTS[:-1])
    assert found.leading is found
    assert "needs answers to 6 questions" in str(found)


@pytest.mark.parametrize("level", "BCD")
def test_the_network_gives_back_the_doubts_that_were_judged_for_a_level(level):
    built = complete(at_level(level), values=dict.fromkeys(DOUBTS, 0.03)).development
    assert list(built.network.evaluate(built.evidence).clusters.values()) == pytest.approx(
        [0.03] * 7, rel=1e-9
    )
    check_against_pgmpy(built.network, compliant(MODEL, "D"), frozenset())


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_no_value_of_the_other_parameters_gives_more_doubt(seed):
    draw = np.random.default_rng(seed)
    levels = draw.choice(["", "", "B", "C"], len(MODEL.clusters)) if seed % 2 else [""] * len(MODEL.clusters)
    numbers = {
        name: MODEL.parameters[name].model_copy(update={"level": str(level)})
        for name, level in zip(DOUBTS, levels, strict=False)
    }
    network = Network(MODEL.with_numbers(numbers))
    states = network.inputs.encode(compliant(MODEL, draw.choice(list("AABC"))))
    for column in draw.choice(len(states), draw.choice([0, 1, 1, 2, 4, 12]), replace=False):
        states[column] = draw.integers(network.wiring.sizes[column])
    found = frozenset(["architecture"] * (seed % 7 == 0))
    bound = SummedBound(network.wiring, states, network.wiring.levels, bool(found))
    known = [*bound.needed, *(name for name in bound.optional if draw.random() < 0.6)]
    fixed = {
        name: float(kind_of(name).from_scale(kind_of(name).to_scale(network.values[name]) + draw.normal()))
        for name in known
    }
    others = {name: anything(name, draw, 400) for name in MODEL.parameter_names() if name not in known}
    drawn, most = network.evaluate_batch(states, fixed | others, found), bound.clusters(fixed)
    for name, doubts in drawn.clusters.items():
        assert np.max(doubts) <= most[name] * (1 + 1e-9), name
    assert np.max(drawn.prior.doubt) <= sum(most.values()) * (1 + 1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(0, 36, 3))
def test_no_value_of_the_other_parameters_gives_any_claim_more_risk(seed):
    case, draw = complete(loaded(generated(seed))), np.random.default_rng(seed)
    own = assess(case).leading
    assert own.is_elicited_only
    for _ in range(4):
        model = case.development.network.model
        numbers = {
            name: Parameter(value=float(anything(name, draw)), origin="illustrative", rationale="Drawn")
            for name in model.illustrative
        }
        other = assess(redeveloped(case, network=Network(model.with_numbers(numbers))))
        assert [each.risk for each in other.leading.claims] == [each.risk for each in own.claims]
        assert other.worst_case.risk <= own.worst_case.risk * (1 + 1e-9)
        for network, bound in zip(other.claims, own.claims, strict=True):
            assert network.risk <= bound.risk * (1 + 1e-9), network.claim


def test_a_shortfall_adds_its_cautious_term():
    case = loaded(
        level_a()
        | {"objectives": objectives({"A-3.3": "partial"})}
        | {"difficulty": {"size": "large", "novelty": "low", "concurrency": "low"}}
    )
    own = assess(case).elicited_only
    assert (sorted(own.missing), own.optional) == (
        sorted([*DOUBTS, "omission.A-3.3", "effect.difficulty"]),
        ["weight.size"],
    )
    values = dict.fromkeys(DOUBTS, 0.001) | {
        "omission.A-3.3": 0.01,
        "effect.difficulty": 3,
        "weight.size": 0.25,
    }
    plain, tripled = 6 * 0.001 + 0.01, 6 * (1 - 0.999**3) + (1 - 0.99**3)
    for names, doubt in ((own.missing, tripled), (values, 0.75 * plain + 0.25 * tripled)):
        assert assess(judged(case, names, values)).leading.standing.prior.doubt == pytest.approx(
            doubt + 0.001, rel=1e-12
        )


@pytest.mark.parametrize(
    ("keys", "more"),
    [
        ({"claims": [{"survival": 0.9, "basis": "beta"}]}, ["fault_size", "weak_tests.shift"]),
        ({"fleet": fleet(("v1", 100, 1), ("v2", 100, 0))}, ["another_fault"]),
        ({"fleet": fleet(("v1", 100, 1), ("v2", 100, 0)), "another_fault": 0.7}, []),
        (
            {
                "fleet": fleet(("v1", 9, 0), ("v2", 9, 0)),
                "versions": {"v1": {"prior": {"p_nf": 0.9, "beta": [1, 9], "illustrative": True}}},
            },
            ["prior of version v1"],
        ),
    ],
)
def test_whatever_else_the_verdict_uses_is_needed_too(keys, more):
    assert assess(judged(loaded(level_a(**keys)), DOUBTS)).elicited_only.missing == more


def test_illustrative_values_cannot_carry_a_verdict_that_the_experts_do_not():
    best = level_a(claims=[{"survival": 0.992}]) | indicators(lambda each: next(iter(each.states)))
    found = assess(judged(loaded(best), DOUBTS))
    assert (found.claims[0].met, found.leading.claims[0].met) == (True, False)
    assert (found.verdict, found.leading.verdict, open_ids(found)) == (
        "not_supported",
        "not_supported",
        ["short-on-elicited-values"],
    )
    assert str(found).startswith("NOT SUPPORTED")
    assert "2 experts" in found.leading.qualifiers[0]


def test_a_study_gives_no_margin_to_a_claim_that_fails_on_elicited_values():
    best = level_a(claims=[{"survival": 0.992}]) | indicators(lambda each: next(iter(each.states)))
    study = flips(assess(judged(loaded(best), DOUBTS)), ["doubt.argument"])
    # With no record the risk is the doubt, and the bound on that is the sum of the seven doubts.
    summed = sum(MODEL.parameters[name].value for name in DOUBTS)
    assert study.verdict_factor.nearest == pytest.approx(0.008 / summed, rel=0.01)
    assert study.verdict_factor.nearest < 1 < study.factor.nearest
    assert "NOT MET" in study.blocks()[0].lines[0]


@pytest.mark.slow
def test_studies_and_comparisons_give_the_verdict_that_an_assessment_would():
    names = [name for name in MODEL.parameters if name.startswith(("doubt.", "catch.", "effect."))]
    case = judged(loaded(level_a(claims=[{"survival": 0.98}])), names)
    built, chain = case.development, Chain.of(assess(case))
    rows = np.tile(built.states, (3, 1))
    rows[1:, built.network.inputs.column["maturity"]] = 2, 0
    found = [assess(with_states(case, row)) for row in rows]
    assert [(each.claims[0].met, each.verdict == "supported") for each in found] == [
        (True, True),
        (True, False),
        (True, True),
    ]
    assert [chain.run(rows)[place].verdict for place in range(3)] == [each.verdict for each in found]
    # The doubts add up to 0.0103, and the limit is 0.02. The network itself overlaps them a little.
    varied = chain.run(values={"doubt.argument": [0.0136, 0.01375]})
    assert [(varied[place].claims_hold, varied[place].verdict) for place in range(2)] == [
        (True, "supported"),
        (True, "not_supported"),
    ]
    assert compare(case, with_states(case, rows[1])).new.worst_case_risk == found[1].leading.worst_case.risk


def test_with_every_value_judged_the_figure_is_the_networks_own():
    found = assess(judged(loaded(level_a()), MODEL.parameter_names()))
    assert found.leading.is_elicited_only
    assert found.leading.worst_case.risk == found.worst_case.risk


@pytest.mark.parametrize(
    ("weights", "pool", "words"),
    [
        ([1], "linear pool, equal weights", "on the judgement of one person alone"),
        ([1, 0, 0], "linear pool, Cooke's global-optimised weights", "on the judgement of one person alone"),
        ([1, 1e-6, 1e-6], "linear pool, stated weights", "on the judgement of one person alone"),
        ([1, 0, 0], "the most pessimistic expert", "on the judgement of 3 experts"),
        ([0, 0, 1], "recorded consensus", "on the judgement of 2 experts"),
    ],
)
def test_the_headline_counts_only_experts_who_have_a_voice(weights, pool, words):
    experts = [
        Answer(name=str(n), weight=weight, low=1e-4, best=1e-3, high=1e-2) for n, weight in enumerate(weights)
    ]
    found = assess(judged(loaded(level_a()), DOUBTS, experts=experts, pool=pool))
    assert found.leading.qualifiers == [words, "with no record of the answers"]


def test_a_stated_prior_has_no_such_figure():
    case = generated(1)
    found = assess(loaded(case)).to_dict()["elicited_only"]
    assert (found["risk"], found["missing"]) == (None, [])
