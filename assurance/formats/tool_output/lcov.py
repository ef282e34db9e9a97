"""LCOV tracefiles, as geninfo(1) describes them, with the MC/DC and function records of LCOV 2.2 and later."""

import re
from collections import Counter

from assurance.errors import InputError
from assurance.formats.tool_file import ToolFile
from assurance.formats.tool_output.counts import Coverage, CoverageCount, Measure, summed

__all__ = ["read_lcov"]

_COUNT = r"(?P<count>-|\d+(?:\.\d+)?(?:[eE]\+?\d+)?)"
_RECORDS: dict[str, tuple[Measure, re.Pattern[str]]] = {
    "DA": ("lines", re.compile(rf"(?P<place>\d+), *{_COUNT}(?:,.*)?")),
    "BRDA": ("branches", re.compile(rf"(?P<place>\d+,[efU]*\d+,.*), *{_COUNT}")),
    "MCDC": (
        "mcdc",
        re.compile(rf"(?P<place>\d+,U?(?P<size>\d{{1,4}})),(?P<sense>[tf]),{_COUNT},(?P<index>\d+),.*"),
    ),
    "FN": ("functions", re.compile(r"\d+,(?:\d+,)? *(?P<place>.+)")),
    "FNDA": ("functions", re.compile(rf"{_COUNT}, *(?P<place>.+)")),
    "FNL": ("functions", re.compile(r"(?P<group>\d+),\d+(?:,\d+)?")),
    "FNA": ("functions", re.compile(rf"(?P<group>\d+),{_COUNT},(?P<place>.+)")),
}
# A total's key is one of these, then F for the items found or H for those hit.
_TOTALS: dict[str, Measure] = {"L": "lines", "BR": "branches", "FN": "functions", "MC": "mcdc", "MR": "mcdc"}
_LABELS = ("TN", "VER")
_AGAIN = "Have the tool write it again."


def read_lcov(file: ToolFile) -> Coverage:
    coverage, section = Coverage(), None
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
    return coverage


class _Section:
    def __init__(self, source: str, coverage: Coverage) -> None:
        self.source, self.coverage = source, coverage
        self.seen: Counter[tuple[str, ...]] = Counter()
        self.listed: dict[Measure, dict[tuple[str | int, ...], CoverageCount]] = {}
        self.stated: dict[tuple[Measure, str], int] = {}
        self.conditions: dict[tuple[str, int], int] = {}
        self.function_groups: dict[str, bool] = {}
        """Whether each group has a function with a count."""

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
            self.function_groups[group] = self.function_groups.get(group, False) or key == "FNA"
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

    def close(self) -> None:
        coverage, source = self.coverage, self.source
        coverage.measured(source)
        if not all(self.function_groups.values()):
            coverage.unexplained.append(f"{source} has a function with no count")
        if self.conditions:
            self.stated["mcdc", "F"] = max(
                self.stated.get(("mcdc", "F"), 0), 2 * sum(self.conditions.values())
            )
        for measure in dict.fromkeys(_TOTALS.values()):
            places = self.listed.get(measure, {})
            for place, tally in places.items():
                coverage.add(source, measure, place, tally)
            hit, total = (self.stated.get((measure, each)) for each in "HF")
            coverage.reconcile(source, measure, summed(places.values()), hit, total)
            # A build without MC/DC can also total 0, so only a lack of branches shows that there is none.
            if total == 0 and not places and measure != "mcdc":
                coverage.has_none(source, measure)
