"""An assessment in words: the verdict first, then what it hangs on, then the figures behind it."""

from collections.abc import Iterator

from assurance.assessment.credits import credits_block
from assurance.assessment.figures import Assessed
from assurance.blocks import Block
from assurance.display import count, one_minus, plural, some, up, whole
from assurance.formats.yaml_flow import flow
from assurance.inference.bases import BETA
from assurance.inference.fault_freeness import FaultFreeness

__all__ = ["SIZED", "faults_block", "fleet_block", "judged_block", "network_aside", "record_text", "summary"]

SIZED = "given the fault size"
"""The label of a figure that is the more cautious of the Beta prior and its bands."""

_MOST_DEFEATERS = 8
_MOST_ROWS = 12


def summary(found: Assessed) -> Iterator[Block]:
    yield from _verdict(
        found.leading, [each.text for each in found.caveats if each.id == "sampled-above-headline"]
    )
    if found.leading.on_judged_values and found.illustrative:
        yield judged_block(found.leading)
        yield Block("The whole network, on illustrative parameters", [network_aside(found)])
    yield from _figures(found)


def network_aside(found: Assessed) -> str:
    """For the figures that stand beside a headline which rests on judged values alone."""
    return (
        "The figures from here on use the whole network, with "
        f"{plural(len(found.illustrative), 'illustrative value')}. "
        "They show the shape of the argument, and no verdict is supported on them."
    )


def judged_block(found: Assessed) -> Block:
    own, model, scaling = found.elicited_only, found.built.network.model, found.built.network.scaling
    stated = found.built.network.stated.parameters
    header = ["Cause", "As judged", *(["Scaled"] if scaling else []), "For this case"]
    rows = []
    for name, doubt in sorted(found.clusters.items(), key=lambda item: -item[1]):
        key = f"doubt.{name}"
        # An absent cause is part of the sum that was scaled.
        if doubt or (scaling and key in scaling.causes):
            level = f" at level {stated[key].level}" if stated[key].level else ""
            scaled = [up(model.parameters[key].value)] if scaling else []
            rows.append((model.title(name), up(stated[key].value) + level, *scaled, up(doubt)))
    sums = [up(scaling.total), up(scaling.overall.value)] if scaling else [""]
    if not own.exact:
        rows.append(("All causes", *sums, up(found.derivation.prior.own.prior.doubt)))
    elif scaling:
        rows.append(("All causes", *sums, ""))
    opening = "In the network, every value that bears on p_nf is judged."
    if not own.exact:
        opening = (
            "The doubts are added up, with a cautious amount wherever this project is worse than the one that the "
            "experts were asked about. Being better earns nothing."
        )
    lines = [f"{opening} {scaling.sentence}" if scaling else opening]
    if left := [name for name in own.optional if name not in own.judged]:
        lines.append(f"Answers to these could lower it: {some(left, 4)}.")
    return Block("The doubt on judged values alone", lines, header, rows)


def _verdict(found: Assessed, alerts: list[str]) -> Iterator[Block]:
    verdict, marks = found.verdict.replace("_", " ").upper(), "; ".join(found.qualifiers)
    lines = [*found.reasons, found.headline, *filter(None, [found.provenance, found.outlook.breach])]
    lines += [f"A failure is: {failure}" for failure in [found.case.stated.failure] if failure]
    lines += alerts
    yield Block(f"{verdict}{f' ({marks})' * bool(marks)}: {found.case.name}", lines)
    if found.claims:
        texts = [
            f"{'Met' if each.met else 'NOT MET'}: {each.text}. The {each.basis} gives {each.reached}."
            for each in found.claims
        ]
        yield Block("Claims", bullets=texts)
    yield from _defeaters(found)
    if found.credits:
        yield credits_block(found.credits)
    yield from found.outlook.blocks(with_breach=False)


def _figures(found: Assessed) -> Iterator[Block]:
    yield _chain(found)
    if evaluation := found.evaluation:
        ranked = sorted(evaluation.clusters.items(), key=lambda item: -item[1])
        rows = [(evaluation.model.title(name), up(doubt)) for name, doubt in ranked]
        yield Block("Largest doubts, before tests and service", header=("Cause", "Doubt"), rows=rows)
    if found.case.record.faults:
        yield faults_block(found, _MOST_ROWS)
    if found.charges and found.charges.matter:
        yield found.charges.block(found.unit, _MOST_ROWS)
    if found.fleet:
        yield fleet_block(found, _MOST_ROWS)
    yield from (block for finding in found.findings for block in finding.blocks)
    yield from (block for each in found.case.readings for block in each.blocks())
    if found.sampled:
        yield from found.sampled.blocks()
    if own := [each for each in found.assumptions if each.source != "method"]:
        yield Block(
            "Assumptions of this case",
            bullets=[f"OPEN: {each.text}" if each.open else each.text for each in own],
        )
    if found.warnings:
        yield Block("Warnings", bullets=found.warnings)


def _defeaters(found: Assessed) -> Iterator[Block]:
    """Gaps come last, since there can be dozens and they would crowd out the others."""
    if blocking := sorted(found.open_defeaters, key=lambda each: bool(each.objective)):
        shown = blocking if len(blocking) <= _MOST_DEFEATERS + 1 else blocking[:_MOST_DEFEATERS]
        rest = [f"... and {len(blocking) - len(shown)} more; the report lists all"] * (
            len(shown) < len(blocking)
        )
        yield Block("Open defeaters", bullets=[*(each.text for each in shown), *rest])
        entries = [
            f'  - {{id: {flow(each.resolve_with)}, status: resolved, resolution: ""}}'
            for each in shown
            if each.resolvable and each.source != "user"
        ]
        if entries:
            more = bool(found.case.stated.defeaters)
            line = f"Add these lines to {'the defeaters of ' * more}the case, and write the reason between the quotes."
            yield Block(
                "If a defeater does not apply", [line], code="\n".join(["defeaters:"] * (not more) + entries)
            )
    if found.resolutions:
        yield Block(
            "Resolved defeaters",
            bullets=[f"{each.text.rstrip('.')}. Resolved: {each.resolution}" for each in found.resolutions],
        )


def record_text(found: Assessed) -> str:
    standing, version = found.standing, found.case.record.version
    text = (
        f"{count(found.recorded_demands)} {found.unit}{f' on version {version}' * bool(version)}, "
        f"{plural(standing.failures, 'failure')}"
    )
    if inherited := found.inherited_demands:
        text += f"; {count(inherited)} of them inherited"
    if found.recorded_demands != standing.demands:
        text += f"; credited as {whole(standing.demands)}"
    if standing.layers:
        text += f"; its old code passed {whole(standing.layers[0].inherited)} more in earlier versions"
    return text


def _chain(found: Assessed) -> Block:
    standing, after, own = found.standing, found.cautious, found.derivation.prior.own.prior
    rows = [("Prior p_nf", str(standing.prior))]
    if str(own) != str(standing.prior):
        rows = [("p_nf from the evidence" if found.evaluation else "p_nf as given", str(own))]
        rows.append(("Prior p_nf, with ranges, faults and changes", str(standing.prior)))
    elif found.evaluation:
        rows.append(
            (
                "p_nf from the summed doubts",
                f"{one_minus(found.evaluation.summed_doubt)} (needs no independence)",
            )
        )
    rows += [
        ("pfd if faulty", f"Beta({standing.shape.alpha:.4g}, {standing.shape.beta:.4g})"),
        ("Record", record_text(found)),
        (f"Posterior p_nf, {SIZED}", str(FaultFreeness(after.p_nf, after.doubt))),
        (f"Mean pfd, {SIZED}", up(after.mean_pfd)),
        (f"Risk over the horizon, {SIZED}", up(after.risk(found.horizon))),
        ("Risk over the horizon, at worst", "1 (void)" if standing.void else up(found.worst_case.risk)),
    ]
    how = (
        "the more cautious of the Beta prior and the pfd bands"
        if found.bands_risk is not None
        else "on the Beta prior"
    )
    return Block("From prior to risk", [f"'{SIZED.capitalize()}' means {how}."], rows=rows)


def faults_block(found: Assessed, most: int) -> Block:
    faults = [each.stated for each in found.case.record.faults]
    rows = [
        (
            each.id,
            each.found_in or "-",
            each.fixed_in or "NOT FIXED",
            str(each.failures),
            each.cluster or "-",
            each.text,
        )
        for each in faults[-most:]
    ]
    title = "Faults found" + f": the last {most} of {len(faults)}" * (len(faults) > most)
    return Block(title, header=("Fault", "Found in", "Fixed in", "Failures", "Cluster", "What"), rows=rows)


def fleet_block(found: Assessed, most: int) -> Block:
    """The last periods, as predicted before each began."""
    fleet = found.fleet
    shown = range(len(fleet))[-most:]
    header = [
        "Period",
        found.unit.capitalize(),
        "Failures",
        "Earlier",
        "Given size",
        "Worst case",
        "Cumulative",
    ]
    rows = [
        [
            each.period.label + f" ({each.period.version})" * bool(each.period.version),
            count(each.period.exposure),
            "planned" if each.period.planned else str(each.period.failures),
            count(each.past),
            up(sized),
            "void" if each.void else up(each.worst_case_risk),
            "void" if each.cumulative_risk == 1 else up(each.cumulative_risk),
        ]
        for each, sized in zip(fleet[-most:], found.derivation.period_risks(shown, BETA.name), strict=True)
    ]
    lines = ["Risks as predicted before each period. Cumulative: the worst case over all periods so far."]
    if found.recorded_demands != found.standing.demands:
        lines.append("Earlier: with the record at its credited value.")
    return Block(
        "Fleet" + f": the last {most} of {len(fleet)} periods" * (len(fleet) > most), lines, header, rows
    )
