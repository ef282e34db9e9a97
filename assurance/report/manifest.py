"""The record inside every report, from which `verify` works."""

import json
import os
import platform
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

from pydantic import BaseModel, ConfigDict, field_validator

from assurance.blocks import Block
from assurance.case.evidence_files import HashedFile
from assurance.errors import InputError
from assurance.schema import FormatOne

__all__ = ["Manifest", "Provenance", "installed_versions", "now"]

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
    earlier: tuple[HashedFile, ...] = ()
    """The inputs of the earlier revision, if the report compares with one."""
    earlier_evidence: tuple[HashedFile, ...] = ()
    template: HashedFile | None = None


class Manifest(BaseModel):
    model_config = ConfigDict(frozen=True)

    format: FormatOne
    provenance: Provenance
    results: dict[str, Any]
    """What `assurance assess --json` prints, without the sampler's warnings."""
    sampled_text: tuple[Block, ...] = ()
    """Kept as it was shown, since another machine draws other samples from the same seed."""

    @field_validator("sampled_text")
    @classmethod
    def _even(cls, blocks: tuple[Block, ...]) -> tuple[Block, ...]:
        for block in blocks:
            lengths = {len(row) for row in block.rows}
            if block.rows and block.header:
                lengths.add(len(block.header))
            if len(lengths) > 1 or 0 in lengths:
                raise ValueError("a table in it has uneven rows")
        return blocks

    def to_json(self) -> str:
        return json.dumps(self.model_dump(mode="json"), separators=(",", ":"), allow_nan=False)


def installed_versions() -> dict[str, str]:
    return {name: version(name) for name in _LIBRARIES} | {"Python": platform.python_version()}


def now() -> datetime:
    if not (epoch := os.environ.get("SOURCE_DATE_EPOCH")):
        return datetime.now(UTC).replace(microsecond=0)
    try:
        return datetime.fromtimestamp(int(epoch), UTC)
    except (ValueError, OverflowError, OSError):
        raise InputError.at("SOURCE_DATE_EPOCH", f"{epoch!r} is not a number of seconds since 1970") from None
