"""One run of a program gives the same statuses in every format, as far as the format holds the data.

The expected statuses are read off each program's source. They are given as MC/DC, decisions, statements.
"""

import shutil

import pytest

from assurance.case.imports.readings import COVERAGE, coverage_reading
from assurance.formats.tool_output.report import read_report
from tests.formats.tool_output.conftest import SAMPLES

WITH_MCDC = ["gcovr.json", "lcov2.info", "llvm.json", "llvm2lcov.info"]
FORMATS = [*WITH_MCDC, "gcovr.xml", "lcov1.info", "llvm.info"]
WITHOUT_LCOV_2 = ["gcovr.json", "llvm.json", "gcovr.xml", "lcov1.info", "llvm.info"]
CLANG_LINES = ["llvm2lcov.info", "llvm.info"]
PROGRAMS = SAMPLES / "programs"


def statuses(program, file, *, statement_per_line=False, folder=PROGRAMS):
    report = read_report(folder / program / file)
    stated = [report.sha256] if statement_per_line else []
    readings = [coverage_reading("X", kind, [report], stated) for kind in COVERAGE]
    return [each.status if each else None for each in readings]


@pytest.fixture(scope="module")
def no_sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports") / "programs"
    return shutil.copytree(PROGRAMS, folder, ignore=shutil.ignore_patterns("*.c", "*.cpp"))


@pytest.mark.parametrize("file", FORMATS)
@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("no_else", "partial partial satisfied"),
        ("switch_all", "satisfied satisfied satisfied"),
        ("switch_no_default", "partial partial satisfied"),
        ("switch_missed", "partial partial partial"),
        ("catch_lines", "partial partial partial"),
    ],
)
def test_every_format_agrees_where_no_line_hides_a_statement(program, file, expected, no_sources):
    expected = expected.split()
    if file not in WITH_MCDC and expected[0] == "satisfied":
        expected[0] = None
    assert statuses(program, file) == expected
    assert statuses(program, file, statement_per_line=True, folder=no_sources) == expected


@pytest.mark.parametrize("file", FORMATS)
@pytest.mark.parametrize("program", ["else_on_line", "catch_missed", "lambda", "template"])
def test_no_format_hides_a_statement_that_never_ran(program, file, no_sources):
    for folder in (PROGRAMS, no_sources):
        mcdc, *others = statuses(program, file, folder=folder)
        assert (mcdc != "satisfied", others) == (True, ["partial", "partial"])


@pytest.mark.parametrize("file", WITHOUT_LCOV_2)
@pytest.mark.parametrize("program", ["after_exit", "after_throw"])
def test_no_format_hides_a_statement_after_a_call_that_never_returned(program, file):
    assert statuses(program, file, statement_per_line=True)[1:] == ["partial", "partial"]


@pytest.mark.parametrize("file", WITHOUT_LCOV_2)
def test_no_format_hides_a_statement_that_cannot_run(file):
    """GCC drops the only decision too, so its reports measure none."""
    *others, statements = statuses("dead", file, statement_per_line=True)
    assert ("satisfied" in others, statements) == (False, "partial")


@pytest.mark.parametrize("file", WITHOUT_LCOV_2)
@pytest.mark.parametrize("program", ["past_throw", "once"])
def test_a_call_that_returned_once_and_a_constant_condition_are_no_gaps(program, file):
    assert statuses(program, file)[1:] == ["satisfied", "satisfied"]


@pytest.mark.parametrize("file", FORMATS)
def test_a_catch_on_the_line_of_its_try(file):
    """Clang's lines are the same whether or not the handler ran: see `catch_missed`."""
    expected = "partial" if file in CLANG_LINES else "satisfied"
    assert statuses("catch_run", file)[1:] == [expected, expected]


@pytest.mark.parametrize("file", FORMATS)
def test_without_the_source_only_json_tells_a_missing_else_from_one_that_never_ran(file, no_sources):
    expected = "satisfied" if file.endswith(".json") else "partial"
    assert statuses("no_else", file, folder=no_sources)[2] == expected


@pytest.mark.parametrize("file", FORMATS)
def test_a_switch_needs_neither_its_source_nor_a_statement(file, no_sources):
    assert statuses("switch_all", file, folder=no_sources)[1:] == ["satisfied", "satisfied"]


@pytest.mark.parametrize("file", ["llvm.json", "llvm2lcov.info"])
def test_a_decision_that_clang_did_not_measure(file):
    assert statuses("nested", file) == ["partial", "satisfied", "satisfied"]


@pytest.mark.parametrize(
    ("program", "file"),
    [("template", "gcovr-8.3.xml"), ("template", "lcov2.info"), ("catch_lines", "llvm2lcov-2.3.1.info")],
)
def test_no_statement_makes_up_for_counts_that_a_tool_lost(program, file):
    assert "satisfied" not in statuses(program, file, statement_per_line=True)
