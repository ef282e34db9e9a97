"""A change that an import would make, to be looked at before it is written."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from assurance.blocks import Block, Showable
from assurance.case.imports.readings import describe
from assurance.case.saving import write_case
from assurance.errors import InputError, Problem
from assurance.formats.tool_output.report import Report

__all__ = ["ImportProposal", "ProposedChange"]


@dataclass(frozen=True)
class ProposedChange:
    subject: str
    """An objective, or a key of the case."""
    old: str
    new: str
    reason: str
    evidence: str


@dataclass
class ImportProposal(Showable):
    case: Path
    reports: list[Report]
    changes: list[ProposedChange] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    contents: dict[Path, tuple[bytes, bytes]] = field(default_factory=dict)
    """Each file that would change, as it is and as it would be."""
    obstacle: Problem | None = None
    """What the user must say before anything can be written."""

    def edit(self, path: Path, old: bytes, new: bytes) -> None:
        if old != new:
            self.contents[path] = old, new

    def write(self) -> None:
        if self.obstacle:
            raise InputError(self.obstacle)
        if self.contents:
            as_read = {path: old for path, (old, _) in self.contents.items()}
            contents = {path: new for path, (_, new) in self.contents.items()}
            write_case(self.case, contents, as_read, "Import again.")

    def to_dict(self) -> dict[str, Any]:
        return {
            "reports": [
                {
                    "file": str(each.path),
                    "format": each.format,
                    "sha256": each.sha256,
                    **each.counts.figures(),
                    "unexplained": list(each.unexplained),
                }
                for each in self.reports
            ],
            "changes": [asdict(each) for each in self.changes],
            "files": [str(path) for path in self.contents],
            "warnings": self._warnings(),
        }

    def blocks(self) -> list[Block]:
        read = [f"{each.path} ({each.format}): {describe(each.counts)}" for each in self.reports]
        blocks = [Block("Read", bullets=read)]
        if self.changes:
            rows = [(each.subject, each.old, each.new, each.reason) for each in self.changes]
            blocks.append(Block("Proposed", header=("", "Now", "Proposed", "Why"), rows=rows))
            cited: dict[str, list[str]] = {}
            for each in self.changes:
                cited.setdefault(each.evidence, []).append(each.subject)
            bullets = [
                f"{', '.join(dict.fromkeys(subjects))}: {evidence}" for evidence, subjects in cited.items()
            ]
            blocks.append(Block("Evidence to be cited", bullets=bullets))
        return blocks + ([Block("Check", bullets=self._warnings())] if self._warnings() else [])

    def _warnings(self) -> list[str]:
        return [*dict.fromkeys(self.warnings), *([str(self.obstacle)] if self.obstacle else [])]
