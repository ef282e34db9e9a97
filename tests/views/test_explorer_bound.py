"""The page on an elicited case, against `assess`: one p_nf, never a better one, and the same mark."""

import random

import pytest

from assurance import assess
from assurance.case.variants import redeveloped
from assurance.network.evaluation import Network
from assurance.network.evidence import Evidence
from tests.assessment.cases import MODEL, fleet, level_a, loaded, side_by_side
from tests.assessment.test_elicited_only import DOUBTS, at_level, complete, judged
from tests.assessment.test_headline import BEST, FLOWN, elicited, some_answers
from tests.views.explorer_page import keyed, number, read, show, suppose
from tests.views.test_explorer_figures import FAILED_SYSTEM, SIZED, random_changes, with_evidence

pytestmark = [pytest.mark.browser, pytest.mark.slow]

MARK = "on illustrative parameters"
SIZE_RANGE = {"fault_size": {"low": 1e-5, "high": 1e-2}}
SOFT = {"team_experience": {"chances": {"high": 0.2, "medium": 0.3, "low": 0.5}}}


def answered(seed, **keys):
    return judged(loaded(level_a(tests=FLOWN) | BEST | keys), *some_answers(random.Random(seed)))


def with_ranges(seed, **keys):
    """Each answer has a range that is as wide as the shipped model's."""
    case = answered(seed, **keys)
    model, ranged = case.development.network.model, {}
    for name, each in model.parameters.items():
        usual = MODEL.parameters[name]
        if each.origin == "elicited" and usual.low:
            ratio = each.value / usual.value
            ends = {"low": usual.low * ratio, "high": min(usual.high * ratio, max(usual.high, 0.9))}
            ranged[name] = each.model_copy(update=ends)
    return redeveloped(case, network=Network(model.with_numbers(ranged)))


CASES = {
    "answers with ranges, and an uncertain p_nf": lambda: with_ranges(5, uncertainty={"p_nf": "model"}),
    "few answers with ranges, and a system that failed": lambda: with_ranges(
        1, uncertainty={"earlier_systems": [FAILED_SYSTEM]}
    ),
    "the core answers": elicited,
    "most answers": lambda: answered(5),
    "nearly every answer, and soft evidence": lambda: answered(0, process=BEST["process"] | SOFT),
    "fault sizes": lambda: answered(5, claims=SIZED),
    "bands with a range, on the core answers": lambda: elicited(claims=SIZED[1:2], uncertainty=SIZE_RANGE),
    "ranges for p_nf and the fault size": lambda: with_ranges(
        5, tests=[FLOWN[0] | {"demands": 300}], claims=SIZED[:1], uncertainty=SIZE_RANGE | {"p_nf": "model"}
    ),
    "a fault in a cluster": lambda: answered(
        0,
        tests=None,
        fleet=fleet(("v1", 1e4, 0), ("v2", 1e4, 0)),
        faults=[{"id": "PR-1", "found_in": "v1", "fixed_in": "v2", "cluster": "source_code"}],
    ),
    "doubts judged for a level": lambda: complete(at_level("C", tests=FLOWN)),
    "a fleet and a rate": lambda: answered(
        9,
        scope="fleet",
        tests=None,
        fleet=side_by_side({"v1": 1e6}, {"v2": 1e5}, {"v1": 300, "v2": 900, "planned": True}),
        versions={"v2": {"no_new_fault": 0.99}},
        horizon=None,
        unprobed=0.01,
        claims=[{"survival": 0.999}, {"rate": 2e-7, "unless": 4e-4}],
    ),
}


def changed(case, states):
    """With soft evidence kept, unless its indicator is changed."""
    evidence = with_evidence(case, states).development.evidence
    soft = {name: each for name, each in case.development.evidence.chances.items() if name not in states}
    return redeveloped(
        case, evidence=Evidence(evidence.objectives, evidence.indicators | soft, evidence.absent)
    )


@pytest.mark.parametrize("name", CASES)
def test_the_page_follows_the_headline_on_random_evidence_from_the_cautious_side(page, tmp_path, name):
    case = CASES[name]()
    show(page, case, tmp_path)
    for seed in range(8):
        states = random_changes(case, seed)
        states = {key: state for key, state in states.items() if state != "absent" or not case.record.faults}
        if not states:
            continue
        shown, found = suppose(page, states), assess(changed(case, states))
        headline, summed = found.leading, found.elicited_only.summed.prior.source.clusters
        for cluster, doubt in found.clusters.items():
            assert shown["bars"][f"{cluster}:faulty"][0] == pytest.approx(
                max(doubt, summed[cluster]), rel=1e-10
            )
        doubt = headline.standing.prior.doubt
        assert doubt * (1 - 1e-12) <= 1 - number(shown["p_nf"]) <= 1.03 * doubt
        assert shown["bars"]["fault_free:p_nf"][1] == shown["p_nf"]
        assert headline.risk <= number(shown["risk"]) <= 1.03 * headline.risk
        for index, claim in enumerate(headline.claims):
            if claim.rate:
                figures = zip(claim.rate, (shown[f"claim {index}"], shown[f"unprobed {index}"]), strict=True)
                assert all(exact <= number(text) <= 1.03 * exact for exact, text in figures)
            else:
                assert claim.risk * (1 - 1e-9) <= 1 - number(shown[f"claim {index}"]) <= 1.15 * claim.risk
        assert (MARK in shown["qualifiers"]) == bool(headline.illustrative)
        assert found.verdict == "supported" or shown["verdict"] != "✓ SUPPORTED"
        if all(abs(each.risk / each.claim.limit - 1) > 0.15 for each in headline.claims):
            assert shown["verdict"][2:] == found.verdict.replace("_", " ").upper()


def test_failed_coverage_improves_no_figure_and_says_what_is_missing(page, tmp_path):
    show(page, elicited(), tmp_path)
    saved, shown = read(page), suppose(page, {"A-7.5": "failed"})
    assert (saved["saved p_nf"], MARK in saved["qualifiers"]) == ("0.993", False)
    assert 0.9929 < number(shown["p_nf"]) <= 0.993
    assert all(
        shown["bars"][key][0] >= bar[0] for key, bar in saved["bars"].items() if key.endswith("faulty")
    )
    assert MARK in shown["qualifiers"]
    assert "No answer yet for catch." in shown["notes"]


def test_every_p_nf_on_the_page_is_the_headlines(page, tmp_path):
    show(page, elicited(), tmp_path)
    keyed(page, "node:source_code").click()
    assert page.locator(".bx-current td").nth(1).inner_text() == "0.993"
    assert str(assess(elicited()).standing.prior) not in page.locator(".bx-explorer").inner_text()
    keyed(page, "set:A-5.1:partial").click()
    assert page.locator(".bx-current td").nth(1).inner_text() == read(page)["p_nf"]


def test_a_sum_that_reaches_1_gives_no_credit(page, tmp_path):
    case = judged(loaded(level_a()), [*DOUBTS, "known_fault"], {"known_fault": 0.6})
    states = {"A-3.3": "failed", "A-5.1": "failed"}
    show(page, case, tmp_path)
    shown = suppose(page, states)
    assert assess(with_evidence(case, states)).leading.risk == 1
    assert (shown["p_nf"], shown["risk"], shown["met"]) == ("0", "1", [False])


def test_each_figure_of_a_rate_claim_is_marked_by_itself(page, tmp_path):
    case = loaded(level_a(tests=FLOWN, unprobed=0.1, claims=[{"rate": 1e-4, "unless": 1.2e-3}]))
    show(page, case, tmp_path)
    suppose(page, {"A-5.1": "open"})
    doubt = assess(with_evidence(case, {"A-5.1": "open"})).standing.prior.doubt
    assert 1 <= number(read(page)["unprobed 0"]) / (0.1 * doubt / (1 - 0.9 * doubt)) < 1.03
    figures = ("saved claim 0", "saved unprobed 0", "claim 0", "unprobed 0")
    marks = [page.locator(f'[data-figure="{each}"] .bx-met').inner_text() for each in figures]
    assert marks == ["✓ met", "✓ met", "✓ met", "✕ not met"]
