"""Leaving out each expert by the short way, against pooling and assessing in full without them."""

import pytest

from assurance import assess, load_case, load_model, read_record
from assurance.case.variants import redeveloped
from assurance.elicitation import ElicitationRecord, Rule, calibrated, elicited_model, pool
from assurance.network.evaluation import Network
from assurance.shipped import shipped
from assurance.studies.agenda import level_for
from assurance.studies.panel_review import review_panel
from benchmarks.large_cases import write_panel

MODEL = load_model()
EARLIER = [{"name": "Before", "demands": 1e5, "failures": 1}]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rule", "uncertainty"),
    [
        (Rule(), {}),
        (Rule(), {"p_nf": "model"}),
        (Rule("log"), {"earlier_systems": EARLIER}),
        (Rule("pessimistic"), {"detection": 0.9}),
        (Rule(weights="item-optimised"), {}),
    ],
)
def test_each_outcome_is_that_of_the_model_that_the_others_would_write(rule, uncertainty):
    record = read_record(shipped("data") / "panel" / "synthetic.yaml")
    case = load_case(shipped("data") / "flight-control").changed(uncertainty=uncertainty)
    review = review_panel(pool(record, MODEL, rule), case)
    assert list(review.without) == list(record.experts)
    for name, outcome in review.without.items():
        written = calibrated(pool(record, MODEL, rule, name), "record", level_for(case))
        expected = assess(redeveloped(case, network=Network(written))).leading
        assert outcome.worst_case_risk == pytest.approx(expected.worst_case.risk, rel=1e-12)
        assert outcome.verdict == expected.verdict


def test_the_record_is_read_once_and_no_range_is_worked_out(tmp_path, monkeypatch):
    panel, calls = pool(read_record(write_panel(tmp_path / "record.yaml", 12)), MODEL), []
    for owner, name in ((ElicitationRecord, "standing"), (elicited_model, "quantiles_of")):
        own = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *given, own=own, name=name: calls.append(name) or own(*given))
    assert len(review_panel(panel).without) == 12
    assert calls == ["standing"]
