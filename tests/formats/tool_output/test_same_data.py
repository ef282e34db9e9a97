"""One run of a program gives the same statuses in every format, as far as the format holds the data.

The expected statuses are read off each program's source. They are given as MC/DC, decisions, statements.
"""

import pytest

from assurance.case.imports.readings import COVERAGE, coverage_reading
from assurance.formats.tool_output.report import read_report
from tests.formats.tool_output.conftest import SAMPLES

WITH_MCDC = ["gcovr.json", "lcov2.info", "llvm.json", "llvm2lcov.info"]
FORMATS = [*WITH_MCDC, "gcovr.xml", "lcov1.info", "llvm.info"]


def statuses(program, file, *, statement_per_line=False):
    report = read_report(SAMPLES / "programs" / program / file)
    stated = [report.sha256] if statement_per_line else []
    readings = [coverage_reading("X", kind, [report], stated) for kind in COVERAGE]
    return [each.status if each else None for each in readings]


@pytest.mark.parametrize("file", FORMATS)
@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("no_else", "partial partial satisfied"),
        ("switch_all", "satisfied satisfied satisfied"),
        ("switch_no_default", "partial partial satisfied"),
        ("switch_missed", "partial partial partial"),
        ("catch_run", "satisfied satisfied satisfied"),
        ("catch_lines", "partial partial partial"),
    ],
)
def test_every_format_agrees_where_no_line_hides_a_statement(program, file, expected):
    expected = expected.split()
    if file not in WITH_MCDC and expected[0] == "satisfied":
        expected[0] = None
    assert statuses(program, file, statement_per_line=True) == expected


@pytest.mark.parametrize("file", FORMATS)
@pytest.mark.parametrize("program", ["else_on_line", "catch_missed", "lambda", "template"])
def test_no_format_hides_a_statement_that_never_ran(program, file):
    mcdc, *others = statuses(program, file)
    assert (mcdc != "satisfied", others) == (True, ["partial", "partial"])


@pytest.mark.parametrize("file", FORMATS)
def test_only_json_tells_a_missing_else_from_one_that_never_ran(file):
    expected = "satisfied" if file.endswith(".json") else "partial"
    assert statuses("no_else", file)[2] == expected


@pytest.mark.parametrize("file", FORMATS)
def test_a_switch_needs_no_statement(file):
    assert statuses("switch_all", file)[1:] == ["satisfied", "satisfied"]


@pytest.mark.parametrize("file", ["llvm.json", "llvm2lcov.info"])
def test_a_decision_that_clang_did_not_measure(file):
    assert statuses("nested", file) == ["partial", "satisfied", "satisfied"]


@pytest.mark.parametrize(
    ("program", "file"),
    [("template", "gcovr-8.3.xml"), ("template", "lcov2.info"), ("catch_lines", "llvm2lcov-2.3.1.info")],
)
def test_no_statement_makes_up_for_counts_that_a_tool_lost(program, file):
    assert "satisfied" not in statuses(program, file, statement_per_line=True)
