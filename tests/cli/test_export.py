import json
from itertools import pairwise
from pathlib import Path

import pytest

from assurance import assess, load_case
from assurance.network.tables import grid_places

EXAMPLE = Path(__file__).parents[2] / "data" / "flight-control"


@pytest.fixture(scope="module")
def original():
    return assess(load_case(EXAMPLE))


def own_case(original, path, evidence):
    states = original.case.development.network.nodes()[-1].states
    bands = [0, *pairwise(original.evaluation.fault_size.edges)]
    network = {
        "file": path.name,
        "fault_free": {"node": "fault_free", "state": "yes"},
        "evidence": evidence,
        "pfd": {"node": "pfd", "states": dict(zip(states, bands, strict=True))},
    }
    path.with_name("case.yaml").write_text(json.dumps({"format": 1, "network": network}))
    return path.parent


def assert_same_prior(original, prior):
    assert prior.prior.p_nf == pytest.approx(original.evaluation.prior.p_nf, rel=1e-13)
    assert prior.prior.doubt == pytest.approx(original.evaluation.prior.doubt, rel=1e-12, abs=0)
    assert prior.fault_size.edges.tolist() == original.evaluation.fault_size.edges.tolist()
    assert prior.fault_size.weights == pytest.approx(original.evaluation.fault_size.weights, rel=1e-11, abs=0)
    assert prior.illustrative


@pytest.mark.parametrize("suffix", [".xdsl", ".net", ".bif", ".XMLBIF"])
def test_a_round_trip_gives_the_same_prior_and_stays_illustrative(cli, tmp_path, original, suffix):
    path = tmp_path / f"network{suffix}"
    assert cli("export", EXAMPLE, "-o", path).status == 0
    assert_same_prior(original, assess(load_case(own_case(original, path, {}))).derivation.prior.source)


def test_an_open_network_needs_every_input_observed(cli, tmp_path, original):
    cli("export", EXAMPLE, "--open", "-o", path := tmp_path / "open.net")
    built = original.case.development
    findings = built.network.findings(built.evidence)
    assert_same_prior(original, assess(load_case(own_case(original, path, findings))).derivation.prior.source)
    del findings["A_3_1"]
    run = cli("assess", own_case(original, path, findings))
    assert run.status == 2
    assert "not observed: A_3_1" in run.err


@pytest.mark.parametrize(("suffix", "tolerance"), [(".xml", 1e-12), (".net", 1e-6), (".bif", 1e-6)])
def test_a_plain_query_in_pyagrum_gives_the_doubt(cli, tmp_path, original, suffix, tolerance):
    import pyagrum

    cli("export", EXAMPLE, "-o", path := tmp_path / f"network{suffix}")
    network = pyagrum.loadBN(str(path.rename(path.with_suffix(suffix.replace("xml", "bifxml")))))
    engine = pyagrum.VariableElimination(network)
    assert engine.posterior("fault_free")[1] == pytest.approx(original.evaluation.prior.doubt, rel=tolerance)


def test_a_plain_query_of_xdsl_in_pgmpy_gives_p_nf(cli, tmp_path, original):
    from pgmpy.inference import VariableElimination
    from pgmpy.readwrite import XDSLReader

    cli("export", EXAMPLE, "-o", path := tmp_path / "network.xdsl")
    engine = VariableElimination(XDSLReader(str(path)).get_model())
    found = engine.query(["fault_free"], show_progress=False)
    assert found.get_value(fault_free="yes") == pytest.approx(original.evaluation.prior.p_nf, rel=1e-12)


def test_no_two_nodes_are_drawn_in_one_place(original):
    nodes = original.case.development.network.nodes()
    assert len(set(grid_places(nodes).values())) == len(nodes)


def test_refusals_write_nothing(cli, tmp_path, original):
    assert "Choose from: .xdsl" in cli("export", EXAMPLE, "-o", tmp_path / "network.dne").err
    cli("export", EXAMPLE, "-o", path := tmp_path / "network.net")
    case = own_case(original, path, {})
    assert "not overwritten" in cli("export", case, "-o", path).err
    assert "no network of objectives" in cli("export", case, "-o", tmp_path / "other.bif").err
    assert sorted(each.name for each in tmp_path.iterdir()) == ["case.yaml", "network.net"]
