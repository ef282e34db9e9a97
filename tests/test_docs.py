"""The commands and code in the manual run, page by page, each page in an empty folder."""

import re
import shlex
from collections import Counter
from itertools import pairwise
from pathlib import Path

# PyMC keeps the stderr that it finds on import, so that must not be the capture of one test.
import pymc  # noqa: F401
import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SITE_PAGES = {"index.md", "gallery.md"}
MANUAL = [page for page in PAGES[1:] if page.name not in SITE_PAGES]
FENCE = re.compile(r'^```(\w+)(?: title="([^"\n]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)


def runnable(page):
    blocks = FENCE.findall(page.read_text(encoding="utf-8"))
    return [block for block in blocks if block[0] in ("console", "python") or block[1]]


# test_site.py runs the gallery's examples.
WITH_EXAMPLES = [page for page in PAGES if runnable(page) and page.name not in SITE_PAGES]


@pytest.mark.slow
@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples_run_and_print_what_the_page_shows(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for language, title, body in runnable(page):
        if title:
            Path(title).parent.mkdir(parents=True, exist_ok=True)
            Path(title).write_text(body, encoding="utf-8")
        elif language == "python":
            exec(compile(body, page.name, "exec"), names)
        else:
            for entry in re.split(r"^\$ ", body.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
                command, *shown = entry.splitlines()
                program, *arguments = shlex.split(command, comments=True)
                if program == "cd":
                    monkeypatch.chdir(*arguments)
                    continue
                assert program == "assurance", f"only `assurance` and `cd` can be run: {command}"
                run = cli(*arguments)
                status = re.search(r"# .*status (\d)", command)
                assert run.status == (int(status[1]) if status else 0), (command, run.err)
                printed = " ".join((run.out + run.err).split())
                for piece in "\n".join(shown).split("..."):
                    assert " ".join(piece.split()) in printed, command


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub makes them from the headings: a repeated one gets a number."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    words = (re.sub(r"\]\([^)]*\)|[^\w -]", "", heading.lower()) for heading in headings)
    counts = Counter(each.replace(" ", "-") for each in words)
    return {f"{name}-{number}" if number else name for name in counts for number in range(counts[name])}


def broken_links(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    return broken


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    assert broken_links(page) == []


def test_a_link_to_a_missing_file_or_heading_is_found(tmp_path):
    (tmp_path / "terms.md").write_text("## 5% point\n## `p_nf`\n## p_nf\n```text\n# Comment\n```\n")
    good = ["#top", "terms.md", "terms.md#5-point", "terms.md#p_nf", "terms.md#p_nf-1"]
    bad = ["#5-point", "gone.md", "terms.md#top", "terms.md#p_nf-2", "terms.md#comment"]
    page = tmp_path / "page.md"
    page.write_text("# Top\n" + " ".join(f"[link]({link})" for link in good + bad))
    assert broken_links(page) == bad


@pytest.mark.parametrize("page", MANUAL, ids=lambda page: page.name)
def test_headings_form_one_tree(page):
    headings = re.findall(r"^(#+) (.*)", prose(page), re.MULTILINE)
    levels = [len(marks) for marks, _ in headings]
    assert levels[0] == 1
    assert levels.count(1) == 1
    assert all(level <= before + 1 for before, level in pairwise(levels))
    titles = Counter(title.lower() for _, title in headings)
    assert [title for title, count in titles.items() if count > 1] == []


def test_the_readme_links_to_every_page():
    linked = re.findall(r"\]\(docs/([\w-]+\.md)", prose(ROOT / "README.md"))
    assert [page.name for page in MANUAL if page.name not in linked] == []


def test_pages_that_other_files_name_exist():
    """The shipped models are left as they are, since reports hold their hashes."""
    patterns = (
        "assurance/**/*.py",
        "benchmarks/*.py",
        "data/**/*.yaml",
        "notebooks/*.ipynb",
    )
    named = {
        page
        for pattern in patterns
        for file in ROOT.glob(pattern)
        for page in re.findall(r"docs/[\w-]+\.md", file.read_text(encoding="utf-8"))
    }
    assert named
    assert [page for page in named if not (ROOT / page).exists()] == []
