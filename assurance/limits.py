"""The largest job of each kind whose cost grows faster than its size. A larger one is refused before it starts."""

from typing import NamedTuple

from assurance.errors import InputError

__all__ = [
    "CHANGED_VERSIONS",
    "CONVERSIONS",
    "DIFF",
    "EVIDENCE_WITH_RANGES",
    "EXPERTS",
    "EXPERTS_WITH_RANGES",
    "MORRIS",
    "ONE_AT_A_TIME",
    "SOBOL",
    "Limit",
]


class Limit(NamedTuple):
    most: int
    counted: str
    remedy: str

    def check(self, place: object, size: int) -> None:
        if size > self.most:
            cause = f"the job is too large: it has {size:,} {self.counted}, and the limit is {self.most:,}"
            raise InputError.at(place, cause, self.remedy)


_VARY = "Name fewer parameters with --vary"

CHANGED_VERSIONS = Limit(1000, "versions with 'no_new_fault'", "Join early versions into one.")
CONVERSIONS = Limit(500, "conversions", "Give campaigns that share a rate the same unit.")
EXPERTS = Limit(200, "experts", "Give each parameter to a smaller panel.")
EXPERTS_WITH_RANGES = Limit(50, "experts for a case that uses the model's ranges", "Leave the case out.")
DIFF = Limit(1_000_000, "changes × objectives", "Compare cases that differ less.")
ONE_AT_A_TIME = Limit(1500, "parameters that can move the risk", f"{_VARY}.")
EVIDENCE_WITH_RANGES = Limit(
    250_000, "changes × objectives for a case with ranges", "Study a copy of the case without 'uncertainty'."
)
MORRIS = Limit(100_000_000, "samples × parameters × parameters", f"{_VARY}, or take fewer samples.")
SOBOL = Limit(5_000_000_000, "samples × parameters × parameters", f"{_VARY}, or take fewer samples.")
