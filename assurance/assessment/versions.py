"""What `Assessment.versions` gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType

from assurance.assessment.derivation import Derivation
from assurance.inference.standing import Standing

__all__ = ["Version", "versions_of"]


@dataclass(frozen=True)
class Version:
    """A version without its own service.

    Attributes
    ----------
    start
        Its `prior` and `fault_size`, and the credited `demands` and the `failures` of its own tests. The prior allows
        for every fault that is known today.
    carry_over
        The share of the previous version's demands since its last failure that counts for this one.
    """

    start: Standing
    carry_over: float


def versions_of(derivation: Derivation) -> Mapping[str, Version]:
    versions = {}
    for name in derivation.case.record.versions:
        tested = derivation.campaigns.tested(name)
        start = derivation.version_at(name, None).changed(demands=tested.demands, failures=tested.failures)
        versions[name] = Version(start, tested.carry_over)
    return MappingProxyType(versions)
