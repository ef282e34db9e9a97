"""Statuses are given as MC/DC, decisions, statements. A dash says that the report shows nothing."""

import json

import pytest

from assurance.case.imports.readings import COVERAGE, coverage_reading
from assurance.errors import InputError
from assurance.formats.tool_output.llvm import LlvmExport

FULL = "SF:a.c\nFN:1,f\nFNDA:1,f\nDA:1,1\nBRDA:1,0,0,1\nBRDA:1,0,1,1\nMCDC:1,1,t,1,0,a\nMCDC:1,1,f,1,0,a\n"
MET = "satisfied satisfied satisfied"
NONE_MET = "partial partial partial"


@pytest.fixture
def statuses(report):
    def of(content):
        found = report(content if isinstance(content, str) else json.dumps(content))
        readings = [coverage_reading("X", kind, [found]) for kind in COVERAGE]
        return " ".join(each.status if each else "-" for each in readings)

    return of


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        # As `gcovr --print-summary` gives them. LCOV lists the same instances.
        ("t.gcovr.json", {"lines": (12, 13), "functions": (7, 8), "branches": (11, 14), "decisions": (2, 4)}),
        ("t.lcov.info", {"lines": (12, 13), "functions": (7, 8), "branches": (11, 14)}),
        ("template.xml", {"lines": (11, 12), "branches": (3, 4)}),
        # As `llvm-cov report` gives them.
        ("full.llvm19.json", {"lines": (3, 3), "regions": (11, 11), "branches": (6, 6), "mcdc": (2, 2)}),
        ("macros.llvm22.json", {"regions": (31, 31), "functions": (5, 5), "branches": (23, 23)}),
        # The same program as gcovr's. Of its six conditions, two in a macro and a constant are not shown.
        ("t.llvm19.json", {"lines": (9, 10), "functions": (7, 8), "branches": (11, 14), "mcdc": (3, 6)}),
    ],
)
def test_real_tools_reconcile(read, sample, name, expected):
    coverage = read(sample(name))
    assert ({each: coverage.tally(each) for each in expected}, coverage.unexplained) == (expected, [])


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ("LF:1\nLH:1\nFNF:1\nFNH:1\nBRF:2\nBRH:2\nMCF:2\nMCH:2\nVER:7", MET),
        ("FNL:0,2,3\nFNA:0,3,g", MET),
        ("FN:2,4,g(int, int)\nFNDA:1,g(int, int)", MET),
        ("FN:2,never", NONE_MET),
        ("FNL:0,1\nFNA:0,1,g<int>\nFNA:0,0,g<long>", NONE_MET),
        ("FNL:0,1", NONE_MET),
        ("DA:1,0", NONE_MET),
        ("LF:1\nLH:0", NONE_MET),
        ("LH:2", NONE_MET),
        ("FNF:1\nFNH:0", NONE_MET),
        ("FNF:2", NONE_MET),
        ("BRF:2\nBRH:1", NONE_MET),
        ("MCF:2\nMCH:1", "partial satisfied satisfied"),
        ("PATH:1,0", NONE_MET),
        ("end_of_record\nSF:b.c", NONE_MET),
        ("end_of_record\nSF:b.h\nLF:0", MET),
        ("end_of_record\nSF:b.c\nDA:1,1", "partial partial satisfied"),
        ("end_of_record\nSF:b.c\nDA:1,1\nBRF:0", MET),
        ("end_of_record\nSF:b.c\nDA:1,1\nBRDA:1,0,0,1\nBRDA:1,0,1,1\nMCF:0", "partial satisfied satisfied"),
        ("end_of_record\nSF:a.c\nFN:1,f\nFNDA:0,f\nDA:1,0", MET),
    ],
)
def test_lcov(statuses, more, expected):
    assert statuses(f"{FULL}{more}\nend_of_record") == expected


def cobertura(header="", keys="", inside="", other=""):
    line = '<line number="1" hits="1" condition-coverage="100% (2/2)" mcdcpair-coverage="100% (1/1)"/>'
    first = f'<class name="a" filename="a.c" {keys}>{inside}<lines>{line}</lines></class>'
    return f"<coverage {header}><packages><package><classes>{first}{other}</classes></package></packages></coverage>"


STRAIGHT = (
    '<class name="b" filename="b.c" branch-rate="{}"><lines><line number="1" hits="1"/></lines></class>'
)
METHOD = '<methods><method name="f" {}><lines>{}</lines></method></methods>'


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (cobertura('line-rate="1.0" lines-valid="1" lines-covered="1"'), MET),
        (cobertura('statement-rate="0.75"'), NONE_MET),
        (cobertura('function-coverage-rate="0.5"'), NONE_MET),
        (cobertura('lines-valid="1" lines-covered="0"'), NONE_MET),
        (cobertura('line-rate="0"'), NONE_MET),
        (cobertura('mcdcpair-coverage-rate="0.9"'), "partial satisfied satisfied"),
        (cobertura('path-rate="0.5"'), NONE_MET),
        (cobertura(keys='functioncall-coverage="100% (999/1000)"'), NONE_MET),
        (cobertura(keys='branch-rate="0"'), NONE_MET),
        (cobertura(keys='line-rate="most"'), NONE_MET),
        (cobertura(inside="<excluded/>"), NONE_MET),
        (cobertura(inside=METHOD.format('line-rate="1" branch-rate="0.0"', "")), MET),
        (cobertura(inside=METHOD.format('line-rate="0.0"', "")), NONE_MET),
        (cobertura(inside=METHOD.format("", '<line number="1" hits="0"/>')), NONE_MET),
        (cobertura(other=STRAIGHT.format(1)), MET),
        (cobertura(other=STRAIGHT.format(0)), "partial partial satisfied"),
        (cobertura(other='<class name="b" filename="b.c"/>'), NONE_MET),
    ],
    ids=range(17),
)
def test_cobertura(statuses, text, expected):
    assert statuses(text) == expected


LINE = {"line_number": 1, "count": 1, "branches": [{"count": 1}], "conditions": [{"count": 2, "covered": 2}]}


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        ({"lines": [{"line_number": 1, "count": 1, "branches": []}]}, MET),
        ({"lines": [LINE | {"conditions": []}]}, "partial satisfied satisfied"),
        ({"lines": []}, NONE_MET),
        ({"lines": [LINE | {"paths": [{"count": 0}]}]}, NONE_MET),
        ({"lines": [LINE], "functions": [{"name": "f", "execution_count": 0}]}, NONE_MET),
        (
            {"lines": [LINE], "functions": [{"name": "f", "execution_count": 1, "blocks_percent": 75}]},
            NONE_MET,
        ),
    ],
)
def test_gcovr(statuses, other, expected):
    files = [{"file": "a.c", "lines": [LINE]}, {"file": "b.c", **other}]
    assert statuses({"gcovr/format_version": "0.15", "files": files}) == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("full.llvm19.json", MET),
        ("full.llvm22.json", MET),
        # llvm-cov gives both of these an MC/DC of 100%.
        ("nest.llvm22.json", "partial satisfied satisfied"),
        ("t.llvm19.json", NONE_MET),
        ("macros.llvm22.json", "- satisfied satisfied"),
    ],
)
def test_llvm(statuses, sample, name, expected):
    assert statuses(sample(name)) == expected


def test_llvm_shows_which_decisions_have_several_conditions(sample):
    [program] = LlvmExport.model_validate(json.loads(sample("macros.llvm22.json"))).data
    found = {each.name: lines for each in program.functions if (lines := list(each.unmeasured_decisions()))}
    assert found == {"both": [4], "neither": [5]}


@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        ("functions 0 mcdc_records 0 9 1", False, NONE_MET),
        ("files 0 mcdc_records 0 9 1", False, "partial satisfied satisfied"),
        ("functions 1 branches 0 5", 0, NONE_MET),
        ("files 0 branches 0 5", 0, "partial partial satisfied"),
        ("functions 1 count", 0, NONE_MET),
        ("functions 1 regions 1 4", 0, NONE_MET),
        ("functions 1 regions 1 7", 9, NONE_MET),
        ("files 0 summary mcdc covered", 1, NONE_MET),
        ("totals mcdc covered", 1, "partial satisfied satisfied"),
        ("totals lines count", 4, NONE_MET),
        ("files 0 paths", [0], NONE_MET),
        ("functions", None, "partial satisfied satisfied"),
    ],
)
def test_every_part_of_an_llvm_export_counts(statuses, sample, path, value, expected):
    """A summary that claims more than the records under it does not reconcile, and then nothing is met."""
    export = json.loads(sample("full.llvm22.json"))
    *keys, last = (int(key) if key.isdigit() else key for key in path.split())
    part = export["data"][0]
    for key in keys:
        part = part[key]
    part[last] = value
    assert statuses(export) == expected


def test_a_file_built_without_mcdc_is_not_covered_by_one_built_with_it(statuses, sample):
    export = json.loads(sample("full.llvm22.json"))
    export["data"] += json.loads(sample("macros.llvm22.json"))["data"]
    assert statuses(export) == "partial satisfied satisfied"


def test_an_llvm_summary_is_refused(read, sample):
    export = json.loads(sample("full.llvm22.json"))
    totals = export["data"][0]["totals"]
    export["data"] = [{"files": [{"filename": "full.c", "summary": totals}], "totals": totals}]
    with pytest.raises(InputError, match="only a summary"):
        read(json.dumps(export))


def as_llvm2lcov(export, source):
    """An export in the layout that llvm2lcov gives it. A line has the largest count of its regions."""
    [program], lines, records = export["data"], {}, []
    for function in program["functions"]:
        for start, _, _, _, count, file, _, kind in function["regions"]:
            if file == kind == 0:
                lines[start] = max(lines.get(start, 0), count)
        for line, start, _, end, true, false, *_ in function["branches"]:
            text = source.splitlines()[line - 1][start - 1 : end - 1]
            records += [f"BRDA:{line},0,({text}) == True,{true}", f"BRDA:{line},0,({text}) == False,{false}"]
        for record in function["mcdc_records"]:
            shown = next(each for each in record if isinstance(each, list))
            for index, hit in enumerate(shown):
                records += [f"MCDC:{record[0]},{len(shown)},{sense},{hit:d},{index},x" for sense in "tf"]
    return "\n".join(
        ["SF:a.c", *records, *(f"DA:{at},{count}" for at, count in lines.items()), "end_of_record"]
    )


@pytest.mark.parametrize(
    ("name", "source", "expected"),
    [
        ("full.llvm22.json", "full.c", MET),
        # Switches, exceptions, a constant, a decision over three lines, and an `if` straight inside another.
        ("decisions.llvm22.json", "decisions.cpp", MET),
        ("nest.llvm22.json", "nest.c", "partial satisfied satisfied"),
        ("tall.llvm19.json", "tall.c", "partial satisfied satisfied"),
    ],
)
def test_clangs_data_gives_one_status_in_both_formats(statuses, sample, name, source, expected):
    converted = as_llvm2lcov(json.loads(sample(name)), sample(source))
    assert (statuses(sample(name)), statuses(converted)) == (expected, expected)


def as_tracefile(report):
    """gcovr's JSON as geninfo lists the same data, with every branch of a line in block 0."""
    records = []
    for line in report["files"][0]["lines"]:
        at = line["line_number"]
        records.append(f"DA:{at},{line['count']}")
        for index, each in enumerate(line["branches"]):
            records.append(f"BRDA:{at},{'e' if each['throw'] else ''}0,{index},{each['count']}")
        for size in (each["count"] // 2 for each in line.get("conditions", ())):
            records += [f"MCDC:{at},{size},{sense},1,{index},x" for index in range(size) for sense in "tf"]
    return "\n".join(["SF:a.cpp", *records, "end_of_record"])


@pytest.mark.parametrize(
    ("unrecorded", "expected"),
    [(None, MET), (9, "partial satisfied satisfied"), (31, "partial satisfied satisfied")],
)
def test_gccs_switches_and_exceptions_are_no_decisions_in_either_format(
    statuses, sample, unrecorded, expected
):
    report = json.loads(sample("decisions.gcovr.json"))
    [file] = report["files"]
    # No test can throw an exception that `catch (int)` passes on, so that one gap is closed by hand.
    file["functions"] = []
    for line in file["lines"]:
        for branch in line["branches"]:
            branch["count"] = branch["count"] or 1
        if line["line_number"] == unrecorded:
            line["conditions"] = []
    assert (statuses(report), statuses(as_tracefile(report))) == (expected, expected)


def clang(line, expression, true, false):
    return f"BRDA:{line},0,({expression}) == True,{true}\nBRDA:{line},0,({expression}) == False,{false}\n"


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        # A file with single conditions only has no MC/DC record.
        (f"end_of_record\nSF:b.c\nDA:1,2\n{clang(1, 'a', 1, 1)}", MET),
        (f"DA:5,2\n{clang(5, 'f(b || c)', 1, 1)}", "partial satisfied satisfied"),
        # `if (a) return;` whose return never ran.
        (f"DA:5,2\n{clang(5, 'a', 0, 2)}", NONE_MET),
        (f"FNL:0,5,5\nFNA:0,1,g<int>\nFNA:0,1,g<long>\nDA:5,2\n{clang(5, 'a', 1, 1)}", NONE_MET),
        # Without the source, llvm2lcov numbers the branches.
        ("DA:5,3\nBRDA:5,0,0,2\nBRDA:5,0,1,1\nBRDA:5,0,2,1\nBRDA:5,0,3,1\n", "partial satisfied satisfied"),
        ("DA:5,3\nBRDA:5,0,0,-\nBRDA:5,0,1,-\n", NONE_MET),
    ],
    ids=range(6),
)
def test_what_a_line_can_hide(statuses, more, expected):
    assert statuses(f"{FULL}{more}end_of_record") == expected
