"""From the manual's plain Markdown to the site's pages. What only Sphinx can read is added here."""

import re
from collections.abc import Iterable
from pathlib import Path

from docs.make_gallery import examples
from docs.public_names import api_groups

SITE_ONLY = {
    "Getting started": [
        "- [Live explorer](live-explorer.md): change the main example's evidence by clicking"
    ],
    "Reference": ["- [API reference](api-reference.md): each function and class"],
}
"""Group of the contents page → its entries that a code host cannot show."""

_LINK = re.compile(r"\[([^\]]*)\]\(([^)#]+)\)")
_GROUP = re.compile(r"^## (.*)\n\n((?:- .*\n(?:  .*\n)*)+)", re.MULTILINE)
_NAMED_FILE = re.compile(r'^```(\w+) title="([^"\n]+)"$', re.MULTILINE)


def with_file_names(text: str) -> str:
    """Show the name of an example file above it."""
    return _NAMED_FILE.sub(r"```{code-block} \1\n:caption: '`\2`'\n", text)


def with_api_links(text: str) -> str:
    """A code host has no API reference, so the pages name it without a link."""
    return text.replace("the site's API reference", "the [API reference](/docs/api-reference.md)")


def contents_page(text: str) -> str:
    """Each heading with its list of links becomes a card, and a group in the sidebar."""
    groups = list(_GROUP.finditer(text))
    if lost := set(SITE_ONLY) - {group[1] for group in groups}:
        raise ValueError(f"docs/index.md has no list under the heading {', '.join(sorted(lost))}.")
    cards, trees = [], []
    for group in groups:
        title = group[1]
        entries = "\n".join([group[2].strip(), *SITE_ONLY.get(title, [])])
        cards.append(f":::{{grid-item-card}} {title}\n{entries}\n:::")
        pages = [f"{name} <{target.removesuffix('.md')}>" for name, target in _LINK.findall(entries)]
        trees.append(_toctree(pages, f":caption: {title}", ":hidden:"))
    # The text after the last list says how to get the site, which its reader already has.
    opening = text[: groups[0].start()]
    return _joined([opening, _grid("1 1 2 2", "contents-cards", cards), *trees])


def gallery_page(text: str) -> str:
    """The gallery, with a small copy of each picture at its top."""
    cards = []
    for number, (title, picture, _) in enumerate(examples(text)):
        label = f"gallery-{number}"
        text = text.replace(f"\n### {title}\n", f"\n({label})=\n### {title}\n")
        options = f":img-top: gallery/{picture}\n:link: {label}\n:link-type: ref\n:link-alt: {title}"
        cards.append(f":::{{grid-item-card}} {title}\n{options}\n:::")
    opening, heading, rest = text.partition("\n## ")
    return _joined([opening, _grid("2 3 3 3", "thumbnails", cards), heading + rest])


def api_page() -> str:
    parts = [
        "# API reference",
        "[Python](python.md) is the introduction. `help()` shows the same text as these pages.",
    ]
    for title, things in api_groups().items():
        parts.append(f"## {title}")
        if title == "Results":
            parts.append(
                "The functions above return these. Read their attributes; do not import or build them."
            )
        names = "\n".join(f"   ~{name}" for name in things)
        parts.append(
            f"```{{eval-rst}}\n.. autosummary::\n   :toctree: api\n   :signatures: none\n\n{names}\n```"
        )
    return _joined(parts)


def notebooks_page(notebooks: Iterable[Path]) -> str:
    opening = (
        "These pages show the notebooks with their results on the examples. `assurance init` copies the notebooks\n"
        "into your folder, where they work on your own case. The forms and the explorer need Jupyter, so these pages\n"
        "show only how they open. The explorer also has a [live page](docs/live-explorer.md)."
    )
    pages = [f"notebooks/{each.stem}" for each in notebooks]
    return _joined(["# Notebooks", opening, _toctree(pages, ":maxdepth: 2")])


def folder_page(title: str, folder: str, names: Iterable[str]) -> str:
    """What a code host shows for a link to a folder. The page stands beside the folder."""
    links = "\n".join(f"- [`{name}`](<{folder}/{name}>)" for name in names)
    return _joined(["---\norphan: true\nnosearch: true\n---", f"# `{title}/`", links])


def _grid(columns: str, style: str, cards: Iterable[str]) -> str:
    return "\n".join(
        [f"::::{{grid}} {columns}", ":gutter: 3", f":class-container: {style}", "", *cards, "::::"]
    )


def _toctree(pages: Iterable[str], *options: str) -> str:
    return "\n".join(["```{toctree}", *options, "", *pages, "```"])


def _joined(parts: Iterable[str]) -> str:
    return "\n\n".join(parts) + "\n"
