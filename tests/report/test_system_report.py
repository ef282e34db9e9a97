"""The report of a system, and its verification."""

import hashlib
import re
import shutil
from xml.etree import ElementTree

import pytest

from assurance import assess, example_path, load_case, verify_report, write_report
from assurance.report.system.argument import item_modules, system_argument
from assurance.report.system.structure import structure_drawings
from tests.yaml_text import dump_yaml, load_yaml


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(example_path("pitch-control").parent, tmp_path / "pitch")


def changed(path, **keys):
    path.write_text(dump_yaml(load_yaml(path.read_text()) | keys))


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["html", "pdf", "docx"])
def test_a_report_verifies_from_another_folder(cli, folder, tmp_path, suffix):
    assert cli("report", folder, "-o", report := tmp_path / f"report.{suffix}").status == 0
    assert cli("verify", report, folder.rename(tmp_path / "moved")).out.startswith("VERIFIED")


@pytest.mark.slow
def test_a_change_to_any_file_of_any_item_is_named(folder, tmp_path):
    (folder / "minutes.txt").write_text("Agreed")
    changed(folder / "right.yaml", assumptions=[{"text": "The rig is faithful", "evidence": "minutes.txt"}])
    write_report(assess(load_case(folder)), report := tmp_path / "report.html")
    for path in sorted(folder.iterdir()):
        before = path.read_bytes()
        path.write_bytes(before + b"\n")
        assert [each.name for each in verify_report(report, load_case(folder)).differences] == [path.name]
        path.write_bytes(before)


def test_an_edited_figure_or_another_kind_of_case_does_not_verify(cli, folder, tmp_path):
    found = assess(load_case(folder))
    write_report(found, report := tmp_path / "report.html")
    assert cli("verify", report, folder / "right.yaml").status == 1
    report.write_text(report.read_text().replace(f">{found.risk_share('left')}<", ">1%<"))
    assert {each.kind for each in verify_report(report, load_case(folder)).differences} == {"text"}


def test_a_report_cannot_replace_an_items_evidence_or_take_an_earlier_revision(cli, folder):
    (folder / "proof.html").write_text("Proof")
    changed(folder / "right.yaml", assumptions=[{"text": "It is proved", "evidence": "proof.html"}])
    assert cli("report", folder, "-o", folder / "proof.html").status == 2
    assert "assurance diff" in cli("report", folder, "-o", folder / "new.html", "--since", folder).err


def test_the_systems_own_evidence_must_match_its_hash(folder):
    (folder / "minutes.txt").write_text("Not agreed")
    cited = f"minutes.txt sha256:{hashlib.sha256(b'Agreed').hexdigest()}"
    changed(folder / "system.yaml", assumptions=[{"text": "It was agreed", "evidence": cited}])
    assert [each.id for each in assess(load_case(folder)).open_defeaters] == ["evidence-changed.minutes.txt"]


def test_each_item_is_a_module_and_a_failed_one_is_flagged(folder, tmp_path):
    changed(folder / "right.yaml", name="<i>Right</i>", tests=[{"demands": 100, "failures": 1}])
    found = assess(load_case(folder))
    away = {each.away: each for each in system_argument(found).walk() if each.away}
    assert {name: each.flagged for name, each in away.items()} == {
        "sensor": False,
        "left": False,
        "right": True,
    }
    assert [each.id for each in item_modules(found).values()] == [each.id for each in away.values()]
    write_report(found, report := tmp_path / "report.html")
    page = report.read_text()
    assert "The worst-case bound is void" in page.partition("</section>")[0]
    assert "&lt;i&gt;Right" in page
    assert "<i>Right" not in page


def test_the_drawing_has_each_item_under_its_gate_with_a_bar_for_its_share(folder):
    names = [f"i{number}" for number in range(40)]
    own = load_yaml((folder / "right.yaml").read_text())
    for number, name in enumerate(names):
        prior = own["prior"] | {"p_nf": 1 - 1e-4 * (number + 1)}
        (folder / f"{name}.yaml").write_text(dump_yaml(own | {"name": name, "prior": prior}))
    pairs = [names[at : at + 2] for at in range(0, 40, 2)]
    system = {"items": {name: f"{name}.yaml" for name in names}, "horizon": 1e5}
    found = assess(
        load_case(system | {"fails_if": {"any": [{"all": each} for each in pairs]}}, folder=folder)
    )
    pages = structure_drawings(found)
    shapes = [each for page in pages for each in ElementTree.fromstring(page)]
    labels = [each.text for each in shapes if re.fullmatch(r"i\d+|all of", each.text or "")]
    assert (len(pages), labels) == (2, [text for pair in pairs for text in ("all of", *pair)])
    widths = [float(each.get("width")) for each in shapes if each.get("height") == "10"]
    shares = [found.worst_case.shares[name] for name in names]
    assert [each / max(widths) for each in widths] == pytest.approx(
        [each / max(shares) for each in shares], abs=0.004
    )
