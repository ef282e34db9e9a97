"""The result for a system, with its text and its JSON."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NoReturn

from assurance.assessment.figures import Assessed
from assurance.assessment.judged import Judged
from assurance.assessment.rates import ShownRate, is_hours
from assurance.assessment.steps import Step
from assurance.assessment.summary import Summary, first_screen, the_rest
from assurance.assessment.system.steps import system_steps
from assurance.assessment.system.subject import SystemSubject
from assurance.assessment.system.terms import Setup
from assurance.blocks import Block, Rows, Showable
from assurance.case.case import Case
from assurance.case.system import System
from assurance.display import down, one_minus, plural, some, stated, up, whole
from assurance.errors import InputError
from assurance.inference.claims import SurvivalClaim
from assurance.inference.series import Bound, ItemNeed, bounds, more_for_all, needs
from assurance.network.definition import ARGUMENT
from assurance.remarks import RemarkKind

__all__ = ["SystemAssessment", "assess_system"]


def assess_system(system: System, assess_item: Callable[[Case], Assessed]) -> "SystemAssessment":
    subject = SystemSubject.of(
        Setup(system, {name: assess_item(case) for name, case in system.cases.items()})
    )
    return SystemAssessment(subject, subject.readings[-1])


@dataclass(frozen=True, repr=False, eq=False)
class SystemAssessment(Judged, Showable):
    """Everything that follows from a system. `assess` makes one, and printing it gives the full summary.

    Attributes
    ----------
    verdict, claims, margin, next_steps, remarks, defeaters, assumptions, warnings, credits, illustrative, horizon, unit
        As in an `Assessment`. A remark that an item brings has an id that starts with `item.NAME.`.
    worst_case
        The `risk` over the horizon, each item's part of it (`shares`), and the items whose failures are `counted`.
    rate
        As in an `Assessment`, for the whole function.
    items
        Each piece of software by its first name, with the assessment that gives its headline.
    needs
        If a claim is not met: for each item, the `doubt` or the `more_demands` with which all claims would be.
    more_demands
        If a claim is not met: how many more demands on the whole function would meet them all, or None.
    system
        The system that was assessed.
    subject, reading, setup
        For the package's own use.

    Examples
    --------
    >>> import assurance
    >>> result = assurance.assess(assurance.load_case(assurance.example_path("pitch-control")))
    >>> result.verdict, result.to_frame("items")["item"].tolist()
    ('supported', ['sensor', 'left', 'right'])
    """

    subject: SystemSubject

    @property
    def setup(self) -> Setup:
        return self.subject.setup_on(self.reading)

    @property
    def system(self) -> System:
        return self.setup.system

    @property
    def items(self) -> dict[str, Assessed]:
        return self.setup.assessments

    @property
    def doubt(self) -> float:
        """The sum of the items' doubts, and at most 1."""
        return self.setup.problem(self.horizon).doubt

    @property
    def void(self) -> str:
        """Why the bound says nothing, or "" if it holds."""
        causes = []
        for item, assessment in self.items.items():
            for names, version in self.setup.versions(item).items():
                why = version.standing.void
                if not why:
                    continue
                if assessment.case.record.version not in names:
                    why = f"version {names[0]} is planned to fly, and {why}"
                causes.append(f"for {item}, {why}")
        if causes:
            return some(causes, 3, "; ")
        return "the items' doubts add up to 1 or more" if self.doubt >= 1 else ""

    @cached_property
    def worst_case(self) -> Bound:
        return bounds([self.setup.problem(self.horizon)])[0]

    @cached_property
    def per_demand(self) -> float:
        return bounds([self.setup.problem(1.0)])[0].risk

    @property
    def risk(self) -> float:
        return self.worst_case.risk

    @property
    def illustrative(self) -> tuple[str, ...]:
        names = [
            f"{self.system.software[name]}: {value}"
            for name, each in self.setup.items.items()
            for value in each.leading.illustrative
        ]
        if any(each.borrowed for each in self.setup.covered):
            names.append(f"doubt.{ARGUMENT}")
        return tuple(dict.fromkeys(names))

    @property
    def files(self) -> tuple[Path, ...]:
        """Every file that the figures depend on."""
        item_files = (file for each in self.setup.items.values() for file in each.files)
        return tuple(dict.fromkeys([*self.system.files, *item_files]))

    @cached_property
    def needs(self) -> dict[str, ItemNeed]:
        by_claim = [needs(self.setup.problem(each.over), each.limit) for each in self._unmet]
        if not by_claim:
            return {}
        return {
            name: ItemNeed(
                _for_every_claim(min, [each[name].doubt for each in by_claim]),
                _for_every_claim(max, [each[name].more_demands for each in by_claim]),
            )
            for name in self.items
        }

    @cached_property
    def more_demands(self) -> float | None:
        by_claim = [more_for_all(self.setup.problem(each.over), each.limit) for each in self._unmet]
        return _for_every_claim(max, by_claim)

    @property
    def _unmet(self) -> list[SurvivalClaim]:
        return [
            claim for claim, judged in zip(self.subject.claims, self.claims, strict=True) if not judged.met
        ]

    @property
    def source_qualifiers(self) -> list[str]:
        items_by_qualifier: dict[str, list[str]] = {}
        for name, item in self.items.items():
            for qualifier in item.source_qualifiers:
                items_by_qualifier.setdefault(qualifier, []).append(name)
        return [f"{qualifier} for {some(names, 3)}" for qualifier, names in items_by_qualifier.items()]

    @property
    def suppositions(self) -> list[str]:
        return [
            f"version {version} of {name} does not hold {fault.as_fault}"
            for name, item in self.items.items()
            for version in item.case.record.flying
            for fault in item.derivation.history.maybe_in(version)
        ]

    @property
    def notes(self) -> list[str]:
        return ["Only software is covered: hardware, and the aircraft's fault trees, are not."]

    @cached_property
    def rate(self) -> ShownRate:
        rate = self.subject.rate(self.reading)
        return ShownRate(rate.per_demand, rate.per_demand if is_hours(self.unit) else None, rate.unprobed)

    @property
    def outlook_lines(self) -> list[str]:
        return [self.outlook_text]

    @property
    def outlook_text(self) -> str:
        text = f"At worst, the risk is {up(self.doubt)} over the type's whole life."
        text += f" From faults that service can reveal, the rate is at worst {self.rate.words(self.unit)}."
        if self.rate.unprobed:
            text += f" The chance that an item has one that it cannot is at worst {up(self.rate.unprobed)}."
        return text

    def pymc_model(self) -> NoReturn:
        """Refused, since a system has no joint prior. Use `items[NAME].pymc_model()`."""
        cause = "this is a system, which has no joint prior to sample"
        remedy = f"Use the model of one of its items, as in items[{next(iter(self.items))!r}].pymc_model()."
        raise InputError.at(self.system.path, cause, remedy)

    def __repr__(self) -> str:
        return f"<SystemAssessment of {self.system.name!r}: {self.verdict}>"

    def to_dict(self) -> dict[str, Any]:
        """What `assurance assess --json` prints, at full precision."""
        risk = self.worst_case.risk
        return {
            "name": self.system.name,
            "verdict": self.verdict,
            "failure": self.system.stated.failure or None,
            "unit": self.unit,
            "horizon": self.horizon,
            "prior": {"p_nf": 1 - self.doubt, "doubt": self.doubt},
            "worst_case": {"survival": 1 - risk, "risk": risk, "void": self.void or None},
            "outlook": {"schedule": None, "lifetime": self.doubt, "per_demand": self.per_demand},
            "rate": self.rate.to_dict(),
            "items": list(self._items()),
            "fails_if": self.system.to_dict()["fails_if"],
            "cut_sets": [list(each) for each in self.system.cut_sets],
            "more_demands": self.more_demands,
            "claims": [each.to_dict() for each in self.claims],
            "margin": self.margin,
            "next_steps": [each.to_dict() for each in self.next_steps],
            "defeaters": [each.to_dict() for each in self.defeaters],
            "credits": [each.to_dict() for each in self.credits],
            "assumptions": [each.to_dict() for each in self.assumptions],
            "qualifiers": self.qualifiers,
            "illustrative": list(self.illustrative),
            "warnings": list(self.warnings),
            "warning_ids": [each.id for each in self.of_kind("warning")],
        }

    def _items(self) -> Iterator[dict[str, Any]]:
        for name, item in self.items.items():
            doubt, need = self.setup.terms[name].doubt, self.needs.get(name)
            yield {
                "item": name,
                "names": self.system.names_of(name),
                "name": item.case.name,
                "case": self.system.stated.item(name).case,
                "level": item.case.development.level if item.case.development else None,
                "version": item.case.record.version,
                "verdict": item.verdict,
                "p_nf": 1 - doubt,
                "doubt": doubt,
                "unit": item.unit,
                "demands": float(item.standing.demands),
                "failures": int(item.standing.failures),
                "share": self.setup.share(name),
                "future": self.horizon * self.setup.terms[name].rate,
                "counted": name in self.worst_case.counted,
                "risk_share": self.worst_case.shares[name],
                "needs": _need_as_dict(need) if need else None,
                "illustrative": bool(item.illustrative),
            }

    def tables(self) -> dict[str, Rows]:
        results = self.to_dict()
        return {name: results[name] for name in ("items", "claims", "defeaters", "credits", "assumptions")}

    def grouped(self, kind: RemarkKind) -> list[tuple[str, bool]]:
        """The texts of one kind, each with whether it is open. One that several items bring is said once."""
        texts = []
        for remark in self.said_once(kind):
            text = remark.text
            if remark.resolution and not remark.open:
                text += f" Resolved: {remark.resolution}"
            if remark.evidence:
                text += f" Evidence: {remark.evidence}"
            texts.append((text, remark.open))
        return texts

    def ranked(self) -> list[str]:
        """The items, the largest part of the risk first."""
        return sorted(self.items, key=lambda name: -round(self.worst_case.shares[name], 9))

    def risk_share(self, item: str) -> str:
        share = self.worst_case.shares[item]
        return f"{up(100 * share, 3 if share > 0.1 else 2)}%" if share >= 1e-3 else "under 0.1%"

    def items_block(self) -> Block:
        rows = []
        for name in self.ranked():
            item, share = self.items[name], self.setup.share(name)
            record = f"{whole(item.standing.demands)} {item.unit}"
            if item.standing.failures:
                record += f", {plural(int(item.standing.failures), 'failure')}"
            part_of_risk = self.risk_share(name)
            if name not in self.worst_case.counted:
                part_of_risk += " (doubt only)"
            rows.append(
                (
                    " = ".join(self.system.names_of(name)),
                    one_minus(self.setup.terms[name].doubt),
                    record,
                    "all" if share == 1 else stated(share),
                    part_of_risk,
                )
            )
        lines = [f"The function fails if this fails: {self.system.stated.fails_if}."]
        if len(self.worst_case.counted) < len(self.items):
            lines.append(
                "Doubt only: another channel stands for this item, but its doubt still weakens the bound."
            )
        return Block("Items", lines, ("Item", "p_nf", "Credited record", "Runs on", "Part of the risk"), rows)

    def needs_block(self) -> Block:
        rows, rest = [], []
        for name in self.ranked():
            need = self.needs[name]
            if not (need.doubt or need.more_demands):
                rest.append(name)
                continue
            # A p_nf that is needed rounds up.
            p_nf = one_minus(float(down(need.doubt))) if need.doubt else "none is enough"
            demands = "none are enough"
            if need.more_demands:
                demands = f"{up(need.more_demands)} {self.items[name].unit}"
            rows.append((name, p_nf, demands))
        lines = []
        if rows:
            lines.append("Either change to one item is enough, with the others as they are.")
        if rest:
            lines.append(f"No p_nf and no number of demands is enough for one of these alone: {some(rest)}.")
        lines.append(
            f"For all items together, {up(self.more_demands)} more {self.unit} without a failure are enough."
            if self.more_demands
            else "More demands on all items together are not enough."
        )
        return Block("What would meet the claims", lines, ("Item", "p_nf", "More demands passed"), rows)

    @cached_property
    def next_steps(self) -> tuple[Step, ...]:
        illustrative = [name for name, item in self.items.items() if item.illustrative]
        return system_steps(self, self.more_demands, illustrative)

    def summary(self) -> Summary:
        """The first screen: what is claimed, whether it holds, how narrowly, and what to do next.

        Returns
        -------
        Summary
            It prints as `assurance assess` does. Printing the assessment itself adds the rest.
        """
        return Summary(tuple(self._first_screen()))

    def _first_screen(self) -> list[Block]:
        prior = f"Before tests and service, all items are fault-free with a chance of {one_minus(self.doubt)} or more."
        return first_screen(self, self.next_steps, prior)

    def blocks(self) -> list[Block]:
        figures = [self.items_block()]
        if self.needs:
            figures.append(self.needs_block())
        return [*self._first_screen(), *the_rest(self, figures)]


def _need_as_dict(need: ItemNeed) -> dict[str, float | None]:
    p_nf = 1 - need.doubt if need.doubt else need.doubt
    return {"p_nf": p_nf, "doubt": need.doubt, "more_demands": need.more_demands}


def _for_every_claim(strictest: Callable[[list[float]], float], values: list[float | None]) -> float | None:
    """The strictest of the claims' needs. None if there are no claims, or if nothing is enough for one of them."""
    known = [each for each in values if each is not None]
    return strictest(known) if known and len(known) == len(values) else None
