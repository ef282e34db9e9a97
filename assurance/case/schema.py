"""The keys of a case file."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, field_validator, model_validator

from assurance.case.distributions import GivenDistribution
from assurance.case.document_control import DocumentControl
from assurance.case.fault_size import ContinuousSize, StatedDistribution, StatedLognormal, check_one_size
from assurance.case.faults import StatedFault, reason_or_blank
from assurance.case.methods import Methods
from assurance.case.own_network import OwnNetwork
from assurance.case.problem_reports import FaultsSource
from assurance.case.service_history import StatedServiceHistory
from assurance.case.sources import FleetSource, ObjectivesSource, TableSource, TestsSource
from assurance.case.uncertainty import RigFactor, Uncertainty
from assurance.inference.bases import BASES, WORST_CASE, Basis
from assurance.network.definition import Requirement
from assurance.network.parameters import StatedBands
from assurance.remarks import Remark, RemarkKind, remark_id
from assurance.schema import (
    Count,
    Demands,
    Flag,
    Flaw,
    FormatOne,
    OpenProbability,
    Positive,
    Probability,
    Shape,
    Strict,
    Text,
    check_failures,
)

__all__ = [
    "Campaign",
    "CaseFile",
    "Sources",
    "StatedClaim",
    "StatedPrior",
    "StatedRemark",
    "StatedRequirement",
    "StatedState",
    "StatedValue",
    "change_name",
    "remark_flaws",
]


def change_name(version: str) -> str:
    """What a study calls the `no_new_fault` that a case states for a version."""
    return f"no_new_fault.{version}"


class StatedValue(Strict):
    """A chance that the case states itself, with its origin."""

    value: Probability
    source: Text = ""
    """Where it comes from."""
    illustrative: Flag = False
    """Marks it as made up, in every output."""


def _number_or_mapping(value: Any) -> str:
    return "<Mapping>" if isinstance(value, dict | Strict) else "<Number>"


Chance = Annotated[
    Annotated[Probability, Tag("<Number>")] | Annotated[StatedValue, Tag("<Mapping>")],
    Discriminator(_number_or_mapping),
]
ChanceOrModel = Annotated[
    Annotated[Literal["model"], Tag("<Word>")]
    | Annotated[Probability, Tag("<Number>")]
    | Annotated[StatedValue, Tag("<Mapping>")],
    Discriminator(
        lambda value: "<Word>" if isinstance(value, str) and value == "model" else _number_or_mapping(value)
    ),
]


if TYPE_CHECKING:
    BasisName = str
else:
    BasisName = Literal[tuple(BASES)]


class StatedPrior(Strict):
    p_nf: Probability
    """The probability that the software is fault-free."""
    beta: tuple[Shape, Shape] | None = None
    """α and β of the pfd if it is faulty."""
    bands: StatedBands | None = None
    """Instead of `beta`: ranges for that pfd, each with its chance."""
    lognormal: StatedLognormal | None = None
    """Instead of `beta`: that pfd as a lognormal."""
    distribution: StatedDistribution | None = None
    """Instead of `beta`, and from Python only: that pfd as a SciPy or PyMC distribution."""
    source: Text = ""
    """Where these figures come from."""
    illustrative: Flag = False
    """Marks the figures as made up, in every output."""

    @field_validator("p_nf")
    @classmethod
    def _uncertain(cls, p_nf: float) -> float:
        if p_nf == 1:
            raise ValueError("must be below 1, since no evidence gives certainty")
        return p_nf

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        check_one_size(self, "beta", "bands")
        return self

    @property
    def continuous(self) -> ContinuousSize | None:
        return self.lognormal or self.distribution


class Campaign(Strict):
    """Tests drawn from the operational profile. Requirements-based tests do not belong here."""

    name: Text = ""
    demands: Demands
    failures: Count
    version: Text = ""
    """The version tested; the first one if left out."""
    unit: Text = ""
    """If it is not the case's unit; see `conversions`."""
    factor: RigFactor = 1.0
    """The pfd in these tests divided by the pfd in service. Below 1, the tests are gentler than service."""

    may_be_blank = ("factor",)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        check_failures(self.failures, self.demands)
        return self


class StatedClaim(Strict):
    """One of: `survival` (with `over`, or over the horizon), `pfd` with `confidence`, or `rate` (with `unless`)."""

    survival: OpenProbability | None = None
    over: Demands | None = None
    pfd: OpenProbability | None = None
    confidence: OpenProbability | None = None
    rate: OpenProbability | None = None
    """The most that the chance of failing on any one demand may be, from faults that service can reveal."""
    unless: Annotated[Probability, Field(lt=1)] | None = None
    """With `rate`: the most that the chance of a fault which service cannot reveal may be. 0 if left out."""
    basis: BasisName | None = None
    """The worst case if left out, or the case's `belief` where that bound is void."""
    reason: Text = ""
    """Why this is the claim to meet, such as the safety requirement that it comes from."""

    may_be_blank = ("basis",)

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        given = {key for key in self.model_fields_set if key not in ("basis", "reason")}
        if blank := [key for key in sorted(given) if getattr(self, key) is None]:
            raise ValueError(f"{blank[0]!r} is blank. Write a number")
        kinds = ({"survival"}, {"survival", "over"}, {"pfd", "confidence"}, {"rate"}, {"rate", "unless"})
        if given not in kinds:
            raise ValueError("a claim is either {survival, over} or {pfd, confidence} or {rate, unless}")
        if self.over == 0:
            raise ValueError("'over' must be above 0")
        if self.rate:
            if self.judged_on is not WORST_CASE:
                raise ValueError("a claim about the rate is judged on the worst case only. Remove 'basis'")
        elif (self.survival or self.confidence or 0) < 1e-12:
            # 1 − probability would round to 1, and even a void bound would meet the claim.
            raise ValueError("the probability that it claims must be at least 1e-12")
        if self.judged_on.risk is None and self.pfd is None:
            raise ValueError(f"only a claim about the pfd can rest on {self.basis!r}")
        return self

    @property
    def judged_on(self) -> Basis:
        """The basis that it states, or else the worst case."""
        return BASES[self.basis] if self.basis else WORST_CASE


class StatedBelief(Strict):
    """A belief that outlives a failure: P(pfd ≤ goal) = confidence, and the pfd is at least `floor`."""

    goal: OpenProbability
    confidence: OpenProbability
    floor: OpenProbability

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.floor > self.goal:
            raise ValueError("'floor' must not be above 'goal'")
        return self


class StatedVersion(Strict):
    parent: Text = Field("", alias="from")
    """The version that this one was made from. If left out, the version before it in service."""
    prior: StatedPrior | None = None
    """For a version other than the one assessed, if it does not share the case's prior."""
    carry_over: Probability = 0.0
    """The share of the previous version's demands since its last failure that counts for this one."""
    no_new_fault: ChanceOrModel | None = None
    """The chance that the change which made this version brought no new fault. The old code keeps its record."""
    fresh_start: Text = ""
    """Why this version takes the case's prior in full, though the version before it started lower."""

    may_be_blank = ("carry_over", "no_new_fault")

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.carry_over and self.no_new_fault is not None:
            raise ValueError("'carry_over' and 'no_new_fault' would each count the old record. Keep one")
        if self.fresh_start and self.no_new_fault is not None:
            raise ValueError(
                "'fresh_start' leaves the old code behind, and 'no_new_fault' keeps it. Keep one"
            )
        return self

    @field_validator("fresh_start")
    @classmethod
    def _a_reason(cls, text: str) -> str:
        return reason_or_blank(text)

    @property
    def inherits(self) -> bool:
        """Whether it takes demands from the version before it."""
        return bool(self.carry_over) or self.no_new_fault is not None


_NO_KEYS = StatedVersion.model_construct()


class StatedState(Strict):
    """The state of an indicator: alone, or with the evidence for it."""

    state: Text | None = None
    evidence: Text = ""
    chances: dict[Text, Probability] | None = None
    """Instead of `state`, if that is not known for sure: the chance of each state. One that is left out has none."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.state is None) == (self.chances is None):
            raise ValueError("state either its 'state', or the 'chances' of its states")
        if self.chances is not None and abs(sum(self.chances.values()) - 1) > 1e-6:
            raise ValueError(f"the chances must sum to 1, but sum to {sum(self.chances.values()):.9g}")
        return self


class StatedRequirement(Strict):
    """What a level requires of an objective: a letter alone, or with the reason for it."""

    mark: Requirement
    reason: Text = ""


def _word_or_mapping(value: Any) -> str:
    return "<Mapping>" if isinstance(value, dict | Strict) else "<Word>"


State = Annotated[
    Annotated[Text, Tag("<Word>")] | Annotated[StatedState, Tag("<Mapping>")], Discriminator(_word_or_mapping)
]
Mark = Annotated[
    Annotated[Requirement, Tag("<Word>")] | Annotated[StatedRequirement, Tag("<Mapping>")],
    Discriminator(_word_or_mapping),
]


class StatedRemark(Strict):
    """An assumption or a defeater of the user's own, or the resolution of a defeater that the tool raises."""

    id: Text = ""
    """That of a defeater which the tool raises, as the summary prints it; or a name for your own remark."""
    text: Text = ""
    status: Literal["open", "resolved"] = "open"
    resolution: Text = ""
    evidence: Text = ""

    may_be_blank = ("status",)

    @model_validator(mode="after")
    def _explained(self) -> Self:
        if not (self.text.strip() or self.id):
            raise ValueError("it needs a 'text', or the 'id' of a defeater that the tool raises")
        if self.status == "resolved" and not self.resolution.strip():
            raise ValueError("it is marked resolved, so say how under 'resolution'")
        return self

    def remark(self, kind: RemarkKind) -> Remark:
        name = self.id or remark_id(f"own-{kind}", *self.text.casefold().split()[:6])
        return Remark(
            kind, name, self.text, "user", "", self.status == "open", self.resolution, self.evidence
        )


def _campaigns_or_file(value: Any) -> str:
    return "<Campaign>" if isinstance(value, list | tuple) else "<TestsSource>"


def remark_flaws(
    assumptions: tuple[StatedRemark, ...], defeaters: tuple[StatedRemark, ...]
) -> Iterator[Flaw]:
    for index, remark in enumerate(assumptions):
        if not remark.text.strip():
            yield Flaw(("assumptions", index), "an assumption needs a 'text'")
    names = [each.id for each in defeaters]
    for index, name in enumerate(names):
        if name and name in names[:index]:
            yield Flaw(("defeaters", index, "id"), f"{name!r} is repeated", "Keep one.")


class Sources(Strict):
    """The keys that name other files. They can be read even when the rest of a case is wrong."""

    model: Text | None = None
    """A model file, or a model that comes with the package: do178c (the default) or do332."""
    objectives: ObjectivesSource | None = None
    fleet: FleetSource | None = None
    tests: Annotated[
        Annotated[tuple[Campaign, ...], Tag("<Campaign>")] | Annotated[TestsSource, Tag("<TestsSource>")],
        Discriminator(_campaigns_or_file),
    ] = ()

    @model_validator(mode="before")
    @classmethod
    def _without_empty_sections(cls, content: Any) -> Any:
        """A key whose entries are all commented out is as good as absent."""
        if not isinstance(content, dict):
            return content
        return {
            key: value for key, value in content.items() if value is not None or key not in cls.model_fields
        }


class CaseFile(Sources):
    format: FormatOne
    name: Text = ""
    description: Text = ""
    failure: Text = ""
    """What counts as a failure."""
    fleet_life: Annotated[Demands, Field(gt=0)] | None = None
    """The demands in the fleet's whole life, for the experts' questions. All recorded and planned if left out."""
    document: DocumentControl = Field(default_factory=DocumentControl.model_construct)
    """The report's number, revision and applicant, and who prepared, checked and approved it."""

    level: Text | None = None
    """Decides which gaps are reported. It never changes p_nf."""
    required: dict[Text, Mark] = Field(default_factory=dict)
    """Corrections to what the level requires: I with independence, R required, - not required."""
    process: dict[Text, State] = Field(default_factory=dict)
    difficulty: dict[Text, State] = Field(default_factory=dict)
    absent: tuple[Text, ...] = ()
    """Features that the software does not have."""
    prior: StatedPrior | None = None
    """Instead of level and objectives."""
    network: OwnNetwork | None = None
    """Instead of level and objectives: a prior from your own Bayesian network."""

    unit: Text = ""
    """What a demand is, in the plural. The fleet file's unit if left out."""
    conversions: dict[Text, Positive] = Field(default_factory=dict)
    """For each other unit, how many of the case's units one of them is worth."""
    scope: Literal["version", "fleet"] = "version"
    """Whether the claims are about the version assessed, or about every version that is planned to fly."""
    version: Text | None = None
    """The version assessed. If left out, that of the next planned period, or else the newest."""
    versions: dict[Text, StatedVersion] = Field(default_factory=dict)
    faults: Annotated[
        Annotated[tuple[StatedFault, ...], Tag("<StatedFault>")]
        | Annotated[FaultsSource, Tag("<FaultsSource>")],
        Discriminator(lambda value: "<StatedFault>" if isinstance(value, list | tuple) else "<FaultsSource>"),
    ] = ()
    """Faults found after verification ended, as a list or as a table of problem reports."""
    service_history: StatedServiceHistory = Field(default_factory=StatedServiceHistory.model_construct)
    """How alike past and future use are, and how complete the reporting is, each with its evidence."""
    another_fault: Chance | None = None
    """The chance that a fault is left after one was found in the first flights and fixed. The model's if left out."""
    unprobed: ChanceOrModel | None = None
    """The share of the doubt that no past demand could probe. 0 if left out, unless the model has a value."""
    horizon: Annotated[Demands, Field(gt=0)] | None = None
    """Demands to come. The next planned period if left out."""
    claims: tuple[StatedClaim, ...] = ()
    belief: StatedBelief | None = None
    assumptions: tuple[StatedRemark, ...] = ()
    defeaters: tuple[StatedRemark, ...] = ()
    """An open one blocks the verdict."""
    methods: Methods = Field(default_factory=Methods.model_construct)
    uncertainty: Uncertainty = Field(default_factory=Uncertainty.model_construct)

    may_be_blank = ("process", "difficulty")

    def tables(self) -> list[TableSource]:
        squeeze, fleet = self.methods.squeeze_play, self.fleet
        named = (
            self.objectives,
            self.tests,
            self.faults,
            fleet,
            fleet and fleet.events,
            self.methods.profile,
            squeeze and squeeze.counts,
        )
        return [each for each in named if isinstance(each, TableSource)]

    def version_of(self, name: str) -> StatedVersion:
        return self.versions.get(name) or _NO_KEYS

    def size_of(self, version: str) -> ContinuousSize | None:
        """The pfd if this version is faulty, if the case states it as a continuous distribution."""
        prior = self.version_of(version).prior or self.prior or self.network
        return prior.continuous if prior else None

    def distributions(self) -> list[GivenDistribution]:
        """Those that were given from Python."""
        priors = (self.prior, self.network, *(each.prior for each in self.versions.values()))
        return [each.distribution for each in priors if each and each.distribution]

    def values(self) -> dict[str, StatedValue]:
        """The numbers of the service history that the case states itself, by the names that studies give them."""
        given = {"another_fault": self.another_fault, "unprobed": self.unprobed}
        given |= {change_name(name): each.no_new_fault for name, each in self.versions.items()}
        return {
            name: each if isinstance(each, StatedValue) else StatedValue.model_construct(value=each)
            for name, each in given.items()
            if each is not None and each != "model"
        }

    def rules_out(self, version: str) -> bool:
        """Whether the change that made this version is stated to have brought no fault."""
        given = self.version_of(version).no_new_fault
        return (given.value if isinstance(given, StatedValue) else given) == 1

    def flaws(self) -> Iterator[Flaw]:
        sources = [key for key in ("level", "prior", "network") if getattr(self, key) is not None]
        if not sources:
            yield Flaw((), "nothing gives a prior", "State 'level' and 'objectives', or a 'prior'.")
        for key in sources[1:]:
            yield Flaw((key,), f"cannot stand beside {sources[0]!r}, since each gives a prior", "Keep one.")
        if sources and self.level is None:
            for key in ("objectives", "model", "required", "process", "difficulty", "absent"):
                if getattr(self, key):
                    yield Flaw((key,), f"would be ignored beside {sources[0]!r}", "Remove one of them.")
        for index, claim in enumerate(self.claims):
            if claim.judged_on.needs_belief and self.belief is None:
                yield Flaw(("claims", index, "basis"), "the case states no 'belief'")
            if claim.judged_on.needs_bands and (given := self.prior or self.network) and given.beta:
                remedy = (
                    "State 'bands' in place of 'beta'."
                    if self.prior
                    else "Name a 'pfd' node in place of 'beta'."
                )
                yield Flaw(("claims", index, "basis"), "the prior has no bands", remedy)
        yield from remark_flaws(self.assumptions, self.defeaters)
        if isinstance(self.tests, tuple):
            seen: Counter[tuple[str, str]] = Counter()
            for index, each in enumerate(self.tests):
                key_of = (each.name.strip().casefold() or repr(each), each.version)
                seen[key_of] += 1
                if seen[key_of] > 1:
                    remedy = "Remove it, or give it a name of its own if it is another campaign."
                    yield Flaw(("tests", index), "this campaign is repeated, and would count twice", remedy)
