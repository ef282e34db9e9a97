"""Words in place of the names that files and studies give to parameters."""

import re

from assurance.assessment import Assessment
from assurance.assessment.prior import DOUBT_FACTOR, FAULT_SHIFT
from assurance.network.definition import ARGUMENT
from assurance.remarks import Remark
from assurance.report.provenance import portable

__all__ = ["MADE_UP_SIZE", "in_words", "parameter_words", "remark_text", "verdict_words"]

MADE_UP_SIZE = (
    "Nobody has judged the size of a fault, so figures that use it are illustrative. No claim rests on them."
)
_WHOLE = {
    DOUBT_FACTOR: "All doubts together",
    FAULT_SHIFT: "Growth of every fault, in bands",
    f"doubt.{ARGUMENT}": "Doubt in the argument itself",
    "loss.partial": "Worth lost by a partly met objective",
    "loss.independence": "Worth lost without independence",
    "loss.failed": "Harm of a failed objective",
    "loss.middle": "Harm of an indicator's middle state",
    "weak_tests.catch": "What weak tests still remove",
    "weak_tests.shift": "Growth of a fault after weak tests",
    "known_fault": "Chance that a finding is a fault",
    "another_fault": "Chance of another fault after a fix",
    "no_new_fault": "Chance that a change adds no fault",
    "unprobed": "Share of faulty programs with a fault that service cannot probe",
    "leak": "Doubt that no objective covers",
    "prior.doubt": "Prior doubt, 1 − p_nf",
    "prior.alpha": "α of the pfd if faulty",
    "prior.beta": "β of the pfd if faulty",
    "belief.confidence": "Confidence of the belief",
    "belief.goal": "Goal of the belief",
    "belief.floor": "Floor of the belief",
}
_KINDS = {
    "doubt": "Doubt in {}",
    "omission": "Harm of omitting {}",
    "catch": "Faults that tests remove from {}",
    "adverse": "Chance that {} is adverse",
    "effect": "Effect of adverse {}",
    "weight": "Weight of {}",
}
_SUBJECT = re.compile(r"(?:^|(?<=\. ))'(no_new_fault|another_fault)'")


def verdict_words(assessment: Assessment) -> str:
    return ", ".join([assessment.verdict.replace("_", " "), *assessment.qualifiers])


def parameter_words(name: str, assessment: Assessment) -> str:
    if name in _WHOLE:
        return _WHOLE[name]
    kind, _, subject = name.partition(".")
    if kind == "no_new_fault":
        return f"Chance that version {subject} adds no fault"
    model = assessment.built.network.model
    title = model.title(subject)
    if subject in model.objective:
        return _KINDS[kind].format(f"{subject} ({title})")
    return _KINDS[kind].format(_within_a_sentence(title))


def _within_a_sentence(title: str) -> str:
    """An abbreviation keeps its capitals."""
    return title if title[1:2].isupper() else title[:1].lower() + title[1:]


def in_words(text: str, assessment: Assessment) -> str:
    """One of the tool's own sentences, with each parameter's name put into words.

    A name in quotes is a key for the user to write, and stays unless it opens a sentence. An ordinary word stays
    unless it is in a list.
    """
    built = assessment.case.development
    names = {*_WHOLE, *assessment.derivation.settings, *(built.network.model.parameters if built else ())}

    def words(found: re.Match[str]) -> str:
        listed = text[: found.start()].endswith((": ", ", ")) and text[found.end() :].startswith((",", "."))
        if found[0] not in names or (found[0].isalpha() and not listed):
            return found[0]
        phrase = parameter_words(found[0], assessment)
        return f"'{_within_a_sentence(phrase) if found.start() else phrase}'"

    text = _SUBJECT.sub(lambda found: f"The {_within_a_sentence(_WHOLE[found[1]])}", text)
    return re.sub(r"(?<![\w'./-])[a-z][\w.-]*\w(?![\w'/-]|\.\w)", words, text)


def remark_text(remark: Remark, assessment: Assessment) -> str:
    text = portable(remark.text, assessment)
    return text if remark.source == "user" else in_words(text, assessment)
