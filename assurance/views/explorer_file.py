"""The explorer's script and styles, and the single HTML file that holds them with a case's data."""

import json
import re
from html import escape
from pathlib import Path

from assurance.assessment import Assessment
from assurance.formats.tables.grid import Progress
from assurance.views.explorer_data import page_data

__all__ = ["explorer_html", "script", "styles"]

_FOLDER = Path(__file__).parent / "explorer_page"
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+)\.js";\n', re.MULTILINE)

# The policy makes the browser refuse every request, so that the file is safe to open anywhere.
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{styles}</style>
</head>
<body class="bx-alone">
<noscript>The explorer needs JavaScript.</noscript>
<main></main>
<script type="application/json" id="case">{data}</script>
<script type="module">
{script}
mount(document.querySelector("main"), JSON.parse(document.getElementById("case").textContent));
</script>
</body>
</html>
"""


def script(entry: str) -> str:
    """A module and those that it imports as one, since neither a widget nor a lone file can fetch another."""
    texts: dict[str, str] = {}

    def add(name: str) -> None:
        if name not in texts:
            text = (_FOLDER / f"{name}.js").read_text(encoding="utf-8")
            for other in _IMPORT.findall(text):
                add(other)
            texts[name] = _IMPORT.sub("", text)

    add(entry)
    return "\n".join(texts.values())


def styles() -> str:
    return (_FOLDER / "explorer.css").read_text(encoding="utf-8")


def explorer_html(assessment: Assessment, progress: Progress | None = None) -> str:
    # With no "<" in it, users' text cannot end the script element.
    data = json.dumps(page_data(assessment, progress), separators=(",", ":"), allow_nan=False).replace(
        "<", "\\u003c"
    )
    return _PAGE.format(title=escape(assessment.case.name), styles=styles(), data=data, script=script("page"))
