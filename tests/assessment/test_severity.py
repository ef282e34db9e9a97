"""Classes of reports and events: what counts, the one credit, the advice, and what `diff` shows."""

import re

import pytest

from assurance import InputError, assess
from assurance.formats.yaml_file import parse_yaml
from assurance.studies.diff import compare
from tests.assessment.cases import open_ids
from tests.assessment.tracked import counted, tracked, treatments, warning, worst_case

REPORTS = "Key,Status,Found in,Fixed in,Severity,Duplicate of\n"
EVENTS = "Event ID,Date,Severity,PR\n"
CLASSES = {"severity": {"column": "Severity", "lesser": ["Minor"]}}


def classified(folder, reports="", events="", **keys):
    return tracked(folder, REPORTS + reports, EVENTS + events, CLASSES, CLASSES, **keys)


def credit(case):
    return {each.id: each for each in assess(case).credits}["severity"]


def failures(case):
    return [each.failures for each in case.record.observed]


def advised(text):
    return parse_yaml(re.search(r"`(severity: [^`]+)`", text)[1], "advice").content


def test_only_a_lesser_class_is_left_out_and_a_blank_counts(tmp_path):
    classes = ["minor ", "Hazardous", "", "Minr", '"Minor, Hazardous"']
    reports = "".join(f"R{n},Fixed,1.0,1.1,{name},\n" for n, name in enumerate(classes))
    events = "".join(f"E{n},2021-03-04,{name},\n" for n, name in enumerate(classes))
    case = classified(tmp_path, reports, events)
    assert (list(counted(case)), failures(case)) == (["R1", "R2", "R3", "R4"], [4, 0, 0])
    assert [each.treatment for each in case.listing.events] == ["lesser", *["counted"] * 4]


def test_reports_and_events_are_one_credit_priced_as_if_all_counted(tmp_path):
    case = classified(tmp_path, "A,Fixed,1.0,1.1,Minor,\nB,Fixed,1.0,2.0,Minor,\n", "E1,2022-03-04,Minor,\n")
    assessment = assess(case)
    assert assessment.worst_case.risk == pytest.approx(worst_case(0.99, 50000, 500))
    assert [each.id for each in assessment.credits] == ["severity"]
    assert credit(case).risk_without == pytest.approx(worst_case(0.99 * 0.9**3, 50000, 500))
    assert case.listing.blocks()[0].rows == [("Minor", "2", "1", "Lesser class")]
    assert [each.filtered_rows for each in case.readings] == [0, 0, 0]


@pytest.mark.parametrize(
    ("versions", "p_nf_without"),
    [
        (",", 0),
        ("0.9,", 0),
        ("0.9,1.1", 0.891),
        (",2.0", 0.891),
        ("1.0,7", 0),
        ("2.0,1.0", 0),
        ("0.9,1.0", 0.99),
    ],
)
def test_a_lesser_report_may_name_any_version_or_none(tmp_path, versions, p_nf_without):
    case = classified(tmp_path, f"A,Fixed,{versions},Minor,\n")
    assert (assess(case).verdict, case.record.versions) == ("supported", ("1.0", "1.1", "2.0"))
    expected = worst_case(p_nf_without, 50000, 500) if p_nf_without else 1
    assert credit(case).risk_without == pytest.approx(expected)


def test_a_lesser_report_may_have_a_period_an_origin_and_failures_that_the_case_lacks(tmp_path):
    reports = "Key,Found in,Fixed in,Severity,Period,Introduced in,Failures\nA,1.0,1.1,Minor,1999,2.0,3\n"
    case = tracked(tmp_path, reports, faults=CLASSES)
    assert credit(case).risk_without == pytest.approx(worst_case(0.891, 50000, 500))


def test_a_lesser_event_outside_the_record_is_priced_at_its_worst(tmp_path):
    case = classified(tmp_path, events="E1,1999-03-04,Minor,\n")
    assert "E1" in warning(case, "unplaced-events")
    assert (credit(case).risk_without, credit(case).decisive) == (1, True)
    with pytest.raises(InputError, match="in no period"):
        classified(tmp_path, events="E1,1999-03-04,,\n")


def test_a_lesser_report_counts_if_an_event_that_counts_cites_it(tmp_path):
    case = classified(tmp_path, "A,Open,1.0,,Minor,\nB,Invalid,1.0,,,\n", "E1,2021-03-04,Hazardous,a; B\n")
    assert (list(counted(case)), assess(case).worst_case.risk) == (["A", "B"], 1)
    assert "A" in warning(case, "classes-differ")


def test_a_lesser_report_counts_if_it_claims_a_failure_of_the_record(tmp_path):
    reports = "Key,Found in,Severity,Failures\nA,1.0,Minor,1\n"
    assert list(counted(tracked(tmp_path, reports, "Date\n2021-03-04\n", CLASSES))) == ["A"]


@pytest.mark.parametrize("cited", ["A", "B"])
def test_a_lesser_event_shows_that_its_version_holds_the_fault_that_it_cites(tmp_path, cited):
    reports = "A,Fixed,1.0,1.1,Hazardous,\nB,Duplicate,1.0,,Minor,A\n"
    case = classified(tmp_path, reports, f"E1,2023-03-04,Minor,{cited}\n")
    assert (counted(case), failures(case)) == ({"A": (("1.0", "2.0"), ("1.1",))}, [0, 0, 0])
    assert assess(case).worst_case.risk == 1


def test_a_fault_has_the_gravest_class_of_its_duplicates(tmp_path):
    case = classified(tmp_path, "A,Fixed,1.0,1.1,Minor,\nB,Duplicate,1.0,,Hazardous,A\n")
    assert treatments(case) == {"A": "counted", "B": "set_aside"}
    unlinked = classified(tmp_path, "A,Fixed,1.0,1.1,Minor,\nB,Duplicate,1.0,,Hazardous,\n")
    assert treatments(unlinked) == {"A": "lesser", "B": "counted"}


def test_a_lesser_duplicate_still_adds_its_versions(tmp_path):
    case = classified(tmp_path, 'A,Fixed,1.0,1.1,Hazardous,\nB,Duplicate,"2.0, 9.9",,Minor,A\n')
    assert counted(case) == {"A": (("1.0", "2.0"), ("1.1",))}


def test_a_class_that_no_row_has_is_pointed_out_and_earns_nothing(tmp_path):
    case = classified(tmp_path, "A,Fixed,1.0,1.1,Minor effect,\n", "E1,2021-03-04,Hazardous,\n")
    assert "'Minor'. Its classes are 'Minor effect'" in warning(case, "unknown-class.faults")
    assert "severity" not in [each.id for each in assess(case).credits]


def test_a_column_that_is_not_there_is_an_error(tmp_path):
    with pytest.raises(InputError, match=r"no column 'Severity'.*Did you mean 'Sevrity'"):
        tracked(tmp_path, "Key,Found in,Sevrity\nA,1.0,Minor\n", faults=CLASSES)


@pytest.mark.parametrize("header", ["Severity", "Custom field (Failure Condition)", "Hazard class: FHA"])
@pytest.mark.parametrize("filtered", [False, True])
def test_the_advice_on_an_unused_column_works_when_pasted(tmp_path, header, filtered):
    reports = f"Key,Found in,Fixed in,{header}\nA,1.0,1.1,Hazardous\nB,1.0,,4 - Low\n"
    events = f"Date,{header}\n2021-03-04,Hazardous\n2023-03-04,No safety effect\n"
    options = {"where": {header: "Hazardous"}} if filtered else {}
    case = tracked(tmp_path, reports, events, options, options)
    assert treatments(case) == {"A": "counted", "B": "filtered" if filtered else "counted"}
    assert [each.severity for each in case.listing.events] == ["Hazardous", "No safety effect"]
    pasted = (advised(warning(case, f"unused-severity.{role}")) for role in ("faults", "events"))
    case = tracked(tmp_path, reports, events, *pasted)
    assert (treatments(case), failures(case)) == ({"A": "counted", "B": "lesser"}, [1, 0, 0])
    assert case.remarks == ()


def test_the_advice_is_given_when_harmless_rows_stop_the_case(tmp_path):
    for tables in (
        {"reports": REPORTS + "A,Open,0.9,,Minor,\n"},
        {"events": EVENTS + "E1,1999-03-04,Minor,\n"},
    ):
        with pytest.raises(InputError) as stop:
            tracked(tmp_path, **tables)
        assert advised(str(stop.value)) == CLASSES


def test_a_failure_in_the_fleets_own_file_is_not_explained_away_by_a_lesser_event(tmp_path):
    fleet = {
        "file": [{"period": 2021, "flights": 9, "failures": 1}],
        "events": {"file": "events.csv"} | CLASSES,
    }
    with pytest.raises(InputError, match=r"1 failures here, but 0 as events.*`ignore: \[failures\]`"):
        tracked(tmp_path, events=EVENTS + "E1,2021-03-04,Minor,\n", fleet=fleet)


def test_the_table_command_takes_the_classes(cli, tmp_path):
    (path := tmp_path / "reports.csv").write_text(REPORTS + "A,Open,1.0,,Minor,\nB,Open,1.0,,Major,\n")
    shown = cli(
        "table", path, "--kind", "faults", "--severity", "Severity", "--lesser", "Minor", "--json"
    ).json
    assert (shown["sources"][0]["totals"]["lesser"], shown["options"]["severity"]) == (1, CLASSES["severity"])


def test_diff_shows_new_changed_and_lost_rows_even_if_no_figure_moves(tmp_path):
    same = "A,Open,1.0,,Minor,\n"
    old = classified(tmp_path, f"{same}B,Open,1.0,,Minor,\nC,Open,1.0,,Minor,\n", ",2021-03-04,Minor,\n")
    new = classified(
        tmp_path, f"D,Open,2.0,,Minor,\n{same}B,Deferred,1.0,,Minor,\n", ",2021-03-04,Minor,\n" * 2
    )
    comparison = compare(old, new)
    assert comparison.changes == ()
    assert [(each["name"], each["change"]) for each in comparison.to_dict()["listing"]] == [
        ("B", "changed"),
        ("C", "gone"),
        ("D", "new"),
        ("of 2021-03-04", "new"),
    ]
    assert "New: Report D: class Minor; Open; affects 2.0; lesser class." in str(comparison)
    assert compare(new, new).listing == ()


def test_diff_shows_a_class_that_was_lowered(tmp_path):
    old, new = (classified(tmp_path, events=f",2023-03-04,{name},\n") for name in ("Hazardous", "Minor"))
    (change,) = compare(old, new).listing
    assert (change.change, change.counts) == ("changed", True)
    assert (change.old, change.new) == (
        "class Hazardous; version 2.0; counted",
        "class Minor; version 2.0; lesser class",
    )


@pytest.mark.parametrize(
    ("header", "cell", "is_count"),
    [
        ("Report Month", 9, False),
        ("Report Year", 2025, False),
        ("Filed", 2025, False),
        ("Gate", 12, False),
        ("Delay (min)", 45, False),
        ("Stand No.", 3, False),
        ("Times", 3, True),
        ("No. of repeats [crew]", 12, True),
        ("Recurred", 2, True),
        ("Number", 3, True),
        ("Events per flight", 3, True),
    ],
)
def test_a_sparse_column_is_a_count_of_events_unless_it_holds_dates_or_labels(
    tmp_path, header, cell, is_count
):
    events = f"Date,{header}\n2021-03-04,\n2021-03-05,\n2021-03-06,{cell}\n"
    case = tracked(tmp_path, events=events)
    assert any(name.startswith("uncounted-column") for name in open_ids(assess(case))) == is_count
    if is_count:
        option = re.search(r"`(columns: [^`]+)`", warning(case, "uncounted-column"))[1]
        named = tracked(tmp_path, events=events, log_options=parse_yaml(option, "advice").content)
        assert failures(named) == [2 + cell, 0, 0]


def test_an_event_listed_twice_under_one_id_is_pointed_out_and_counts_twice(tmp_path):
    case = tracked(
        tmp_path, events="Report ID,Date\nA-1,2021-03-04\nA-2,2021-03-04\nA-1,2021-03-04\n,2021-03-04\n"
    )
    assert "lists 'A-1' more than once" in warning(case, "repeated-event")
    assert failures(case) == [4, 0, 0]


@pytest.mark.parametrize(
    ("lesser", "other", "is_doubted"),
    [
        ("Catastrophic", "Hazardous", True),
        ("Hazardous", "Major", True),
        ("1 - Critical", "3 - Medium", True),
        ("TBD", "Hazardous", True),
        ("---", "Hazardous", True),
        ("Hazardous", "Catastrophic", False),
        ("Major", "Minor", False),
        ("3", "1", False),
    ],
)
def test_a_graver_class_or_none_is_never_advised_as_lesser_and_is_a_defeater(
    tmp_path, lesser, other, is_doubted
):
    reports = f"{REPORTS}A,Fixed,1.0,1.1,{other},\nB,Open,1.0,,{lesser},\n"
    case = tracked(tmp_path, reports, faults={"severity": {"column": "Severity", "lesser": [lesser]}})
    assert any(name.startswith("graver-class") for name in open_ids(assess(case))) == is_doubted
    if is_doubted and lesser != "---":
        filtered = tracked(tmp_path, reports, faults={"where": {"Severity": other}})
        assert advised(warning(filtered, "unused-severity"))["severity"]["lesser"] == []
