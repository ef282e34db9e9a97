"""Every column and row of a record is used or reported, and what could flatter is never only a warning."""

import io
import json
import re
import zipfile
from itertools import accumulate

import openpyxl
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from assurance.assessment import assess, load_case
from assurance.case.methods import Methods, load_methods
from assurance.case.sources import (
    FleetSource,
    ObjectivesSource,
    TestsSource,
    load_fleet,
    load_objectives,
    load_tests,
)
from assurance.errors import InputError
from assurance.formats.model_file import default_model_path, load_model
from assurance.report.exports import export_tables
from assurance.shipped import shipped

HEAD = "period,flights,failures\n"
ODOMETER = [50200, 51300, 52100, 53400]


@pytest.fixture
def load(tmp_path):
    def run(content, events=None, **options):
        (tmp_path / "f.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        if events is not None:
            (tmp_path / "e.csv").write_text(events)
            options["events"] = "e.csv"
        return load_fleet(FleetSource.model_validate({"file": "f.csv", **options}), tmp_path)

    return run


def defeaters(loaded):
    return [remark.id for remark in loaded.remarks if remark.kind == "defeater"]


def exposure(loaded):
    return sum(period.exposure for period in loaded.content)


def yearly(title, cells, failures=(0, 0, 0, 0)):
    rows = zip((900, 700, 800, 600), failures, cells, strict=True)
    return f"year,flights,failures,{title}\n" + "".join(
        f"{2020 + at},{','.join(map(str, row))}\n" for at, row in enumerate(rows)
    )


def monthly(values, title="Mileage", vehicle=""):
    rows = "".join(f"2024-{at:02},{value},0,{vehicle}\n" for at, value in enumerate(values, 1))
    return f"Month,{title},Failures,{'Vehicle' if vehicle else ''}\n{rows}"


def test_the_reading_can_be_checked_against_the_file(load):
    loaded = load(
        "Report\nOperator,Year,Departures,Incidents,Planned,Base,Crew\n"
        "N,2022,100,1,no,Oslo,a\nS,2022,999,5,no,Rome,b\nN,2023,50,0,no,Bodø,c\n\n"
        "N,Total,150,1,,,\nN,2024,70,,yes,Oslo,d\n",
        where={"Operator": "N"},
        ignore="Crew",
    )
    (reading,) = loaded.readings
    found = json.loads(json.dumps(reading.to_dict()))
    assert (found["file"], found["rows"], found["rows_used"], found["unit"]) == ("f.csv", 5, 3, "flights")
    assert found["left_out"] == {"as totals": 1, "by `where` ('S')": 1}
    assert found["columns"].items() >= {"exposure": "Departures", "failures": "Incidents"}.items()
    assert found["totals"] == {"exposure": 150, "failures": 1, "planned_exposure": 70}
    assert (found["unread_columns"], reading.ignored, reading.filtered_rows) == (["Base"], ("Crew",), 1)
    assert "Unread columns: 'Base' ('Oslo', 'Bodø')" in str(reading)
    assert [(each.kind, each.id) for each in loaded.remarks] == [("warning", "unread-columns.fleet")]


ROWS = ["{},5,0,a", "{},7,1,b", "Total,,,", "# {},3,0,a", "Note: none", "", "{} (planned),4,,a"]


@pytest.mark.slow
@given(st.lists(st.sampled_from(ROWS), min_size=1, max_size=8))
def test_every_row_is_used_or_has_a_reason(load, rows):
    lines = [row.format(2000 + at) for at, row in enumerate([ROWS[0], *rows])]
    (reading,) = load("period,flights,failures,x\n" + "\n".join(lines)).readings
    assert reading.rows == len([line for line in lines if line])
    assert reading.rows == reading.rows_used + sum(reading.left_out.values())
    assert reading.totals["failures"] == rows.count(ROWS[1])


@pytest.mark.parametrize(
    ("title", "cells", "rule"),
    [
        ("Accidents", (0, 2, 0, 0), "uncounted-column"),
        ("Störungen", ("", 1, "", 3), "uncounted-column"),
        ("Resets", (0, "1.0", "-", "unknown"), "uncounted-column"),
        ("Serious incidents", (4, 3, 5, 1), "uncounted-column"),
        ("Accidents", (2, 1, 3, 1), "uncounted-column"),
        ("Pannes", (4, 0, 5, 2), "uncounted-column"),
        ("Failures to date", (0, 1, 1, 1), "uncounted-column"),
        ("Upset", ("no", "yes", "no", "no"), "uncounted-column"),
        ("Ahead", ("", "", "x", "x"), "uncounted-column"),
        ("Befund", ("OK", "OK", "Absturz", "OK"), "contradicted-row"),
        ("Self test", ("", "FAIL", "", ""), "contradicted-row"),
        ("Art", ("Actual", "Actual", "Actual", "Simulator"), "contradicted-row"),
        ("Remark", ("", "", "", "forecast by sales"), "contradicted-row"),
        ("Manufacturer", ("A", "B", "A", "A"), "pooled-rows"),
    ],
)
def test_a_column_that_may_hold_bad_news_is_a_defeater_until_it_is_ignored(load, title, cells, rule):
    assert defeaters(load(yearly(title, cells))) == [f"{rule}.fleet.{title.replace(' ', '-')}"]
    ignored = load(yearly(title, cells), ignore=title)
    assert (ignored.remarks, ignored.readings[0].ignored) == ((), (title,))


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Delivered", (0, 46, 65, 114)),
        ("In service", (2, 3, 5, 8)),
        ("In service", (4, 5, 5, 4)),
        ("Aircraft type", ("Alpha", "Beta", "Alpha", "Alpha")),
        ("Load factor", (0.8, 0, 0.7, 0)),
        ("Audited", ("yes", "no", "yes", "yes")),
        ("Of which serious", (0, 1, 0, 0)),
        ("Failures to date", (0, 2, 2, 2)),
        ("MTBF", ("", 350, "", "")),
        ("Failure-free flights", (900, 698, 800, 600)),
        ("Check", ("OK", "Reset", "OK", "OK")),
    ],
)
def test_any_other_unread_column_is_named_with_its_values(load, title, cells):
    (remark,) = load(yearly(title, cells, failures=(0, 2, 0, 0))).remarks
    assert remark.kind == "warning"
    assert f"{title!r} (" in remark.text
    assert sum(repr(cell) in remark.text for cell in set(map(str, cells))) == min(3, len(set(cells) - {""}))


def test_a_log_is_judged_to_its_last_row(load):
    rows = [f"2024-01-05,{number},0,{'yes' if number % 3 else 'no'},0\n" for number in range(3000)]
    head = "date,flight,failures,night,reboots\n"
    assert defeaters(load(head + "".join(rows))) == []
    assert defeaters(load(head + "".join(rows) + "2024-01-06,1,0,no,1\n")) == [
        "uncounted-column.fleet.reboots"
    ]


def test_tests_and_a_profile_are_judged_alike(tmp_path):
    counts = {"failures": [0, 0], "Timeouts": [0, 4]}
    tests = TestsSource(file={"name": ["a", "b"], "demands": [9, 20]} | counts)
    assert defeaters(load_tests(tests, tmp_path)) == ["uncounted-column.tests.Timeouts"]
    profile = {"category": ["a", "b"], "share": [0.5, 0.5], "tests": [9, 20]} | counts
    methods = load_methods(Methods(profile={"file": profile, "confidence": 0.9}), tmp_path)
    assert defeaters(methods.readings[0]) == ["uncounted-column.profile.Timeouts"]
    assert methods.readings[0].totals == {"tests": 29, "failures": 0}


@pytest.mark.parametrize(
    "content",
    [
        monthly(ODOMETER, vehicle="V1"),
        monthly(ODOMETER[:3], vehicle="V1"),
        monthly(ODOMETER, "Hours"),
        monthly([50200, 54300, 58900, 62000], "km"),
        monthly(accumulate([90, 120, 80, 100, 110, 95]), "Flights", "V1"),
        monthly([10000, 11000, 11900], "km", "V1"),
        monthly([8010, 8100, 8220, 8300], "Landings", "V1"),
        "Tail,Measure,2021,2022,2023\nA,Cycles,9000,9400,9700\nA,Failures,0,0,0\n",
        "date,vehicle,km,failures\n"
        + "".join(f"2024-01-0{3 - n // 2} 1{9 - n}:00,V,{900 - n},0\n" for n in range(6)),
    ],
)
def test_exposure_that_only_grows_is_questioned(load, content):
    assert defeaters(load(content)) == ["running-total.fleet"]
    assert defeaters(load(content, cumulative="no")) == []


def test_an_odometer_gives_the_miles_between_its_readings(load):
    content = monthly(ODOMETER, vehicle="V1")
    assert defeaters(load(content, cumulative="yes")) == ["first-reading.fleet"]
    for from_zero, miles in (("no", 53400 - 50200), ("yes", 53400)):
        loaded = load(content, cumulative="yes", from_zero=from_zero)
        assert (exposure(loaded), defeaters(loaded)) == (miles, [])
    with pytest.raises(InputError, match="only for a running total"):
        load(content, from_zero="no")


@pytest.mark.parametrize(
    "content",
    [
        monthly([900, 15600, 48900, 102600, 177300, 258900], "Flights"),
        monthly(accumulate([90, 120, 80, 100, 110, 95]), "Flights"),
        monthly(range(1000, 13000, 1000), "Flights"),
        monthly([100000, 110000, 120000], "Flights"),
        monthly([100000, 101000, 102500, 103000], "Departures"),
        monthly([100000, 110000, 120000, 130000], "Hours"),
        monthly([0, 1000, 2100], "Flights"),
        monthly(ODOMETER[:2], vehicle="V1"),
        monthly(range(1000, 9000, 1000), "Flights", "A320").replace("Vehicle", "Aircraft"),
        monthly(range(1000, 9000, 1000), "Flights", "North").replace("Vehicle", "Operator"),
        "year,hours,failures\n" + "".join(f"{2020 + n},{90000 + 2000 * n},0\n" for n in range(5)),
        "year,tail,flights,failures\n" + "".join(f"2020,A{n},30{n},0\n2021,A{n},60{n},0\n" for n in range(8)),
    ],
    ids=range(12),
)
def test_a_growing_fleet_is_asked_about_and_not_blocked(load, content):
    (remark,) = load(content).remarks
    assert (remark.kind != "defeater", remark.id) == (True, "not-a-running-total.fleet")
    assert load(content, cumulative="no").remarks == ()


@pytest.mark.parametrize("name", ["flight-control", "a320", "waymo", "monitored"])
def test_no_shipped_table_has_a_remark(name):
    readings = load_case(shipped("data") / name).readings
    assert readings
    assert [remark for reading in readings for remark in reading.remarks] == []


def test_the_exposure_before_each_period_is_not_a_count_of_failures(load):
    content = "period,past,flights,failures\n2020,0,900,0\n2021,{},700,0\n"
    assert load(content.format(900)).remarks == ()
    assert defeaters(load(content.format(3))) == ["uncounted-column.fleet.past"]


def test_an_exported_workbook_reads_back(tmp_path):
    case = load_case(shipped("data") / "a320")
    export_tables(assessment := assess(case), tmp_path / "x.xlsx")
    fleet, tests = (
        load_fleet(FleetSource(file="x.xlsx"), tmp_path),
        load_tests(TestsSource(file="x.xlsx"), tmp_path),
    )
    assert exposure(fleet) == pandas.read_csv(shipped("data") / "a320/fleet.csv", comment="#").flights.sum()
    assert [(each.name, each.demands) for each in tests.content] == [("Flight test", 600)]
    assert defeaters(fleet) == defeaters(tests) == []
    for file in ("x.xlsx", assessment.to_frame("objectives")):
        catalogue = load_model(default_model_path()).objectives
        assert defeaters(load_objectives(ObjectivesSource(file=file), tmp_path, catalogue)) == []


def test_the_time_of_day_is_not_hours_flown(load):
    log = "year,month,day,hour,minute,flight,failures\n2024,1,1,21,5,11,0\n2024,1,2,18,30,12,0\n2024,1,3,19,0,13,0\n"
    with pytest.raises(InputError, match="'hour' may be the time of day"):
        load(log)
    flights = load(log, ignore=["hour", "minute"])
    assert (exposure(flights), flights.unit) == (3, "flights")
    assert exposure(load(log, unit="hours")) == 21 + 18 + 19
    assert defeaters(load("date,hr,failures\n2024-01-01,21:05,0\n")) == ["time-of-day.fleet.hr"]
    log = "date,flight,Hours,failures\n2024-01-01,11,{}:05,0\n2024-01-01,12,9:30,0\n"
    assert defeaters(load(log.format(21))) == ["time-of-day.fleet.Hours"]
    assert defeaters(load(log.format(13))) == defeaters(load(log.format(21), unit="hours")) == []
    assert load("date,hour,failures\n2024-01-01,1.5,0\n").remarks == ()


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (monthly([9], "Block minutes"), {"columns": {"hours": "B"}}, "in minutes, not hours"),
        (monthly([9], "Flight time (s)"), {"columns": {"exposure": "B"}, "unit": "hours"}, "in s, not hours"),
        (monthly([9], "Hours [min]"), {"columns": {"exposure": "B"}}, "in min, not hours"),
        (monthly([9], "Distance_km"), {"unit": "miles"}, "in kilometres, not miles"),
        (monthly([9], "X"), {"columns": {"miles": "X"}, "unit": "hours"}, "as miles, but `unit` is hours"),
        ("period,exposure,failures\n,km,\n2020,9,0\n", {"unit": "miles"}, "in kilometres, not miles"),
        (",2020,2021\nTotal km,9,8\nfailures,0,0\n", {"unit": "miles"}, "in kilometres, not miles"),
        (",2020,2021\nkm,9,8\nfailures,0,0\n", {"unit": "miles"}, "in kilometres, not miles"),
        ("Week,Hours,Failures\n1,2.5,3\n2,40,0\n", {}, "If both figures are true, use a smaller unit"),
        ("T,Found\n1,0\n", {"columns": {"period": "T", "exposure": "T"}}, "'T' is given for two columns"),
        (
            "Month     Flight hours  Failures\n2024-01   1,200.5       0\n",
            {},
            "line 1: this is a fixed-width",
        ),
        ("Log\n\nperiod flights failures\n2020 10 0\n", {}, "line 3: this is a fixed-width"),
    ],
)
def test_refusals_name_the_cause(load, content, options, cause):
    with pytest.raises(InputError, match=cause):
        load(content, **options)


@pytest.mark.parametrize("title", ["Hours in the last 30 days", "Hours (hh:min)", "Hour(s) flown"])
def test_a_header_may_mention_another_unit_in_passing(load, title):
    assert exposure(load(monthly([9], title), columns={"hours": "B"})) == 9


def test_minutes_may_be_demands(load):
    loaded = load(monthly([150], "Minutes"), columns={"exposure": "Minutes"})
    assert (exposure(loaded), loaded.unit) == (150, "demands")


@pytest.mark.parametrize(
    ("content", "events", "expected"),
    [
        (HEAD + "2020,9,0\n# 2021,9,1\n", None, ["commented-row.fleet.2021"]),
        (HEAD + "2020,9,0\n# 2021,9,0\n", None, []),
        (HEAD + "2020,9,0\n2021,5,0\nTotal,12,0\n", None, ["total-differs.fleet.Total"]),
        (HEAD + "2020,9,0\n2021,5,0\nAverage,7,0\n", None, []),
        (HEAD + "2020,9,0\n# forecast\n2021,5,0\n", None, ["unmarked-plan.fleet"]),
        (HEAD + "2020,9,0\n# nothing is planned\n", None, []),
        ("date,tail,failures\n2020-01-05,A,0\n2020-01-05,A,0\n", None, ["repeated-rows.fleet"]),
        ("period,tail,flights,failures\nT1,A,7,0\nT1,B,5,0\nT1,Z,12,0\n", None, ["unnamed-total.fleet"]),
        ("month,tail,hours,failures\n2024-01,A,9000,0\n", None, ["impossible-hours.fleet"]),
        ("month,operator,hours,failures\n2024-01,A,9000,0\n", None, []),
        ("period,flights\n2020,9\n", "date\n# 2020-03-04\n", ["commented-row.events.2020-03-04"]),
        (
            "period,flights\n2020,9\n",
            "date,Times\n2020-03-04,1\n2020-03-05,3\n",
            ["uncounted-column.events.Times"],
        ),
        ("period,flights,Resets\n2020,9,0\n2021,9,1\n", "date\n2021-03-04\n", []),
        (
            "period,flights,Resets\n2020,9,0\n2021,9,2\n",
            "date\n2021-03-04\n",
            ["uncounted-column.fleet.Resets"],
        ),
    ],
)
def test_only_what_could_flatter_is_a_defeater(load, content, events, expected):
    assert defeaters(load(content, events)) == expected


def test_events_of_an_operator_that_the_record_lacks_are_not_dropped_quietly(load):
    record, where = "op,period,flights\nNorth,2020,9\nSouth,2020,9\n", {"op": "North"}
    assert defeaters(load(record, "op,date\nSouth,2020-01-01\n", where=where)) == []
    loaded = load(record, "op,date\nNTH,2020-01-01\n", where=where)
    assert defeaters(loaded) == ["unmatched-events.events.op"]
    assert [(each.file, each.filtered_rows) for each in loaded.readings] == [("f.csv", 1), ("e.csv", 1)]


def test_the_total_column_of_a_wide_table_shows_a_lost_failure(load):
    with pytest.raises(InputError, match="totals have 2 failures, but only 1"):
        load(",2020,2021,Total\nflights,9,8,17\nfailures,0,1,2\n")


def workbook(rows, results=(), calc='<calcPr fullCalcOnLoad="1"/>', chain=False, change=None):
    """As a program writes one, with these results saved for its formulas."""
    book = openpyxl.Workbook()
    for row in [("date", "flights", "failures"), *rows]:
        book.active.append(row)
    if change:
        change(book)
    book.save(plain := io.BytesIO())
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(content := io.BytesIO(), "w") as copy:
        for name in source.namelist():
            text = re.sub("<calcPr[^>]*>", calc, source.read(name).decode())
            for result in results:
                text = re.sub("</f><v( ?/>|></v>)", f"</f><v>{result}</v>", text, count=1)
            copy.writestr(name, text)
        if chain:
            copy.writestr("xl/calcChain.xml", "<calcChain/>")
    return content.getvalue()


FORMULAS = [("2020", "=4+5", "=1+1")]


@pytest.mark.parametrize("calc", ['<calcPr fullCalcOnLoad="true"/>', '<calcPr calcCompleted="0"/>', ""])
@pytest.mark.parametrize("zero", ["0", "0.0"])
def test_a_workbook_that_was_never_calculated_is_refused(load, calc, zero):
    with pytest.raises(InputError, match="'failures': the formula was saved without its result"):
        load(workbook(FORMULAS, [9, zero], calc))


def test_an_unread_column_that_was_never_calculated_is_a_defeater(load):
    content = workbook([("2020", 9, 0, "=1+1")], change=lambda book: book.active.cell(1, 4, "Accidents"))
    assert defeaters(load(content)) == ["contradicted-row.fleet.Accidents"]


def test_saved_results_count_only_if_a_spreadsheet_may_have_calculated_them(load):
    doubted = ["unproven-formulas.fleet.Sheet"]
    assert defeaters(load(workbook(FORMULAS, [9, 1]))) == doubted
    assert defeaters(load(workbook([("2020", 9, "=1+1")], [0], "<calcPr/>"))) == doubted
    assert load(workbook([("2020", 9, "=1-1")], [0], "<calcPr/>", chain=True)).remarks == ()
    calculated = load(workbook(FORMULAS, [9, 2], "<calcPr/>"))
    assert (calculated.remarks, calculated.content[0].failures) == ((), 2)


@pytest.mark.parametrize(
    ("formula", "parts", "doubted"),
    [
        ("=SUM(D2:E2)", (0, None), False),
        ("=$D$2+E2", (0, 0), False),
        ("=SUM(D2:E2)", (0, 2), True),
        ("=D2+Other!E2", (0, 0), True),
        ("=COUNT(D2:E2)", (0, 0), True),
    ],
)
def test_a_saved_zero_is_believed_if_the_formula_adds_only_zeros(load, formula, parts, doubted):
    content = workbook([("2020", 9, formula, *parts)], [0], "<calcPr/>")
    assert defeaters(load(content, ignore=["D", "E"])) == ["unproven-formulas.fleet.Sheet"] * doubted


def test_day_numbers_follow_the_workbooks_calendar(load):
    rows = [(44712, 5, 0), (45443, 5, 0), (45808, 5, 0)]
    content = workbook(rows, change=lambda book: setattr(book, "epoch", CALENDAR_MAC_1904))
    assert [period.label for period in load(content).content] == ["2026-06", "2028-06", "2029-06"]


def test_other_sheets_are_named_and_a_similar_one_is_a_defeater(load):
    def add(book):
        book.create_sheet("About").append(["Made by us"])
        book.create_sheet("Old").append(["date", "flights", "failures"])
        book["Old"].sheet_state = "hidden"

    loaded = load(content := workbook([("2020", 9, 0)], change=add))
    assert (loaded.readings[0].unread_sheets, defeaters(loaded)) == (
        ("About", "Old"),
        ["similar-table.fleet.Old"],
    )
    assert load(content, sheet="Sheet").remarks == ()
