"""Loading a case, and assessing it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import Any

from assurance.assessment.caveats import caveats, illustrative_priors
from assurance.assessment.defeaters import defeaters, resolved
from assurance.assessment.derivation import Derivation
from assurance.assessment.elicited_only import ElicitedOnly
from assurance.assessment.figures import SHORT_ON_JUDGED
from assurance.assessment.finding import Finding
from assurance.assessment.prior import Prior
from assurance.assessment.result import Assessment
from assurance.case.case import Case, read_case
from assurance.errors import InputError
from assurance.formats.tables.grid import Progress
from assurance.remarks import Remark, distinct
from assurance.threads import exclusive

__all__ = ["assess", "load_case"]


def load_case(
    path: Path | str | Mapping[str, Any], *, folder: Path | str = ".", progress: Progress | None = None
) -> Case:
    """Read a case and every file that it names, and check them.

    Parameters
    ----------
    path : path or dict
        A case file, a folder that holds `case.yaml`, or a dict with the keys of a case file. In a dict, `format`
        may be left out, and a pandas DataFrame may stand wherever a table's file would.
    folder : path
        For a dict, the folder that its file names are relative to. In a file, they are relative to that file.
    progress : callable, optional
        Called with the share, from 0 to 1, of a long fleet file that has been read.

    Returns
    -------
    Case
        The case. If anything is wrong with it, `InputError` lists every problem.

    Examples
    --------
    >>> import pandas
    >>> fleet = pandas.DataFrame({"period": [2023, 2024], "flights": [4000, 6000], "failures": [0, 0]})
    >>> case = load_case({"prior": {"p_nf": 0.9, "beta": [1, 1000]}, "fleet": fleet, "horizon": 1e4})
    >>> case.record.unit, len(case.record.periods)
    ('flights', 2)
    """
    return read_case(path, folder, progress, _check_ranges)


def _check_ranges(case: Case) -> None:
    if flaws := [flaw._replace(where=("uncertainty", *flaw.where)) for flaw in Prior(case).flaws()]:
        raise InputError(*map(case.written.problem, flaws))


def assess(
    case: Case, *, sample: bool = False, seed: int = 0, progress: Progress | None = None
) -> Assessment:
    """Work out everything that follows from a case.

    Parameters
    ----------
    case : Case
        From `load_case`.
    sample : bool
        Whether to add the PyMC figures, as `Assessment.sampled`. No verdict rests on them.
    seed : int
        For the sampler.
    progress : callable, optional
        Called with the share, from 0 to 1, of the sampling that is done.

    Returns
    -------
    Assessment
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
        raise InputError.at(
            "case", f"must be a Case, but is a {type(case).__name__}", "Pass it to load_case first."
        )
    if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
        raise InputError.at("seed", f"must be a whole number, 0 or more, but is {seed!r}")
    assessment = _assess(case, date.today())
    if not sample:
        return assessment
    with exclusive():
        from assurance.assessment.sampling_run import sample_assessment

    sampled = sample_assessment(assessment, int(seed), progress or (lambda share: None))
    return replace(assessment, sampled=sampled, caveats=(*assessment.caveats, *sampled.remarks))


def _assess(case: Case, today: date, within: tuple[Path, ...] = ()) -> Assessment:
    """The day decides only which periods lie in the future. `within` holds the cases that name this one."""

    def assess_other(path: Path | Case) -> Assessment:
        other, chain = path if isinstance(path, Case) else load_case(path), (*within, case.path.resolve())
        if other.path.resolve() in chain:
            raise InputError.at(case.path, f"there is a cycle: {path} leads back to a case that names it")
        return _assess(other, today, chain)

    derivation = Derivation(case)
    findings: tuple[Finding, ...] = ()
    # A case without methods never imports them.
    if any(method for _, method in case.stated.methods):
        with exclusive():
            from assurance.assessment.findings.gather import gather

        findings = tuple(gather(derivation, assess_other))
    own = ElicitedOnly(derivation, illustrative_priors(derivation))
    found = [*caveats(derivation, today), *(remark for each in findings for remark in each.remarks)]
    if own.derivation:
        # A lower p_nf can raise defeaters of its own.
        raised = {each.id for each in found}
        found += [each for each in defeaters(own.derivation, today) if each.id not in raised]
    remarks = distinct(resolved(distinct(found), derivation))
    assessment = Assessment(derivation, findings, remarks, partial(_assess, today=today, within=within), own)
    if not own.derivation:
        return assessment
    return replace(assessment, caveats=(*remarks, *_disagreements(assessment)))


def _disagreements(whole: Assessment) -> Iterator[Remark]:
    """The network and the figure on judged values alone get one verdict, which is the worse of their two."""
    for number, (network, judged) in enumerate(zip(whole.claims, whole.leading.claims, strict=True), start=1):
        if network.met == judged.met:
            continue
        name, where = (
            (SHORT_ON_JUDGED, "judged values alone")
            if network.met
            else ("short-on-the-network", "the whole network")
        )
        text = (
            f"On {where}, claim {number} is not met: the {judged.basis} "
            f"gives {(judged if network.met else network).reached}."
        )
        yield Remark("defeater", name, text, open=True, resolvable=False)
        return
