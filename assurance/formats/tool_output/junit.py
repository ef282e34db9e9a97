"""JUnit XML, which has no specification: each test runner writes its own dialect.

A test case has passed only if everything in it is known to be harmless. The cases are counted, and the header
of each suite must agree with them.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from assurance.display import plural
from assurance.errors import InputError
from assurance.formats.tool_file import ToolFile
from assurance.formats.tool_output.counts import TestResult, TestRun

__all__ = ["read_junit"]

_SUITES = ("testsuite", "testsuites")
_OUTPUT = {"properties", "system-out", "system-err"}
_LABELS = {"name", "id", "file", "filename", "filepath", "line", "package", "group", "url", "log"}
_LABELS |= {"time", "duration", "timestamp", "hostname", "assertions"}
_CASE_KEYS = _LABELS | {"classname", "class", "type_param", "value_param", "status", "result"}
_SUITE_KEYS = _LABELS | {"tests", "failures", "errors", "skipped", "skips", "disabled"}
_SUITE_KEYS |= {"version", "doctest_version", "random_seed", "uuid"}

_PASSED = {"", "run", "completed", "pass", "passed", "success", "successful", "ok"}
_NOT_RUN = {"notrun", "disabled", "suppressed", "skip", "skipped", "ignored"}
_FAILED = {"fail", "failed", "failure", "error", "errored", "timeout", "crashed", "aborted"}

# pytest and unittest give these types only to a test that did not fail, so its reason may say anything.
_PLAIN_SKIPS = {"pytest.skip", "skip"}
# These types, like no type at all, leave it to the message to say what happened.
_OPEN_SKIPS = re.compile(r"|skipped|SkipExecution|.*\.(AssumptionViolated|TestAborted|Skip)Exception")
_HIDDEN_FAILURE = re.compile(r"\bxfail|expected.?(test )?fail|\boriginal failure:", re.IGNORECASE)


@dataclass
class _Suite:
    name: str
    cases: list[tuple[str, TestResult]] = field(default_factory=list)
    """Its own test cases, without those of the suites inside it."""
    inside: Counter[str] = field(default_factory=Counter)
    """What the suites inside it list, by outcome, and what they add: `missing` cases and `other` failures."""


def read_junit(file: ToolFile) -> TestRun:
    run, suites, cut_short = TestRun(), [_Suite("")], False
    for event, element in file.xml_events():
        if element.tag in _SUITES and event == "start":
            suites.append(_Suite(element.get("name", "")))
        elif element.tag in _SUITES:
            suite = suites.pop()
            suites[-1].inside += _close(suite, element, run)
            element.clear()
        elif element.tag == "testcase" and event == "end":
            outcome = _outcome(element, run)
            # pytest leaves the test that it was stopped in without a name or a result.
            if "name" not in element.attrib and outcome != "failed":
                cut_short = True
            else:
                name = f"{element.get('classname') or suites[-1].name} {element.get('name', '')}"
                suites[-1].cases.append((name, outcome))
            element.clear()
    run.missing, run.other_failures = suites[0].inside["missing"], suites[0].inside["other"]
    if cut_short:
        cause = "the run was cut short: a test case has no name and no result"
        if not run.count("failed"):
            raise InputError.at(file.path, cause, "Run the tests to the end.")
        run.unexplained.insert(0, cause)
    if not run.cases and not run.other_failures:
        raise InputError.at(file.path, "the report holds no test cases", "Check that the tests ran.")
    return run


def _is_failure(element: Element) -> bool:
    """Surefire's `flakyFailure` and `rerunError` are failures too: the test did fail once."""
    return element.tag.lower().endswith(("failure", "error"))


def _unknown(element: Element, keys: set[str], children: set[str]) -> Iterator[str]:
    for key, value in element.attrib.items():
        # A key with a namespace belongs to XML itself. A value that is empty, 0 or false cannot report a failure.
        if key not in keys and not key.startswith("{") and value.strip().lower() not in ("", "0", "false"):
            yield f"{key}={value[:40]!r}"
    for child in element:
        if child.tag.lower() not in children and not _is_failure(child):
            yield f"<{child.tag}>"


def _outcome(case: Element, run: TestRun) -> TestResult:
    name = case.get("name", "")[:80]
    words = {case.get(key, "").strip().lower() for key in ("status", "result")}
    if any(map(_is_failure, case)) or words & _FAILED:
        return "failed"
    unknown = [*_unknown(case, _CASE_KEYS, _OUTPUT | {"skipped"})]
    unknown += [f"the status {word[:40]!r}" for word in sorted(words - _PASSED - _NOT_RUN)]
    if text := (case.text or "").strip():
        unknown.append(f"the text {text[:40]!r}")
    skips = [child for child in case if child.tag.lower() == "skipped"]
    for skip in skips:
        kind, message = skip.get("type", ""), (skip.get("message") or skip.text or "").strip()
        if kind in _PLAIN_SKIPS or message.startswith("[NOTRUN]"):
            continue
        if _HIDDEN_FAILURE.search(f"{kind} {message}"):
            run.warnings.append(f"{name!r} is reported as skipped, but it ran and failed.")
            return "failed"
        # Robot Framework adds a paragraph for the result that the skip replaced.
        replaces = kind == "SkipExecution" and "\n\n" in message
        if (
            not _OPEN_SKIPS.fullmatch(kind)
            or replaces
            or re.search(r"(?i)\bfail(s|ed|ing|ures?)?\b", message)
        ):
            unknown.append(
                f"a skip that may hide a failure ({' '.join([kind, *message.split()]).strip()[:80]})"
            )
    if unknown:
        run.unexplained.append(f"the result of {name!r} is not clear, as it has {unknown[0]}")
    return "skipped" if unknown or skips or words & _NOT_RUN else "passed"


def _close(suite: _Suite, element: Element, run: TestRun) -> Counter[str]:
    """Add the suite's cases to the run, and compare them with the counts in its header."""
    where = f"the suite {suite.name[:80]!r}" if suite.name else "the header"
    for each in _unknown(element, _SUITE_KEYS, _OUTPUT | {"testcase", *_SUITES}):
        run.unexplained.append(f"{where} has {each}, which is not known")
    stated = {}
    for key in ("tests", "failures", "errors", "skipped", "skips", "disabled"):
        if re.fullmatch(r"\d{1,18}", text := element.get(key, "").strip()):
            stated[key] = int(text)
        elif text:
            run.unexplained.append(f"{where} has {key}={text[:40]!r}, which is not a count")
    failed = stated.get("failures", 0) + stated.get("errors", 0)
    # doctest and Catch2 count assertions and not test cases. Catch2 is recognised by this host name.
    if "doctest_version" in element.attrib or element.get("hostname") == "tbd":
        stated, failed = {}, min(failed, 1)
    tests = stated.get("tests")

    if suite.name == "pytest" or (tests is not None and tests < len(suite.cases)):
        suite.cases = _without_retries(suite.cases, run)
    run.cases += suite.cases
    outcomes = suite.inside + Counter[str](outcome for _, outcome in suite.cases)
    listed = outcomes["passed"] + outcomes["failed"] + outcomes["skipped"]
    outcomes["other"] = max(outcomes["other"] + sum(map(_is_failure, element)), failed - outcomes["failed"])
    skipped = max(stated.get(key, 0) for key in ("skipped", "skips", "disabled"))
    # A skip that hid a failure is still a skip in the header.
    unlisted_skips = skipped - outcomes["skipped"] - outcomes["failed"]
    outcomes["missing"] = max(outcomes["missing"], (tests or 0) - listed, unlisted_skips)
    # Some runners leave skipped tests, or inner suites, out of the count.
    if tests not in (None, listed, listed - outcomes["skipped"], len(suite.cases) or None):
        run.unexplained.append(f"{where} counts {plural(tests or 0, 'test')} but lists {listed:,}")
    elif unlisted_skips > 0:
        run.unexplained.append(f"{where} counts {skipped:,} skipped but lists {outcomes['skipped']:,}")
    if failed > outcomes["failed"]:
        run.warnings.append(f"{where} counts {failed:,} failed but lists {outcomes['failed']:,}.")
    return outcomes


def _without_retries(cases: list[tuple[str, TestResult]], run: TestRun) -> list[tuple[str, TestResult]]:
    """pytest lists each failed attempt as a test case with no result, and counts the test once."""
    attempts: dict[str, list[TestResult]] = {}
    for name, outcome in cases:
        attempts.setdefault(name, []).append(outcome)
    retried = [name for name, outcomes in attempts.items() if "passed" in outcomes[:-1]]
    run.warnings += [f"{name.strip()[:80]!r} was run again, so its first attempt failed." for name in retried]
    again = set(retried)
    kept = [case for case in cases if case[0] not in again]
    return kept + [(name, "failed") for name in retried]
