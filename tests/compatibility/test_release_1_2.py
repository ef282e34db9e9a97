"""Files and names as release 1.2.0 has them. Never edit the files, and never take a line from `interface.txt`."""

import inspect
import json
from importlib import import_module
from pathlib import Path

import pytest
import typer

import assurance
from assurance.cli.app import build
from docs.public_names import documented_methods, entries, sections

STORED = Path(__file__).parent / "release-1.2"
OLDER = STORED.parent / "format-1"
RUNS = {
    "assess": [STORED / "workshop"],
    "assess(system)": [STORED / "system"],
    "assess(methods)": [OLDER / "methods"],
    "plan": [STORED / "workshop"],
    "backtest": [STORED / "workshop"],
    "diff": [OLDER / "stated", OLDER / "modelled"],
    "sensitivity": [OLDER / "modelled"],
    "table": [STORED / "workshop/fleet.csv"],
    "verify": [OLDER / "stated/report.html", OLDER / "stated"],
    "elicit pool": [STORED / "workshop/elicitation.yaml", "--case", STORED / "workshop"],
}
# The keys below these are the case's own names.
NAMED_BY_THE_CASE = {"clusters", "factors", "columns", "totals", "left_out", "values", "weights", "without"}


def commands(command=None, name="assurance"):
    command = command or typer.main.get_command(build())
    yield " ".join(
        [
            name,
            *sorted(
                flag
                for each in command.params
                for flag in (*each.opts, *each.secondary_opts)
                if flag[0] == "-"
            ),
        ]
    )
    for own, each in getattr(command, "commands", {}).items():
        yield from commands(each, f"{name}.{own}")


def arguments(thing):
    """For what the package makes and users only read, its documented attributes."""
    if thing in (assurance.Assessment, assurance.Case, assurance.System, assurance.SystemAssessment):
        named = [name for entry in entries(sections(thing)["Attributes"]) for name in entry.names]
        present = {*dir(thing), *thing.__dataclass_fields__} - {"derivation", "setup"}
        return [name for name in (*named, *documented_methods(thing)) if name in present]
    return getattr(thing, "model_fields", None) or (
        inspect.signature(thing).parameters if callable(thing) else ()
    )


def functions():
    for part in ("", ".studies", ".views", ".methods", ".elicitation"):
        module = import_module(f"assurance{part}")
        for name in module.__all__:
            yield " ".join([f"{module.__name__}:{name}", *arguments(getattr(module, name))])


def keys(value, name):
    if isinstance(value, list):
        for each in value:
            yield from keys(each, name)
    elif isinstance(value, dict) and name.rpartition(".")[2] not in NAMED_BY_THE_CASE:
        yield " ".join([name, *value])
        for key, each in value.items():
            yield from keys(each, f"{name}.{key}")


def words(lines):
    return {(line.split()[0], word) for line in lines for word in line.split()}


def released(start):
    lines = (STORED / "interface.txt").read_text(encoding="utf-8").splitlines()
    found = words(line for line in lines if line.startswith(start))
    assert found
    return found


def json_name(run):
    return f"json:{run.replace(' ', '_')}:"


def test_every_command_flag_function_and_argument_stays():
    assert released("assurance") - words([*commands(), *functions()]) == set()


@pytest.mark.slow
@pytest.mark.parametrize("run", RUNS)
def test_every_json_key_stays(cli, run):
    found = json.loads(cli(*run.partition("(")[0].split(), *RUNS[run], "--json").out)
    assert released(json_name(run)) - words(keys(found, json_name(run))) == set()


def test_a_workshop_keeps_its_record_and_its_figure():
    found = assurance.assess(assurance.load_case(STORED / "workshop")).to_dict()
    model = assurance.load_model(STORED / "workshop/elicited.yaml")
    doubts = [each.value for name, each in model.parameters.items() if name.startswith("doubt.")]
    # The case is nowhere worse than the reference case, so the bound is 1 minus the sum of the seven doubts.
    assert found["elicited_only"]["p_nf"] == pytest.approx(1 - sum(doubts), rel=1e-12)
    assert (found["verdict"], found["defeaters"]) == ("supported", [])
    record = assurance.read_record(STORED / "workshop/elicitation.yaml")
    assert (len(record.answers), len(record.abstentions), len(record.log)) == (24, 1, 5)
    assert record.answers[9].entered == "Quartiles 0.5, 0.8, 1.4"


def test_a_model_that_extends_another():
    model = assurance.load_model(STORED / "extended/company.yaml")
    assert len(model.objectives) == 71 + 2 + 1
    assert {"CO-1", "A-7.OO.10", "A-5.1"} <= set(model.clusters["source_code"].objectives)
    assert model.parameters["omission.CO-1"].value == 0.02


def test_a_system():
    found = assurance.assess(assurance.load_case(STORED / "system"))
    assert (list(found.items), found.horizon, found.verdict) == (
        ["sensor", "left", "right"],
        1e5,
        "supported",
    )
    assert any("Diversity report DR-3" in each.text for each in found.credits)
