"""Noticing that a row's description belongs to another objective than its id.

Descriptions and topics are reduced to ideas, so that "MC/DC" meets "modified condition/decision", and are
compared by the cosine of those ideas, each weighted by its rarity in the catalogue.
"""

import math
import re
from collections import Counter
from collections.abc import Sequence

from assurance.formats.matrix.ids import CatalogueEntry
from assurance.formats.tables.cells import tidy

__all__ = ["Descriptions"]

# The order matters: words that one pattern matches are removed before the next is tried.
_IDEAS = {
    "normal": r"normal range( tests?)?|(executable( object code)?|eoc) compl(ies|iance)",
    "robust": r"((executable( object code)?|eoc) (is )?)?robust\w*( tests?)?",
    "mcdc": r"mc ?/? ?dc|modified condition\W*(and )?decision",
    "coupling": r"(data|control|and| |inter component)*coupling",
    "hlr": r"high level( software)?( requirements?)?|hlrs?",
    "llr": r"low level( software)?( requirements?)?|llrs?",
    "untraceable": r"additional code|untraceable|(cannot be|not) trace\w*( to source code)?|compiler added",
    "executable": r"executable( object code)?|object code|eoc",
    "parameter": r"parameter( data)?( items?)?( files?)?|pdi( files?)?",
    "qa": r"qa|sqa|quality assurance|assurance( is obtained)?|audits?",
    "code": r"source code|source|code|coding",
    "verifiable": r"verifiab\w*|can be (checked|verified)|testab\w*",
    "target": r"(compatib\w* with |fit with )?(the )?target( computer| hardware)?",
    "accurate": r"accura\w*|consisten\w*|precision|freedom from conflict|soundness|coherent",
    "comply": r"compl(y|ies|iance|iant)|meets?|agrees|implements|matches|compatib\w*|satisf\w*",
    "standards": r"((conform\w* to|follows?)( the)? )?((writing|design) )?(standards?|rules)",
    "trace": r"trace\w*",
    "coverage": r"coverage|exercised|covered",
    "structure": r"(software )?structur\w*",
    "developed": r"developed|written|produced|defined|built|set out",
    "results": r"results?|outcomes?",
    "discrepancies": r"discrepanc\w*|mismatch\w*",
    "partition": r"partition\w*|isolation",
    "authority": r"(certification )?authority",
    "identified": r"identifi\w*|labelled",
    "archive": r"archiv\w*|storage|retrieval|recovery",
    "transition": r"transition( criteria| gates)?",
    "plans": r"plan(s|ned|ning)?",
    "test": r"test(s|ing|ed)?",
    "check": r"verif\w*|check\w*|review\w*|correct\w*|right",
}
_IGNORED = re.compile(
    r"the|and|are|with|for|from|its|has|have|been|that|all|every|against|software|set|level|requirements?|achieved"
    r"|life|cycle"
)


def _ideas(text: str) -> set[str]:
    rest, ideas = re.sub(r"[-_]", " ", tidy(text[:500]).casefold()), set()
    for idea, pattern in _IDEAS.items():
        rest, count = re.subn(rf"\b(?:{pattern})\b", ";", rest)
        if count:
            ideas.add(idea)
    others = (word for word in re.findall(r"[^\W\d]{3,}", rest) if not _IGNORED.fullmatch(word))
    return ideas | {word.removesuffix("s")[:6] for word in others}


class Descriptions:
    """The topics of one catalogue."""

    def __init__(self, catalogue: Sequence[CatalogueEntry]) -> None:
        self._topics = {entry.id: _ideas(entry.topic) for entry in catalogue}
        self._counts = Counter(idea for ideas in self._topics.values() for idea in ideas)
        self._weights = {idea: math.log(1 + len(catalogue) / count) for idea, count in self._counts.items()}

    def better_fit(self, objective: str, description: str) -> str | None:
        """The objective that the description fits clearly better than this one, if there is one."""
        ideas = _ideas(description) & self._weights.keys()
        scores = {name: self._cosine(ideas, topic) for name, topic in self._topics.items()}
        best = max(scores, key=scores.__getitem__)
        # A short description that says nothing against its own objective is no sign of a wrong number.
        foreign = (ideas & self._topics[best]) - self._topics[objective]
        telling = len(ideas & self._topics[best]) > 1 or any(self._counts[idea] == 1 for idea in foreign)
        clear = scores[best] >= 0.6 and scores[best] - scores[objective] >= 0.3
        return best if foreign and telling and clear else None

    def _cosine(self, left: set[str], right: set[str]) -> float:
        shared, first, second = (
            math.fsum(self._weights[idea] for idea in ideas) for ideas in (left & right, left, right)
        )
        return shared / math.sqrt(first * second) if shared else 0.0
