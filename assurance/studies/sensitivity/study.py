"""What all studies share: they show themselves, give their rows as JSON data or CSV, and can run in chunks."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, TypeVar

from assurance.blocks import Block, Rows, Showable, flat, plain
from assurance.display import up
from assurance.errors import InputError
from assurance.formats.tables.grid import Progress
from assurance.formats.tables.write import csv_text
from assurance.studies.sensitivity.outcomes import Outcome
from assurance.studies.sensitivity.subject_chain import SubjectChain

__all__ = [
    "CHUNK",
    "MOST_ROWS",
    "OUTCOME_HEADER",
    "Study",
    "check_sampling",
    "in_chunks",
    "merged",
    "outcome_cells",
    "warning_blocks",
]

MOST_ROWS = 8
"""How many rows of a ranking the text shows. JSON and CSV hold them all."""

OUTCOME_HEADER = ("Risk", "Claims", "Verdict")

CHUNK = 8192
"""Scenarios in one task."""
_IN_FLIGHT = 64

Task = TypeVar("Task")
Result = TypeVar("Result")


def outcome_cells(outcome: Outcome) -> tuple[str, str, str]:
    return up(outcome.risk), outcome.claims_text, outcome.verdict_text


def merged(record: object) -> dict[str, Any]:
    """Its fields, with those of its outcome beside them."""
    fields = plain(record)
    outcome: dict[str, Any] = fields.pop("outcome")
    return fields | outcome


def warning_blocks(warnings: Sequence[str]) -> list[Block]:
    return [Block("Warnings", bullets=warnings)] if warnings else []


@dataclass(frozen=True, eq=False, repr=False)
class Study(Showable):
    name: ClassVar[str]
    """Its name on the command line."""
    varies: ClassVar[Literal["evidence", "parameters", "plans"]]

    chain: SubjectChain
    notes: tuple[str, ...] = field(default=(), kw_only=True)
    """Warnings of this study's own."""
    says_today: bool = field(default=True, kw_only=True)
    """Whether its findings give today's risk. A report gives that once, for all studies."""

    def findings(self) -> list[Block]:
        """The blocks without the warnings."""
        raise NotImplementedError

    def rows(self) -> list[dict[str, Any]]:
        raise NotImplementedError

    def figures(self) -> dict[str, Any]:
        """What the JSON holds beside the rows."""
        return {}

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.chain.warnings, *map(str, self.notes))

    @property
    def studies(self) -> Mapping[str, "Study"]:
        """Itself by name, as the standard study gives its parts."""
        return {self.name: self}

    @property
    def today_text(self) -> str:
        return f"Risk is the {self.chain.label}, which is {up(self.chain.today.risk)} today."

    @property
    def today_lines(self) -> list[str]:
        return [self.today_text] if self.says_today else []

    def unmoved(self, outcomes: Iterable[Outcome]) -> list[str]:
        """A line to show in place of a ranking, if there are outcomes and they are all as today."""
        today, outcomes = self.chain.today, list(outcomes)
        same = (
            math.isclose(each.risk, today.risk, rel_tol=1e-10) and each.claims_hold == today.claims_hold
            for each in outcomes
        )
        return (
            ["None of these moves that risk, so there is nothing to rank."] if outcomes and all(same) else []
        )

    def blocks(self) -> Sequence[Block]:
        headline = [Block("The headline", [self.chain.headline])] if self.chain.headline else []
        return [*headline, *self.findings(), *warning_blocks(self.warnings)]

    def to_dict(self) -> dict[str, Any]:
        """What `assurance sensitivity CASE STUDY --json` prints."""
        return {
            "study": self.name,
            "varies": self.varies,
            **self.chain.to_dict(),
            **self.figures(),
            "rows": self.rows(),
            "warnings": list(self.warnings),
        }

    def tables(self) -> dict[str, Rows]:
        return {self.name: self.rows()}

    def to_csv(self) -> str:
        """The rows, at full precision. A study with none gives ""."""
        rows = [flat(row) for row in self.rows()]
        header = list(dict.fromkeys(key for row in rows for key in row))
        return csv_text(header, [[row.get(key) for key in header] for row in rows]) if rows else ""

    def __repr__(self) -> str:
        return f"<Study {self.name!r} of {self.chain.name!r}>"


def in_chunks(
    work: Callable[[Task], Result],
    tasks: Iterable[Task],
    total: int,
    executor: Executor | None,
    progress: Progress | None,
) -> Iterator[Result]:
    """`work` on each of `total` tasks, here or on any executor. `progress` is called with the share done.

    The chunks do not depend on who runs them, and come back in order, so neither does the result.
    """
    results = map(work, tasks) if executor is None else _submitted(work, tasks, executor)
    for done, result in enumerate(results, start=1):
        if progress:
            progress(done / total)
        yield result


def _submitted(work: Callable[[Task], Result], tasks: Iterable[Task], executor: Executor) -> Iterator[Result]:
    # `Executor.map` would build and queue every task at once.
    waiting: deque[Future[Result]] = deque()
    try:
        for task in tasks:
            waiting.append(executor.submit(work, task))
            if len(waiting) == _IN_FLIGHT:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        for future in waiting:
            future.cancel()


def check_sampling(samples: int, least: int, most: int, seed: int = 0) -> None:
    if not least <= samples <= most:
        raise InputError.at(
            "samples", f"must be from {least:,} to {most:,} for this study, but is {samples:,}"
        )
    if seed < 0:
        raise InputError.at("seed", f"must be 0 or more, but is {seed}")
