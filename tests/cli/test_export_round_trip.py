"""A case that is exported and read back never looks safer than it is, even after another tool has saved the file."""

import json
from pathlib import Path

import pandas
import pytest

from assurance import assess, load_case
from tests.assessment.cases import assessed, level_a, objectives, open_ids

SUFFIXES = [".xml", ".bif", ".net", ".xdsl"]
TWO = {"version": "2", "tests": [{"version": name, "demands": 100, "failures": 0} for name in "12"]}
CHANGED = TWO | {"versions": {"2": {"no_new_fault": 0.5}}}
UNFIXED = {"faults": [{"id": "PR-1", "cluster": "source_code"}]}
FAILED = {"tests": [{"demands": 100, "failures": 1}]}


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def export(cli):
    def run(keys, name="net.xml", *options):
        case = level_a() | keys
        pandas.DataFrame(case["objectives"]).to_csv("objectives.csv", index=False)
        Path("case.yaml").write_text(json.dumps({"format": 1, **case, "objectives": "objectives.csv"}))
        assert cli("export", "case.yaml", "-o", name, *options).status == 0
        return assess(load_case("case.yaml"))

    return run


def back(name="net.xml", node="fault_free", evidence=None, **keys):
    network = {"file": name, "fault_free": {"node": node, "state": "yes"}, "evidence": evidence or {}}
    network |= {"beta": [1, 1000], "source": "Exported"}
    return assessed({"network": network, "horizon": 1000, "claims": [{"survival": 0.4}]} | keys)


def p_nf(assessment):
    return assessment.to_dict()["prior"]["p_nf"]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_known_fault_comes_back(export, suffix):
    export(UNFIXED, f"net{suffix}")
    result = back(f"net{suffix}")
    assert (p_nf(result), open_ids(result)) == (0, ["exported-defeater.UNFIXED_FAULT_PR_1"])
    assert result.worst_case.risk == 1


@pytest.mark.parametrize(
    "keys",
    [
        CHANGED,
        TWO | {"faults": [{"id": "PR-1", "found_in": "1", "fixed_in": "2", "cluster": "source_code"}]},
        {"uncertainty": {"p_nf": "model"}},
    ],
    ids=["a change", "a fixed fault", "ranges"],
)
def test_the_cases_own_p_nf_comes_back(export, keys):
    original, result = export(keys), back()
    assert p_nf(result) == pytest.approx(p_nf(original), rel=1e-12)
    assert p_nf(result) < p_nf(assessed(level_a()))
    assert not result.open_defeaters


def test_an_open_network_keeps_the_change(export):
    built = export(CHANGED, "net.xml", "--open").case.development
    result = back(evidence=built.network.findings(built.evidence))
    assert p_nf(result) == pytest.approx(0.5 * p_nf(assessed(level_a())), rel=1e-12)


def test_a_failure_comes_back_though_its_defeater_was_resolved(export):
    reason = {"id": "unfixed-failure", "status": "resolved", "resolution": "A crew procedure"}
    assert not export(FAILED | {"defeaters": [reason]}).open_defeaters
    result = back()
    assert (p_nf(result), open_ids(result)) == (0, ["exported-failures"])


def test_the_record_cannot_be_asked_around(export):
    export(CHANGED)
    assert open_ids(back(evidence={"case__record": "clean"})) == ["exported-record"]
    assert open_ids(back(node="fault_free__by_development")) == ["exported-record"]


def test_the_unprobed_share_must_be_stated_again(export):
    export({"unprobed": 1 / 3})
    assert "'unprobed: 0.333333'" in back().open_defeaters[0].text
    assert open_ids(back(unprobed=0.33)) == ["exported-unprobed"]
    assert back(unprobed=0.333333).verdict == "supported"


def test_a_range_for_the_fault_size_blocks_only_a_claim_that_uses_the_size(export):
    export({"uncertainty": {"fault_size": {"low": 1e-7, "high": 0.1}}})
    assert not open_ids(back())
    assert open_ids(back(claims=[{"survival": 0.9, "basis": "beta"}])) == ["exported-fault-size"]


def test_a_reason_resolves_only_what_it_could_resolve_in_the_case(export):
    doubts = [{"id": name, "text": "A doubt"} for name in ("шум", "сон")]
    export({"objectives": objectives({"A-3.1": "partial"}), "defeaters": doubts})
    raised = open_ids(back())
    reasons = [{"id": name, "status": "resolved", "resolution": "Reviewed"} for name in raised]
    assert (len(raised), open_ids(back(defeaters=reasons))) == (3, ["exported-defeater.GAP_A_3_1"])


def test_a_case_with_nothing_to_add_gets_no_node(export):
    export({"tests": [{"demands": 100, "failures": 0}]})
    assert "case__" not in Path("net.xml").read_text()


def saved_by_pyagrum(name):
    import pyagrum

    pyagrum.saveBN(pyagrum.loadBN(name), "saved.net")
    return "saved.net"


def saved_by_pgmpy(name):
    from pgmpy.readwrite import BIFReader, XDSLReader, XMLBIFReader, XMLBIFWriter

    reader = {".bif": BIFReader, ".xdsl": XDSLReader, ".xml": XMLBIFReader}[Path(name).suffix]
    Path("saved.xml").write_text(str(XMLBIFWriter(reader(name).get_model())))
    return "saved.xml"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("net.net", saved_by_pyagrum),
        ("net.bif", saved_by_pyagrum),
        ("net.xml", saved_by_pgmpy),
        ("net.xdsl", saved_by_pgmpy),
        ("net.bif", saved_by_pgmpy),
    ],
)
def test_all_survives_another_tool(export, name, save):
    export(CHANGED | {"unprobed": 0.1, "defeaters": [{"id": "variable", "text": "A doubt"}]}, name)
    result = back(saved := save(name))
    # pyAgrum keeps six digits of each number.
    assert p_nf(result) == pytest.approx(0.5 * p_nf(assessed(level_a())), rel=1e-4)
    assert open_ids(result) == ["exported-defeater.VARIABLE", "exported-unprobed"]
    assert open_ids(back(saved, unprobed=0.1)) == ["exported-defeater.VARIABLE"]
