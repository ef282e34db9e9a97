"""The contract of `assurance assess` and `assurance init`, as a user meets it."""

import math
import re
import subprocess
import sys

import pytest

import assurance
from assurance.shipped import shipped

HEAD = "format: 1\nname: Test\nprior: {p_nf: 0.9, beta: [1, 1000]}\n"
TESTED = HEAD + "tests:\n  - {name: Flight test, demands: 10000, failures: 0}\n"
CLAIM = "claims:\n  - {survival: 0.5, over: 1e4}\n"
EQUAL = 1 - 2 * math.sqrt(0.9) / (1 + math.sqrt(0.9))  # the risk for r = n, in closed form


@pytest.fixture
def run(cli, tmp_path):
    def assess(case, *flags, **tables):
        (tmp_path / "case.yaml").write_text(case, encoding="utf-8")
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return cli("assess", tmp_path / "case.yaml", *flags)

    return assess


@pytest.fixture
def full(reference):
    rows = reference("do178c-objectives.csv")
    return "objective,status,independent\n" + "".join(f"{row['id']},satisfied,yes\n" for row in rows)


def test_the_json_contract(run, tmp_path):
    claims = (
        "claims: [{survival: 0.97, over: 1e4}, {pfd: 1e-4, confidence: 0.97}, {survival: 99%, basis: beta}]"
    )
    found = run(TESTED + "horizon: 1e4\n" + claims, "--json").json
    assert [found["prior"][key] for key in ("p_nf", "alpha", "beta")] == [0.9, 1, 1000]
    # The rows for these inputs in tests/reference.
    posterior = [found["posterior"][key] for key in ("p_nf", "doubt", "mean_pfd", "risk")]
    assert posterior == pytest.approx([0.99, 0.01, 9.090082719753e-07, 0.004761904761905], rel=1e-9)
    worst = [found["worst_case"][key] for key in ("survival", "risk", "pfd")]
    assert worst == pytest.approx([1 - EQUAL, EQUAL, 7.198082631239e-05], rel=1e-9)
    assert [claim["verdict"] for claim in found["claims"]] == ["supported", "not_supported", "supported"]
    assert (found["verdict"], found["clusters"], found["fleet"], found["warnings"]) == (
        "not_supported",
        {},
        [],
        [],
    )
    assert found == assurance.assess(assurance.load_case(tmp_path / "case.yaml")).to_dict()


def test_check_sets_the_status(run):
    assert run(HEAD + CLAIM, "--check").status == 0
    assert run(HEAD + CLAIM.replace("0.5", "0.95"), "--check").status == 1
    assert run(HEAD + CLAIM.replace("0.5", "0.95")).status == 0


def test_a_claim_exactly_at_p_nf_is_met_and_one_above_it_is_not(run):
    assert run(HEAD + CLAIM.replace("0.5", "0.9"), "--check").status == 0
    assert run(HEAD + CLAIM.replace("0.5", "0.900000000001"), "--check").status == 1


def test_no_claim_supports_nothing(run):
    found = run(HEAD, "--check")
    assert found.status == 1
    assert "states no claim" in found.out
    assert "so it is 1e9 demands" in " ".join(found.out.split())


def test_the_horizon_is_the_next_planned_period_which_is_no_evidence(run):
    fleet = "period,flights,failures,planned\n1,5000,0,no\n2,15000,,yes\n3,1e6,,yes\n"
    found = run(TESTED + "fleet: fleet.csv", "--json", fleet=fleet).json
    assert found["worst_case"]["risk"] == pytest.approx(EQUAL)
    assert [(row["period"], row["past"], row["exposure"]) for row in found["fleet"]] == [
        ("1", 1e4, 5e3),
        ("2", 1.5e4, 1.5e4),
        ("3", 3e4, 1e6),
    ]
    assert found["fleet"][1]["worst_case_risk"] == pytest.approx(EQUAL)


VERSIONS = "period,flights,failures,version,planned\n1,5000,{},v1,no\n2,4000,0,v1,no\n3,2000,,v2,yes\n"


def test_a_new_version_inherits_nothing_unless_the_case_says_so(run):
    case = TESTED + "fleet: fleet.csv\n"
    assert run(case, "--json", fleet=VERSIONS.format(0)).json["worst_case"]["risk"] == 0.1
    found = run(case + "versions: {v2: {carry_over: 0.5}}", "--json", fleet=VERSIONS.format(1)).json
    assert found["worst_case"]["risk"] == pytest.approx(EQUAL)
    assert any("inherits 50%" in each["text"] for each in found["assumptions"])
    assert any("Version v1 failed" in each["text"] for each in found["credits"])
    earlier = run(case + "version: v1\nversions: {v2: {prior: {p_nf: 0.25, beta: [1, 9]}}}", "--json").json
    assert (earlier["worst_case"]["survival"], earlier["fleet"][2]["worst_case_risk"]) == (0, 0.75)


def test_a_failure_voids_the_bound_and_a_belief_carries_on(run):
    case = HEAD + "tests: [{demands: 3.8785e9, failures: 1}]\nclaims: [{pfd: 4.12e-9, confidence: 0.95}]\n"
    void = run(case, "--json").json
    assert (void["worst_case"]["survival"], void["posterior"]["doubt"], void["verdict"]) == (
        0,
        1,
        "not_supported",
    )
    assert "has failed" in void["worst_case"]["void"]
    # Zhao et al. (2019): 3.88e9 miles for this claim after one failure.
    believed = run(case + "belief: {goal: 1.09e-10, confidence: 0.9, floor: 1e-15}", "--json").json
    assert (believed["claims"][0]["basis"], believed["verdict"]) == ("belief", "supported")


def test_mixed_units_need_a_conversion(run):
    case = HEAD + "tests: [{demands: 4000, failures: 0, unit: hours}]\nfleet: fleet.csv\nhorizon: 1100\n"
    fleet = "period,flights,failures\n1,100,0\n"
    assert "this is in hours, but the case is in flights" in run(case, fleet=fleet).err
    found = run(case + "conversions: {hour: 0.25}", "--json").json
    assert (found["unit"], found["worst_case"]["risk"]) == ("flights", pytest.approx(EQUAL))


def test_the_level_decides_gaps_and_never_p_nf(run, full):
    case, matrix = (
        "format: 1\nlevel: {}\nobjectives: o.csv\n" + CLAIM.replace("{", "{{").replace("}", "}}"),
        full,
    )
    matrix = matrix.replace("A-7.5,satisfied", "A-7.5,open")
    a, b = (run(case.format(level), "--json", o=matrix).json for level in "Ab")
    assert a["prior"] == b["prior"]
    assert (a["verdict"], b["verdict"]) == ("not_supported", "supported")
    assert (a["claims"][0]["verdict"], [each["objective"] for each in a["defeaters"]]) == (
        "supported",
        ["A-7.5"],
    )
    assert any("illustrative" in warning for warning in b["warnings"])
    assert any("least favourable: team_experience" in warning for warning in b["warnings"])
    eased = run(case.format("A") + "required: {A-7.5: {mark: '-', reason: Agreed}}", "--json").json
    assert eased["verdict"] == "supported"
    assert any("asks less" in each["text"] and "A-7.5" in each["text"] for each in eased["credits"])


def test_only_an_open_defeater_blocks(run):
    assert run(HEAD + CLAIM + "defeaters: [{text: Compiler bug}]", "--check").status == 1
    assert (
        run(
            HEAD + CLAIM + "defeaters: [{text: Bug, status: resolved, resolution: Patched}]", "--check"
        ).status
        == 0
    )
    assert "still open" in run(HEAD + CLAIM + "assumptions: [{text: Dry runways}]").out


def test_a_person_is_shown_the_more_cautious_of_the_beta_fit_and_the_bands(run, full):
    case = "format: 1\nlevel: A\nobjectives: o.csv\nhorizon: {0}\ntests: [{{demands: {0}, failures: 0}}]"
    for demands, optimistic in ((1e5, True), (1, False)):
        found = run(case.format(demands), "--json", o=full).json
        assert (found["posterior"]["bands_risk"] > 1.2 * found["posterior"]["risk"]) == optimistic
        figures = found["posterior"]
        assert figures["cautious_risk"] >= max(figures["bands_risk"], figures["risk"])
        shown = re.search(
            r"Risk over the horizon, given the fault size +(\S+)", run(case.format(demands), "--full").out
        )
        assert float(shown[1]) >= figures["cautious_risk"]


LEVEL = "format: 1\nlevel: A\n"
ROWS = "objective,status,independent\n"


@pytest.mark.parametrize(
    ("case", "tables", "words"),
    [
        (HEAD.replace("0.9", "1.2"), {}, ["line 3 (prior.p_nf)", "at most 1", "1.2"]),
        (HEAD.replace("0.9", "1"), {}, ["line 3", "below 1"]),
        (
            TESTED.replace("failures: 0", "failures: 10001"),
            {},
            ["line 5", "more failures (10001) than demands"],
        ),
        (TESTED.replace("failures: 0", "failures: "), {}, ["line 5 (tests[1].failures)", "blank"]),
        (TESTED.replace(", failures: 0", ""), {}, ["tests[1].failures", "missing"]),
        (TESTED.replace("demands", "demnds"), {}, ["Did you mean 'demands'"]),
        (TESTED + "  - {name: flight test, demands: 5, failures: 0}", {}, ["line 6", "count twice"]),
        (HEAD + "horizn: 5", {}, ["line 4", "Did you mean 'horizon'"]),
        (HEAD + "horizon: 100.000", {}, ["line 4", "ambiguous"]),
        (HEAD + "methods: {liability: {loss: 500.000, confidence: 0.9}}", {}, ["loss", "ambiguous"]),
        (HEAD + "horizon: 0", {}, ["line 4", "above 0"]),
        (HEAD + "claims: [{survival: 0.9, pfd: 0.1}]", {}, ["claims[1]", "either"]),
        (HEAD + "claims: [{survival: 0.9, over: }]", {}, ["'over' is blank"]),
        (HEAD + "claims: [{pfd: 0.1, confidence: 0.9, basis: belief}]", {}, ["no 'belief'"]),
        (HEAD + "defeaters: [{text: Bug, status: resolved}]", {}, ["say how"]),
        (HEAD + "level: A", {}, ["cannot stand beside"]),
        (HEAD + "objectives: o.csv", {}, ["would be ignored"]),
        (HEAD + "fleet: gone.csv", {}, ["gone.csv"]),
        (HEAD + "fleet: f.csv", {"f": "period,flights,failures\n1,10,\n"}, ["f.csv", "2", "blank"]),
        (HEAD + "fleet: f.csv", {"f": "period,flights,failures,planned\n1,9,,yes\n2,9,0,no\n"}, ["planned"]),
        (HEAD + "fleet: f.csv\nversion: v3", {"f": VERSIONS.format(0)}, ["line 5", "'v3'"]),
        (
            HEAD + "fleet: f.csv\ntests: [{demands: 9, failures: 1, version: V2}]",
            {"f": VERSIONS.format(0)},
            ["look like one"],
        ),
        (
            HEAD + "fleet: f.csv\ntests: [{demands: 9, failures: 1}]",
            {"f": VERSIONS.format(0)},
            ["which version"],
        ),
        (LEVEL + "objectives: o.csv", {"o": ROWS + "A-3.99,satisfied,no\n"}, ["o.csv", "2", "A-3.99"]),
        (
            LEVEL + "objectives: o.csv",
            {"o": ROWS + "A-3.1,open,no\nA-3.1,satisfied,no\n"},
            ["o.csv", "3", "A-3.1"],
        ),
        (
            LEVEL + "process: {maturty: high, team_experience: vast}",
            {},
            ["Did you mean 'maturity'", "'vast'"],
        ),
        (LEVEL + "absent: [partitions]", {}, ["Did you mean 'partitioning'"]),
        (LEVEL.replace("A", "E"), {}, ["line 2", "A, B, C, D"]),
        ("format: 1\n", {}, ["nothing gives a prior"]),
        ("format: 2\nnovelty: 1", {}, ["format 2 is newer"]),
        ("", {}, ["empty"]),
        (
            HEAD.replace("0.9", "1.2") + "horizn: 1\nfleet: f.csv",
            {"f": "period,flights,failures\n1,10,11\n"},
            ["1.2", "horizn", "f.csv"],
        ),
    ],
)
def test_bad_input_names_place_and_cause(run, case, tables, words):
    found = run(case, "--json", **tables)
    assert (found.status, found.out) == (2, "")
    assert [word for word in words if word not in found.err] == [], found.err


def test_users_text_cannot_steer_the_terminal(run):
    assert "[red]\\x1b[2J" in run(HEAD.replace("Test", r'"[red]\e[2J"')).out


@pytest.mark.parametrize(
    ("example", "verdict", "demands", "failures"),
    [
        ("flight-control", "supported", 955_000, 0),
        ("a320", "not_supported", 87_998, 0),
        ("waymo", "not_supported", 2_710_136, 224),
    ],
)
def test_the_examples(cli, tmp_path, example, verdict, demands, failures):
    assert cli("init", tmp_path / "new", "--example", example).status == 0
    found = cli("assess", tmp_path / "new" / "case.yaml", "--json").json
    assert (found["verdict"], round(found["record"]["demands"]), found["record"]["failures"]) == (
        verdict,
        demands,
        failures,
    )
    first_line = cli("assess", tmp_path / "new").out.splitlines()[0]
    assert first_line.startswith(f"{verdict.replace('_', ' ').upper()} (on illustrative parameters)")


def test_init_never_overwrites(cli, tmp_path):
    (tmp_path / "fleet.csv").write_text("mine")
    found = cli("init", tmp_path)
    assert (found.status, "fleet.csv: already exists" in found.err) == (2, True)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("fleet.csv", "mine")]
    assert "Did you mean 'waymo'" in cli("init", tmp_path, "--example", "wamo").err


@pytest.mark.slow
def test_assess_loads_no_heavy_library():
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "assurance",
        "assess",
        shipped("data") / "flight-control",
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"pgmpy", "pymc", "pandas", "matplotlib", "scipy.stats", "scipy.optimize", "openpyxl"}


def test_no_record_makes_a_claim_certain(run):
    case = HEAD + "tests: [{demands: 1e12, failures: 0}]\nclaims: [{pfd: 1e-3, confidence: 0.9}]"
    assert run(case, "--json").json["claims"][0]["risk"] > 0
    assert "gives 1 − 1e-300" in " ".join(run(case).out.split())


def test_a_forecast_that_is_not_marked_as_planned_is_pointed_out(run):
    fleet = "period,flights,failures,planned\n2019-12,10,0,no\n2099-01,10,0,{}\n"
    assert "2099-01 lies in the future" in run(HEAD + "fleet: f.csv", f=fleet.format("no")).out
    assert run(HEAD + "fleet: f.csv", "--json", f=fleet.format("yes")).json["defeaters"] == []


def test_other_methods_give_no_credit_for_tests_that_may_miss_failures(run):
    case = HEAD + "methods: {corroboration: {pfd: 0.01, confidence: 0.99, prior_h0: 0.5}}\n"
    untested = run(case, "--json").json["methods"]
    doubted = "tests: [{demands: 40, failures: 0}]\nuncertainty: {detection: 0.5}"
    assert run(case + doubted, "--json").json["methods"] == untested


@pytest.mark.parametrize(("unit", "warns"), [("hours", True), ("flights", False), ("demands", False)])
def test_a_fault_size_for_another_unit_is_pointed_out(run, unit, warns):
    warnings = run(LEVEL + f"unit: {unit}", "--json").json["warnings"]
    assert any("size of a fault per flight" in each for each in warnings) == warns


def test_a_misspelt_version_cannot_drop_a_failed_test(run):
    case = HEAD + CLAIM + "fleet: f.csv\ntests: [{demands: 500, failures: 3, version: R21}]\n"
    refused = run(case, f="period,flights,failures,version\n1,10000,0,R2.1\n")
    assert (refused.status, "line 7" in refused.err, "'R21' failed" in refused.err) == (2, True, True)
    assert run(case.replace("R21", "R2.1"), "--json").json["worst_case"]["survival"] == 0
    declared = run(case + "versions: {R21: {}}", "--json").json
    assert declared["record"]["failures"] == 0
    assert any("R21 never flew" in each for each in declared["warnings"])
