import csv
import io
import json
import re
from itertools import combinations

import pytest
from defusedxml import ElementTree
from openpyxl import load_workbook
from ruamel.yaml import YAML

import assurance
from assurance.formats.model_file import default_model_path
from assurance.report import gsn_drawing
from assurance.report.argument import argument
from assurance.report.document import Diagram
from assurance.report.exports import export_argument
from assurance.report.gsn_element import GsnElement, with_distinct_ids
from assurance.report.sections.gsn import overview, sheets

SVG = "{http://www.w3.org/2000/svg}"
HOSTILE = '</text><script>alert(1)</script> & "Ωя" \u202e' + "W" * 70 + " and more words" * 60
DEFEATERS = [
    {"text": "The compiler is new"},
    {"text": "The rig differs", "status": "resolved", "resolution": "It was compared", "evidence": "R-1"},
]
CROWDED = {
    "name": HOSTILE,
    "failure": HOSTILE,
    "prior": {"p_nf": 0.999999999999, "beta": [1, 1000], "source": HOSTILE},
    "belief": {"goal": 1e-5, "confidence": 0.9, "floor": 1e-9},
    "tests": [{"name": "Rig", "demands": 123456789012, "failures": 0, "version": "v1"}],
    "version": "v2",
    "versions": {"v1": {}, "v2": {"carry_over": 0.5}},
    "faults": [{"id": "F1", "found_in": "v1", "fixed_in": "v2", "text": HOSTILE}],
    "unprobed": 0.1,
    "claims": [
        {"survival": 0.99999999999},
        {"pfd": 1e-4, "confidence": 0.5, "basis": "belief"},
        {"survival": 0.9999999, "basis": "beta"},
        {"survival": 0.99999999999999},
    ],
    "assumptions": [{"text": HOSTILE}],
    "defeaters": [{"text": HOSTILE}, {"text": f"2 {HOSTILE}", "status": "resolved", "resolution": HOSTILE}],
}
MANY = {
    "claims": [{"survival": (200 - number) / 200} for number in range(1, 31)],
    "defeaters": [DEFEATERS[number % 2] | {"text": f"Doubt {number}"} for number in range(60)],
}


def assessed(case):
    return assurance.assess(assurance.load_case(case))


@pytest.fixture
def varied(plain):
    """The assessment of the plain case with these keys replaced."""

    def assess(**keys):
        plain.write_text(json.dumps(YAML(typ="safe").load(plain) | keys), encoding="utf-8")
        return assessed(plain)

    return assess


def svgs(*sections):
    return [each.svg for section in sections for each in section if isinstance(each, Diagram)]


def drawn(*drawings):
    """Each element's SVG group, by its identifier."""
    groups = (group for svg in drawings for group in ElementTree.fromstring(svg).iter(f"{SVG}g"))
    return {group.get("data-id"): group for group in groups if group.get("data-id")}


def words(group):
    return " ".join(group.itertext()).replace("\u00a0", " ")


def marked(group, name):
    return [each for each in group.iter() if each.get("class") == name]


def exported(assessment, folder):
    """The gsn2x file, once it has passed V01 to V04, V10, V12, C01 to C03 and C14 of that tool's manual."""
    export_argument(assessment, folder / "a.gsn.yaml")
    elements = YAML(typ="safe").load(folder / "a.gsn.yaml")
    kind = {key: re.match(r"CSn|Sn|CG|G|S|C|A", key)[0] for key in elements}
    challenged, referenced = {each.get("challenges") for each in elements.values()}, set()
    for key, element in elements.items():
        assert element["text"]
        assert (kind[key] in ("G", "S", "CG")) == (
            ("supportedBy" in element) != element.get("undeveloped", False)
        )
        assert {kind[each] for each in element.get("supportedBy", [])} <= {"G", "S", "Sn"}
        assert {kind[each] for each in element.get("inContextOf", [])} <= {"C", "A"}
        assert (kind[key] in ("CG", "CSn")) == (element.get("challenges") in elements)
        assert key in challenged or not element.get("defeated")
        referenced.update(element.get("supportedBy", []), element.get("inContextOf", []))
    assert [key for key in elements if key not in referenced and kind[key] not in ("CG", "CSn")] == ["G_top"]
    assert len(elements) == len(argument(assessment).walk())
    return elements


def test_gaps_and_unmet_claims_are_undeveloped_goals(example):
    clean, short = (argument(assessed(example(name))).walk() for name in ("flight-control", "a320"))
    assert [each.id for each in clean if each.undeveloped or each.flagged] == []
    assert [each.id for each in short if each.undeveloped and each.kind == "goal"] == [
        "G_claim1",
        "G_high_level_requirements.A-3.7",
        "G_source_code.A-5.6",
        "G_test_rigour.A-6.4",
        "G_test_rigour.A-7.8",
        "G_defeaters",
    ]


def test_the_prior_and_the_record_together_support_each_claim_that_is_met(varied, tmp_path):
    assessment = varied(claims=[{"survival": 0.97}, {"survival": 0.99}, {"survival": 0.9}])
    elements = exported(assessment, tmp_path)
    assert [elements[f"G_claim{number}"].get("supportedBy") for number in (1, 2, 3)] == [
        ["Sn_claim1", "S_inference"],
        None,
        ["Sn_claim3", "S_inference"],
    ]
    assert elements["S_inference"]["supportedBy"] == ["G_prior", "G_record"]
    shapes = drawn(*svgs(overview(assessment)))
    down = ["G_top", "S_top", "G_claim1", "Sn_claim1", "S_inference", "G_prior", "Sn_prior"]
    tops = [float(re.search(r" (.*)\)", shapes[each].get("transform"))[1]) for each in down]
    assert tops == sorted(set(tops))
    assert words(shapes["Sn_claim1"]) == "Sn_claim1 The worst case gives 0.9736"
    assert "NOT SUPPORTED, on a prior with no source" in words(shapes["G_top"])


@pytest.mark.parametrize("claims", [[], [{"survival": 0.5}]])
def test_a_failed_version_shows_its_failures_although_no_claim_is_met(varied, tmp_path, claims):
    assessment = varied(claims=claims, tests=[{"name": "Rig", "demands": 100, "failures": 2}])
    assert exported(assessment, tmp_path)["G_top.reached"]["supportedBy"] == ["S_inference"]
    shapes = drawn(*svgs(overview(assessment)))
    assert "FAILED 2 times" in words(shapes["G_record"])
    assert "void" in words(shapes["G_top.reached"])


def test_the_record_names_the_failures_of_other_versions(example):
    shapes = drawn(*svgs(overview(assessed(example("whole-life")))))
    assert "Other versions had 1 failure" in words(shapes["G_record"])


def test_only_a_resolved_defeater_is_defeated(varied, tmp_path):
    assessment = varied(defeaters=DEFEATERS)
    elements, drawings = exported(assessment, tmp_path), svgs(overview(assessment), sheets(assessment))
    assert {key for key, each in elements.items() if each.get("defeated")} == {"CG_2", "CG_resolved"}
    assert {key for key, each in drawn(*drawings).items() if marked(each, "defeated")} == {
        "CG_2",
        "CG_resolved",
    }
    assert elements["CSn_2"] == {"text": "It was compared. Evidence: R-1", "challenges": "CG_2"}


def test_a_challenge_is_dashed_and_its_open_head_is_at_the_target(varied):
    (svg,) = svgs(overview(varied(defeaters=DEFEATERS[:1])))
    ((line, head),) = marked(ElementTree.fromstring(svg), "challenges")
    assert line.get("stroke-dasharray")
    assert (head.get("fill"), head.get("d").endswith("z")) == (None, False)
    target = re.search(r"\((\S+)", drawn(svg)["G_top"].get("transform"))[1]
    assert head.get("d").split("L")[1].split()[0] == target


def test_every_objective_gap_and_solution_can_be_found(example, reference, tmp_path):
    assessment = assessed(example("a320"))
    shapes = drawn(*svgs(overview(assessment), sheets(assessment)))
    named = set(re.findall(r"A-\d+\.\d+", " ".join(map(words, shapes.values()))))
    assert named == {row["id"] for row in reference("do178c-objectives.csv")}
    assert "GAP: not independent" in words(shapes["G_high_level_requirements.A-3.7"])
    assert [key for key, each in shapes.items() if not "".join(each.itertext()).startswith(key)] == []
    # The exports keep the goal and the evidence of each objective, which the report leaves to its matrix.
    elements = exported(assessment, tmp_path)
    assert elements["G_source_code.A-5.1"]["supportedBy"] == ["Sn_source_code.A-5.1"]
    assert "G_source_code.A-5.1" not in shapes
    assert set(drawn(gsn_drawing.whole_drawing(argument(assessment)))) == set(elements)


def test_objectives_that_cite_no_evidence_are_not_hidden_among_those_that_do(example, edit):
    case = example("a320")
    edit(case.with_name("objectives.csv"), "A-1.1,satisfied,no,FQI-01 Plans", "A-1.1,satisfied,no,")
    shapes = drawn(*svgs(sheets(assessed(case))))
    assert "No evidence is referenced for 1 of 21" in words(shapes["Sn_met.process_quality"])


@pytest.mark.parametrize("keys", [CROWDED, MANY], ids=["crowded", "many"])
def test_every_drawing_fits_a_page_and_none_drops_a_claim_or_a_defeater(varied, tmp_path, keys):
    assessment = varied(**keys)
    drawings = svgs(overview(assessment), sheets(assessment))
    for root in map(ElementTree.fromstring, drawings):
        millimetres = 170 / float(root.get("width"))
        assert float(root.get("height")) * millimetres < 215
        assert float(root.get("font-size")) * millimetres * 72 / 25.4 >= 7
    shapes = drawn(*drawings)
    assert set(exported(assessment, tmp_path)) - set(shapes) == {"CSn_resolved"}
    assert "NOT SUPPORTED" in words(shapes["G_top"])
    for number, claim in enumerate(assessment.claims, start=1):
        said = words(shapes[f"G_claim{number}"])
        assert (claim.text in said, "NOT MET" in said) == (True, not claim.met)
    for number, defeater in enumerate(assessment.defeaters, start=1):
        assert words(shapes[f"CG_{number}"]).endswith("OPEN" if defeater.open else "Resolved")


def test_a_long_unit_does_not_push_the_probability_out_of_a_claim(varied):
    assessment = varied(**CROWDED | {"unit": "flights " + "of a long kind " * 20 + "again"})
    (svg,) = svgs(overview(assessment))
    assert "with probability 0.9999999" in words(drawn(svg)["G_claim3"])
    assert float(ElementTree.fromstring(svg).get("height")) * 170 / 640 < 215


@pytest.mark.slow
@pytest.mark.browser
def test_in_a_browser_no_elements_overlap_and_text_stays_in_its_shape(varied, page):
    assessment = varied(**CROWDED)
    page.set_content("".join(svgs(overview(assessment), sheets(assessment))))
    boxes = page.evaluate(
        "[...document.querySelectorAll('[data-id]')].map(g => g.getBoundingClientRect().toJSON())"
    )
    assert len(boxes) > 30
    for a, b in combinations(boxes, 2):
        assert a["right"] <= b["x"] or b["right"] <= a["x"] or a["bottom"] <= b["y"] or b["bottom"] <= a["y"]
    outside = """[...document.querySelector('svg').querySelectorAll('[data-id] text')].filter(text => {
        const box = text.getBBox(), y = box.y + box.height / 2, shape = text.parentNode.firstChild;
        return ![box.x, box.x + box.width].every(x => shape.isPointInFill(new DOMPoint(x, y)));
    }).map(text => text.textContent)"""
    assert page.evaluate(outside) == []
    assert page.evaluate("document.scripts.length") == 0


def test_no_name_in_a_model_takes_the_identifier_of_another_element(tmp_path):
    model = default_model_path().read_text(encoding="utf-8")
    names = {"source_code": "record", "parameter_data": "top", "A-5.2": "a-5.1", "A-5.3": "A_5_1"}
    for old, new in names.items():
        model = model.replace(old, new)
    (tmp_path / "model.yaml").write_text(model, encoding="utf-8")
    (tmp_path / "case.yaml").write_text("{format: 1, name: Own, level: A, model: model.yaml, horizon: 10}")
    elements = exported(assessed(tmp_path / "case.yaml"), tmp_path)
    assert "There is no record" in elements["G_record"]["text"]
    assert "source code" in elements["G_record.2"]["text"]
    assert "parameter data" in elements["G_top.2"]["text"]
    assert {"G_record.A-5.1", "G_record.a-5.1.2", "G_record.A_5_1.3"} <= set(elements)


def test_a_number_is_not_added_where_it_would_take_an_identifier_in_use():
    goals = tuple(GsnElement("goal", name, "") for name in ("G_a", "G_A", "G_a-2", "G_\x01", "G_\x02"))
    found = with_distinct_ids(GsnElement("goal", "G", "", goals)).children
    assert [each.id for each in found] == ["G_a", "G_A.3", "G_a-2", "G_\ufffd", "G_\ufffd.2"]


def test_an_away_goal_names_its_module_and_is_not_undeveloped():
    goals = (GsnElement("goal", "G_a", "It holds", away="Sensor"), GsnElement("goal", "G_b", "It holds"))
    shapes = drawn(gsn_drawing.overview(GsnElement("goal", "G", "The system is safe", goals)))
    assert words(shapes["G_a"]) == "G_a It holds Sensor"
    assert [len(marked(shapes[each], "undeveloped")) for each in ("G_a", "G_b")] == [0, 1]


def test_svg_and_tables_keep_users_text_as_text(cli, plain, edit, tmp_path):
    edit(plain, "Plain case", "'=1+1 <b> Ωя'")
    for name in ("a.svg", "a.xlsx", "a.csv"):
        assert cli("export", plain, "-o", tmp_path / name).status == 0
    assert any(
        text.startswith("=1+1 <b> Ωя") for text in ElementTree.parse(tmp_path / "a.svg").getroot().itertext()
    )
    cell = load_workbook(tmp_path / "a.xlsx")["summary"]["B2"]
    assert (cell.value, cell.data_type) == ("=1+1 <b> Ωя", "s")
    rows = dict(csv.reader(io.StringIO((tmp_path / "a.csv").read_text(encoding="utf-8-sig"))))
    assert (rows["name"], float(rows["worst_case.risk"])) == (
        "'=1+1 <b> Ωя",
        pytest.approx(0.02633403898972, rel=1e-12),
    )


def test_one_table_by_name_and_no_export_over_an_input(cli, example, tmp_path):
    case = example("a320")
    assert cli("export", case, "-o", tmp_path / "o.csv", "--table", "objectives").status == 0
    rows = list(csv.DictReader(io.StringIO((tmp_path / "o.csv").read_text(encoding="utf-8-sig"))))
    assert (len(rows), [row["objective"] for row in rows if row["gap"] == "yes"]) == (
        71,
        ["A-3.7", "A-5.6", "A-6.4", "A-7.8"],
    )
    assert "Did you mean 'fleet'" in cli("export", case, "-o", tmp_path / "o.csv", "--table", "flet").err
    for own in (case, case.with_name("fleet.csv")):
        assert "not overwritten" in cli("export", case, "-o", own).err
