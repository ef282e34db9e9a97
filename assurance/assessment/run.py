"""Loading a case, and assessing it."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from assurance.assessment.case_subject import CaseSubject
from assurance.assessment.derivation import Derivation
from assurance.assessment.finding import Finding
from assurance.assessment.prior import Prior
from assurance.assessment.result import Assessment
from assurance.assessment.subject import PriorReading
from assurance.assessment.uncertain_inputs import UncertainInputs
from assurance.assessment.worst_order import in_worst_order
from assurance.case.case import Case, read_case
from assurance.case.opened import open_file
from assurance.errors import InputError, described
from assurance.formats.tables.grid import Progress
from assurance.limits import CHANGED_VERSIONS, CONVERSIONS
from assurance.threads import exclusive

if TYPE_CHECKING:
    from assurance.assessment.system.result import SystemAssessment
    from assurance.case.system import System

__all__ = ["assess", "load_case", "load_single_case", "load_to_elicit"]


def load_case(
    path: Path | str | Mapping[str, Any], *, folder: Path | str = ".", progress: Progress | None = None
) -> "Case | System":
    """Read a case or a system and every file that it names, and check them.

    Parameters
    ----------
    path : path or dict
        A case file or a system file, a folder that holds `case.yaml` or else `system.yaml`, or a dict with the keys
        of either. In a dict, `format` may be left out, and a pandas DataFrame may stand wherever a table's file would.
    folder : path
        For a dict, the folder that its file names are relative to. In a file, they are relative to that file.
    progress : callable, optional
        Called with the share, from 0 to 1, of a long fleet file that has been read.

    Returns
    -------
    Case or System
        A `System` if it has `items` and `fails_if`. If anything is wrong with it, `InputError` lists every problem.

    Examples
    --------
    >>> import pandas
    >>> fleet = pandas.DataFrame({"period": [2023, 2024], "flights": [4000, 6000], "failures": [0, 0]})
    >>> case = load_case({"prior": {"p_nf": 0.9, "beta": [1, 1000]}, "fleet": fleet, "horizon": 1e4})
    >>> case.record.unit, len(case.record.periods)
    ('flights', 2)
    """
    opened = open_file(path, folder)
    if not opened.is_system:
        return read_case(opened, progress=progress, check=_settled, uncertain=UncertainInputs)
    with exclusive():
        from assurance.case.system import read_system

    return read_system(opened, load_single_case)


def load_single_case(path: Path | str, progress: Progress | None = None) -> Case:
    """Like `load_case`, where a system is an error."""
    return read_case(path, progress=progress, check=_settled, uncertain=UncertainInputs)


def load_to_elicit(path: Path) -> Case:
    """The case; or, if all that is wrong is that its model lacks parameters, the case with no prior yet."""
    try:
        return load_single_case(path)
    except InputError:
        case = read_case(path, to_elicit=True)
        if case.development or not case.stated.level:
            raise
        return case


def _settled(case: Case) -> Case:
    """The steps of loading that need figures: check the ranges against the prior, and put the versions in order."""
    if flaws := [flaw._replace(where=("uncertainty", *flaw.where)) for flaw in Prior(case).flaws()]:
        raise InputError(*map(case.written.problem, flaws))
    _check_rate_claims(case)
    return in_worst_order(case)


def _check_rate_claims(case: Case) -> None:
    """A share of 0 that nobody stated would let a rate pass for all the risk."""
    in_model = case.development and "unprobed" in case.development.network.values
    if case.stated.unprobed is not None or in_model:
        return
    for index, claim in enumerate(case.stated.claims):
        if claim.rate:
            cause = "a claim about the rate needs the share of faulty programs with a fault that service cannot reveal"
            raise InputError.at(case.written.place("claims", index), cause, "State it as 'unprobed'.")


@overload
def assess(
    case: Case, *, sample: bool = False, seed: int = 0, progress: Progress | None = None
) -> Assessment: ...
@overload
def assess(
    case: "System", *, sample: bool = False, seed: int = 0, progress: Progress | None = None
) -> "SystemAssessment": ...
def assess(
    case: "Case | System", *, sample: bool = False, seed: int = 0, progress: Progress | None = None
) -> "Assessment | SystemAssessment":
    """Work out everything that follows from a case or a system.

    Parameters
    ----------
    case : Case or System
        From `load_case`.
    sample : bool
        Whether to add the PyMC figures, as `Assessment.sampled`. No verdict rests on them. Not for a system.
    seed : int
        For the sampler.
    progress : callable, optional
        Called with the share, from 0 to 1, of the sampling that is done.

    Returns
    -------
    Assessment or SystemAssessment
        The verdict, its figures and its remarks.

    Examples
    --------
    With as many demands to come as have passed, the worst-case survival is 2√P / (1 + √P).

    >>> prior = {"p_nf": 0.9, "beta": [1, 1000], "source": "An example"}
    >>> tests, claims = [{"demands": 1e4, "failures": 0}], [{"survival": 0.97, "over": 1e4}]
    >>> assessment = assess(load_case({"prior": prior, "tests": tests, "claims": claims}))
    >>> assessment.verdict, round(float(assessment.worst_case.survival), 4)
    ('supported', 0.9737)
    """
    if not isinstance(case, Case):
        return _assess_system(case, sample)
    if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
        raise InputError.at("seed", f"must be a whole number, 0 or more, but is {described(seed)}")
    CONVERSIONS.check(case.path, len(case.record.converted))
    CHANGED_VERSIONS.check(
        case.path, sum(each.no_new_fault is not None for each in case.stated.versions.values())
    )
    assessment = _assess(case, date.today())
    if not sample:
        return assessment
    with exclusive():
        from assurance.assessment.sampling_run import sample_assessment

    sampled = sample_assessment(assessment, int(seed), progress or (lambda share: None))
    return replace(assessment, sampled=sampled, sampling_remarks=tuple(sampled.remarks))


def _assess_system(system: "System", sample: bool) -> "SystemAssessment":
    with exclusive():
        from assurance.assessment.system.result import assess_system
        from assurance.case.system import System

    if not isinstance(system, System):
        raise InputError.at(
            "case", f"must be a Case, but is a {type(system).__name__}", "Pass it to load_case first."
        )
    if sample:
        cause = "this is a system, which has no joint prior to sample"
        raise InputError.at(system.path, cause, "Sample the case of one of its items.")
    return assess_system(system, partial(_assess, today=date.today()))


def _assess(case: Case, today: date, within: tuple[Path, ...] = ()) -> Assessment:
    """`within` holds the cases that led here by naming a monitor's case, so that a cycle is noticed."""
    subject = CaseSubject(case, today, partial(_other_methods, today=today, within=within))
    subject.check()
    return Assessment(subject, PriorReading.NETWORK)


def _other_methods(derivation: Derivation, today: date, within: tuple[Path, ...]) -> tuple[Finding, ...]:
    case = derivation.case
    # A case without methods never imports them.
    if not any(method for _, method in case.stated.methods):
        return ()
    with exclusive():
        from assurance.assessment.findings.gather import gather

    chain = (*within, case.path.resolve())

    def assess_other(named: Path | Case) -> Assessment:
        other = named if isinstance(named, Case) else load_single_case(named)
        if other.path.resolve() in chain:
            raise InputError.at(case.path, f"there is a cycle: {named} leads back to a case that names it")
        return _assess(other, today, chain)

    return tuple(gather(derivation, assess_other))
