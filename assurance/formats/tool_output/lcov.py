"""LCOV tracefiles, as geninfo(1) describes them, with the MC/DC and function records of LCOV 2.2 and later."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import TypeAlias

from assurance.errors import InputError
from assurance.formats.tool_file import ToolFile
from assurance.formats.tool_output.counts import (
    C_FAMILY,
    Coverage,
    CoverageCount,
    Measure,
    Region,
    SourceLines,
    summed,
)
from assurance.formats.tool_output.decisions import Branch, Condition, conditions_in, unmeasured_decision

__all__ = ["read_lcov"]

_COUNT = r"(?P<count>-|\d+(?:\.\d+)?(?:[eE]\+?\d+)?)"
_RECORDS: dict[str, tuple[Measure, re.Pattern[str]]] = {
    "DA": ("lines", re.compile(rf"(?P<place>\d+), *{_COUNT}(?:,.*)?")),
    "BRDA": (
        "branches",
        re.compile(rf"(?P<place>\d+,(?P<kind>[efU]*)(?P<block>\d+),(?P<name>.*)), *{_COUNT}"),
    ),
    "MCDC": (
        "mcdc",
        re.compile(rf"(?P<place>\d+,U?(?P<size>\d{{1,4}})),(?P<sense>[tf]),{_COUNT},(?P<index>\d+),.*"),
    ),
    "FN": ("functions", re.compile(r"(?P<start>\d+),(?:(?P<end>\d+),)? *(?P<place>.+)")),
    "FNDA": ("functions", re.compile(rf"{_COUNT}, *(?P<place>.+)")),
    "FNL": ("functions", re.compile(r"(?P<group>\d+),(?P<start>\d+)(?:,(?P<end>\d+))?")),
    "FNA": ("functions", re.compile(rf"(?P<group>\d+),{_COUNT},(?P<place>.+)")),
}
# A total's key is one of these, then F for the items found or H for those hit.
_TOTALS: dict[str, Measure] = {"L": "lines", "BR": "branches", "FN": "functions", "MC": "mcdc", "MR": "mcdc"}
_LABELS = ("TN", "VER")
# How llvm2lcov names the branches of Clang's report, if it can read the source.
_CLANG_BRANCH = re.compile(r"\((?P<expression>.*)\) == (?:True|False)")
# How other tools name a branch of C or C++: by its number, or by the blocks that it joins.
_NUMBERED_BRANCH = re.compile(r"\d+( -> \d+)?")
# The names that C++ compilers give to any function, and to one inside another.
_MANGLED = re.compile(r"(^|:)(_?_Z|\?)")
_LAMBDA = re.compile(r"(^|:)_?_ZZ|lambda")
_CONSTANTS = {"0": "True", "false": "True", "1": "False", "true": "False"}
"""Each with the outcome that it rules out, as in `while (0)`."""
_RULED_OUT = tuple(f",({constant}) == {outcome}" for constant, outcome in _CONSTANTS.items())
_FROM_CLANG = "If it is from Clang, the JSON of llvm-cov export can tell"
_AGAIN = "Have the tool write it again."

_Extent: TypeAlias = tuple[int, int | None]
"""The first line of a function, and its last if the report gives it."""


def read_lcov(file: ToolFile) -> Coverage:
    coverage, section = Coverage(), None
    sections: list[_Section] = []
    # LCOV's own tools and gcovr start with the name of the test, even if it is blank. llvm-cov does not.
    from_llvm_cov = not re.search(r"(?m)^\s*TN:", file.text)
    for number, match in enumerate(re.finditer(r"(?m)^.*", file.text), start=1):
        if not (line := match[0].strip()) or line.startswith("#"):
            continue
        key, colon, value = line.partition(":")
        place = f"{file.path}, line {number}"
        known = key in _RECORDS or (key[:-1] in _TOTALS and key[-1] in "FH")
        if key == "SF" and section is None:
            section = _Section(value.strip(), coverage)
        elif line == "end_of_record":
            if section:
                section.close()
                sections.append(section)
            section = None
        elif key == "SF":
            raise InputError.at(place, "the section before this one is cut short", _AGAIN)
        elif not colon or not key.isupper() or (known and section is None):
            raise InputError.at(place, f"{line[:40]!r} is not an LCOV record, or is out of place", _AGAIN)
        elif not known and key not in _LABELS:
            coverage.unexplained.append(f"the record {key[:40]!r} is not known")
        elif known and section and not section.add(key, value.strip()):
            raise InputError.at(place, f"{line[:40]!r} is not a valid {key} record", _AGAIN)
    if section:
        raise InputError.at(file.path, "the file is cut short: its last section has no end_of_record", _AGAIN)
    coverage.not_from_gcov = {*coverage.sources} - {
        each.source for each in sections if not each.is_from_clang
    }
    if "mcdc" in coverage.items:
        for each in sections:
            each.check_decisions()
    from_clang = from_llvm_cov or any(each.is_from_clang for each in sections)
    for each in sections:
        coverage.blind_spots += each.blind_spots()
        each.lines.counts_functions, each.lines.counts_throws = bool(each.functions), not from_clang
        each.lines.lists_impossible_branches = from_llvm_cov and not each.is_from_clang
        if from_llvm_cov or each.is_from_clang:
            for line_number, count in each.line_counts.items():
                coverage.add_clang_count(each.source, Region((line_number, 0), (line_number + 1, 0)), count)
        if from_clang and any(_MANGLED.search(name) for name in each.functions):
            cause = f"Clang lists no branch for an exception, so a catch in {each.source} may never have run"
            each.lines.doubts.append(cause)
    return coverage


class _Section:
    def __init__(self, source: str, coverage: Coverage) -> None:
        self.source, self.coverage = source, coverage
        self.lines = coverage.by_line.setdefault(source, SourceLines())
        self.seen: Counter[tuple[str, ...]] = Counter()
        self.listed: dict[Measure, dict[tuple[str | int, ...], CoverageCount]] = {}
        self.stated: dict[tuple[Measure, str], int] = {}
        self.conditions: dict[tuple[str, int], int] = {}
        self.function_groups: Counter[str] = Counter()
        """How many functions with a count each group has."""
        self.group_lines: dict[str, _Extent] = {}
        self.functions: dict[str, _Extent] = {}
        self.line_counts: dict[int, float] = {}
        self.branches: dict[int, list[Branch]] = {}
        self.names_conditions = False
        """Whether a branch is named after a condition alone, with no outcome."""

    @property
    def is_from_clang(self) -> bool:
        return any(branch.expression for branches in self.branches.values() for branch in branches)

    def add(self, key: str, value: str) -> bool:
        if key not in _RECORDS:
            valid = value.isdecimal() and len(value) < 19
            self.stated[_TOTALS[key[:-1]], key[-1]] = int(value) if valid else 0
            return valid
        measure, pattern = _RECORDS[key]
        if not (match := pattern.fullmatch(value)):
            return False
        fields = match.groupdict()
        if group := fields.get("group"):
            self.function_groups[group] += key == "FNA"
        self._note_layout(key, match)
        if "place" not in fields:
            return True
        place = tuple(fields[each] for each in ("place", "index", "sense") if each in fields)
        # Within a section, a place is repeated for each template instance or function that shares it.
        self.seen[key, *place] += 1
        repeat = self.seen[key, *place]
        if measure == "mcdc":
            self.conditions[match["place"], repeat] = int(match["size"])
        places = self.listed.setdefault(measure, {})
        if "count" in fields:
            places[*place, repeat] = CoverageCount(
                int(match["count"] != "-" and float(match["count"]) > 0), 1
            )
        else:
            places.setdefault((*place, repeat), CoverageCount(0, 1))
        return True

    def _note_layout(self, key: str, match: re.Match[str]) -> None:
        """Keep what shows where the decisions are, and how often each part of them ran."""
        if key == "FNL":
            self.group_lines[match["group"]] = _extent(match)
        elif key == "FN":
            self.functions[match["place"]] = _extent(match)
        elif key == "FNA" and match["group"] in self.group_lines:
            self.functions[match["place"]] = self.group_lines[match["group"]]
        if key not in ("DA", "BRDA"):
            return
        line, count = _line_of(match["place"]), 0.0 if match["count"] == "-" else float(match["count"])
        if key == "DA":
            self.line_counts[line] = count
            return
        named = _CLANG_BRANCH.fullmatch(match["name"])
        branch = Branch(count, match["block"], "e" in match["kind"], named["expression"] if named else "")
        self.branches.setdefault(line, []).append(branch)
        if not named and not _NUMBERED_BRANCH.fullmatch(match["name"]):
            self.names_conditions = True

    def _two_way_conditions(self) -> list[Condition]:
        return [
            condition
            for line, branches in sorted(self.branches.items())
            for condition in conditions_in(line, self.line_counts.get(line), branches)
        ]

    def check_decisions(self) -> None:
        """For a report that has MC/DC: look for a decision that it leaves out."""
        records: dict[int, list[int]] = {}
        for (place, _), size in self.conditions.items():
            records.setdefault(_line_of(place), []).append(size)
        if not records and not self.is_from_clang:
            return  # The source counts as not measured.
        if (line := unmeasured_decision(self._two_way_conditions(), records, self.line_counts)) is None:
            self.coverage.measured(self.source, "mcdc")
        else:
            gap = (
                f"the decision in {self.source}, line {line}, seems not to have been measured. {_FROM_CLANG}"
            )
            self.coverage.gaps.setdefault("mcdc", gap)

    def blind_spots(self) -> Iterator[str]:
        """Why there may be a gap although every branch that is listed was taken."""
        alone = any(len(branches) == 1 for branches in self.branches.values())
        if C_FAMILY.search(self.source) and (alone or self.names_conditions):
            yield f"{self.source} lists only one outcome of a condition, as llvm2lcov 2.3.1 does"
        for start, end in self._shared_functions():
            # LCOV 1 lists the lines again for each instance.
            listed_apart = self.seen["DA", str(start)] > 1
            if not listed_apart and any(start <= line <= end for line in self.branches):
                yield f"the instances of {self.source}, line {start}, may have been added together"

    def _shared_functions(self) -> Iterator[tuple[int, float]]:
        """The first and last line of each function that has several instances, as a template has."""
        starts = Counter(start for start, _ in self.functions.values())
        for start, end in dict.fromkeys(self.functions.values()):
            if starts[start] > 1:
                yield start, end or min((each - 1 for each in starts if each > start), default=math.inf)

    def _discount_repeated_lines(self, listed: CoverageCount) -> None:
        """gcovr and llvm-cov list a line once, but total it for each instance or lambda that shares it."""
        hit, total = (self.stated.get(("lines", each)) for each in "HF")
        shared = any(self._shared_functions()) or any(_LAMBDA.search(name) for name in self.functions)
        if not shared or hit is None or total is None or hit > total:
            return
        if listed.total < total <= listed.total * len(self.functions):
            self.stated["lines", "F"] = listed.total
            self.stated["lines", "H"] = min(listed.covered, max(listed.total - (total - hit), 0))

    def close(self) -> None:
        coverage, source = self.coverage, self.source
        coverage.measured(source)
        if not all(self.function_groups.values()):
            coverage.unexplained.append(f"{source} has a function with no count")
        self._discount_repeated_lines(summed(self.listed.get("lines", {}).values()))
        if self.conditions:
            self.stated["mcdc", "F"] = max(
                self.stated.get(("mcdc", "F"), 0), 2 * sum(self.conditions.values())
            )
        for measure in dict.fromkeys(_TOTALS.values()):
            places = self.listed.get(measure, {})
            for place, tally in places.items():
                if not (measure == "branches" and str(place[0]).endswith(_RULED_OUT)):
                    coverage.add(source, measure, place, tally)
                    if measure in ("lines", "branches"):
                        self.lines.add(measure, _line_of(str(place[0])), (source, place), tally)
            hit, total = (self.stated.get((measure, each)) for each in "HF")
            coverage.reconcile(source, measure, summed(places.values()), hit, total)
            # A build without MC/DC can also total 0, so only a lack of branches shows that there is none.
            if total == 0 and not places and measure != "mcdc":
                coverage.has_none(source, measure)


def _extent(match: re.Match[str]) -> _Extent:
    return _line_of(match["start"]), _line_of(match["end"]) if match["end"] else None


def _line_of(place: str) -> int:
    return int(place.partition(",")[0][:18])
