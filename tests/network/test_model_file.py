import pytest

from assurance.errors import InputError
from assurance.formats.model_file import default_model_path, load_model
from assurance.network.bridge import check_against_pgmpy
from assurance.network.evaluation import Network
from assurance.network.evidence import Evidence

SHIPPED = default_model_path().read_text(encoding="utf-8")

SMALL = """
format: 1
name: House rules
levels: [high, low]
objectives:
  - {id: R1, topic: Review, required: IR}
  - {id: R2, topic: Analysis, required: R-}
clusters:
  code: {title: Code, cause: a slip, objectives: [R1, R2]}
fault_size: {edges: [1e-6, 1e-3], weights: [1], origin: illustrative, rationale: made up}
parameters:
""" + "".join(
    f"  {name}: {{value: {value}, origin: illustrative, rationale: made up}}\n"
    for name, value in {
        "doubt.code": 0.01,
        "doubt.argument": 0.02,
        "omission.R1": 0.3,
        "omission.R2": 0.1,
        "loss.partial": 0.5,
        "loss.independence": 0.25,
        "loss.failed": 2,
        "loss.middle": 0.5,
        "known_fault": 0.8,
        "leak": 0.5,
    }.items()
)


@pytest.mark.parametrize(
    ("rows", "p_nf"),
    [
        ("R1,satisfied,yes\nR2,satisfied,no", 0.99 * 0.98),
        ("R1,satisfied,no\nR2,satisfied,no", 0.99 * 0.98 * 0.7**0.25),
        ("R1,partial,no\nR2,partial,yes", 0.99 * 0.98 * 0.7**0.625 * 0.9**0.5),
        ("R1,open,no", 0.99 * 0.98 * 0.7 * 0.9),
        ("R1,satisfied,yes\nR2,failed,no", 0.99 * 0.98 * 0.9**2 * 0.2),
    ],
)
def test_another_standard_is_another_file_and_its_gates_are_noisy_or(cli, tmp_path, rows, p_nf):
    (tmp_path / "house.yaml").write_text(SMALL)
    (tmp_path / "o.csv").write_text(f"objective,status,independent\n{rows}\n")
    (tmp_path / "case.yaml").write_text("format: 1\nmodel: house.yaml\nlevel: high\nobjectives: o.csv\n")
    assert cli("assess", tmp_path / "case.yaml", "--json").json["prior"]["p_nf"] == pytest.approx(
        p_nf, rel=1e-12
    )


def test_a_model_without_factors_is_a_pgmpy_network_too(tmp_path):
    (tmp_path / "house.yaml").write_text(SMALL)
    assert check_against_pgmpy(Network(load_model(tmp_path / "house.yaml")), Evidence()) < 1e-12


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "static_analysis, formal_methods]",
            "static_analysis, formal_methods, test_rigour]",
            "cycle: .*test_rigour",
        ),
        ("doubt.architecture: {value: 0.001,", "doubt.architecture: {value: 1.2,", "architecture.*1.2"),
        ("known_fault: {value: 0.9, low: 0.7", "known_fault: {value: 0.9, low: 0.4", "above 0.5"),
        ("  leak: {", "  leek: {", "(?s)'leak' is missing.*Did you mean 'leak'"),
        (
            "objectives: [A-2.7, A-5.7]",
            "objectives: [A-2.7, A-5.77]",
            "(?s)'A-5.77' is unknown.*cannot matter",
        ),
        ("objectives: [A-2.7, A-5.7]", "objectives: [A-2.7, A-5.7, A-5.7]", "'A-5.7' is repeated"),
        ("weights: [0.06,", "weights: [0.6,", "must sum to 1"),
        ("edges: [1e-9,", "edges: [1e-320,", "at least 1e-100"),
        ("required: RRRR, topic: Life", "required: RRR, topic: Life", "needs 4 letters"),
        ("  origin: illustrative\n", "  origin: elicited\n", "'by' whom"),
        ("format: 1", "format: 2", "format 2 is newer"),
    ],
)
def test_a_faulty_model_is_refused_with_its_line(tmp_path, old, new, message):
    assert old in SHIPPED
    (tmp_path / "model.yaml").write_text(SHIPPED.replace(old, new, 1), encoding="utf-8")
    with pytest.raises(InputError, match=message) as caught:
        load_model(tmp_path / "model.yaml")
    assert "model.yaml, line " in caught.value.problems[0].place
