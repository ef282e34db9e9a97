"""A record of learning as blocks. The command, a notebook and the report's annex all show these."""

import math
from collections.abc import Iterator, Sequence

from assurance.blocks import Block
from assurance.display import count, down, plural, stated, up, whole
from assurance.network.learned import LearnedValue, LearningRecord, PastOutcome

__all__ = ["hardest_pulls", "learning_blocks"]

_SHOWN = 5
_HEADER = ("Before", "After", "5% to 95%", "From the data")


def hardest_pulls(record: LearningRecord) -> list[PastOutcome]:
    return sorted(record.projects, key=lambda each: -abs(math.log(max(each.pull, 1e-300))))


def learning_blocks(record: LearningRecord, in_full: bool = False) -> Iterator[Block]:
    """`in_full` gives every omission and every project a row."""
    faulty = sum(each.faults > 0 for each in record.projects)
    demands = whole(sum(each.demands for each in record.projects))
    totals = (
        f"Learned from {plural(len(record.projects), 'past project')} with {demands} {record.unit}. "
        f"{faulty} had a fault, and {plural(record.faults, 'fault')} showed in all."
    )
    first, *rest = filter(None, (record.disagreement, totals, _marks(record.values)))
    yield Block("", [first, *rest]) if in_full else Block(first, rest)
    yield Block(
        "The doubt (1 − p_nf) of a typical project",
        [
            "'From the data' is the share of the starting uncertainty that the past projects removed. The last column "
            "is the range with a vague prior in place of the starting model's."
        ],
        ("Level", *_HEADER, "Projects alone"),
        [
            (each.name, *_cells(each), f"{up(each.vague_low)} to {up(each.vague_high)}")
            for each in record.levels
        ],
    )
    yield _values(record, in_full)
    yield _pulls(record, in_full)
    yield Block("How well it predicts", [_scores(record)])
    yield Block("What would halve the range", [_more(record)])
    yield Block("What it takes to be true", bullets=list(_assumptions(record)))
    checks = record.checks
    yield Block(
        "The chains passed their checks",
        [
            f"R-hat is at most {up(checks.r_hat, 4)}, with at least {down(checks.effective_draws)} effective "
            f"draws. The Monte Carlo error of a value is at most {up(100 * checks.error, 2)}%. "
            f"The seed was {checks.seed}."
        ],
    )


def _marks(values: Sequence[LearnedValue]) -> str:
    if all(each.before == each.after for each in values):
        return "That changes no value of the starting model."
    if measured := sum(each.origin == "measured" for each in values):
        return (
            f"That is enough to mark {plural(measured, 'value')} as measured. The others keep their origin."
        )
    return "That is too little to mark any value as measured, so each keeps its origin."


def _cells(value: LearnedValue) -> tuple[str, ...]:
    share = f"{value.from_data:.0%}" if value.from_data else "under 5%"
    ends = f"{up(value.low)} to {up(value.high)}" if value.low < value.high else ""
    return up(value.before), up(value.after), ends, share


def _values(record: LearningRecord, in_full: bool) -> Block:
    omissions = [each for each in record.values if each.name.startswith("omission.")]
    hidden = [] if in_full else sorted(omissions, key=lambda each: -each.after)[3:]
    lines = ["For fault_size the figures are the mean pfd of a fault."]
    if not omissions:
        lines.append("The cost of omitting an objective is unchanged.")
    elif hidden:
        lines.append(f"The model file has {plural(len(hidden), 'more omission')}, with the same multiplier.")
    rows = [(each.name, *_cells(each), each.origin) for each in record.values if each not in hidden]
    return Block("The values", lines, ("Parameter", *_HEADER, "Origin"), rows)


def _pulls(record: LearningRecord, in_full: bool) -> Block:
    top = record.levels[0]
    line = (
        "'Pull' is the factor by which a project moves the doubt of its own level. The last column is the doubt of "
        f"level {top.name} without that project. With all of them it is {up(top.after)}."
    )
    rows = [
        (
            each.name,
            each.level,
            whole(each.demands),
            count(each.faults),
            f"{each.pull:.2f}",
            up(each.doubt_without),
        )
        for each in hardest_pulls(record)[: None if in_full else _SHOWN]
    ]
    header = ("Project", "Level", record.unit.capitalize(), "Faults", "Pull", "Without it")
    return Block("The projects that pull hardest", [line], header, rows)


def _scores(record: LearningRecord) -> str:
    scores = record.scores
    gain = scores.learned - scores.starting
    outcome = "Neither is clearly better."
    if abs(gain) > max(2 * scores.error, 1):
        outcome = f"The {'learned' if gain > 0 else 'starting'} model predicts better."
    return (
        f"With each project predicted from the others, the log score is {scores.learned:.1f}. The starting model's is "
        f"{scores.starting:.1f}, and higher is better. The difference is {gain:.1f} ± {scores.error:.1f}. {outcome}"
    )


def _more(record: LearningRecord) -> str:
    subject = f"the range of the doubt at level {record.levels[0].name}"
    projects = f"Probably no number of projects like these would halve {subject}."
    if record.more_projects:
        projects = f"Roughly {plural(record.more_projects, 'more project')} like these would halve {subject}."
    if record.more_demands:
        return f"{projects} Roughly {count(record.more_demands)} more {record.unit} on these projects would halve it."
    return f"{projects} More service of these projects alone would not, however long."


def _assumptions(record: LearningRecord) -> Iterator[str]:
    yield "No project was left out, and every fault that was found was reported."
    yield (
        f"A share of {up(record.too_small)} of faults were too small to show in any project's service. That share is "
        "the starting model's, and was not measured."
    )
    share = stated(record.unprobed)
    yield f"A share of {share} of faulty projects hold a fault that service cannot reveal ('unprobed')."
    for unit, rate in record.conversions.items():
        yield f"One of the {unit} is worth {stated(rate)} {record.unit}."
    yield from record.notes
