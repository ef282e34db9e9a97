"""No guess about a table overrules what its format, or its author, says plainly."""

import pandas
import pytest

from assurance import InputError, assess, load_case
from assurance.formats.elicitation.typed_answer import instead_of_number
from assurance.formats.tables.write import csv_text
from tests.assessment.tracked import counted, tracked

PRIOR = {"p_nf": 0.99, "beta": [1, 1000], "source": "A test"}
HEADER = ["Issue key", "Summary", "Status", "Affects versions", "Fix versions", "Description"]
FIXED = (("1.0",), ("1.1",))


@pytest.fixture
def load(tmp_path):
    def case(role, text, **options):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        keys = {"prior": PRIOR, "horizon": 10, role: {"file": "table.csv", **options}}
        return load_case(keys, folder=tmp_path)

    return case


def defeaters(case):
    return [each.id.partition(".")[0] for each in case.remarks if each.kind == "defeater"]


@pytest.mark.parametrize(
    "description",
    [
        "Samples:\n10:02:11,412,0,0,17,1,255\nThen it restarts.",
        "Like this one:\nFG-2,Other,Open,1.0,1.1,x\nbut later.",
        "Samples:\n1,2,3,4,5,6\n7,8,9,10,11,12",
        '# Steps\n"Press" it,\n\n#1,2',
        "| a | b |\n|---|---|\n| 1 | 2 |\n",
        "Pasted:\nid;status;summary;found in;fixed in;resolution;description;failures\n9;Open;x;2.0;;;y;0\n.",
        "0123456789\n" * 20_000,
    ],
    ids=range(7),
)
@pytest.mark.parametrize("file", ["reports.csv", "reports.txt"])
def test_a_quoted_cell_may_hold_anything(tmp_path, description, file):
    rows = [["FG-1", "Wraps", "Closed", "1.0", "1.1", description], ["FG-3", "x", "Closed", "1.0", "1.1", ""]]
    case = tracked(tmp_path, csv_text(HEADER, rows), file=file)
    assert (counted(case), defeaters(case)) == ({"FG-1": FIXED, "FG-3": FIXED}, [])


def test_a_quoted_header_may_hold_lines_and_other_delimiters(load):
    case = load("fleet", '"Period\n(a; b)",flights,failures\n2020,9,0\n')
    assert [each.exposure for each in case.record.periods] == [9]


@pytest.mark.parametrize(
    "rows", ['2020,9,0,"\n2021,9,1,"\n', '2020,9,0,"late\n2021,9,1,x\n2022,9,0,pipe 5"\n']
)
def test_rows_between_stray_quotes_are_a_defeater(load, rows):
    assert defeaters(load("fleet", f"period,flights,failures,note\n{rows}")) == ["quoted-rows"]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("#,Tracker,Status,Subject,Affected version,Fix version\n412,Defect,Closed,Wraps,1.0,1.1\n", "412"),
        ('#,"Subject, in full",Status,Affected version,Fix version\n412,Wraps,Closed,1.0,1.1\n', "412"),
        ("#ID,Status,Affected version,Fix version\n412,Closed,1.0,1.1\n", "412"),
        ('id,Subject,Status,Found in,Fixed in\n# Exported, by hand\n#412,"a,\nb",Closed,1.0,1.1\n', "#412"),
        ("Summary,id,Status,Found in,Fixed in\n# of retries wraps,412,Closed,1.0,1.1\n", "412"),
    ],
    ids=range(5),
)
def test_a_header_or_a_report_may_start_with_a_hash(tmp_path, text, name):
    case = tracked(tmp_path, text)
    assert (counted(case), defeaters(case)) == ({name: FIXED}, [])


def test_numbered_rows_are_read_but_one_that_was_commented_out_earns_nothing(load):
    head = "name,demands,failures\n"
    assert [each.demands for each in load("tests", f"{head}#1,50,0\n#2, 70, 0\n").record.campaigns] == [
        50,
        70,
    ]
    assert [each.demands for each in load("tests", f"{head}Rig,50,0\n#Bench,70,0\n").record.campaigns] == [50]
    with pytest.raises(InputError, match="comment or a row"):
        load("fleet", "period,flights,failures\n#2020,9,0\n")


def test_prose_is_kept_as_typed_and_a_name_keeps_its_powers(tmp_path, load):
    text = "Wraps after 2³² ms — ½ of ５ µs, H₂O™"
    case = tracked(tmp_path, csv_text(HEADER, [["FG-1", text, "Closed", "1.0", "1.1", ""]]))
    assert case.listing.reports[0].text == text
    assert load("tests", "name,demands,failures\nＲig 10⁶,５0,0\n").record.campaigns[0].name == "Rig 10⁶"
    assert instead_of_number("Don’t know: it’s µs — not ms") == ("abstains", "it’s µs — not ms")


@pytest.mark.parametrize("header", ["facter", "facotr", "Faktor", "fator", "fact0r", "Rig facter", "factors"])
def test_a_misspelt_factor_is_refused(load, header):
    with pytest.raises(InputError, match="looks like 'factor'"):
        load("tests", f"name,demands,failures,{header}\nRig,1000,0,0.01\n")


@pytest.mark.parametrize(
    ("header", "expected"), [("fctr", ["unread-factor"]), ("Stress", ["unread-factor"]), ("Mach", [])]
)
def test_an_unread_column_that_may_be_the_factor_is_a_defeater(load, header, expected):
    assert defeaters(load("tests", f"name,demands,failures,{header}\nRig,1000,0,0.01\n")) == expected


@pytest.mark.parametrize(("header", "cell"), [("fac", "0.01"), ("F", "1%"), ("Stress", "1/100")])
def test_a_factor_may_be_shortened_or_a_fraction(load, header, cell):
    assert defeaters(load("tests", f"name,demands,failures,{header}\nRig,1000,0,{cell}\n")) == [
        "unread-factor"
    ]


@pytest.mark.parametrize("header", ["Event", "Incident", "Key", "Case number"])
def test_an_event_that_is_listed_twice_is_pointed_out(load, tmp_path, header):
    (tmp_path / "events.csv").write_text(f"{header},date\nE-1,2020-03-01\nE-2,2020-03-01\ne-1,2020-03-01\n")
    case = load("fleet", "period,flights\n2020,900\n", events="events.csv")
    [text] = [each.text for each in case.remarks if each.id.startswith("repeated-event")]
    assert ("'E-1'" in text, "E-2" in text, case.record.totals("")) == (True, False, (900, 3))


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("Rig,100\nIron bird,200\nFlight test,300", []),
        ("Rig,2500\nIron bird,2500\nFlight test,5000", []),
        ("Run 1,123\nRun 2,456\nRun 3,579", []),
        ("Rig,100\nIron bird,200\nEverything,300", ["unnamed-total"]),
        ("Rig,123\nIron bird,456\nProgramme,579", ["unnamed-total"]),
        ("Programme,579\nRig,123\nIron bird,456", ["unnamed-total"]),
        ("Iron bird,456\nProgramme,579\nRig,123", ["unnamed-total"]),
        ("Rig,100\nIron bird,200\nTot.,300", ["unnamed-total"]),
        ("Rig,100\nIron bird,200\nTotla,300", ["unnamed-total"]),
        ("Rig,100\nIron bird,200\nBoth,300\nFlight test,50", ["unnamed-total"]),
        ("Rig,100\nIron bird,200\nFlight test,300\nSimulator,400", []),
        ("Flight test,300\nIron bird,200\nRig,100", []),
    ],
)
def test_campaigns_may_add_up_by_chance(load, rows, expected):
    assert (
        defeaters(load("tests", "name,demands,failures\n" + rows.replace("\n", ",0\n") + ",0\n")) == expected
    )


@pytest.mark.parametrize(
    "rows", ["2020,N1,100,0\n2020,N2,200,0\n2020,N3,300,0\n", "Alpha,,100,0\nBeta,,200,0\nGamma,,300,0\n"]
)
def test_a_fleet_may_add_up_by_chance(load, rows):
    assert defeaters(load("fleet", f"period,tail,flights,failures\n{rows}")) == []


def test_the_same_round_numbers_in_each_period_are_one_coincidence(load):
    rows = "".join(f"{year},N{n},{100 * n},0\n" for year in (2020, 2021) for n in (1, 2, 3))
    assert defeaters(load("fleet", f"period,tail,flights,failures\n{rows}")) == []


@pytest.mark.parametrize(
    ("role", "text"),
    [
        ("tests", "name,demands,failures\nRig,100,1\nBench,200,1\nProgramme,300,2\n"),
        ("fleet", "period,flights,failures\nTrial,100,0\nLaunch,200,0\nEverything,300,0\n"),
        ("fleet", "period,tail,flights,failures\n2020,N1,100,0\n2020,N2,200,0\n2020,Both,300,0\n"),
    ],
)
def test_round_numbers_with_a_second_sign_of_a_total_are_a_defeater(load, role, text):
    assert defeaters(load(role, text)) == ["unnamed-total"]


@pytest.mark.parametrize("label", ["Total", "Totalt", "Yhteensä", "Összesen", "I alt", "总计", "합계"])
def test_a_total_of_round_numbers_is_not_counted(load, label):
    case = load("tests", f"name,demands,failures\nRig,100,0\nBench,200,0\n{label},300,0\n")
    assert case.record.totals("") == (300, 0)


@pytest.mark.parametrize(
    ("role", "header", "parts", "row"),
    [
        ("tests", "name,demands", "Rig,100,0\nBench,200,0\n", "Programme,300,0\n"),
        ("tests", "name,demands", "Flight,77,0\nRig A,123,0\nRig B,456,0\n", "Rigs,579,0\n"),
        ("fleet", "period,flights", "Alpha,100,0\nBeta,200,0\n", "Gamma,300,0\n"),
        ("fleet", "period,tail,flights", "2020,N1,100,0\n2020,N2,200,0\n", "2020,N3,300,0\n"),
    ],
)
def test_a_row_that_may_be_a_total_is_a_priced_credit(load, role, header, parts, row):
    without = assess(load(role, f"{header},failures\n{parts}")).to_dict()
    counted = assess(load(role, f"{header},failures\n{parts}{row}")).to_dict()
    [credit] = [each for each in counted["credits"] if each["id"].startswith("not-a-total")]
    assert credit["risk_without"] == pytest.approx(without["worst_case"]["risk"])
    assert counted["worst_case"]["risk"] < without["worst_case"]["risk"]


YEARS = "2020,N1,412,0\n2020,N2,377,0\n2020,N3,298,0\n2021,N1,430,0\n2021,N2,391,0\n2021,N3,350,0\n"
YEARS += "2022,N1,405,0\n2022,N2,366,0\n2022,N3,322,0\n"


def by_aircraft(load, rows):
    return load("fleet", f"period,tail,flights,failures\n{rows}")


@pytest.mark.parametrize(
    "rows",
    [
        "2021,Northern Air,1171,0\n",
        "2020,A320,1087,0\n2022,A320,1093,0\n",
        "2020,A320,1087,0\n2021,A320,1200,0\n2022,A320,1093,0\n",
        "2019,A320,640,0\n2020,A320,1087,0\n",
        "2020,Ops 2020,1087,0\n2021,Ops 2021,1171,0\n",
    ],
)
def test_a_total_among_the_aircraft_of_only_some_periods_is_a_defeater(load, rows):
    assert defeaters(by_aircraft(load, YEARS + rows)) == ["unnamed-total"]


@pytest.mark.parametrize(
    "rows",
    ["2023,N1,100,0\n2023,N2,200,0\n2023,N4,300,0\n", "2020,N4,1087,0\n2021,N4,390,0\n"],
)
def test_one_sum_that_may_be_chance_is_a_priced_credit(load, rows):
    case = by_aircraft(load, YEARS + rows)
    assert defeaters(case) == []
    assert "not-a-total.fleet" in [each["id"] for each in assess(case).to_dict()["credits"]]


def test_an_aircraft_that_once_flies_as_much_as_the_rest_is_no_total(load):
    case = by_aircraft(load, f"{YEARS}2023,N1,410,0\n2023,N2,203,0\n2023,N3,207,0\n")
    assert defeaters(case) == []
    assert "not-a-total.fleet" not in [each["id"] for each in assess(case).to_dict()["credits"]]


def noted(load, note):
    return defeaters(load("fleet", f'period,flights,failures,note\n2020,9,0,\n2021,7,0,"{note}"\n'))


@pytest.mark.parametrize(
    "note",
    [
        "Planned maintenance",
        "Two planned C-checks",
        "Planned engine change in May",
        "Flown as planned",
        "Fewer flights than forecast",
        "Maintenance planned for June",
        "Flight plan changed",
        "Poor weather forecast",
        "Maintenance (planned)",
        "Downtime: planned",
        "Well below forecast",
    ],
)
def test_a_note_about_some_other_plan_is_no_defeater(load, note):
    assert noted(load, note) == []


@pytest.mark.parametrize(
    "note",
    [
        "Planned flights",
        "Forecast from sales",
        "Planned, not flown",
        "Business plan",
        "planned Q3",
        "Planned legs",
        "Estimated FH",
        "Planned after maintenance",
        "Flights after maintenance (planned)",
        "Next release (planned)",
        "Rows below forecast",
        "All above planned",
    ],
)
def test_a_note_that_the_row_is_a_plan_is_a_defeater(load, note):
    assert noted(load, note) == ["contradicted-row"]


@pytest.mark.parametrize("zone", ["+14:00", "+01:00", "-11:00"])
def test_a_date_with_a_time_zone_keeps_its_own_day(zone):
    days = pandas.to_datetime([f"2024-01-31 23:30{zone}", f"2024-02-01 00:00{zone}"])
    log = pandas.DataFrame({"date": days, "tail": "N1", "failures": [0, 1]})
    periods = assess(load_case({"prior": PRIOR, "horizon": 1, "fleet": log})).case.record.periods
    assert [(each.label, each.failures) for each in periods] == [("2024-01", 0), ("2024-02", 1)]
