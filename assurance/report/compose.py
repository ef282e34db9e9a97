"""From an assessment to the document, and from the document to a file."""

from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType

from assurance.assessment import Assessment
from assurance.errors import InputError
from assurance.formats.atomic import refuse_inputs, write_atomically
from assurance.network.bridge import check_against_pgmpy
from assurance.report.document import Document, Element
from assurance.report.manifest import Manifest, manifest_of
from assurance.report.sections.argument_sheets import argument_section, caveats_section
from assurance.report.sections.closing import closing_sections
from assurance.report.sections.development import matrix_section, network_section, parameters_section
from assurance.report.sections.formulas import formulas_section
from assurance.report.sections.front_page import front_page, verdict_words
from assurance.report.sections.inference import fleet_section, record_section
from assurance.report.sections.studies import methods_section, sampling_section, sensitivity_section
from assurance.threads import exclusive

__all__ = ["compose", "renderer_for", "write_report"]

_CONFLICTS = {"sampled-conflict", "sampled-conflict-earlier"}
_RENDERERS = {".html": "html", ".htm": "html", ".pdf": "pdf", ".docx": "word"}


def renderer_for(path: Path) -> ModuleType:
    if path.suffix.lower() not in _RENDERERS:
        raise InputError.at(path, "the extension names no report format", "Use .html, .pdf or .docx.")
    with exclusive():
        return import_module(f"assurance.report.renderers.{_RENDERERS[path.suffix.lower()]}")


def write_report(assessment: Assessment, path: Path | str) -> tuple[str, ...]:
    """Write the argument report.

    If writing fails, an earlier report at the same path is left whole.

    Parameters
    ----------
    assessment : Assessment
        From `assess`. If it was sampled, the report includes the sampled figures.
    path : Path or str
        The file to write. Its extension chooses the format: `.html`, `.pdf` or `.docx`.

    Returns
    -------
    tuple of str
        A sentence for each evidence file that is missing or does not match its stated hash.

    Examples
    --------
    >>> import tempfile
    >>> from assurance import assess, example_path, load_case, write_report
    >>> assessment = assess(load_case(example_path("waymo")))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_report(assessment, f"{folder}/report.html")
    ()
    """
    path = Path(path)
    renderer, manifest = renderer_for(path), manifest_of(assessment)
    evidence = [assessment.case.path.parent / each.name for each in manifest.provenance.evidence]
    refuse_inputs(path, [*assessment.files, *evidence])
    if built := assessment.case.development:
        check_against_pgmpy(built.network, built.evidence, assessment.derivation.prior.found)
    write_atomically(path, renderer.render(compose(assessment, manifest)))
    return _evidence_problems(manifest)


def _evidence_problems(manifest: Manifest) -> tuple[str, ...]:
    return tuple(
        f"The evidence file {each.name} {each.problem}."
        for each in manifest.provenance.evidence
        if each.problem
    )


def compose(assessment: Assessment, manifest: Manifest) -> Document:
    made, name = manifest.provenance.made, assessment.case.name
    facts = ["Certification argument report", f"{made:%Y-%m-%d}"]
    if built := assessment.case.development:
        facts.insert(1, f"{built.network.model.name} level {built.level}")
    if version := assessment.case.record.version:
        facts.insert(-1, f"version {version}")
    return Document(
        title=name,
        subtitle=" · ".join(facts),
        footer=f"{name[:60]}: {verdict_words(assessment)}.",
        made=made,
        elements=list(_elements(assessment, manifest)),
        manifest=manifest.to_json(),
    )


def _elements(assessment: Assessment, manifest: Manifest) -> Iterator[Element]:
    built, problems = assessment.case.development, _evidence_problems(manifest)
    warnings = [*manifest.results["warnings"], *problems]
    alerts = []
    if problems:
        alerts.append("Some evidence files are missing or have changed: see the warnings.")
    if not manifest.results.get("sampled", {}).get("reliable", True):
        alerts.append("The sampled figures are unreliable. The verdict does not use them.")
    if manifest.results.get("sampled", {}).get("above_headline"):
        alerts.append("THE SAMPLED RISK IS ABOVE THIS HEADLINE: see the section on sampling.")
    if _CONFLICTS.intersection(manifest.results.get("sampled", {}).get("warning_ids", ())):
        alerts.append("The record conflicts with the prior: see the section on sampling.")
    yield from front_page(assessment, alerts, len(warnings))
    yield from caveats_section(assessment, warnings)
    yield from argument_section(assessment)
    if built and assessment.evaluation:
        yield from network_section(assessment, built, assessment.evaluation)
    yield from record_section(assessment)
    if assessment.fleet:
        yield from fleet_section(assessment)
    yield from formulas_section(assessment)
    if assessment.findings:
        yield from methods_section(assessment)
    yield from sampling_section(assessment, manifest.sampled_text)
    yield from sensitivity_section(assessment)
    if built:
        yield from matrix_section(assessment, built)
        yield from parameters_section(built)
    yield from closing_sections(assessment, manifest.provenance)
