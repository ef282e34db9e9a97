import hashlib
import io
import json
from pathlib import Path

import pytest

from assurance import load_case
from assurance.case.imports.propose import Declaration, propose
from assurance.errors import InputError

CASE = "format: 1\nlevel: A  # agreed\nobjectives: objectives.csv\nhorizon: 1e5\n"
MATRIX = "# Ours\nobjective,status,independent,evidence\nA-1.1,satisfied,no,Plan\n"
FAILED, SKIPPED = "<failure/>", "<skipped/>"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("case.yaml").write_text(CASE)
    matrix()


@pytest.fixture
def run(cli):
    return lambda *arguments: cli("import", "case.yaml", *arguments)


@pytest.fixture
def unoptimised(run):
    return lambda *arguments: run(*arguments, "--unoptimised")


def matrix(rows=""):
    Path("objectives.csv").write_text(MATRIX + rows)


def saved(name, text):
    Path(name).write_text(text)
    return name


def junit(*bodies, name="tests.xml", first=0, header=""):
    cases = "".join(f'<testcase name="t{at}">{body}</testcase>' for at, body in enumerate(bodies, first))
    return saved(name, f'<testsuite name="s" {header}>{cases}</testsuite>')


def lcov(hit, total, more="", name="run.info"):
    lines = "".join(f"DA:{at + 1},{int(at < hit)}\n" for at in range(total))
    return saved(name, f"SF:main.c\n{lines}{more}end_of_record\n")


def sarif(*levels, name="lint.sarif"):
    run = {"tool": {"driver": {}}, "artifacts": [{}], "results": [{"level": level} for level in levels]}
    return saved(name, json.dumps({"version": "2.1.0", "runs": [run]}))


def cited(name):
    return f"{name} sha256:{hashlib.sha256(Path(name).read_bytes()).hexdigest()}"


def row(objective):
    return load_case("case.yaml").development.evidence.compliance(objective)


def untouched():
    return (Path("case.yaml").read_text(), Path("objectives.csv").read_text()) == (CASE, MATRIX)


def test_a_change_is_shown_and_written_only_when_asked(run):
    arguments = junit("", ""), "--for", "A6-1"
    shown = run(*arguments, "--json").json
    assert shown["changes"][0] | {"reason": ""} == {
        "subject": "A-6.1",
        "old": "open",
        "new": "satisfied",
        "reason": "",
        "evidence": cited("tests.xml"),
    }
    assert "Nothing was written" in run(*arguments).out
    assert (shown["written"], untouched()) == (False, True)
    assert run(*arguments, "--write", "--json").json["written"]
    assert Path("objectives.csv").read_text() == f"{MATRIX}A-6.1,satisfied,no,{cited('tests.xml')}\n"
    assert "Nothing to change" in run(*arguments, "--write").out


@pytest.mark.parametrize(("answer", "status"), [("y\n", "satisfied"), ("\n", "open")])
def test_a_terminal_is_asked(run, monkeypatch, answer, status):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr("sys.stdin", Terminal(answer))
    monkeypatch.setattr("sys.stdout", Terminal())
    run(junit(""), "--for", "A-6.1")
    assert row("A-6.1").status == status


@pytest.mark.parametrize(
    ("bodies", "status"), [(["", FAILED], "failed"), (["", SKIPPED], "partial"), ([SKIPPED], "open")]
)
def test_bad_news_lowers_a_status_and_keeps_the_users_evidence(run, bodies, status):
    matrix("A-6.1,satisfied,no,Report 6\n")
    run(junit(*bodies), "--for", "A-6.1", "--write")
    assert (row("A-6.1").status, row("A-6.1").evidence) == (status, f"Report 6; {cited('tests.xml')}")


def test_tests_with_no_stated_purpose_are_counted_but_never_written(run):
    assert "1 failed" in run(junit(FAILED)).out
    assert run("tests.xml", lcov(1, 1), "--write").status == 2
    assert untouched()


def test_a_report_with_parts_missing_earns_nothing(run):
    run(junit("", header='tests="9"'), lcov(1, 1, "LF:2\n"), "--for", "A-6.1", "--write")
    assert untouched()


def test_a_pass_clears_a_failure_only_when_told_to_and_never_with_independence(run):
    matrix("A-6.3,satisfied,yes,\n")
    run(junit(FAILED, name="old.xml"), "--for", "A-6.3", "--write")
    assert "stays failed" in run(junit(""), "--for", "A-6.3", "--write").out
    run(junit(SKIPPED, name="none.xml"), "--for", "A-6.3", "--write", "--supersede")
    assert row("A-6.3").status == "failed"
    run("tests.xml", "--for", "A-6.3", "--write", "--supersede")
    found = row("A-6.3")
    assert (found.status, found.independent, found.evidence) == ("satisfied", False, cited("tests.xml"))


BRANCHES = "BRDA:1,0,0,1\nBRDA:1,0,1,1\n"
MCDC = "MCDC:1,1,t,1,0,a\nMCDC:1,1,f,1,0,a\n"


@pytest.mark.parametrize(
    ("hit", "total", "more", "statuses"),
    [
        (2, 2, "", "open open partial"),
        (2, 2, BRANCHES, "open satisfied satisfied"),
        (2, 2, BRANCHES + MCDC, "satisfied satisfied satisfied"),
        (2, 2, BRANCHES + MCDC.replace("f,1", "f,0"), "partial satisfied satisfied"),
        (2499, 2500, BRANCHES + MCDC, "partial partial partial"),
        (0, 2, "", "open open open"),
    ],
)
def test_only_complete_coverage_of_the_right_kind_satisfies(unoptimised, hit, total, more, statuses):
    assert unoptimised(lcov(hit, total, more), "--write").status == 0
    assert [row(name).status for name in ("A-7.5", "A-7.6", "A-7.7")] == statuses.split()


def test_branch_coverage_cannot_be_declared_mcdc(run):
    assert "Branch coverage is not MC/DC" in run(lcov(1, 1, BRANCHES), "--for", "A-7.5").err


def test_one_module_does_not_speak_for_another(unoptimised):
    unoptimised(lcov(1, 2, name="a.out"), "--write")
    assert (
        "stays partial, since it cites a.out"
        in unoptimised(lcov(2, 2, BRANCHES, name="b.info"), "--write").out
    )
    unoptimised(lcov(2, 2, name="a.out"), "b.info", "--write", "--statement-per-line")
    assert (row("A-7.7").status, row("A-7.6").status) == ("satisfied", "partial")


@pytest.mark.parametrize(
    ("levels", "expected"),
    [
        ((), "clean satisfied partial"),
        (("note",), "findings partial partial"),
        (("error",), "none failed failed"),
    ],
)
def test_static_analysis(run, levels, expected):
    run(sarif("warning"), "--write")
    run(sarif(*levels), "--for", "A-5.4,A-5.6", "--write")
    case = load_case("case.yaml")
    assert [
        case.stated.process["static_analysis"],
        row("A-5.4").status,
        row("A-5.6").status,
    ] == expected.split()
    assert [each.evidence for each in case.stated.assumptions] == [cited("lint.sarif")]
    assert Path("case.yaml").read_text().startswith(CASE)


def test_a_clean_analysis_does_not_hide_another_tools_errors(run):
    run(sarif("error", name="first.sarif"), "--write")
    run(sarif(), "--write")
    assert load_case("case.yaml").stated.process == {"static_analysis": "none"}


def test_tests_are_demands_only_when_declared_and_a_repeat_is_one_demand(run):
    run(junit("", name="unit.xml", first=50), "--for", "A-6.3", "--write")
    assert load_case("case.yaml").record.campaigns == ()
    run(junit("", "", FAILED, SKIPPED), junit(FAILED, name="again.xml"), "--operational", "Rig", "--write")
    run(junit("", name="new.xml", first=9), "--operational", "Rig", "--write")
    assert [(each.demands, each.failures) for each in load_case("case.yaml").record.campaigns] == [
        (3, 2),
        (1, 0),
    ]


def test_no_test_counts_twice(run):
    run(junit("", ""), "--operational", "Rig", "--write")
    run(junit("", name="unit.xml", first=50), "--for", "A-6.3", "--write")
    assert "count twice" in run("tests.xml", "--for", "A-6.1").err
    assert "count twice" in run("tests.xml", "--for", "A-6.1", "--operational", "Both").err
    for name in ("tests.xml", "unit.xml", junit("", "", name="part.xml", first=1)):
        assert "count twice" in run(name, "--operational", "Again").err
    Path("tests.xml").unlink()
    assert "count twice" in run(junit(" ", " ", name="resaved.xml"), "--operational", "Again").err


def test_demands_need_a_version_and_a_conversion_where_those_are_in_doubt(run):
    saved("fleet.csv", "period,hours,failures,version\n2020,5,0,1\n2021,5,0,2\n")
    saved("case.yaml", CASE + "fleet: fleet.csv\n")
    arguments = junit("", ""), "--operational", "Rig", "--write"
    assert "which version" in run(*arguments).err
    assert "conversions" in run(*arguments, "--version", "2").err
    saved("case.yaml", CASE + "fleet: fleet.csv\nconversions: {tests: 0.25}\n")
    run(*arguments, "--version", "2")
    assert [(each.demands, each.version) for each in load_case("case.yaml").record.campaigns] == [(0.5, "2")]


def test_an_edit_made_while_the_user_was_deciding_is_not_lost():
    proposal = propose(load_case("case.yaml"), [Path(lcov(1, 1)), Path(sarif())], Declaration())
    saved("case.yaml", CASE + "# later\n")
    with pytest.raises(InputError, match="has changed"):
        proposal.write()
    assert Path("objectives.csv").read_text() == MATRIX


@pytest.mark.parametrize(
    ("old", "lines", "new"), [("satisfied", 1, "partial"), ("satisfied", 2, "satisfied"), ("open", 1, "open")]
)
def test_a_line_that_never_ran_lowers_the_coverage_that_was_not_measured(run, old, lines, new):
    matrix(f"A-7.5,{old},yes,\nA-7.6,{old},yes,\n")
    run(lcov(lines, 2), "--write")
    assert (row("A-7.5").status, row("A-7.6").status) == (new, new)


TESTS = Path(__file__).parent.parent
SAMPLES = TESTS / "formats/tool_output/samples"
STORED_MODEL = (TESTS / "compatibility/format-1/modelled/model.yaml").read_text(encoding="utf-8")


def sample(name):
    return saved(name, (SAMPLES / name).read_text())


def statuses(*names):
    return " ".join(row(name).status for name in names)


@pytest.mark.parametrize(
    ("name", "objective", "status"),
    [
        ("expected-failure.xml", "A-6.1", "failed"),
        ("doctest.xml", "A-6.1", "satisfied"),
        ("uncalled.json", "A-7.7", "partial"),
        ("uncalled.info", "A-7.7", "partial"),
        ("statement-rate.xml", "A-7.7", "partial"),
        ("merged.info", "A-7.5", "partial"),
        ("template.xml", "A-7.6", "partial"),
        ("full.llvm19.json", "A-7.5", "satisfied"),
        ("not-evaluated.sarif", "A-5.4", "open"),
        ("rule-in-extension.sarif", "A-5.4", "failed"),
    ],
)
def test_reports_that_are_easy_to_misread(run, name, objective, status):
    stated = ["--unoptimised"] if objective.startswith("A-7") else []
    assert run(sample(name), "--for", objective, "--write", *stated).status == 0
    assert row(objective).status == status


@pytest.mark.parametrize(
    ("name", "message"), [("interrupted.xml", "cut short"), ("no-runs.sarif", "it holds no run")]
)
def test_reports_of_no_whole_run_are_refused(run, name, message):
    assert message in run(sample(name), "--write").err
    assert untouched()


def test_an_expected_failure_is_a_failed_demand(run):
    run(sample("expected-failure.xml"), "--operational", "Rig", "--write")
    assert [(each.demands, each.failures) for each in load_case("case.yaml").record.campaigns] == [(3, 1)]


def test_a_report_that_is_not_accounted_for_only_lowers(run):
    unclear = junit("", header='aborted="1"')
    assert "may hide failures" in run(unclear, "--operational", "Rig", "--write").err
    found = run(unclear, sample("not-evaluated.sarif"), "--for", "A-6.1,A-5.4", "--write", "--json").json
    assert untouched()
    assert found["reports"][0]["unexplained"] == ["the suite 's' has aborted='1', which is not known"]
    matrix("A-6.1,satisfied,no,\nA-5.4,satisfied,no,\n")
    saved("case.yaml", CASE + "process: {static_analysis: clean}\n")
    run(unclear, "not-evaluated.sarif", "--for", "A-6.1,A-5.4", "--write")
    assert statuses("A-6.1", "A-5.4") == "partial partial"
    assert load_case("case.yaml").stated.process == {"static_analysis": "findings"}


def gnatcov(rule, level="error"):
    run = {
        "tool": {"driver": {"name": "gnatcov"}},
        "results": [{"ruleId": rule, "kind": "fail", "level": level}],
    }
    return saved("coverage.sarif", json.dumps({"version": "2.1.0", "runs": [run]}))


@pytest.mark.parametrize(
    ("rule", "level", "expected"),
    [
        ("MCDC", "error", "partial satisfied satisfied"),
        ("UC_MCDC", "note", "partial satisfied satisfied"),
        ("DECISION", "error", "partial partial satisfied"),
        ("STMT", "error", "partial partial partial"),
        ("UNDET", "warning", "partial partial partial"),
    ],
)
def test_coverage_violations_in_sarif_are_coverage_gaps(run, rule, level, expected):
    assert run(gnatcov(rule, level), "--write").status == 0
    assert untouched()
    matrix("A-7.5,satisfied,no,\nA-7.6,satisfied,no,\nA-7.7,satisfied,no,\n")
    run("coverage.sarif", "--write")
    assert (statuses("A-7.5", "A-7.6", "A-7.7"), Path("case.yaml").read_text()) == (expected, CASE)
    assert "nothing about A-5.4" in run("coverage.sarif", "--for", "A-5.4").err


def test_a_coverage_violation_stands_against_a_full_report(unoptimised):
    unoptimised(gnatcov("MCDC"), lcov(1, 1, BRANCHES + MCDC), "--write")
    assert statuses("A-7.5", "A-7.6", "A-7.7") == "partial satisfied satisfied"


def own_model(text):
    Path("model.yaml").write_text(text, encoding="utf-8")
    saved("case.yaml", CASE + "model: model.yaml\n")


def test_a_copy_of_the_shipped_model_needs_no_key(unoptimised):
    own_model(STORED_MODEL)
    unoptimised(lcov(1, 1, BRANCHES), sarif(), junit(""), "--for", "A-5.4,A-6.1", "--write")
    assert statuses("A-7.7", "A-5.4", "A-6.1") == "satisfied satisfied satisfied"


OTHER_MODEL = STORED_MODEL.replace("Statement-level structural coverage", "Hazard log reviewed")


def test_another_model_must_say_what_its_objectives_mean(run):
    own_model(OTHER_MODEL)
    assert "reports: {statement_coverage: [ID]" in run(lcov(1, 1), "--write").err
    assert "reports: {static_analysis: [ID]" in run(sarif(), "--for", "A-5.4", "--write").err
    assert Path("objectives.csv").read_text() == MATRIX
    run(junit(""), "--for", "A-6.1", "--write")
    assert row("A-6.1").status == "satisfied"


def test_a_model_that_says_so_is_followed(run):
    own_model(STORED_MODEL + "reports: {statement_coverage: [A-7.8], tests: [A-7.3]}\n")
    run(lcov(1, 1, BRANCHES), junit(""), "--for", "A-7.3", "--write", "--unoptimised")
    assert statuses("A-7.8", "A-7.3", "A-7.7", "A-7.6") == "satisfied satisfied open open"
    assert "nothing about A-6.1" in run("tests.xml", "--for", "A-6.1").err
    assert "count twice" in run("tests.xml", "--operational", "Rig").err


@pytest.mark.parametrize(
    ("key", "message"),
    [("{tests: [A-9.9]}", "'A-9.9' is unknown"), ("{tests: [A-7.5], mcdc_coverage: [A-7.5]}", "is repeated")],
)
def test_a_model_names_each_of_its_own_objectives_once(run, key, message):
    own_model(f"{STORED_MODEL}reports: {key}\n")
    assert message in run(lcov(1, 1)).err


COVERAGE_OBJECTIVES = "A-7.5", "A-7.6", "A-7.7"


def test_gcov_raises_nothing_until_the_build_is_stated_to_be_unoptimised(run, unoptimised):
    assert "add --unoptimised" in run(sample("optimised.json"), "--write").out
    assert untouched()
    unoptimised("optimised.json", "--write")
    assert statuses(*COVERAGE_OBJECTIVES) == "satisfied satisfied satisfied"
    [statement, no_sources] = load_case("case.yaml").stated.assumptions
    assert ("hides a statement" in no_sources.text, no_sources.evidence) == (True, cited("optimised.json"))
    assert ("without optimisation" in statement.text, statement.evidence) == (True, cited("optimised.json"))
    assert "Nothing to change" in unoptimised("optimised.json", "--write").out


def test_the_statement_is_kept_for_that_report_and_no_other(run, unoptimised):
    unoptimised(lcov(1, 1, BRANCHES), "--write")
    matrix()
    run("run.info", "--write")
    assert row("A-7.7").status == "satisfied"
    matrix()
    run(lcov(2, 2), "--write")
    assert row("A-7.7").status == "open"
    unoptimised("run.info", "--write")
    [statement] = [each for each in load_case("case.yaml").stated.assumptions if "optimisation" in each.text]
    assert statement.evidence == cited("run.info")


def test_a_status_does_not_pass_to_a_report_that_may_be_optimised(run, unoptimised):
    unoptimised(lcov(2, 2, BRANCHES), "--write")
    assert "add --unoptimised" in run(lcov(1, 1, BRANCHES, name="fast.info"), "--write", "--supersede").out
    assert row("A-7.7").evidence == cited("run.info")


MISSED_BRANCH = "BRDA:1,0,0,1\nBRDA:1,0,1,0\n"


@pytest.mark.parametrize("branches", ["", MISSED_BRANCH])
def test_lines_stand_for_statements_once_that_is_stated(run, unoptimised, branches):
    assert "--statement-per-line" in unoptimised(lcov(2, 2, branches), "--write").out
    assert row("A-7.7").status == "partial"
    run("run.info", "--write", "--statement-per-line")
    assert row("A-7.7").status == "satisfied"
    statement = load_case("case.yaml").stated.assumptions[-1]
    assert ("its own line" in statement.text, statement.evidence) == (True, cited("run.info"))
    assert "Nothing to change" in run("run.info", "--write").out
    run(lcov(3, 3, branches), "--write")
    assert row("A-7.7").status == "partial"


@pytest.mark.parametrize(("branches", "expected"), [("", "satisfied"), (MISSED_BRANCH, "partial")])
def test_only_a_sign_of_a_gap_lowers_a_status_that_a_review_gave(run, branches, expected):
    matrix("A-7.7,satisfied,no,Review 12\n")
    run(lcov(2, 2, branches), "--write")
    assert row("A-7.7").status == expected


def source(folder, text):
    Path(folder).mkdir()
    saved(f"{folder}/main.c", text)
    return folder


def test_the_source_shows_that_a_missed_branch_skipped_nothing(unoptimised):
    shown = unoptimised(lcov(2, 2, MISSED_BRANCH), "--write").out
    assert ("--sources" in shown, row("A-7.7").status) == (True, "partial")
    unoptimised("run.info", "--write", "--sources", source("my code", "void f(int a) { if (a)\n  n++;\n}"))
    assert row("A-7.7").status == "satisfied"
    assert len(load_case("case.yaml").stated.assumptions) == 1


def test_no_statement_overrules_what_the_source_shows(unoptimised):
    matrix("A-7.7,satisfied,no,Review 12\n")
    folder = source("src", "void f(int a) {\n  if (a) { stop(); n++; } }\n")
    report = lcov(2, 2, "BRDA:2,0,0,1\nBRDA:2,0,1,1\n")
    shown = unoptimised(report, "--write", "--sources", folder, "--statement-per-line").out
    assert ("main.c, line 2" in " ".join(shown.split()), row("A-7.7").status) == (True, "partial")


@pytest.mark.parametrize("before", ["open", "satisfied"])
def test_a_function_that_gcc_left_out_is_not_covered(unoptimised, before):
    matrix(f"A-7.7,{before},no,Review 12\n")
    folder = source("src", "void f(int a) { if (a) n++; }\nstatic inline void spare(void) { n--; }\n")
    shown = unoptimised(lcov(1, 1, BRANCHES), "--write", "--sources", folder).out
    assert ("-fkeep-inline-functions" in shown, row("A-7.7").status) == (True, "partial")


def test_importing_a_report_again_with_its_source_finds_dead_code(unoptimised):
    unoptimised(lcov(1, 1, BRANCHES), "--write")
    assert row("A-7.7").status == "satisfied"
    folder = source("src", "void f(unsigned char a) { if (a) n++;\n  if (a > 255) n--;\n}\n")
    for _ in range(2):
        shown = unoptimised("run.info", "--write", "--sources", folder).out
        assert ("main.c, line 2" in " ".join(shown.split()), row("A-7.7").status) == (True, "partial")


@pytest.mark.parametrize("file", ["gcovr.json", "llvm.json"])
def test_json_says_when_its_sources_were_not_found(unoptimised, file):
    program = SAMPLES / "programs" / "once"
    report = saved(file, (program / file).read_text())
    assert "once.c could not be read" in " ".join(unoptimised(report).out.split())
    assert "--sources" not in unoptimised(report, "--sources", str(program)).out


def unchecked_reports():
    assumptions = load_case("case.yaml").stated.assumptions
    return [each.evidence for each in assumptions if "hides a statement" in each.text]


@pytest.mark.parametrize("file", ["gcovr.json", "gcovr.xml", "lcov1.info", "llvm.json", "llvm.info"])
@pytest.mark.parametrize("state", ["as measured", "missing", "moved", "not understood"])
def test_a_source_that_was_not_checked_is_an_open_assumption_in_every_format(unoptimised, file, state):
    program = SAMPLES / "programs" / "once"
    code = (program / "once.c").read_text()
    texts = {"as measured": code, "moved": "\n" * 20 + code, "not understood": code.replace(";", " 64 KB;")}
    if state in texts:
        saved("once.c", texts[state])
    unoptimised(saved(file, (program / file).read_text()), "--write", "--statement-per-line")
    assert row("A-7.7").status == "satisfied"
    assert unchecked_reports() == ([] if state == "as measured" else [cited(file)])


def test_an_export_without_its_functions_cannot_be_checked_against_the_source(run):
    program = SAMPLES / "programs" / "once"
    export = json.loads((program / "llvm.json").read_text())
    del export["data"][0]["functions"]
    run(saved("llvm.json", json.dumps(export)), "--write", "--sources", str(program))
    assert (row("A-7.7").status, unchecked_reports()) == ("satisfied", [cited("llvm.json")])


def test_a_status_from_lines_alone_rests_on_an_open_assumption(unoptimised):
    unoptimised(lcov(1, 1, BRANCHES), "--write")
    assumption = load_case("case.yaml").stated.assumptions[-1]
    assert ("hides a statement" in assumption.text, assumption.evidence) == (True, cited("run.info"))
    assert "Nothing to change" in unoptimised("run.info", "--write").out


@pytest.mark.parametrize(
    ("report", "sources", "message"),
    [
        (lambda: lcov(1, 1), "nowhere", "'nowhere' is not a folder"),
        (sarif, ".", "only with a coverage report"),
    ],
)
def test_a_wrong_use_of_sources(run, report, sources, message):
    result = run(report(), "--sources", sources, "--write")
    assert (result.status, message in result.err, untouched()) == (2, True, True)


CLANG = "BRDA:1,0,(a) == True,1\nBRDA:1,0,(a) == False,1\nDA:1,2\nend_of_record\n"
COBERTURA = (
    '<coverage version="{}"><packages><package><classes><class name="m" filename="{}"><lines>'
    '<line number="1" hits="1"/></lines></class></classes></package></packages></coverage>'
)


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("SF:a.adb\nDA:1,1\nend_of_record", "open"),
        ("SF:a.py\nDA:1,1\nend_of_record", "satisfied"),
        (f"SF:a.c\n{CLANG}", "satisfied"),
        (f"SF:a.c\n{CLANG}SF:b.c\nDA:1,1\nend_of_record", "open"),
        (COBERTURA.format("gcovr 8.3", "a.c"), "open"),
        (COBERTURA.format("2.0.3", "a.c"), "open"),
        (COBERTURA.format("VectorCAST 23", "a.c"), "satisfied"),
        (COBERTURA.format("7.6", "a.py"), "satisfied"),
    ],
    ids=range(8),
)
def test_a_report_is_from_gcov_unless_it_shows_otherwise(run, text, status):
    run(saved("report", text), "--write")
    assert row("A-7.7").status == status


def test_the_statement_is_kept_beside_that_of_an_analysis_and_needs_coverage(unoptimised):
    assert "only with a coverage report" in unoptimised(sarif()).err
    unoptimised(lcov(1, 1), sarif(), "--write")
    kept = [each.evidence for each in load_case("case.yaml").stated.assumptions]
    assert kept == [cited("run.info"), cited("lint.sarif")]


def test_a_converted_clang_report_with_an_unmeasured_decision_is_partial(run):
    run(sample("converted.info"), "--write")
    assert statuses(*COVERAGE_OBJECTIVES) == "partial satisfied satisfied"
