"""Where a case meets past projects: a table of earlier systems, and a model that was learned from some."""

from dataclasses import replace
from pathlib import Path

from assurance.case.development import Development
from assurance.case.load import Contents
from assurance.case.record import Record
from assurance.case.schema import CaseFile
from assurance.formats.yaml_file import YamlFile
from assurance.threads import exclusive

__all__ = ["with_past_projects"]


def with_past_projects(
    stated: CaseFile, built: Development | None, record: Record, written: YamlFile, path: Path, read: Contents
) -> tuple[CaseFile, Development | None]:
    """The case with the rows of its table as `earlier_systems`, and its model with the learned values."""
    if table := stated.uncertainty.earlier_table:
        with exclusive():
            from assurance.case.earlier_table import earlier_systems

        systems = earlier_systems(table, stated, built, record, path.parent, read)
        stated = stated.model_copy(
            update={"uncertainty": stated.uncertainty.model_copy(update={"earlier_systems": systems})}
        )
    if built and read.learned:
        with exclusive():
            from assurance.case.learned_model import learned_network, refuse_repeats, repeated_service

        refuse_repeats(read.learned, stated, written, path)
        network, learned, remarks = learned_network(read.learned, built.network, stated)
        read.remarks += remarks
        read.remarks += repeated_service(read.learned, stated, record)
        read.files += filter(Path.is_file, read.learned.inputs)
        built = replace(built, network=network, learned=learned)
    return stated, built
