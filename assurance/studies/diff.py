"""What changed between two cases, and what each change did."""

from collections.abc import Sequence
from dataclasses import dataclass

from assurance.assessment import Assessment, assess
from assurance.assessment.verdict import Verdict
from assurance.blocks import Block, Showable
from assurance.case.case import Case
from assurance.display import one_minus, plural, up
from assurance.errors import InputError
from assurance.limits import DIFF
from assurance.studies.changes import changes_between

__all__ = ["Change", "Comparison", "Headline", "compare"]


@dataclass(frozen=True)
class Headline:
    p_nf: float
    doubt: float
    worst_case_risk: float
    verdict: Verdict

    @classmethod
    def of(cls, found: Assessment) -> "Headline":
        prior = found.standing.prior
        return cls(float(prior.p_nf), float(prior.doubt), float(found.worst_case.risk), found.verdict)

    def __str__(self) -> str:
        verdict = self.verdict.replace("_", " ")
        return f"p_nf {one_minus(self.doubt)}, worst-case risk {up(self.worst_case_risk)}, {verdict}"


@dataclass(frozen=True)
class Change:
    what: str
    old: str
    new: str
    alone: Headline | None
    """The old case with only this change. None if that would not be a valid case."""
    so_far: Headline | None
    """With this change and all those listed before it."""


@dataclass(frozen=True)
class Comparison(Showable):
    old: Headline
    new: Headline
    changes: tuple[Change, ...]
    illustrative: bool

    def blocks(self) -> Sequence[Block]:
        mark = " (on illustrative parameters)" if self.illustrative else ""
        blocks = [
            Block(
                f"{plural(len(self.changes), 'change')}{mark}",
                rows=[("Old:", str(self.old)), ("New:", str(self.new))],
            )
        ]
        verdict = self.old.verdict
        for change in self.changes:
            if change.alone == self.old:
                effect = "no effect on p_nf, the worst case or the verdict"
            else:
                effect = str(change.alone or "not a valid case")
            lines = [f"{change.old} → {change.new}", f"Alone: {effect}."]
            if change.so_far and change.so_far.verdict != verdict:
                verdict = change.so_far.verdict
                lines.append(
                    f"With the changes above, THE VERDICT TURNS to {verdict.replace('_', ' ')} here."
                )
            blocks.append(Block(change.what, lines))
        return blocks


def compare(old: Case, new: Case) -> Comparison:
    """List the changes between two cases, and what each does to the risk and the verdict.

    Parameters
    ----------
    old, new : Case
        The case before the changes, and after them.

    Returns
    -------
    Comparison
        Its `old` and `new` each have `p_nf`, `doubt`, `worst_case_risk` and `verdict`. Each of its `changes`
        has `what` changed and the `old` and `new` value as text. A change also has those four results `alone`
        (made to the old case by itself) and `so_far` (with the changes listed before it); either is None
        where that would not be a valid case. `illustrative` is true if either case rests on made-up
        parameters.

    Examples
    --------
    >>> from assurance import example_path, load_case
    >>> from assurance.studies import compare
    >>> case = load_case(example_path("a320"))
    >>> compare(case, case).changes
    ()
    >>> changes = compare(case, load_case(example_path("flight-control"))).changes
    >>> len(changes) > 0
    True
    """
    changes, running, found = [], old, changes_between(old, new)
    if old.development:
        DIFF.check(new.path, len(found) * len(old.development.network.model.objectives))
    for what, before, after, edit in found:
        running = edit(running)
        changes.append(Change(what, before, after, _outcome(edit(old)), _outcome(running)))
    first, last = assess(old), assess(new)
    illustrative = bool(first.illustrative or last.illustrative)
    return Comparison(Headline.of(first), Headline.of(last), tuple(changes), illustrative)


def _outcome(case: Case) -> Headline | None:
    try:
        return Headline.of(assess(case))
    except InputError:
        return None
