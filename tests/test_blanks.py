"""A missing value of any kind is a blank: left out where that earns no credit, and refused where it would."""

from decimal import Decimal

import numpy as np
import pandas
import pytest
from pydantic import ValidationError

from assurance import InputError, assess, load_case
from assurance.elicitation import ElicitationRecord
from tests.assessment.cases import PRIOR, assessed, fleet, level_a, loaded, open_ids, stated

BLANKS = [
    None,
    float("nan"),
    np.float16("nan"),
    np.float32("nan"),
    np.longdouble("nan"),
    np.array(np.nan),
    np.datetime64("NaT", "s"),
    np.ma.masked,
    pandas.NA,
    pandas.NaT,
    Decimal("NaN"),
    Decimal("sNaN"),
    "",
    " \t\u00a0",
    "\u200b\ufeff",
    "\u3164\u2800\ufe0f",
]
each_blank = pytest.mark.parametrize("blank", BLANKS, ids=ascii)


@each_blank
def test_a_blank_sets_no_fault_aside_and_fixes_none(blank):
    fault = {"id": "PR-1"} | dict.fromkeys(("set_aside", "fixed_in", "failures", "cluster"), blank)
    for faults in ([fault], {"file": [fault]}):
        result = assessed(stated(faults=faults))
        assert (result.worst_case.risk, open_ids(result)) == (1, ["unfixed-fault.PR-1"])


@pytest.mark.parametrize("blank", [None, float("nan"), pandas.NA, pandas.NaT], ids=str)
def test_a_blank_that_was_turned_into_text_sets_no_fault_aside(blank):
    result = assessed(stated(faults=[{"id": "PR-1", "set_aside": str(blank)}]))
    assert open_ids(result) == ["unfixed-fault.PR-1"]


@pytest.mark.parametrize("blank", ["", "~", "null", "Null", "NULL", ".nan", ".NaN", ".NAN", "' '"])
def test_yamls_blanks_set_no_fault_aside(tmp_path, blank):
    text = f"format: 1\nprior: {{p_nf: 0.99, beta: [1, 9]}}\nfaults:\n  - id: PR-1\n    set_aside: {blank}\n"
    (tmp_path / "case.yaml").write_text(text)
    assert open_ids(assess(load_case(tmp_path))) == ["unfixed-fault.PR-1"]


@each_blank
def test_a_blank_is_no_source_reason_or_evidence(blank):
    assert "on a prior with no source" in assess(loaded(stated()).changed(prior={"source": blank})).qualifiers
    case = level_a(required={"A-3.1": {"mark": "-", "reason": blank}})
    case["process"] |= {"team_experience": {"state": "high", "evidence": blank}, "maturity": blank}
    result = assessed(case)
    assert open_ids(result) == ["eased-without-reason"]
    assert "indicators-without-evidence" in [each.id for each in result.credits]
    assert any("least favourable: maturity" in text for text in result.warnings)


@each_blank
@pytest.mark.filterwarnings("ignore:.*converting a masked element")
@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (lambda blank: {"tests": [{"demands": 10, "failures": blank}]}, r"tests\[1\].failures.*blank"),
        (lambda blank: {"faults": [{"id": blank}]}, r"faults\[1\].id.*blank"),
        (lambda blank: {"prior": PRIOR | {"illustrative": blank}}, "prior.illustrative.*blank"),
        (lambda blank: {"uncertainty": {"detection": blank}}, "detection.*blank"),
        (
            lambda blank: {"defeaters": [{"text": "A doubt", "status": "resolved", "resolution": blank}]},
            "say how under 'resolution'",
        ),
    ],
)
def test_a_blank_is_refused_where_a_value_is_needed(blank, keys, message):
    with pytest.raises(InputError, match=message):
        loaded(stated(**keys(blank)))


@pytest.mark.parametrize("key", ["unprobed", "another_fault", "horizon", "faults", "defeaters", "model"])
def test_nan_removes_nothing_that_counts_against_a_case(key):
    with pytest.raises(InputError, match=key):
        loaded(stated()).changed(**{key: float("nan")})


@each_blank
def test_a_blank_argues_for_no_redundancy(tmp_path, blank):
    for name in "ab":
        (tmp_path / f"{name}.yaml").write_text(f"format: 1\nname: {name}\nprior: {{p_nf: 0.9, beta: [1, 9]}}")

    def system(credit):
        gate = {"all": ["a", "b"], "credit": credit}
        keys = {"items": {"a": "a.yaml", "b": "b.yaml"}, "fails_if": gate, "horizon": 10}
        return load_case(keys, folder=tmp_path)

    assert system(blank).stated.fails_if.credit is None
    with pytest.raises(InputError, match="reason"):
        system({"reason": blank, "common_cause": 0})


@each_blank
def test_a_blank_withdraws_no_answer_and_names_no_expert(blank):
    answer = {"expert": "A", "question": "leak", "low": 0.1, "best": 0.2, "high": 0.3, "time": "2025-01-31"}
    record = ElicitationRecord(format=1, answers=[answer | {"withdrawn": blank, "of": blank}])
    assert record == ElicitationRecord(format=1, answers=[answer])
    with pytest.raises(ValidationError, match="expert"):
        ElicitationRecord(format=1, answers=[answer | {"expert": blank}])


@pytest.mark.parametrize("text", ["nan", "Nan", "0", "None", " a ", "नि", "-"])
def test_text_stays_text(text):
    assert loaded(stated(name=text)).name == text


@pytest.mark.parametrize("dtypes", [lambda frame: frame, pandas.DataFrame.convert_dtypes])
@pytest.mark.parametrize("flown", [False, True])
def test_the_records_of_a_frame_give_what_the_same_rows_give(dtypes, flown):
    rows = {
        "tests": [
            {"name": "Rig", "version": 1, "demands": 500, "failures": 1, "factor": 0.5},
            {"name": "Bench", "version": 2, "demands": 900, "failures": 0},
            {"demands": 20, "failures": 0},
        ],
        "faults": [
            {"id": 7, "found_in": 1, "fixed_in": 2, "failures": 1},
            {"id": 8, "found_in": 2},
            {"id": 9, "found_in": 1, "set_aside": "A fault of the rig"},
        ],
    }
    case = stated(version=2)
    if flown:
        case["fleet"] = [{"period": 2023 + n, "version": 1 + n, "flights": 99, "failures": 0} for n in (0, 1)]
        rows["faults"][1]["period"] = 2024
    records = {key: dtypes(pandas.DataFrame(each)).to_dict("records") for key, each in rows.items()}
    result = assessed(case | records)
    assert result.to_dict() == assessed(case | rows).to_dict()
    assert (result.case.record.versions, open_ids(result)) == (("1", "2"), ["unfixed-fault.8"])


def test_a_version_that_is_called_2_point_0_keeps_its_name():
    periods = fleet(("1.0", 100, 0), ("2.0", 100, 0))
    case = loaded(stated(fleet=periods, faults=[{"id": "PR-1", "found_in": 1.0, "fixed_in": 2.0}]))
    assert case.record.faults[0].stated.fixed_in == "2.0"


def test_a_campaign_does_not_count_twice_under_2_and_2_point_0():
    tests = [{"name": "Rig", "version": version, "demands": 10, "failures": 0} for version in (2, 2.0)]
    with pytest.raises(InputError, match="would count twice"):
        loaded(stated(tests=tests))
