"""Models that extend another: how they join, what they still need, and what a case then says."""

import csv
from pathlib import Path

import pytest

from assurance import InputError, assess, load_case, load_model, verify_report, write_report
from assurance.case.examples import init_case
from assurance.formats.model_file import default_model_path, read_model
from assurance.network.evaluation import Network
from tests.assessment.cases import assessed, level_a, objectives
from tests.network.test_model_file import SMALL

SHIPPED = load_model()
OO = ("A-7.OO.10", "A-7.OO.11")
MADE_UP = "origin: illustrative, rationale: made up"
ADDED = """\
objectives:
  - {id: CO-1, topic: Stack use measured on the target, required: RR--}
clusters:
  source_code: {objectives: [CO-1]}
"""
PRICED = f"{ADDED}parameters:\n  omission.CO-1: {{value: 0.05, {MADE_UP}}}\n"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def child(text="", base="do178c", name="own.yaml"):
    (path := Path(name)).parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"format: 1\nextends: {base}\n{text}", encoding="utf-8")
    return path


def found(model, changes=None, **keys):
    return assessed(level_a(model=str(model), **keys) | {"objectives": objectives(changes)})


def credits(assessment):
    return {each.id: each for each in assessment.credits}


@pytest.mark.parametrize("name", ["do178c", "DO-178C", "do178c.yaml", "DO 178C", default_model_path()])
def test_a_file_that_adds_nothing_is_its_base(name):
    file = read_model(child(base=f"'{name}'"))
    assert (file.model.model_dump(), file.files[1:]) == (SHIPPED.model_dump(), (default_model_path(),))


def test_a_file_beside_it_comes_before_a_shipped_model_of_that_name():
    child("name: Ours\n", base="do178c.yaml", name="do178c.yaml")
    assert load_model(child(base="do178c.yaml")).name == "Ours"
    assert load_model(child(base="do178c")).name == "DO-178C"


def test_the_shipped_model_does_not_stand_in_for_a_lost_copy():
    with pytest.raises(InputError, match=r"no such file.*write do178c"):
        found("do178c.yaml")
    with pytest.raises(InputError, match="there is no model"):
        load_model(child(base="./do178c.yaml"))


def test_lists_grow_and_entries_keep_what_is_not_restated():
    model = load_model(
        child(f"""\
note: Ours.
objectives:
  - {{id: A-9.1, required: IIII}}
  - {{id: A-1.8, table: A-1, topic: Suppliers audited, required: RR--}}
indicators:
  turnover: {{title: Turnover, group: process, typical: low, states: {{low: Few left, high: Many left}}}}
factors:
  process_quality: {{causes: [A-1.1, A-1.8, turnover]}}
reports: {{static_analysis: [A-5.5]}}
parameters:
  weight.A-1.8: {{value: 0.1, {MADE_UP}}}
  weight.turnover: {{value: 0.1, {MADE_UP}}}
""")
    )
    causes = model.factors["process_quality"].causes
    assert causes == (*SHIPPED.factors["process_quality"].causes, "A-1.8", "turnover")
    assert (model.reports.static_analysis, model.reports.tests) == (("A-5.4", "A-5.5"), SHIPPED.reports.tests)
    stricter = model.objective["A-9.1"]
    assert (stricter.required, stricter.least, stricter.topic) == ("IIII", "", SHIPPED.title("A-9.1"))
    assert list(model.objective)[6:9] == ["A-1.7", "A-1.8", "A-2.1"]
    assert model.note == f"{SHIPPED.note} Ours."


def test_an_added_objective_is_one_more_cause_in_the_noisy_or():
    Path("house.yaml").write_text(SMALL)
    own = child(PRICED.replace("RR--", "R-").replace("source_code", "code"), base="house.yaml")
    rows = [{"objective": name, "status": "satisfied", "independent": "yes"} for name in ("R1", "R2")]
    result = assess(load_case({"model": str(own), "level": "high", "objectives": rows}))
    assert result.to_dict()["prior"]["p_nf"] == pytest.approx(0.99 * 0.98 * 0.95, rel=1e-12)


def test_a_changed_number_inherits_nothing():
    asked = "origin: elicited, by: Expert A, date: 2025-01-31, rationale: asked"
    child(
        f"parameters:\n  doubt.integration: {{value: 0.2, low: 0.1, high: 0.3, level: B, {asked}}}\n",
        name="b.yaml",
    )
    with pytest.raises(
        InputError, match=r"own.yaml, line 4 \(parameters.doubt.integration.origin\): is missing"
    ):
        load_model(child("parameters:\n  doubt.integration: {value: 0.15}\n", base="b.yaml"))
    model = load_model(
        child(f"parameters:\n  doubt.integration: {{value: 0.15, {MADE_UP}}}\n", base="b.yaml")
    )
    assert model.parameters["doubt.integration"].model_dump(exclude_defaults=True) == {
        "value": 0.15,
        "origin": "illustrative",
        "rationale": "made up",
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PRICED.replace("RR--", "RR"), r"line 4 \(objectives\[1\].required\): needs 4 letters"),
        (
            PRICED.replace("[CO-1]", "[CO-1, CO-2]"),
            r"line 6 \(clusters.source_code.objectives\): 'CO-2' is unk",
        ),
        (PRICED.replace("source_code", "source"), r"line 6 \(clusters.source.title\): is missing"),
        (PRICED.replace("0.05", "5"), r"line 8 \(parameters.omission.CO-1\): must be above 0 and below 1"),
        ("objectives:\n  - {id: A-3.1}\n  - {id: A-3.1}\n", "line 5 .*'A-3.1' is repeated"),
        ("objectives:\n  - A-3.1\n", "line 4 .*has no 'id'"),
        ("objectives:\n  - {id: A-6.1, finds: }\n", "line 4 .*is blank"),
        ("objectives:\n  - {id: A-3.1, requird: IIII}\n", "line 4 .*Did you mean 'required'"),
        ("objectives: {A-3.1: {required: IIII}}\n", "line 3 .*must be a list"),
        ("clusters: [source_code]\n", "line 3 .*must be 'key: value' pairs"),
        ("levels: [D, C, B, A]\n", "line 3 .*keeps the levels"),
        ("unit: hour\n", "line 3 .*is for one flight"),
        ("fault_size: {weights: [1]}\n", r"line 3 \(fault_size.edges\): is missing"),
    ],
)
def test_an_error_names_the_file_of_the_chain_that_has_it(text, message):
    child(text, name="base/middle.yaml")
    with pytest.raises(InputError, match=f"middle.yaml, {message}"):
        load_model(child(base="base/middle.yaml"))


@pytest.mark.parametrize(
    ("base", "message"),
    [
        ("other.yaml", "other.yaml, line 2 .*cycle: own.yaml → other.yaml → own.yaml"),
        ("own.yaml", "cycle: own.yaml → own.yaml"),
        ("do333", "own.yaml, line 2 .*no model 'do333'.*do178c, do332"),
        ("[do178c, do332]", "must name one model"),
        ("", "must name one model"),
    ],
)
def test_a_base_that_cannot_be_had(base, message):
    child(base="own.yaml", name="other.yaml")
    with pytest.raises(InputError, match=message):
        load_model(child(base=base))


CLUSTER = """\
objectives:
  - {id: CO-1, topic: Interference between cores bounded, required: RR--}
clusters:
  multicore: {title: Multicore, cause: interference between cores, objectives: [CO-1]}
"""
NEEDED = ("doubt.multicore", "omission.CO-1", "catch.multicore")


def test_one_error_lists_all_that_is_needed_and_nothing_gives_a_figure():
    with pytest.raises(InputError, match=r"assurance elicit questions --model own\.yaml") as caught:
        found(child(CLUSTER))
    (problem,) = caught.value.problems
    assert all(name in problem.cause for name in NEEDED)
    assert read_model("own.yaml").missing == NEEDED
    with pytest.raises(InputError, match="gives no figure"):
        Network(read_model("own.yaml").model)


def answer(cli, *names, record="record.yaml", model=("--model", "own.yaml"), expert="Expert A"):
    rows = "".join(f"{expert},{name},100,1,2,4\n" for name in names)
    Path("answers.csv").write_text(f"expert,id,out of,low,best,high\n{rows}")
    run = cli("elicit", "read", record, "answers.csv", *model)
    assert run.status == 0, run.err


@pytest.mark.slow
@pytest.mark.parametrize("named", [("--model", "own.yaml"), ("--case", "case.yaml")])
def test_elicitation_asks_for_what_is_missing_and_completes_the_file(cli, named):
    with init_case(".").open("a") as case:
        case.write("model: own.yaml\n")
    child(CLUSTER)
    assert cli("elicit", "questions", *named, "-o", "q.csv").status == 0
    text = Path("q.csv").read_text(encoding="utf-8-sig")
    cells = {cell for row in csv.reader(text.splitlines()) for cell in row}
    assert cells & read_model("own.yaml").model.origins.keys() == set(NEEDED)
    assert ("Loss of pitch control".casefold() in text.casefold()) == ("--case" in named)

    answer(cli, *NEEDED[:2], model=named)
    pooling = ("elicit", "pool", "record.yaml", *named, "-o", "own.yaml")
    assert cli(*pooling, "--json").json["missing"] == ["catch.multicore"]
    assert (read_model("own.yaml").missing, cli("assess", "case.yaml").status) == (("catch.multicore",), 2)

    answer(cli, NEEDED[2], model=named, expert="Expert B")
    assert "p_nf" in cli(*pooling).out
    assert set(load_model("own.yaml").illustrative) == set(SHIPPED.illustrative)
    assert "replaces" not in Path("own.yaml").read_text()
    assert not [each.id for each in assess(load_case("case.yaml")).open_defeaters if "own.yaml" in each.text]

    cli("elicit", "withdraw", "record.yaml", "Expert B", "--reason", "Misread it")
    assert "no figure yet" in cli(*pooling).out
    assert read_model("own.yaml").missing == ("catch.multicore",)


def test_a_round_that_lacks_an_answer_gives_no_figure(cli):
    child(CLUSTER)
    answer(cli, *NEEDED[:2])
    Path("later.csv").write_text(f"expert,round,id,out of,low,best,high\nExpert A,2,{NEEDED[2]},100,1,2,4\n")
    assert cli("elicit", "read", "record.yaml", "later.csv", "--model", "own.yaml").status == 0
    run = cli(
        "elicit", "pool", "record.yaml", "--model", "own.yaml", "--round", 1, "-o", "new.yaml", "--json"
    )
    assert run.json["missing"] == list(read_model("new.yaml").missing) == [NEEDED[2]]


def test_a_pooled_file_stays_short_and_follows_its_base_from_another_folder(cli):
    base = child(f"{PRICED}  leak: {{value: 0.4, {MADE_UP}}}\n", name="firm/base.yaml")
    answer(cli, "omission.CO-1", record="firm/first.yaml", model=("--model", base))
    assert cli("elicit", "pool", "firm/first.yaml", "--model", base, "-o", base).status == 0
    child("# Ours\nname: Project\n", base="firm/base.yaml")
    answer(cli, "leak")
    answer(cli, "loss.partial", expert="Expert B")
    pooling = ("elicit", "pool", "record.yaml", "-o", "out/deep/new.yaml", "--model")
    assert cli(*pooling, "own.yaml").status == 0

    text = Path("out/deep/new.yaml").read_text()
    assert 'extends: "../../firm/base.yaml"\n# Ours\n' in text
    assert ("CO-1" in text, len(text) < 3000) == (False, True)
    numbers = load_model("out/deep/new.yaml").parameters
    assert (numbers["omission.CO-1"].source, numbers["leak"].source) == (
        "../../firm/first.yaml",
        "../../record.yaml",
    )
    result = found("out/deep/new.yaml", {"CO-1": "satisfied"})
    assert not result.open_defeaters
    names = ["new.yaml", "base.yaml", "do178c.yaml", "first.yaml", "record.yaml"]
    assert sorted(path.name for path in result.files) == sorted(names)

    # Once the answer is withdrawn, the base's value of today comes back, and not the one that it had then.
    base.write_text(base.read_text().replace("leak: {value: 0.4", "leak: {value: 0.5"))
    cli("elicit", "withdraw", "record.yaml", "Expert A", "--reason", "Left")
    assert cli(*pooling, "out/deep/new.yaml").status == 0
    assert load_model("out/deep/new.yaml").parameters["leak"].value == 0.5
    assert "cannot replace it" in cli("elicit", "pool", "record.yaml", "--model", "own.yaml", "-o", base).err


@pytest.mark.parametrize(
    "text", ["format: 1\nextends: do332\nparameters:", '{"format": 1, "extends": "do332"}', None]
)
def test_pooling_keeps_extending_whatever_the_layout(cli, text):
    Path("own.yaml").write_text(text or "")
    model = ("--model", "own.yaml" if text else "DO-332")
    Path("a.csv").write_text(
        "expert,id,out of,low,best,high\nA,leak,100,1,2,4\nA,fault_size,,1e-8,1e-6,1e-4\n"
    )
    cli("elicit", "read", "record.yaml", "a.csv", *model)
    assert cli("elicit", "pool", "record.yaml", *model, "-o", "new.yaml").status == 0
    file = read_model("new.yaml")
    assert [path.name for path in file.files] == ["new.yaml", "do332.yaml", "do178c.yaml"]
    assert file.model.origins.keys() - set(file.model.illustrative) == {"leak", "fault_size"}


def test_a_guess_at_the_encoding_of_a_base_is_reported():
    Path("base.yaml").write_bytes("format: 1\nextends: do178c\nname: Règles de la société\n".encode("cp1252"))
    assert any("base.yaml" in text for text in found(child(base="base.yaml")).warnings)


@pytest.mark.slow
def test_verify_notices_a_change_to_a_base():
    with init_case(".").open("a") as case:
        case.write("model: own.yaml\n")
    base = child("name: Firm\n", base="do332", name="firm/base.yaml")
    child(base="firm/base.yaml")
    write_report(assess(load_case("case.yaml")), "report.html")
    assert "do332.yaml (shipped model)" in Path("report.html").read_text(encoding="utf-8")
    assert not verify_report("report.html", load_case("case.yaml")).differences
    base.write_text(base.read_text() + "# Reviewed\n")
    assert [each.name for each in verify_report("report.html", load_case("case.yaml")).differences] == [
        "firm/base.yaml"
    ]


@pytest.mark.parametrize(
    ("base", "text", "named"),
    [
        ("do178c", f"parameters:\n  doubt.argument: {{value: 0.001, {MADE_UP}}}\n", "doubt.argument"),
        ("do178c", "objectives:\n  - {id: A-7.5, required: '----'}\n", "requires of A-7.5"),
        ("do178c", "indicators:\n  size: {typical: large}\n", "its structure"),
        ("do332", f"parameters:\n  omission.A-7.OO.10: {{value: 0.001, {MADE_UP}}}\n", "omission.A-7.OO.10"),
        ("do332", "objectives:\n  - {id: A-7.OO.11, required: '----'}\n", "requires of A-7.OO.11"),
    ],
)
def test_a_child_that_eases_a_shipped_model_is_priced_against_it(base, text, named):
    credit = credits(found(child(text, base)))["easier-model"]
    assert named in credit.text
    assert credit.risk_without == pytest.approx(found(base).worst_case.risk)


@pytest.mark.parametrize(("name", "value"), [("doubt.argument", 0.001), ("loss.partial", 0.1)])
def test_undoing_an_easing_keeps_the_cost_of_an_addition(name, value):
    honest = found(child(PRICED), {"CO-1": "partial"})
    eased = found(child(f"{PRICED}  {name}: {{value: {value}, {MADE_UP}}}\n"), {"CO-1": "partial"})
    assert "easier-model" not in credits(honest)
    assert credits(eased)["easier-model"].risk_without == pytest.approx(honest.worst_case.risk)


@pytest.mark.parametrize("changes", [{}, {"A-5.6": "partial", "A-6.2": None}, {"A-4.1": "failed"}])
def test_do332_met_is_do178c_and_each_objective_left_out_costs(changes):
    plain, met = found("do178c", changes), found("DO-332", changes | dict.fromkeys(OO, "satisfied"))
    assert met.evaluation.prior.doubt == pytest.approx(plain.evaluation.prior.doubt, rel=1e-12)
    assert not met.credits
    (warning,) = (each for each in met.warnings if "unconfirmed" in each)
    assert all(name in warning for name in OO)
    for left, done in (OO, OO[::-1]):
        short = found("do332", changes | {done: "satisfied"})
        assert short.evaluation.prior.doubt > met.evaluation.prior.doubt
        assert set(short.gaps) - set(met.gaps) == {left}


def test_a_model_that_eases_the_users_own_base_is_priced_against_it():
    base = child(PRICED, name="company.yaml")
    text = f"objectives: [{{id: CO-1, required: '----'}}]\nparameters:\n  omission.CO-1: {{value: 1e-6, {MADE_UP}}}\n"
    eased = found(child(text, base), claims=[{"survival": 0.98}])
    credit = credits(eased)["easier-model.company.yaml"]
    assert (eased.verdict, credit.decisive) == ("supported", True)
    assert credit.risk_without == pytest.approx(found(base).worst_case.risk)


def test_an_added_cluster_does_not_hide_what_an_added_indicator_gains():
    text = f"""\
objectives: [{{id: CO-1, topic: Tools checked, required: RRRR}}]
clusters: {{tools: {{title: Tools, cause: a tool, objectives: [CO-1]}}}}
indicators: {{mood: {{title: Mood, group: process, typical: bad, states: {{good: Good, bad: Bad}}}}}}
factors: {{process_quality: {{causes: [mood]}}}}
parameters:
  doubt.tools: {{value: 0.005, {MADE_UP}}}
  catch.tools: {{value: 0.5, {MADE_UP}}}
  omission.CO-1: {{value: 0.1, {MADE_UP}}}
  weight.mood: {{value: 0.17, {MADE_UP}}}
"""
    case = level_a(model=str(child(text)), claims=[{"survival": 0.9}]) | {
        "objectives": objectives({"CO-1": "satisfied"})
    }
    assert not assessed(case | {"process": case["process"] | {"mood": "bad"}}).credits
    good = assessed(case | {"process": case["process"] | {"mood": {"state": "good", "evidence": "A poll"}}})
    assert credits(good)["easier-model"].decisive


def test_all_credits_together_restore_an_indicator_whose_states_were_reordered():
    model = child("indicators: {size: {states: {large: Large, medium: Medium, small: Small}}}\n")
    large = {"size": "large", "novelty": "medium", "concurrency": "medium"}
    together = credits(assessed(level_a(model=str(model)) | {"difficulty": large}))["all-credits"]
    assert together.risk_without == pytest.approx(assessed(level_a() | {"difficulty": large}).worst_case.risk)


@pytest.mark.parametrize(
    ("status", "verdict"),
    [
        ("open", "not_supported"),
        ("partial", "not_supported"),
        ("satisfied", "supported"),
        ("N/A", "supported"),
    ],
)
def test_an_unmet_objective_of_a_supplement_blocks_a_model_that_lacks_it(status, verdict):
    assert (
        assessed(level_a(claims=[{"survival": 0.9}]) | {"objectives": objectives({"OO.10": status})}).verdict
        == verdict
    )
