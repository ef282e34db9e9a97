"""Cases that release 1.0.0 supported against their evidence. `bought/` has one of each kind."""

import shutil
from pathlib import Path

import pytest

from assurance import assess, load_case
from tests.assessment.cases import open_ids
from tests.yaml_text import dump_yaml, load_yaml

BOUGHT = Path(__file__).parent / "bought"
RAISED = {
    "record-refutes-prior": "record-refutes-prior.beta",
    "unresolved-failures": "unfixed-failure",
    "all-waived": "eased-without-reason",
    "counted-twice": "counted-twice.Flight-test",
    "flown-in-the-future": "future-evidence",
    "absent-but-partial": "absent-in-progress.parameter_data",
    "untested-profile": "untested-use",
    "eight-failed-versions": "unfixed-failure.v8",
}


def bought(name):
    return assess(load_case(BOUGHT / name))


@pytest.mark.slow
@pytest.mark.parametrize(("name", "defeater"), RAISED.items())
def test_a_defeater_blocks_until_the_lines_that_are_printed_resolve_it(cli, tmp_path, name, defeater):
    case = shutil.copytree(BOUGHT / name, tmp_path / name) / "case.yaml"
    before = cli("assess", case)
    assert before.out.startswith("NOT SUPPORTED")
    assert defeater in open_ids(bought(name))
    lines = [line for line in before.out.splitlines() if line.strip().startswith("- {id:")]
    pasted = [each | {"resolution": "Agreed in <review> 7"} for each in load_yaml("\n".join(lines))]
    case.write_text(case.read_text() + dump_yaml({"defeaters": pasted}))
    after = cli("assess", case, "--json").json
    assert {each["rule"]: each["open"] for each in after["defeaters"]} == dict.fromkeys(
        open_ids(bought(name)), False
    )
    cli("report", case, "--no-sample", "-o", tmp_path / "report.html")
    page_one = (tmp_path / "report.html").read_text().partition("</section>")[0]
    assert "Agreed in &lt;review&gt; 7" in page_one


def test_a_filter_that_hides_failures_is_a_decisive_credit():
    assessment = bought("filter-hides-failures")
    (credit,) = assessment.credits
    assert (assessment.verdict, credit.decisive, credit.risk_without) == ("supported", True, 1)
    assert "3 failures" in credit.text
    assert "hanging on 1 credit" in "".join(str(assessment).splitlines()[:3])


@pytest.mark.parametrize(("name", "least"), [("tail-of-a-factor", 1.1e-5), ("tail-of-p-nf", 9.0e-4)])
def test_the_tail_of_an_uncertain_input_counts(name, least):
    (claim,) = bought(name).claims
    assert claim.risk >= least
    assert not claim.met


@pytest.mark.parametrize(
    ("name", "most"),
    [("never-tested", 0.5), ("earlier-systems-failed", 0.33), ("eight-failed-versions", 0.001)],
)
def test_p_nf_follows_the_evidence(name, most):
    assessment = bought(name)
    assert assessment.standing.prior.p_nf < most
    assert not any(claim.met for claim in assessment.claims)


def test_deleting_rows_does_not_help():
    whole, less = bought("withheld-evidence"), bought("withheld-evidence/without")
    assert less.claims[0].risk >= whole.claims[0].risk
    assert less.verdict == "not_supported"


def test_use_that_was_never_tested_has_the_prior_doubt_as_its_risk():
    assessment = bought("untested-profile")
    assert assessment.worst_case.risk == pytest.approx(assessment.standing.prior.doubt)


def test_a_monitor_cannot_escape_shared_doubt_unless_the_case_argues_it():
    case = load_case(BOUGHT / "shared-doubt")
    assert assess(case).to_dict()["methods"]["monitor"]["system_pfd"] == pytest.approx(1.5e-7, rel=0.05)
    argued = assess(case.changed(methods={"monitor": {"not_shared": "Its requirements are independent"}}))
    assert argued.to_dict()["methods"]["monitor"]["system_pfd"] < 1e-8
    credit = next(each for each in argued.credits if each.id == "doubt-not-shared")
    assert credit.risk_without == pytest.approx(1.5e-7, rel=0.05)


def test_a_sliver_of_a_horizon_is_shown_with_the_period_that_breaks_the_claim():
    assessment = bought("sliver-horizon")
    breach = assessment.outlook.first_over_limit
    assert assessment.verdict == "supported"
    assert 90 < breach.risk / breach.limit < 100
    assert assessment.outlook.schedule >= breach.risk
    assert f"Planned period {breach.period} would break claim 1" in str(assessment).partition("\n\n")[0]
