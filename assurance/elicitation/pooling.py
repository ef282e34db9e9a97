"""From several experts' answers to one distribution for each question."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Literal, TypeAlias, get_args

from scipy.special import ndtri

from assurance.blocks import Plain
from assurance.elicitation.chips import fit_notes
from assurance.elicitation.cooke import SCHEMES, SeedStudy, Weighting, seed_study
from assurance.elicitation.distribution import LEVELS, Distribution, linear_pool, log_pool
from assurance.elicitation.question import OVERALL, Question
from assurance.elicitation.record import ElicitationRecord, Judgement, without_marks
from assurance.elicitation.rewording import SHARE_OF_FAULTS, about_faults, meaning_of
from assurance.errors import InputError, Problems, described, did_you_mean, is_finite_number
from assurance.network.definition import Model

__all__ = ["Method", "Panel", "Pooled", "Rule", "panels_without_one", "pool", "unnamed_warnings"]

Method: TypeAlias = Literal["linear", "log", "pessimistic", "consensus"]
_METHODS: tuple[Method, ...] = get_args(Method)

_REACH = ndtri(LEVELS)
_OUTSIDE = ", from another study's seeds"


@dataclass(frozen=True)
class Rule:
    """How `pool` combines the experts' answers.

    Parameters
    ----------
    method : str
        "linear" averages the experts' distributions, and keeps every expert's extremes. "log" takes their
        geometric mean, and drops an extreme that only one believes in. "pessimistic" takes the most
        pessimistic expert on each question. "consensus" takes the panel's agreed answer where the record has
        one, and otherwise the linear pool.
    weights : str or mapping
        "equal"; a weight for every expert by name; or one of Cooke's schemes, which score the experts on the
        seed questions: "global", "item", "global-optimised" or "item-optimised".
    round : int, optional
        Use the answers as they stood after this round. By default, the last.
    seeds : SeedStudy, optional
        Score the experts on this study and not on the record's own seeds, as `--excalibur` does.

    Examples
    --------
    >>> from assurance import load_model
    >>> from assurance.elicitation import ElicitationRecord, Rule, pool
    >>> asked = {"question": "leak", "of": 100, "time": "2025-01-31"}
    >>> a = {"expert": "A", "low": 5, "best": 10, "high": 30, **asked}
    >>> b = {"expert": "B", "low": 10, "best": 20, "high": 50, **asked}
    >>> record = ElicitationRecord(format=1, answers=[a, b])
    >>> pool(record, load_model(), Rule(weights={"A": 3, "B": 1})).pooled["leak"].weights
    {'A': 0.75, 'B': 0.25}

    References
    ----------
    R. M. Cooke, "Experts in Uncertainty" (1991), for the scored weights.
    """

    method: Method = "linear"
    weights: Weighting | Mapping[str, float] = "equal"
    round: int | None = None
    seeds: SeedStudy | None = None

    def __post_init__(self) -> None:
        if self.round is not None and not is_finite_number(self.round):
            raise InputError.at("round", f"must be a whole number, but is {described(self.round)}")
        if not isinstance(self.weights, str):
            weights = dict(self.weights) if hasattr(self.weights, "keys") else None
            if weights is None or not all(map(is_finite_number, weights.values())):
                cause = (
                    f"must be a scheme, or a finite number for each expert, but is {described(self.weights)}"
                )
                raise InputError.at("weights", cause)

    @property
    def is_scored(self) -> bool:
        return isinstance(self.weights, str) and self.weights != "equal"

    def describe(self, method: Method) -> str:
        if method in ("pessimistic", "consensus"):
            return "the most pessimistic expert" if method == "pessimistic" else "recorded consensus"
        weights = (
            f"Cooke's {self.weights}" if self.is_scored else "equal" if self.weights == "equal" else "stated"
        )
        outside = _OUTSIDE if self.seeds else ""
        return f"{'logarithmic' if method == 'log' else 'linear'} pool, {weights} weights{outside}"

    @classmethod
    def described(cls, words: str) -> tuple["Rule", bool]:
        """The rule that `describe` gave these words for, and whether the record alone gives its weights."""
        for method in _METHODS:
            for scheme in SCHEMES:
                if (rule := cls(method, scheme)).describe(method) == words:
                    return rule, True
        stated = words.endswith(("stated weights", _OUTSIDE))
        return cls("log" if words.startswith("logarithmic") else "linear"), not stated


@dataclass(frozen=True, eq=False)
class Pooled(Plain):
    """The panel's combined answer to one question.

    Attributes
    ----------
    question : Question
        What was asked.
    distribution : Distribution
        The combined distribution.
    how : str
        The method and the weights, in words.
    answers : mapping
        Each expert's answer by name, and the consensus if that was used.
    beliefs : mapping
        The `Distribution` fitted to each of those answers.
    weights : mapping
        The weight of each of those answers. They add up to 1.
    """

    question: Question
    distribution: Distribution
    how: str
    answers: Mapping[str, Judgement]
    beliefs: Mapping[str, Distribution]
    weights: Mapping[str, float]

    @property
    def disagreement(self) -> float:
        """The largest best estimate over the smallest."""
        bests = [answer.values[1] for answer in self.answers.values() if not answer.consensus]
        return max(bests) / min(bests) if bests else 1.0

    @property
    def conflict(self) -> tuple[str, str] | None:
        """The lowest and the highest expert, if their 90% ranges do not even touch."""
        ranges = {name: answer.values for name, answer in self.answers.items() if not answer.consensus}
        lowest = min(ranges, key=lambda name: ranges[name][2], default="")
        highest = max(ranges, key=lambda name: ranges[name][0], default="")
        return (lowest, highest) if ranges and ranges[lowest][2] < ranges[highest][0] else None


@dataclass(frozen=True, eq=False)
class Panel(Plain):
    """The experts' answers, combined question by question.

    Attributes
    ----------
    model : Model
        The model whose questions were asked.
    record : ElicitationRecord
        The answers.
    rule : Rule
        How they were combined.
    experts : tuple of str
        The experts whose answers were used.
    pooled : mapping of str to Pooled
        The result for each question that was answered, by the name of its parameter.
    study : SeedStudy or None
        The seed answers that the experts were scored on, if the weights are Cooke's.
    warnings : tuple of str
        What the facilitator should look at, such as experts whose ranges do not overlap.
    """

    model: Model
    record: ElicitationRecord
    rule: Rule
    experts: tuple[str, ...]
    pooled: Mapping[str, Pooled]
    study: SeedStudy | None
    warnings: tuple[str, ...]


def pool(record: ElicitationRecord, model: Model, rule: Rule | None = None, without: str = "") -> Panel:
    """Combine the experts' answers into one distribution for each question that has any.

    Parameters
    ----------
    record : ElicitationRecord
        The answers. Each expert's latest answer to a question counts.
    model : Model
        The model whose questions were asked.
    rule : Rule, optional
        By default, a linear pool with equal weights.
    without : str, optional
        An expert to leave out, spelled as in `record.experts`. Any other name is an error.

    Returns
    -------
    Panel
        Pass it to `calibrated` to get a model.

    Examples
    --------
    >>> from assurance import load_model
    >>> from assurance.elicitation import ElicitationRecord, pool
    >>> asked = {"question": "leak", "of": 100, "time": "2025-01-31"}
    >>> a = {"expert": "A", "low": 5, "best": 10, "high": 30, **asked}
    >>> b = {"expert": "B", "low": 10, "best": 20, "high": 50, **asked}
    >>> record = ElicitationRecord(format=1, answers=[a, b])
    >>> alone = pool(record, load_model(), without="B").pooled["leak"]
    >>> [round(point, 6) for point in alone.distribution.points]
    [0.05, 0.1, 0.3]
    """
    if without and without not in record.experts:
        raise InputError.at(
            "without", f"{without!r} is not in the record", did_you_mean(without, record.experts)
        )
    panel = _Answers(record, model, rule or Rule(), without).pooled()
    cautions = _cautions(record, panel.rule, panel.experts, panel.pooled)
    return replace(panel, warnings=(*panel.warnings, *unnamed_warnings(panel), *cautions))


def panels_without_one(panel: Panel) -> Iterator[tuple[str, Panel]]:
    """Each expert, and the figures that `pool` gives without them. The record is read and checked only once."""
    answers = _Answers(panel.record, panel.model, panel.rule)
    return ((name, answers.pooled(name)) for name in panel.experts)


class _Answers:
    """The answers that stand, checked and fitted."""

    def __init__(self, record: ElicitationRecord, model: Model, rule: Rule, without: str = "") -> None:
        self.record, self.model, self.rule, known = record, model, rule, record.questions(model)
        standing, self.agreed = record.standing(rule.round), record.agreed(rule.round)
        given = [each for by_expert in standing.values() for each in by_expert.values()]
        record.check(known, [*given, *self.agreed.values()])
        self.asked = {name: question for name, question in known.items() if question.group != "seeds"}
        self.standing = {name: standing.get(name, {}) for name in self.asked}
        present = {expert for by_expert in self.standing.values() for expert in by_expert}
        self.experts = tuple(name for name in record.experts if name in present and name != without)
        self.stated = _checked(rule, record, self.experts, self.agreed)
        scored = rule.is_scored and self.experts
        self.seeds = (rule.seeds or seed_study(record, rule.round)) if scored else None
        self._fits: dict[tuple[str, str], Distribution] = {}

    def pooled(self, without: str = "") -> Panel:
        rule, agreed = self.rule, self.agreed
        experts = tuple(name for name in self.experts if name != without)
        study = self.seeds.among(experts) if self.seeds and experts else None
        pooled, warnings = {}, list(study.scores.warnings if study else ())
        for name, question in self.asked.items():
            given = self.standing[name]
            answers = {expert: given[expert] for expert in experts if expert in given}
            method: Method = "linear" if rule.method == "consensus" and name not in agreed else rule.method
            if method == "consensus":
                answers[f"{agreed[name].expert} (consensus)"] = agreed[name]
            if not answers:
                continue
            fits = {expert: self._fit(name, expert, answer) for expert, answer in answers.items()}
            if method == "consensus":
                weights = {expert: float(answer.consensus) for expert, answer in answers.items()}
            elif method == "pessimistic":
                sign = -1 if question.smaller_is_worse else 1
                worst = max(fits, key=lambda expert: sign * fits[expert].value)
                weights = {expert: float(expert == worst) for expert in answers}
            elif study and isinstance(rule.weights, str):
                scaled = {
                    expert: fit.centres[0] + _REACH * fit.widths[[0, 0, 1]] for expert, fit in fits.items()
                }
                weights = study.weights(rule.weights, scaled)
            else:
                weights = {expert: self.stated.get(expert, 1.0) for expert in answers}
            how = rule.describe(method)
            if question.parameter == OVERALL and not any(weights.values()):
                # The model has no fallback for `overall`, so use equal weights if its experts all have weight 0.
                method, weights, how = "linear", dict.fromkeys(answers, 1.0), Rule().describe("linear")
            if not (total := sum(weights.values())):
                warnings.append(
                    f"{question.title} was answered only by experts with no weight, so it is not changed."
                )
                continue
            weights = {expert: weight / total for expert, weight in weights.items()}
            mixed = (log_pool if method == "log" else linear_pool)(
                list(fits.values()), list(weights.values())
            )
            pooled[name] = Pooled(question, mixed, how, answers, fits, weights)
        return Panel(self.model, self.record, rule, experts, pooled, study, tuple(warnings))

    def _fit(self, name: str, expert: str, answer: Judgement) -> Distribution:
        key = name, "" if answer.consensus else expert
        if key not in self._fits:
            self._fits[key] = self.record.belief(self.asked[name], answer)
        return self._fits[key]


def _checked(
    rule: Rule, record: ElicitationRecord, experts: tuple[str, ...], agreed: Mapping[str, Judgement]
) -> dict[str, float]:
    """The stated weights, if there are any, once the rule is known to make sense."""
    problems = Problems()
    if rule.method not in _METHODS:
        problems.add("pool", f"there is no pool {rule.method!r}", did_you_mean(rule.method, _METHODS))
    if rule.method == "pessimistic" and rule.weights != "equal":
        problems.add("weights", "the most pessimistic expert is chosen without weights", "Leave them equal.")
    if rule.seeds and not rule.is_scored:
        problems.add(
            "weights", "a seed study is given, but these weights would ignore it", "Choose one of Cooke's."
        )
    if rule.method == "consensus" and not agreed:
        problems.add("pool", "the record holds no consensus", "Record one, or choose another pool.")
    if rule.round is not None and not 1 <= rule.round <= record.last_round:
        problems.add("round", f"there is no round {rule.round}: the last is {record.last_round}")
    stated: dict[str, float] = {}
    if isinstance(rule.weights, str) and rule.weights not in SCHEMES:
        problems.add("weights", f"there is no scheme {rule.weights!r}", did_you_mean(rule.weights, SCHEMES))
    if not isinstance(rule.weights, str):
        known = record.experts
        for given, weight in rule.weights.items():
            if (name := record.spelled(given)) not in known:
                problems.add("weights", f"{given!r} is not in the record", did_you_mean(given, known))
            elif name in stated or not 0 <= weight < math.inf:
                problems.add("weights", f"{given} needs one weight, of 0 or more")
            stated[name] = weight
        if missing := [name for name in experts if name not in stated]:
            problems.add("weights", f"none is stated for {', '.join(missing)}", "State one for every expert.")
    problems.raise_if_any()
    if stated and not any(stated.values()):
        raise InputError.at("weights", "all are 0", "Give at least one expert some weight.")
    return stated


def _titles(pooled: Mapping[str, Pooled], names: list[str]) -> str:
    shown = "; ".join(pooled[name].question.title for name in names[:8])
    return shown + (f"; and {len(names) - 8} more" if len(names) > 8 else "")


def unnamed_warnings(panel: Panel) -> Iterator[str]:
    """Those of a panel's warnings that name nobody, and so may be on screen while the experts discuss."""
    record, rule, pooled = panel.record, panel.rule, panel.pooled
    if record.synthetic:
        yield "This panel is synthetic: nobody gave these answers, so all that comes of them is illustrative."
    if rule.method == "log":
        yield "A logarithmic pool drops a tail that only one expert believes in, and so tends to lower the doubt."
    if rule.round and rule.round < record.last_round:
        yield f"The record holds answers from after round {rule.round}, which this pool does not use."
    agreed = record.agreed(rule.round)
    if rule.method != "consensus" and agreed:
        yield "The record holds a consensus, which this pool does not use."
    if rule.method == "consensus":
        if open_ := [name for name in pooled if name not in agreed]:
            yield f"With no consensus, these take the linear pool: {_titles(pooled, open_)}."
        if stale := [
            name
            for name, each in pooled.items()
            if name in agreed and any(answer.round > agreed[name].round for answer in each.answers.values())
        ]:
            yield f"Experts answered again after the consensus on: {_titles(pooled, stale)}."
    if anchored := [name for name, each in pooled.items() if any(a.anchored for a in each.answers.values())]:
        yield f"Answered with the model's own values and the verdict on screen: {_titles(pooled, anchored)}."
    if late := [name for name, each in pooled.items() if any(a.late for a in each.answers.values())]:
        yield f"Answered after the round had ended, perhaps knowing the others' answers: {_titles(pooled, late)}."
    texts = {wording.id: meaning_of(wording.text) for wording in record.wordings}
    if reworded := [
        name
        for name, each in pooled.items()
        if any(
            answer.asked and texts[answer.asked] != meaning_of(each.question.wording())
            for answer in each.answers.values()
        )
    ]:
        titles = _titles(pooled, reworded)
        yield f"Asked in other words than this model's, so check that they mean the same: {titles}."


def _cautions(
    record: ElicitationRecord, rule: Rule, experts: tuple[str, ...], pooled: Mapping[str, Pooled]
) -> Iterator[str]:
    """The warnings that may name an expert. The name of a questionnaire often does."""
    for name in record.unread:
        yield f"{name} could not be read, so its answers are missing from this pool."
    bare = {name: without_marks(name) for name in experts}
    for one, other in combinations(experts, 2):
        if bare[one] == bare[other]:
            yield (
                f"{one} and {other} differ only in accents or vowel signs, and count as two people. "
                "If they are one, join them with 'assurance elicit rename --merge'."
            )
    abstained = record.abstained(rule.round)
    for expert in experts:
        if silent := [
            name
            for name, each in pooled.items()
            if expert not in each.answers and expert not in abstained.get(name, ())
        ]:
            yield f"{expert} did not answer: {_titles(pooled, silent)}."
    for each in pooled.values():
        if each.conflict:
            low, high = each.conflict
            yield f"{each.question.title}: the range of {low} lies wholly below that of {high}. Discuss why."
        for expert, answer in each.answers.items():
            chips = record.chips_behind(each.question, answer)
            if chips and (notes := fit_notes(each.question, answer.values, chips, each.question.base)):
                yield f"{each.question.title}, {expert}: {' '.join(notes)}"
    if doubtful := about_faults(record, rule.round):
        yield (
            f"Nothing shows that {', '.join(doubtful)} answered 'unprobed' in today's words. {SHARE_OF_FAULTS} "
            "A case that uses this pool has an open defeater until they have answered again."
        )
