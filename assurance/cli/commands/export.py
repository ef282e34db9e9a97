"""`assurance export`: a case's network, argument or tables, in the format of another tool."""

from pathlib import Path
from typing import Annotated

import typer

from assurance.cli.output import CaseArgument, print_text, read_case_or_system

_NETWORKS = {".xdsl": "GeNIe XDSL", ".net": "Hugin NET", ".bif": "BIF", ".xml": "XMLBIF", ".xmlbif": "XMLBIF"}
_ARGUMENTS = {".yaml": "gsn2x YAML", ".yml": "gsn2x YAML", ".svg": "SVG"}
_TABLES = {".csv": "CSV", ".xlsx": "Excel"}
_CHOICES = "; ".join(
    f"{', '.join(formats)} for the {what}"
    for what, formats in (("network", _NETWORKS), ("argument", _ARGUMENTS), ("tables", _TABLES))
)


def export(
    case: CaseArgument,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help=f"{_CHOICES}.", show_default=False)
    ],
    open_inputs: Annotated[
        bool, typer.Option("--open", help="Leave the network's inputs open, without the case's evidence.")
    ] = False,
    table: Annotated[
        str | None, typer.Option(metavar="NAME", help="One table, such as fleet or objectives.")
    ] = None,
) -> None:
    """Write a case's network, argument or tables, or a system's argument or tables. The extension chooses which."""
    from assurance.assessment import Assessment, assess
    from assurance.errors import InputError
    from assurance.formats.atomic import refuse_inputs
    from assurance.report.exports import export_argument, export_network, export_tables

    suffix = output.suffix.lower()
    if (name := (_NETWORKS | _ARGUMENTS | _TABLES).get(suffix)) is None:
        raise InputError.at(output, "the extension names no format", f"Choose from: {_CHOICES}.")
    if open_inputs and suffix not in _NETWORKS:
        raise InputError.at("--open", f"is for networks, not for {name}")
    if table is not None and suffix not in _TABLES:
        raise InputError.at("--table", f"is for tables, not for {name}")
    assessment, note = assess(read_case_or_system(case)), ""
    refuse_inputs(output, assessment.files)
    if suffix in _NETWORKS:
        if not isinstance(assessment, Assessment):
            raise InputError.at(case, "a system has no network", "Export the case of one of its items.")
        note = export_network(assessment, output, open_inputs=open_inputs)
    elif suffix in _ARGUMENTS:
        export_argument(assessment, output)
    else:
        note = export_tables(assessment, output, table)
    print_text(f"Wrote {output} as {name}.\n{note}".strip())


def register(app: typer.Typer) -> None:
    app.command()(export)
