"""Systems, through their files."""

import math
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from scipy.optimize import brentq

from assurance import InputError, assess, example_path, load_case, studies, views
from assurance.assessment.derivation import Derivation
from assurance.assessment.system.result import assess_system
from assurance.studies import compare
from tests.assessment.test_elicited_only import complete
from tests.yaml_text import dump_yaml, load_yaml

EXAMPLE = example_path("pitch-control")
CREDIT = {"reason": "Built apart", "common_cause": 1e-4}


def item(p_nf=0.9, past=1e6, **keys):
    tests = [{"demands": past, "failures": 0}]
    return {
        "prior": {"p_nf": p_nf, "beta": [1, 1000], "source": "A test"},
        "tests": tests,
        "horizon": 1,
    } | keys


def in_series(doubts, counted):
    """The root of the equation, in the closed form for H. `counted` holds a mass, past and future for each item."""

    def h(r, n, t):
        return (1 - t) * n / (r + n) * ((1 - t) * r / (r + n)) ** (r / n)

    def gap(t):
        return t * (1 - sum(doubts)) - sum(mass * h(r, n, t) for mass, r, n in counted)

    return brentq(gap, 0, 1, xtol=1e-300, rtol=1e-14)


@pytest.fixture
def write(tmp_path):
    """Writes a system and each of its items that is given as a dict."""

    def system(items, fails_if=None, shares=None, file="system.yaml", **keys):
        paths = {name: own if isinstance(own, str) else f"{name}.yaml" for name, own in items.items()}
        for name, own in items.items():
            if isinstance(own, dict):
                (tmp_path / paths[name]).write_text(dump_yaml({"format": 1, "name": name} | own))
        paths |= {name: {"case": paths[name], "share": share} for name, share in (shares or {}).items()}
        content = {"format": 1, "items": paths, "fails_if": fails_if or {"any": list(items)}, "horizon": 1e6}
        content |= {"claims": [{"survival": 0.9}]} | keys
        (tmp_path / file).write_text(dump_yaml(content))
        return tmp_path / file

    return system


@pytest.fixture
def judge(write):
    return lambda *given, **keys: assess(load_case(write(*given, **keys)))


def by_id(remarks):
    found = {each.id: each for each in remarks}
    assert len(found) == len(remarks)
    return found


@pytest.mark.parametrize("number", range(6))
def test_the_reference_table(reference, cli, write, number):
    row = reference("series.csv")[number]
    pairs = zip(row["p_nf_each"].split(), row["past_each"].split(), strict=True)
    path = write({f"i{at}": item(*pair) for at, pair in enumerate(pairs)}, horizon=row["future"])
    found = cli("assess", path, "--json").json
    assert found["worst_case"]["risk"] == pytest.approx(float(row["risk"]), rel=1e-9)
    assert sum(each["risk_share"] for each in found["items"]) == pytest.approx(1)


RANGE = {"low": 0.01, "best": 0.3, "high": 0.9}
KINDS = {
    "unprobed": item(unprobed=0.3),
    "ranged-p-nf": item(uncertainty={"p_nf": {"low": 0.6, "high": 0.99}}),
    "ranged-tests": item(tests=[{"demands": 1e8, "failures": 0, "factor": RANGE}]),
    "missed-failures": item(uncertainty={"detection": 0.3}),
    "floor": item(methods={"squeeze_play": {"sensitivity": 1e-5, "confidence": 0.8}}),
    "failed": item(tests=[{"demands": 1e6, "failures": 1}]),
    **{name: str(example_path(name)) for name in ("flight-control", "monitored", "a320", "waymo")},
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_system_of_one_item_has_that_items_risk(judge, kind):
    found = judge({"a": KINDS[kind]}, "a")
    own = float(found.items["a"].standing.worst_case(1e6).risk)
    assert own <= found.worst_case.risk <= own * (1 + 1e-9)


def test_old_code_and_its_changes_are_in_series(judge):
    found = judge({"a": str(example_path("whole-life"))}, "a")
    standing = found.items["a"].standing
    assert standing.layers
    assert found.worst_case.risk >= standing.worst_case(1e6).risk
    assert found.doubt >= sum(each.prior.doubt for each in standing.layers) * (1 - 1e-12)


def test_an_item_on_elicited_values_brings_that_figure(write):
    system = load_case(write({"a": str(example_path("flight-control"))}, "a"))
    system.cases["a"] = complete(system.cases["a"])
    found, alone = assess(system), assess(system.cases["a"])
    assert alone.leading is not alone
    assert found.worst_case.risk == pytest.approx(alone.leading.standing.worst_case(1e6).risk, rel=1e-9)
    assert not found.illustrative
    assert all(f"{each} for a" in found.qualifiers for each in alone.elicited_only.qualifiers)


def test_redundancy_counts_the_best_channel_and_keeps_every_doubt(judge):
    found = judge({"a": item(0.9, 1e6), "b": item(0.8, 1e8)}, {"all": ["a", "b"]})
    assert found.worst_case.counted == {"b"}
    assert found.worst_case.risk == pytest.approx(in_series([0.1, 0.2], [(0.2, 1e8, 1e6)]), rel=1e-9)


def test_a_void_channel_voids_the_system(judge):
    found = judge({"a": item(), "b": KINDS["failed"]}, {"all": ["a", "b"], "credit": CREDIT})
    assert (found.worst_case.risk, found.verdict) == (1, "not_supported")
    assert "for b, this version has failed" in found.headline
    assert not any(value for need in found.needs.values() for value in need)


def test_a_share_scales_the_demands_to_come_and_is_a_credit(judge):
    found = judge({"a": item(), "b": item()}, shares={"b": 0.1}, claims=[{"survival": 0.96}])
    assert found.worst_case.risk == pytest.approx(in_series([0.1] * 2, [(0.1, 1e6, 1e6), (0.1, 1e6, 1e5)]))
    (credit,) = found.credits
    assert (credit.id, credit.decisive) == ("share.b", True)
    assert credit.risk_without == pytest.approx(in_series([0.1] * 2, [(0.1, 1e6, 1e6)] * 2))


def test_a_channel_that_runs_on_some_demands_covers_for_nothing(judge):
    gate = {"all": ["a", "b"], "credit": CREDIT}
    found = judge({"a": item(), "b": item(0.999, 1e9)}, gate, shares={"b": 0.99})
    assert found.worst_case.risk == pytest.approx(in_series([0.1, 0.001], [(0.1, 1e6, 1e6)]))


def test_a_record_of_every_flight_cannot_be_that_of_an_item_with_a_share(judge, tmp_path):
    (tmp_path / "fleet.csv").write_text("period,flights,failures\n2020,1000000,0\n")
    items = {name: item(tests=[], fleet="fleet.csv") for name in "ab"}
    assert judge(items).worst_case.risk == pytest.approx(in_series([0.1] * 2, [(0.1, 1e6, 1e6)] * 2))
    assert list(by_id(judge(items, shares={"b": 0.1}).open_defeaters)) == ["record-of-every-demand.b"]


@pytest.mark.parametrize(
    "path", ["one", "one/../one/case.yaml", "one\\case.yaml", "link.yaml", "linked", "copy"]
)
def test_the_same_software_is_one_item(judge, tmp_path, path):
    (folder := tmp_path / "one").mkdir()
    (folder / "fleet.csv").write_text("period,flights,failures\n2020,1000000,0\n")
    (folder / "case.yaml").write_text(dump_yaml(item(format=1, name="One", tests=[], fleet="fleet.csv")))
    (tmp_path / "link.yaml").symlink_to(folder / "case.yaml")
    (tmp_path / "linked").symlink_to(folder)
    shutil.copytree(folder, tmp_path / "copy")
    items = {"a": "one/case.yaml", "b": path, "c": item(0.99, 1e9)}
    found = judge(items, {"at_least": 2, "of": ["a", "b", "c"], "credit": CREDIT})
    assert found.system.cut_sets == [("a",)]
    assert found.worst_case.risk == pytest.approx(in_series([0.1, 0.01], [(0.1, 1e6, 1e6)]))
    assert ("copy.a" in by_id(found.credits)) == (path == "copy")


def test_cases_that_are_alike_and_have_no_name_keep_their_doubts_and_earn_no_credit(judge):
    found = judge({name: item(name="") for name in "ab"}, {"all": ["a", "b"], "credit": CREDIT})
    assert found.worst_case.risk == pytest.approx(in_series([0.1] * 2, [(0.1, 1e6, 1e6)]))


def test_a_copy_whose_table_has_a_failure_is_another_item(judge, tmp_path):
    for name, failures in (("one", 0), ("two", 1)):
        (tmp_path / name).mkdir()
        (tmp_path / name / "fleet.csv").write_text(f"period,flights,failures\n2020,1000000,{failures}\n")
        (tmp_path / name / "case.yaml").write_text(dump_yaml(item(format=1, name="One", fleet="fleet.csv")))
    assert judge({"a": "one", "b": "two"}).worst_case.risk == 1


def both_faulty(own, other, common=1e-4):
    """The monitor's formula, with the shipped model's doubt in the argument as the part that is shared."""
    shared = load_case(example_path("a320")).development.network.values["doubt.argument"]
    return common + (1 - common) * (shared + (own - shared) * other)


def test_a_credit_for_redundancy_is_priced_and_stops_at_the_shared_doubt(judge):
    items, gate = {"a": item(0.9), "b": item(0.8, 1e5)}, {"all": ["a", "b"], "credit": CREDIT}
    found = judge(items, gate, claims=[{"survival": 0.99}])
    assert found.worst_case.risk == pytest.approx(in_series([0.1, 0.2], [(both_faulty(0.1, 0.2), 1e6, 1e6)]))
    (credit,) = found.credits
    assert credit.decisive
    assert credit.risk_without == pytest.approx(in_series([0.1, 0.2], [(0.1, 1e6, 1e6)]))
    assert found.illustrative == ("doubt.argument",)


def test_two_channels_with_one_compliance_matrix_share_all_their_doubt(judge):
    own = {"level": "A", "objectives": str(EXAMPLE.parent / "left-objectives.csv"), "horizon": 1}
    found = judge({"a": own, "b": own}, {"all": ["a", "b"], "credit": CREDIT})
    assert by_id(found.credits)["redundancy.1"].risk_without == found.worst_case.risk


def test_two_of_three_needs_only_one_other_channel_to_be_faulty(judge):
    found = judge({name: item() for name in "abc"}, {"at_least": 2, "of": list("abc"), "credit": CREDIT})
    assert found.worst_case.risk == pytest.approx(
        in_series([0.1] * 3, [(both_faulty(0.1, 0.2), 1e6, 1e6)] * 2)
    )


def test_a_monitor_earns_nothing_without_a_credit_and_is_credited_once(judge):
    items, gate = {"p": item(), "m": item(0.99, 1e7)}, {"primary": "p", "monitor": "m"}
    acting, guarded = (0.01, 1e7, 1e6), (both_faulty(0.1, 0.01), 1e6, 1e6)
    assert judge(items, gate).worst_case.risk == pytest.approx(
        in_series([0.1, 0.01], [(0.1, 1e6, 1e6), acting])
    )
    expected = pytest.approx(in_series([0.1, 0.01], [guarded, acting]))
    assert judge(items, gate | {"credit": CREDIT}).worst_case.risk == expected
    quiet = gate | {"credit": CREDIT | {"spurious": 0}}
    assert judge(items, quiet).worst_case.risk == pytest.approx(in_series([0.1, 0.01], [guarded]))
    # The primary's own case says that the monitor may act on every demand, and that stands.
    items["p"] = item(methods={"monitor": {"case": "m.yaml", "common_cause": 1e-9}})
    assert judge(items, quiet).worst_case.risk == expected
    twice = {"primary": gate | {"credit": CREDIT}, "monitor": "m", "credit": CREDIT}
    assert judge(items, twice).worst_case.risk == expected


def test_a_conversion_is_a_credit(judge):
    items = {"a": item(unit="flights"), "b": item(unit="hours")}
    found = judge(items, conversions={"hours": 0.25})
    assert found.unit == "flights"
    assert found.worst_case.risk == pytest.approx(in_series([0.1] * 2, [(0.1, 1e6, 1e6), (0.1, 1e6, 4e6)]))
    without = in_series([0.1] * 2, [(0.1, 1e6, 1e6), (0.1, 0, 1)])
    assert by_id(found.credits)["conversion.hours"].risk_without == pytest.approx(without)


def test_an_items_gap_blocks_and_the_system_cannot_resolve_it(judge, tmp_path):
    matrix = (EXAMPLE.parent / "left-objectives.csv").read_text().replace("A-1.1,satisfied", "A-1.1,partial")
    (tmp_path / "gap.csv").write_text(matrix)
    own = {"level": "A", "objectives": "gap.csv", "horizon": 1, "defeaters": [{"id": "x", "text": "Unsure"}]}
    resolutions = [
        {"id": name, "status": "resolved", "resolution": "No"} for name in ("item.a.gap.A-1.1", "item.b.x")
    ]
    found = judge({"a": own, "b": own}, claims=[{"survival": 0.01}], defeaters=resolutions)
    assert found.claims[0].met
    assert found.verdict == "not_supported"
    assert set(by_id(found.open_defeaters)) == {
        f"item.{name}.{id}" for name in "ab" for id in ("gap.A-1.1", "x")
    }
    assert "on illustrative parameters" in found.qualifiers
    by_id(found.remarks)


def test_an_items_resolution_and_unmet_claim_are_said_and_do_not_block(judge):
    twice = {"tests": [{"name": "2020", "demands": 5, "failures": 0}], "claims": [{"survival": 0.9999}]}
    resolution = [{"id": "future-evidence", "status": "resolved", "resolution": "A label, not a year"}]
    path = Path(judge({"a": item()}).system.path.parent, "fleet.csv")
    path.write_text("period,flights,failures\n2099,10,0\n")
    found = judge({"a": item(0.95, fleet="fleet.csv", defeaters=resolution, **twice)})
    assert (found.verdict, found.items["a"].verdict) == ("supported", "not_supported")
    assert found.qualifiers == ["hanging on 1 resolved defeater"]
    assert "item.a.falls-short" in by_id(found.caveats)


def test_items_credits_are_priced_for_the_system_alone_and_together(judge):
    harsh = item(tests=[{"demands": 1e6, "failures": 0, "factor": 100}])
    found = judge({"a": harsh, "b": harsh}, {"all": ["a", "b"]}, claims=[{"survival": 0.99}])
    credits = by_id(found.credits)
    assert {name: each.decisive for name, each in credits.items()} == {
        "item.a.factor": False,
        "item.b.factor": False,
        "all-credits": True,
    }
    assert credits["item.a.factor"].risk_without == pytest.approx(found.worst_case.risk)
    assert credits["all-credits"].risk_without == pytest.approx(in_series([0.1] * 2, [(0.1, 1e6, 1e6)]))
    assert found.qualifiers == ["hanging on its credits together"]


def test_a_credit_that_only_keeps_an_items_gap_away_is_decisive(judge, tmp_path):
    matrix = (EXAMPLE.parent / "left-objectives.csv").read_text().replace("A-1.1,satisfied", "A-1.1,partial")
    (tmp_path / "gap.csv").write_text(matrix)
    eased = {"A-1.1": {"mark": "-", "reason": "Agreed"}}
    own = {"level": "A", "objectives": "gap.csv", "horizon": 1, "required": eased}
    assert by_id(judge({"a": own}, claims=[{"survival": 0.01}]).credits)["item.a.eased"].decisive


def test_another_meaning_of_failure_is_an_assumption(judge):
    found = judge(
        {"a": item(failure="Loss of pitch"), "b": item(failure="A reset")}, failure="loss of pitch."
    )
    assert [name for name in by_id(found.assumptions) if name.startswith("failure-")] == ["failure-covers.b"]


@pytest.mark.parametrize("gate", ["any", "all"])
def test_what_an_item_needs_is_just_enough(judge, gate):
    def met(a, b=(0.99, 1e6)):
        items = {"a": item(*a, unprobed=0.01), "b": item(*b)}
        return judge(items, {gate: ["a", "b"]}, claims=[{"survival": 0.99 if gate == "any" else 0.9973}])

    found = met((0.9, 1e6))
    doubt, more = found.needs["a"]
    both = found.more_demands
    for factor, verdict in ((1, "supported"), (0.999, "not_supported")):
        assert met((1 - doubt / factor, 1e6)).verdict == verdict
        assert met((0.9, 1e6 + more * factor)).verdict == verdict
        assert met((0.9, 1e6 + both * factor), (0.99, 1e6 + both * factor)).verdict == verdict
    shown = next(row for row in found.needs_block().rows if row[0] == "a")
    assert float(shown[1]) >= 1 - doubt


THIRTY = {f"i{number}": "none.yaml" for number in range(30)}
TWO = {"a": item(), "b": item()}


@pytest.mark.parametrize(
    ("items", "keys", "words"),
    [
        (
            TWO,
            {"fails_if": {"any": ["a", "bb"]}},
            "(fails_if.any[2]): there is no item 'bb'. Did you mean 'b'?",
        ),
        (TWO, {"fails_if": "a"}, "(items.b): 'fails_if' does not use this item"),
        ({"a": "none.yaml"}, {}, "(items.a): its case cannot be read"),
        ({"a": "system.yaml"}, {}, "(items.a): there is a cycle"),
        ({"a": "."}, {}, "(items.a): there is a cycle"),
        ({"a": str(EXAMPLE)}, {}, "an item must be a case"),
        (
            {"a": item(methods={"monitor": {"case": "system.yaml", "common_cause": 0}})},
            {},
            "this is a system",
        ),
        (TWO, {"fails_if": {"at_least": 3, "of": ["a", "b"]}}, "must be from 1 to 2, but is 3"),
        (TWO, {"fails_if": {"any": ["a"], "all": ["b"]}}, "write one of"),
        (TWO, {"fails_if": {"any": ["a", "b", {"all": []}]}}, "(fails_if.any[3]): the list is empty"),
        (TWO, {"fails_if": {"any": ["a", {"al": ["b"]}]}}, "Did you mean 'all'?"),
        (TWO, {"fails_if": {"any": ["a", "b"], "credit": CREDIT}}, "no redundancy"),
        (TWO, {"fails_if": {"all": ["a", "b"], "credit": CREDIT | {"reason": " "}}}, "a written 'reason'"),
        (TWO, {"shares": {"a": 0}}, "(items.a.share)"),
        (TWO, {"claims": [{"pfd": 1e-3, "confidence": 0.9}]}, "no claim about the pfd"),
        (TWO, {"claims": [{"survival": 0.9, "basis": "beta"}]}, "worst case alone"),
        (TWO, {"horizon": None}, "there is no 'horizon'"),
        (TWO, {"conversions": {"hours": 2}}, "no item is in hours"),
        (
            {"a": item(unit="flights"), "b": item(unit="hours")},
            {},
            "this is in hours, but the system is in flights",
        ),
        ({"a": item(conversions={"flights": 10})}, {"unit": "flights"}, "counts each flight as 10 demands"),
        (THIRTY, {"fails_if": {"at_least": 15, "of": list(THIRTY)}}, f"{math.comb(30, 15):,} cut sets"),
        (
            {f"i{number}": item() for number in range(11)},
            {"fails_if": {"all": list(THIRTY)[:11] * 2}},
            "11 redundant items each appear in several places",
        ),
    ],
)
def test_bad_input_names_its_place_and_cause(cli, write, items, keys, words):
    run = cli("assess", write(items, **keys))
    assert run.status == 2
    assert words in run.err


@pytest.mark.parametrize(
    "command",
    [
        "backtest",
        "explore -o x.html",
        "explore --set A-1.1=satisfied:partial",
        "import x.xml",
        "assess --sample",
        "elicit questions -o x.html --case",
    ],
)
def test_other_commands_say_that_they_take_no_system(cli, command):
    name, *rest = command.split()
    run = cli(name, *rest, EXAMPLE) if name == "elicit" else cli(name, EXAMPLE, *rest)
    assert run.status == 2
    assert "this is a system" in run.err


def test_the_back_test_and_the_plots_say_that_they_take_no_system():
    system = load_case(EXAMPLE)
    found = assess(system)
    names = "doubts", "fleet", "horizon", "posterior", "predictive", "rate", "trace"
    plots = [getattr(views, f"{name}_plot") for name in names]
    for call in (studies.back_test, *plots):
        with pytest.raises(InputError, match="this is a system"):
            call(found)
    with pytest.raises(InputError, match="this is a system"):
        views.Explorer(system)
    assert not hasattr(found, "fleet")


def test_the_example_works_from_its_folder_and_as_a_dict(cli, tmp_path):
    assert "system.yaml" in cli("init", tmp_path, "--example", "pitch-control").out
    run = cli("assess", tmp_path, "--check", "--json")
    assert run.status == 0
    content = load_yaml(EXAMPLE.read_text())
    assert assess(load_case(content, folder=tmp_path)).to_dict() == run.json


@pytest.mark.slow
def test_a_plain_case_loads_no_code_for_systems():
    code = (
        "import sys, assurance as a; from assurance.cli.app import build; build();"
        "str(a.assess(a.load_case(a.example_path('a320'))));"
        "print([name for name in sys.modules if name.startswith('assurance') and "
        "any(word in name for word in ('system', 'series', 'structure', 'cut_sets'))])"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"


def test_diff_prices_each_change_and_says_where_the_verdict_turns(write, cli):
    old = load_case(write({"a": item()}, claims=[{"survival": 0.96}]))
    path = write({"a": item(past=2e6), "b": item()}, claims=[{"survival": 0.96}], file="new.yaml")
    record, structure = compare(old, load_case(path)).changes
    assert record.what.startswith("a: ")
    assert record.alone.worst_case_risk == pytest.approx(in_series([0.1], [(0.1, 2e6, 1e6)]))
    assert structure.alone.worst_case_risk == pytest.approx(in_series([0.1] * 2, [(0.1, 1e6, 1e6)] * 2))
    assert structure.so_far.worst_case_risk == pytest.approx(
        in_series([0.1] * 2, [(0.1, 2e6, 1e6), (0.1, 1e6, 1e6)])
    )
    assert (record.so_far.verdict, structure.so_far.verdict) == ("supported", "not_supported")
    assert cli("diff", path, path).out.startswith("0 changes")
    with pytest.raises(InputError, match="Compare two systems"):
        compare(old.cases["a"], old)


def test_a_claim_on_elicited_values_must_hold_on_the_whole_network_too(write):
    case = load_case(example_path("flight-control"))
    # A larger unprobed share stands in for illustrative ranges that make the whole network the worse of the two.
    whole = assess(complete(case))
    assert whole.leading.is_elicited_only
    vars(whole.subject)["whole"] = Derivation(case.changed(unprobed=0.9))
    whole = replace(whole)
    judged, network = (float(each.standing.worst_case(1e6).risk) for each in (whole.leading, whole))
    system = load_case(write({"a": str(case.path)}, claims=[{"survival": 1 - (judged + network) / 2}]))
    found = assess_system(system, lambda case: whole)
    assert found.claims[0].met
    assert list(by_id(found.open_defeaters)) == ["short-on-the-network"]


def test_an_edited_copy_cannot_stand_for_its_original(judge):
    items = {"left": item(name="FCC", unprobed=0.9), "right": item(name="fcc")}
    assert [each.id for each in judge(items, {"all": list(items)}).open_defeaters] == ["same-name.left"]
    assert not judge(items).open_defeaters


def test_a_system_cannot_convert_more_hopefully_than_its_own_item(judge):
    tests = [{"demands": 1e6, "failures": 0, "unit": "hours"}]
    items = {
        "left": item(unit="flights", tests=tests, conversions={"hours": 0.1}),
        "right": item(unit="hours"),
    }
    raised = [
        [each.id for each in judge(items, conversions={"hours": rate}).open_defeaters] for rate in (0.1, 0.5)
    ]
    assert raised == [[], ["conversions-differ.left.hours"]]


def test_a_matrix_saved_with_other_line_ends_is_the_same_matrix(tmp_path, judge):
    text = example_path("flight-control").with_name("objectives.csv").read_text(encoding="utf-8")
    for name, end in (("left", "\n"), ("right", "\r\n")):
        (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8", newline=end)
    items = {name: item(prior=None, level="A", objectives=f"{name}.csv") for name in ("left", "right")}
    assert "no-redundancy.1" in by_id(judge(items, {"all": list(items), "credit": CREDIT}).remarks)


def test_an_impossible_file_name_is_an_input_error(judge):
    with pytest.raises(InputError, match="its case cannot be read"):
        judge({"left": "x" * 300})
