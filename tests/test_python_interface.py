"""A researcher's way in: dicts and DataFrames, with no file."""

import json
import math
import pickle

import networkx as nx
import pandas as pd
import pytest

import assurance
from assurance import InputError, assess, load_case, posterior, studies, worst_case

EQUAL = 1 - 2 * math.sqrt(0.9) / (1 + math.sqrt(0.9))  # the risk for r = n, in closed form
FLEET = {"period": [2023, 2024, 2025], "flights": [4000, 6000, 10000], "failures": [0, 0, None]}


@pytest.fixture
def case():
    fleet = pd.DataFrame(FLEET | {"planned": [False, False, True]})
    prior = {"p_nf": 0.9, "beta": [1, 1000], "source": "panel"}
    return load_case({"prior": prior, "fleet": fleet, "claims": [{"survival": 0.97}]})


@pytest.fixture(scope="module")
def example():
    return assess(load_case(assurance.example_path("a320")))


def test_a_case_needs_no_file(case):
    found = assess(pickle.loads(pickle.dumps(case)))
    assert (found.worst_case.risk, found.verdict, found.files) == (pytest.approx(EQUAL), "supported", ())
    assert found.to_frame("fleet")["past"].tolist() == [0, 4000, 10000]


def test_a_changed_copy_leaves_the_case_as_it_is(case):
    changed = case.changed(prior={"p_nf": 0.25}, claims=None)
    assert assess(changed).worst_case.survival == pytest.approx(2 / 3)
    assert (changed.stated.prior.source, changed.stated.claims, case.stated.prior.p_nf) == ("panel", (), 0.9)
    with pytest.raises(InputError, match=r"case in memory \(horizn\).*Did you mean 'horizon'"):
        case.changed(horizn=5)
    with pytest.raises(InputError, match="outside this range"):
        case.changed(uncertainty={"p_nf": {"low": 0.1, "high": 0.2}})


def test_later_edits_of_a_frame_do_not_reach_the_case():
    fleet = pd.DataFrame(FLEET).head(2)
    case = load_case({"prior": {"p_nf": 0.9, "beta": [1, 1]}, "fleet": fleet})
    fleet["flights"] *= 1000
    assert assess(case.changed(horizon=1e4)).worst_case.risk == pytest.approx(EQUAL)


def test_the_objectives_go_out_as_a_frame_and_come_back(example):
    objectives = example.to_frame("objectives")
    assert assess(example.case.changed(objectives=objectives)).clusters == example.clusters
    objectives.loc[objectives["objective"] == "A-3.1", "status"] = "failed"
    assert "A-3.1" in assess(example.case.changed(objectives=objectives)).gaps - example.gaps


def test_a_report_of_a_case_in_memory_verifies_against_that_case_alone(case, tmp_path):
    assurance.write_report(assess(case), tmp_path / "report.html")
    assert assurance.verify_report(tmp_path / "report.html", case).verified
    other = case.changed(fleet=pd.DataFrame(FLEET | {"flights": [5000, 5000, 10000], "planned": [0, 0, 1]}))
    assert "input" in {
        each.kind for each in assurance.verify_report(tmp_path / "report.html", other).differences
    }


@pytest.mark.slow
def test_every_result_gives_json_and_its_tables_as_frames(example):
    results = [example, studies.plan(example), studies.compare(example.case, example.case.changed(horizon=5))]
    results += [studies.sensitivity_study(example, name) for name in ("standard", "tornado")]
    for result in results:
        for name, rows in result.tables().items():
            assert len(result.to_frame(name)) == len(rows)
        assert len(result.to_frame()) > 0
    for result in (
        *results,
        example.case,
        worst_case(0.9, [1, 2], 3),
        posterior(0.9, 1, [2, 3]),
        example.claims[0],
    ):
        assert json.loads(json.dumps(result.to_dict(), allow_nan=False)) == result.to_dict()
    assert example.to_frame("parameters").set_index("parameter").loc["doubt.argument", "value"] == 0.004
    with pytest.raises(InputError, match=r"no table 'flete'.*fleet"):
        example.to_frame("flete")


def test_a_schedule_is_a_path_or_a_table(case, tmp_path):
    table = pd.DataFrame({"period": [2025, 2026], "aircraft": [10, 20], "utilisation": [1000, 1000]})
    table.to_csv(path := tmp_path / "schedule.csv", index=False)
    for schedule in (table, path, str(path), table.to_dict("records")):
        steps = (
            studies.plan(assess(case), schedule=schedule).to_frame("schedule").query("basis == 'worst_case'")
        )
        assert steps["risk"].tolist() == pytest.approx([EQUAL, EQUAL])


@pytest.mark.parametrize(
    "call",
    [
        lambda: worst_case([0.9, 0.8], [1, 2, 3], 1),
        lambda: posterior(0.9, [1, 2], [1, 2, 3]),
        lambda: posterior(0.9, 1, 1, [5, 6], [1, 2, 3]),
        lambda: posterior([0.9, 0.8], 1, 1).risk([1, 2, 3]),
        lambda: posterior([0.9, 0.8], 1, 1).quantile([0.1, 0.2, 0.3]),
    ],
)
def test_arrays_that_do_not_match_get_our_own_error(call):
    with pytest.raises(InputError, match=r"shapes of these arrays do not match: .*\(3,\)"):
        call()


def test_the_graph_holds_each_node_with_the_probability_that_pgmpy_gives(example):
    from pgmpy.inference import VariableElimination

    graph, engine = example.to_networkx(), VariableElimination(example.to_pgmpy())
    assert nx.is_directed_acyclic_graph(graph)
    assert nx.ancestors(graph, "fault_free") == set(graph) - {"fault_free"}
    kinds = pd.Series(dict(graph.nodes(data="kind"))).value_counts().to_dict()
    assert kinds == {"objective": 71, "indicator": 11, "cluster": 7, "factor": 3, "feature": 2, "result": 1}
    for name in ("fault_free", "test_rigour", "architecture", "size"):
        node = graph.nodes[name]
        assert node["probability"] == pytest.approx(engine.query([name]).get_value(**{name: node["state"]}))


def test_plan_asks_for_the_p_nf_that_the_case_must_state(case):
    ranged = case.changed(claims=[{"survival": 0.95}], uncertainty={"p_nf": {"low": 0.75, "high": 0.97}})
    # Survival 0.95 at r = n needs √P = 0.95 / 1.05, and the 5% point has three times the stated odds of a fault.
    odds = ((1.05 / 0.95) ** 2 - 1) / 3
    plan = studies.plan(assess(ranged), failure_in=1, fixed_p_nf=0.9)
    assert plan.needs[0].largest_doubt["worst_case"].value == pytest.approx(odds / (1 + odds), rel=1e-9)
    assert plan.setback.doubt >= 0.25 * (1 - 1e-12)
