"""A new basis, or a new rule for a defeater, takes one file. The lines that are added are those of the manual."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parent.parent
SCRIPT = """
import json, sys
from pathlib import Path
import assurance
from assurance.studies import plan, sensitivity_study
from assurance.studies.exploration.blockers import blockers
from assurance.studies.exploration.bounds import bound_tables

assert Path(assurance.__file__).parent.parent == Path.cwd()
prior = {"p_nf": 0.97, "beta": [1, 1000], "source": "A test"}
claims = [{"survival": 0.95, "basis": "doubt"}]
tests = [{"demands": 1e6, "failures": 0}]
case = assurance.load_case({"prior": prior, "tests": tests, "horizon": 10, "claims": claims})
assessment = assurance.assess(case)
sweep = sensitivity_study(assessment, "sweep", parameters={"prior.doubt": (0.01, 0.1)}, samples=3)
modelled = assurance.assess(assurance.load_case(assurance.example_path("flight-control")))
assurance.write_report(assessment, "report.html")
print(json.dumps({
    "assessment": assessment.to_dict(),
    "summary": str(assessment),
    "plan": plan(assessment).to_dict(),
    "sweep": sweep.rows(),
    "explorer": blockers(modelled)["rules"],
    "tabled": "large-doubt" in json.dumps(bound_tables(modelled), default=str),
}))
"""


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    folder = tmp_path_factory.mktemp("extended")
    for name in ("assurance", "models", "data"):
        shutil.copytree(ROOT / name, folder / name)
    manual = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    basis, rule = re.findall(r"^```text\n(.*?)^```", manual, flags=re.DOTALL | re.MULTILINE)
    for file, lines in (("inference/bases.py", basis), ("assessment/rules/priors.py", rule)):
        with open(folder / "assurance" / file, "a", encoding="utf-8") as source:
            source.write(f"\n\n{lines}")
    environment = os.environ | {"PYTHONPATH": str(folder)}
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout) | {"report": (folder / "report.html").read_text(encoding="utf-8")}


def test_a_new_basis_reaches_every_output(extended):
    (claim,) = extended["assessment"]["claims"]
    assert (claim["basis"], claim["risk"]) == ("doubt", pytest.approx(0.03))
    assert "prior doubt alone" in extended["summary"]
    assert "prior doubt alone" in extended["report"]
    assert extended["plan"]["needs"][0]["largest_doubt"]["doubt"]["value"] == pytest.approx(0.05)
    assert [row["claims_hold"] for row in extended["sweep"]] == [True, True, False]


def test_a_new_rule_reaches_the_assessment_the_studies_and_the_explorer(extended):
    assert [each["id"] for each in extended["assessment"]["defeaters"]] == ["large-doubt"]
    assert [row["verdict"] for row in extended["sweep"]] == ["supported", "not_supported", "not_supported"]
    assert "large-doubt" in [each["id"] for each in extended["explorer"]]
    assert extended["tabled"]
