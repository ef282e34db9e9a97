"""The versions that fly beside the one under assessment, in a case and in a system."""

import json
from itertools import product

import numpy as np
import pandas
import pytest

from assurance import assess, load_case
from assurance.studies.sensitivity.chain import Chain
from tests.assessment.cases import PRIOR, assessed, open_ids, stated
from tests.assessment.test_bodies import history, risk
from tests.assessment.test_bought import BOUGHT, bought
from tests.assessment.test_system import in_series

FIXED = {"id": "PR-1", "found_in": "v1", "fixed_in": "v2"}


def mixed(*rows, **keys):
    """Each row is a year, a version, its flights and its failures. None for the failures makes it planned."""
    periods = [
        {"period": year, "version": version, "flights": flights, "failures": failures}
        | {"planned": "yes" if failures is None else "no"}
        for year, version, flights, failures in rows
    ]
    return stated(fleet={"file": periods, "cumulative": False}, horizon=None, another_fault=0.65) | keys


FLOWN = ((2020, "v1", 1e6, 0), (2021, "v2", 1e6, 0))


def test_a_faulty_version_that_still_flies_blocks_the_case_and_voids_the_system():
    assert open_ids(bought("faulty-version-still-flies")) == ["faulty-version-planned.v1"]
    system = assess(load_case(BOUGHT / "faulty-version-still-flies/system.yaml"))
    assert (system.verdict, system.worst_case.risk) == ("not_supported", 1)


@pytest.mark.parametrize("year", [2022, 2030])
@pytest.mark.parametrize(
    ("flown", "faults"),
    [
        (FLOWN, [FIXED]),
        (((2020, "v1", 1e6, 1), FLOWN[1]), []),
        ((FLOWN[0], (2021, "v1b", 10, 0), FLOWN[1]), [FIXED | {"found_in": "v1b"}]),
    ],
    ids=["a fault", "a failure", "a fault that it may hold"],
)
def test_a_known_fault_in_any_planned_period_is_a_defeater_that_a_reason_resolves(year, flown, faults):
    case = mixed(*flown, (2022, "v2", 1000, None), (year, "v1", 10, None), faults=faults)
    blocked = assessed(case)
    assert open_ids(blocked) == ["faulty-version-planned.v1"]
    reason = {"id": blocked.defeaters[0].resolve_with, "status": "resolved", "resolution": "A crew procedure"}
    resolved = assessed(case | {"defeaters": [reason]})
    assert (resolved.verdict, resolved.worst_case.risk) == ("supported", blocked.worst_case.risk)


@pytest.mark.parametrize(("flights", "raised"), [(1e6, True), (1000, False)])
def test_another_version_must_meet_the_claim_over_its_own_demands(flights, raised):
    case = mixed(*FLOWN, (2022, "v1", flights, None), (2022, "v2", 1000, None), claims=[{"survival": 0.999}])
    assert (risk(0.99, 1e6, flights) > 0.001) == raised
    assert open_ids(assessed(case)) == (["other-version-falls-short.v1"] if raised else [])


@pytest.mark.parametrize(("over", "raised"), [(1000, False), (1001, True)])
def test_a_new_version_counts_only_within_the_horizon(over, raised):
    claims = [{"survival": 0.999, "over": over}]
    case = mixed(*FLOWN, (2022, "v2", 1000, None), (2023, "v3", 1e6, None), claims=claims)
    assert open_ids(assessed(case)) == (["other-version-falls-short.v3"] if raised else [])


def test_a_study_judges_the_other_version_in_each_scenario():
    case = mixed(*FLOWN, (2022, "v1", 1e6, None), (2022, "v2", 1000, None), claims=[{"survival": 0.999}])
    doubts = np.array([0.001, 0.003, 0.005, 0.01])
    outcomes = Chain.of(assessed(case)).run(values={"prior.doubt": doubts})
    expected = [risk(1 - doubt, 1e6, 1e6) <= 0.001 for doubt in doubts]
    assert (
        [outcomes[row].verdict == "supported" for row in range(4)] == expected == [True, True, False, False]
    )


def test_a_faulty_version_with_no_plan_is_taken_as_withdrawn_which_is_a_credit():
    last = (2021, "v1", 1e5, 0)
    assessment = assessed(mixed(*FLOWN, last, (2022, "v2", 1000, None), faults=[FIXED]))
    assert [(each.id, each.decisive) for each in assessment.credits] == [("withdrawn", True)]
    assert assessed(mixed(*FLOWN, (2022, "v2", 1000, None), faults=[FIXED])).credits == ()


@pytest.fixture
def system_risk(tmp_path):
    def of(item, horizon):
        pandas.DataFrame(item["fleet"]["file"]).to_csv(tmp_path / "fleet.csv", index=False)
        keys = item | {"format": 1, "fleet": item["fleet"] | {"file": "fleet.csv"}}
        (tmp_path / "a.yaml").write_text(json.dumps(keys))
        system = {"items": {"a": "a.yaml"}, "fails_if": "a", "horizon": horizon}
        return assess(load_case(system, folder=tmp_path)).worst_case.risk

    return of


def test_a_system_counts_each_planned_version_over_its_own_demands(system_risk):
    versions = {"v1": {"prior": PRIOR | {"p_nf": 0.9}}, "v2": {"fresh_start": "Written anew"}}
    item = mixed(*FLOWN, (2022, "v1", 3e4, None), (2022, "v2", 1e4, None), versions=versions)
    # Two periods of the last mix. The version under assessment is taken to have all of them.
    expected = in_series([0.1, 0.01], [(0.1, 1e6, 6e4), (0.01, 1e6, 8e4)])
    assert system_risk(item, 8e4) == pytest.approx(expected, rel=1e-9)


def test_versions_in_a_system_share_the_doubt_of_their_old_code(system_risk):
    item = mixed(
        *FLOWN, (2022, "v1", 3e4, None), (2022, "v2", 1e4, None), versions={"v2": {"no_new_fault": 0.9}}
    )
    # The change may hide a fault of the old code, so that keeps the flights of v1 only.
    expected = in_series([0.01, 0.1], [(0.01, 1e6, 4e4), (0.1, 1e6, 4e4)])
    assert system_risk(item, 4e4) == pytest.approx(expected, rel=1e-9)


def test_a_system_takes_the_worst_origins_of_an_item(system_risk):
    p_nfs, passes = [0.9, 0.99, 0.98, 0.99], [1_111_000, 111_000, 11_000, 1000]
    item = history(p_nfs, [1e6, 1e5, 1e4, 1e3], [(2, None), (3, None)], another_fault=0.1)
    item["fleet"] = {"file": item["fleet"]}
    bounds = []
    for origins in product(range(2), range(3)):
        doubts = [1 - p_nf * 0.9 ** origins.count(body) for body, p_nf in enumerate(p_nfs)]
        bounds.append(
            in_series(doubts, [(doubt, past, 100) for doubt, past in zip(doubts, passes, strict=True)])
        )
    assert system_risk(item, 100) == pytest.approx(max(bounds), rel=1e-9)
