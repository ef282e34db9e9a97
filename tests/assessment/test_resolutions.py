"""A resolution answers the facts that it was written for."""

from copy import deepcopy

import pytest

from assurance import assess, load_case
from tests.assessment.cases import PRIOR, assessed, fleet, level_a, open_ids, stated
from tests.assessment.test_bought import bought


def reasons(assessment, key="resolve_with"):
    return [
        {"id": each[key], "status": "resolved", "resolution": "Agreed"}
        for each in assessment.to_dict()["defeaters"]
    ]


def failing(case, row):
    case = deepcopy(case)
    case["fleet"][row]["failures"] += 1
    return case


def system(name, failures):
    return {"name": name, "demands": 1e3, "failures": failures}


def earlier(*systems):
    uncertainty = {"p_nf": {"low": 0.9899, "high": 0.9901}, "earlier_systems": list(systems)}
    return stated(fleet=fleet(("v1", 1e6, 0)), uncertainty=uncertainty)


CHANGES = {name: {"no_new_fault": 0.999} for name in ("v2", "v3", "v4")}
FOUR = fleet(("v1", 1e6, 0), ("v2", 1e6, 1), ("v3", 1e6, 0), ("v4", 1e6, 0))
CHANGED = stated(fleet=FOUR, versions=CHANGES, another_fault=0.65)
NEW_FAULT = {"id": "PR-9", "introduced_in": "v3", "found_in": "v3", "fixed_in": "v4"}
REFUTED = stated(
    prior=PRIOR | {"beta": [1, 1e9]}, fleet=fleet(("v1", 1e3, 2)), claims=[{"survival": 0.5, "basis": "beta"}]
)
UNREAD = stated(fleet=[row | {"Resets": int(row["period"] == "P1")} for row in fleet(*[("v1", 1e6, 0)] * 6)])
MORE_UNREAD = stated(fleet=[row | {"Resets": 2 * row["Resets"]} for row in UNREAD["fleet"]])
NEWS = {
    "another change fails": ("changes-failed", CHANGED, failing(CHANGED, 2)),
    "the same change fails again": ("changes-failed", CHANGED, failing(CHANGED, 1)),
    "a change brings a fault": ("changes-failed", CHANGED, CHANGED | {"faults": [NEW_FAULT]}),
    "another version fails": ("versions-failed", stated(fleet=FOUR), failing(stated(fleet=FOUR), 2)),
    "a second failure": ("unfixed-failure.v2", level_a(fleet=FOUR), failing(level_a(fleet=FOUR), 1)),
    "another system fails": (
        "earlier-systems-failed",
        earlier(system("A", 1)),
        earlier(system("A", 1), system("B", 1)),
    ),
    "the prior fits still less": ("record-refutes-prior.beta", REFUTED, failing(REFUTED, 0)),
    "an unread count grows": ("uncounted-column.fleet.Resets", UNREAD, MORE_UNREAD),
}


@pytest.mark.slow
@pytest.mark.parametrize(("rule", "before", "after"), NEWS.values(), ids=NEWS)
def test_bad_news_opens_a_defeater_again_and_clean_service_does_not(rule, before, after):
    assert open_ids(assessed(before)) == [rule]
    answered = {"defeaters": reasons(assessed(before))}
    last = before["fleet"][-1]
    longer = before | {"fleet": [*before["fleet"], last | {"period": "Later", "flights": 7, "failures": 0}]}
    for case in (before, longer):
        assert open_ids(assessed(case | answered)) == []
    reopened = assessed(after | answered)
    assert open_ids(reopened) == [rule]
    assert not any(name.startswith("nothing-to-resolve") for name in reopened.to_dict()["warning_ids"])
    again = answered["defeaters"] + reasons(reopened, "id")
    assert open_ids(assessed(after | {"defeaters": again})) == []


def test_an_id_of_release_1_2_answers_the_first_event_only():
    answered = {"defeaters": [{"id": "changes-failed", "status": "resolved", "resolution": "Rushed"}]}
    assert open_ids(assessed(CHANGED | answered)) == []
    assert open_ids(assessed(failing(CHANGED, 2) | answered)) == ["changes-failed"]
    assert (open_ids(bought("old-resolution")), bought("old-resolution").verdict) == (
        ["changes-failed"],
        "not_supported",
    )


def test_a_reason_about_one_file_does_not_answer_for_another(tmp_path):
    def citing(name, **keys):
        assumption = {"text": "Reviewed", "evidence": f"{name} sha256:{'0' * 64}"}
        return assess(load_case(stated(assumptions=[assumption], **keys), folder=tmp_path))

    answered = reasons(citing("a.txt"))
    assert open_ids(citing("a.txt", defeaters=answered)) == []
    assert open_ids(citing("b.txt", defeaters=answered)) == ["evidence-not-found"]
    (tmp_path / "a.txt").write_text("Edited")
    answered = reasons(citing("a.txt"))
    assert open_ids(citing("a.txt", defeaters=answered)) == []
    (tmp_path / "a.txt").write_text("Edited again")
    assert open_ids(citing("a.txt", defeaters=answered)) == ["evidence-changed.a.txt"]
