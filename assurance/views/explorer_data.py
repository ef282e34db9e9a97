"""Everything that the explorer's page is told about a case, as plain JSON data."""

from collections.abc import Iterator
from typing import Any

from assurance.assessment import Assessment
from assurance.assessment.steps import PLACEHOLDER
from assurance.assessment.verdict import JudgedClaim, digits_within
from assurance.case.case import Case
from assurance.display import count, stated, up
from assurance.formats.tables.grid import Progress
from assurance.inference.claims import RateClaim
from assurance.network.definition import ARGUMENT, Model
from assurance.network.parameters import kind_of
from assurance.shell import shell_path
from assurance.studies.exploration.blockers import blockers, gap_rules
from assurance.studies.exploration.bounds import bound_tables, p_nf_is_uncertain
from assurance.studies.exploration.changes import development_of, state_names, states_of
from assurance.studies.exploration.summed import summed_tables
from assurance.studies.exploration.uncertainty import uncertainty_tables
from assurance.studies.exploration.wiring import wiring_tables
from assurance.threads import exclusive

__all__ = ["has_file", "outcome", "page_data"]

_RESULT = "fault_free"
_REQUIRED = {"I": "Required with independence", "R": "Required", "-": "Not required"}


def has_file(case: Case) -> bool:
    return case.path in case.files


def _argument(case: Case) -> str:
    """How a command that is run in the case's folder names it."""
    return shell_path(case.path.name, PLACEHOLDER) if has_file(case) else PLACEHOLDER


def page_data(assessment: Assessment, progress: Progress | None = None) -> dict[str, Any]:
    case, built = assessment.case, development_of(assessment.case)
    model = built.network.model
    of_the_fleet = " of the whole fleet" if case.record.whole_fleet else ""
    notes = [] if assessment.claims else ["The case states no claim, so there is nothing to support."]
    if of_the_fleet and case.record.version:
        notes.append(
            f"The risk and the claims are the fleet's. The p_nf is that of version {case.record.version}."
        )
    if p_nf_is_uncertain(case):
        notes.append("p_nf is at the cautious end of its range. The other bars are best estimates.")
    if built.network.scaling:
        notes.append(built.network.scaling.sentence)
    return {
        "name": case.name,
        "about": f"{model.name}, level {built.level}",
        "model_note": model.note,
        "file": _argument(case) if has_file(case) else None,
        "failure": assessment.subject.failure,
        "horizon": f"{count(assessment.horizon)} {assessment.unit}{of_the_fleet}",
        "claims": [
            {
                "rows": _rows_of(each),
                "basis": each.basis,
                "limits": _limits(each),
                "is_rate": bool(each.rate),
                "reason": each.reason,
            }
            for each in assessment.claims
        ],
        "saved": outcome(assessment, case),
        # Sentences to show beside the verdict, whatever is changed.
        "notes": notes,
        "marks": _marks(assessment),
        "credited": bool(
            assessment.leading.credits or any(each.status == "resolved" for each in case.stated.defeaters)
        ),
        "inputs": list(_inputs(assessment)),
        **_graph(assessment),
        "parameters": {key: _parameter(model, key) for key in model.parameters},
        "wiring": wiring_tables(
            built.network, assessment.derivation.prior.faulty_clusters, built.evidence.chances
        ),
        "summed": summed_tables(assessment),
        "uncertainty": uncertainty_tables(assessment),
        "bounds": bound_tables(assessment, progress),
        "blockers": blockers(assessment),
    }


def outcome(assessment: Assessment, saved: Case) -> dict[str, Any]:
    """An assessment's own headline, in the form that the page gives to its bounds, with its margin and next steps.

    The steps' commands name the file of the `saved` case.
    """
    headline, elicited = assessment.leading, assessment.elicited_only
    prior = headline.standing.prior
    # With the core answers, the page words what is missing itself.
    needs = elicited.needs if elicited.judged and not elicited.may_be_bounded else ""
    notes = (headline.headline if headline.void else "", needs, headline.outlook.breach)
    return {
        "verdict": assessment.verdict,
        "qualifiers": headline.qualifiers,
        "p_nf": str(prior),
        "doubt": float(prior.doubt),
        "sum_leads": elicited.sum_leads,
        "missing": elicited.missing,
        "risk": up(headline.worst_case.risk),
        "claims": [_claim(each) for each in headline.claims],
        "defeaters": [each.text for each in headline.open_defeaters if not each.objective],
        "notes": list(filter(None, notes)),
        "margin_lines": headline.margin_lines,
        "steps": [
            each.to_dict() | {"command": each.command_for(_argument(saved))} for each in assessment.next_steps
        ],
    }


def _claim(claim: JudgedClaim) -> dict[str, Any]:
    """A claim about the rate has two figures, and any other has one."""
    if claim.rate and isinstance(claim.claim, RateClaim):
        pairs = zip(claim.rate, _limits(claim), strict=True)
        figures = [
            {"reached": up(figure, digits_within(figure, limit)), "met": bool(figure <= limit)}
            for figure, limit in pairs
        ]
    else:
        figures = [{"reached": claim.reached, "met": claim.met}]
    return {"figures": figures, "met": claim.met}


def _limits(judged: JudgedClaim) -> list[float]:
    claim = judged.claim
    return [claim.rate, claim.unless] if isinstance(claim, RateClaim) else [claim.limit]


def _rows_of(judged: JudgedClaim) -> list[str]:
    """The label of each figure of a claim."""
    claim = judged.claim
    if not isinstance(claim, RateClaim):
        return [judged.text]
    return [
        f"The rate of failure is at most {stated(claim.rate)} per {judged.unit.removesuffix('s')},",
        f"and the chance of a fault that service cannot reveal is at most {stated(claim.unless)}",
    ]


def _marks(assessment: Assessment) -> dict[str, list[str]]:
    """The qualifiers after a change: while an answer is `missing`, and when the answers are `complete`."""
    elicited = assessment.elicited_only
    if not elicited.may_be_bounded:
        headline = assessment.leading
        lasting = [each for each in headline.qualifiers if each not in headline.hanging]
        return {"missing": lasting, "complete": lasting}
    # Other evidence may use any of the answers.
    complete = elicited.qualifiers_of(sorted(elicited.judged))
    if assessment.derivation.unsourced_settings:
        complete.append("on a value with no source")
    return {"missing": ["on illustrative parameters"], "complete": complete}


def _inputs(assessment: Assessment) -> Iterator[dict[str, Any]]:
    built = assessment.built
    model, evidence, now = built.network.model, built.evidence, state_names(built)
    settable = states_of(built)

    def common(name: str, kind: str, title: str, facts: dict[str, str], keys: list[str]) -> dict[str, Any]:
        states = settable[name]
        return {
            "name": name,
            "kind": kind,
            "title": title,
            "states": list(states),
            "saved": states.index(now[name]),
            "facts": [[label, text] for label, text in facts.items() if text],
            "parameters": [key for key in keys if key in model.parameters],
        }

    for (name, each), rule in zip(model.objective.items(), gap_rules(assessment).values(), strict=True):
        row = evidence.compliance(name)
        status = row.status.replace("_", " ")
        if row.independent:
            status += ", independently"
        facts = {
            f"Level {built.level}": _REQUIRED[built.requirements[name]],
            "Reason": built.reasons.get(name, ""),
            "Section": each.section,
            "In the case": status if name in evidence.objectives else "not mentioned, so open",
            "Evidence": row.evidence or "none cited",
            "Note": row.note,
        }
        keys = [f"omission.{name}", f"weight.{name}", "loss.partial", "loss.failed", "known_fault"]
        if each.needs_independence:
            keys.append("loss.independence")
        extra_fields = {"independent": row.independent, "evidence": row.evidence}
        yield common(name, "objective", each.topic, facts, keys) | rule | extra_fields
    for name, indicator in model.indicators.items():
        cited, states = built.reasons.get(name, ""), list(indicator.states)
        facts = {
            "In the case": str(evidence.indicators.get(name, f"not stated, so {states[-1]}")),
            "Evidence": cited or "none cited",
            "Typical": indicator.typical,
        }
        keys = [f"weight.{name}"]
        if len(states) > 2:
            keys.append("loss.middle")
        credits = [] if cited else list(range(states.index(indicator.typical)))
        meanings = list(indicator.states.values())
        if soft := evidence.chances.get(name):
            meanings.append(f"The chances that the case states: {soft}")
            if built.better_than_typical(name) and not cited:
                credits.append(len(states))
        extra_fields = {"meanings": meanings, "credits": credits, "worst": len(states) - 1}
        yield common(name, "indicator", indicator.title, facts, keys) | extra_fields
    for name, feature in model.features.items():
        facts = {
            "In the case": now[f"has_{name}"],
            "If absent, waives": ", ".join(sorted(model.waived(frozenset([name])))),
        }
        yield common(f"has_{name}", "feature", feature.title, facts, []) | {"credits": [0]}


def _graph(assessment: Assessment) -> dict[str, Any]:
    with exclusive():
        import networkx as nx

    model, graph = assessment.built.network.model, assessment.to_networkx()
    order = {name: place for place, name in enumerate(graph)}
    drawn = graph.subgraph([*model.factors, *model.clusters, ARGUMENT, _RESULT])
    # Factors share a column, causes above their effects, so that no edge passes behind a node.
    across = nx.restricted_view(drawn, [], [edge for edge in drawn.edges if edge[1] in model.factors])
    downward = list(nx.lexicographical_topological_sort(drawn, key=order.get))
    columns = [
        sorted(each, key=downward.index) for each in nx.topological_generations(nx.reverse_view(across))
    ]
    nodes = {
        name: {
            "name": name,
            "kind": graph.nodes[name]["kind"],
            "title": graph.nodes[name]["title"],
            "inputs": sorted(
                (each for each in graph.predecessors(name) if each not in drawn), key=order.__getitem__
            ),
        }
        | _details(assessment, name)
        for name in downward
    }
    return {"nodes": nodes, "columns": columns[::-1], "edges": sorted(map(list, drawn.edges))}


def _details(assessment: Assessment, name: str) -> dict[str, Any]:
    model, states = assessment.built.network.model, []
    keys = [f"{kind}.{name}" for kind in ("doubt", "catch", "adverse", "effect", "weight")]
    if factor := model.factors.get(name):
        states = list(factor.states)
        if factor.acts_on == "tests":
            keys += ["weak_tests.catch", "weak_tests.shift"]
            effect = "sets how often the tests miss faults"
        else:
            effect = "multiplies the chance of faults"
        about = (
            f"Nobody can observe this, so it is inferred from the evidence below. It {effect} of every kind."
        )
    elif cluster := model.clusters.get(name):
        about, keys = f"The chance that the software can fail because of {cluster.cause}.", [*keys, "leak"]
    elif name == ARGUMENT:
        about = "The chance of a fault of a kind that no other box covers. No evidence changes it."
    else:
        about = "p_nf is the chance that the software has no fault that can make it fail, before tests and service."
        about += " It allows for the doubts below, and for any ranges, fixed faults and changes of version."
    faults = [each.stated for each in assessment.case.record.faults if each.stated.cluster == name]
    return {
        "about": about,
        "states": states,
        "facts": [["Fault found", f"{each.id} {each.text}".strip()] for each in faults],
        "parameters": [key for key in keys if key in model.parameters],
    }


def _parameter(model: Model, name: str) -> dict[str, str]:
    each, meaning = model.parameters[name], kind_of(name).meaning
    if each.level:
        meaning += f", judged for level {each.level}"
    return {
        "value": stated(each.value),
        "range": f"{stated(each.low)} to {stated(each.high)}" if each.low and each.high else "",
        "meaning": meaning,
        "origin": each.origin,
        "source": ", ".join(filter(None, (each.by, each.date, each.source))),
        "rationale": each.rationale,
    }
