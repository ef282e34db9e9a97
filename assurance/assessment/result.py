"""The frozen result that the command line, the notebooks and the reports all show, with its text and its JSON."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from assurance.assessment.case_blocks import case_figures
from assurance.assessment.case_steps import case_steps
from assurance.assessment.figures import Assessed
from assurance.assessment.steps import Step
from assurance.assessment.subject import PriorReading
from assurance.assessment.summary import Summary, first_screen, the_rest
from assurance.assessment.versions import Version, versions_of
from assurance.blocks import Block, Rows, Showable
from assurance.case.faults import StatedFault
from assurance.case.schema import change_name
from assurance.inference.bases import BETA
from assurance.network.bridge import pgmpy_evidence, to_networkx
from assurance.threads import exclusive

__all__ = ["Assessment"]

_PARAMETER_KEYS = ("value", "low", "high", "origin", "by", "date", "source", "rationale")


@dataclass(frozen=True, repr=False, eq=False)
class Assessment(Assessed, Showable):
    """Everything that follows from a case. `assess` makes one, and printing it gives the full summary.

    Attributes
    ----------
    verdict
        "supported" if there is a claim, every claim is met and no defeater is open, and else "not_supported".
    claims
        Each with its `text`, `risk` and `verdict`.
    margin
        The factor by which every body's prior doubt may grow before a claim fails. It is under 1 if one fails
        already, and None if there is no claim or no factor turns one.
    next_steps
        At most three, each with its `id`, `action`, `effect` and `command`.
    worst_case
        The headline: `risk` and `survival` over the horizon. Under `scope: fleet` they are the whole fleet's.
    rate
        At worst, for the version under assessment: the chance of failing `per_demand` and `per_hour` from a fault
        that service can reveal, and the chance that there is an `unprobed` one.
    in_service, in_horizon
        Each version of the next planned period, and each that the headline counts, with its `demands` to come,
        `risk`, `faults` and `rate`.
    posterior
        On the Beta prior, as `posterior` returns it.
    remarks
        Every defeater, credit, assumption and warning, each with its `kind`, `id` and `text`.
    defeaters, assumptions, warnings
        The remarks of one kind. A warning is given by its text alone.
    credits
        The case's own choices that improve the figure, each with `risk_without` and `decisive`.
    outlook
        The worst-case risk over the `schedule`, over the `lifetime` and `per_demand`, and the `unprobed_limit`.
    cautious
        Like `posterior`, but the more cautious of the Beta fit and its bands, as a claim on the Beta prior is judged.
    illustrative
        The names of the parameters that are made up.
    leading
        What the headline gives. Once the experts have answered all that the case needs, it is an assessment that rests
        on no illustrative value, whose `verdict` is always this one's. Before that, it is the worse of this
        assessment and one on the answers so far.
    elicited_only
        For that figure: the `questions` that it needs, those still `missing`, and the `optional` ones that tighten it.
    horizon, unit
        The demands to come, and what a demand is.
    versions
        Each version by its name, with its `carry_over`, and as its `start` its prior and its own tests.
    clusters
        The doubt of each kind of fault, before tests and service.
    evaluation
        The network's answers, for `network_plot`; None if the case gives its own prior.
    sampled
        The PyMC figures, if they were asked for. No verdict rests on them.
    case
        The case that was assessed.
    subject, reading, sampling_remarks, derivation, findings, caveats, judge
        For the package's own use.

    Examples
    --------
    >>> import assurance
    >>> assessment = assurance.assess(assurance.load_case(assurance.example_path("flight-control")))
    >>> assessment.to_frame("fleet")["period"].tolist()[:2], len(assessment.to_frame("objectives"))
    (['2011', '2012'], 71)
    """

    @property
    def versions(self) -> Mapping[str, Version]:
        """Each version by its name, without its own service."""
        return versions_of(self.derivation)

    def to_pgmpy(self, *, open: bool = False) -> Any:
        """The network, with this case's evidence fixed in it or with its inputs free.

        Parameters
        ----------
        open : bool
            Give every input equal odds, so that a query can take evidence and virtual evidence on it. Those odds
            mean nothing, so a query must cover every input: start from `pgmpy_evidence()`.

        Returns
        -------
        pgmpy.models.DiscreteBayesianNetwork
            A plain query of it gives what the objectives and indicators alone say. It leaves out faults that were
            found, failures, changes, the margin for ranges, the unprobed share and open defeaters, so its p_nf
            can be far above the case's. The file that `assurance export` writes holds these.
        """
        with exclusive():
            from assurance.case.network_export import pgmpy_network

        return pgmpy_network(self.built, open)

    def pgmpy_evidence(self) -> dict[str, Any]:
        """This case's evidence, for a query of `to_pgmpy(open=True)`.

        Returns
        -------
        dict
            The arguments `evidence` and `virtual_evidence` of pgmpy's `query`. The second holds the indicators that
            are stated as chances, and is None if there are none.
        """
        return pgmpy_evidence(self.built.network, self.built.evidence)

    def to_networkx(self) -> Any:
        """The structure of the network, with this case's figures before tests and service.

        Returns
        -------
        networkx.DiGraph
            Each node has a `kind` (objective, indicator, feature, factor, cluster or result), a `title`, a `state`
            and the `probability` of that state. An input has the state that the case gives it, with probability 1.
            An indicator that is stated as `chances` has those too, and its worst possible state as its `state`.
        """
        built = self.built
        assert self.evaluation
        return to_networkx(built.network, built.evidence, self.evaluation)

    def pymc_model(self, *, p_nf: Any = None, pfd_if_faulty: Any = None, failures: Any = None) -> Any:
        """A new generative model of the case, for `pm.sample` and for predictive sampling. No verdict rests on it.

        Each argument replaces one part with your own. A function is called inside the model, and may add variables.

        Parameters
        ----------
        p_nf : callable, optional
            Takes the case's p_nf for each body of code, and returns yours.
        pfd_if_faulty : distribution or callable, optional
            A SciPy or PyMC distribution for the pfd of a faulty body. Or a function that takes nothing, and returns
            that pfd as a variable with `dims="body"`.
        failures : callable, optional
            Takes the demands, the chance of failing on one, and the failures seen, each with `dims="record"`.
            It makes the observed variable.

        Returns
        -------
        pymc.Model
            With `p_nf`, `fault_free` and `pfd_if_faulty` for each body of code, the version's `pfd`, and the observed
            `failures` for each campaign and period. `assurance.predict` turns its draws into risks.
        """
        with exclusive():
            from assurance.assessment.pymc_model import pymc_model

        return pymc_model(self.derivation, p_nf, pfd_if_faulty, failures)

    def __repr__(self) -> str:
        return f"<Assessment of {self.case.name!r}: {self.verdict}>"

    def to_dict(self) -> dict[str, Any]:
        """What `assurance assess --json` prints, at full precision."""
        case, standing, after = self.case, self.standing, self.posterior
        worst, evaluation = self.worst_case, self.evaluation
        size = case.stated.size_of(case.record.version)
        return {
            "name": case.name,
            "verdict": self.verdict,
            "scope": case.stated.scope,
            "level": case.development.level if case.development else None,
            "version": case.record.version,
            "failure": case.stated.failure or None,
            "unit": self.unit,
            "horizon": self.horizon,
            "record": {
                "demands": self.recorded_demands,
                "credited": float(standing.demands),
                "failures": int(standing.failures),
            },
            "tests": self.derivation.campaigns.rows(),
            "prior": {
                "p_nf": float(standing.prior.p_nf),
                "doubt": float(standing.prior.doubt),
                "alpha": float(standing.shape.alpha),
                "beta": float(standing.shape.beta),
                "stated_size": size.words if size else None,
                "summed_doubt": float(evaluation.summed_doubt) if evaluation else None,
            },
            "clusters": self.clusters,
            "factors": dict(evaluation.adverse) if evaluation else {},
            "indicator_chances": case.development.stated_chances if case.development else {},
            "posterior": {
                "p_nf": float(after.p_nf),
                "doubt": float(after.doubt),
                "mean_pfd": float(after.mean_pfd),
                "risk": self.posterior_risk,
                "bands_risk": self.bands_risk,
                "cautious_risk": float(self.cautious.risk(self.version_horizon)),
                "alpha": float(after.alpha),
                "beta": float(after.beta),
                "pfd_quantiles": {
                    str(level): float(after.quantile(level)) for level in (0.5, 0.95, 0.99, 0.999)
                },
            },
            "worst_case": {
                "survival": float(worst.survival),
                "risk": float(worst.risk),
                "pfd": float(worst.pfd),
                "void": self.void or None,
            },
            "rate": self.rate.to_dict(),
            "in_service": [each.to_dict() for each in self.in_service],
            "in_horizon": [each.to_dict() for each in self.in_horizon],
            "outlook": self.outlook.to_dict(),
            "elicited_only": self._elicited_only(),
            "headline": {
                "p_nf": float(self.leading.standing.prior.p_nf),
                "risk": self.leading.risk,
                "reading": self.leading.reading.name.lower(),
            },
            "versions": list(self._versions()),
            "faults": [self._fault(each.stated) for each in case.record.faults],
            **case.listing.to_dict(),
            "bodies": [each.to_dict() for each in self.charges.bodies] if self.charges else [],
            "fleet": [forecast.to_dict() for forecast in self.fleet],
            "claims": [each.to_dict() for each in self.claims],
            "margin": self.margin,
            "next_steps": [each.to_dict() for each in self.next_steps],
            "defeaters": [each.to_dict() for each in self.defeaters],
            "credits": [each.to_dict() for each in self.credits],
            "assumptions": [each.to_dict() for each in self.assumptions],
            "sources": [each.to_dict() for each in case.readings],
            "methods": {finding.method: finding.figures for finding in self.findings},
            "illustrative": list(self.illustrative),
            "warnings": list(self.warnings),
            "warning_ids": [each.id for each in self.of_kind("warning")],
            **({"sampled": self.sampled.to_dict()} if self.sampled else {}),
        }

    def tables(self) -> dict[str, Rows]:
        """Rows by name, for `to_frame` and for spreadsheets."""
        results = self.to_dict()
        summary = [
            (key, results[key])
            for key in ("name", "verdict", "level", "version", "unit", "horizon", "margin")
        ]
        summary.append(("illustrative_parameters", len(self.illustrative)))
        for group in ("record", "prior", "posterior", "worst_case", "rate", "outlook", "elicited_only"):
            summary += [
                (f"{group}.{key}", value)
                for key, value in results[group].items()
                if not isinstance(value, dict | list)
            ]
        tables: dict[str, Rows] = {"summary": [{"figure": key, "value": value} for key, value in summary]}
        mark = {"illustrative": bool(self.illustrative)}
        tables["clusters"] = [
            {"cluster": name, "doubt": doubt} | mark for name, doubt in self.clusters.items()
        ]
        tables |= {name: [row | mark for row in results[name]] for name in ("claims", "fleet")}
        tables |= {name: results[name] for name in ("tests", "faults", "defeaters", "credits", "assumptions")}
        tables["faults"] = [_with_lists_joined(row) for row in tables["faults"]]
        tables["in_service"] = [
            _with_lists_joined({key: value for key, value in row.items() if key != "rate"} | row["rate"])
            | mark
            for row in results["in_service"]
        ]
        # A second sheet with demands and failures would be taken for the record when the workbook is read back.
        tables["versions"] = [
            {key: value for key, value in row.items() if key not in ("demands", "failures")}
            for row in results["versions"]
        ]
        for row, risk in zip(
            tables["fleet"], self.derivation.period_risks(range(len(self.fleet)), BETA.name), strict=True
        ):
            row["cautious_beta_risk"] = float(risk)
        tables["warnings"] = [{"warning": text} for text in self.warnings]
        if built := self.case.development:
            tables["objectives"] = built.rows(self.gaps)
            tables["parameters"] = [
                {"parameter": name} | {key: getattr(each, key) for key in _PARAMETER_KEYS}
                for name, each in built.network.model.parameters.items()
            ]
        return tables

    @cached_property
    def next_steps(self) -> tuple[Step, ...]:
        return case_steps(self) if self.leading is self else self.leading.next_steps

    def summary(self) -> Summary:
        """The first screen: what is claimed, whether it holds, how narrowly, and what to do next.

        Returns
        -------
        Summary
            It prints as `assurance assess` does. Printing the assessment itself adds the rest.
        """
        return Summary((*self._first_screen(), *(self.sampled.blocks() if self.sampled else ())))

    def blocks(self) -> list[Block]:
        return [*self._first_screen(), *the_rest(self.leading, case_figures(self))]

    def _first_screen(self) -> list[Block]:
        alerts = [each.text for each in self.sampling_remarks if each.id == "sampled-above-headline"]
        record, prior = self.case.record, self.leading.standing.prior
        software = f"version {record.version}" if len(record.flying) > 1 else "the software"
        sentence = f"Before tests and service, the chance that {software} is fault-free (p_nf) is {prior}."
        return first_screen(self.leading, self.next_steps, sentence, alerts)

    def _elicited_only(self) -> dict[str, Any]:
        elicited_only = self.elicited_only
        figures: dict[str, Any] = dict.fromkeys(("p_nf", "risk", "verdict", "experts", "claims", "credits"))
        if PriorReading.ELICITED_ONLY in self.subject.readings:
            headline = self.leading
            if not headline.is_elicited_only:
                headline = replace(self, reading=PriorReading.ELICITED_ONLY, sampled=None)
            figures = {
                "p_nf": float(headline.standing.prior.p_nf),
                "risk": float(headline.worst_case.risk),
                "verdict": headline.verdict,
                "experts": elicited_only.experts[0],
                "claims": [each.to_dict() for each in headline.claims],
                "credits": [
                    {key: getattr(each, key) for key in ("id", "risk_without", "decisive")}
                    for each in headline.credits
                ],
            }
        return figures | {
            "missing": elicited_only.missing,
            "optional": [name for name in elicited_only.optional if name not in elicited_only.judged],
        }

    def _fault(self, fault: StatedFault) -> dict[str, Any]:
        """`found_in` and `fixed_in` are single names. Of several, they are those nearest to the version assessed."""
        record = self.case.record
        lineage = record.tree.lineage(record.version)
        found_in = max(fault.affected, key=lambda name: (name in lineage, record.versions.index(name)))
        fixes = list(fault.fixes)
        if len(fault.fixes) > 1 or len(fault.affected) > 1:
            fixes = [name for name in fixes if record.tree.descends(name, found_in)]
        fixed_in = max(fixes, key=lambda name: name in lineage, default="")
        lists = {"found_in_versions": list(fault.affected), "fixed_in_versions": list(fault.fixes)}
        return fault.to_dict() | {"found_in": found_in, "fixed_in": fixed_in} | lists

    def _versions(self) -> Iterator[dict[str, Any]]:
        for name in self.case.record.versions:
            version = self.case.stated.version_of(name)
            demands, failures = self.case.record.totals(name)
            no_new_fault = None
            if version.no_new_fault is not None:
                no_new_fault = self.derivation.setting(change_name(name))
            yield {
                "version": name,
                "from": self.case.record.parent(name),
                "demands": demands,
                "failures": failures,
                "faults_elsewhere": self.derivation.history.known(name).elsewhere,
                "carry_over": version.carry_over,
                "no_new_fault": no_new_fault,
            }


def _with_lists_joined(row: Mapping[str, Any]) -> dict[str, Any]:
    return {key: ", ".join(value) if isinstance(value, list) else value for key, value in row.items()}
