"""How a case cites a report: `relative/path.xml sha256:<64 hex digits>`, several separated by `; `."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from assurance.errors import InputError
from assurance.formats.tool_output.report import Report

__all__ = ["cited_path", "citing", "other_reports", "reports_in"]

# A report may have any name, so every hashed file is taken for one unless it is plainly a document.
_REPORT = re.compile(
    r"(?!.*\.(?:pdf|docx?|xlsx?|od[ts]|md|html?|csv) )(.+) sha256:[0-9a-f]{64}", re.IGNORECASE
)


def cited_path(report: Report, folder: Path) -> str:
    """The report's path as seen from the case's folder."""
    try:
        path = Path(os.path.relpath(report.path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # another drive
        path = report.path.resolve().as_posix()
    if ";" in path or not path.isprintable():
        raise InputError.at(
            report.path, "a path with ';' or a control character cannot be cited", "Rename it."
        )
    return path


def _parts(evidence: str) -> list[str]:
    return [part.strip() for part in evidence.split(";") if part.strip()]


def reports_in(evidence: str) -> set[str]:
    """The citations of reports among the evidence."""
    return {part for part in _parts(evidence) if _REPORT.fullmatch(part)}


def _renewed(part: str, reports: Sequence[Report], folder: Path) -> bool:
    path, _, digest = part.partition(" sha256:")
    return any(path == cited_path(each, folder) or digest == each.sha256 for each in reports)


def other_reports(evidence: str, reports: Sequence[Report], folder: Path) -> list[str]:
    """The paths of the reports that the evidence cites besides these."""
    others = (part for part in _parts(evidence) if not _renewed(part, reports, folder))
    return [match[1] for part in others if (match := _REPORT.fullmatch(part))]


def citing(evidence: str, reports: Sequence[Report], folder: Path, *, supersede: bool = False) -> str:
    """The evidence with these reports cited afresh. The user's own references always stay."""
    fresh = [f"{cited_path(each, folder)} sha256:{each.sha256}" for each in reports]
    kept = [
        part
        for part in _parts(evidence)
        if part in fresh or not (_renewed(part, reports, folder) or (supersede and _REPORT.fullmatch(part)))
    ]
    return "; ".join(dict.fromkeys([*kept, *fresh]))
