"""Build the manual's site in build/site/. `make docs` runs this. Any warning of Sphinx's is a failure.

The sources are first gathered in build/site-source/, at the same paths as in the repository. So a relative
link that works on a code host works in the site too.
"""

import re
import shutil
from pathlib import Path

import assurance
from assurance.views.explorer_file import explorer_html
from docs import site_pages

ROOT = Path(__file__).resolve().parent.parent
SOURCE, SITE = ROOT / "build/site-source", ROOT / "build/site"

_RELATIVE_LINK = re.compile(r"\]\((?!\w+:)([^)#\n]+)")


def gather(root: Path, source: Path) -> None:
    """Copy the pages, and each file or folder of the repository that they link to."""
    notebooks = sorted(root.glob("notebooks/*.ipynb"))
    for path in [root / "README.md", *root.glob("docs/*.md"), *notebooks]:
        _copy(path, root, source)
    _write(source / "notebooks.md", site_pages.notebooks_page(notebooks))


def _copy(path: Path, root: Path, source: Path) -> None:
    name = path.relative_to(root)
    copy = source / name
    if path.is_dir():
        children = sorted(each for each in path.iterdir() if not each.name.startswith((".", "__pycache__")))
        page = site_pages.folder_page(name.as_posix(), path.name, [each.name for each in children])
        _write(copy.with_name(f"{copy.name}.md"), page)
        for child in children:
            _copy(child, root, source)
    elif copy.exists():
        return
    elif path.suffix == ".md":
        text = path.read_text(encoding="utf-8")
        _write(copy, site_pages.with_api_links(site_pages.with_file_names(text)))
        for link in _RELATIVE_LINK.findall(text):
            # Sphinx reports a link that leads nowhere, with its page and line.
            if (target := (path.parent / link).resolve()).exists() and root in target.parents:
                _copy(target, root, source)
    else:
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)


def add_site_pages(docs: Path) -> None:
    _write(docs / "index.md", site_pages.contents_page((docs / "index.md").read_text(encoding="utf-8")))
    _write(docs / "gallery.md", site_pages.gallery_page((docs / "gallery.md").read_text(encoding="utf-8")))
    _write(docs / "api-reference.md", site_pages.api_page())
    shutil.copy(ROOT / "docs/site/live-explorer.md", docs)


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def main() -> int:
    # The tests import this module without the `docs` extra.
    from sphinx.cmd.build import build_main

    for folder in (SOURCE, SITE):
        shutil.rmtree(folder, ignore_errors=True)
    gather(ROOT, SOURCE)
    add_site_pages(SOURCE / "docs")
    example = assurance.assess(assurance.load_case(assurance.example_path("flight-control")))
    _write(SITE / "explorer.html", explorer_html(example))
    print("Running Sphinx", flush=True)
    options = ["--fail-on-warning", "--quiet", "--conf-dir", str(ROOT / "docs")]
    status = build_main([*options, "--doctree-dir", str(SOURCE / ".doctrees"), str(SOURCE), str(SITE)])
    if status == 0:
        print(f"Open {(SITE / 'index.html').relative_to(ROOT)} in a browser.")
    return status


if __name__ == "__main__":
    raise SystemExit(main())
