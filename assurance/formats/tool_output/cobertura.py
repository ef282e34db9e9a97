"""Cobertura XML (coverage-04.dtd), with VectorCAST's statements, functions, calls and MC/DC pairs.

Its `condition-coverage` counts branches, whatever the name suggests, and is never taken for MC/DC.
"""

import re
from collections import Counter
from collections.abc import Mapping
from xml.etree.ElementTree import Element

from assurance.errors import InputError
from assurance.formats.tool_file import ToolFile
from assurance.formats.tool_output.counts import Coverage, CoverageCount, Measure, SourceLines, summed

__all__ = ["read_cobertura"]

_TAGS = {"coverage", "sources", "source", "packages", "package", "classes", "class", "methods", "method"}
_TAGS |= {"lines", "line", "conditions", "condition"}
_KEYS = {"name", "filename", "signature", "complexity", "version", "timestamp", "number", "type", "hits"}
_KEYS |= {"branch", "missing-branches", "lines-covered", "lines-valid", "branches-covered", "branches-valid"}
# Every share that an element may state, and the measure that cannot be complete while it is below 1.
_RATES: dict[str, Measure] = {
    "line-rate": "lines",
    "statement-rate": "lines",
    "function-coverage": "lines",
    "function-coverage-rate": "lines",
    "functioncall-coverage": "lines",
    "functioncall-coverage-rate": "lines",
    "branch-rate": "branches",
    "condition-coverage": "branches",
    "coverage": "branches",
    "mcdcpair-coverage": "mcdc",
    "mcdcpair-coverage-rate": "mcdc",
}
_RATIOS: dict[Measure, str] = {"branches": "condition-coverage", "mcdc": "mcdcpair-coverage"}
_RATIO = re.compile(r"\(\s*(\d{1,18})\s*/\s*(\d{1,18})\s*\)")
_OTHER_TOOL = re.compile("vectorcast|gnatcov", re.IGNORECASE)
_AGAIN = "Have the tool write it again."


def read_cobertura(file: ToolFile) -> Coverage:
    coverage, package, listed = Coverage(), "", dict[Measure, CoverageCount]()
    for event, element in file.xml_events():
        if event == "start":
            package = element.get("name", "") if element.tag == "package" else package
            if element.tag not in _TAGS:
                coverage.unexplained.append(f"the element <{element.tag}> is not known")
            for key in element.attrib:
                if key not in _KEYS and key not in _RATES and not key.startswith("{"):
                    coverage.unexplained.append(f"the attribute {key[:40]!r} is not known")
        elif element.tag == "class":
            for measure, tally in _read_class(element, package, file, coverage):
                listed[measure] = summed([listed.get(measure, CoverageCount(0, 0)), tally])
            element.clear()
        elif element.tag == "source" and element.text:
            coverage.source_folders.append(element.text.strip())
        elif element.tag == "package":
            _check_rates(element, f"the package {package!r}", coverage)
        elif element.tag == "coverage":
            if element.find(".//line") is not None:
                coverage.unexplained.append("it lists lines outside any class")
            _check_header(element, listed, file, coverage)
            tool = element.get("version", "")
            if _OTHER_TOOL.search(tool):
                coverage.not_from_gcov.update(coverage.sources)
            if _OTHER_TOOL.search(tool) or "statement-rate" in element.attrib:
                coverage.by_line.clear()
            for lines in coverage.by_line.values():
                lines.counts_throws = "gcovr" in tool
    return coverage


def _read_class(
    element: Element, package: str, file: ToolFile, coverage: Coverage
) -> list[tuple[Measure, CoverageCount]]:
    source = f"{element.get('filename', '')} ({element.get('name', '')})"
    coverage.measured(source)
    by_line = coverage.by_line.setdefault(element.get("filename", ""), SourceLines())
    # Each method repeats lines of its class.
    counted = set(element.findall("lines/line") or element.findall("methods/method/lines/line"))
    seen: Counter[str] = Counter()
    listed = []
    for line in element.iter("line"):
        number = line.get("number", "")
        where = f"{element.get('filename', '')}, line {number}"
        # A line is repeated for each template instance or function that shares it.
        seen[number] += line in counted
        for measure, tally in _tallies(line, f"{file.path} ({where})").items():
            if line in counted:
                place = package, number, seen[number]
                coverage.add(source, measure, place, tally)
                listed.append((measure, tally))
                by_line.add(
                    measure, int(number) if re.fullmatch(r"\d{1,18}", number) else 0, (source, place), tally
                )
            elif tally.missed:
                coverage.gaps.setdefault(measure, f"{where} is not covered in one of its methods")
    for part in element.iter():
        _check_rates(part, source, coverage)
        if part.tag == "method" and part.get("hits", "").strip() == "0":
            coverage.gaps.setdefault("lines", f"{part.get('name')} in {source} never ran")
    _note_shared_lines(element, coverage)
    # A rate of 1 over no items says that there are none. Tools write 0, or nothing, if they did not measure.
    for key in ("line-rate", "branch-rate"):
        if _rate(element.get(key, "")) == 1 and all(measure != _RATES[key] for measure, _ in listed):
            coverage.has_none(source, _RATES[key])
    return listed


def _note_shared_lines(element: Element, coverage: Coverage) -> None:
    """gcovr gives a line that several functions share to one of them, with the counts of all."""
    file = element.get("filename", "")
    for method in element.iter("method"):
        name = method.get("name", "")
        if "{lambda" in name:
            cause = f"a lambda in {file} has the count of the line that defines it"
            coverage.by_line[file].doubts.append(cause)
        if name.endswith(">") and method.find("lines/line") is None and _lists(element, "branches"):
            coverage.blind_spots.append(f"the instances of {name} in {file} may have been added together")


def _tallies(line: Element, place: str) -> dict[Measure, CoverageCount]:
    hits = line.get("hits", "").strip()
    if not hits.isdecimal() or not line.get("number"):
        raise InputError.at(place, "a line needs a number and a count of hits", _AGAIN)
    tallies: dict[Measure, CoverageCount] = {"lines": CoverageCount(int(bool(hits.strip("0"))), 1)}
    for measure, key in _RATIOS.items():
        if (text := line.get(key)) is not None:
            match = _RATIO.search(text)
            if not match or int(match[1]) > int(match[2]):
                raise InputError.at(place, f"its {key} is {text[:40]!r}, not a count such as (1/2)", _AGAIN)
            tallies[measure] = CoverageCount(int(match[1]), int(match[2]))
    if line.get("branch", "").lower() == "true" and "branches" not in tallies:
        tallies["branches"] = CoverageCount(0, 2)
    return tallies


def _rate(text: str) -> float | None:
    """
    >>> _rate("0,75"), _rate("50%"), _rate("100% (999/1000)"), _rate("0% (0/0)"), _rate("most")
    (0.75, 0.5, 0.999, 1.0, None)
    """
    if ratio := _RATIO.search(text):
        return int(ratio[1]) / int(ratio[2]) if int(ratio[2]) else 1.0
    match = re.fullmatch(r"(\d+(?:[.,]\d*)?(?:[eE]-\d+)?) *(%?)", text.strip())
    return float(match[1].replace(",", ".")) / (100 if match[2] else 1) if match else None


def _check_rates(element: Element, where: str, coverage: Coverage) -> None:
    for key, text in element.attrib.items():
        if (measure := _RATES.get(key)) is None or text == "NaN":  # 0 of 0
            continue
        if (rate := _rate(text)) is None:
            coverage.unexplained.append(f"{where} has {key}={text[:40]!r}, which is not a share")
        # A bare 0 is also what tools write where there are no branches or conditions.
        elif rate < 1 and (rate or measure == "lines" or "%" in text or _lists(element, measure)):
            coverage.gaps.setdefault(measure, f"{where} has a {key} of {text[:40]}")


def _lists(element: Element, measure: Measure) -> bool:
    ratios = (_RATIO.search(line.get(_RATIOS[measure], "")) for line in element.iter("line"))
    return any(ratio and int(ratio[2]) for ratio in ratios)


def _check_header(
    header: Element, listed: Mapping[Measure, CoverageCount], file: ToolFile, coverage: Coverage
) -> None:
    for key in ("line-rate", "branch-rate"):
        measure, rate = _RATES[key], _rate(header.get(key, ""))
        tally = listed.get(measure, CoverageCount(0, 0))
        texts = [header.get(f"{measure}-{each}", "").strip() for each in ("covered", "valid")]
        covered, total = (int(text) if re.fullmatch(r"\d{1,18}", text) else None for text in texts)
        if (texts[0] and covered is None) or (texts[1] and total is None):
            coverage.unexplained.append(f"the header's totals of {measure} are not counts")
        coverage.reconcile("the header", measure, tally, covered, total)
        if rate is None or not tally.total:
            continue
        if rate >= 1 and tally.missed:
            coverage.unexplained.append(f"the header has a {key} of 1, but some {measure} are not covered")
        elif 0 < rate < 1 and not coverage.tally(measure).missed and measure not in coverage.gaps:
            cause = f"the header counts {measure} that the file does not list, so it is incomplete"
            raise InputError.at(file.path, cause, _AGAIN)
        elif rate == 0:
            coverage.gaps.setdefault(measure, f"the header has a {key} of 0")
    _check_rates(header, "the header", coverage)
