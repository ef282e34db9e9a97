"""Every study, by the name that it has on the command line and in JSON, and the standard set of them."""

import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

from assurance.assessment import Assessment
from assurance.assessment.system.result import SystemAssessment
from assurance.blocks import Block, Rows, Showable
from assurance.display import up
from assurance.errors import InputError, Problems, described, did_you_mean, is_finite_number
from assurance.studies.sensitivity.chains import chain_of
from assurance.studies.sensitivity.cheapest import cheapest
from assurance.studies.sensitivity.diagnosis import diagnosis
from assurance.studies.sensitivity.evidence import evidence_study, unknowns_study
from assurance.studies.sensitivity.global_studies import morris, sobol
from assurance.studies.sensitivity.one_at_a_time import flips, tornado
from assurance.studies.sensitivity.scenarios import compare_scenarios
from assurance.studies.sensitivity.study import Study, warning_blocks
from assurance.studies.sensitivity.subject_chain import SubjectChain
from assurance.studies.sensitivity.sweep import sweep
from assurance.studies.sensitivity.uncertainty import uncertainty

__all__ = ["STUDIES", "StandardStudy", "sensitivity_study", "standard_study"]

_DRAWS = 4000


@dataclass(frozen=True, eq=False, repr=False)
class StandardStudy(Showable):
    """Every quick study that applies to a case or a system. It is seeded, so it never varies."""

    chain: SubjectChain
    studies: Mapping[str, Study]
    """By name. Each has `findings()`, its blocks without the warnings that all of them share."""
    skipped: Mapping[str, str]
    """The studies that do not apply, each with the reason."""

    @property
    def warnings(self) -> tuple[str, ...]:
        notes = (str(note) for study in self.studies.values() for note in study.notes)
        return tuple(dict.fromkeys((*self.chain.warnings, *notes)))

    def blocks(self) -> Sequence[Block]:
        today = self.chain.today
        claims = f"{self.chain.the_claims} {today.claims_text.lower()}, " if self.chain.claims else ""
        lines = [
            f"Today the {self.chain.label} is {up(today.risk)}, {claims}and the verdict is "
            f"'{today.verdict_text}'. The claims are judged on the figures alone; the verdict also needs "
            "every gap and every other defeater closed."
        ]
        if self.chain.headline:
            lines.insert(0, self.chain.headline)
        reasons: dict[str, list[str]] = {}
        for name, reason in self.skipped.items():
            reasons.setdefault(reason, []).append(name)
        left_out = [f"Left out ({', '.join(names)}): {reason}." for reason, names in reasons.items()]
        return [
            Block(f"Sensitivity: {self.chain.name}", lines, bullets=left_out),
            *(block for study in self.studies.values() for block in study.findings()),
            *warning_blocks(self.warnings),
        ]

    def to_dict(self) -> dict[str, Any]:
        """What `assurance sensitivity CASE --json` prints."""
        return {
            "study": "standard",
            **self.chain.to_dict(),
            "studies": {name: study.to_dict() for name, study in self.studies.items()},
            "skipped": dict(self.skipped),
            "warnings": list(self.warnings),
        }

    def tables(self) -> dict[str, Rows]:
        return {name: study.rows() for name, study in self.studies.items()} or {"standard": []}

    def __repr__(self) -> str:
        return f"<Standard study of {self.chain.name!r}>"


def standard_study(assessment: Assessment | SystemAssessment, *, claim: int | None = None) -> StandardStudy:
    """Which evidence and which judgements matter, and how wrong the judgements may be."""
    chain = chain_of(assessment, claim)
    if isinstance(assessment, SystemAssessment):
        names = ["tornado", "flips"]
    else:
        names = ["evidence", "unknowns", "diagnosis", "tornado", "flips", "uncertainty"]
        if not (assessment.standing.failures and assessment.evaluation):
            names.remove("diagnosis")
    options = {"diagnosis": {}, "uncertainty": {"claim": claim, "samples": _DRAWS}}
    studies, skipped = {}, {}
    for name in names:
        try:
            studies[name] = _PARTS[name](assessment, **options.get(name, {"claim": claim}))
        except InputError as error:
            skipped[name] = error.problems[0].cause
    return StandardStudy(chain, studies, skipped)


_PARTS: Mapping[str, Callable[..., Study]] = {
    "evidence": evidence_study,
    "unknowns": unknowns_study,
    "diagnosis": diagnosis,
    "tornado": tornado,
    "sweep": sweep,
    "morris": morris,
    "sobol": sobol,
    "uncertainty": uncertainty,
    "flips": flips,
    "cheapest": cheapest,
    "scenarios": compare_scenarios,
}
STUDIES: Mapping[str, Callable[..., Study | StandardStudy]] = {"standard": standard_study, **_PARTS}
_OF_A_SYSTEM = ("standard", "tornado", "flips", "sweep")


def sensitivity_study(
    assessment: Assessment | SystemAssessment, study: str = "standard", **options: Any
) -> Study | StandardStudy:
    """Find what a verdict depends on, as `assurance sensitivity CASE STUDY` does.

    Parameters
    ----------
    assessment : Assessment or SystemAssessment
        From `assess`. A system has the studies "standard", "tornado", "flips" and "sweep".
    study : str
        "evidence", "unknowns", "diagnosis", "tornado", "sweep", "morris", "sobol", "uncertainty", "flips",
        "cheapest" or "scenarios". The default, "standard", runs the quick ones that apply.
    **options
        Those of the command: `claim` (counted from 1), `samples`, `seed`, and the files `costs` and
        `scenarios`. `parameters` stands for `--vary`: a list of names, or for a sweep `{name: (low, high)}`.
        "morris", "sobol" and "uncertainty" also take any `concurrent.futures.Executor` as `executor`. They
        and "cheapest" take `progress`, a function that is called with the fraction done, from 0 to 1. An
        option that the study does not use is an error.

    Returns
    -------
    Study or StandardStudy
        A study has its `name`, `warnings`, `to_dict()` and `to_csv()`. The standard study has `warnings` and
        `to_dict()`, its parts by name in `studies`, and the reason for each part left out in `skipped`.

    Examples
    --------
    >>> from assurance import assess, example_path, load_case
    >>> from assurance.studies import sensitivity_study
    >>> assessment = assess(load_case(example_path("a320")))
    >>> study = sensitivity_study(assessment, "tornado", parameters=["doubt.argument"])
    >>> [row["parameter"] for row in study.to_dict()["rows"]]
    ['doubt.argument']
    """
    if study not in STUDIES:
        raise InputError.at("study", f"there is no study {study!r}", did_you_mean(study, STUDIES))
    if isinstance(assessment, SystemAssessment) and study not in _OF_A_SYSTEM:
        remedy = (
            f"Run it on the case of one of its items. A system has the studies {', '.join(_OF_A_SYSTEM)}."
        )
        raise InputError.at("study", f"the study {study!r} needs a single case, and this is a system", remedy)
    if isinstance(options.get("parameters"), str):
        options["parameters"] = [options["parameters"]]
    return STUDIES[study](assessment, **_checked(study, options))


def _checked(study: str, options: dict[str, Any]) -> dict[str, Any]:
    problems = Problems()
    known = dict(list(inspect.signature(STUDIES[study]).parameters.items())[1:])
    given = {key: value for key, value in options.items() if value is not None}
    for key, value in given.items():
        if key not in known:
            problems.add(key, f"the study {study!r} does not use it", did_you_mean(key, known))
        elif key in ("claim", "samples", "seed"):
            if isinstance(value, Real) and is_finite_number(value) and value % 1 == 0:
                given[key] = math.floor(value)
            else:
                problems.add(key, f"must be a whole number of ordinary size, but is {described(value)}")
    for key, parameter in known.items():
        if parameter.default is parameter.empty and key not in given:
            problems.add(key, f"the study {study!r} needs it")
    problems.raise_if_any()
    return given
