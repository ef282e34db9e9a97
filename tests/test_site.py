"""The gallery has every plot, and the site's pages have what Sphinx cannot know to be missing."""

import ast
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

import assurance
from assurance.studies.sensitivity.catalogue import STUDIES
from docs import make_gallery, make_site, public_names, site_pages

DOCS = Path(__file__).parent.parent / "docs"
GALLERY = (DOCS / "gallery.md").read_text(encoding="utf-8")
PICTURES = {example.picture for example in make_gallery.examples(GALLERY)}


def missing_plots(page):
    """The public plots, and the kinds of sensitivity study, that no example of the page ends by drawing."""
    drawn = set()
    for example in make_gallery.examples(page):
        last = ast.parse(example.code).body[-1]
        drawn.update(re.findall(r"^assurance\.views\.(\w+)\(", ast.unparse(last)))
        drawn.update(re.findall(r'sensitivity_study\(.*?, "(\w+)"', example.code))
    plots = {name for name in assurance.views.__all__ if name.endswith("_plot")}
    return (plots | set(STUDIES)) - {"standard"} - drawn


def section(code, picture="plot.png"):
    return f"### A plot\n\n![A plot](gallery/{picture})\n\n```python\n{code}\n```\n"


def test_the_gallery_has_every_public_plot():
    assert missing_plots(GALLERY) == set()


@pytest.mark.parametrize(("title", "name"), [("Back-test", "back_test_plot"), ("Tornado", "tornado")])
def test_a_plot_that_the_gallery_lacks_is_found(title, name):
    kept = [each for each in GALLERY.split("\n### ") if not each.startswith(f"{title}\n")]
    assert missing_plots("\n### ".join(kept)) == {name}


def test_the_stored_pictures_are_those_of_the_gallery():
    assert {each.name for each in (DOCS / "gallery").iterdir()} == PICTURES


@pytest.mark.slow
def test_each_example_of_the_gallery_draws_its_picture(tmp_path):
    make_gallery.draw(GALLERY, tmp_path)
    assert {each.name for each in tmp_path.iterdir()} == PICTURES
    for picture in tmp_path.glob("*.png"):
        darkest, lightest = Image.open(picture).convert("L").getextrema()
        assert darkest < lightest, picture.name
    for picture in tmp_path.glob("*.svg"):
        assert ElementTree.parse(picture).getroot().tag == "{http://www.w3.org/2000/svg}svg"


def test_an_example_that_draws_nothing_leaves_the_old_pictures(tmp_path):
    (tmp_path / "plot.png").write_bytes(b"old")
    with pytest.raises(ValueError, match="'A plot' has nothing to show"):
        make_gallery.draw(section("plot = 1"), tmp_path)
    assert (tmp_path / "plot.png").read_bytes() == b"old"


def test_the_contents_have_a_group_for_each_reader():
    page = site_pages.contents_page((DOCS / "index.md").read_text(encoding="utf-8"))
    readers = ["Applicant", "Facilitator", "Assessor", "Analyst"]
    groups = ["Getting started", *readers, "The method", "Reference", "Development"]
    assert re.findall(r":caption: (.*)", page) == groups


@pytest.mark.parametrize("module", public_names.MODULES)
def test_the_api_reference_lists_every_public_name(module):
    listed = set(re.findall(r"~(\S+)", site_pages.api_page()))
    assert {f"{module}.{name}" for name in public_names.public(module)} <= listed


@pytest.mark.parametrize("kind", [assurance.Assessment, assurance.SystemAssessment])
def test_the_api_reference_describes_the_first_screen(kind):
    attributes = public_names.entries(public_names.sections(kind)["Attributes"])
    assert {"margin", "next_steps"} <= {name for entry in attributes for name in entry.names}
    assert "summary" in public_names.documented_methods(kind)
    assert "assurance.assessment.steps.Step" in public_names.api_groups()["Results"]


def test_the_site_gets_the_files_that_pages_link_to_and_no_others(tmp_path):
    root, source = tmp_path / "repository", tmp_path / "source"
    files = {
        "README.md": "[Guide](docs/guide.md)",
        "docs/guide.md": "[Data](../data) [Outside](../../outside.txt)",
        "data/case.yaml": "format: 1",
        "unlinked.txt": "",
        "../outside.txt": "",
    }
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    make_site.gather(root, source)
    gathered = {each.relative_to(source).as_posix() for each in source.rglob("*") if each.is_file()}
    assert gathered == {"README.md", "docs/guide.md", "data/case.yaml", "data.md", "notebooks.md"}
