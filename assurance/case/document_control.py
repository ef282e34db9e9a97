"""What identifies a report as a controlled document. No figure depends on it."""

from typing import Annotated

from pydantic import Discriminator, Tag

from assurance.schema import Strict, Text

__all__ = ["DocumentControl", "Signatory"]


class Signatory(Strict):
    name: Text = ""
    role: Text = ""
    date: Text = ""


NameOrSignatory = Annotated[
    Annotated[Text, Tag("<Word>")] | Annotated[Signatory, Tag("<Mapping>")],
    Discriminator(lambda value: "<Mapping>" if isinstance(value, dict | Signatory) else "<Word>"),
]


class DocumentControl(Strict):
    """Whatever is left out is blank in the report."""

    number: Text = ""
    revision: Text = ""
    applicant: Text = ""
    prepared: NameOrSignatory = ""
    checked: NameOrSignatory = ""
    approved: NameOrSignatory = ""

    @property
    def signatories(self) -> dict[str, Signatory]:
        given = {"prepared": self.prepared, "checked": self.checked, "approved": self.approved}
        return {step: Signatory(name=who) if isinstance(who, str) else who for step, who in given.items()}
