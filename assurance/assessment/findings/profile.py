"""The record broken down by category of use. It adds no demand to the record, and must agree with it."""

from collections.abc import Iterator

from scipy.special import pdtr

from assurance.assessment.derivation import Derivation
from assurance.assessment.finding import Finding
from assurance.case.methods import ProfileSource
from assurance.case.record import Record
from assurance.display import count, plural, some
from assurance.inference.surprise import SURPRISE
from assurance.methods.profiles import ProfileBound, profile_bound
from assurance.remarks import Facts, Remark

__all__ = ["profile_finding"]


def profile_finding(method: ProfileSource, derivation: Derivation) -> Finding:
    result = profile_bound(derivation.case.methods.categories, method.confidence, method.pfd)
    return Finding(
        "profile", result.to_dict(), result.blocks(), list(_remarks(result, derivation.case.record))
    )


def _remarks(result: ProfileBound, record: Record) -> Iterator[Remark]:
    tests = sum(each.tests for each in result.categories)
    failures = sum(each.failures for each in result.categories)
    recorded, failed = record.totals(record.version)
    yield Remark.assumption(
        "categories-alike", "Profile: within each category, tests and service draw their inputs alike."
    )
    if failures > failed:
        text = (
            f"The profile lists {plural(failures, 'failure')}, but the record of this version has {failed}."
        )
        facts = Facts.of((each.name, each.failures) for each in result.categories)
        yield Remark.defeater("profile-has-failures", f"{text} Add them to 'tests' or 'fleet'.", facts)
    elif failures < failed:
        text = "The profile leaves out failures that are in the record, so its bounds are too low."
        yield Remark.defeater("profile-lacks-failures", text, record.failure_facts([record.version]))
    if tests > recorded * (1 + 1e-9):
        text = f"The profile lists {count(tests)} tests, but the record has only {count(recorded)} {record.unit}."
        yield Remark.defeater("profile-exceeds-record", text)
    if result.untested:
        text = (
            f"Used but never tested: {some(result.untested)}. "
            "The record says nothing of such use, so it earns no credit."
        )
        yield Remark.defeater("untested-use", text, Facts.named(result.untested))
    elif result.new_bound is None:
        expected = [(each, each.share * tests) for each in result.categories]
        few = [
            each.name
            for each, usual in expected
            if each.tests < usual / 2 and pdtr(each.tests, usual) < SURPRISE / len(expected)
        ]
        if few:
            text = (
                "The record has under half the demands that the profile "
                f"gives to {some(few)}, so it is not of that profile."
            )
            yield Remark.defeater(
                "record-off-profile",
                f"{text} Give the shares of the use to come as 'new_share'.",
                Facts.named(few),
            )
