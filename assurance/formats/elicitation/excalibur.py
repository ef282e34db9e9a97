"""Seed questions from Excalibur: experts' quantiles in a `.dtt` file, and truths in the `.rls` beside it.

Both are fixed-width text. Names may hold spaces, and a number from −1000 to −990 means that none was given.
"""

import math
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from assurance.elicitation.cooke import SeedStudy
from assurance.elicitation.record import same_person
from assurance.errors import InputError, Problems
from assurance.formats.text import read_text

__all__ = ["read_excalibur"]

_NUMBER = r"[+-]?(?:\d+[.,]?\d*|\.\d+)(?:E[+-]?\d+)?"
_HEAD = re.compile(r"NQ=\s*(\d+)\s+QU=\s*([\d.\s]+)", re.IGNORECASE)
_TRUTH = re.compile(rf"\s*\d+\s+(.+?)\s+({_NUMBER})\s+(UNI|LOG)\b", re.IGNORECASE)
_ANSWER = rf"\s+(?P<scale>UNI|LOG)(?P<numbers>(?:\s+{_NUMBER}){{%d}})(?!\S)"
_FIXED = r"[ \d]{4}\d (?P<expert>.{8}) [ \d]{3}\d (?P<item>.{14})"
_LOOSE = r"\s*\d+\s+(?P<expert>\S.*?)\s+\d+\s+(?P<item>\S.*?)"


def read_excalibur(path: Path | str) -> SeedStudy:
    """The seeds of a study, given its `.dtt` file. Items with no truth are passed over."""
    path, problems = Path(path), Problems()
    lines = list(_lines(path))
    levels = _levels(path, lines[0][1] if lines else "")
    truths = _truths(_beside(path), problems)
    patterns = [re.compile(start + _ANSWER % len(levels), re.IGNORECASE) for start in (_FIXED, _LOOSE)]
    answers: dict[tuple[str, str], list[float]] = {}
    seen: dict[str, set[str]] = {}
    for place, line in lines[1:]:
        if not (match := patterns[0].match(line) or patterns[1].match(line)):
            form = f"a number, the expert, a number, the item, UNI or LOG, and {len(levels)} quantiles"
            problems.add(place, "this is not a line of answers", f"It needs {form}.")
            continue
        expert, item = (" ".join(match[part].split()) for part in ("expert", "item"))
        points = [_number(text) for text in match["numbers"].split()]
        if same_person(expert) in seen.setdefault(item, set()):
            problems.add(place, f"{expert} has answered {item!r} already", "Keep one.")
        seen[item].add(same_person(expert))
        if item not in truths or math.isnan(truths[item][0]) or any(map(math.isnan, points)):
            continue
        if (match["scale"].upper() == "LOG") != (logarithmic := truths[item][1]):
            problems.add(place, f"{item!r} has another scale in the .rls file", "Make them agree.")
        elif any(low >= high for low, high in pairwise(points)) or not math.isfinite(sum(points)):
            problems.add(place, "the quantiles must be finite, and each larger than the one before")
        elif logarithmic and points[0] <= 0:
            problems.add(place, "on a LOG scale the quantiles must be above 0")
        else:
            answers[expert, item] = np.log(points).tolist() if logarithmic else points
    if not problems.found:
        for item, (truth, _) in truths.items():
            if item not in seen and not math.isnan(truth):
                problems.add(
                    path, f"nobody is asked {item!r}, which has a truth", "Check its name in both files."
                )
    problems.raise_if_any()
    if not answers:
        raise InputError.at(path, "no question has both an answer and a truth")
    experts, items = (tuple(dict.fromkeys(names)) for names in zip(*answers, strict=True))
    blank = [math.nan] * len(levels)
    table = np.array([[answers.get((expert, item), blank) for item in items] for expert in experts])
    known = [
        math.log(truth) if logarithmic else truth for truth, logarithmic in map(truths.__getitem__, items)
    ]
    return SeedStudy(experts, levels, table, np.array(known))


def _lines(path: Path) -> Iterator[tuple[str, str]]:
    for number, line in enumerate(read_text(path).replace("\xa0", " ").split("\n"), 1):
        if line.strip():
            yield f"{path}, line {number}", line[:400]


def _number(text: str) -> float:
    value = float(text.replace(",", "."))
    return math.nan if -1000 <= value <= -990 else value


def _levels(path: Path, head: str) -> tuple[float, ...]:
    match = _HEAD.search(head)
    if match and all(re.fullmatch(_NUMBER, text) for text in match[2].split()):
        levels = tuple(float(text) / 100 for text in match[2].split())
        if len(levels) == int(match[1]) > 1 and all(low < high for low, high in pairwise((0, *levels, 1))):
            return levels
    remedy = "An Excalibur .dtt file starts like '* CLASS ASCII OUTPUT FILE. NQ= 3 QU= 5 50 95'."
    raise InputError.at(f"{path}, line 1", "the quantiles are not stated", remedy)


def _beside(path: Path) -> Path:
    """Excalibur comes from DOS, so the two names may differ in case."""
    wanted = path.with_suffix(".rls")
    alike = (each for each in sorted(path.parent.iterdir()) if each.name.lower() == wanted.name.lower())
    return wanted if wanted.exists() else next(alike, wanted)


def _truths(path: Path, problems: Problems) -> dict[str, tuple[float, bool]]:
    """Item → its truth or NaN, and whether its scale is logarithmic."""
    truths: dict[str, tuple[float, bool]] = {}
    for place, line in _lines(path):
        if not (match := _TRUTH.match(line)):
            remedy = "It needs a number, the item, its value, and UNI or LOG."
            problems.add(place, "this is not a line of truths", remedy)
            continue
        item, truth, logarithmic = " ".join(match[1].split()), _number(match[2]), match[3].upper() == "LOG"
        if item in truths:
            problems.add(place, f"{item!r} is repeated", "Keep one.")
        elif math.isinf(truth) or (logarithmic and truth <= 0):
            problems.add(place, "the truth must be finite, and on a LOG scale above 0")
        else:
            truths[item] = truth, logarithmic
    return truths
