"""The result for a system, with its text and its JSON."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from assurance.assessment.credits import credits_block, hangs_on
from assurance.assessment.figures import SHORT_ON_NETWORK, Assessed
from assurance.assessment.system.credits import priced, risks_of
from assurance.assessment.system.remarks import item_id, remarks_of
from assurance.assessment.system.terms import Setup
from assurance.assessment.verdict import JudgedClaim, Verdict, verdict_of
from assurance.blocks import Block, Rows, Showable
from assurance.case.case import Case
from assurance.case.system import System
from assurance.display import count, down, one_minus, plural, some, stated, up, whole
from assurance.inference.claims import SurvivalClaim
from assurance.inference.series import Bound, Need, bounds, more_for_all, needs
from assurance.network.definition import ARGUMENT
from assurance.remarks import Remark, Remarked, RemarkKind

__all__ = ["SystemAssessment", "assess_system"]

_MOST_DEFEATERS = 12


def assess_system(system: System, assess_item: Callable[[Case], Assessed]) -> "SystemAssessment":
    return SystemAssessment(Setup(system, {name: assess_item(case) for name, case in system.cases.items()}))


@dataclass(frozen=True, repr=False, eq=False)
class SystemAssessment(Remarked, Showable):
    """Everything that follows from a system. `assess` makes one, and printing it gives the summary.

    Attributes
    ----------
    verdict, claims, remarks, defeaters, assumptions, warnings, credits, illustrative, horizon, unit
        As in an `Assessment`. A remark that an item brings has an id that starts with `item.NAME.`.
    worst_case
        The `risk` over the horizon, each item's part of it (`shares`), and the items whose failures are `counted`.
    items
        The leading assessment of each piece of software, by its first name.
    needs
        If a claim is not met: for each item, the `doubt` or the `more_demands` with which all claims would be.
    more_demands
        If a claim is not met: how many more demands on the whole function would meet them all, or None.
    system
        The system that was assessed.
    setup
        For the package's own use.

    Examples
    --------
    >>> import assurance
    >>> found = assurance.assess(assurance.load_case(assurance.example_path("pitch-control")))
    >>> found.verdict, found.to_frame("items")["item"].tolist()
    ('supported', ['sensor', 'left', 'right'])
    """

    setup: Setup

    @property
    def system(self) -> System:
        return self.setup.system

    @property
    def items(self) -> dict[str, Assessed]:
        return self.setup.found

    @property
    def horizon(self) -> float:
        return self.system.horizon

    @property
    def unit(self) -> str:
        return self.system.unit

    @property
    def doubt(self) -> float:
        """The sum of the items' doubts, and at most 1."""
        return self.setup.question(self.horizon).doubt

    @property
    def void(self) -> str:
        """Why the bound says nothing, or "" if it holds."""
        causes = []
        for item, assessment in self.items.items():
            for names, version in self.setup.versions(item).items():
                if not (why := version.standing.void):
                    continue
                if assessment.case.record.version not in names:
                    why = f"version {names[0]} is planned to fly, and {why}"
                causes.append(f"for {item}, {why}")
        if causes:
            return some(causes, 3, "; ")
        return "the items' doubts add up to 1 or more" * (self.doubt >= 1)

    @cached_property
    def worst_case(self) -> Bound:
        return bounds([self.setup.question(self.horizon)])[0]

    @cached_property
    def per_demand(self) -> float:
        return bounds([self.setup.question(1.0)])[0].risk

    @cached_property
    def _claimed(self) -> list[SurvivalClaim]:
        return [
            SurvivalClaim(each.survival or 0, each.over or self.horizon) for each in self.system.stated.claims
        ]

    def _judged(self, setup: Setup) -> tuple[JudgedClaim, ...]:
        (risks,) = risks_of([setup], [each.over for each in self._claimed])
        return tuple(JudgedClaim(each, each.text(self.unit), risks[each.over]) for each in self._claimed)

    @cached_property
    def claims(self) -> tuple[JudgedClaim, ...]:
        return self._judged(self.setup)

    @cached_property
    def caveats(self) -> tuple[Remark, ...]:
        """As for a case, a claim on judged values alone must hold on the whole network too."""
        raised = []
        if any(each.on_judged_values for each in self.items.values()):
            pairs = zip(self.claims, self._judged(replace(self.setup, leading=False)), strict=True)
            for number, (own, wider) in enumerate(pairs, start=1):
                if own.met and not wider.met:
                    text = (
                        f"On the items' whole networks, claim {number} is not met: it gets {wider.reached}."
                    )
                    raised.append(Remark("defeater", SHORT_ON_NETWORK, text, open=True, resolvable=False))
        return remarks_of(self.setup, raised)

    @cached_property
    def credits(self) -> tuple[Remark, ...]:
        return priced(self.setup, self._claimed, self.verdict == "supported")

    @property
    def remarks(self) -> tuple[Remark, ...]:
        return (*self.caveats, *self.credits)

    @property
    def illustrative(self) -> tuple[str, ...]:
        found = (
            f"{self.system.software[name]}: {value}"
            for name, each in self.setup.items.items()
            for value in each.leading.illustrative
        )
        borrowed = any(each.borrowed for each in self.setup.covered)
        return (*dict.fromkeys(found), *[f"doubt.{ARGUMENT}"] * borrowed)

    @property
    def verdict(self) -> Verdict:
        return verdict_of(
            bool(self.claims) and all(each.met for each in self.claims) and not self.open_defeaters
        )

    @property
    def files(self) -> tuple[Path, ...]:
        """Every file that the figures depend on."""
        theirs = (file for each in self.setup.items.values() for file in each.files)
        return tuple(dict.fromkeys([*self.system.files, *theirs]))

    @cached_property
    def needs(self) -> dict[str, Need]:
        found = [needs(self.setup.question(each.over), each.limit) for each in self._unmet]
        return {
            name: Need(
                _all(min, [each[name].doubt for each in found]), _all(max, [each[name][1] for each in found])
            )
            for name in self.items
            if found
        }

    @cached_property
    def more_demands(self) -> float | None:
        return _all(max, [more_for_all(self.setup.question(each.over), each.limit) for each in self._unmet])

    @property
    def _unmet(self) -> list[SurvivalClaim]:
        return [claim for claim, judged in zip(self._claimed, self.claims, strict=True) if not judged.met]

    @property
    def qualifiers(self) -> list[str]:
        """What must be read with the verdict's own word."""
        whose: dict[str, list[str]] = {}
        for name, each in self.items.items():
            own = each.elicited_only.qualifiers if each.on_judged_values else []
            for text in own + each.without_source:
                whose.setdefault(text, []).append(name)
        found = ["on illustrative parameters"] * bool(self.illustrative)
        found += [f"{text} for {some(names, 3)}" for text, names in whose.items()]
        raised = sum(each.source != "user" for each in self.resolutions) if self.verdict == "supported" else 0
        parts = [hangs_on(self.credits), plural(raised, "resolved defeater") * bool(raised)]
        return found + [f"hanging on {' and '.join(filter(None, parts))}"] * any(parts)

    @property
    def reasons(self) -> list[str]:
        """Why the verdict is what it is."""
        if self.verdict == "supported":
            return ["Every claim is met, and no defeater of the system or of an item is open."]
        found = [] if self.claims else ["The system states no claim, so there is nothing to support."]
        if missed := len(self._unmet):
            which = "the claim" if len(self.claims) == 1 else f"{missed} of {len(self.claims)} claims"
            found.append(f"The evidence falls short of {which}.")
        if blocking := len(self.open_defeaters):
            found.append(
                f"The verdict is blocked by {plural(blocking, 'open defeater')}, whatever the figures say."
            )
        return found

    @property
    def headline(self) -> str:
        if self.void:
            return f"The worst-case bound is void (survival 0): {self.void}."
        risk = self.worst_case.risk
        text = (
            f"At worst, the chance that software fails the function in the next {count(self.horizon)} {self.unit} "
            f"is {up(risk)} (survival {one_minus(risk)})"
        )
        suspected = [
            f"version {version} of {item} does not hold {fault.as_fault}"
            for item, assessment in self.items.items()
            for version in assessment.case.record.flying
            for fault in assessment.derivation.history.maybe_in(version)
        ]
        if suspected:
            text += f", supposing that {some(suspected, 2, ', that ')}"
        return f"{text}."

    @property
    def outlook_text(self) -> str:
        return (
            f"At worst, the risk is {up(self.doubt)} over the type's whole life, "
            f"and {up(self.per_demand)} per {self.unit.removesuffix('s')}."
        )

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
            "items": list(self._items()),
            "fails_if": self.system.to_dict()["fails_if"],
            "cut_sets": [list(each) for each in self.system.cut_sets],
            "more_demands": self.more_demands,
            "claims": [each.to_dict() for each in self.claims],
            "defeaters": [each.to_dict() for each in self.defeaters],
            "credits": [each.to_dict() for each in self.credits],
            "assumptions": [each.to_dict() for each in self.assumptions],
            "qualifiers": self.qualifiers,
            "illustrative": list(self.illustrative),
            "warnings": list(self.warnings),
            "warning_ids": [each.id for each in self.of_kind("warning")],
        }

    def _items(self) -> Iterator[dict[str, Any]]:
        for name, found in self.items.items():
            doubt, need = self.setup.terms[name].doubt, self.needs.get(name)
            yield {
                "item": name,
                "names": self.system.names_of(name),
                "name": found.case.name,
                "case": self.system.stated.item(name).case,
                "level": found.case.development.level if found.case.development else None,
                "version": found.case.record.version,
                "verdict": found.verdict,
                "p_nf": 1 - doubt,
                "doubt": doubt,
                "unit": found.unit,
                "demands": float(found.standing.demands),
                "failures": int(found.standing.failures),
                "share": self.setup.share(name),
                "future": self.horizon * self.setup.terms[name].rate,
                "counted": name in self.worst_case.counted,
                "risk_share": self.worst_case.shares[name],
                "needs": need and {"p_nf": need.doubt and 1 - need.doubt, **need._asdict()},
                "illustrative": bool(found.illustrative),
            }

    def tables(self) -> dict[str, Rows]:
        results = self.to_dict()
        return {name: results[name] for name in ("items", "claims", "defeaters", "credits", "assumptions")}

    def ranked(self) -> list[str]:
        """The items, the largest part of the risk first."""
        return sorted(self.items, key=lambda name: -round(self.worst_case.shares[name], 9))

    def risk_share(self, item: str) -> str:
        share = self.worst_case.shares[item]
        return f"{up(100 * share, 3 if share > 0.1 else 2)}%" if share >= 1e-3 else "under 0.1%"

    def items_block(self) -> Block:
        rows = []
        for name in self.ranked():
            found, share = self.items[name], self.setup.share(name)
            rows.append(
                (
                    " = ".join(self.system.names_of(name)),
                    one_minus(self.setup.terms[name].doubt),
                    f"{whole(found.standing.demands)} {found.unit}"
                    + f", {plural(int(found.standing.failures), 'failure')}" * bool(found.standing.failures),
                    "all" if share == 1 else stated(share),
                    self.risk_share(name) + " (doubt only)" * (name not in self.worst_case.counted),
                )
            )
        lines = [f"The function fails if this fails: {self.system.stated.fails_if}."]
        if len(self.worst_case.counted) < len(self.items):
            lines.append(
                "Doubt only: another channel stands for this item, but its doubt still weakens the bound."
            )
        return Block("Items", lines, ("Item", "p_nf", "Credited record", "Runs on", "Part of the risk"), rows)

    def needs_block(self) -> Block:
        rows = [
            (
                name,
                # A p_nf that is needed rounds up.
                one_minus(float(down(need.doubt))) if need.doubt else "none is enough",
                f"{up(need.more_demands)} {self.items[name].unit}"
                if need.more_demands
                else "none are enough",
            )
            for name in self.ranked()
            if any(need := self.needs[name])
        ]
        lines = ["Either change to one item is enough, with the others as they are."] * bool(rows)
        if rest := [name for name in self.ranked() if not any(self.needs[name])]:
            lines.append(f"No p_nf and no number of demands is enough for one of these alone: {some(rest)}.")
        lines.append(
            f"For all items together, {up(self.more_demands)} more {self.unit} without a failure are enough."
            if self.more_demands
            else "More demands on all items together are not enough."
        )
        return Block("What would meet the claims", lines, ("Item", "p_nf", "More demands passed"), rows)

    def grouped(self, kind: RemarkKind) -> list[tuple[str, bool]]:
        """The texts of one kind, each with whether it is open. One that several items bring is said once."""
        whose: dict[tuple[str, bool], list[str]] = {}
        for each in self.of_kind(kind):
            text = each.text + f" Resolved: {each.resolution}" * bool(each.resolution and not each.open)
            text += f" Evidence: {each.evidence}" * bool(each.evidence)
            named = [
                name
                for name in self.system.cases
                if text.startswith(f"{name}: ") and each.id.startswith(item_id(name, ""))
            ][:1]
            whose.setdefault((text.removeprefix(f"{named[0]}: ") if named else text, each.open), []).extend(
                named
            )
        return [
            (f"{some(names, 60)}: " * bool(names) + text, is_open) for (text, is_open), names in whose.items()
        ]

    def blocks(self) -> list[Block]:
        verdict, marks = self.verdict.replace("_", " ").upper(), "; ".join(self.qualifiers)
        lines = [*self.reasons, self.headline]
        lines += [f"A failure is: {failure}" for failure in [self.system.stated.failure] if failure]
        lines.append("Only software is covered: hardware, and the aircraft's fault trees, are not.")
        claims = [
            f"{'Met' if each.met else 'NOT MET'}: {each.text}. The {each.basis} gives {each.reached}."
            for each in self.claims
        ]
        blocking = [
            each.text
            + f" To resolve it, give its id: {each.resolve_with}."
            * (each.resolvable and each.source != "user")
            for each in sorted(self.open_defeaters, key=lambda each: bool(each.objective))
        ]
        if len(blocking) > _MOST_DEFEATERS + 1:
            blocking[_MOST_DEFEATERS:] = [
                f"... and {len(blocking) - _MOST_DEFEATERS} more; the report lists all"
            ]
        resolved = [f"{each.text.rstrip('.')}. Resolved: {each.resolution}" for each in self.resolutions]
        usual = {each.text for each in self.assumptions if each.source == "method"}
        blocks = [
            Block(f"{verdict}{f' ({marks})' * bool(marks)}: {self.system.name}", lines),
            Block("Claims", bullets=claims),
            Block("Open defeaters", bullets=blocking),
            Block("Resolved defeaters", bullets=resolved),
            credits_block(self.credits),
            self.items_block(),
            *([self.needs_block()] if self.needs else []),
            Block("Outlook", bullets=[self.outlook_text]),
            Block(
                "Assumptions",
                bullets=[
                    "OPEN: " * is_open + text
                    for text, is_open in self.grouped("assumption")
                    if text not in usual
                ],
            ),
            Block("Warnings", bullets=[text for text, _ in self.grouped("warning")]),
        ]
        return [each for each in blocks if each.lines or each.bullets]


def _all(strictest: Callable[[list[float]], float], values: list[float | None]) -> float | None:
    """What is enough for every claim."""
    known = [each for each in values if each is not None]
    return strictest(known) if known and len(known) == len(values) else None
