"""Cases for which a figure or a sentence could claim more than the evidence allows."""

import pytest

import assurance
from assurance.report.sections.front_page import front_page
from assurance.report.sections.grounds import case_page_one
from assurance.report.sections.overturning import overturning
from assurance.studies.diff import compare

HEAD = "format: 1\nname: Test\nprior: {p_nf: 0.9, beta: [1, 1000]}\n"
CLAIM = "claims: [{survival: 0.5, over: 1000}]\n"
CARRIED = CLAIM + "versions: {v2: {carry_over: 0.5}}\n"


@pytest.fixture
def case(tmp_path):
    def write(text, *periods):
        if periods:
            text += "\nfleet: fleet.csv"
            rows = "\n".join(["period,flights,failures,version,planned", *periods])
            (tmp_path / "fleet.csv").write_text(rows, encoding="utf-8")
        (tmp_path / "case.yaml").write_text(HEAD + text, encoding="utf-8")
        return assurance.load_case(tmp_path / "case.yaml")

    return write


def page_one(case):
    found = assurance.assess(case)
    return str(front_page(found, case_page_one(found, [], overturning(found)), 0, "Title", "Subtitle"))


def test_nothing_is_carried_over_from_a_version_that_failed_afterwards(case):
    with pytest.raises(assurance.InputError, match="v1 failed in period 3, after v2 entered service"):
        case(CARRIED, "1,1e6,0,v1,no", "2,10,0,v2,no", "3,10,1,v1,no")


def test_inherited_demands_are_never_shown_as_the_versions_own(case):
    carried = case(CARRIED, "1,10,5,v1,no", "2,8000,0,v1,no", "3,100,0,v2,no")
    assessment = assurance.assess(carried)
    assert assessment.standing.demands == 4100
    assert "4,000 of them inherited" in " ".join(map(str, assessment.blocks()))
    assert "4,000 of them inherited" in page_one(carried)
    assert "Other versions have had 5 failures" in page_one(carried)


def test_the_failure_of_a_later_version_is_not_said_to_be_fixed(case):
    found = assurance.assess(case(CLAIM + "version: v1", "1,1e5,0,v1,no", "2,100,3,v2,no"))
    assert [each.rule for each in found.open_defeaters] == ["unfixed-failure.v2"]
    assert "version v1" in found.open_defeaters[0].text


def test_other_versions_that_fly_on_are_named(case):
    found = assurance.assess(case(CLAIM, "1,10,1,v1,no", "2,1e6,,v1,yes", "2,5,,v2,yes"))
    (warning,) = (each for each in found.remarks if each.id == "other-version-planned")
    assert "v1" in warning.text
    assert "faulty-version-planned.v1" in [each.rule for each in found.open_defeaters]


def test_an_illustrative_prior_of_another_version_keeps_its_mark(case):
    other = "versions: {v1: {prior: {p_nf: 0.99999, beta: [1, 1], illustrative: true}}}"
    found = case(CLAIM + other, "1,10,0,v1,no", "2,1000,,v2,yes")
    assert assurance.assess(found).illustrative == ("prior of version v1",)
    assert "on illustrative parameters" in page_one(found)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("claims: [{survival: 1e-20}]", "at least 1e-12"),
        ("claims: [{pfd: 0.1, confidence: 1e-20}]", "at least 1e-12"),
        ("unit: flights\nconversions: {demands: 0.001}", "would be ignored"),
        ("unit: flights\nconversions: {flight: 0.001}", "would be ignored"),
        ("unit: flights\nconversions: {hour: 0.1, hours: 5}", "twice"),
        (r'description: "\ud800"', "half of a character"),
    ],
)
def test_what_cannot_be_honoured_is_refused(case, text, cause):
    with pytest.raises(assurance.InputError, match=cause):
        case(text)


def test_a_character_escaped_as_json_does_is_read(case):
    assert case(r'description: "\ud83d\ude80"').stated.description == "\U0001f680"


def test_page_one_says_that_a_longer_future_is_worse(case):
    assert "0.1 over the type's whole life" in page_one(case(CLAIM, "1,1e6,0,v1,no", "2,5,,v1,yes"))


def test_a_diff_names_a_period_that_moved_to_another_version(case):
    old = case(CLAIM, "1,10,0,v1,no", "2,10,1,v2,no", "3,10,0,v2,no")
    new = case(CLAIM, "1,10,0,v1,no", "2,10,1,v1,no", "3,10,0,v2,no")
    (change,) = compare(old, new).changes
    assert (change.old, change.new) == ("2 (v2): 10, 1 failure", "2 (v1): 10, 1 failure")
