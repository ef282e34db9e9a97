from contextlib import suppress
from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assurance.case.sources import FleetSource, load_fleet
from assurance.errors import InputError
from assurance.formats.tables.write import workbook_bytes
from assurance.inference.period import Period

HEAD = "period,flights,failures\n"
CLEAN = [("2020-01", 1200, 0), ("2020-02", 2500, 1)]


@pytest.fixture
def load(tmp_path):
    def run(content, events=None, progress=None, **options):
        (tmp_path / "f.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        if events is not None:
            (tmp_path / "e.csv").write_text(events)
            options["events"] = "e.csv"
        run.loaded = load_fleet(FleetSource.model_validate({"file": "f.csv", **options}), tmp_path, progress)
        run.warnings = " ".join(map(str, run.loaded.remarks))
        return [(period.label, period.exposure, period.failures) for period in run.loaded.content]

    return run


@pytest.mark.parametrize(
    "content",
    [
        HEAD + "2020-02,2500,1\n2020-01,1200,0\n",
        "Month;No. of Departures;Software failures\nJan 2020;1.200,0;0\nFeb 2020;2.500;1\nTotal;3.700;1\n",
        "Year,Month,Flights,Events\n2020,Jan,1200 flights,none\n,2,2500,1\n2020,Total,3700,1\n",
        ",period,flights,failures,accidents,\n0,2020-01,1200,0,0,\n1,2020-02,2500,1,0,\n",
        "period,tail,flights,failures\n2020-01,A,700,0\n,B,500,0\n2020-01,Subtotal,1200,0\n2020-02,A,2500,1\n",
        "period,aircraft,flights,failures\n2020-01,12,1200,0\n2020-02,25,2500,1\n",
        "type,period,flights,failures\n,2020-01,1200,0\nSubtotal,2020-01,1200,0\n,2020-02,2500,1\n",
        ",Jan 2020,Feb 2020,Total\nFlights,1200,2500,3700\nFailures,0,1,1\n",
        "tail,measure,2020-01,2020-02\nA,flights,1200,500\n,failures,0,1\nB,flights,,2000\n,failures,,0\n",
        "tail,Flights 2020-01,Failures 2020-01,Flights 2020-02,Failures 2020-02\nA,1200,0,2500,1\n",
        "period,N101AB,N102AB,total,failures\n2020-01,1200,,1200,0\n2020-02,500,2000,2500,1\n",
        f"```csv\n{HEAD}2020-01,1200,0\n2020-02,2500,1\n```\n",
        HEAD + "2020-01,1200,0\nTotal since entry into service,1200,0\n2020-02,2500,1\n",
        "period,tail,flights,failures\n2020-01,A,1200,0\n2020-01,Programme total,1200,0\n2020-02,A,2500,1\n",
        "date,flights,failures\n43831,1200,0\n43862,2500,1\n",
        workbook_bytes({"Notes": (["About"], []), "Data": (["month", "flights", "failures"], CLEAN)}),
    ],
    ids=range(16),
)
def test_every_layout_gives_the_clean_result(load, content):
    assert (load(content), load.warnings) == (CLEAN, "")


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (HEAD + '2020-01,"1,200",0\n2020-02,"2,500",1\n', "separate thousands"),
        ("period;flights;failures\n2020-01;1.200;0\n2020-02;2.500;1\n", "separate thousands"),
        ("period,Flights (cumulative),failures\n2020-02,3700,1\n2020-01,1200,0\n", "differences"),
        ("period,flights,failures to date\n2020-01,1200,0\n2020-02,2500,1\n", "differences"),
        (HEAD + "2020-01,1200,0\n2020-02,2500,1\nTotal,9999,1\n", "not the sum of the rows"),
        (HEAD + "2020-01,1200,0\n2020-02,2500,1\n# 2020-03,10,1\n", "starts with # and was left out"),
        (HEAD + "2020-01,1200,0\n2020-02,2500,1\nSource: our logs\n", "left out as a note"),
        (
            HEAD[:-1] + ",minor failures\n2020-01,1200,0,3\n2020-02,2500,1,0\n",
            "may be failures that were not counted",
        ),
        ("period,flights,cum. flights,failures\n2020-01,1200,1200,0\n2020-02,2500,3700,1\n", "'3700'"),
    ],
)
def test_a_judgement_comes_with_a_warning(load, content, warning):
    assert load(content) == CLEAN
    assert warning in load.warnings


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (HEAD + "2020,10,\n", "line 2, column 'failures': the failure count is blank"),
        (HEAD + "2020,10\n", "blank"),
        (HEAD + "2020,10,n/a\n", "blank"),
        (HEAD + "2020,,1\n", "flights is missing"),
        (HEAD + "2020,-10,0\n", "negative"),
        (HEAD + "2020,10,-1\n", "negative"),
        (HEAD + "2020,10,0.5\n", "not a whole number"),
        (HEAD + "2020,10,11\n", r"more failures \(11\) than flights \(10\)"),
        (HEAD + "2020,1e19,0\n", "more than 1e"),
        (HEAD + "2020,10,0\n2020,10,0\n", "line 3: period '2020' is repeated: it is also at f.csv, line 2"),
        (HEAD + "2020-01,10,0\nJan 2020,20,0\n", "repeated"),
        (HEAD + "2020-01,10,0\n2020-02,10,0\n2020,20,0\n", "overlaps"),
        (HEAD + "2020,10,0\n2021,20,0\n,30,0\n", "period is blank"),
        (HEAD + "2020,10,0\n2021,20,0\nProgramme,30,0\n", "sum of all the other rows"),
        (HEAD + "2020,10,0\n2021,20,0\nTotal,30,1\n", "total has 1 failure, but its rows have only 0"),
        (HEAD + "2020,10,0\nForecast\n2021,20,0\n", "line 3"),
        (HEAD + "01/02/2020,10,0\n01/03/2020,10,0\n", "ambiguous.*day_first"),
        (HEAD + "13/02/2020,10,0\n02/14/2020,10,0\n", "not a real date with the day first"),
        (HEAD + "2021,10,0\n2020,10,0\nlater,5,0\n", "not a date"),
        (HEAD, "no rows"),
        ("2019,10,1\n" + HEAD + "2020,10,0\n", "above the header"),
        ("period,flights\n2020,10\n", "no 'failures' column"),
        ("period,flights,failiures\n2020,10,0\n", "looks like 'failures'"),
        ("period,failures\n2020,0\n", "no column of flights"),
        ("period,flight,failures\n2020,1000,0\n", "no column of flights"),
        ("period,Flights (000s),failures\n2020,10,0\n", "no column of flights"),
        ("period,hours,cycles,failures\n2020,10,5,0\n", "could each be 'exposure'"),
        ("period,flights,failures,note\n2020,10,000,1\n", "split at its comma"),
        ("period;flights;failures\n2020;1,234;0\n", "ambiguous.*decimal: point"),
        ('period,hours,failures\n2020,"1,234",0\n', "ambiguous"),
        ("period,flights,failures,planned\n2020,10,1,yes\n", "planned period cannot have a failure"),
        ("period,flights,failures,planned\n2020,10,0,maybe\n", "does not say whether"),
        ("period,flights,failures,planned\n2020,10,0,#REF!\n", "spreadsheet error"),
        ("period,flights,failures,planed\n2020,10,0,yes\n", "looks like 'planned'"),
        ("period,flights,failures,verison\n2020,10,0,2\n", "looks like 'version'"),
        ("period,flights,failures,FCC version\n2020,10,0,2\n", "looks like 'version'"),
        ("period,flights,failures,Art\n2020,10,0,\n2021,10,0,Forecast\n", "suggests a planned row"),
        ("period,flights,failures,version\n2020,10,0,1\n2021,10,1,\n", "version is blank"),
        ("period,flights,failures,version\n1,10,0,1.1\n2,10,0,1.9\n3,10,0,1.1\n", "shortened 1.10"),
        ("period,tail,flights,failures\n2020,A,5,0\n2020,B,5,0\n2020,,10,0\n", "may be their total"),
        ("period,aircraft,flights,failures\n2020,3,5,0\n2021,4,5,0\n2021,5,6,0\n", "'2021' is repeated"),
        ("period,total flights,failures\n1,10,0\n2,20,0\n3,30,0\n", "may be cumulative"),
        ("period,flights,new,failures\n1,10,10,0\n2,30,20,0\n3,35,5,0\n", "running sum of column 'new'"),
        ("period,cumulative flights,failures\n1,10,0\n2,5,0\n", "falls"),
        ("date,flight,failed\n2020-01-05,7,no\n2020-01-05,7,no\n", "this flight is repeated"),
        ("date,flights,failures\n2020-01-05,70,0\n2020-01-05,70,0\n", "is repeated"),
        (",2020,2021\nflights,10,20\nfailures,0,\n", "blank"),
        (",2020,2021\nflights,10,20\nupsets,0,1\nfailures,0,0\n", "'upsets' is not"),
        (",2020,2O21,2022\nflights,10,20,30\nfailures,0,1,0\n", "2O21"),
        ("period,flights,failures,loss\n1,10,2,\n2,7,1,Total\n", "marked as a total and has a failure"),
        ("date,tail,failures,cancelled\n2020-01-05,A,0,1\n", "cancelled"),
        (",T1,T2,T3\nTotal flights,1,2,4\nfailures,0,0,0\n", "may be cumulative"),
        ("period,failures\n2020-01-31,0\n2020-02-29,0\n", "no column of flights"),
        ("period,flights_total,failures\n2020,100,0\n2021,300,0\n", "may be cumulative"),
        ("２,2,year\n", "period .2. has two columns"),
        ("tail,2020,2021,failures\nA,10,20,1\n", "have no period"),
    ],
)
def test_what_could_flatter_is_refused(load, content, cause):
    with pytest.raises(InputError, match=cause):
        load(content)


@pytest.mark.parametrize(
    "content",
    [
        "period,flights,failures,planned\n2020,10,0,\n2021,20,,Yes\n",
        "period,flights,failures,Forecast?\n2020,10,0,FALSE\n2021,20,0,TRUE\n",
        "period,flights,failures,Actual\n2020,10,0,y\n2021,20,0,n\n",
        "period,flights,failures,Status\n2020,10,0,Actual\n2021,20,0,Target\n",
        "period,flights,planned flights,failures\n2020,10,12,0\n2021,,20,\n",
        HEAD + "2020,10,0\n2021 (planned),20,0\n",
        HEAD + "2020A,10,0\n2021F,20,0\n",
        ",2020,2021\nflights,10,20\nfailures,0,\nplanned,no,yes\n",
        ",Actual,Forecast\n,2020,2021\nflights,10,20\nfailures,0,0\n",
    ],
)
def test_a_plan_is_never_taken_for_service(load, content):
    load(content)
    assert load.loaded.content == (Period("2020", 10), Period("2021", 20, planned=True))


@pytest.mark.parametrize(
    "labels",
    ["T1 T2 T10", "9 10 11", "Q4-2019 Q1-2020 Q2-2020", "Y1Q4 Y2Q1 Y10Q1", "2019/20 2020/21 2021/22"],
)
def test_periods_are_ordered_by_time(load, labels):
    rows = "".join(f"{label},1,0\n" for label in reversed(labels.split()))
    assert [label for label, *_ in load(HEAD + rows)] == labels.split()


def test_a_row_of_small_numbers_is_not_taken_for_a_wide_header(load):
    assert load(",T1,T2\nflights,2020,2021\nfailures,1,2\n") == [("T1", 2020, 1), ("T2", 2021, 2)]


def test_other_labels_keep_their_order(load):
    assert [row[0] for row in load(HEAD + "Trial,1,0\nEntry,2,0\n2020,4,0\n")] == ["Trial", "Entry", "2020"]


def test_versions_share_a_period_and_the_older_comes_first(load):
    load("period,flights,failures,version\n2021,5,0,v2\n2021,7,1,V1\n2020,9,0,V1\n")
    assert load.loaded.content == (
        Period("2020", 9, 0, "V1"),
        Period("2021", 7, 1, "V1"),
        Period("2021", 5, 0, "v2"),
    )


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Flight Hours", "hours"),
        ("FH", "hours"),
        ("Exposure (mi)", "miles"),
        ("exposure", "demands"),
        ("Departures", "flights"),
    ],
)
def test_the_header_names_the_unit(load, header, unit):
    assert load(f"period,{header},failures\n2020,10.5,0\n") == [("2020", 10.5, 0)]
    assert load.loaded.unit == unit


def test_options(load):
    assert load("when,trips flown x,upsets\n1,10,2\n", columns={"flights": "B", "failures": "upsets"}) == [
        ("1", 10, 2)
    ]
    assert load(HEAD + "01/02/2020,10,0\n01/07/2020,5,1\n", day_first="no", group_by="quarter") == [
        ("2020-Q1", 15, 1)
    ]
    assert load(HEAD + "1,10,0\n2,30,0\n", cumulative="yes") == [("1", 10, 0), ("2", 20, 0)]
    assert load("period,flights,failures,planed\n1,10,0,x\n", ignore="planed") == [("1", 10, 0)]
    meter = "period,tail,TSN,failures\n1,A,900,0\n2,A,950,0\n2,B,10,0\n"
    assert load(meter, columns={"hours": "TSN"}) == [("1", 0, 0), ("2", 50, 0)]


def test_a_flight_log_is_grouped_by_month(load):
    log = "date,tail,flight hours,failed\n2020-02-03,A,1:30,no\n2020-01-09,A,2,yes\n2020-02-03,A,0.25,no\n"
    assert load(log) == [("2020-01", 2, 1), ("2020-02", 1.75, 0)]
    assert load("date,tail,failures\n2020-01-05,A,0\n2020-01-05,A,0\n") == [("2020-01", 2, 0)]
    assert "same as an earlier one" in load.warnings


def test_a_long_log_reports_progress(load):
    shares = []
    rows = "".join(f"2020-01-05,{number},0\n" for number in range(45_000))
    assert load("date,flight,failures\n" + rows, progress=shares.append) == [("2020-01", 45_000, 0)]
    assert 0 < shares[0] < shares[1] < shares[2] == 1


WIDE = "Maker,VIN,T1,T2,T10\nUs,a,1.5,0,3\nThem,b,9,9,9\nUs,c,2,4,\n"


def test_events_in_their_own_file_share_the_filter(load):
    events = "Maker,VIN,Date,Month,MonthID\nUs,a,2018-09-01,10,T10\nUs,a,2018-09-01,10,T10\nThem,b,2018-01-01,2,T2\n"
    assert load(WIDE, events, where={"maker": "us"}) == [("T1", 3.5, 0), ("T2", 4, 0), ("T10", 3, 2)]
    assert [path.name for path in load.loaded.files] == ["f.csv", "e.csv"]


def test_dated_events_fall_into_their_periods(load):
    events = "date,what\n3 Feb 2020,Total loss of display\n"
    assert load("period,flights\n2020-01,1200\n2020-02,2500\n", events) == CLEAN
    assert load("period,flights\n2020,9\n", "date,count\n2020-03-04,2\nTotal,2\n") == [("2020", 9, 2)]


@pytest.mark.parametrize(
    ("fleet", "events", "cause"),
    [
        ("period,flights\n2020,9\n", "date\n2021-01-01\n", "e.csv, line 2.*in no period"),
        ("period,flights\n2020,9\n", "date,what\n,reset\n", "no date"),
        ("period,flights\n2020,9\n", "2020-01-01\n2020-02-02\n", "no 'period' column"),
        ("period,flights\n2020,9\n", "what,date\nTotal,\n", "no date"),
        ("period,flights,planned\n2020,9,yes\n", "date\n2020-01-01\n", "which is planned"),
        ("period,flights,version\n2020,9,a\n2020,9,b\n", "date\n2020-01-01\n", "both ran"),
        ("period,flights,version\n2020,9,a\n", "date,version\n2020-01-01,b\n", "'b' has no exposure"),
        (HEAD + "2020,9,2\n", "date\n2020-01-01\n", "2 failures here, but 1"),
        ("tail,2020,2021\nA,1,2\nB,3,5\nYht,4,7\n", "date\n", "sum of all the other rows"),
    ],
)
def test_no_event_is_lost(load, fleet, events, cause):
    with pytest.raises(InputError, match=cause):
        load(fleet, events)


def test_the_filter_loses_no_row_silently(load):
    head = "maker,period,flights,failures\nWaymo,1,10,0\n"
    with pytest.raises(InputError, match=r"line 3.*cannot tell"):
        load(head + ",2,10,1\n", where={"maker": "Waymo"})
    with pytest.raises(InputError, match="It has 'Waymo'"):
        load(head, where={"maker": "Wymo"})
    others = "".join(f"Firm {n},1,5,0\n" for n in range(20))
    load(head + others * 2 + "Waymo LLC,2,10,1\n", where={"maker": "Waymo"})
    assert "Left out: 41 by `where` ('Waymo LLC', " in str(load.loaded.readings[0])
    assert len(load(head + "Waymo LLC,2,10,1\n", where={"maker": ["Waymo", "Waymo LLC"]})) == 2


@pytest.mark.slow
@given(st.lists(st.tuples(st.integers(0, 700), st.integers(4, 60), st.booleans()), min_size=1, max_size=20))
def test_a_log_adds_up_to_its_rows(load, flights):
    days = [date(2020, 1, 1) + timedelta(offset) for offset, _, _ in flights]
    rows = [
        f"{days[n]:%d %b %Y},F{n},{quarters / 4},{int(failed)}\n"
        for n, (_, quarters, failed) in enumerate(flights)
    ]
    expected = {}
    for day, (_, quarters, failed) in sorted(zip(days, flights, strict=True)):
        hours, failures = expected.get(f"{day:%Y-%m}", (0, 0))
        expected[f"{day:%Y-%m}"] = hours + quarters / 4, failures + failed
    assert load("date,flight,hours,failures\n" + "".join(rows)) == [
        (k, *sums) for k, sums in expected.items()
    ]


CELLS = st.sampled_from(
    [
        "",
        "0",
        "1",
        "2020",
        "2021",
        "T1",
        "1,5",
        "Total",
        "flights",
        "failures",
        "period",
        "yes",
        '"',
        "#",
        "tail",
    ]
)


@given(st.sampled_from(["", HEAD, ",2020,2021\n"]), st.lists(st.lists(CELLS, max_size=4), max_size=5))
def test_any_table_gives_sound_periods_or_bad_input(load, head, rows):
    with suppress(InputError):
        periods = load(head + "\n".join(map(",".join, rows)))
        assert periods
        assert all(0 <= failures <= exposure for _, exposure, failures in periods)


@pytest.mark.parametrize("title", ["A/C Reg", "Operator"])
def test_a_row_for_all_operators_is_a_total(load, title):
    rows = "2020-01,N,700,0\n2020-01,S,500,0\n2020-01,All operators,1200,0\n"
    assert load(f"period,{title},flights,failures\n{rows}") == CLEAN[:1]


@pytest.mark.parametrize(
    ("title", "cells", "field", "expected"),
    [
        ("Data source", ("Actual", "Budget"), "planned", [False, True]),
        ("Basis", ("Actual", "Fcst"), "planned", [False, True]),
        ("SW P/N", ("A", "B"), "version", ["A", "B"]),
        ("S/W Rev", ("A", "B"), "version", ["A", "B"]),
    ],
)
def test_plans_and_versions_under_other_headers_are_not_pooled(load, title, cells, field, expected):
    load("period,flights,failures,{}\n2020-01,9,0,{}\n2020-02,9,0,{}\n".format(title, *cells))
    assert [getattr(period, field) for period in load.loaded.content] == expected


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("period,flights,failures,FCC SW\nT1,9,0,A\nT2,9,0,B\n", "columns: {version: FCC SW}"),
        ("period,flights,failures,Act/Fcst\nT1,9,0,A\nT2,9,0,F\n", "'A', 'F' under 'Act/Fcst'"),
        (HEAD + "T1,9,0\n# forecast\nT2,9,0\n", "line 3 says '# forecast'"),
        (HEAD + 'T1,9,0\n"# forecast",,\nT2,9,0\n', "line 3 says '# forecast'"),
        ("period,tail,flights,failures\nT1,A,7,0\nT1,B,5,0\nT1,Flotte,12,0\n", "sum of all the other rows"),
    ],
)
def test_what_may_have_been_counted_wrongly_is_named(load, content, words):
    load(content)
    assert words in load.warnings


def test_a_failed_flight_must_be_counted(load):
    content = "date,flight,failures,result\n2020-01-05,1,0,Pass\n2020-01-06,2,0,Fail\n"
    with pytest.raises(InputError, match=r"line 3.*'Fail', but the row counts no failure"):
        load(content)
    assert load(content, ignore=["result"]) == [("2020-01", 2, 0)]
