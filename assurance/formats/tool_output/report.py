"""Reading a tool's report, whose format is known by its content."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from assurance.errors import InputError, Problem
from assurance.formats.text import MEGABYTE
from assurance.formats.tool_file import ToolFile, read_tool_file
from assurance.formats.tool_output.cobertura import read_cobertura
from assurance.formats.tool_output.counts import Coverage, Findings, TestRun
from assurance.formats.tool_output.gcovr import GcovrReport
from assurance.formats.tool_output.junit import read_junit
from assurance.formats.tool_output.lcov import read_lcov
from assurance.formats.tool_output.llvm import LlvmExport
from assurance.formats.tool_output.sarif import SarifReport
from assurance.formats.tool_output.source_check import check_against_sources

__all__ = ["Report", "read_report"]

MOST_BYTES = 50 * MEGABYTE
_MOST_REMARKS = 10
_IN_JSON_TERMS = {
    "tuple_type": "this should be a list",
    "model_type": "this should be an object",
    "too_short": "this list is too short",
    "too_long": "this list is too long",
}


@dataclass(frozen=True)
class Report:
    path: Path
    format: str
    sha256: str
    counts: TestRun | Coverage | Findings
    warnings: tuple[str, ...]
    unexplained: tuple[str, ...]
    """The first few parts of it that were not understood or do not agree. With any, it raises no status."""


def read_report(path: Path, source_folders: Sequence[Path] = ()) -> Report:
    """Sources are looked for in `source_folders`, and then in and above the report's own folder."""
    file = read_tool_file(path, MOST_BYTES)
    name, counts = _read(file)
    if isinstance(counts, Coverage) and not counts.items and (counts.sources or not counts.gaps):
        raise InputError.at(path, "the report covers no code", "Check that the build was instrumented.")
    if isinstance(counts, Coverage):
        check_against_sources(counts, [*source_folders, *path.absolute().parents])
    unexplained = _first(counts.unexplained)
    remarks = _first(counts.warnings)
    if unexplained:
        remarks.append(f"it is not fully accounted for: {'; '.join(unexplained)}.")
    warnings = (*file.warnings, *(f"{path.name}: {each}" for each in remarks))
    return Report(path, name, file.sha256, counts, warnings, tuple(unexplained))


def _first(remarks: list[str]) -> list[str]:
    distinct = list(dict.fromkeys(remarks))
    more = len(distinct) - _MOST_REMARKS
    return distinct[:_MOST_REMARKS] + ([f"and {more:,} more"] if more > 0 else [])


def _read(file: ToolFile) -> tuple[str, TestRun | Coverage | Findings]:
    if file.is_xml:
        _, root = next(file.xml_events())
        if root.tag in ("testsuites", "testsuite"):
            return "junit", read_junit(file)
        if root.tag == "coverage" and "clover" not in root.attrib:
            return "cobertura", read_cobertura(file)
    elif re.match(r"\s*\{", file.text):
        return _read_json(file)
    elif re.search(r"(?m)^ ?(TN|SF):", file.text):
        return "lcov", read_lcov(file)
    raise _unknown(file.path)


def _read_json(file: ToolFile) -> tuple[str, Coverage | Findings]:
    try:
        content = json.loads(file.text, object_pairs_hook=partial(_without_repeats, file.path))
    except json.JSONDecodeError as error:
        cause = f"the JSON is cut short or damaged: {error.msg}"
        raise InputError.at(
            f"{file.path}, line {error.lineno}", cause, "Have the tool write it again."
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError.at(file.path, "the JSON is nested too deeply, or holds too long a number") from None
    try:
        if "gcovr/format_version" in content:
            return "gcovr", GcovrReport.model_validate(content).counts()
        if content.get("type") == "llvm.coverage.json.export":
            return "llvm-cov", LlvmExport.model_validate(content).counts()
        if "runs" in content:
            return "sarif", SarifReport.model_validate(content).counts()
    except ValidationError as error:
        raise InputError(*_problems(file.path, error)) from None
    if "gcovr/summary_format_version" in content:
        raise InputError.at(file.path, "this is only a summary", "Run gcovr with --json, not --json-summary.")
    raise _unknown(file.path)


def _problems(path: Path, error: ValidationError) -> Iterator[Problem]:
    errors = error.errors()
    # A list is also called too short when one of its items is wrong.
    for each in [each for each in errors if each["type"] != "too_short"] or errors:
        cause = _IN_JSON_TERMS.get(each["type"], each["msg"].removeprefix("Value error, "))
        yield Problem(f"{path} ({'/'.join(map(str, each['loc'])) or 'the report'})", cause)


def _without_repeats(path: Path, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Refuse a repeated key. A JSON parser keeps only the last value, and an earlier one could report a failure."""
    if len(content := dict(pairs)) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError.at(
            path, f"an object has the key {key[:40]!r} twice", "Have the tool write it again."
        )
    return content


def _unknown(path: Path) -> InputError:
    remedy = "Import JUnit XML, LCOV, Cobertura XML, gcovr JSON, llvm-cov JSON or SARIF."
    return InputError.at(path, "this is not a report in a format that can be read", remedy)
