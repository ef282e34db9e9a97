from itertools import product

import numpy as np
import pytest

from assurance import InputError, assess, load_case
from assurance.case.variants import with_states
from assurance.network.inputs import OBJECTIVE_STATES
from assurance.studies.sensitivity import frontier
from assurance.studies.sensitivity.chain import Chain
from assurance.studies.sensitivity.cheapest import cheapest
from assurance.studies.sensitivity.frontier import undominated

GAPS = {"objectives": {"A-5.6": 40, "A-6.4": 25, "A-7.8": 30}, "independence": {"A-3.7": 15, "A-7.8": 8}}


@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_undominated_points_are_those_that_nothing_beats(dimensions):
    table = np.unique(np.random.default_rng(dimensions).integers(9, size=(200, 1 + dimensions)), axis=0)
    table = np.random.default_rng(0).permutation(table[table.sum(axis=1) >= 4 * dimensions]).astype(float)
    expected = [index for index, row in enumerate(table) if (table <= row).all(axis=1).sum() == 1]
    assert sorted(undominated(table[:, 0], table[:, 1:])) == expected


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_frontier_is_that_of_exhaustive_search(supported, seed):
    chain, random = Chain.of(supported), np.random.default_rng(seed)
    network, today, offers = chain.built.network, chain.built.states.copy(), {}
    for column in random.choice(len(today) - 2, 9, replace=False).tolist():
        today[column] = now = network.wiring.sizes[column] - 1 - (column < 71 and random.random() < 0.7)
        offers[column] = [
            (now, 0.0),
            *((state, float(random.integers(1, 40))) for state in range(min(now, 2))),
        ]
    rows = np.tile(today, (frontier.number_of_choices(offers), 1))
    choices = np.array(list(product(*offers.values())))
    rows[:, list(offers)], costs = choices[:, :, 0], choices[:, :, 1].sum(axis=1)
    doubts = network.evaluate_batch(rows).prior.doubt

    found = frontier.frontier(network, today, offers)
    ours = network.evaluate_batch(found.states).prior.doubt
    assert found.complete
    for budget in np.unique(costs):
        assert ours[found.costs <= budget].min() == pytest.approx(doubts[costs <= budget].min(), rel=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize(
    "claim", [{"survival": 0.97}, {"pfd": 1e-5, "confidence": 0.97}, {"survival": 0.995, "basis": "beta"}]
)
def test_the_cheapest_plans_are_those_of_exhaustive_search_through_assess(
    variant, write, reassess, holds, claim
):
    assessment = variant(level="C", claims=[claim])
    prices = {
        "objectives": {"A-5.6": 40, "A-6.4": 25, "A-7.8": 30},
        "indicators": {"novelty": {"low": 21}},
        "tests": {"cost": 17, "per": 6e4, "most": 2e5},
    }
    states = dict.fromkeys(prices["objectives"], "satisfied") | {"novelty": "low"}
    costs, tried = prices["objectives"] | {"novelty": 21}, []
    for *bought, lots in product(*[(False, True)] * 4, range(4)):
        chosen = [name for name, buy in zip(states, bought, strict=True) if buy]
        evidence = assessment.case.development.evidence
        changes = {
            name: states[name]
            + "_independently" * (name != "novelty" and evidence.compliance(name).independent)
            for name in chosen
        }
        after = reassess(assessment, changes, tests=6e4 * lots)
        tried.append((sum(map(costs.get, chosen)) + 17 * lots, after))

    study = cheapest(assessment, write(**prices))
    assert 0 < study.for_claims.purchase.cost == min(cost for cost, after in tried if holds(after))
    assert study.for_verdict.purchase.cost == min(
        cost for cost, after in tried if after.verdict == "supported"
    )
    assert (study.for_claims.proven, study.for_verdict.proven) == (True, True)
    for point in study.curve:
        least = min(after.worst_case.risk for cost, after in tried if cost <= point.cost)
        assert point.outcome.risk == pytest.approx(least, rel=1e-9)


def test_a_plan_from_nothing_is_proven_and_survives_assessment(write, reassess, agrees):
    keys = {"tests": [{"demands": 1e5, "failures": 0}], "horizon": 1e5, "claims": [{"survival": 0.95}]}
    assessment = assess(load_case(write("case", level="D", **keys)))
    tables = {f"A-{number}": 10 + 3 * number for number in range(1, 11)}
    study = cheapest(
        assessment, write(objectives=tables, independence=tables, tests={"cost": 1, "per": 2000})
    )
    for goal in (study.for_claims, study.for_verdict):
        plan = goal.purchase
        after = reassess(assessment, {each.item: each.after for each in plan.actions}, tests=plan.tests)
        agrees(plan.outcome, after)
        assert goal.proven
        assert plan.outcome.claims_hold
    assert after.verdict == "supported"


def test_tests_alone_have_their_closed_form(write):
    # The worst confidence is P / (P + (1 − P)(1 − pfd)^r).
    keys = {"prior": {"p_nf": 0.9, "beta": [1, 1000]}, "claims": [{"pfd": 1e-9, "confidence": 0.99}]}
    study = cheapest(assess(load_case(write("case", **keys))), write(tests={"cost": 2}))
    needed = np.ceil(np.log(0.9 / 99 / 0.1) / np.log1p(-1e-9))
    assert (study.for_verdict.purchase.tests, study.for_verdict.purchase.cost) == (needed, 2 * needed)


def test_a_limit_on_tests_is_not_passed_off_as_a_plan(with_gaps, write):
    study = cheapest(with_gaps, write(tests={"cost": 1, "most": 1000}))
    assert (study.for_claims.purchase, study.for_claims.proven) == (None, True)
    assert "has no price: A-3.7 (its independence), A-5.6, A-6.4, A-7.8" in study.for_verdict.reason
    assert study.curve[-1].tests == 1000


def test_no_number_of_tests_mends_a_void_bound(void, write):
    study = cheapest(void, write(tests={"cost": 1}))
    assert (study.for_claims.purchase.cost, study.for_verdict.purchase) == (0, None)
    assert "void" in study.for_verdict.reason


def test_a_search_that_was_cut_short_says_so(with_gaps, write, monkeypatch):
    monkeypatch.setattr(frontier, "MOST_IN_GROUP", 2)
    study = cheapest(with_gaps, write(**GAPS))
    assert study.for_claims.purchase.outcome.claims_hold
    assert not study.for_claims.proven
    assert "NOT proven optimal" in str(study)


def test_a_plan_holds_under_the_margin_of_its_own_evidence(variant, write, reassess, agrees):
    assessment = variant(uncertainty={"p_nf": "model"}, claims=[{"survival": 0.9}])
    prices = write(objectives={"A-5.6": 2}, tests={"cost": 1, "per": 1e5, "most": 6e5})
    plan = cheapest(assessment, prices).for_claims.purchase
    states = {each.item: each.after for each in plan.actions}
    agrees(plan.outcome, reassess(assessment, states, tests=plan.tests))
    assert reassess(assessment, states, tests=plan.tests - 1e5).claims[0].verdict == "not_supported"


def test_mending_a_failed_objective_warns_of_a_new_version(supported, write):
    states = Chain.of(supported).built.states.copy()
    states[supported.case.development.network.inputs.column["A-5.1"]] = OBJECTIVE_STATES.index("failed")
    prices = write(objectives={"A-5": 10, "A-5.1": 3}, independence={"A-5": 4})
    study = cheapest(assess(with_states(supported.case, states)), prices)
    assert study.for_verdict.purchase.cost == 7
    assert "If resolving A-5.1 changes the software" in study.warnings[-1]


def test_every_unknown_name_in_a_price_list_is_reported(with_gaps, write):
    prices = write(objectives={"A-5.66": 1}, indicators={"maturity": {"great": 1}, "sise": {"small": 1}})
    with pytest.raises(InputError) as error:
        cheapest(with_gaps, prices)
    assert [each.remedy for each in error.value.problems] == [
        "Did you mean 'A-5.6'?",
        "Choose from: high, medium, low.",
        "Did you mean 'size'?",
    ]
    assert "line 4" in error.value.problems[0].place


@pytest.mark.parametrize(
    ("prices", "message"),
    [
        ({"objectives": {"A-5.6": -1}}, "at least 0"),
        ({"objectives": {"A-5.6": "10.000"}}, "ambiguous"),
        ({"tests": {"cost": 0}}, "above 0"),
        ({"tests": {"cost": 1, "per": 10, "most": 5}}, "less than one lot"),
        ({"objectives": {"A-1.1": 5}}, "nothing that has a price"),
    ],
)
def test_a_bad_price_list_is_refused(with_gaps, write, prices, message):
    with pytest.raises(InputError, match=message):
        cheapest(with_gaps, write(**prices))
