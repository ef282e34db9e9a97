"""What to do next about a case: first what blocks its verdict, and then what would make it stronger.

Each step is tried on a copy of the case that has had the steps before it, by the same judgement as the case itself.
"""

from collections.abc import Generator, Iterator, Sequence
from typing import TypeAlias

import numpy as np

from assurance.assessment.case_subject import CaseSubject
from assurance.assessment.figures import Assessed
from assurance.assessment.future.projection import projection_of
from assurance.assessment.future.retrofit import Withdrawal, retrofit
from assurance.assessment.steps import (
    Step,
    answer_defeaters,
    first_steps,
    lower_the_doubt,
    replace_illustrative,
    state_a_claim,
    when_supported,
)
from assurance.assessment.verdict import claims_met
from assurance.case.case import Case
from assurance.case.variants import with_flown, with_plan, with_states
from assurance.display import count, plural, some, up
from assurance.inference.claims import SurvivalClaim
from assurance.inference.period import Period
from assurance.network.inputs import OBJECTIVE_STATES
from assurance.remarks import Remark, remark_id

__all__ = ["case_steps"]

Tried: TypeAlias = Generator[Step, None, Assessed]
"""Gives its step if that applies, and returns the case as it would then be."""

_MOST_RANKED = 100
_MEETING = {"I": "satisfied_independently", "R": "satisfied", "-": "satisfied"}


def case_steps(today: Assessed) -> tuple[Step, ...]:
    return first_steps(_steps(today.leading))


def _steps(today: Assessed) -> Iterator[Step]:
    yield from state_a_claim(today)
    yield from _fix(today)
    then = yield from _withdraw(today)
    then = yield from _close_gaps(then)
    yield from answer_defeaters(_other_defeaters(then), _other_defeaters(then) < today.subject.open_defeaters)
    if not _missed(then):
        yield from _before_the_plan(then)
    elif not (then.derivation.history.held_by(then.case.record.version) and _needs_the_worst_case(then)):
        yield from _meet_the_claims(then)
    yield from _ask_experts(today)
    if today.verdict == "supported":
        yield from _next_period(today)
    yield from when_supported(today)


def _judged(before: Assessed, case: Case) -> Assessed:
    return before.judge(case).leading


def _outcome(then: Assessed) -> str:
    """To follow a step that changes the case."""
    risk = "The worst case is then still void" if then.void else f"The risk is then {up(then.risk)}"
    if then.verdict == "supported":
        return (
            f"{risk}, and the case is supported{' on illustrative parameters' if then.illustrative else ''}."
        )
    if missed := [str(number) for number in _missed(then)]:
        which = f"claim {missed[0]} is" if len(missed) == 1 else f"claims {some(missed, 3)} are"
        return f"{risk}, but {which} not met."
    return f"{risk}, but the case is still not supported."


def _missed(judged: Assessed) -> list[int]:
    """The claims that fail on any reading, counted from 1."""
    met = claims_met(judged.subject.claims, np.array(list(judged.subject.claim_risks.values())))
    return [int(place) + 1 for place in np.flatnonzero(~met.all(axis=0))]


def _needs_the_worst_case(judged: Assessed) -> bool:
    return any(not each.met and not each.claim.judged_on.assumes_size for each in judged.claims)


def _closed_by_a_fix(judged: Assessed, defeater: Remark) -> bool:
    return bool(judged.standing.void) and defeater.id.startswith(("unfixed-fault", "unfixed-failure"))


def _other_defeaters(judged: Assessed) -> int:
    """The open defeaters that no other step closes. That a claim fails on one reading is not among them."""
    return sum(
        each.kind == "defeater" and each.open and not (each.objective or _closed_by_a_fix(judged, each))
        for each in judged.subject.remarks
    )


def _fix(today: Assessed) -> Iterator[Step]:
    held = today.derivation.history.held_by(today.case.record.version)
    blocks = any(_closed_by_a_fix(today, each) for each in today.open_defeaters)
    if held and (blocks or (today.void and _needs_the_worst_case(today))):
        faults = "the cause of each failure"
        if all(each.listed for each in held):
            faults = some([each.as_fault for each in held], 3)
        action = f"Fix {faults} in a new version, and record the fix under 'faults'."
        effect = "Until then the worst case is void, and no number of demands changes that."
        yield Step("fix-fault", action, effect, "assurance assess CASE --full")


def _withdrawals(today: Assessed) -> Sequence[Withdrawal]:
    """Those of the retrofit. Under `scope: version`, the planned versions whose faults block the verdict."""
    record, history = today.case.record, today.derivation.history
    if record.whole_fleet:
        plan = retrofit(today.derivation)
        return plan.withdrawals if plan else ()
    if history.held_by(record.version) or history.maybe_in(record.version):
        return ()
    blocking = {each.rule for each in today.open_defeaters}
    return [
        Withdrawal(name, record.schedule.labels[0], record.version, demands, "")
        for name, demands in record.schedule.totals.items()
        if remark_id("faulty-version-planned", name) in blocking
    ]


def _withdraw(today: Assessed) -> Tried:
    if today.verdict == "supported" and not today.outlook.first_over_limit:
        return today
    if not (withdrawals := _withdrawals(today)):
        return today
    schedule = today.case.record.schedule
    for each in withdrawals:
        schedule = schedule.replacing([each.version], each.replaced_by, schedule.labels.index(each.before))
    then = _judged(today, with_plan(today.case, schedule))

    versions = list(dict.fromkeys(each.version for each in withdrawals))
    successors = some(list(dict.fromkeys(each.replaced_by for each in withdrawals)), 2, " or ")
    first, *later = dict.fromkeys(each.before for each in withdrawals)
    when = f"in turn from period {first} on" if later else f"before period {first}"
    noun = "version" if len(versions) == 1 else "versions"
    action = f"Withdraw {noun} {some(versions, 4)} {when}, and fly version {successors} instead."
    effect = _outcome(then)
    if today.outlook.first_over_limit and not then.outlook.first_over_limit:
        effect += " No planned period then breaks a claim."
    yield Step("withdraw", action, effect, "assurance plan CASE")
    return then


def _close_gaps(before: Assessed) -> Tried:
    if not (gaps := before.gaps):
        return before
    built = before.built
    columns = {name: built.network.inputs.column[name] for name in built.requirements if name in gaps}
    closed = {name: OBJECTIVE_STATES.index(_MEETING[built.requirements[name]]) for name in columns}
    all_closed = built.states.copy()
    all_closed[list(columns.values())] = list(closed.values())
    then = _judged(before, with_states(before.case, all_closed))

    names = list(columns)
    action = "Close the gap" if len(names) == 1 else f"Close the {len(names):,} gaps"
    action += " in the objectives"
    if 1 < len(names) <= _MOST_RANKED:
        one_closed = np.tile(built.states, (len(names), 1))
        one_closed[np.arange(len(names)), list(columns.values())] = list(closed.values())
        doubts = before.subject.whole.prior.varied(one_closed, {}).prior.doubt
        names = [names[place] for place in np.argsort(doubts, kind="stable")]
        action += ", the largest first"
    action += f": {some(names, 4)}."
    yield Step("close-gaps", action, _outcome(then), "assurance sensitivity CASE evidence")
    return then


def _demands_needed(subject: CaseSubject) -> float | None:
    """For every claim, on every reading. None if no number is enough."""
    needs = [
        projection_of(subject.derivation(reading).in_scope, claim.basis).demands_needed(claim).value
        for reading in subject.readings
        for claim in subject.claims
    ]
    known = [each for each in needs if each is not None]
    return max(known) if len(known) == len(needs) else None


def _meet_the_claims(before: Assessed) -> Iterator[Step]:
    margin = before.subject.margin
    assert margin
    if more := _demands_needed(before.subject):
        action = (
            f"Pass {up(more)} more {before.unit} without a failure, in service or in equally demanding tests."
        )
        effect = "Every claim is then met."
        if margin.factor is not None:
            effect += f" A doubt {margin.times} times as large would do the same."
        yield Step("pass-demands", action, effect, "assurance plan CASE")
    elif margin.factor is not None:
        study = "evidence" if before.case.development else "flips"
        yield lower_the_doubt(margin.claim, margin.times, f"assurance sensitivity CASE {study}")
    else:
        action = f"Change the software or the plan, or weaken claim {margin.claim}."
        effect = "Neither more demands alone nor a lower doubt alone would meet it."
        yield Step("change-claim", action, effect, "assurance plan CASE")


def _planned(judged: Assessed) -> list[Period]:
    record = judged.case.record
    if not any(each.planned and each.exposure for each in record.periods):
        return []
    if record.whole_fleet:
        return record.schedule.periods
    return [
        each for each in record.periods if each.planned and each.exposure and each.version == record.version
    ]


def _before_the_plan(before: Assessed) -> Iterator[Step]:
    """If a planned period would break a claim that holds today."""
    breach, record = before.outlook.first_over_limit, before.case.record
    if breach is None or not (record.whole_fleet or breach.version == record.version):
        return
    claim = before.subject.claims[breach.claim - 1]
    assert isinstance(claim, SurvivalClaim)
    future = projection_of(before.derivation.in_scope, claim.basis)
    if more := future.demands_before(_planned(before), claim.survival).value:
        action = (
            f"Pass {up(more)} more {before.unit} in tests first, or plan fewer for period {breach.period}."
        )
        effect = f"Each planned period then stays within claim {breach.claim}, if those before it pass."
        yield Step("keep-to-plan", action, effect, "assurance plan CASE")
    else:
        action = f"Plan fewer {before.unit} for period {breach.period}."
        effect = f"As planned it breaks claim {breach.claim}, and no number of tests changes that."
        yield Step("keep-to-plan", action, effect, "assurance plan CASE")


def _ask_experts(today: Assessed) -> Iterator[Step]:
    elicited_only = today.elicited_only
    if not (today.illustrative and (questions := elicited_only.unanswered)):
        yield from replace_illustrative(
            today, "of the case and its model" if today.case.development else "of the case"
        )
        return
    action = f"Have experts answer {plural(len(questions), 'question')} about the model."
    effect = "The verdict then rests on no illustrative value, and may move either way."
    if len(elicited_only.missing) > len(questions):
        effect = "The verdict then rests on no illustrative value of the model, and may move either way."
    yield Step("answer-questions", action, effect, "assurance elicit questions --case CASE -o questions.xlsx")


def _next_period(today: Assessed) -> Iterator[Step]:
    planned, record, before = _planned(today), today.case.record, today.subject.margin
    if not (planned and before and before.factor) or today.outlook.first_over_limit:
        return
    first = planned[0]
    flown = record.schedule.labels[: record.schedule.labels.index(first.label) + 1]
    if not (margin := _judged(today, with_flown(today.case, flown)).subject.margin) or not margin.factor:
        return
    if margin.times == before.times:
        return
    action = f"Fly the {count(first.exposure)} {today.unit} planned for {first.label}."
    horizon = "" if len(planned) > 1 else ", over the same horizon"
    yield Step(
        "fly-period",
        action,
        f"If none fails, the margin becomes {margin.times}{horizon}.",
        "assurance plan CASE",
    )
