"""Putting tests and service into one unit, giving each its version, and settling the horizon."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from assurance.case.faults import Failures, FoundFault, StatedFault, check_faults, explain
from assurance.case.schema import Campaign, CaseFile
from assurance.case.version_order import MOST_ORDERS, possible_orders, stated_parents
from assurance.case.version_tree import VersionTree
from assurance.display import count, some
from assurance.errors import InputError, Problems, did_you_mean
from assurance.formats.yaml_file import YamlFile
from assurance.formats.yaml_flow import flow
from assurance.inference.period import Period, first_rows, version_key
from assurance.inference.schedule import Schedule
from assurance.remarks import Facts, Remark, remark_id

__all__ = ["Record", "failures_of", "next_planned", "plural_unit", "resolve_record"]

TYPE_LIFE = 1e9
"""The horizon when nothing gives one: about the flights of a large aircraft type in its whole life."""

Warn = Callable[[Remark], None]


@dataclass(frozen=True)
class Record:
    """Tests and service, in one unit, each with its version."""

    unit: str
    campaigns: tuple[Campaign, ...]
    periods: tuple[Period, ...]
    versions: tuple[str, ...]
    """In order of release. A case that names none has the one version ""."""
    version: str
    """The one under assessment."""
    horizon: float
    """The demands to come: those of that version, or under `scope: fleet` those of all."""
    converted: Mapping[str, float]
    """The stated conversions that were used."""
    campaign_units: tuple[str, ...]
    fleet_unit: str
    """With `campaign_units`, the units before any conversion."""
    faults: tuple[FoundFault, ...] = ()
    unexplained: tuple[Failures, ...] = ()
    """The failures that no fault explains."""
    set_aside: tuple[StatedFault, ...] = ()
    other_orders: tuple["Record", ...] = ()
    """The same record in each other order that the case allows, if it leaves the place of a version open."""
    any_origin: bool = False
    """Whether a fault may be charged to a body that the case rules out, as it is when that credit is priced."""
    whole_fleet: bool = False
    """Whether the claims are about every version in the schedule."""
    stated_parents: Mapping[str, str] = field(default_factory=dict)
    unsure_parents: frozenset[str] = frozenset()
    """The versions that get no fix and no demands from their parent, as when that credit is priced."""

    @cached_property
    def tree(self) -> VersionTree:
        return VersionTree(self.versions, self.stated_parents)

    def parent(self, version: str) -> str | None:
        """The version that this one was made from. None for the first."""
        return self.tree.parents.get(version)

    @property
    def observed(self) -> list[Period]:
        return [each for each in self.periods if not each.planned]

    @cached_property
    def schedule(self) -> Schedule:
        """The planned periods. A fleet that is assessed as a whole and has none goes on as in its last period."""
        schedule = Schedule.of(each for each in self.periods if each.planned)
        if schedule.mixes or not self.whole_fleet:
            return schedule
        flown = Schedule.of(self.observed)
        return Schedule(("next",), flown.mixes[-1:] or ({self.version: self.horizon},))

    @property
    def flying(self) -> list[str]:
        """The version under assessment and those in the schedule, oldest first."""
        planned = self.schedule.totals
        return [name for name in self.versions if name == self.version or name in planned]

    def demands_within(self, span: float) -> dict[str, float]:
        """The demands of each version while what the claims are about has its next `span` demands."""
        return self.schedule.demands(span, None if self.whole_fleet else self.version)

    @property
    def version_horizon(self) -> float:
        """The demands that the version under assessment has in the horizon; all of them if it has no share."""
        if not self.whole_fleet:
            return self.horizon
        return self.demands_within(self.horizon).get(self.version, self.horizon)

    def when(self, failures: Failures) -> str:
        return "tests" if failures.row is None else self.periods[failures.row].label

    def facts_of(self, failures: Iterable[Failures]) -> Facts:
        return Facts.of((f"failure of {each.version} in {self.when(each)}", each.number) for each in failures)

    def failure_facts(self, versions: Collection[str]) -> Facts:
        """Every failure of these versions, whether or not a fault explains it."""
        return self.facts_of(
            each for each in failures_of(self.campaigns, self.periods) if each.version in versions
        )

    def tests(self, version: str) -> list[Campaign]:
        return [each for each in self.campaigns if each.version == version]

    def flown(self, version: str) -> list[Period]:
        return [each for each in self.periods if each.version == version and not each.planned]

    def totals(self, version: str) -> tuple[float, int]:
        """The demands and the failures that were recorded on this version itself."""
        tests, flown = self.tests(version), self.flown(version)
        demands = sum(each.demands for each in tests) + sum(each.exposure for each in flown)
        return demands, sum(each.failures for each in tests) + sum(each.failures for each in flown)


def next_planned(periods: Sequence[Period], version: str, whole_fleet: bool) -> float | None:
    """The demands of the next planned period: the fleet's, or that version's."""
    planned = [each for each in periods if each.planned and each.exposure > 0]
    if whole_fleet:
        return sum(Schedule.of(planned).next_mix.values()) or None
    return next((each.exposure for each in planned if each.version == version), None)


def resolve_record(
    stated: CaseFile,
    document: YamlFile,
    campaigns: Sequence[tuple[Campaign, str]],
    periods: Sequence[Period],
    fleet_unit: str,
    faults: Sequence[tuple[StatedFault, str]],
    warn: Warn,
) -> Record:
    """Each campaign and each fault comes with its place."""
    problems = Problems()
    units = _Units(stated, [fleet_unit, *(each.unit for each, _ in campaigns)], problems)
    _check_conversions(stated, document, units.case_unit, problems)
    rate = units.rate(fleet_unit, document.place("fleet"))
    periods = [replace(period, exposure=period.exposure * rate) for period in periods]
    _check_periods(periods, problems)

    orders = possible_orders(stated, [each for each, _ in campaigns], periods, [each for each, _ in faults])
    versions, parents = orders[0], stated_parents(stated, orders[0])
    tree = VersionTree(versions, parents)
    if len(versions) == 1:
        faults = [
            (each.model_copy(update={"found_in": each.found_in or versions[0]}), place)
            for each, place in faults
        ]
    tests = []
    for each, place in campaigns:
        if not each.version and len(versions) > 1:
            if each.failures:
                problems.add(place, "it is unclear which version failed these tests", "State its 'version'.")
            text = f"The tests at {place} name no version, so they count for the first, {versions[0]}."
            warn(Remark.warning(remark_id("no-version", each.name), text))
        demands = each.demands * units.rate(each.unit, place)
        if each.failures > demands:
            problems.add(place, f"there are more failures than {units.case_unit} once converted")
        update = {"demands": demands, "unit": units.case_unit, "version": each.version or versions[0]}
        tests.append(each.model_copy(update=update))

    planned = [period for period in periods if period.planned and period.exposure > 0]
    flown = {period.version for period in periods}
    upcoming = [period.version for period in planned if period.label == planned[0].label]
    version = stated.version or max(upcoming or flown or versions, key=versions.index)
    _check_versions(stated, document, versions, version, problems)
    _check_carry_over(stated, document, tree, periods, problems)
    affected = {name for each, _ in faults for name in each.affected}
    _check_failed_versions(campaigns, {version, *flown, *stated.versions, *affected}, problems)
    check_faults(faults, tree, {each.label for each in periods if not each.planned}, problems)
    _check_origins(stated, faults, problems)
    problems.raise_if_any()
    counted = [(each, place) for each, place in faults if not each.set_aside.strip()]
    found_faults, unexplained = explain(counted, failures_of(tests, periods), tree, problems)
    problems.raise_if_any()
    for name in versions:
        if name != version and name not in flown and any(each.version == name for each in tests):
            text = f"Version {name} never flew, and its tests are not tests of version {version}."
            warn(Remark.warning(remark_id("never-flew", name), text))

    whole_fleet = stated.scope == "fleet"
    horizon = stated.horizon or next_planned(periods, version, whole_fleet)
    if horizon is None:
        longest = max((claim.over or 0 for claim in stated.claims), default=0)
        horizon = longest or TYPE_LIFE
        why = "the longest that a claim names" if longest else "the whole life of a large fleet"
        text = f"There is no 'horizon' and no planned period, so it is {count(horizon)} {units.case_unit}: {why}."
        warn(Remark.warning("no-horizon", text))
    aside = tuple(each for each, _ in faults if each.set_aside.strip())
    record = Record(
        units.case_unit,
        tuple(tests),
        tuple(periods),
        tuple(versions),
        version,
        horizon,
        units.used,
        tuple(plural_unit(each.unit) for each, _ in campaigns),
        plural_unit(fleet_unit),
        found_faults,
        unexplained,
        aside,
        whole_fleet=whole_fleet,
        stated_parents=parents,
    )
    if whole_fleet and not planned and len(versions) > 1:
        _check_unplanned_fleet(record, document, warn)
    if len(orders) > MOST_ORDERS:
        linked = any(stated.version_of(name).inherits or stated.version_of(name).prior for name in versions)
        if linked or found_faults or unexplained:
            warn(_too_many_unplaced())
        return record
    return replace(record, other_orders=tuple(_reordered(record, orders[1:], counted)))


def _reordered(
    record: Record, orders: Sequence[list[str]], faults: Sequence[tuple[StatedFault, str]]
) -> Iterator[Record]:
    """The record in each of these orders that gives another tree, and in which the faults can be as stated."""
    failures, labels = failures_of(record.campaigns, record.periods), {each.label for each in record.observed}
    seen = [record.tree.parents]
    for order in orders:
        problems, tree = Problems(), VersionTree(order, record.stated_parents)
        if tree.parents in seen:
            continue
        seen.append(tree.parents)
        check_faults(faults, tree, labels, problems)
        explained, unexplained = explain(faults, failures, tree, problems)
        if not problems.found:
            yield replace(record, versions=tuple(order), faults=explained, unexplained=unexplained)


def _check_unplanned_fleet(record: Record, document: YamlFile, warn: Warn) -> None:
    mix = record.schedule.next_mix
    if record.version not in mix:
        cause = f"there is no planned period, and version {record.version} did not fly in the last one"
        raise InputError.at(
            document.place("scope"), cause, "Add the next period of each version to the fleet."
        )
    text = f"There is no planned period, so the fleet is taken to go on as it last flew: version {some(list(mix))}."
    warn(Remark.warning("no-plan", text))


def _too_many_unplaced() -> Remark:
    text = (
        "Service does not order all versions, and the case allows too many orders for the worst to be found. "
        "List all versions under 'versions', oldest first."
    )
    return replace(Remark.defeater("unplaced-versions", text), resolvable=False)


def failures_of(campaigns: Sequence[Campaign], periods: Sequence[Period]) -> list[Failures]:
    tested = Counter[str]()
    for each in campaigns:
        tested[each.version] += each.failures
    in_tests = [Failures(name, None, number) for name, number in tested.items()]
    return in_tests + [
        Failures(each.version, row, each.failures) for row, each in enumerate(periods) if each.failures
    ]


def plural_unit(unit: str) -> str:
    word = unit.strip().casefold()
    return word if not word or word.endswith("s") or word == "km" else f"{word}s"


class _Units:
    """Mixed units need a stated conversion. "Demands" means whatever the case's unit is."""

    def __init__(self, stated: CaseFile, table_units: list[str], problems: Problems) -> None:
        self.rates = {plural_unit(unit): rate for unit, rate in stated.conversions.items()}
        named = [unit for unit in map(plural_unit, table_units) if unit not in ("", "demands", *self.rates)]
        self.case_unit = plural_unit(stated.unit) or next(iter(named), "demands")
        self.problems = problems
        self.used: dict[str, float] = {}

    def rate(self, unit: str, place: str) -> float:
        unit = plural_unit(unit)
        if unit in ("", "demands", self.case_unit):
            return 1.0
        if unit not in self.rates:
            remedy = f"Add 'conversions: {{{unit}: N}}', where N is how many {self.case_unit} one of them is worth."
            self.problems.add(place, f"this is in {unit}, but the case is in {self.case_unit}", remedy)
        return self.used.setdefault(unit, self.rates.get(unit, 1.0))


def _check_conversions(stated: CaseFile, document: YamlFile, case_unit: str, problems: Problems) -> None:
    seen = set()
    for name, rate in stated.conversions.items():
        place, unit = document.place("conversions", name), plural_unit(name)
        if unit in seen:
            problems.add(place, f"{unit} are converted twice", "Keep one.")
        elif unit in ("demands", case_unit) and rate != 1:
            cause = f"this would be ignored, since {unit} are what the case counts"
            problems.add(place, cause, "Remove it, or give the other unit a name of its own.")
        seen.add(unit)


def _check_periods(periods: Sequence[Period], problems: Problems) -> None:
    first_planned = None
    for period in periods:
        if period.failures > period.exposure:
            problems.add(period.place, "there are more failures than demands once converted")
        if period.planned:
            first_planned = first_planned or period
        elif first_planned and (
            first_planned.label != period.label or first_planned.version == period.version
        ):
            cause = (
                f"period {period.label} is observed, but comes after the planned period {first_planned.label}"
            )
            problems.add(
                period.place, cause, "Record what happened in the earlier period, or correct 'planned'."
            )


def _check_origins(stated: CaseFile, faults: Sequence[tuple[StatedFault, str]], problems: Problems) -> None:
    for fault, place in faults:
        if not fault.set_aside and stated.rules_out(fault.introduced_in):
            cause = (
                f"fault {fault.id!r} came with version {fault.introduced_in}, "
                "but that version has 'no_new_fault: 1', which says that it brought none"
            )
            problems.add(place, cause, "Lower 'no_new_fault', or correct 'introduced_in'.")


def _check_failed_versions(
    campaigns: Sequence[tuple[Campaign, str]], known: set[str], problems: Problems
) -> None:
    """A misspelt version would take its failures out of the record."""
    for each, place in campaigns:
        if each.failures and each.version and each.version not in known:
            problems.add(
                place,
                f"version {each.version!r} failed these tests, but nothing else in the case names it",
                f"Correct it if it is misspelt. If it never flew, add 'versions: {flow({each.version: {}})}'.",
            )


def _check_carry_over(
    stated: CaseFile, document: YamlFile, tree: VersionTree, periods: Sequence[Period], problems: Problems
) -> None:
    """A version that was already flying when its predecessor failed cannot hold the fix."""
    entered = first_rows(periods)
    for name, previous in tree.parents.items():
        if name not in entered or name not in stated.versions or not stated.versions[name].carry_over:
            continue
        for period in periods[entered[name] :]:
            if period.version == previous and period.failures:
                problems.add(
                    document.place("versions", name, "carry_over"),
                    f"version {previous} failed in period {period.label}, after {name} entered service, so "
                    f"what {name} would inherit came before that failure",
                    "Remove 'carry_over'.",
                )
                break


def _check_versions(
    stated: CaseFile,
    document: YamlFile,
    versions: list[str],
    version: str,
    problems: Problems,
) -> None:
    named = [name for name in versions if name]
    if "" in versions and named:
        cause = f"some evidence is about version {named[0]}, but not every fleet period names its version"
        problems.add(document.place("fleet"), cause, "Fill in a 'version' column.")
    if version not in versions:
        cause = f"no test or fleet period is about version {version!r}"
        problems.add(document.place("version"), cause, did_you_mean(version, named))
    if stated.fleet is None and stated.version is None and len(versions) > 1:
        problems.add(
            document.place("tests"), "the tests name several versions", "State which 'version' to assess."
        )
    spellings = {version_key(name): name for name in reversed(named)}
    for name in named:
        # A second spelling would start a clean record, and leave the failures with the first.
        if (first := spellings[version_key(name)]) != name:
            problems.add(document.name, f"versions {first!r} and {name!r} look like one", "Spell them alike.")
    parents = stated_parents(stated, versions)
    for name, stated_version in stated.versions.items():
        place = document.place("versions", name)
        if name not in versions:
            remedy = "If it never flew, list the version that came next after it."
            remedy = f"{did_you_mean(name, named)} {remedy}".strip()
            problems.add(place, f"no test or fleet period is about version {name!r}", remedy)
        elif stated_version.parent and stated_version.parent not in versions:
            cause = f"no test or fleet period is about version {stated_version.parent!r}"
            remedy = f"{did_you_mean(stated_version.parent, named)} If it never flew, list it under 'versions' too."
            problems.add(document.place("versions", name, "from"), cause, remedy.strip())
        elif stated_version.parent and name not in parents:
            cause = f"version {name} would be its own ancestor"
            problems.add(
                document.place("versions", name, "from"), cause, "Name the version that it was made from."
            )
        elif stated_version.inherits and name == versions[0]:
            problems.add(place, "the first version has nothing to carry over")
        elif stated_version.prior and name == version:
            problems.add(
                place, "the version under assessment takes the case's own prior", "Remove this 'prior'."
            )
