"""What a report was made from: the hash of every input and local evidence file, versions, seed and time."""

import hashlib
import os
import platform
import re
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from pydantic import BaseModel, ConfigDict

from assurance.assessment import Assessment
from assurance.case.evidence_files import HashedFile, evidence_files, sha256
from assurance.errors import InputError
from assurance.formats.model_file import shipped_models

__all__ = ["SHIPPED", "Provenance", "input_files", "portable", "provenance_of"]

SHIPPED = "(shipped model)"
_LIBRARIES = (
    "bbn-assurance",
    "numpy",
    "scipy",
    "pgmpy",
    "pymc",
    "arviz",
    "matplotlib",
    "typst",
    "python-docx",
)


class Provenance(BaseModel):
    model_config = ConfigDict(frozen=True)

    made: datetime
    versions: dict[str, str]
    seed: int
    inputs: tuple[HashedFile, ...]
    evidence: tuple[HashedFile, ...]


def provenance_of(assessment: Assessment, seed: int) -> Provenance:
    return Provenance(
        made=_now(),
        versions={name: version(name) for name in _LIBRARIES} | {"Python": platform.python_version()},
        seed=seed,
        inputs=input_files(assessment),
        evidence=tuple(evidence_files(assessment.case)),
    )


def _now() -> datetime:
    if not (epoch := os.environ.get("SOURCE_DATE_EPOCH")):
        return datetime.now(UTC).replace(microsecond=0)
    try:
        return datetime.fromtimestamp(int(epoch), UTC)
    except (ValueError, OverflowError, OSError):
        raise InputError.at("SOURCE_DATE_EPOCH", f"{epoch!r} is not a number of seconds since 1970") from None


def input_files(assessment: Assessment) -> tuple[HashedFile, ...]:
    """The case first. One in memory is hashed with the tables that it holds."""

    def name(path: Path) -> str:
        if path in shipped_models().values():
            return f"{path.name} {SHIPPED}"
        try:
            return Path(os.path.relpath(path, assessment.case.path.parent)).as_posix()
        except ValueError:  # on another Windows drive
            return path.as_posix()

    case, files = (
        assessment.case,
        [HashedFile(name=name(path), sha256=sha256(path)) for path in assessment.files],
    )
    if case.path not in case.files:
        held = repr((case.to_dict(), [each.held for each in case.stated.tables()]))
        files.insert(0, HashedFile(name=case.path.name, sha256=hashlib.sha256(held.encode()).hexdigest()))
    return tuple(files)


def portable(text: str, assessment: Assessment) -> str:
    """A message without the case's folder in it, so that a report reads the same wherever it is made."""
    folder = assessment.case.path.parent
    return text if folder == Path() else re.sub(rf"(?<![\w./\\-]){re.escape(f'{folder}{os.sep}')}", "", text)
